"""Results and checkpoints that earlier programs wrote are still read, reused and resumed."""

import json
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from compare import assert_same_evolution
from launch import complete

import gyrowave

STORED = Path(__file__).parents[1] / "stored"
STAGES = {
    "stable": ["bands", "model", "wall", "strip", "evolve"],
    "perturbative": ["bands", "model", "strip"],
    "imported": ["bands", "sweep", "model", "strip"],
    "full_wave": ["strip"],
}
UNFINISHED = {"stable": "evolve", "imported": "strip"}


@pytest.fixture(scope="module", params=sorted(STORED.glob("format-*")), ids=lambda path: path.name)
def stored(request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """One format's cases, beside their unpacked results. Tests run the program on copies."""
    folder = shutil.copytree(request.param, tmp_path_factory.mktemp("stored") / "cases")
    shutil.unpack_archive(folder / "results.tar.xz", folder)
    return folder


@pytest.fixture(scope="module")
def unbroken(stored: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The stopped stages, run whole by this program on this processor, from the stored models."""
    root = tmp_path_factory.mktemp("unbroken")
    for case in UNFINISHED:
        without = shutil.ignore_patterns("checkpoints")
        shutil.copytree(stored / f"{case}-stopped", root / case, ignore=without)
        assert "resumed" not in complete(stored / f"{case}.toml", root / case)
    return root


def assert_same_strip(expected: Path, found: Path) -> None:
    with gyrowave.load(expected) as first, gyrowave.load(found) as second:
        assert set(first.strip) <= set(second.strip)
        for name, array in first.strip.items():
            a, b = array[...], second.strip[name][...]
            if name == "profiles/amplitude":  # rounding may choose which entry is made positive
                b = b * np.exp(1j * np.angle(np.sum(a * b.conj(), axis=(1, 2), keepdims=True)))
            # A decay length is read from a tail, where rounding is a larger share.
            relative = 1e-4 if name == "modes/decay_length" else 0
            np.testing.assert_allclose(b, a, rtol=relative, atol=1e-9, err_msg=name)


def test_the_present_format_is_stored() -> None:
    assert (STORED / f"format-{gyrowave.FORMAT_VERSION}" / "results.tar.xz").exists()


def test_no_file_holds_an_absolute_path(stored: Path) -> None:
    files = [path for path in stored.glob("*/**/*") if path.is_file()]
    assert len(files) > 50
    assert [p for p in files if re.search(rb'[\0" ](/[a-z]{3,}){2}', p.read_bytes())] == []


@pytest.mark.parametrize("case", STAGES)
def test_every_array_opens_whole(stored: Path, case: str) -> None:
    with gyrowave.load(stored / case) as result:
        assert (list(result.stages), result.unfinished) == (STAGES[case], [])
        for stage in result.stages.values():
            for array in stage.values():
                values = np.asarray(array)
                assert values.shape == array.shape
                assert array.units
                assert "axis0" not in array.dims, array
                assert stage is result.stages.get("sweep") or not np.isnan(values).any(), array
                for dimension, coordinates in array.coords.items():
                    assert len(coordinates) == values.shape[array.dims.index(dimension)], array


def test_haldanes_model_has_its_exact_values(stored: Path) -> None:
    with gyrowave.load(stored / "imported") as result:
        assert result.bands["points/frequency"][0] == pytest.approx([-3, 3])
        assert result.model["gaps/range"][0] == pytest.approx(0.15 * 27**0.5 * np.array([-1, 1]))
        assert result.sweep["chern"][:].tolist() == [[0, 0], [-1, 1], [0, 0]]
        assert sorted(result.strip["modes/side"][:]) == [-1] * 7 + [1] * 7
        assert np.linalg.norm(gyrowave.profile(result, 0).read()) == pytest.approx(1)


def test_the_crystals_have_their_known_values(stored: Path) -> None:
    with gyrowave.load(stored / "stable") as result:
        assert result.bands["points/frequency"][0, :2] == pytest.approx([0.2885, 0.4387], abs=1e-3)
        assert result.model["gaps/chern"][:].tolist() == [0, 1, -1]
        assert result.wall["gap"][:] == pytest.approx([0.53381, 0.57744], abs=1e-5)
        # Maxwell's equations give 0.5484 at these wave numbers.
        assert result.strip["modes/frequency"][:] == pytest.approx([0.5484, 0.5484], abs=1e-4)
        assert result.strip["modes/side"][:].tolist() == [-1, 1]
        norm = np.sum(np.abs(result.evolve["amplitude"].sel(time=60)) ** 2)
        assert norm == pytest.approx(15.2247, abs=1e-4)
        flux = result.evolve["lines/flux"].sel(line="ahead")
        assert 0.25 * np.sum(flux[1:] + flux[:-1]) == pytest.approx(139.752, rel=1e-3)
    with gyrowave.load(stored / "full_wave") as result:
        assert result.strip["modes/frequency"][:] == pytest.approx([0.544988], abs=1e-6)
    with gyrowave.load(stored / "perturbative") as result:
        assert result.summary["units"]["frequency_ghz"] == pytest.approx(299.792458 / 40)
        assert result.model["wannier/spreads"][:] == pytest.approx([0.0787], abs=1e-4)
        assert len(result.strip["modes/frequency"]) == 10


@pytest.mark.parametrize("case", STAGES)
def test_every_finished_stage_is_reused(stored: Path, tmp_path: Path, case: str) -> None:
    folder = shutil.copytree(stored / case, tmp_path / case)
    (folder / "summary.json").unlink()
    log = complete(stored / f"{case}.toml", folder)
    assert re.findall(r"^(\w+): reused", log, re.MULTILINE) == STAGES[case], log
    old, new = (json.loads((f / "summary.json").read_bytes()) for f in (stored / case, folder))
    for stage in STAGES[case]:
        assert (folder / f"{stage}.h5").read_bytes() == (stored / case / f"{stage}.h5").read_bytes()
        assert new[stage].keys() >= old[stage].keys()


def test_a_damaged_model_without_checksums_is_redone(stored: Path, tmp_path: Path) -> None:
    folder = shutil.copytree(stored / "perturbative", tmp_path / "damaged")
    with h5py.File(folder / "model.h5", "r+") as file:
        file["hoppings"][0] = 0
    log = complete(stored / "perturbative.toml", folder)
    assert "the model stage is redone: its array hoppings" in log
    assert "strip.h5 is redone: the model stage was redone" in log


def resume(stored: Path, case: str, folder: Path, ranks: int) -> str:
    shutil.copytree(stored / f"{case}-stopped", folder, dirs_exist_ok=True)
    with gyrowave.load(folder) as result:
        assert result.unfinished == [UNFINISHED[case]]
    return complete(stored / f"{case}.toml", folder, ranks=ranks)


@pytest.mark.parametrize("ranks", [1, 3])
def test_an_evolution_resumes(stored: Path, unbroken: Path, tmp_path: Path, ranks: int) -> None:
    assert "resumed at t = 30\n" in resume(stored, "stable", tmp_path, ranks)
    assert_same_evolution(unbroken / "stable", tmp_path)
    assert_same_evolution(stored / "stable", tmp_path)


def test_the_older_checkpoint_serves_too(stored: Path, unbroken: Path, tmp_path: Path) -> None:
    folder = shutil.copytree(stored / "stable-stopped", tmp_path / "older")
    max(folder.glob("checkpoints/checkpoint-*.h5")).unlink()
    assert "resumed at t = 20\n" in complete(stored / "stable.toml", folder, ranks=2)
    assert_same_evolution(unbroken / "stable", folder)


def test_a_finished_evolution_is_extended(stored: Path, tmp_path: Path) -> None:
    extended = shutil.copytree(stored / "stable", tmp_path / "extended")
    without = shutil.ignore_patterns("checkpoints", "evolve.h5")
    whole = shutil.copytree(stored / "stable", tmp_path / "whole", ignore=without)
    longer = "--set=evolve.until=80"
    assert "resumed at t = 60\n" in complete(stored / "stable.toml", extended, longer)
    assert "resumed" not in complete(stored / "stable.toml", whole, longer)
    assert_same_evolution(whole, extended)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_strips_sweep_resumes(stored: Path, unbroken: Path, tmp_path: Path, ranks: int) -> None:
    assert "resumed with 3 of 8 kx done" in resume(stored, "imported", tmp_path, ranks)
    assert_same_strip(unbroken / "imported", tmp_path)
    assert_same_strip(stored / "imported", tmp_path)
