"""Several results side by side, on the same vertical scale."""

from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gyrowave.figures import style, text
from gyrowave.figures.bands import draw_bands, draw_model_bands
from gyrowave.figures.probes import draw_probes
from gyrowave.figures.registry import Labelled, comparison
from gyrowave.figures.response import TRANSMISSION_CHECKS, draw_transmission
from gyrowave.figures.strip import draw_strip
from gyrowave.figures.wannier import draw_change
from gyrowave.result import Result


@comparison("bands/path/frequency")
def compare_bands(results: Labelled) -> Figure:
    """The bands of several crystals or media."""
    return _side_by_side(results, draw_bands)


@comparison("model/path/crystal_frequency")
def compare_model_bands(results: Labelled) -> Figure:
    """Several models, each against its crystal."""
    return _side_by_side(results, draw_model_bands)


@comparison("model/wannier/history")
def compare_convergence(results: Labelled) -> Figure:
    """Several minimisations of the spread."""
    return _side_by_side(results, draw_change)


@comparison("strip/bulk/range")
def compare_strip(results: Labelled) -> Figure:
    """The dispersion of several strips."""
    return _side_by_side(
        results, lambda ax, r: draw_strip(ax, r, r.settings["strip"].get("window"))
    )


@comparison("evolve/probes/field")
def compare_probes(results: Labelled) -> Figure:
    """The probes of several evolutions."""
    return _side_by_side(results, draw_probes)


@comparison("steady/antennas/decibels", checks=TRANSMISSION_CHECKS)
def compare_transmission(results: Labelled) -> Figure:
    """The transmission both ways between the first two antennas of several devices."""
    return _side_by_side(results, draw_transmission)


def _side_by_side(results: Labelled, draw: Callable[[Axes, Result], None]) -> Figure:
    fig, axes = style.panels(len(results), (4.0, 4.2), columns=3)
    for index, (ax, (label, result)) in enumerate(zip(axes, results, strict=True)):
        draw(ax, result)
        text.plain(ax.title, f"{style.letter(index)} {label}", width=44)
    lows, highs = zip(*(ax.get_ylim() for ax in axes), strict=True)
    for ax in axes:
        ax.set_ylim(min(lows), max(highs))
    if axes[0].get_legend() is None:
        style.legend_below(fig, *axes)
    return fig
