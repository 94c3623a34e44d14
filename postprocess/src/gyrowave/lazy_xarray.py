"""Presents arrays as xarray objects whose values stay on disk until they are used.

This is the only module that imports xarray, which is optional; import it only where it is needed.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from gyrowave import layout

try:
    import xarray
    from xarray.backends import BackendArray
    from xarray.core import indexing
except ModuleNotFoundError as error:
    if error.name != "xarray":
        raise
    raise ModuleNotFoundError(
        "to_xarray() needs the package xarray; install it with: pip install xarray", name="xarray"
    ) from None

if TYPE_CHECKING:
    from gyrowave.array import Array


class _OnDisk(BackendArray):
    """Reads the part of an Array that xarray asks for."""

    def __init__(self, array: "Array") -> None:
        self._array = array
        self.shape = array.shape
        self.dtype = array.dtype

    def __getitem__(self, key: Any) -> Any:
        # h5py takes slices, and a list of indices on one axis; xarray does the rest in memory.
        support = indexing.IndexingSupport.OUTER_1VECTOR
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._array.__getitem__)

    def __deepcopy__(self, memo: object) -> "_OnDisk":
        return self  # an open file cannot be copied, and it is only read

    def __reduce__(self) -> Any:
        raise TypeError(f"{self._array.name} is still on disk; call load() before pickling it")


def data_array(array: "Array") -> xarray.DataArray:
    """One array, with the coordinates of its own dimensions."""
    coords = {name: _coordinate(array, name, name) for name in array.coords}
    return xarray.DataArray(_variable(array, array.dims), coords, name=_flat(array.name))


def dataset(arrays: Mapping[str, "Array"], attrs: dict[str, Any], flat: bool) -> xarray.Dataset:
    """The arrays, by their names in the Dataset. `flat` says that they are from several groups."""
    axes: dict[str, tuple[int, xarray.Variable | None]] = {}  # each dimension's length and values
    variables = {}
    # Where a name is contested, the arrays at the top of the file keep it, and empty ones do not.
    for name, array in sorted(
        arrays.items(), key=lambda item: (0 in item[1].shape, "/" in item[0])
    ):
        dims = []
        for dimension, length in zip(array.dims, array.shape, strict=True):
            wanted = layout.name_in_dataset(array.name, dimension, flat)
            values = _coordinate(array, dimension, wanted) if dimension in array.coords else None
            dims.append(_share_or_add(axes, wanted, length, values))
        variables[_flat(name)] = _variable(array, tuple(dims))
    coords = {
        name: xarray.Variable(name, values.data, values.attrs)
        for name, (_, values) in axes.items()
        if values is not None
    }
    others = {name: variable for name, variable in variables.items() if name not in coords}
    return xarray.Dataset(others, coords, attrs)


def _share_or_add(
    axes: dict[str, tuple[int, xarray.Variable | None]],
    wanted: str,
    length: int,
    values: xarray.Variable | None,
) -> str:
    """The name of an axis: `wanted`, with _2, _3, ... if a different axis has that name."""
    name, attempt = wanted, 1
    while name in axes:
        known_length, known = axes[name]
        agree = values is None or (known is not None and np.array_equal(known, values))
        if known_length == length and agree:
            return name
        attempt += 1
        name = f"{wanted}_{attempt}"
    axes[name] = length, values
    return name


def _flat(path: str) -> str:
    """A name without slashes, which netCDF forbids."""
    return path.replace("/", "_")


def _variable(array: "Array", dims: tuple[str, ...]) -> xarray.Variable:
    # These are the wrappers that xarray.open_dataset puts round the arrays of its own readers.
    lazy: Any = indexing.LazilyIndexedArray(_OnDisk(array))
    data = indexing.MemoryCachedArray(indexing.CopyOnWriteArray(lazy))  # type: ignore[no-untyped-call]
    # The checksum would be wrong for every slice, and xarray carries attributes over to those.
    attrs = {name: value for name, value in array.attrs.items() if name != "checksum"}
    return xarray.Variable(dims, data, attrs)


def _coordinate(array: "Array", dimension: str, name: str) -> xarray.Variable:
    units = array.coords.units(dimension)
    return xarray.Variable(name, array.coords[dimension], {"units": units} if units else {})
