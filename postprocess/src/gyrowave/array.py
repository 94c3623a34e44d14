"""A labelled array that stays on disk until it is sliced."""

from collections.abc import Iterator, Mapping
from typing import Any

import h5py
import numpy as np

from gyrowave import layout
from gyrowave.layout import Values


def attributes(node: h5py.HLObject) -> dict[str, Any]:
    """A dataset's or a file's attributes, as plain Python values."""

    def plain(value: Any) -> Any:
        if isinstance(value, bytes):
            return value.decode()
        return value.item() if isinstance(value, np.generic) else value

    return {name: plain(value) for name, value in node.attrs.items()}


class Coordinates(Mapping[str, Values]):
    """The values along those dimensions of an array that have any, read on demand."""

    def __init__(self, dataset: h5py.Dataset, profile: int | None = None) -> None:
        self._dataset = dataset
        self._profile = profile

    def __getitem__(self, dimension: str) -> Values:
        if dimension in layout.dimensions(self._dataset):
            values = layout.coordinate(self._dataset, dimension, self._profile)
            if values is not None:
                return values
        raise KeyError(f"{self._dataset.name} has no coordinate {dimension!r}")

    def __iter__(self) -> Iterator[str]:
        return (name for name in layout.dimensions(self._dataset) if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)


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
        return np.asarray(self._dataset[key])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Values:
        return np.asarray(self[...], dtype=dtype)

    def __len__(self) -> int:
        return self.shape[0]

    def __repr__(self) -> str:
        sizes = ", ".join(f"{d}: {n}" for d, n in zip(self.dims, self.shape, strict=True))
        return f"<Array {self.name} ({sizes}) {self.dtype} [{self.units}]>"

    def isel(self, **indices: int | slice) -> Values:
        """Slices by dimension name and position: `isel(time=-1, row=slice(40, None))`."""
        if unknown := indices.keys() - set(self.dims):
            raise KeyError(
                f"{self.name} has no dimension {min(unknown)!r}; it has {', '.join(self.dims)}"
            )
        return self[tuple(indices.get(name, slice(None)) for name in self.dims)]

    def sel(self, **values: float | str) -> Values:
        """Slices at the nearest coordinates, or by name: `sel(time=300, line="beyond")`."""
        positions = {}
        if "profile" in values:
            positions["profile"] = int(values.pop("profile"))
        coords = Coordinates(self._dataset, positions.get("profile"))
        for name, value in values.items():
            positions[name] = self._position(name, coords[name], value)
        return self.isel(**positions)

    def _position(self, dimension: str, coordinates: Values, value: float | str) -> int:
        if not isinstance(value, str) and coordinates.dtype.kind != "U":
            return int(np.abs(coordinates - value).argmin())
        names: list[float | str] = coordinates.tolist()
        if value not in names:
            raise KeyError(f"{self.name} has no {dimension} {value!r}; it has {coordinates}")
        return names.index(value)
