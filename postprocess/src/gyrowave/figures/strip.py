"""The dispersion of a strip and its modes' decay lengths, coloured by where each mode lies."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gyrowave.figures import style, units
from gyrowave.figures.registry import figure
from gyrowave.layout import Values
from gyrowave.result import Result
from gyrowave.strip_modes import (
    DOMAIN_WALL,
    PLACE_NAMES,
    Range,
    chiral_gaps,
    is_half_plane,
    sample_modes,
)

COLOURS = {0: "0.45", -1: style.BLUE, 1: style.RED, DOMAIN_WALL: style.GREEN}
FEW_KX = 16  # with so few wave numbers, every mode has a dot
KX = "$k_x$ (radians per cell)"


@figure("strip/bulk/range")
def strip(result: Result) -> Figure:
    """The strip's branches over the projected bulk bands."""
    fig, (ax,) = style.panels(1, (5.2, 4.6))
    draw_strip(ax, result, result.settings["strip"].get("window"))
    ax.set_title(describe(result))
    style.legend_below(fig, ax, columns=3 if len(ax.lines) > 3 else 4)
    return fig


@figure("strip/modes/decay_length")
def decay_lengths(result: Result) -> Figure:
    """The decay length of each mode that has one, by wave number and by frequency."""
    fig, (by_kx, by_frequency) = style.panels(2, (4.2, 3.6))
    by_frequency.sharey(by_kx)
    for place in PLACE_NAMES:
        modes = sample_modes(result, place)
        modes = modes[np.isfinite(modes["decay_length"]) & (modes["decay_length"] > 0)]
        draw_branches(by_kx, result, modes, place, ("kx", "decay_length"))
        draw_branches(by_frequency, result, modes, place, ("frequency", "decay_length"))
    if by_kx.lines:
        by_kx.set_yscale("log")
        limits = by_frequency.get_xlim()
        for gap in chiral_gaps(result):
            by_frequency.axvspan(*gap, color=style.GAP, lw=0, zorder=0, label="topological gap")
        by_frequency.set_xlim(result.settings["strip"].get("window") or limits)
    else:
        by_kx.text(0.5, 0.5, "no mode has a decay length", ha="center", transform=by_kx.transAxes)
    zone_axis(by_kx)
    by_kx.set(ylabel="decay length ($a$)", title=describe(result))
    units.frequency_axis(by_frequency, result, horizontal=True)
    by_frequency.locator_params(axis="x", nbins=6)
    style.legend_below(fig, by_frequency, columns=5)
    return fig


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


def folded(kx: Values) -> Values:
    """Wave numbers, brought into −π..π."""
    return np.asarray(kx - 2 * np.pi * np.round(kx / (2 * np.pi)))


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
) -> None:
    """Joins the modes of a branch at neighbouring wave numbers. An isolated mode is a dot."""
    if len(modes) == 0:
        return
    solved = np.unique(result.strip["kx"][:])
    modes = np.sort(modes, order=["branch", "kx"])
    joined = (np.diff(modes["branch"]) == 0) & (np.diff(np.searchsorted(solved, modes["kx"])) == 1)
    modes["kx"] = folded(modes["kx"])
    joined &= np.diff(modes["kx"]) > 0
    sparse = len(solved) <= FEW_KX
    alone = sparse | ~(np.append(joined, False) | np.append(False, joined))
    breaks = np.flatnonzero(~joined) + 1
    # The bottom wall's line is the wider, so it shows where both walls have the same mode.
    width = width or {0: 0.4, -1: 2.2}.get(place, 1.3)
    ax.plot(
        *(np.insert(modes[axis], breaks, np.nan) for axis in axes),
        color=COLOURS[place],
        linestyle="-",
        linewidth=width / 2 if sparse else width,
        marker="o",
        markersize=(width + 1) * (2 if sparse else 1),
        markeredgewidth=0,
        markevery=np.insert(alone, breaks, False).tolist(),
        label=PLACE_NAMES[place],
        rasterized=len(modes) > 5000,
    )


def draw_strip(ax: Axes, result: Result, frequencies: Range | None) -> None:
    """Draws the dispersion in a range of frequencies, or all of it."""
    stage, settings = result.strip, result.settings["strip"]
    varied = settings.get("grading") or settings.get("disorder", {}).get("strength")
    label = "uniform bulk bands" if varied else "bulk bands"
    # The opposite bias has the bands at −kx.
    for sign in (1, -1) if settings.get("domain_wall") else (1,):
        for low, high in stage["bulk/range"][:].transpose(1, 2, 0):
            ax.fill_between(sign * stage["bulk/kx"][:], low, high, color="0.88", lw=0, label=label)
    if "bulk/light_line" in stage:
        kx, line = stage["bulk/kx"][:], stage["bulk/light_line"][:]
        top = max(line.max(), frequencies[1] if frequencies else 0)
        ax.fill_between(kx, line, top, color=style.BLUE, alpha=0.12, lw=0, label="light cone")
        ax.plot(kx, line, color="0.2", lw=0.8, linestyle="--")
    for place in PLACE_NAMES:
        draw_branches(ax, result, sample_modes(result, place), place)
    zone_axis(ax)
    ax.set_ylim(frequencies or units.whole_range(ax, result))
    units.frequency_axis(ax, result)
