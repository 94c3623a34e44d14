"""The Berry phases of each band or group of touching bands: curvature and Wilson loops."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from gyrowave.figures import plane, style
from gyrowave.figures.registry import figure
from gyrowave.layout import Values
from gyrowave.result import Result
from gyrowave.stage import Stage

NOISE = 1e-2  # in a²: the narrowest colour scale, so that rounding errors stay white


@figure("bands/mesh/berry_curvature")
def berry_curvature(result: Result) -> Figure:
    """The Berry curvature of each band, or group of touching bands, of the crystal."""
    return _curvature(result.bands, result.summary["bands"]["groups"])


@figure("model/mesh/berry_curvature")
def model_berry_curvature(result: Result) -> Figure:
    """The Berry curvature of each band, or group of touching bands, of the model."""
    return _curvature(result.model, result.summary["model"]["groups"])


@figure("bands/wilson/centres")
def wilson_loops(result: Result) -> Figure:
    """The hybrid Wannier centres of each band or group of touching bands, against k₂."""
    summary, centres = result.summary["bands"], result.bands["wilson/centres"]
    groups = summary["groups"]
    fig, axes = style.grid(len(groups), (2.9, 2.6))
    for ax, group, chern in zip(axes, groups, summary["wilson_chern"], strict=True):
        _name_panel(ax, group, chern)
        if chern is not None:
            values = centres[:, group["bands"][0] - 1 : group["bands"][-1]]
            _draw_centres(ax, centres.coords["loop"], values)
        _label_loops(ax)
    return fig


@figure("bands/wilson_sets/0/centres")
def wilson_sets(result: Result) -> Figure:
    """The hybrid Wannier centres of each set of bands in bands.wilson_bands, against k₂."""
    sets = result.summary["bands"]["wilson_sets"]
    fig, axes = style.grid(len(sets), (3.6, 3.0))
    for index, (ax, chosen) in enumerate(zip(axes, sets, strict=True)):
        centres = result.bands[f"wilson_sets/{index}/centres"]
        _name_panel(ax, chosen, chosen["chern"])
        _draw_centres(ax, centres.coords["loop"], centres[:])
        _label_loops(ax)
    return fig


def _draw_centres(ax: Axes, k2: Values, centres: Values) -> None:
    for shift in (0, -1, 1):  # a centre at the cell's edge shows on both sides
        ax.plot(k2, centres + shift, "o", color=style.BLUE, ms=2.5)


def _label_loops(ax: Axes) -> None:
    ax.set(xlim=(0, 1), ylim=(-0.55, 0.55), yticks=(-0.5, 0, 0.5))
    ax.set(xlabel="$k_2$", ylabel=r"centre along $\mathbf{a}_1$ (cells)")


def _name_panel(ax: Axes, group: dict[str, Any], chern: int | None) -> None:
    bands = group["bands"]
    name = f"band {bands[0]}" if len(bands) == 1 else f"bands {bands[0]}–{bands[-1]}"
    ax.set_title(name if chern is None else f"{name}, $C = {chern}$")
    if chern is None:
        note = "undefined: touches\na higher band"
        if "beyond_window" in group:
            note = "unknown: leaves\nthe window"
        ax.text(0.5, 0.5, note, ha="center", va="center", transform=ax.transAxes)


def _curvature(stage: Stage, groups: list[dict[str, Any]]) -> Figure:
    """A panel for each group of bands, with its Berry curvature over the first Brillouin zone."""
    vectors = plane.reciprocal(stage["lattice"][:])
    zone = stage["zone"][:]
    curvature = stage["mesh/berry_curvature"]
    size = len(curvature)
    half = int(np.ceil(np.abs(zone).max() * size))
    periodic = np.arange(-half, half) % size
    extent = (-half / size, half / size, -half / size, half / size)
    fig, axes = style.grid(len(groups), (3.5, 2.9))
    for index, (ax, group) in enumerate(zip(axes, groups, strict=True)):
        _name_panel(ax, group, group["chern"])
        outline = Polygon(zone @ vectors, fill=False, lw=0.8)
        ax.add_patch(outline)
        if group["chern"] is not None:
            values = curvature.isel(group=index)[np.ix_(periodic, periodic)]
            limit = max(np.abs(values).max(), NOISE)
            drawn = plane.image(ax, values, vectors, extent, cmap="RdBu_r", interpolation="nearest")
            drawn.set(clim=(-limit, limit), clip_path=outline)
            fig.colorbar(drawn, cax=ax.inset_axes((1.04, 0, 0.05, 1)), label="curvature ($a^2$)")
        plane.frame(ax, 1.03 * zone @ vectors)
        ax.set(xlabel="$k_x a$", ylabel="$k_y a$", aspect="equal")
    return fig
