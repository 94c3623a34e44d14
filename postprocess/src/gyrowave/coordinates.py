"""The coordinates along a dataset's dimensions. They are read in parts, as an axis may be huge."""

import json
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import h5py
import numpy as np

from gyrowave.decimate import SLAB, slabs
from gyrowave.layout import Values, dimensions

Axis = Callable[[slice], Values]  # gives the coordinates for a slice of an axis's indices
SOURCES = "sources"  # the name of the excitation in which all sources drive a device together
ROUNDING = 1e-9  # a value this near to the end of an axis, relative to the ends' size, is on it
# The units of the coordinates that are computed. Those that are listed in a dataset have its units.
_UNITS = {
    "row": "cells",
    "k1": "reciprocal vectors",
    "k2": "reciprocal vectors",
    "r1": "lattice vectors",
    "r2": "lattice vectors",
}


class Coordinates(Mapping[str, Values]):
    """The values along those dimensions of an array that have any, read on demand.

    Each profile of a strip may start at a different row, so their dimension `row` has values only
    if `profile` says which one is meant.
    """

    def __init__(self, dataset: h5py.Dataset, profile: int | None = None) -> None:
        self._dataset = dataset
        self._profile = profile
        self._lengths = dict(zip(dimensions(dataset), dataset.shape, strict=True))

    def __getitem__(self, dimension: str) -> Values:
        return self._axis(dimension)(slice(0, self._lengths[dimension]))

    def __contains__(self, dimension: object) -> bool:
        return dimension in self._lengths and self._find(str(dimension)) is not None

    def __iter__(self) -> Iterator[str]:
        return (name for name in self._lengths if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def position(self, dimension: str, value: float | str) -> int:
        """The index of the nearest coordinate, or of a name. Warns outside the axis's range."""
        axis, name = self._axis(dimension), self._dataset.name[1:]
        if isinstance(value, str) or axis(slice(0, 0)).dtype.kind == "U":
            names: list[float | str] = self[dimension].tolist()
            if value not in names:
                raise KeyError(f"{name} has no {dimension} {value!r}; it has {self[dimension]}")
            return names.index(value)
        parts = list(slabs(range(self._lengths[dimension]), SLAB))
        if not parts:
            raise KeyError(f"{name} is empty along {dimension}")
        ranges = [(values.min(), values.max()) for values in map(axis, parts)]
        low, high = min(r[0] for r in ranges), max(r[1] for r in ranges)
        # Far outside the range, all distances would round to the same number.
        target = min(max(value, low), high)
        nearest: list[tuple[float, int]] = []
        for part in parts:
            distances = np.abs(axis(part) - target)
            nearest.append((distances.min(), part.start + int(distances.argmin())))
        index = min(nearest)[1]
        slack = ROUNDING * max(abs(low), abs(high))
        if not low - slack <= value <= high + slack:
            taken = axis(slice(index, index + 1))[0]
            warnings.warn(
                f"{dimension}={value:.10g} is outside the range of {name}, {low:.10g} to "
                f"{high:.10g}; taking {dimension}={taken:.10g}",
                stacklevel=3,  # the caller of Array.sel
            )
        return index

    def units(self, dimension: str) -> str:
        """The units of the coordinates; empty for names and for plain numbers such as `band`."""
        axis = self._axis(dimension)
        if isinstance(axis, _Listed) and hasattr(axis.values, "attrs"):
            return _text(axis.values.attrs.get("units", ""))
        return _UNITS.get(dimension, "")

    def _axis(self, dimension: str) -> Axis:
        if dimension in self._lengths and (axis := self._find(dimension)):
            return axis
        remedy = "; use isel, which takes positions" * (dimension in self._lengths)
        raise KeyError(f"{self._dataset.name[1:]} has no coordinate {dimension!r}{remedy}")

    def _find(self, dimension: str) -> Axis | None:
        """The coordinates along a dimension, or None if it is a plain index."""
        dataset, length = self._dataset, self._lengths[dimension]
        if not dataset:
            raise ValueError(f"cannot read {dimension}: its result has been closed")
        match dimension:
            case "band" | "orbital" | "other_orbital":
                return _counted(1)
            case "iteration" | "probe" | "point":
                return _counted(0)
            case "frequency" if "frequency" not in dataset.parent:
                return _Listed(dataset.file["frequency"])
            case "time" if dataset.name == "/lines/flux" and dataset.shape[1] == 0:
                return None  # without lines, no times are stored
            case "distance" | "kx" | "time" | "frequency" | "parameter":
                return _Listed(dataset.parent[dimension])
            case "map":
                return _Listed(dataset.file["maps/mode"])
            case "line":
                return _named(_names(dataset.file, "line"))
            case "antenna" | "receiver" | "transmitter":
                return _named(_names(dataset.file, "antenna"))
            case "excitation":
                sources = [SOURCES] if len(dataset.file["sources/at"]) > 0 else []
                return _named(sources + _names(dataset.file, "antenna"))
            case "x" | "y":
                return _Listed(dataset.file["maps"][dimension])
            case "property":
                return _named(["depth", "strength"])
            case "row" if "first_row" in dataset.attrs:
                return _counted(int(dataset.attrs["first_row"]))
            case "row" if dataset.name in ("/profiles/amplitude", "/profiles/field"):
                if self._profile is None:
                    return None
                return _counted(int(dataset.parent["first_row"][self._profile]))
            case "loop":
                return _Listed(dataset.parent["k2"])
            case "valley":
                return _named(["K", "K′"])
            case "symmetry_point":
                return _named(_labels(dataset.parent["k"]))
            case "wall":
                return _named(["bottom", "top"])
            case "row" | "column":
                return _Listed(dataset.file[dimension + "s"])
            case "k1" | "k2":
                to_plaquette_centre = 0.5 if dataset.name == "/mesh/berry_curvature" else 0.0
                return _sampled(to_plaquette_centre / length, length)
            case "r1" | "r2":
                return _lattice_axis(dataset, dimension, length)
        return None


def _counted(first: int) -> Axis:
    return lambda part: first + np.arange(part.start, part.stop)


def _sampled(first: float, samples: int) -> Axis:
    return lambda part: first + np.arange(part.start, part.stop) / samples


@dataclass
class _Listed:
    """An axis whose coordinates are listed, in a dataset or in memory."""

    values: h5py.Dataset | Values

    def __call__(self, part: slice) -> Values:
        return np.asarray(self.values[part])


def _named(names: list[str]) -> Axis:
    return _Listed(np.array(names, dtype=str))


def _labels(points: h5py.Dataset) -> list[str]:
    """The names of the points of high symmetry."""
    return _text(points.attrs["labels"]).split()


def _text(attribute: bytes | str) -> str:
    return attribute.decode() if isinstance(attribute, bytes) else attribute


def _names(file: h5py.File, kind: str) -> list[str]:
    """The names of the lines or the antennas, from the settings of steady.h5 or evolve.h5."""
    settings = json.loads(file.attrs["settings"])
    table = settings["steady" if "steady" in settings else "evolve"]
    return [item["name"] for item in table.get(kind, [])]


def _lattice_axis(dataset: h5py.Dataset, dimension: str, length: int) -> Axis:
    """The sample positions along `r1` or `r2`, in fractions of the lattice vector."""
    if dataset.name.startswith("/view/"):
        dataset = dataset.file["field"]
    if "samples" not in dataset.attrs:
        return _sampled(0, length)
    if "radius" in dataset.attrs:
        first_cell = -int(dataset.attrs["radius"])
    else:
        first_cell = int(dataset.file["columns" if dimension == "r1" else "rows"][0])
    return _sampled(first_cell - 0.5, int(dataset.attrs["samples"]))
