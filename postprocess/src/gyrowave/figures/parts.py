"""Draws the parts of a device: its rods, metal and sides, and what [steady] places in it.

Positions are given in units of a, and drawn in mm where the lattice has a size.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from gyrowave import devices
from gyrowave.figures import marks, plane, style, text, units
from gyrowave.layout import Values
from gyrowave.result import Result

METAL = "#6B6B6B"
# Beyond this many, rods are a few pixels wide. They are then drawn with fewer vertices, and as an
# image in a PDF or SVG file.
MANY_RODS = 5000
MOST_NAMES = 12  # of antennas, and of lines; more would cover the picture
MARGIN = 1.5  # inches beside each panel, for its labels and its colour bar
MARKERS = {"source": ("*", 10), "antenna": ("^", 6.5), "probe": ("o", 4), "ldos": ("D", 3.5)}


def scale(result: Result) -> float:
    """The length a, in the unit of the axes."""
    return units.millimetres(result) or 1.0


def panels(result: Result, count: int, extent: plane.Extent) -> tuple[Figure, list[Axes]]:
    """Panels that show this extent. Only a very thin one is stretched."""
    left, right, bottom, top = scale(result) * np.array(extent)
    shape = float(np.clip((top - bottom) / (right - left), 1 / 14, 4))
    alone = count == 1 or shape < 0.3 or (shape < 0.6 and count <= 3)
    columns = 1 if alone else 2 if count == 4 or shape < 0.6 else 3
    inches = min(6.5, 4.6 / shape) if alone else min(3.8, 3.4 / shape)
    rows = -(-count // columns)
    size = (inches + MARGIN, inches * shape + 0.45 + 0.7 / rows)
    fig, axes = style.panels(count, size, columns)
    label = "${}$ (mm)" if units.millimetres(result) else "${}/a$"
    for index, ax in enumerate(axes):
        ax.set(xlim=(left, right), ylim=(bottom, top))
        ax.set_aspect(shape * (right - left) / (top - bottom))
        ax.set_xlabel(label.format("x") if index + columns >= count else "")
        ax.set_ylabel(label.format("y") if index % columns == 0 else "")
    return fig, axes


def outlines(result: Result, group: str, chosen: Values | None = None) -> list[Values]:
    """The vertices of each shape of the group "rods" or "metal", or of those with these indices."""
    centre, radii, angle, first, corners = (
        result.device[f"{group}/{name}"][:]
        for name in ("centre", "radii", "angle", "first_corner", "corners")
    )
    chosen = np.arange(len(centre)) if chosen is None else chosen
    t = np.linspace(0, 2 * np.pi, 8 if len(chosen) > MANY_RODS else 72, endpoint=False)
    points = radii[chosen, :1] * np.cos(t) + 1j * radii[chosen, 1:] * np.sin(t)
    points *= np.exp(1j * angle[chosen, None])
    unit = scale(result)
    shapes = list(unit * (centre[chosen, None] + np.stack([points.real, points.imag], axis=-1)))
    for place in np.flatnonzero(np.diff(first)[chosen]):
        polygon = chosen[place]
        shapes[place] = unit * (centre[polygon] + corners[first[polygon] : first[polygon + 1]])
    return shapes


def rods_within(result: Result, extent: plane.Extent) -> Values:
    """The indices of the rods that may reach into an extent."""
    centre, radii, corners = (result.device[f"rods/{n}"][:] for n in ("centre", "radii", "corners"))
    reach = max(radii.max(initial=0), np.abs(corners).max(initial=0))
    low, high = np.reshape(extent, (2, 2)).T
    return np.flatnonzero(((centre > low - reach) & (centre < high + reach)).all(axis=1))


def draw_shapes(ax: Axes, shapes: list[Values], **look: Any) -> PolyCollection:
    drawn = PolyCollection(shapes, rasterized=len(shapes) > MANY_RODS, **look)
    ax.add_collection(drawn, autolim=False)
    return drawn


def draw_metal(ax: Axes, result: Result, edge: str) -> PolyCollection:
    """The edge keeps a thin sheet of metal visible."""
    shapes = outlines(result, "metal")
    label = "metal" if shapes else ""
    return draw_shapes(ax, shapes, facecolor=METAL, edgecolor=edge, linewidth=0.6, label=label)


def absorbing_layers(result: Result) -> dict[str, plane.Extent]:
    """The layer in front of each absorbing side."""
    left, right, bottom, top = result.device["box"][:].ravel()
    depth = float(result.device["absorber"][0])
    layers = {
        "left": (left, left + depth, bottom, top),
        "right": (right - depth, right, bottom, top),
        "bottom": (left, right, bottom, bottom + depth),
        "top": (left, right, top - depth, top),
    }
    kinds = devices.boundaries(result)
    return {side: layer for side, layer in layers.items() if kinds[side] == "absorbing"}


def draw_absorbers(ax: Axes, result: Result, alpha: float) -> None:
    for layer in absorbing_layers(result).values():
        x, y = plane.corners(scale(result) * np.eye(2), layer).T
        look: dict[str, Any] = {
            "fill": False,
            "edgecolor": marks.ABSORBER,
            "lw": 0.6,
            "hatch": "//",
        }
        ax.fill(x, y, alpha=alpha, label="absorbing layer", **look)


def draw_over_snapshot(ax: Axes, result: Result) -> None:
    """Draws the metal and the absorbing layers on a snapshot, whose axes are in units of a."""
    shapes = [shape / scale(result) for shape in outlines(result, "metal")]
    look = {"facecolor": METAL, "edgecolor": style.SKY, "linewidth": 0.8}
    draw_shapes(ax, shapes, label="metal" if shapes else "", **look)
    for layer in absorbing_layers(result).values():
        marks.draw_absorber(ax, plane.corners(np.eye(2), layer))


def draw_points(ax: Axes, result: Result, kinds: tuple[str, ...] = tuple(MARKERS)) -> None:
    """Marks the sources, antennas, probes and points of the local density of states."""
    for kind in kinds:
        if not (items := devices.placed(result, kind)):
            continue
        points = scale(result) * np.array([item["at"] for item in items])
        marker, size = MARKERS[kind]
        label = "density of states" if kind == "ldos" else kind
        ax.plot(
            *points.T, marker, ms=size, mfc=marks.POINTS, mec="k", mew=0.6, zorder=4, label=label
        )
        if kind == "antenna":
            _name(ax, items, points)


def draw_lines(ax: Axes, result: Result) -> None:
    """Draws each line, with an arrow in the direction in which its power is positive."""
    if not (lines := devices.placed(result, "line")):
        return
    ends = scale(result) * np.array([[line["from"], line["to"]] for line in lines])
    broken = np.pad(ends, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)
    ax.plot(*broken.T, "--", color=style.PURPLE, lw=1.2, label="line", zorder=3)
    for start, end in ends[:MOST_NAMES]:
        dx, dy = 13 * (end - start) / np.linalg.norm(end - start)  # the arrow's length in points
        arrow = {"arrowstyle": "<|-", "color": style.PURPLE, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", (start + end) / 2, (dy, -dx), textcoords="offset points", arrowprops=arrow)
    _name(ax, lines, 0.2 * ends[:, 0] + 0.8 * ends[:, 1])


def _name(ax: Axes, items: list[dict[str, Any]], points: Values) -> None:
    if len(items) > MOST_NAMES:
        return
    halo = [withStroke(linewidth=2.2, foreground="white")]
    for item, point in zip(items, points, strict=True):
        name = ax.annotate("", point, (0, 6), textcoords="offset points", ha="center", va="bottom")
        name.set(fontsize=8.5, path_effects=halo, zorder=5, in_layout=False)
        text.plain(name, item["name"], width=24)
