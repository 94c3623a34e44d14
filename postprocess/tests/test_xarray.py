"""The files' dimension scales, to_xarray, and the warning of sel outside a coordinate's range."""

import re
import shutil
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray

import gyrowave
from gyrowave import Result, layout
from gyrowave.array import Array
from gyrowave.stage import Stage

CASES = Path(__file__).parent / "cases"
ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def stages(
    run: Callable[..., Result], square: Result, triangular: Result, opened: Result, sample: Result
) -> list[Stage]:
    others = [
        run(CASES / "device.toml"),
        run(ROOT / "input" / "haldane.toml", "sweep.count=2", "strip.kx=4"),
        sample,
    ]
    return [s for result in (square, triangular, opened, *others) for s in result.stages.values()]


@pytest.fixture(scope="module")
def released(stored: Path) -> Iterator[Result]:
    with gyrowave.load(stored / "stable") as result:
        yield result


def groups_of(stage: Stage) -> list[str]:
    """The groups with arrays, but only the first of those that are numbered."""
    groups = {layout.generic(name): name.rpartition("/")[0] for name in reversed(list(stage))}
    return sorted({group or "/" for group in groups.values()})


def test_the_program_and_the_package_list_the_same_dimensions() -> None:
    source = (ROOT / "src/app/pipeline/dimensions.cpp").read_text()
    source = re.sub(r'"\s+"(?=[a-z])', "", source)  # joins the pieces of long strings
    common, resonances = (
        re.findall(r'\{"([^"]+)",\s*"([^"]+)"\}', table)
        for table in re.findall(r"DimensionRow k\w+\[\] = \{(.*?)\};", source, re.DOTALL)
    )
    assert dict(common) == layout._DATASETS
    assert {n: dims for dims, names in resonances for n in names.split()} == layout._OF_RESONANCES


def test_every_axis_has_its_label_and_a_scale_with_its_coordinates(stages: list[Stage]) -> None:
    for stage in stages:
        stage.verify()
        with h5py.File(stage.path) as file:
            for name, array in stage.items():
                dataset = file[name]
                assert tuple(axis.label for axis in dataset.dims) == array.dims
                assert array.attrs.keys().isdisjoint(layout.SCALE_ATTRIBUTES)
                for axis, length in zip(dataset.dims, array.shape, strict=True):
                    scale = dataset if dataset.is_scale else axis[0]
                    assert scale.shape == (length,)
                    assert dataset.is_scale or h5py.h5ds.is_attached(
                        dataset.id, scale.id, array.dims.index(axis.label)
                    )
                    if axis.label in array.coords:
                        values = scale.asstr()[:] if scale.dtype == object else scale[:]
                        assert values.tolist() == array.coords[axis.label].tolist(), name
                    else:
                        assert b"not a netCDF variable" in scale.attrs["NAME"], name


def test_xarray_opens_each_group_as_to_xarray_gives_it(stages: list[Stage]) -> None:
    for stage in {stage.path.name: stage for stage in stages}.values():
        for group in groups_of(stage):
            ours = stage.to_xarray(group)
            with xarray.open_dataset(stage.path, group=group, engine="h5netcdf") as theirs:
                if group.startswith("view/"):  # its coordinates are in the group above
                    ours = ours.drop_vars(list(ours.coords))
                xarray.testing.assert_equal(ours, theirs)
                for name, variable in ours.variables.items():
                    assert variable.attrs.get("units") == theirs[name].attrs.get("units"), name


def test_a_whole_stage_keeps_every_array_and_its_coordinates(
    stages: list[Stage], released: Result
) -> None:
    for stage in (*stages, *released.stages.values()):
        whole = stage.to_xarray()
        for name in (name for name in stage if not name.startswith("view/")):
            array, joined = stage[name], whole[name.replace("/", "_")]
            np.testing.assert_array_equal(joined, array[...])
            assert joined.attrs["units"] == array.units
            for own, shared in zip(array.dims, joined.dims, strict=True):
                if own in array.coords:
                    np.testing.assert_array_equal(joined[shared], array.coords[own])


def test_snapshots_and_probes_keep_their_own_times_in_a_file_without_scales(
    released: Result,
) -> None:
    whole = released.evolve.to_xarray()
    assert whole.amplitude.dims == ("time", "row", "column", "orbital")
    assert whole.probes_field.dims == ("probes_time", "probe")
    assert whole.time.units == whole.probes_time.units == "a/c"
    assert released.evolve.to_xarray("probes").field.dims == ("time", "probe")
    with pytest.raises(KeyError, match=r"no arrays in 'probe'; its groups are .*probes"):
        released.evolve.to_xarray("probe")


