"""A device as it was described, which can be drawn before anything is solved."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from gyrowave import devices
from gyrowave.figures import parts, style, units
from gyrowave.figures.registry import figure
from gyrowave.layout import Values
from gyrowave.result import Result

HUES = {1: style.RED, -1: style.BLUE, 0: style.GREEN}  # by the sense of the bias
PALEST = 0.35  # the share of its hue that the lowest ε gets; the rest is white
MOST_SHADES = 3  # of one hue in the legend; of more, it shows the palest and the darkest
SUPER_GAUSSIAN = 0  # its code in /rods/profile


@figure("device/box")
def geometry(result: Result) -> Figure:
    """The device: its rods, metal and sides, with any sources, antennas, probes and lines."""
    box = result.device["box"][:]
    border = 0.03 * np.diff(box).min()
    left, right, bottom, top = (box + np.array([-border, border])).ravel()
    fig, (ax,) = parts.panels(
        result,
        1,
        (left, right, bottom, top),
    )
    fig.set_size_inches(8, fig.get_figheight() + 1.2)  # with room for the legend
    corner, size = parts.scale(result) * box[:, 0], parts.scale(result) * np.diff(box).ravel()
    for shapes in (_rods(ax, result), parts.draw_metal(ax, result, edge=parts.METAL)):
        shapes.set_clip_path(Rectangle(tuple(corner), *size, transform=ax.transData))
    _sides(ax, result)
    parts.draw_absorbers(ax, result, alpha=0.6)
    parts.draw_lines(ax, result)
    parts.draw_points(ax, result)
    if unit := units.millimetres(result):  # the case gives its positions in units of a
        functions = (lambda x: x / unit, lambda x: x * unit)
        ax.secondary_xaxis("top", functions=functions).set_xlabel("$x/a$")
        ax.secondary_yaxis("right", functions=functions).set_ylabel("$y/a$")
    handles, labels = ax.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))  # each label once
    below: dict[str, Any] = {
        "loc": "upper center",
        "bbox_to_anchor": (0.5, 0),
        "borderaxespad": 4.2,
    }
    ax.legend(entries.values(), entries.keys(), ncols=3, **below)
    return fig


def _rods(ax: Axes, result: Result) -> PolyCollection:
    """Draws the rods, with a hue for each sense of the bias that darkens as ε rises."""
    epsilon, bias, profile = (result.device[f"rods/{n}"][:] for n in ("epsilon", "bias", "profile"))
    faces, edges = np.zeros((2, len(epsilon), 3))
    for sense, hue in HUES.items():
        values, ranks = np.unique(epsilon[bias == sense], return_inverse=True)
        shades = _shades(hue, len(values))
        faces[bias == sense], edges[bias == sense] = shades[ranks], to_rgb(hue)
        for rank in range(len(values)) if len(values) <= MOST_SHADES else (0, -1):
            bound = "" if len(values) <= MOST_SHADES else " (highest)" if rank else " (lowest)"
            label = rf"$\epsilon$ = {values[rank]:.4g}{bound}, {devices.BIASES[sense]}"
            ax.plot([], [], "o", mfc=tuple(shades[rank]), mec=hue, mew=0.5, label=label)
    # As in the device, every other rod covers the super-Gaussians, and a later one an earlier one.
    order = np.argsort(profile != SUPER_GAUSSIAN, kind="stable")
    shapes = parts.outlines(result, "rods", order)
    return parts.draw_shapes(
        ax, shapes, facecolors=faces[order], edgecolors=edges[order], linewidth=0.4
    )


def _shades(hue: str, count: int) -> Values:
    """Colours from pale to the hue itself, a row each."""
    strengths = np.linspace(1, PALEST, count)[::-1, None]
    return np.asarray(1 - strengths * (1 - np.array(to_rgb(hue))))


def _sides(ax: Axes, result: Result) -> None:
    """An absorbing side is metal too, behind its layer."""
    x, y = parts.scale(result) * result.device["box"][:]
    ends = (x[[0, 0]], y), (x[[1, 1]], y), (x, y[[0, 0]]), (x, y[[1, 1]])
    for side, kind in zip(ends, devices.boundaries(result).values(), strict=True):
        if kind == "open":
            ax.plot(*side, ":", color="0.35", lw=1, label="open side")
        else:
            ax.plot(*side, "-", color="0.2", lw=2.2, label="metal side")
