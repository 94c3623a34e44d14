"""The Berry curvature over the Brillouin zone."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from gyrowave.figures import plane, style
from gyrowave.figures.registry import figure
from gyrowave.result import Result, Stage

NOISE = 1e-2  # in a²: the narrowest colour scale, so that rounding errors stay white


@figure("bands/mesh/berry_curvature")
def berry_curvature(result: Result) -> Figure:
    """The Berry curvature of each band, or group of touching bands, of the crystal."""
    return _curvature(result.bands, result.summary["bands"]["groups"])


@figure("model/mesh/berry_curvature")
def model_berry_curvature(result: Result) -> Figure:
    """The same for the model."""
    return _curvature(result.model, result.summary["model"]["groups"])


def _curvature(stage: Stage, groups: list[dict[str, Any]]) -> Figure:
    vectors = plane.reciprocal(stage["lattice"][:])
    zone = stage["zone"][:]
    curvature = stage["mesh/berry_curvature"]
    size = len(curvature)
    half = int(np.ceil(np.abs(zone).max() * size))
    periodic = np.arange(-half, half) % size
    extent = (-half / size, half / size, -half / size, half / size)
    fig, axes = style.panels(len(groups), (3.5, 2.9), columns=2 if len(groups) <= 4 else 3)
    for index, (ax, group) in enumerate(zip(axes, groups, strict=True)):
        first, last = group["bands"][0], group["bands"][-1]
        name = f"band {first}" if first == last else f"bands {first}–{last}"
        outline = Polygon(zone @ vectors, fill=False, lw=0.8)
        ax.add_patch(outline)
        if group["chern"] is None:
            ax.text(0, 0, "undefined: touches\na higher band", ha="center", va="center")
        else:
            name += f", $C = {group['chern']}$"
            values = curvature.isel(group=index)[np.ix_(periodic, periodic)]
            limit = max(np.abs(values).max(), NOISE)
            drawn = plane.image(ax, values, vectors, extent, cmap="RdBu_r", interpolation="nearest")
            drawn.set(clim=(-limit, limit), clip_path=outline)
            fig.colorbar(drawn, cax=ax.inset_axes((1.04, 0, 0.05, 1)), label="curvature ($a^2$)")
        plane.frame(ax, 1.03 * zone @ vectors)
        ax.set(xlabel="$k_x a$", ylabel="$k_y a$", title=name, aspect="equal")
    return fig
