"""Sorts a strip's modes by where they lie, and finds the gaps that should hold edge modes."""

import numpy as np

from gyrowave.decimate import SLAB, block_size, slabs
from gyrowave.layout import Values
from gyrowave.result import Result

# A mode's "place" is its value in modes/side (−1 bottom wall, 0 bulk, 1 top wall), or DOMAIN_WALL.
DOMAIN_WALL = 2
PLACE_NAMES = {0: "bulk mode", -1: "bottom wall", 1: "top wall", DOMAIN_WALL: "domain wall"}
COLUMNS = [("kx", float), ("frequency", float), ("decay_length", float), ("branch", int)]
MODE = np.dtype([("index", int), *COLUMNS])
MOST_DOTS = 40000  # the most modes of each place that are drawn

Range = tuple[float, float]


def is_half_plane(result: Result) -> bool:
    return bool(result.settings["strip"]["half_width"] == "infinite")


def places(result: Result, part: slice) -> Values:
    """The key in PLACE_NAMES of each of these modes."""
    stage, settings = result.strip, result.settings["strip"]
    sides = stage["modes/side"][part]
    rows = [layer["rows"] for layer in settings.get("layer", [])]
    if len(rows) > 1:
        interfaces, width = np.cumsum(rows[:-1]), sum(rows)
    elif settings.get("domain_wall"):
        interfaces, width = np.array([settings["half_width"]]), 2 * settings["half_width"]
    else:
        return sides
    # A mode is on a domain wall, or between two layers, if it is centred within two rows and decays
    # well within the strip. Neither test is enough alone: disorder and grading localise modes
    # anywhere, and a bulk mode that fades towards the walls is central, with a long but finite
    # decay length.
    heights = (stage["modes/position"][part] + 1) * width / 2
    central = np.abs(heights[:, None] - interfaces).min(axis=1) < 2
    bound = stage["modes/decay_length"][part] < width / 8
    return np.where((sides == 0) & central & bound, DOMAIN_WALL, sides)


def count_modes(result: Result, place: int) -> int:
    return sum(int((places(result, part) == place).sum()) for part in _parts(result))


def sample_modes(result: Result, place: int) -> Values:
    """The modes of one place, as records of MODE; an even sample of them if there are too many."""
    stage, count = result.strip, count_modes(result, place)
    found = [np.empty(0, MODE)]
    for part in _parts(result):
        chosen = np.flatnonzero(places(result, part) == place)[:: block_size(count, MOST_DOTS)]
        modes = np.empty(len(chosen), MODE)
        modes["index"] = part.start + chosen
        for name, _ in COLUMNS:
            modes[name] = stage[f"modes/{name}"][part][chosen]
        found.append(modes)
    return np.concatenate(found)


def chiral_gaps(result: Result) -> list[Range]:
    """The gaps whose Chern number is not zero: the model's, or else the crystal's, if known."""
    summary = result.summary.get("model") or result.summary.get("bands", {})
    gaps = zip(summary.get("gaps", []), summary.get("gap_chern", []), strict=True)
    return [(gap["low"], gap["high"]) for gap, chern in gaps if chern]


def _parts(result: Result) -> list[slice]:
    return list(slabs(range(len(result.strip["modes/side"])), SLAB))
