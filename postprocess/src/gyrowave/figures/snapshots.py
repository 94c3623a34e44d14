"""Snapshots of an evolution, with its sources, probes, defects and absorbers marked."""

from collections.abc import Sequence

import numpy as np
from matplotlib.colors import LogNorm, Normalize, PowerNorm
from matplotlib.figure import Figure

from gyrowave.decimate import spread
from gyrowave.figures import marks, parts, plane, style, waves
from gyrowave.figures.registry import figure
from gyrowave.result import Result

MOST_SNAPSHOTS = 6
WIDTH = 8.0  # inches
# The colour scale of |E|² ends at this share of the peak. The peak is only a few pixels in one rod,
# and would leave the rest dark.
SATURATION = 0.5


@figure("evolve/field")
def field(result: Result) -> Figure:
    """The intensity of the field, where the wave is."""
    shown = _shown(result)
    window = waves.active_window(result, shown)
    pictures = [waves.field_intensity(result.evolve, i, window) for i in shown]
    norm = PowerNorm(0.5, 0, SATURATION * _peak(pictures))
    return sheet(
        result, pictures, _titles(result, shown), f"$|{result.field_symbol}|^2$", norm, smooth=True
    )


def cell_label(result: Result) -> str:
    """The intensity of a whole cell."""
    if not result.evolves_by_maxwell:
        return r"$\Sigma\,|a|^2$ in a cell"
    weight = r"\mu" if result.field_symbol == "H" else r"\epsilon"
    return rf"$\int {weight}\,|{result.field_symbol}|^2$ over a cell"


def _lacks_orbitals(result: Result) -> str | None:
    return "no orbitals, since it solves Maxwell's equations" if result.evolves_by_maxwell else None


@figure("evolve/amplitude", checks=[_lacks_orbitals])
def amplitude(result: Result) -> Figure:
    """The intensities of the two strongest orbitals, where the wave is."""
    shown = _shown(result)
    window = waves.active_window(result, shown)
    last = [
        waves.orbital_intensity(result.evolve, shown[-1], window, p).values.sum()
        for p in range(len(result.evolve["centres"]))
    ]
    strongest = sorted(np.argsort(last)[-2:].tolist())
    pictures = [
        waves.orbital_intensity(result.evolve, i, window, p) for i in shown for p in strongest
    ]
    titles = [f"{title}, orbital {p + 1}" for title in _titles(result, shown) for p in strongest]
    norm = PowerNorm(0.5, 0, _peak(pictures))
    return sheet(result, pictures, titles, "$|a|^2$", norm, columns=len(strongest))


@figure("evolve/amplitude")
def domain(result: Result) -> Figure:
    """The intensity in each cell that is stored, on a logarithmic scale."""
    shown = _shown(result)
    whole = waves.Window.whole(result.evolve)
    pictures = [waves.cell_intensity(result.evolve, i, whole) for i in shown]
    norm = LogNorm(1e-8 * _peak(pictures), _peak(pictures))
    return sheet(result, pictures, _titles(result, shown), cell_label(result), norm)


def _shown(result: Result) -> list[int]:
    return spread(len(result.evolve["time"]), MOST_SNAPSHOTS)


def _titles(result: Result, shown: list[int]) -> list[str]:
    times = result.evolve["time"][:]
    return [f"{style.letter(n)} $t$ = {times[i]:g}" for n, i in enumerate(shown)]


def _peak(pictures: Sequence[waves.Picture]) -> float:
    return max(float(picture.values.max()) for picture in pictures) or 1.0


def sheet(
    result: Result,
    pictures: Sequence[waves.Picture],
    titles: Sequence[str],
    label: str,
    norm: Normalize,
    columns: int | None = None,
    smooth: bool = False,
) -> Figure:
    """A panel for each picture, on one colour scale. Only a very thin domain is stretched."""
    lattice = result.evolve["lattice"][:]
    outline = np.concatenate([plane.corners(lattice, picture.extent) for picture in pictures])
    width, height = np.ptp(outline, axis=0)
    shape = float(np.clip(height / width, 1 / 14, 2))
    columns = min(columns or (1 if shape < 0.4 else 2), len(pictures))
    inches = min(WIDTH if columns == 1 else 0.65 * WIDTH, 3.2 / shape)
    rows = -(-len(pictures) // columns)
    size = (inches + 1.4 / columns, inches * shape + 0.35 + 0.8 / rows)
    fig, axes = style.panels(len(pictures), size, columns)
    for index, (ax, picture, title) in enumerate(zip(axes, pictures, titles, strict=True)):
        values = np.maximum(picture.values, norm.vmin or 0)
        drawn = plane.image(ax, values, lattice, picture.extent, cmap="inferno", norm=norm)
        drawn.set_interpolation("bilinear" if smooth else "antialiased")
        if result.evolves_in_device:
            parts.draw_over_snapshot(ax, result)
        marks.draw(ax, result)
        plane.frame(ax, outline)
        ax.set_aspect(shape * width / height)
        ax.set_title(title, loc="left", pad=4)
        lowest, leftmost = index + columns >= len(pictures), index % columns == 0
        ax.set(xlabel="$x/a$" if lowest else "", ylabel="$y/a$" if leftmost else "")
        ax.tick_params(labelbottom=lowest, labelleft=leftmost)
    extend = "max" if _peak(pictures) > (norm.vmax or 0) else "neither"
    slender = max(8, 6 * rows * size[1])
    fig.colorbar(drawn, ax=axes, label=label, pad=0.015, aspect=slender, extend=extend)
    style.legend_below(fig, axes[0], columns=5)
    return fig
