"""Shades band gaps, in one colour if they are topological and in another if they are trivial."""

from collections.abc import Iterable

from matplotlib.axes import Axes

from gyrowave.figures import style
from gyrowave.strip_modes import Gap


def shade(ax: Axes, gaps: Iterable[Gap], horizontal: bool = False, unit: float = 1) -> None:
    """Shades the gaps that reach into the frequency axis, whose limits must already be set.

    That axis is the `horizontal` one or the vertical, and shows frequencies times `unit`.
    """
    low, high = ax.get_xlim() if horizontal else ax.get_ylim()
    span = ax.axvspan if horizontal else ax.axhspan
    for gap in gaps:
        if unit * gap.low < high and unit * gap.high > low:
            colour, label = _look(gap)
            span(unit * gap.low, unit * gap.high, color=colour, lw=0, zorder=0, label=label)


def _look(gap: Gap) -> tuple[str, str]:
    if gap.chern is None:
        return style.UNCLASSIFIED_GAP, "bulk gap"
    return (style.GAP, "topological gap") if gap.chern else (style.TRIVIAL_GAP, "trivial gap")
