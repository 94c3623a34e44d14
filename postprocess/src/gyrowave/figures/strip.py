"""The dispersion of a strip and its modes' decay lengths, coloured by where each mode lies."""

from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from gyrowave.figures import gaps, style, units
from gyrowave.figures.registry import figure
from gyrowave.layout import Values
from gyrowave.result import Result
from gyrowave.strip_modes import (
    BOTH_WALLS,
    DOMAIN_WALL,
    EDGES,
    PLACE_NAMES,
    Range,
    in_strip_gaps,
    is_half_plane,
    is_uniform,
    outside_bands,
    sample_modes,
    strip_gaps,
)
from gyrowave.strip_modes import folded as folded

COLOURS = {
    0: "0.45",
    -1: style.BLUE,
    1: style.RED,
    DOMAIN_WALL: style.GREEN,
    BOTH_WALLS: style.ORANGE,
}
FEW_KX = 16  # with so few wave numbers, every mode has a dot
NARROW = 3.0  # radians per cell; the axis zooms to wave numbers that span less, under half the zone
THIN = 0.4  # points, the width of a branch within the bulk bands
KX = "$k_x$ (radians per cell)"


@figure("strip/bulk/range")
def strip(result: Result) -> Figure:
    """The strip's branches over the projected bulk bands."""
    fig, (ax,) = style.panels(1, (5.2, 4.6))
    draw_strip(ax, result, result.settings["strip"].get("window"))
    ax.set_title(describe(result))
    style.legend_below(fig, ax, columns=3)
    return fig


@figure("strip/modes/decay_length")
def decay_lengths(result: Result) -> Figure:
    """The decay length of the edge modes in the gaps, by wave number and by frequency."""
    fig, (by_kx, by_frequency) = style.panels(2, (4.2, 3.6))
    by_frequency.sharey(by_kx)
    for place, modes in decaying_modes(result)[0].items():
        draw_branches(by_kx, result, modes, place, ("kx", "decay_length"))
        draw_branches(by_frequency, result, modes, place, ("frequency", "decay_length"))
    if by_kx.lines:
        by_kx.set_yscale("log")
        by_kx.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        by_kx.yaxis.set_major_formatter("{x:g}")
        by_kx.yaxis.set_minor_formatter("")
        by_frequency.set_xlim(result.settings["strip"].get("window") or by_frequency.get_xlim())
        gaps.shade(by_frequency, strip_gaps(result), horizontal=True)
    else:
        by_kx.text(0.5, 0.5, "no mode has a decay length", ha="center", transform=by_kx.transAxes)
    kx_axis(by_kx, result)
    by_kx.set(ylabel="decay length ($a$)", title=describe(result))
    units.frequency_axis(by_frequency, result, horizontal=True)
    by_frequency.locator_params(axis="x", nbins=6)
    style.legend_below(fig, by_frequency, columns=5)
    return fig


def decaying_modes(result: Result) -> tuple[dict[int, Values], bool]:
    """The modes whose decay lengths are drawn, by place, and whether these are only the gaps'.

    All are drawn if the gaps have none, or if grading or disorder may localise the bulk modes.
    """
    every = {place: sample_modes(result, place) for place in PLACE_NAMES}
    every = {
        place: modes[np.isfinite(modes["decay_length"]) & (modes["decay_length"] > 0)]
        for place, modes in every.items()
    }
    inside = {
        place: modes[in_strip_gaps(result, modes["kx"], modes["frequency"])]
        for place, modes in every.items()
        if place in EDGES
    }
    only_gaps = is_uniform(result) and any(len(modes) for modes in inside.values())
    return inside if only_gaps else every, only_gaps


def describe(result: Result) -> str:
    """A short title: the strip's width, solver and walls, and any grading or disorder."""
    settings = result.settings["strip"]
    parts = ["half-planes" if is_half_plane(result) else f"half width {settings['half_width']}"]
    if layers := settings.get("layer"):
        parts = [" + ".join(str(layer["rows"]) for layer in layers) + " rows"]
    if settings.get("solver") == "maxwell":
        parts.append("full-wave")
    if metal := result.settings.get("wall", {}).get("metal"):
        parts.append(f"metal at {metal:g} $a$")
    if (side := result.settings.get("wall", {}).get("open", "none")) != "none":
        parts.append("open sides" if side == "both" else f"open {side}")
    if settings.get("domain_wall"):
        parts.append("domain wall")
    if grading := settings.get("grading"):
        parts.append(f"grading {style.signed(grading)}")
    if strength := settings.get("disorder", {}).get("strength"):
        parts.append(f"disorder {strength:g}")
    return ", ".join(parts)


def _narrow_range(result: Result) -> Range | None:
    """The range of the strip's wave numbers, if they cover only a small part of the zone."""
    kx = result.strip["kx"][:]
    return (float(kx.min()), float(kx.max())) if 0 < np.ptp(kx) < NARROW else None


def on_axis(result: Result, kx: Values) -> Values:
    """Where `kx_axis` has these wave numbers. A narrow range may reach across ±π."""
    return kx if _narrow_range(result) else folded(kx)


def kx_axis(ax: Axes, result: Result) -> None:
    """Makes the horizontal axis that of the strip's kx: the zone, or the small part solved."""
    if narrow := _narrow_range(result):
        margin = 0.04 * (narrow[1] - narrow[0])
        ax.set(xlim=(narrow[0] - margin, narrow[1] + margin), xlabel=KX)
        ax.locator_params(axis="x", nbins=7)
    else:
        zone_axis(ax)


