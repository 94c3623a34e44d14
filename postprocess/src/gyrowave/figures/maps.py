"""The stored maps of a device's steady field and of its flow of power, under its rods and metal."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Colormap, ListedColormap, Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from gyrowave import devices
from gyrowave.decimate import Blocks, block_maxima, block_size, block_sums, spread
from gyrowave.figures import parts, plane, style, text, units, waves
from gyrowave.figures.registry import figure
from gyrowave.layout import Values
from gyrowave.result import Result

MOST_PANELS = 12
# A line current's field is infinite at the current, so the colour scale disregards what lies within
# this many vacuum wavelengths of one.
NEAR_FIELD = 0.25
# The colour scale ends where it holds this share of the remaining Σ|E|² or Σ|S|. The peaks in the
# rods and at metal corners then saturate, however much of the map is dark.
UNSATURATED = 0.9
BAR_WIDTH = 0.13  # inches, of a colour bar
ARROWS = 28  # along the longer side of a map
WEAKEST_ARROW = 0.04  # as a share of the longest
# Only the pale part of this scale, so that the arrows show on all of it.
FLOW_COLOURS = ListedColormap(colormaps["YlOrBr"](np.linspace(0, 0.65, 256)))

Reader = Callable[[slice, slice], Values]  # gives the values on these rows and columns of a map


@dataclass(frozen=True)
class Map:
    """One excitation at one stored frequency."""

    result: Result
    index: int  # into maps/frequency
    excitation: int

    @property
    def frequency(self) -> float:
        return float(self.result.steady["maps/frequency"][self.index])

    @property
    def pixels(self) -> tuple[range, range]:
        """All its rows and columns."""
        rows, columns = self.result.steady["maps/field"].shape[2:]
        return range(rows), range(columns)

    def field(self, rows: slice, columns: slice) -> Values:
        return self.result.steady["maps/field"][self.index, self.excitation, rows, columns]

    def flow(self, rows: slice, columns: slice) -> Values:
        """The Poynting vector S, as Sx + i Sy."""
        vectors = self.result.steady["maps/flow"][self.index, self.excitation, rows, columns]
        return np.asarray(vectors[..., 0] + 1j * vectors[..., 1])

    def maxima(self, read: Reader) -> Blocks:
        return block_maxima(read, *self.pixels, waves.PIXELS)


@figure("steady/maps/field")
def steady_field(result: Result) -> Figure:
    """The real part of the field, for each stored frequency and excitation, 12 at most."""

    def draw(ax: Axes, shown: Map) -> None:
        # Where pixels are merged, the value that is furthest from zero stands for them.
        highs = shown.maxima(lambda j, i: shown.field(j, i).real)
        lows = shown.maxima(lambda j, i: -shown.field(j, i).real)
        values = np.where(highs.values >= lows.values, highs.values, -lows.values)
        limit = _colour_limit(shown, shown.maxima(lambda j, i: np.abs(shown.field(j, i))), power=2)
        blocks = Blocks(values, highs.rows, highs.columns)
        _image(ax, result, blocks, "RdBu_r", Normalize(-limit, limit)).set_label(
            f"Re ${result.field_symbol}$"
        )

    return _sheet(result, draw, ink="0.15")


@figure("steady/maps/field")
def steady_modulus(result: Result) -> Figure:
    """The modulus of the field, in the same panels."""

    def draw(ax: Axes, shown: Map) -> None:
        modulus = shown.maxima(lambda j, i: np.abs(shown.field(j, i)))
        norm = Normalize(0, _colour_limit(shown, modulus, power=2))
        _image(ax, result, modulus, "inferno", norm).set_label(f"$|{result.field_symbol}|$")

    return _sheet(result, draw, ink="0.75")


@figure("steady/maps/flow")
def steady_flow(result: Result) -> Figure:
    """The flow of power: the modulus of the Poynting vector, and arrows for its local mean."""

    def draw(ax: Axes, shown: Map) -> None:
        modulus = shown.maxima(lambda j, i: np.abs(shown.flow(j, i)))
        norm = PowerNorm(0.5, 0, _colour_limit(shown, modulus, power=1))
        _image(ax, result, modulus, FLOW_COLOURS, norm).set_label(r"$|\mathbf{S}|$")
        _arrows(ax, shown)

    return _sheet(result, draw, ink="0.35")


def chosen_maps(result: Result) -> list[Map]:
    """The first excitations, at as many evenly spaced frequencies as then fit."""
    order = np.argsort(result.steady["maps/frequency"][:]).tolist()
    excitations = range(min(result.steady["maps/field"].shape[1], MOST_PANELS))
    indices = [order[i] for i in spread(len(order), MOST_PANELS // len(excitations))]
    return [Map(result, index, excitation) for index, excitation in product(indices, excitations)]


def _sheet(result: Result, draw: Callable[[Axes, Map], None], ink: str) -> Figure:
    """A panel for each chosen map, with the device outlined in the colour `ink`."""
    maps, drivers = chosen_maps(result), devices.excitations(result)
    x, y = _pixel_edges(result)
    extent = (x[0], x[-1], y[0], y[-1])
    fig, axes = parts.panels(result, len(maps), extent)
    rods = parts.rods_within(result, extent)
    # The outlines of very many rods would hide the field.
    shapes = parts.outlines(result, "rods", rods) if len(rods) <= parts.MANY_RODS else []
    width = float(np.clip(10 / np.sqrt(1 + len(rods)), 0.15, 0.6))
    unit = units.gigahertz(result)
    # A title may reach over the colour bar, but not over the next panel.
    inches = axes[0].get_position(original=True).width * fig.get_figwidth()
    letters = int(text.LETTERS_PER_INCH * inches)
    for number, (ax, shown) in enumerate(zip(axes, maps, strict=True)):
        draw(ax, shown)
        parts.draw_shapes(ax, shapes, facecolor="none", edgecolor=ink, linewidth=width, alpha=0.8)
        parts.draw_metal(ax, result, edge=ink)
        parts.draw_absorbers(ax, result, alpha=0.35)
        parts.draw_points(ax, result, ("source", "antenna", "probe"))
        where = f"{shown.frequency * unit:.6g} GHz" if unit else f"ωa/2πc = {shown.frequency:.6g}"
        title = f"{style.letter(number)} " * (len(maps) > 1)
        title += f"{where}, from {drivers[shown.excitation]}"
        text.plain(ax.set_title("", loc="left", pad=4), title, letters)
    style.legend_below(fig, axes[0], columns=5)
    return fig


def _pixel_edges(result: Result) -> tuple[Values, Values]:
    """Along x and along y. A map that is one pixel wide is drawn with square pixels."""
    x, y = result.steady["maps/x"][:], result.steady["maps/y"][:]
    steps = np.concatenate([np.diff(x[:2]), np.diff(y[:2]), [1.0]])
    return plane.edges(x, steps[0]), plane.edges(y, steps[0])


def _centres(result: Result, blocks: Blocks) -> tuple[Values, Values]:
    """The x of each column of blocks, and the y of each row. The last may be narrower."""
    x, y = (
        np.append(edges[: -1 : starts.step], edges[-1])
        for edges, starts in zip(_pixel_edges(result), (blocks.columns, blocks.rows), strict=True)
    )
    return (x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2


def _beyond_near_field(shown: Map, blocks: Blocks) -> Values:
    """The blocks' values away from the currents, or all of them if nothing else is left."""
    x, y = _centres(shown.result, blocks)
    radius = NEAR_FIELD / shown.frequency
    far = np.ones(blocks.values.shape, bool)
    for x0, y0 in devices.currents(shown.result, shown.excitation):
        j, i = np.flatnonzero(np.abs(y - y0) < radius), np.flatnonzero(np.abs(x - x0) < radius)
        far[np.ix_(j, i)] &= np.hypot(x[i] - x0, y[j, None] - y0) >= radius
    values = blocks.values[far]
    return np.asarray(values if values.any() else blocks.values.ravel())


