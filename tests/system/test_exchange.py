"""Wannier90 and PythTB read our files, and we read Wannier90's."""

import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest
import pythtb
from launch import TIMEOUT, complete

import gyrowave

YIG = "[[crystal.rod]]\nradius = 0.11\nepsilon = 15.0\nmu = 14.0\nkappa = 12.4\n"
TRIANGULAR = (
    "[crystal]\nlattice = 'triangular'\n"
    "[[crystal.rod]]\nradius = 0.2\nepsilon = 15.0\nmu = 0.84\nkappa = 0.41\n"
)
COARSE = "[bands]\nresolution = 8\nmesh = 0\npath_points = 12\n[model]\nmesh = 12\n"
CASES = {
    "perturbative": f"{YIG}{COARSE}method = 'perturbative'\n",
    "stable": f"{YIG}{COARSE}orbitals = 4\n",
    "triangular": f"{TRIANGULAR}{COARSE}orbitals = 6\n",
}


@pytest.fixture(scope="module", params=CASES)
def exported(
    request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory
) -> Iterator[gyrowave.Result]:
    folder = tmp_path_factory.mktemp(request.param)
    (folder / "case.toml").write_text(CASES[request.param])
    complete(folder / "case.toml", folder / "result")
    with gyrowave.load(folder / "result") as result:
        yield result


def wannier90(result: gyrowave.Result, seed: str, folder: Path, keywords: str = "") -> str:
    """Runs wannier90.x on a copy of an export, with more keywords, and returns its log."""
    for ending in ("mmn", "amn", "eig"):
        shutil.copy(result.path / f"{seed}.{ending}", folder)
    (folder / f"{seed}.win").write_text((result.path / f"{seed}.win").read_text() + keywords)
    done = subprocess.run(["wannier90.x", seed], cwd=folder, capture_output=True, timeout=TIMEOUT)
    log = (folder / f"{seed}.wout").read_text()
    assert "All done" in log, f"{log[-2000:]}\n{done.stderr.decode()}"
    return log


def test_wannier90_reaches_our_spreads(exported: gyrowave.Result, tmp_path: Path) -> None:
    ours = exported.summary["wannier"]["wannier90_spreads"]
    seeds = [s for s in ("model_lower", "model") if (exported.path / f"{s}.mmn").exists()]
    for seed in seeds:
        final = wannier90(exported, seed, tmp_path).rpartition("Final State")[2]
        theirs = [float(x) for x in re.findall(r"WF centre and spread.*\)\s*(\S+)", final)]
        expected, ours = ours[: len(theirs)], ours[len(theirs) :]
        assert sorted(theirs) == pytest.approx(sorted(expected), abs=1e-4), seed
    assert ours == []


@pytest.mark.parametrize("exported", ["stable", "triangular"], indirect=True)
def test_pythtb_has_our_bands(exported: gyrowave.Result) -> None:
    model = pythtb.w90(str(exported.path), "model").model()
    k = np.pad(exported.model["path/k"][:], ((0, 0), (0, 1)))
    ours = (2 * np.pi * exported.model["path/frequency"][:]) ** 2
    np.testing.assert_allclose(model.solve_all(k).T, ours, rtol=0, atol=1e-10)


def test_we_have_the_bands_of_wannier90s_model(exported: gyrowave.Result, tmp_path: Path) -> None:
    keywords = (
        "write_hr = true\nwrite_xyz = true\nuse_ws_distance = true\nbands_plot = true\n"
        "bands_num_points = 10\n"
        "begin kpoint_path\nA 0.0 0.0 0.0 B 0.5 0.2 0.0\nend kpoint_path\n"
    )
    wannier90(exported, "model", tmp_path, keywords)
    assert (tmp_path / "model_wsvec.dat").exists()
    k = np.loadtxt(tmp_path / "model_band.kpt", skiprows=1)[:, :2]
    theirs = np.loadtxt(tmp_path / "model_band.dat")[:, 1].reshape(-1, len(k)).T
    (tmp_path / "case.toml").write_text(
        f"[model]\nimport = 'model_hr.dat'\nmesh = 4\n[bands]\nmesh = 0\npoints = {k.tolist()}\n"
    )
    complete(tmp_path / "case.toml", tmp_path / "result")
    with gyrowave.load(tmp_path / "result") as result:
        ours, centres = result.bands["points/frequency"][:], result.model["centres"][:]
    # Wannier90 rounds each of some 150 × orbitals hoppings in a row of H to six decimals.
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=5e-5)
    written = np.loadtxt(tmp_path / "model_centres.xyz", skiprows=2, usecols=(1, 2))
    np.testing.assert_allclose(centres, written[: len(centres)], rtol=0, atol=1e-10)


@pytest.mark.parametrize("exported", ["stable"], indirect=True)
def test_translated_centres_give_the_same_strip(exported: gyrowave.Result, tmp_path: Path) -> None:
    """With translate_home_cell, Wannier90 moves the centres and not the hoppings."""
    written, frequencies = [], []
    for translate in ("false", ".TRUE."):
        folder = tmp_path / translate.strip(".")
        folder.mkdir()
        keywords = f"write_hr = true\nwrite_xyz = true\ntranslate_home_cell = {translate}\n"
        wannier90(exported, "model", folder, keywords)
        written.append(np.loadtxt(folder / "model_centres.xyz", skiprows=2, usecols=(1, 2)))
        (folder / "case.toml").write_text(
            "[model]\nimport = 'model_hr.dat'\n[bands]\nmesh = 0\n"
            "[strip]\nhalf_width = 8\nkx = [2.36]\ncensus = false\n"
        )
        complete(folder / "case.toml", folder / "result")
        with gyrowave.load(folder / "result") as result:
            frequencies.append(result.strip["modes/frequency"][:])
    assert np.abs(written[0] - written[1]).max() == pytest.approx(1)
    np.testing.assert_allclose(frequencies[1], frequencies[0], rtol=0, atol=1e-9)
