"""The resonances of a closed device or of a piece of the lattice model, and its Chern marker."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import LogFormatter

from gyrowave.decimate import Blocks, block_maxima, spread
from gyrowave.figures import gaps, marks, parts, plane, style, units, waves
from gyrowave.figures.registry import figure
from gyrowave.layout import Values
from gyrowave.media import bulk_zone
from gyrowave.result import Result
from gyrowave.strip_modes import gaps_of

MOST_PANELS = 12
# The colour scale of a field ends at this share of its peak, which is only a few pixels in one rod.
SATURATION = 0.7


@figure("modes/frequency")
def resonances(result: Result) -> Figure:
    """Each resonance: how many cells it fills, how much of it lies at the edge, and any Q."""
    modes, summary = result.modes, result.summary["modes"]
    frequency = modes["frequency"][:]
    rates = modes["decay_rate"][:] if "decay_rate" in modes else np.zeros_like(frequency)
    lossy = rates > 0
    fig, axes = style.panels(2 if lossy.any() else 1, (6.5, 3.2), columns=1)
    look: dict[str, Any] = {
        "s": float(np.clip(3000 / len(frequency), 6, 36)),
        "cmap": "viridis",
        "norm": Normalize(0, 1),
        "edgecolors": "0.2",
        "linewidths": 0.3,
    }
    edge, cells = modes["edge_share"][:], modes["participation"][:]
    drawn = axes[0].scatter(frequency, cells, c=edge, **look)
    axes[0].set(ylabel="participation number (cells)", ylim=(0, 1.1 * cells.max()))
    if lossy.any():
        quality = 2 * np.pi * frequency[lossy] / rates[lossy]
        axes[1].scatter(frequency[lossy], quality, c=edge[lossy], **look)
        axes[1].set(ylabel="quality factor $Q$", yscale="log")
        axes[1].yaxis.set_major_formatter(LogFormatter())
        axes[1].yaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 0.5)))
    for ax in axes:
        ax.set_xlim(summary["window"]["low"], summary["window"]["high"])
        zone = bulk_zone(result, full_wave="device" in result.stages)
        gaps.shade(ax, gaps_of(zone), horizontal=True)
        units.frequency_axis(ax, result, horizontal=True)
    style.legend_below(fig, *axes)
    fig.colorbar(drawn, ax=axes, label="share within 2 $a$ of the edge", pad=0.02, aspect=30)
    return fig


@figure("modes/maps/field")
def resonance_fields(result: Result) -> Figure:
    """The modulus of the field of a device's resonances, 12 at most."""
    field, shown = result.modes["maps/field"], _shown(result)
    extent = tuple(result.device["box"][:].ravel())
    fig, axes = parts.panels(result, len(shown), extent)
    rods = parts.rods_within(result, extent)
    # The outlines of very many rods would hide the field.
    shapes = parts.outlines(result, "rods", rods) if len(rods) <= parts.MANY_RODS else []
    width = float(np.clip(5 / np.sqrt(1 + len(rods)), 0.1, 0.5))
    rows, columns = map(range, field.shape[1:])

    def modulus(index: int) -> Blocks:
        return block_maxima(lambda j, i: np.abs(field[index, j, i]), rows, columns, waves.PIXELS)

    for number, (ax, index) in enumerate(zip(axes, shown, strict=True)):
        blocks = modulus(index)
        # The last block along each axis may reach beyond the device.
        left, right, bottom, top = parts.scale(result) * np.array(extent)
        right = left + (right - left) * len(blocks.columns) * blocks.columns.step / len(columns)
        top = bottom + (top - bottom) * len(blocks.rows) * blocks.rows.step / len(rows)
        drawn = ax.imshow(
            _over_peak(blocks.values),
            "inferno",
            Normalize(0, SATURATION),
            aspect=ax.get_aspect(),
            origin="lower",
            extent=(left, right, bottom, top),
        )
        parts.draw_shapes(
            ax, shapes, facecolor="none", edgecolor="0.75", linewidth=width, alpha=0.8
        )
        parts.draw_metal(ax, result, edge="0.75")
        ax.set_title(_title(result, number, index), loc="left", pad=4)
    label = f"$|{result.field_symbol}|$ over its peak"
    fig.colorbar(drawn, ax=axes, label=label, pad=0.015, aspect=_slenderness(fig), extend="max")
    return fig