def _colour_limit(shown: Map, modulus: Blocks, power: int) -> float:
    """The value below which lies the share UNSATURATED of the sum of modulus ** power."""
    values = np.sort(_beyond_near_field(shown, modulus))
    sums = np.cumsum(values**power)
    return float(values[np.searchsorted(sums, UNSATURATED * sums[-1])]) or 1.0


def _image(
    ax: Axes, result: Result, blocks: Blocks, colours: str | Colormap, norm: Normalize
) -> Colorbar:
    """Draws the values with a colour bar of their own."""
    left, right, bottom, top = (
        parts.scale(result) * (edges[0] + count * starts.step * (edges[1] - edges[0]))
        for edges, starts in zip(_pixel_edges(result), (blocks.columns, blocks.rows), strict=True)
        for count in (0, len(starts))
    )
    drawn = ax.imshow(
        blocks.values,
        colours,
        norm,
        aspect=ax.get_aspect(),
        interpolation="bilinear" if max(blocks.values.shape) < waves.PIXELS / 2 else "antialiased",
        origin="lower",
        extent=(left, right, bottom, top),
    )
    assert isinstance(ax.figure, Figure)
    extend = "both" if norm.vmin else "max"
    share = BAR_WIDTH / (ax.get_position().width * ax.figure.get_figwidth())  # of the panel's width
    beside = ax.inset_axes((1 + share, 0, share, 1))
    labels = FuncFormatter(lambda value, _: style.signed(value, ".3g"))
    return ax.figure.colorbar(drawn, cax=beside, extend=extend, format=labels)


def _arrows(ax: Axes, shown: Map) -> None:
    """Draws the mean of S over square blocks, in which the vortices round single rods cancel."""
    rows, columns = shown.pixels
    size = block_size(max(len(rows), len(columns)), ARROWS)
    sums = block_sums(shown.flow, rows, columns, size)
    heights, widths = (np.minimum(size, s.stop - np.array(s)) for s in (sums.rows, sums.columns))
    means = sums.values / np.outer(heights, widths)
    strength = np.abs(means)
    longest = _beyond_near_field(shown, Blocks(strength, sums.rows, sums.columns)).max()
    j, i = np.nonzero(strength > WEAKEST_ARROW * longest)
    if len(j) == 0:
        return
    # The length goes as the square root, as the colour does, and is at most that of a block.
    arrows = means[j, i] / strength[j, i] * np.sqrt(np.minimum(strength[j, i] / longest, 1))
    x, y = (parts.scale(shown.result) * along for along in _centres(shown.result, sums))
    longer = "width" if len(columns) >= len(rows) else "height"
    look: dict[str, Any] = {
        "pivot": "mid",
        "color": "#08306B",
        "width": 0.0035,
        "headwidth": 4,
        "zorder": 3,
    }
    ax.quiver(
        x[i], y[j], arrows.real, arrows.imag, scale=ARROWS, scale_units=longer, units=longer, **look
    )
