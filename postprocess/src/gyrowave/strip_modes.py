"""Sorts a strip's modes by where they lie, and finds the gaps that should hold edge modes."""

from typing import Any, NamedTuple

import numpy as np

from gyrowave.decimate import SLAB, block_size, slabs
from gyrowave.layout import Values
from gyrowave.media import bulk_zone
from gyrowave.result import Result

# A mode's "place" is its value in modes/side (−1 bottom wall, 0 bulk, 1 top wall), or one of these.
DOMAIN_WALL = 2
BOTH_WALLS = 3  # a mixture of a top and a bottom mode of nearly the same frequency
PLACE_NAMES = {
    0: "bulk mode",
    -1: "bottom wall",
    1: "top wall",
    DOMAIN_WALL: "domain wall",
    BOTH_WALLS: "both walls",
}
EDGES = (1, -1, BOTH_WALLS, DOMAIN_WALL)
COLUMNS = [("kx", float), ("frequency", float), ("decay_length", float), ("branch", int)]
MODE = np.dtype([("index", int), *COLUMNS])
MOST_DOTS = 40000  # the most modes of each place that are drawn

# The bulk bands are known only on a mesh of k, so a mode counts as outside them only beyond this
# share of their highest frequency. It is simply a safe margin.
BAND_MARGIN = 1e-4
CENTRED = 0.25  # the largest |position| of a mode that both outer walls share; a wall is at ±1

Range = tuple[float, float]


class Gap(NamedTuple):
    """A range of frequencies with no bulk mode at any k."""

    low: float
    high: float
    chern: int | None  # None if it is not known


def gaps_of(zone: dict[str, Any]) -> list[Gap]:
    """The gaps in the summary of the bands or of the model."""
    pairs = zip(zone.get("gaps", []), zone.get("gap_chern", []), strict=True)
    return [Gap(gap["low"], gap["high"], chern) for gap, chern in pairs]


def strip_gaps(result: Result) -> list[Gap]:
    """The gaps of a strip's bulk. Those of a strip of several layers are common to them all."""
    settings = result.settings["strip"]
    zone = bulk_zone(result, full_wave=settings.get("solver") == "maxwell")
    if "gaps" in zone and not any("crystal" in layer for layer in settings.get("layer", [])):
        return gaps_of(zone)
    if not result.has("strip/bulk/range"):
        return []
    ranges = result.strip["bulk/range"][:]
    lows, highs = np.fmin.reduce(ranges[..., 0]), np.fmax.reduce(ranges[..., 1])
    order = np.argsort(lows)  # a band that is NaN throughout comes last, and bounds no gap
    between = zip(np.fmax.accumulate(highs[order])[:-1], lows[order][1:], strict=True)
    bottom, top = settings.get("window") or (-np.inf, np.inf)
    return [
        Gap(float(low), float(high), None)
        for low, high in between
        if high - low > BAND_MARGIN * abs(high) and low < top and high > bottom
    ]


def in_gaps(gaps: list[Gap], frequency: Values) -> Values:
    """Whether each frequency lies in one of these gaps."""
    inside = np.zeros(len(frequency), bool)
    for gap in gaps:
        inside |= (gap.low < frequency) & (frequency < gap.high)
    return inside


def outside_bands(result: Result, kx: Values, frequency: Values) -> Values:
    """Whether each mode lies outside the projected bulk bands at its own kx."""
    outside = np.ones(len(kx), bool)
    if not result.has("strip/bulk/range"):
        return outside
    mesh, ranges = result.strip["bulk/kx"][:], result.strip["bulk/range"][:]
    # Linear interpolation errs by an eighth of the second difference; twice that is allowed for.
    bends = np.pad(np.abs(np.diff(ranges, 2, axis=0)), ((1, 1), (0, 0), (0, 0)), mode="edge")
    margin = np.nan_to_num(bends) / 4 + BAND_MARGIN * np.abs(np.nan_to_num(ranges)).max()
    # The opposite bias has the bands at −kx.
    for sign in (1, -1) if result.settings["strip"].get("domain_wall") else (1,):
        k = folded(sign * kx)
        for low, high in (ranges + margin * [-1, 1]).transpose(1, 2, 0):
            within = (np.interp(k, mesh, low) <= frequency) & (
                frequency <= np.interp(k, mesh, high)
            )
            outside &= ~within
    return outside | in_gaps(strip_gaps(result), frequency)


def has_topological_gap(result: Result) -> bool:
    return any(gap.chern for gap in strip_gaps(result))


def in_strip_gaps(result: Result, kx: Values, frequency: Values) -> Values:
    """Whether each mode counts as lying in a gap.

    If the bulk is known to have a topological gap, only the gaps at all k count. Otherwise those
    at the mode's own kx count too, since a crystal can guide a wave without a complete gap.
    """
    if has_topological_gap(result):
        return in_gaps(strip_gaps(result), frequency)
    return outside_bands(result, kx, frequency)


def folded(kx: Values) -> Values:
    """Wave numbers, brought into −π..π."""
    return np.asarray(kx - 2 * np.pi * np.round(kx / (2 * np.pi)))


def is_uniform(result: Result) -> bool:
    """Whether the strip has neither grading nor disorder, so that its bulk bands hold for it."""
    settings = result.settings["strip"]
    return not (settings.get("grading") or settings.get("disorder", {}).get("strength"))


def is_half_plane(result: Result) -> bool:
    return bool(result.settings["strip"]["half_width"] == "infinite")


def places(result: Result, part: slice) -> Values:
    """The key in PLACE_NAMES of each of these modes."""
    stage, found = result.strip, _places_by_shape(result, part)
    if not is_uniform(result) or not result.has("strip/bulk/range"):
        return found
    # A mode outside the bulk bands is bound to a wall, however widely it is spread.
    loose = (found == 0) & outside_bands(
        result, stage["modes/kx"][part], stage["modes/frequency"][part]
    )
    if not loose.any():
        return found
    branch = stage["modes/branch"]
    on_wall = [branch[p][_places_by_shape(result, p) == DOMAIN_WALL] for p in _parts(result)]
    continues = np.isin(branch[part], np.concatenate(on_wall))
    # A mode of both outer walls is centred between them, and its tail rises again.
    shared = np.abs(stage["modes/position"][part]) < CENTRED
    shared &= np.isinf(stage["modes/decay_length"][part])
    return np.select([loose & continues, loose & shared], [DOMAIN_WALL, BOTH_WALLS], found)


def _places_by_shape(result: Result, part: slice) -> Values:
    """The places that the modes' positions and decay lengths give."""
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


def count_edge_modes(result: Result) -> tuple[dict[int, int], int]:
    """The number of modes in the gaps for each place in EDGES, and that of all other edge modes."""
    stage, counts, others = result.strip, dict.fromkeys(EDGES, 0), 0
    for part in _parts(result):
        found = places(result, part)
        inside = in_strip_gaps(result, stage["modes/kx"][part], stage["modes/frequency"][part])
        others += int(np.count_nonzero(found[~inside]))
        for place in EDGES:
            counts[place] += int(np.count_nonzero(found[inside] == place))
    return counts, others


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
    """The gaps of the strip's bulk whose Chern number is known, and is not zero."""
    return [(gap.low, gap.high) for gap in strip_gaps(result) if gap.chern]


def _parts(result: Result) -> list[slice]:
    return list(slabs(range(len(result.strip["modes/side"])), SLAB))
