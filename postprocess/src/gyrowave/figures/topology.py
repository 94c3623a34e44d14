"""Wilson loops, and the gaps and Chern numbers along a sweep."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from gyrowave.figures import style, units
from gyrowave.figures.registry import figure
from gyrowave.layout import Values
from gyrowave.result import Result

CHERN_COLOURS = {1: style.RED, -1: style.BLUE, 2: style.ORANGE, -2: style.SKY, 0: style.GAP}


@figure("bands/wilson/centres")
def wilson_loops(result: Result) -> Figure:
    """The hybrid Wannier centres of each band or group of touching bands, against k₂."""
    summary, centres = result.summary["bands"], result.bands["wilson/centres"]
    groups = summary["groups"]
    fig, axes = style.panels(len(groups), (2.9, 2.6), columns=2 if len(groups) <= 4 else 3)
    for ax, group, chern in zip(axes, groups, summary["wilson_chern"], strict=True):
        first, last = group["bands"][0], group["bands"][-1]
        name = f"band {first}" if first == last else f"bands {first}–{last}"
        if chern is None:
            ax.text(0.5, 0, "undefined: touches\na higher band", ha="center", va="center")
        else:
            name += f", $C = {chern}$"
            for shift in (0, -1, 1):  # a centre at the cell's edge shows on both sides
                values = centres[:, first - 1 : last] + shift
                ax.plot(centres.coords["loop"], values, "o", color=style.BLUE, ms=2.5)
        ax.set(xlim=(0, 1), ylim=(-0.55, 0.55), yticks=(-0.5, 0, 0.5), title=name)
        ax.set(xlabel="$k_2$", ylabel=r"centre along $\mathbf{a}_1$ (cells)")
    return fig


@figure("sweep/band_range")
def sweep(result: Result) -> Figure:
    """The bands' ranges along a sweep, with each gap coloured by its Chern number."""
    fig, (ax,) = style.panels(1, (5.6, 4.2))
    stage = result.sweep
    values, order = np.unique(stage["parameter"][:], return_index=True)
    bands, gaps, chern = (stage[n][:][order] for n in ("band_range", "gap_range", "gap_chern"))
    edges = _edges(values)

    def shade(ranges: Values, shown: Values, **look: Any) -> None:
        low, high = np.repeat(ranges, 2, axis=0).T
        low = np.where(np.repeat(shown, 2), low, np.nan)
        ax.fill_between(np.repeat(edges, 2)[1:-1], low, high, lw=0, **look)

    for band in range(bands.shape[1]):
        shade(bands[:, band], np.ones(len(values), bool), color="0.75", label="bands")
    for number in np.unique(chern[np.isfinite(chern)]).astype(int):
        colour = CHERN_COLOURS.get(number, style.PURPLE if number > 0 else style.GREEN)
        for band in np.flatnonzero((chern == number).any(axis=0)).tolist():
            shade(
                gaps[:, band], chern[:, band] == number, color=colour, label=f"gap, $C = {number}$"
            )
    ax.set(xlim=edges[[0, -1]], ylim=units.whole_range(ax, result))
    key = result.summary["sweep"]["key"]
    ax.set_xlabel(key, parse_math=False)
    if key == "crystal.lattice_constant_mm":  # no one scale in GHz holds
        ax.set_ylabel(units.quantity(result))
    else:
        units.frequency_axis(ax, result)
    style.legend_below(fig, ax)
    return fig


def _edges(values: Values) -> Values:
    """The bounds of a column around each of these ascending values."""
    if len(values) == 1:
        return np.asarray(values[0] + np.array([-0.5, 0.5]))
    padded = np.pad(values, 1, mode="reflect", reflect_type="odd")
    return np.asarray((padded[1:] + padded[:-1]) / 2)