def test_only_the_selected_values_are_read(square: Result, monkeypatch: pytest.MonkeyPatch) -> None:
    amplitude = square.evolve["amplitude"]
    expected = amplitude[-1, :, :, 1][[2, 0]]
    sizes, read = [], Array.__getitem__

    def counting(array: Array, key: object) -> np.ndarray:
        values = read(array, key)
        sizes.append(values.size)
        return values

    monkeypatch.setattr(Array, "__getitem__", counting)
    for lazy in (amplitude.to_xarray(), square.evolve.to_xarray().amplitude):
        sizes.clear()
        part = lazy.copy().sel(orbital=2).isel(time=-1, row=[2, 0])
        assert "row" in repr(lazy)
        assert sizes == []
        np.testing.assert_array_equal(part, expected)
        assert sizes == [expected.size]


def test_an_array_larger_than_memory_is_sliced(square: Result, tmp_path: Path) -> None:
    with h5py.File(shutil.copy(square.evolve.path, tmp_path), "r+") as file:
        file.create_dataset("huge", (10**6, 10**6), float, chunks=(4, 4), fillvalue=7)
        stage = Stage(tmp_path, file)
        assert stage.to_xarray().huge[5, -3:].values.tolist() == [7, 7, 7]


def test_a_missing_xarray_is_named(square: Result, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(sys.modules, "xarray", None)
    monkeypatch.delitem(sys.modules, "gyrowave.lazy_xarray", raising=False)
    monkeypatch.delattr(gyrowave, "lazy_xarray", raising=False)
    with pytest.raises(ImportError, match="pip install xarray"):
        square.evolve["norm"].to_xarray()


def test_sel_warns_beyond_either_end_of_every_numeric_axis(stages: list[Stage]) -> None:
    arrays = (array for stage in stages for array in stage.values() if 0 not in array.shape)
    one_of_each = {name: array for array in arrays for name in array.coords}
    for name, array in one_of_each.items():
        values = array.coords[name]
        if values.dtype.kind == "U":
            continue
        for index, beyond in ((values.argmin(), values.min() - 1), (values.argmax(), np.inf)):
            expected = array.isel(**{name: index})
            # The settings of pytest make any other warning an error.
            np.testing.assert_array_equal(
                array.sel(**{name: values[index] * (1 + 1e-12)}), expected
            )
            with pytest.warns(UserWarning, match=f"{name}=.* is outside"):
                np.testing.assert_array_equal(array.sel(**{name: beyond}), expected)


def test_the_warning_gives_the_range_and_points_at_the_caller(square: Result) -> None:
    amplitude = square.evolve["amplitude"]
    rows = amplitude.coords["row"]
    with pytest.warns(UserWarning, match="outside") as caught:
        amplitude.sel(time=5000, row=999)
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert str(caught[1].message) == (
        f"row=999 is outside the range of amplitude, {rows[0]} to {rows[-1]}; taking row={rows[-1]}"
    )


def test_a_run_without_lines_stores_no_times_for_them(stages: list[Stage]) -> None:
    evolutions = (stage for stage in stages if stage.path.name == "evolve.h5")
    stage = next(stage for stage in evolutions if "lines/time" not in stage)
    assert stage.to_xarray().lines_flux.dims == ("probes_time", "line")
    with h5py.File(stage.path) as file:
        assert file["lines/flux"].dims[0][0].id.get_storage_size() == 0


def test_the_releases_stopped_evolution_is_the_start_of_its_finished_one(stored: Path) -> None:
    with (
        gyrowave.load(stored / "stable-stopped") as part,
        gyrowave.load(stored / "stable") as whole,
    ):
        ours, theirs = part.to_xarray("evolve"), whole.to_xarray("evolve")
        assert ours.time.values.tolist() == [0, 20]
        theirs = theirs.sel(time=ours.time, probes_time=ours.probes_time)
        for name in ("amplitude", "field", "energy", "probes_field", "lines_flux"):
            assert ours[name].dims == theirs[name].dims
            assert ours[name].values == pytest.approx(theirs[name].values, abs=1e-9)
