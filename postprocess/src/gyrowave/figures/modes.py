"""The profiles of a strip's modes, beside their places in its dispersion."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gyrowave.decimate import block_maxima, spread
from gyrowave.figures import style
from gyrowave.figures.registry import figure
from gyrowave.figures.strip import SIDES, Range, chiral_gaps, draw_strip, folded, sample_modes
from gyrowave.result import Result, Stage

MOST_PROFILES = 6
EDGE_ROWS = 16  # of a wider strip, an edge mode's panel shows only the rows at its wall


@figure("strip/profiles/amplitude")
def mode_profiles(result: Result) -> Figure:
    """A mode of each wall in each topological gap; failing that, a few other modes."""
    stage = result.strip
    chosen = choose_modes(result)
    columns = 2 if len(chosen) > 2 else 1
    rows = -(-len(chosen) // columns)
    fig = Figure((4.4 + 3.2 * columns, max(4.2, 2.4 * rows)), layout="constrained")
    grid = fig.add_gridspec(rows, 1 + columns, width_ratios=[1.4] + [1] * columns)
    dispersion = fig.add_subplot(grid[:, 0])
    draw_strip(dispersion, result, _close_view(result, chosen))
    dispersion.set_title(style.letter(0))
    for i, mode in enumerate(chosen):
        kx, frequency = stage["modes/kx"][mode], stage["modes/frequency"][mode]
        letter = style.letter(i + 1)
        point = float(folded(kx)), float(frequency)
        dispersion.plot(*point, "o", color="black", mfc="none", ms=7)
        dispersion.annotate(letter, point, (6, 0), textcoords="offset points", va="center")
        ax = fig.add_subplot(grid[i // columns, 1 + i % columns])
        _profile(ax, stage, mode)
        place = f"$k_x = {kx:.2f}$, {style.FREQUENCY} = {frequency:.4f}"
        ax.set_title(f"{letter} {place}")
    style.legend_below(fig, *fig.axes, columns=8)
    return fig


def choose_modes(result: Result) -> list[int]:
    """Indices into /modes of the modes to show, each of which has a stored profile."""
    stored = result.strip["profiles/mode"][:]
    walls = [sample_modes(result.strip, side) for side in (1, -1)]
    walls = [modes[np.isin(modes["index"], stored)] for modes in walls]
    chosen = []
    for low, high in reversed(chiral_gaps(result)):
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
    if window := result.settings["strip"].get("window"):
        return window[0], window[1]
    if not (gaps := chiral_gaps(result)):
        return None
    shown = [float(result.strip["modes/frequency"][mode]) for mode in chosen]
    low, high = min(gaps[0][0], *shown), max(gaps[-1][1], *shown)
    return low - 0.3 * (high - low), high + 0.3 * (high - low)


def _profile(ax: Axes, stage: Stage, mode: int) -> None:
    amplitude = stage["profiles/amplitude"]
    profile = int(np.flatnonzero(stage["profiles/mode"][:] == mode)[0])
    side = int(stage["modes/side"][mode])
    _, count, orbitals = amplitude.shape
    rows = range(count)
    if side != 0:
        rows = rows[-EDGE_ROWS:] if side == 1 else rows[:EDGE_ROWS]
    blocks = block_maxima(
        lambda j, p: np.abs(amplitude[profile, j, p]), rows, range(orbitals), 2000
    )
    n = np.array(blocks.rows) + amplitude.attrs["first_row"]
    for p, values in enumerate(blocks.values.T):
        marker = "o^sx"[p % 4] if len(n) <= 60 else ""
        ax.plot(
            n, values, marker=marker, ms=3, mfc="none", mew=0.7, lw=0.9, label=f"orbital {p + 1}"
        )
    ax.text(0.5, 0.9, SIDES[side][0], color=SIDES[side][1], ha="center", transform=ax.transAxes)
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    ax.set(xlabel="row $n$", ylabel="$|a|$", ylim=(0, 1.15 * blocks.values.max()))
