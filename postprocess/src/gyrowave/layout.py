"""The names of every dataset's dimensions.

The program writes the same names into its files, from src/app/pipeline/dimensions.cpp. They are
listed here too because older files lack them; tests/test_xarray.py checks that the two agree.
"""

import re
from typing import Any

import h5py
from numpy.typing import NDArray

Values = NDArray[Any]

# Each key lists dimensions, and its value the datasets that have them. N is the number of a
# snapshot, a map, an excitation or a set of bands.
_DATASETS = {
    "vector xy": "lattice",
    "corner k12": "zone",
    "r2 r1": "crystal/epsilon crystal/mu crystal/kappa crystal/gyration "
    "view/N/E_real view/N/E_modulus",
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
    "loop": "wilson/k2 wilson_sets/N/k2",
    "loop band": "wilson/centres",
    "loop centre": "wilson_sets/N/centres",
    "valley k12": "valleys/k",
    "set limit": "valleys/bands",
    "set valley": "valleys/chern",
    "xy": "rotation/centre",
    "symmetry_point": "rotation/order",
    "symmetry_point k12": "rotation/k",
    "symmetry_point band": "rotation/eigenvalues",
    "orbital xy": "centres wannier/centres",
    "rod xy": "rods rods/centre",
    "cell r12": "cells",
    "cell orbital other_orbital": "hoppings magnetic_hoppings",
    "orbital": "wannier/spreads",
    "iteration": "wannier/history",
    "orbital r2 r1": "wannier/functions",
    "band": "band_error field_overlap",
    "limit": "trusted_range gap wilson_sets/N/bands",
    "value": "growth_rate highest_eigenvalue",
    "parameter": "parameter",
    "parameter band": "chern gap_chern",
    "parameter band limit": "band_range gap_range",
    "wall": "cut",
    "wall depth orbital other_orbital": "scalings",
    "gap": "gaps/above gaps/chern gaps/chern_known",
    "gap limit": "gaps/range gaps/crystal_range",
    "kx": "kx bulk/kx bulk/light_line surface/kx",
    "kx frequency wall": "surface/spectral",
    "kx band limit": "bulk/range",
    "mode": (
        "modes/kx modes/frequency modes/growth_rate modes/velocity modes/position modes/side "
        "modes/decay_length modes/branch modes/error "
        "full_wave/kx full_wave/frequency full_wave/velocity full_wave/side "
        "calibrated/kx calibrated/frequency calibrated/velocity calibrated/side "
        "plain/kx plain/frequency plain/velocity plain/side"
    ),
    "profile": "profiles/mode profiles/first_row",
    "profile row orbital": "profiles/amplitude",
    "profile row sample": "profiles/field",
    "row height": "profiles/r2",
    "row": "rows profiles/r1",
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
        "surface/frequency frequency error degree unknowns probes/dark maps/frequency"
    ),
    "frequency line": "spectrum/flux",
    "row column xy": "view/cells",
    "r2 r1 xy": "view/field",
    "row column": "view/N/intensity",
    "xy limit": "box sides",
    "property": "absorber",
    "rod": "rods/angle rods/profile rods/epsilon rods/bias",
    "rod semiaxis": "rods/radii",
    "metal": "metal/angle",
    "metal xy": "metal/centre",
    "metal semiaxis": "metal/radii",
    "offset": "rods/first_corner metal/first_corner",
    "corner xy": "rods/corners metal/corners",
    "source": "sources/current",
    "source xy": "sources/at",
    "line xy": "lines/from lines/to",
    "point xy": "ldos/at",
    "antenna xy": "antennas/at",
    "frequency point": "ldos/value",
    "frequency excitation": "power/emitted power/absorbed power/radiated",
    "frequency excitation probe": "probes/field",
    "frequency excitation line": "lines/power",
    "frequency receiver transmitter": "antennas/coupling antennas/s antennas/decibels",
    "x": "maps/x",
    "y": "maps/y",
    "frequency excitation y x": "maps/field",
    "frequency excitation y x xy": "maps/flow",
    "y x": "view/N/N/E_real view/N/N/E_modulus view/N/N/flow_x view/N/N/flow_y",
}
# By name and number of dimensions, as evolve.h5 and steady.h5 both have a probes/field.
_DIMENSIONS = {
    (name, len(dims.split())): tuple(dims.split())
    for dims, names in _DATASETS.items()
    for name in names.split()
}
# These take precedence in modes.h5, whose arrays share their names with those of other stages.
_OF_RESONANCES = {
    **dict.fromkeys(("frequency", "spread", "participation", "edge_share", "decay_rate"), "mode"),
    "centre": "mode xy",
    "maps/mode": "map",
    "maps/field": "map y x",
    "amplitude": "map row column orbital",
    "marker": "row column",
}
# Dimensions that differ from others of the same name in their group, by dataset and dimension.
_APART_IN_GROUP = {
    ("mesh/berry_curvature", "k1"): "plaquette_k1",
    ("mesh/berry_curvature", "k2"): "plaquette_k2",
    ("profiles/r1", "row"): "strip_row",
    ("profiles/r2", "row"): "strip_row",
}
# The dimensions of each group that differ from others of the same name elsewhere in its file.
_APART_IN_FILE = {
    "probes": ("time",),
    "bulk": ("kx", "band"),
    "maps": ("frequency",),
    "full_wave": ("mode",),
    "calibrated": ("mode",),
    "plain": ("mode",),
    "rods": ("corner", "offset"),
    "metal": ("corner", "offset"),
    "wilson_sets/N": ("loop", "centre"),
}
# The attributes by which HDF5 and netCDF tie datasets to their dimension scales.
SCALE_ATTRIBUTES = ("CLASS", "NAME", "REFERENCE_LIST", "DIMENSION_LIST", "DIMENSION_LABELS")


def generic(name: str) -> str:
    """A dataset's path, with N for each group that is named by a number."""
    return re.sub(r"(?<=/)\d+(?=/)", "N", name)


def dimensions(dataset: h5py.Dataset) -> tuple[str, ...]:
    """A name for each axis; `axis0`, `axis1`, ... for a dataset that is not listed here."""
    if (dims := _OF_RESONANCES.get(dataset.name[1:])) and "participation" in dataset.file:
        return tuple(dims.split())
    numbered = tuple(f"axis{i}" for i in range(dataset.ndim))
    return _DIMENSIONS.get((generic(dataset.name[1:]), dataset.ndim), numbered)


def name_in_dataset(path: str, dimension: str, flat: bool) -> str:
    """A dimension's name in an xarray Dataset of the array's group or, if `flat`, of its file."""
    group = path.rpartition("/")[0]
    if flat and group == "lines" and dimension == "time":
        return "probes_time"  # lines and probes are sampled together
    if flat and dimension in _APART_IN_FILE.get(generic(path).rpartition("/")[0], ()):
        return f"{group.replace('/', '_')}_{dimension}"
    return _APART_IN_GROUP.get((path, dimension), dimension)


def is_array(node: h5py.HLObject) -> bool:
    """Whether this is a dataset, and not one that is there only as a dimension scale."""
    return isinstance(node, h5py.Dataset) and (
        "CLASS" not in node.attrs or "checksum" in node.attrs
    )
