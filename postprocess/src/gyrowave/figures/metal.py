"""Metal walls: the calibrated model against Maxwell's equations."""

from typing import Any

from matplotlib.figure import Figure

from gyrowave.figures import gaps, style, units
from gyrowave.figures.registry import figure
from gyrowave.figures.strip import folded, zone_axis
from gyrowave.result import Result
from gyrowave.strip_modes import PLACE_NAMES, gaps_of

DISPERSIONS: dict[str, dict[str, Any]] = {
    "full_wave": {"label": "full-wave", "color": "0.15", "marker": "o", "ms": 6.5, "mfc": "none"},
    "calibrated": {"label": "calibrated", "color": style.RED, "marker": "o", "ms": 2.8},
    "plain": {"label": "plain cut", "color": style.BLUE, "marker": "x", "ms": 4},
}


@figure("wall/full_wave/frequency")
def wall_dispersion(result: Result) -> Figure:
    """Each wall's edge modes: full-wave, in the calibrated model, and in the plainly cut one."""
    wall, summary = result.wall, result.summary["wall"]
    fig, axes = style.panels(2, (4.4, 3.9))
    low, high = wall["gap"][:]
    margin = 0.08 * (high - low)
    for ax, side in zip(axes, (-1, 1), strict=True):
        for name, look in DISPERSIONS.items():
            here = wall[f"{name}/side"][:] == side
            kx, frequency = wall[f"{name}/kx"][:][here], wall[f"{name}/frequency"][:][here]
            ax.plot(folded(kx), frequency, ls="", mew=0.8, **look)
        zone_axis(ax)
        ax.set(ylim=(low - margin, high + margin), title=PLACE_NAMES[side])
        gaps.shade(ax, gaps_of(result.summary["model"]["crystal"]))
        units.frequency_axis(ax, result)
    fig.suptitle(
        f"metal at {result.settings['wall']['metal']:g} $a$: errors of "
        f"{summary['frequency_error']:.1e} in frequency and "
        f"{summary['velocity_error']:.1%} in velocity"
    )
    style.legend_below(fig, *axes)
    return fig