def zone_axis(ax: Axes) -> None:
    """Makes the horizontal axis that of kx, from −π to π."""
    ax.set_xticks(
        np.pi * np.linspace(-1, 1, 5), [r"$-\pi$", r"$-\pi/2$", "0", r"$\pi/2$", r"$\pi$"]
    )
    ax.set(xlim=(-np.pi, np.pi), xlabel=KX)


def draw_branches(
    ax: Axes,
    result: Result,
    modes: Values,
    place: int,
    axes: tuple[str, str] = ("kx", "frequency"),
    width: float | None = None,
    label: str | None = None,
) -> None:
    """Joins the modes of a branch at neighbouring wave numbers. An isolated mode is a dot."""
    if len(modes) == 0:
        return
    solved = np.unique(result.strip["kx"][:])
    sparse = len(solved) <= FEW_KX
    if len(solved) > 2 and np.allclose(solved, np.linspace(-np.pi, np.pi, len(solved) + 1)[:-1]):
        modes, solved = _continued_to_pi(modes, solved), np.append(solved, np.pi)
    modes = np.sort(modes, order=["branch", "kx"])
    joined = (np.diff(modes["branch"]) == 0) & (np.diff(np.searchsorted(solved, modes["kx"])) == 1)
    modes["kx"] = on_axis(result, modes["kx"])
    joined &= np.diff(modes["kx"]) > 0
    alone = sparse | ~(np.append(joined, False) | np.append(False, joined))
    breaks = np.flatnonzero(~joined) + 1
    # The bottom wall's line is the wider, so it shows where both walls have the same mode.
    width = width or {0: THIN, -1: 2.2}.get(place, 1.3)
    ax.plot(
        *(np.insert(modes[axis], breaks, np.nan) for axis in axes),
        color=COLOURS[place],
        linestyle="-",
        linewidth=width / 2 if sparse else width,
        marker="o",
        markersize=(width + 1) * (2 if sparse else 1),
        markeredgewidth=0,
        markevery=np.insert(alone, breaks, False).tolist(),
        label=PLACE_NAMES[place] if label is None else label,
        rasterized=len(modes) > 5000,
    )


def _continued_to_pi(modes: Values, solved: Values) -> Values:
    """Adds copies at +π of the modes at −π, which is the same point of the zone.

    A branch's number changes across the zone's edge. So a copy joins the branch at the last kx if
    each is the other's nearest in frequency, and the step is not much steeper than all others.
    """
    first, last = (modes[modes["kx"] == kx] for kx in solved[[0, -1]])
    copies = first.copy()
    copies["kx"], copies["branch"] = np.pi, modes["branch"].max() + 1 + np.arange(len(first))
    if len(first) == 0 or len(last) == 0:
        return np.concatenate([modes, copies])
    ordered = np.sort(modes, order=["branch", "kx"])
    steps = np.abs(np.diff(ordered["frequency"]))[np.diff(ordered["branch"]) == 0]
    ahead, behind = (
        _nearest(a["frequency"], b["frequency"]) for a, b in ((first, last), (last, first))
    )
    smooth = np.abs(first["frequency"][ahead] - last["frequency"]) <= 2 * steps.max(initial=0)
    continued = smooth & (behind[ahead] == np.arange(len(last)))
    copies["branch"][ahead[continued]] = last["branch"][continued]
    return np.concatenate([modes, copies])


def _nearest(values: Values, targets: Values) -> Values:
    """For each target, the index of the nearest of the values."""
    order = np.argsort(values)
    midpoints = (values[order][1:] + values[order][:-1]) / 2
    return np.asarray(order[np.searchsorted(midpoints, targets)])


def draw_strip(ax: Axes, result: Result, frequencies: Range | None) -> None:
    """Draws the dispersion in a range of frequencies, or all of it."""
    stage, settings = result.strip, result.settings["strip"]
    label = "bulk bands" if is_uniform(result) else "uniform bulk bands"
    # The bands repeat in each zone that the axis reaches into.
    zones = np.unique(np.round(np.array(_narrow_range(result) or 0) / (2 * np.pi)))
    # The opposite bias has the bands at −kx.
    for sign, zone in product((1, -1) if settings.get("domain_wall") else (1,), zones):
        kx = sign * stage["bulk/kx"][:] + 2 * np.pi * zone
        for low, high in stage["bulk/range"][:].transpose(1, 2, 0):
            ax.fill_between(kx, low, high, color="0.88", lw=0, label=label)
    for zone in zones if "bulk/light_line" in stage else ():
        kx, line = stage["bulk/kx"][:] + 2 * np.pi * zone, stage["bulk/light_line"][:]
        top = max(line.max(), frequencies[1] if frequencies else 0)
        ax.fill_between(kx, line, top, color=style.BLUE, alpha=0.12, lw=0, label="light cone")
        ax.plot(kx, line, color="0.2", lw=0.8, linestyle="--")
    # By symmetry the two walls' branches often cross at ±π, where their modes mix. Both end there.
    shared = sample_modes(result, BOTH_WALLS)
    crossings = shared[np.isclose(np.abs(shared["kx"]), np.pi)]
    for place in PLACE_NAMES:
        modes = sample_modes(result, place)
        if abs(place) == 1 and len(modes) > 0:
            modes = np.concatenate([modes, crossings])
        if place in EDGES and is_uniform(result):
            bound = outside_bands(result, modes["kx"], modes["frequency"])
            if not bound.all():  # the whole branch is thin, under the bold part outside the bands
                name = "" if bound.any() else None  # the legend names each place once
                draw_branches(ax, result, modes, place, width=THIN, label=name)
            modes = modes[bound]
        draw_branches(ax, result, modes, place)
    kx_axis(ax, result)
    ax.set_ylim(frequencies or units.whole_range(ax, result))
    gaps.shade(ax, strip_gaps(result))
    units.frequency_axis(ax, result)
