"""The profiles of a strip's modes, beside the dispersion on which they are marked."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gyrowave.decimate import SLAB, block_maxima, spread
from gyrowave.figures import style, units
from gyrowave.figures.registry import figure
from gyrowave.figures.strip import COLOURS, draw_strip, on_axis
from gyrowave.profiles import Profile, profile
from gyrowave.result import Result
from gyrowave.strip_modes import (
    BOTH_WALLS,
    DOMAIN_WALL,
    PLACE_NAMES,
    Range,
    chiral_gaps,
    is_half_plane,
    places,
    sample_modes,
    strip_gaps,
)

MOST_PROFILES = 6
VISIBLE = 0.01  # a profile's tails are left out below this share of its peak
# The walls have red, blue and green, and the bulk has grey, so the orbitals take other colours.
ORBITAL_COLOURS = ("#000000", style.PURPLE, "#808000", "#5B2C91", "#7A4A21")
MARGIN = 4  # rows that are shown beyond that


@figure("strip/profiles/amplitude")
def mode_profiles(result: Result) -> Figure:
    """A few modes across the strip: one of each wall in each topological gap, if there are any."""
    stage = result.strip
    chosen = choose_modes(result)
    columns = 2 if len(chosen) > 2 else 1
    rows = -(-len(chosen) // columns)
    fig = Figure((4.4 + 3.2 * columns, max(4.2, 2.4 * rows)), layout="constrained")
    grid = fig.add_gridspec(rows, 1 + columns, width_ratios=[1.4] + [1] * columns)
    dispersion = fig.add_subplot(grid[:, 0])
    draw_strip(dispersion, result, _close_view(result, chosen))
    dispersion.set_title(style.letter(0))
    marked: list[tuple[float, float]] = []  # the letters of degenerate modes are stacked
    for i, mode in enumerate(chosen):
        kx, frequency = stage["modes/kx"][mode], stage["modes/frequency"][mode]
        letter = style.letter(i + 1)
        point = float(on_axis(result, kx)), float(frequency)
        dispersion.plot(*point, "o", color="black", mfc="none", ms=7)
        offset = 6, -10 * sum(np.allclose(point, other, atol=1e-3) for other in marked)
        dispersion.annotate(letter, point, offset, textcoords="offset points", va="center")
        marked.append(point)
        ax = fig.add_subplot(grid[i // columns, 1 + i % columns])
        _profile(ax, result, mode)
        place = f"$k_x = {kx:.2f}$, {units.quantity(result)} = {frequency:.4f}"
        ax.set_title(f"{letter} {place}")
    style.legend_below(fig, *fig.axes, columns=6)
    return fig


def choose_modes(result: Result) -> list[int]:
    """Indices into /modes of the modes to show, each of which has a stored profile."""
    stored = result.strip["profiles/mode"][:]
    walls = [sample_modes(result, place) for place in (1, -1, DOMAIN_WALL, BOTH_WALLS)]
    walls = [modes[np.isin(modes["index"], stored)] for modes in walls]
    chosen = []
    gaps = chiral_gaps(result)
    if not gaps and result.has("strip/profiles/field"):  # a full-wave strip may know of no gaps
        bottom, top = result.settings["strip"]["window"]
        gaps = [(max(gap.low, bottom), min(gap.high, top)) for gap in strip_gaps(result)]
        gaps = [(low, high) for low, high in gaps if low < high] or [(bottom, top)]
    for low, high in reversed(gaps):
        for modes in walls:
            offset = np.abs(modes["frequency"] - (low + high) / 2)
            if len(modes) > 0 and offset.min() < (high - low) / 2:
                chosen.append(int(modes["index"][offset.argmin()]))
    if chosen:
        return chosen[-MOST_PROFILES:]
    edge = np.concatenate(walls)["index"]
    pool = edge if len(edge) > 0 else stored
    return [int(pool[i]) for i in spread(len(pool), 4)]


def _close_view(result: Result, chosen: list[int]) -> Range | None:
    """The frequencies to show: the strip's window, or the topological gaps, or None for all."""
    if window := result.settings["strip"].get("window"):
        return window[0], window[1]
    if not (gaps := chiral_gaps(result)):
        return None
    shown = [float(result.strip["modes/frequency"][mode]) for mode in chosen]
    low, high = min(gaps[0][0], *shown), max(gaps[-1][1], *shown)
    return low - 0.3 * (high - low), high + 0.3 * (high - low)


def _profile(ax: Axes, result: Result, mode: int) -> None:
    stored = profile(result, mode)
    place = int(places(result, slice(mode, mode + 1))[0])
    orbitals = range(stored.orbitals)
    blocks = block_maxima(
        lambda n, p: np.abs(stored.read(range(n.start, n.stop))[:, p]),
        _visible_rows(stored),
        orbitals,
        2000,
    )
    n = np.array(blocks.rows)
    for p, values in zip(orbitals, blocks.values.T, strict=True):
        marker = "o^sx"[p % 4] if len(n) <= 60 else ""
        (line,) = ax.plot(n, values, marker=marker, ms=3, mfc="none", mew=0.7, lw=0.9)
        cycle, colour = divmod(p, len(ORBITAL_COLOURS))
        line.set(color=ORBITAL_COLOURS[colour], linestyle=("-", "--", ":", "-.")[cycle % 4])
        line.set_label(f"orbital {p + 1}")
    ax.text(
        0.5, 0.92, PLACE_NAMES[place], color=COLOURS[place], ha="center", transform=ax.transAxes
    )
    ticks = 5 if np.abs(n).max() < 10000 else 3
    ax.xaxis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10]))
    ax.ticklabel_format(axis="x", style="plain")
    label = "row $n$, from the last row of rods" if is_half_plane(result) else "row $n$"
    ax.set(xlabel=label, ylabel="$|a|$", ylim=(0, 1.2 * blocks.values.max()))


def _visible_rows(stored: Profile) -> range:
    """The rows that hold all of a profile that can be seen, and a few on either side."""
    blocks = block_maxima(
        lambda n, _: np.abs(stored.read(range(n.start, n.stop))).max(axis=1, keepdims=True),
        stored.rows,
        range(1),
        SLAB,
    )
    seen = np.flatnonzero(blocks.values >= VISIBLE * blocks.values.max())
    first, last = blocks.rows[seen[0]], blocks.rows[seen[-1]] + blocks.rows.step
    return range(max(first - MARGIN, stored.rows.start), min(last + MARGIN, stored.rows.stop))
