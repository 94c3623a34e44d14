"""A labelled array that stays on disk until it is sliced."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np

from gyrowave import layout
from gyrowave.coordinates import Coordinates
from gyrowave.errors import unreadable
from gyrowave.layout import Values

if TYPE_CHECKING:
    import xarray


def attributes(node: h5py.HLObject) -> dict[str, Any]:
    """A dataset's or a file's attributes, as plain Python values."""

    def plain(value: Any) -> Any:
        if isinstance(value, bytes):
            return value.decode()
        return value.item() if isinstance(value, np.generic) else value

    return {n: plain(node.attrs[n]) for n in node.attrs if n not in layout.SCALE_ATTRIBUTES}


class Array:
    """One dataset. Indexing it, `isel` and `sel` read only what they return."""

    def __init__(self, dataset: h5py.Dataset) -> None:
        self._dataset = dataset
        self.name: str = dataset.name[1:]
        self.shape: tuple[int, ...] = dataset.shape
        self.dtype: np.dtype[Any] = dataset.dtype
        self.dims = layout.dimensions(dataset)
        self.attrs = attributes(dataset)
        self.units: str = self.attrs.get("units", "")
        self.coords = Coordinates(dataset)

    def __getitem__(self, key: Any) -> Values:
        if not self._dataset:
            raise ValueError(f"cannot read {self.name}: its result has been closed")
        try:
            return np.asarray(self._dataset[key])
        except OSError as error:
            raise unreadable(self._dataset.file.filename, error) from error

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Values:
        return np.asarray(self[...], dtype=dtype)

    def __len__(self) -> int:
        return self.shape[0]

    def __repr__(self) -> str:
        sizes = ", ".join(f"{d}: {n}" for d, n in zip(self.dims, self.shape, strict=True))
        return f"<Array {self.name} ({sizes}) {self.dtype} [{self.units}]>"

    def isel(self, **indices: int | slice) -> Values:
        """Slices by dimension name and position: `isel(time=-1, row=slice(40, None))`."""
        self._require_dimensions(indices)
        return self[tuple(indices.get(name, slice(None)) for name in self.dims)]

    def sel(self, **values: float | str) -> Values:
        """Slices at the nearest coordinates, or by name: `sel(time=300, line="beyond")`.

        A value outside the range of its coordinate gives the nearest end, with a UserWarning.
        """
        self._require_dimensions(values)
        for name, value in values.items():
            if isinstance(value, slice) or np.ndim(value) > 0:
                raise TypeError(
                    f"sel takes one value of {name}; for several, use isel or to_xarray().sel"
                )
        positions = {}
        if "profile" in values:
            positions["profile"] = int(values.pop("profile"))
        coords = Coordinates(self._dataset, positions.get("profile"))
        for name, value in values.items():
            positions[name] = coords.position(name, value)
        return self.isel(**positions)

    def _require_dimensions(self, names: Iterable[str]) -> None:
        if unknown := set(names) - set(self.dims):
            raise KeyError(
                f"{self.name} has no dimension {min(unknown)!r}; it has {', '.join(self.dims)}"
            )

    def to_xarray(self) -> "xarray.DataArray":
        """This array with its coordinates and units. Its values are read only as they are used."""
        from gyrowave import lazy_xarray

        return lazy_xarray.data_array(self)
