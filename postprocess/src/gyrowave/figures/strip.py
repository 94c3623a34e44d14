"""The dispersion of a strip, coloured by the wall that each mode lies on."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gyrowave.decimate import SLAB, block_size, slabs
from gyrowave.figures import style
from gyrowave.figures.registry import figure
from gyrowave.layout import Values
from gyrowave.result import Result, Stage

SIDES = {0: ("bulk mode", "0.45"), -1: ("bottom wall", style.BLUE), 1: ("top wall", style.RED)}
MODE = np.dtype([("index", int), ("kx", float), ("frequency", float)])
MOST_DOTS = 40000  # of each side

Range = tuple[float, float]


@figure("strip/bulk/range")
def strip(result: Result) -> Figure:
    """The strip's modes over the projected bulk bands."""
    fig, (ax,) = style.panels(1, (5.2, 4.6))
    draw_strip(ax, result, result.settings["strip"].get("window"))
    ax.set_title(f"half width {result.settings['strip']['half_width']}")
    style.legend_below(fig, ax)
    return fig


def sample_modes(stage: Stage, side: int) -> Values:
    """The modes of one side, as records of MODE; an even sample of them if there are too many."""
    sides = stage["modes/side"]
    parts = list(slabs(range(len(sides)), SLAB))
    stride = block_size(sum(int((sides[part] == side).sum()) for part in parts), MOST_DOTS)
    found = [np.empty(0, MODE)]
    for part in parts:
        chosen = np.flatnonzero(sides[part] == side)[::stride]
        modes = np.empty(len(chosen), MODE)
        modes["index"] = part.start + chosen
        for name in ("kx", "frequency"):
            modes[name] = stage[f"modes/{name}"][part][chosen]
        found.append(modes)
    return np.concatenate(found)


def chiral_gaps(result: Result) -> list[Range]:
    """The model's gaps whose Chern number is not zero."""
    summary = result.summary["model"]
    gaps = zip(summary["gaps"], summary["gap_chern"], strict=True)
    return [(gap["low"], gap["high"]) for gap, chern in gaps if chern]


def folded(kx: Values) -> Values:
    """Wave numbers, brought into −π..π."""
    return np.asarray(kx - 2 * np.pi * np.round(kx / (2 * np.pi)))


def draw_strip(ax: Axes, result: Result, frequencies: Range | None) -> None:
    """Draws the dispersion in a range of frequencies, or all of it."""
    stage = result.strip
    for low, high in stage["bulk/range"][:].transpose(1, 2, 0):
        ax.fill_between(stage["bulk/kx"][:], low, high, color="0.88", lw=0, label="bulk bands")
    dense = len(stage["kx"]) > 16
    for side, (name, colour) in SIDES.items():
        modes = sample_modes(stage, side)
        if len(modes) == 0:
            continue
        # The bottom wall's dots are the larger, so they show where both walls have the same mode.
        size = {0: 1.0, -1: 2.8, 1: 2.2}[side] * (1 if dense else 2)
        (dots,) = ax.plot(folded(modes["kx"]), modes["frequency"], "o", color=colour, label=name)
        dots.set(markersize=size, markeredgewidth=0, rasterized=len(modes) > 5000)
    ax.set_xticks(
        np.pi * np.linspace(-1, 1, 5), [r"$-\pi$", r"$-\pi/2$", "0", r"$\pi/2$", r"$\pi$"]
    )
    ax.set(xlim=(-np.pi, np.pi), xlabel="$k_x$ (radians per cell)", ylabel=style.FREQUENCY)
    ax.set_ylim(frequencies or (0, 1.05 * ax.dataLim.y1))
