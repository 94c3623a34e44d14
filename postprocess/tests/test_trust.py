"""Checksums, shares that are null, and ferrites given by their bias."""

import shutil
from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np
import pytest
from page import Page

import gyrowave
from gyrowave import Result, ResultError, checksum, figures, report

CASES = Path(__file__).parent / "cases"


def page_of(result: Result, folder: Path) -> Page:
    report.write(result, {}, folder / "report.html")
    return Page(folder / "report.html")


def test_every_array_has_its_checksum(square: Result, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(checksum, "MOST_ELEMENTS", 5000)  # so that large arrays come in pieces
    with gyrowave.load(square.path, verify=True) as result:
        assert all("checksum" in a.attrs for s in result.stages.values() for a in s.values())


def test_verify_finds_one_changed_number(square: Result, stored: Path, tmp_path: Path) -> None:
    copy = shutil.copytree(square.path, tmp_path / "copy")
    with h5py.File(copy / "evolve.h5", "r+") as file:
        file["lines/flux"][3, 1] = np.nextafter(file["lines/flux"][3, 1], 1e9)
    gyrowave.load(copy).close()
    with pytest.raises(ResultError, match="lines/flux does not match"):
        gyrowave.load(copy, verify=True)
    gyrowave.load(stored / "stable", verify=True).close()  # it has no checksums


def test_a_window_outside_the_pulse(run: Callable[..., Result], tmp_path: Path) -> None:
    result = run(
        CASES / "open.toml",
        "evolve.source.duration=8",
        "evolve.snapshot_every=200",
        "evolve.spectrum={window=[0.9, 1.0], points=5, transmitted='line0'}",
    )
    assert result.summary["evolve"]["spectrum"]["transmission"] == [None] * 5
    assert np.isnan(result.evolve["spectrum/transmission"][:]).all()
    assert page_of(result, tmp_path).after("Transmission") == "undefined"
    assert figures.draw("spectrum", result).axes[1].get_ylim() == pytest.approx((-0.05, 1.05), 0.2)


def test_null_shares_are_left_out_of_the_range(square: Result, tmp_path: Path) -> None:
    copy = shutil.copytree(square.path, tmp_path / "copy")
    with h5py.File(copy / "evolve.h5", "r+") as file:
        file["spectrum/transmission"][:] = [np.nan, 0.25, np.nan, 0.5, 0.75, np.nan, np.nan]
    with gyrowave.load(copy) as result:
        page = page_of(result, tmp_path)
        assert figures.draw("spectrum", result).axes[1].lines[0].get_markevery()[1]
    assert page.after("Transmission") == "0.2500 to 0.7500"
    assert "undefined at 4 of 7 frequencies" in page.text


def test_the_report_has_a_ferrites_permeability(run: Callable[..., Result], tmp_path: Path) -> None:
    case = tmp_path / "ferrite.toml"
    case.write_text(
        "crystal = {frequency_ghz = 4.28, rod = [{radius = 0.11, epsilon = 15, bias_oe = -1600, "
        "saturation_gauss = 1810}]}\nbands = {resolution = 6, mesh = 0, path_points = 4}"
    )
    result = run(case)
    page, (material,) = page_of(result, tmp_path), result.summary["bands"]["materials"]
    for name in ("mu", "kappa"):
        assert page.after(name) == f"{material[name]:.6g}, from the bias"


def test_a_linewidth_makes_that_permeability_complex(square: Result, tmp_path: Path) -> None:
    rod = {"bias_oe": 1000, "saturation_gauss": 1000, "linewidth_oe": 20}
    with gyrowave.load(square.path) as result:
        result.case = {"crystal": {"frequency_ghz": 2.8}, "device": {"rod": [rod]}}
        mu = page_of(result, tmp_path).after("mu")
    # At the resonance, μ − 1 = 4πMs (H + iΔH/2) / (iΔH (H + iΔH/4)).
    expected = 1 + 1000 * (1000 + 10j) / (20j * (1000 + 5j))
    assert complex(mu.partition(",")[0].replace("i", "j")) == pytest.approx(expected, rel=1e-5)


def test_the_census_marks_a_gap_that_the_crystal_lacks(
    run: Callable[..., Result], tmp_path: Path
) -> None:
    # The paper's model has a third gap, where its crystal has band 3.
    case = tmp_path / "census.toml"
    case.write_text(
        "[[crystal.rod]]\nradius = 0.11\nepsilon = 15\nmu = 14\nkappa = 12.4\n"
        '[bands]\nresolution = 14\nmesh = 12\n[model]\nmethod = "perturbative"\n'
        "[strip]\nhalf_width = 4\nkx = 1\n"
    )
    result = run(case)
    assert [gap["in_crystal"] for gap in result.summary["strip"]["census"]] == [True, True, False]
    assert result.summary["model"]["trusted_range"][1] <= result.summary["model"]["gaps"][2]["low"]
    page_of(result, tmp_path)
    assert "<td>yes</td><td>no</td>" in (tmp_path / "report.html").read_text()
