"""Metal walls: the calibrated model against Maxwell's equations, and the full-wave fields."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from gyrowave.figures import style, units
from gyrowave.figures.modes import choose_modes
from gyrowave.figures.registry import figure
from gyrowave.figures.strip import PLACES, folded, zone_axis
from gyrowave.layout import Values
from gyrowave.profiles import profile
from gyrowave.result import Result

DISPERSIONS: dict[str, dict[str, Any]] = {
    "full_wave": {"label": "full-wave", "color": "0.15", "marker": "o", "ms": 6.5, "mfc": "none"},
    "calibrated": {"label": "calibrated", "color": style.RED, "marker": "o", "ms": 2.8},
    "plain": {"label": "plain cut", "color": style.BLUE, "marker": "x", "ms": 4},
}
CELLS = 5  # along the strip, in a picture of a field
MOST_ROWS = 40
VISIBLE = 0.02  # of a field's peak


@figure("wall/full_wave/frequency")
def wall_dispersion(result: Result) -> Figure:
    """Each wall's edge modes: full-wave, in the calibrated model, and in the plainly cut one."""
    wall, summary = result.wall, result.summary["wall"]
    fig, axes = style.panels(2, (4.4, 3.9))
    low, high = wall["gap"][:]
    margin = 0.08 * (high - low)
    for ax, side in zip(axes, (-1, 1), strict=True):
        ax.axhspan(low, high, color=style.GAP, lw=0, label="gap")
        for name, look in DISPERSIONS.items():
            here = wall[f"{name}/side"][:] == side
            kx, frequency = wall[f"{name}/kx"][:][here], wall[f"{name}/frequency"][:][here]
            ax.plot(folded(kx), frequency, ls="", mew=0.8, **look)
        zone_axis(ax)
        ax.set(ylim=(low - margin, high + margin), title=PLACES[side][0])
        units.frequency_axis(ax, result)
    fig.suptitle(
        f"metal at {result.settings['wall']['metal']:g} $a$: errors of "
        f"{summary['frequency_error']:.1e} in frequency and "
        f"{summary['velocity_error']:.1%} in velocity"
    )
    style.legend_below(fig, *axes)
    return fig


@figure("strip/profiles/field")
def mode_fields(result: Result) -> Figure:
    """Re E of a full-wave mode of each wall; failing that, of a few other modes."""
    stage, chosen = result.strip, choose_modes(result)
    fig, axes = style.panels(len(chosen), (4.4, 3.8), columns=2)
    for index, (ax, mode) in enumerate(zip(axes, chosen, strict=True)):
        points, field = field_of(result, mode)
        limit = np.abs(field).max()
        drawn = ax.pcolormesh(
            *points.transpose(2, 0, 1),
            field.real,
            shading="gouraud",
            cmap="RdBu_r",
            rasterized=True,
        )
        drawn.set_clim(-limit, limit)
        fig.colorbar(drawn, cax=ax.inset_axes((1.04, 0, 0.04, 1)), label="Re $E$")
        kx, frequency = stage["modes/kx"][mode], stage["modes/frequency"][mode]
        place = PLACES[int(stage["modes/side"][mode])][0]
        title = (
            f"{style.letter(index)} {place}, $k_x = {kx:.2f}$, {style.FREQUENCY} = {frequency:.4f}"
        )
        ax.set(xlabel="$x/a$", ylabel="$y/a$", title=title, aspect="equal")
    return fig


def field_of(result: Result, mode: int) -> tuple[Values, Values]:
    """Cartesian points and E at them, over a few cells of the rows where the mode can be seen."""
    stage, stored = result.strip, profile(result, mode)
    values, heights = stored.read(), stage["profiles/r2"]
    peaks = np.abs(values).max(axis=1)
    seen = np.flatnonzero(peaks >= VISIBLE * peaks.max())
    start = max(seen[0], peaks.argmax() - MOST_ROWS // 2)
    stop = min(seen[-1] + 1, start + MOST_ROWS)
    offset = stored.rows.start - heights.attrs["first_row"]
    r2 = heights[offset + start : offset + stop].ravel()
    samples = stage["profiles/field"].attrs["samples"]
    cells = np.arange(CELLS) - CELLS // 2
    cell = values[start:stop].reshape(-1, samples)
    field = np.hstack([cell * np.exp(1j * stage["modes/kx"][mode] * m) for m in cells])
    r1 = cells[0] - 0.5 + np.arange(CELLS * samples) / samples
    return np.stack(np.meshgrid(r1, r2), axis=-1) @ stage["lattice"][:], field
