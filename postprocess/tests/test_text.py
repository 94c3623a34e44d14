"""Users' text stays text: in the program's files, in the figures and in the report."""

import io
import json
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib.text import Text
from page import Page

import gyrowave
from gyrowave import Result, figures, report
from gyrowave.cli import main
from gyrowave.figures import text

NAMES = [
    "<script>alert(1)<script>",
    "a &amp; b & \"c\" 'd'",
    r"$x$ $\nonsense$ \$ \n",
    "_first 100% %s {} {0}",
    "ωμέγα волна é",
]
FOLDER = " ".join(NAMES) + " 波"
LINES = [*NAMES, "</td><!-- ]]>", "波 🌊", "long " * 39]


@pytest.fixture(scope="module")
def odd(program: Callable[..., str], tmp_path_factory: pytest.TempPathFactory) -> Iterator[Result]:
    """A case and its result in an oddly named folder, with oddly named lines."""
    folder = tmp_path_factory.mktemp("odd") / FOLDER
    folder.mkdir()
    quoted = [json.dumps(name, ensure_ascii=False) for name in LINES]
    case = f"""
        crystal.rod = [{{ radius = 0.2, epsilon = 9 }}]
        bands = {{ resolution = 6, mesh = 0, count = 1, path_points = 4 }}
        model = {{ method = "perturbative", orbitals = 1, mesh = 4 }}
        [evolve]
        half_length = 3
        half_width = 2
        until = 4.0
        envelope = {{ kx = 2.0, frequency = 0.55 }}
        spectrum = {{ window = [0.54, 0.56], incident = {quoted[0]}, transmitted = {quoted[1]} }}
    """
    case += "".join(f"[[evolve.line]]\nname={n}\nfrom=[0.25,-3]\nto=[0.25,3]\n" for n in quoted)
    (folder / "case.toml").write_text(case, "utf-8")
    program("run", folder / "case.toml", "-o", folder)
    with gyrowave.load(folder) as result:
        yield result


def drawn_texts(figure: object, path: Path) -> set[str]:
    """The strings of an SVG. Mathematics would be set in pieces."""
    with figures.style.context(), matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(path)
    return {element.text for element in ElementTree.parse(path).findall(".//{*}text")}


def test_the_programs_files_keep_the_names(odd: Result) -> None:
    assert [line["name"] for line in odd.summary["evolve"]["lines"]] == LINES
    assert odd.evolve["lines/flux"].coords["line"].tolist() == LINES
    assert [line["name"] for line in odd.case["evolve"]["line"]] == LINES
    items = ElementTree.parse(odd.path / "evolve.xdmf").iter("DataItem")
    assert {item.text.partition(":")[0] for item in items} == {"evolve.h5"}


@pytest.mark.parametrize("name", ["flux", "spectrum"])
def test_legends_and_titles_are_literal(odd: Result, tmp_path: Path, name: str) -> None:
    figure = figures.draw(name, odd, title=r"_$\title$")
    assert drawn_texts(figure, tmp_path / "figure.svg") >= {*LINES[:6], r"_$\title$"}
    figures.save(figure, tmp_path / "figure.pdf")  # a missing glyph warns, and so fails
    assert figure.axes[0].get_position().height * figure.get_figheight() > 2


def test_an_imported_files_path_is_literal(program: Callable[..., str], tmp_path: Path) -> None:
    folder = tmp_path / FOLDER
    program("init", "haldane", "-o", folder)
    (folder / "case.toml").write_text('model.import = "haldane_hr.dat"')
    program("run", folder / "case.toml", "-o", folder)
    with gyrowave.load(folder) as result:
        report.write(result, {}, tmp_path / "report.html")
    assert str(folder / "haldane_hr.dat") in Page(tmp_path / "report.html").texts


def test_a_sweeps_key_is_literal(stored: Path, tmp_path: Path) -> None:
    with gyrowave.load(stored / "imported") as result:
        key = result.summary["sweep"]["key"] = NAMES[0] + NAMES[2]
        assert key in drawn_texts(figures.draw("sweep", result), tmp_path / "figure.svg")
        report.write(result, {}, tmp_path / "report.html")
    assert key in Page(tmp_path / "report.html").texts


def test_letters_come_from_any_font_or_show_as_codes(monkeypatch: pytest.MonkeyPatch) -> None:
    # Both fonts come with Matplotlib, and only the second has the circled letter.
    monkeypatch.setattr(text, "_families", lambda: [text.FAMILY, "STIXGeneral"])
    monkeypatch.setattr(text, "_family_with", text._family_with.__wrapped__)
    text.plain(artist := Text(), "aⒶ波\t\udcff")
    assert artist.get_text() == r"aⒶ\u6ce2\t\udcff"
    assert artist.get_fontfamily() == [text.FAMILY, "STIXGeneral"]


def test_the_report_is_literal(
    odd: Result, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setitem(odd.summary["evolve"], "warnings", NAMES)
    report.write(odd, {}, tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert "script" not in {name for name, _ in page.elements}
    assert {FOLDER, f"{FOLDER} – gyrowave"} <= set(page.texts)
    assert {f" {warning}" for warning in NAMES} <= set(page.texts)
    for name in LINES:  # in the results and in the settings
        assert page.texts.count(name) >= 2


def test_a_folder_that_the_locale_cannot_spell(
    stored: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    folder = shutil.copytree(
        stored / "imported", tmp_path / os.fsdecode(b"caf\xe9 \xe6\xb3\xa2 $^$")
    )
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main([str(folder), "--dpi=20", "--only=couplings", f"--report={folder}/r.html"]) == 0
    assert r"caf\udce9 波 $^$" in Page(folder / "r.html").texts
    assert main([str(folder), str(folder), "--dpi=20", "--only=compare_bands"]) == 0
