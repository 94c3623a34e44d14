"""The field at the probes, through time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gyrowave.decimate import block_maxima
from gyrowave.figures import style
from gyrowave.figures.registry import figure
from gyrowave.result import Result

DECADES = 10  # the most that the logarithmic axis shows below the peak


@figure("evolve/probes/field")
def probes(result: Result) -> Figure:
    """The intensity of the field at the probes, 24 at most."""
    fig, (ax,) = style.panels(1, (5.6, 3.8))
    draw_probes(ax, result)
    return fig


def draw_probes(ax: Axes, result: Result) -> None:
    field, places = result.evolve["probes/field"], result.evolve["probes/at"][: style.MOST_CURVES]
    samples = range(len(field))
    blocks = block_maxima(lambda t, p: np.abs(field[t, p]) ** 2, samples, range(len(places)), 4000)
    times = result.evolve["probes/time"][:: blocks.rows.step]
    peak = blocks.values.max() or 1.0
    floor = max(peak * 10.0**-DECADES, blocks.values.min() / 3)
    ax.set(xlabel=style.TIME, ylabel=f"$|{result.field_symbol}|^2$", yscale="log")
    ax.set_ylim(floor, 5 * peak)
    for place, intensity in zip(places, blocks.values.T, strict=True):
        ax.plot(times, np.maximum(intensity, floor / 10), lw=1, label=f"at {style.pair(place)}")
    ax.margins(x=0)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=3)
