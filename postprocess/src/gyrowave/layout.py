"""The names of every dataset's dimensions, and the coordinates along them."""

import json
import re
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

Values = NDArray[Any]

_DATASETS = {
    "vector xy": "lattice",
    "corner k12": "zone",
    "r2 r1": "crystal/epsilon crystal/mu crystal/kappa view/N/E_real view/N/E_modulus",
    "point k12": "points/k",
    "point band": "points/frequency",
    "distance": "path/distance",
    "distance k12": "path/k",
    "distance band": "path/frequency path/crystal_frequency",
    "tick": "path/ticks",
    "k2 k1 k12": "mesh/k",
    "k2 k1 band": "mesh/frequency",
    "k2 k1 group": "mesh/berry_curvature",
    "group limit": "mesh/groups",
    "loop": "wilson/k2",
    "loop band": "wilson/centres",
    "orbital xy": "centres wannier/centres",
    "rod xy": "rods",
    "cell r12": "cells",
    "cell orbital other_orbital": "hoppings magnetic_hoppings",
    "orbital": "wannier/spreads",
    "iteration": "wannier/history",
    "orbital r2 r1": "wannier/functions",
    "band": "band_error field_overlap",
    "limit": "trusted_range gap",
    "value": "growth_rate highest_eigenvalue",
    "parameter": "parameter",
    "parameter band": "chern gap_chern",
    "parameter band limit": "band_range gap_range",
    "wall": "cut",
    "wall depth orbital other_orbital": "scalings",
    "gap": "gaps/above gaps/chern",
    "gap limit": "gaps/range",
    "kx": "kx bulk/kx surface/kx",
    "kx frequency wall": "surface/spectral",
    "kx band limit": "bulk/range",
    "mode": (
        "modes/kx modes/frequency modes/growth_rate modes/velocity modes/position modes/side "
        "modes/decay_length modes/branch "
        "full_wave/kx full_wave/frequency full_wave/velocity full_wave/side "
        "calibrated/kx calibrated/frequency calibrated/velocity calibrated/side "
        "plain/kx plain/frequency plain/velocity plain/side"
    ),
    "profile": "profiles/mode profiles/first_row",
    "profile row orbital": "profiles/amplitude",
    "profile row sample": "profiles/field",
    "row height": "profiles/r2",
    "row": "rows",
    "column": "columns",
    "time": "time norm energy probes/time lines/time",
    "time xy": "centre",
    "time row column orbital": "amplitude",
    "time r2 r1": "field",
    "probe xy": "probes/at",
    "time probe": "probes/field",
    "time line": "lines/flux",
    "frequency": (
        "spectrum/frequency spectrum/incident spectrum/transmission spectrum/reflection "
        "surface/frequency"
    ),
    "frequency line": "spectrum/flux",
    "row column xy": "view/cells",
    "r2 r1 xy": "view/field",
    "row column": "view/N/intensity",
}
_DIMENSIONS = {name: dims.split() for dims, names in _DATASETS.items() for name in names.split()}


def dimensions(dataset: h5py.Dataset) -> tuple[str, ...]:
    """A name for each axis; `axis0`, `axis1`, ... for a dataset that is not listed here."""
    names = _DIMENSIONS.get(re.sub(r"/\d+/", "/N/", dataset.name[1:]), [])
    if len(names) != dataset.ndim:
        names = [f"axis{i}" for i in range(dataset.ndim)]
    return tuple(names)


def coordinate(dataset: h5py.Dataset, dimension: str, profile: int | None = None) -> Values | None:
    """The values along one axis, or None if it is a plain index.

    A strip's profiles may each start at another row. Then `row` has values only for one `profile`.
    """
    index = np.arange(dataset.shape[dimensions(dataset).index(dimension)])
    match dimension:
        case "band" | "orbital" | "other_orbital":
            return index + 1
        case "iteration":
            return index
        case "distance" | "kx" | "time" | "frequency" | "parameter":
            return np.asarray(dataset.parent[dimension])
        case "line":
            lines = json.loads(dataset.file.attrs["settings"])["evolve"].get("line", [])
            return np.array([line["name"] for line in lines], dtype=str)
        case "row" if "first_row" in dataset.attrs:
            return index + int(dataset.attrs["first_row"])
        case "row" if dataset.name in ("/profiles/amplitude", "/profiles/field"):
            return None if profile is None else index + int(dataset.parent["first_row"][profile])
        case "loop":
            return np.asarray(dataset.parent["k2"])
        case "wall":
            return np.array(["bottom", "top"])
        case "row" | "column":
            return np.asarray(dataset.file[dimension + "s"])
        case "k1" | "k2":
            to_plaquette_centre = 0.5 if dataset.name == "/mesh/berry_curvature" else 0.0
            return (index + to_plaquette_centre) / len(index)
        case "r1" | "r2":
            return _lattice_coordinate(dataset, dimension, index)
    return None


def _lattice_coordinate(dataset: h5py.Dataset, dimension: str, index: Values) -> Values:
    if dataset.name.startswith("/view/"):
        dataset = dataset.file["field"]
    if "samples" not in dataset.attrs:
        return index / len(index)
    if "radius" in dataset.attrs:
        first_cell = -int(dataset.attrs["radius"])
    else:
        first_cell = int(dataset.file["columns" if dimension == "r1" else "rows"][0])
    return first_cell - 0.5 + index / int(dataset.attrs["samples"])
