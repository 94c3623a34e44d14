"""The fields of a full-wave strip's modes."""

import numpy as np
from matplotlib.figure import Figure

from gyrowave.figures import style
from gyrowave.figures.modes import choose_modes
from gyrowave.figures.registry import figure
from gyrowave.layout import Values
from gyrowave.profiles import profile
from gyrowave.result import Result
from gyrowave.strip_modes import PLACE_NAMES, places

CELLS = 5  # along the strip, in a picture of a field
MOST_ROWS = 40
VISIBLE = 0.02  # rows at either end are left out if the field is below this share of its peak


@figure("strip/profiles/field")
def mode_fields(result: Result) -> Figure:
    """Re E of a few full-wave modes: one of each wall, if there are any."""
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
        fig.colorbar(
            drawn, cax=ax.inset_axes((1.04, 0, 0.04, 1)), label=f"Re ${result.field_symbol}$"
        )
        kx, frequency = stage["modes/kx"][mode], stage["modes/frequency"][mode]
        place = PLACE_NAMES[int(places(result, slice(mode, mode + 1))[0])]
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
    # The rows of a half-plane's mode are counted from its wall.
    wall = int(stage["modes/side"][mode]) * heights.attrs.get("half_width", 0)
    offset = stored.rows.start + wall - heights.attrs["first_row"]
    r2 = heights[offset + start : offset + stop].ravel()
    samples = stage["profiles/field"].attrs["samples"]
    cells = np.arange(CELLS) - CELLS // 2
    cell = values[start:stop].reshape(-1, samples)
    # A row of another layer may be shifted along the strip. Whole cells of that are taken back.
    shifts = np.zeros((len(r2), 1))
    if "profiles/r1" in stage:
        shifts[:, 0] = np.repeat(stage["profiles/r1"][offset + start : offset + stop], samples)
    back = np.round(shifts)
    field = np.hstack([cell * np.exp(1j * stage["modes/kx"][mode] * (m - back)) for m in cells])
    r1 = cells[0] - 0.5 + np.arange(CELLS * samples) / samples + shifts - back
    return np.stack(np.broadcast_arrays(r1, r2[:, None]), axis=-1) @ stage["lattice"][:], field
