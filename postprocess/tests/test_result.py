"""Loading: labels, coordinates, laziness and errors."""

import json
import os
import shutil
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np
import pytest

import gyrowave
from gyrowave import Result, ResultError
from gyrowave.cli import main

INPUT = Path(__file__).parents[2] / "input"


@pytest.fixture
def copy(square: Result, tmp_path: Path) -> Path:
    return Path(shutil.copytree(square.path, tmp_path / "copy"))


def test_summary_and_settings(square: Result) -> None:
    assert square.summary["bands"]["chern"][:3] == [0, 1, -2]
    assert square.settings["bands"]["mesh"] == 12
    assert square.settings["evolve"]["defect"] == [{"x": [3.5, 4.5], "y": [6.5, 8.0]}]
    assert square.bands["points/frequency"].sel(band=1) == pytest.approx([0.2885], abs=2e-3)


def test_every_dataset_has_named_dimensions_and_units(square: Result) -> None:
    arrays = [array for stage in square.stages.values() for array in stage.values()]
    assert len(arrays) > 60
    for array in arrays:
        assert array.units, array
        assert not array.dims[0].startswith("axis"), f"add {array.name} to layout.py"
        for dimension, values in array.coords.items():
            assert len(values) == array.shape[array.dims.index(dimension)], array


def test_amplitude_is_labelled_by_cell(square: Result) -> None:
    amplitude = square.evolve["amplitude"]
    intensity = (np.abs(amplitude.sel(time=0)) ** 2).sum(axis=-1)
    j, i = np.unravel_index(intensity.argmax(), intensity.shape)
    assert (amplitude.coords["column"][i], amplitude.coords["row"][j]) == (-6, 8)
    assert intensity.sum() == pytest.approx(square.summary["evolve"]["snapshots"][0]["norm"])
    assert not amplitude.sel(time=20, row=8, column=4).any()  # in the defect
    assert amplitude.sel(time=20, row=8, column=2).all()


def test_field_coordinates_agree_with_a_probe(square: Result) -> None:
    probed = square.evolve["probes/field"].sel(time=20)[0]
    assert abs(probed) > 0.01
    assert square.evolve["field"].sel(time=20, r1=-5.25, r2=7.5) == pytest.approx(probed, rel=1e-3)


def test_wannier_function_peaks_at_its_rod(triangular: Result) -> None:
    functions = triangular.model["wannier/functions"]
    j, i = np.unravel_index(np.abs(functions[0]).argmax(), functions.shape[1:])
    peak = [functions.coords["r1"][i], functions.coords["r2"][j]] @ triangular.model["lattice"][:]
    assert peak == pytest.approx([0.2, 0.1], abs=0.025)


def test_hoppings_give_the_bands_on_the_mesh(square: Result) -> None:
    model = square.model
    phases = np.exp(2j * np.pi * model["cells"][:] @ [1 / 12, 1 / 3])
    eigenvalues = np.linalg.eigvals(np.tensordot(phases, model["hoppings"], 1))
    expected = model["mesh/frequency"].sel(k1=1 / 12, k2=1 / 3)
    assert np.sort(np.sqrt(eigenvalues).real) / (2 * np.pi) == pytest.approx(expected)


def test_arrays_larger_than_memory_are_sliced_by_label(copy: Path) -> None:
    side, samples = 10**7, 4 * 10**7
    with h5py.File(copy / "evolve.h5", "r+") as file:
        del file["field"], file["probes/time"], file["probes/field"]
        field = file.create_dataset("field", (2, side, side), complex, chunks=(1, 64, 64))
        field.attrs["samples"] = 2
        field[1, 5_000_000, 7] = 3j
        for name, shape in (("time", (samples,)), ("field", (samples, 1))):
            file.create_dataset(f"probes/{name}", shape, float, chunks=True)[-2] = 9
    with h5py.File(copy / "strip.h5", "r+") as file:
        del file["modes/kx"]
        file.create_dataset("modes/kx", (10**13,), float, chunks=(64,))
    tracemalloc.start()
    try:
        with gyrowave.load(copy) as result:
            field = result.evolve["field"]  # of 3 petabytes
            assert list(field.coords) == ["time", "r2", "r1"]
            assert field.isel(time=1, r2=5_000_000, r1=slice(6, 8)).tolist() == [0, 3j]
            assert field.sel(time=20, r2=2_499_991.5, r1=-21) == 3j
            assert result.evolve["probes/field"].sel(time=8).tolist() == [9]
            assert list(result.strip["modes/kx"].coords) == []
        assert tracemalloc.get_traced_memory()[1] < 8 * side / 2  # less than any one axis
    finally:
        tracemalloc.stop()


