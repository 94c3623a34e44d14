"""The gaps and Chern numbers along a sweep."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from gyrowave.figures import plane, style, text, units
from gyrowave.figures.registry import figure
from gyrowave.layout import Values
from gyrowave.result import Result

CHERN_COLOURS = {1: style.RED, -1: style.BLUE, 2: style.ORANGE, -2: style.SKY, 0: style.TRIVIAL_GAP}


@figure("sweep/band_range")
def sweep(result: Result) -> Figure:
    """The bands' ranges along a sweep, with each gap coloured by its Chern number."""
    fig, (ax,) = style.panels(1, (5.6, 4.2))
    stage = result.sweep
    values, order = np.unique(stage["parameter"][:], return_index=True)
    bands, gaps, chern = (stage[n][:][order] for n in ("band_range", "gap_range", "gap_chern"))
    edges = plane.edges(values, 1)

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
    if window := result.settings["bands"].get("window"):
        ax.set_ylim(window)
    key = result.summary["sweep"]["key"]
    text.plain(ax.xaxis.label, key)
    if key == "crystal.lattice_constant_mm":  # each point has its own scale in GHz
        ax.set_ylabel(units.quantity(result))
    else:
        units.frequency_axis(ax, result)
    style.legend_below(fig, ax)
    return fig
