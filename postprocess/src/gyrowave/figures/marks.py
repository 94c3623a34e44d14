"""Marks what a case placed in the domain: absorbers, defects, lines, sources and probes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle

from gyrowave.figures import plane, style
from gyrowave.layout import Values
from gyrowave.result import Result

POINTS = "#2ECC8F"
ABSORBER = "#9A9A9A"


def draw(ax: Axes, result: Result) -> None:
    """Adds the marks to a picture in Cartesian space, whose limits the caller sets afterwards."""
    settings = result.settings["evolve"]
    if not result.evolves_in_device:
        draw_defects(ax, result)
    for extent in _absorbers(result):
        draw_absorber(ax, plane.corners(result.evolve["lattice"][:], extent))
    for kind, marker, size in (("source", "*", 9), ("probe", "o", 4)):
        if points := [item["at"] for item in settings.get(kind, [])]:
            x, y = np.transpose(points)
            ax.plot(x, y, marker, ms=size, mfc="none", color=POINTS, mew=1, label=kind)
    for line in settings.get("line", []):
        x, y = np.transpose([line["from"], line["to"]])
        ax.plot(x, y, "--", color=style.PURPLE, lw=1, label="flux line")


def draw_absorber(ax: Axes, corners: Values) -> None:
    layer = Polygon(corners, label="absorber")
    layer.set(fill=False, edgecolor=ABSORBER, linewidth=0.6, hatch="//", alpha=0.6)
    ax.add_patch(layer)


def draw_defects(ax: Axes, result: Result) -> None:
    for defect in result.settings["evolve"].get("defect", []):
        outline = _outline(defect)
        outline.set(fill=False, edgecolor=style.SKY, linewidth=1.2, label="defect")
        ax.add_patch(outline)


def _outline(defect: dict[str, Any]) -> Polygon | Rectangle:
    if "polygon" in defect:
        return Polygon(defect["polygon"])
    (left, right), (bottom, top) = defect["x"], defect["y"]
    return Rectangle((left, bottom), right - left, top - bottom)


def _absorbers(result: Result) -> list[plane.Extent]:
    """The layers, in lattice coordinates."""
    settings = result.settings["evolve"]
    if "absorber" not in settings or result.evolves_in_device:
        return []
    m, n = settings["half_length"] + 0.5, settings["half_width"] + 0.5
    depth = settings["absorber"]["depth"]
    layers = {
        "left": (-m, depth - m, -n, n),
        "right": (m - depth, m, -n, n),
        "bottom": (-m, m, -n, depth - n),
        "top": (-m, m, n - depth, n),
    }
    return [layers[side] for side in dict.fromkeys(settings["absorber"]["sides"])]