def test_files_of_an_earlier_case_are_ignored(copy: Path, program: Callable[..., str]) -> None:
    program(
        "run", INPUT / "bands.toml", "-o", copy, "--set=bands.mesh=0", "--set=bands.resolution=6"
    )
    with gyrowave.load(copy) as result:
        assert list(result.stages) == ["bands"]
        with pytest.raises(ResultError, match=r"add \[strip\]"):
            _ = result.strip


def test_wrong_names_list_the_right_ones(square: Result) -> None:
    with pytest.raises(KeyError, match="path/frequency"):
        square.bands["frequency"]
    with pytest.raises(KeyError, match="time, row, column, orbital"):
        square.evolve["amplitude"].isel(snapshot=0)


def test_a_closed_result_says_so(square: Result) -> None:
    with gyrowave.load(square.path) as result:
        norm = result.evolve["norm"]
    with pytest.raises(ValueError, match="has been closed"):
        norm[0]


def test_another_format_is_refused(copy: Path) -> None:
    with h5py.File(copy / "strip.h5", "r+") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(ResultError, match=r"strip\.h5 has format 99"):
        gyrowave.load(copy)
    (copy / "summary.json").write_text(json.dumps({"format_version": 98}))
    with pytest.raises(ResultError, match=r"summary\.json has format 98"):
        gyrowave.load(copy)


@pytest.mark.parametrize("name", ["summary.json", "model.h5"])
def test_a_damaged_or_missing_file_is_named(copy: Path, name: str) -> None:
    (copy / name).write_text("{")
    with pytest.raises(ResultError, match=f"cannot read .*{name}"):
        gyrowave.load(copy)
    (copy / name).unlink()
    with pytest.raises(ResultError, match=name):
        gyrowave.load(copy)


@pytest.mark.parametrize("name", ["summary.json", "bands.h5", "evolve.h5"])
@pytest.mark.parametrize("share", [0, 0.01, 0.999])
def test_a_truncated_file_gives_one_line(
    stored: Path, tmp_path: Path, capsys: pytest.CaptureFixture[str], name: str, share: float
) -> None:
    path = shutil.copytree(stored / "stable", tmp_path / "copy") / name
    os.truncate(path, int(share * path.stat().st_size))
    assert main([str(path.parent)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert f"cannot read {path}: it is cut short or damaged" in line


def test_damage_within_a_file_is_named_when_it_is_met(copy: Path) -> None:
    with h5py.File(copy / "evolve.h5", "r+") as file:
        del file["norm"]
        norm = file.create_dataset("norm", data=[1.0, 2.0], fletcher32=True)
        offset = norm.id.get_chunk_info(0).byte_offset
    with (copy / "evolve.h5").open("r+b") as file:
        file.seek(offset)
        file.write(b"damage")
    with gyrowave.load(copy) as result, pytest.raises(ResultError, match=r"read .*evolve\.h5"):
        result.evolve["norm"][:]


@pytest.mark.parametrize(
    ("content", "message"),
    [("[]", "did not write it"), ("{}", "did not write it"), ('{"format_version": 1}', "no stage")],
)
def test_a_foreign_summary_is_refused(tmp_path: Path, content: str, message: str) -> None:
    (tmp_path / "summary.json").write_text(content)
    with pytest.raises(ResultError, match=message):
        gyrowave.load(tmp_path)


@pytest.mark.parametrize("case", sorted(INPUT.glob("*.toml")), ids=lambda path: path.stem)
def test_the_shipped_cases_are_valid(case: Path, program: Callable[..., str]) -> None:
    printed = program("check", case)
    assert "The case is valid" in printed
    assert {"haldane": "import = ", "amorphous": "[device]"}.get(case.stem, "[crystal]") in printed


def test_sel_says_what_to_use_instead(square: Result) -> None:
    with pytest.raises(TypeError, match="one value of time; for several, use isel"):
        square.evolve["amplitude"].sel(time=slice(0, 20))
    with pytest.raises(KeyError, match="no coordinate 'mode'; use isel"):
        square.strip["modes/frequency"].sel(mode=3)
    with pytest.raises(KeyError, match="no dimension 't'; it has time, row"):
        square.evolve["amplitude"].sel(t=3)