@figure("modes/amplitude")
def resonance_amplitudes(result: Result) -> Figure:
    """The intensity in each cell of the lattice model's resonances, 12 at most."""
    amplitude, shown = result.modes["amplitude"], _shown(result)
    rows, columns = map(range, amplitude.shape[1:3])

    def intensity(index: int) -> Blocks:
        def read(j: slice, i: slice) -> Values:
            return np.asarray((np.abs(amplitude[index, j, i]) ** 2).sum(axis=-1))

        return block_maxima(read, rows, columns, waves.PIXELS)

    fig, axes = _lattice_panels(result, len(shown))
    for number, (ax, index) in enumerate(zip(axes, shown, strict=True)):
        blocks = intensity(index)
        blocks = Blocks(_over_peak(blocks.values), blocks.rows, blocks.columns)
        drawn = _draw_cells(ax, result, blocks, cmap="inferno", norm=PowerNorm(0.5, 0, 1))
        ax.set_title(_title(result, number, index), loc="left", pad=4)
    label = r"$\Sigma\,|a|^2$ in a cell, over its peak"
    fig.colorbar(drawn, ax=axes, label=label, pad=0.015, aspect=_slenderness(fig))
    style.legend_below(fig, axes[0])
    return fig


@figure("modes/marker")
def chern_marker(result: Result) -> Figure:
    """The local Chern marker of each cell, whose mean over the middle is the invariant."""
    marker, summary = result.modes["marker"][:], result.summary["modes"]
    limit = 2 * max(1, abs(round(summary["invariant"])))
    fig, (ax,) = _lattice_panels(result, 1)
    blocks = Blocks(marker, *map(range, marker.shape))
    drawn = _draw_cells(ax, result, blocks, cmap="RdBu_r", norm=Normalize(-limit, limit))
    value = style.signed(summary["invariant"], ".3f")
    where = _frequency(result, summary["invariant_at"])
    ax.set_title(f"Invariant {value}, of the modes below {where}", loc="left", pad=4)
    fig.colorbar(drawn, ax=ax, label="local Chern marker", pad=0.02, extend="both")
    style.legend_below(fig, ax)
    return fig


def _shown(result: Result) -> list[int]:
    return spread(len(result.modes["maps/mode"]), MOST_PANELS)


def _over_peak(values: Values) -> Values:
    return np.asarray(values / (values.max() or 1.0))


def _frequency(result: Result, frequency: float) -> str:
    unit = units.gigahertz(result)
    return f"{frequency * unit:.6g} GHz" if unit else f"ωa/2πc = {frequency:.6g}"


def _title(result: Result, number: int, index: int) -> str:
    mode = int(result.modes["maps/mode"][index])
    where = _frequency(result, float(result.modes["frequency"][mode]))
    return f"{style.letter(number)} mode {mode}, {where}"


def _slenderness(fig: Figure) -> float:
    """The aspect ratio that keeps a colour bar beside all the panels narrow."""
    return max(8, 6 * fig.get_figheight())


def _outline(result: Result) -> Values:
    """The Cartesian corners of the piece of the lattice."""
    rows, columns = result.modes["rows"][:], result.modes["columns"][:]
    extent = (columns[0] - 0.5, columns[-1] + 0.5, rows[0] - 0.5, rows[-1] + 0.5)
    return plane.corners(result.modes["lattice"][:], extent)


def _lattice_panels(result: Result, count: int) -> tuple[Figure, list[Axes]]:
    """Panels in the shape of the piece. Only a very thin one is stretched."""
    width, height = np.ptp(_outline(result), axis=0)
    shape = float(np.clip(height / width, 1 / 14, 3))
    columns = 1 if count == 1 or shape < 0.25 else 2 if count == 4 or shape < 0.5 else 3
    inches = min(6.0, 4.4 / shape) if columns == 1 else min(7.8 / columns, 3 / shape)
    rows = -(-count // columns)
    size = (inches + 0.5 + 1 / columns, inches * shape + 0.55 + 0.6 / rows)
    fig, axes = style.panels(count, size, columns)
    for index, ax in enumerate(axes):
        ax.set_xlabel("$x/a$" if index + columns >= count else "")
        ax.set_ylabel("$y/a$" if index % columns == 0 else "")
        ax.set_aspect(shape * width / height)
    return fig, axes


def _draw_cells(ax: Axes, result: Result, blocks: Blocks, **look: Any) -> AxesImage:
    """Draws a value for each block of cells, with the defects on top."""
    left, bottom = (float(result.modes[name][0]) - 0.5 for name in ("columns", "rows"))
    right = left + len(blocks.columns) * blocks.columns.step
    top = bottom + len(blocks.rows) * blocks.rows.step
    lattice, extent = result.modes["lattice"][:], (left, right, bottom, top)
    drawn = plane.image(ax, blocks.values, lattice, extent, aspect=ax.get_aspect(), **look)
    marks.draw_defects(ax, result)
    plane.frame(ax, _outline(result))
    return drawn
