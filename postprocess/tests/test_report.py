"""The HTML report, for every kind of result."""

import base64
import io
import shutil
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from page import Page
from PIL import Image

import gyrowave
from gyrowave import Result, figures, report
from gyrowave.cli import main

INPUT = Path(__file__).parents[2] / "input"


def page_of(result: Result, folder: Path) -> Page:
    report.write(result, {}, folder / "report.html")
    return Page(folder / "report.html")


def test_the_findings_of_a_whole_run(square: Result, tmp_path: Path) -> None:
    page = page_of(square, tmp_path)
    gap, model = square.summary["bands"]["gaps"][1], square.summary["model"]
    assert page.after("Widest topological gap") == f"{gap['low']:.4f} to {gap['high']:.4f}"
    assert page.after("Chern numbers").startswith("0, 1, −2")
    frequency, sides = square.strip["modes/frequency"][:], square.strip["modes/side"][:]
    inside = np.any([(g["low"] < frequency) & (frequency < g["high"]) for g in model["gaps"]], 0)
    top, bottom = ((sides[inside] == side).sum() for side in (1, -1))
    assert 0 < top < (sides == 1).sum()
    assert page.after("Edge modes in the gaps").startswith(f"{top} top, {bottom} bottom")
    assert page.after("Transmission") == "1.0000 to 1.0000"
    assert (
        "trusted at frequencies from {:.4f} to {:.4f}".format(*model["trusted_range"]) in page.text
    )
    assert f"factor e in a time of {1 / model['growth_rate']:.3g} a/c" in page.text
    assert page.after("half_length") == "24"
    warnings = [words for stage in square.stages for words in square.summary[stage]["warnings"]]
    assert page.after(f"{len(warnings)} warnings") == "bands"
    assert set(warnings) <= {text.lstrip() for text in page.texts}


@pytest.mark.parametrize(
    ("case", "sections", "words"),
    [
        ("stable", "bands model wall strip evolve", ["No mode can grow", "7.6e−04", "half-planes"]),
        ("perturbative", "bands model strip", ["no trusted range", "GHz)"]),
        ("imported", "bands sweep model strip", ["3 phases", "from haldane_hr.dat", "ones match"]),
        ("full_wave", "strip", ["1 top, 0 bottom", "0.544988", "without a warning"]),
        (
            "stable-stopped",
            "bands model wall strip evolve",
            ["evolve  has not finished", "until 60.0"],
        ),
        ("imported-stopped", "bands sweep model", ["strip  has not finished"]),
    ],
)
def test_every_kind_of_result(
    stored: Path, tmp_path: Path, case: str, sections: str, words: list[str]
) -> None:
    with gyrowave.load(stored / case) as result:
        page = page_of(result, tmp_path)
    assert page.values("id") == ["summary", *sections.split(), "settings"]
    assert [phrase for phrase in words if phrase not in page.text] == []


def test_bands_without_a_mesh(run: Callable[..., Result], tmp_path: Path) -> None:
    result = run(INPUT / "bands.toml", "bands.mesh=0", "bands.resolution=6", "bands.count=3")
    assert "Bands 3 on the path and at" in page_of(result, tmp_path).text


def test_long_lists_are_sampled(run: Callable[..., Result], tmp_path: Path) -> None:
    kx = np.linspace(2.8, 3.4, 150).tolist()
    settings = ("strip.window=[-0.6, 0.6]", "strip.half_width=8", "sweep.count=2")
    page = page_of(run(INPUT / "haldane.toml", f"strip.kx={kx}", *settings), tmp_path)
    assert "(24 of 300, evenly spaced)" in page.text
    assert "… 150 in all]" in page.text
    assert (tmp_path / "report.html").stat().st_size < 20_000


def test_a_lost_gap_is_in_the_certificate(stored: Path, tmp_path: Path) -> None:
    with gyrowave.load(stored / "stable") as result:
        assert "It has each of the crystal's gaps" in page_of(result, tmp_path).text
        result.summary["model"]["gap_chern"][1] = 0
        assert "Chern number, above band 2." in page_of(result, tmp_path).text


@pytest.mark.parametrize(("form", "renderings"), [("png", 1), ("pdf", 2)])
def test_figures_are_drawn_once_and_embedded(
    stored: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch, form: str, renderings: int
) -> None:
    saved: list[Figure] = []
    save = figures.save
    monkeypatch.setattr(figures, "save", lambda *given: (saved.append(given[0]), save(*given)))
    path = tmp_path / "new" / "page.html"
    options = [f"--output={tmp_path}", f"--report={path}", f"--format={form}", "--dpi=160"]
    assert main([str(stored / "imported"), "--only=sweep", *options]) == 0
    assert saved == saved[:1] * renderings

    page = Page(path)
    assert all(link.startswith("#") for link in page.values("href"))
    assert not {"script", "link"} & {name for name, _ in page.elements}
    assert "url(" not in page.text
    with gyrowave.load(stored / "imported") as result:
        assert page.values("alt") == [report.caption("sweep", result)]
    (address,) = page.values("src")
    embedded = Image.open(io.BytesIO(base64.b64decode(address.partition(";base64,")[2])))
    save(saved[0], tmp_path / "expected.png", 160)
    with Image.open(tmp_path / "expected.png") as expected:
        difference = np.array(expected.convert("RGB").resize(embedded.size), float) - embedded
    assert np.abs(difference).mean() < 3


def test_when_a_report_is_written(
    stored: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(figures, "available", lambda _: [])
    folder = shutil.copytree(stored / "imported", tmp_path / "copy")
    for option in ("--no-report", "--only=couplings", f"--output={tmp_path / 'other'}"):
        assert main([str(folder), "--dpi=20", option]) == 0
    assert list(tmp_path.rglob("*.html")) == [tmp_path / "other" / "report.html"]
    assert main([str(folder)]) == 0
    assert (folder / "report.html").exists()
    with pytest.raises(SystemExit, match="2"):
        main([str(folder), str(folder), f"--report={tmp_path / 'both.html'}"])
