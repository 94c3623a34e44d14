"""The crystal and its Brillouin zone."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from gyrowave.figures import plane, style
from gyrowave.figures.registry import figure
from gyrowave.result import Result
from gyrowave.stage import Stage


@figure("bands/crystal/epsilon")
def crystal(result: Result) -> Figure:
    """The materials through the first rod, the lattice, and the Brillouin zone."""
    fig, (cut, cells, zone) = style.panels(3, (3.6, 3.2))
    _cut(cut, result)
    _cells(fig, cells, result.bands)
    _zone(zone, result.bands)
    return fig


def _cut(ax: Axes, result: Result) -> None:
    """Plots ε, μ, and κ or the gyration along a₁, through the centre of the first rod."""
    lattice = result.bands["lattice"][:]
    rods = result.settings["crystal"].get("rod")
    centre = (rods[0]["centre"] if rods else np.zeros(2)) @ np.linalg.inv(lattice)
    gyrotropy = "gyration" if result.field_symbol == "H" else "kappa"
    for name, line in (("epsilon", "-"), ("mu", "--"), (gyrotropy, "-.")):
        values = result.bands[f"crystal/{name}"]
        rows, columns = values.shape
        steps = np.arange(-columns // 2, columns // 2 + 1)
        row = values[round(centre[1] * rows) % rows]
        distance = steps / columns * np.linalg.norm(lattice[0])
        along = (steps + round(centre[0] * columns)) % columns
        ax.plot(distance, row[along], ls=line, label=name if name == "gyration" else rf"$\{name}$")
    ax.margins(x=0)
    ax.legend()
    ax.set(xlabel=r"distance along $\mathbf{a}_1$ ($a$)", title="(a) materials")


def _cells(fig: Figure, ax: Axes, bands: Stage) -> None:
    """Shows ε over 3 × 3 cells, and outlines the unit cell."""
    lattice, epsilon = bands["lattice"][:], bands["crystal/epsilon"][:]
    size = len(epsilon)
    steps = np.arange(-3 * size // 2, 3 * size // 2)
    extent = plane.extent_of(steps / size, steps / size)
    values = epsilon[np.ix_(steps % size, steps % size)]
    drawn = plane.image(ax, values, lattice, extent, cmap="Blues", vmin=0)
    cell = plane.corners(lattice, (-0.5, 0.5, -0.5, 0.5))
    ax.add_patch(Polygon(cell, fill=False, ls="--", lw=0.8))
    fig.colorbar(drawn, cax=ax.inset_axes((1.04, 0, 0.05, 1)), label=r"$\epsilon$")
    ax.set(xlabel="$x/a$", ylabel="$y/a$", title="(b) lattice")


def _zone(ax: Axes, bands: Stage) -> None:
    """Draws the first Brillouin zone and the path of the band diagram."""
    vectors = plane.reciprocal(bands["lattice"][:])
    ax.add_patch(Polygon(bands["zone"][:] @ vectors, fc="0.95", ec="black", lw=0.8))
    path, distance = bands["path/k"][:] @ vectors, bands["path/distance"][:]
    ax.plot(*path.T, color=style.RED)
    ticks = bands["path/ticks"]
    for label, tick in dict(zip(ticks.attrs["labels"].split(), ticks[:], strict=True)).items():
        point = path[np.abs(distance - tick).argmin()]
        outwards = point / np.linalg.norm(point) if point.any() else np.array([-0.7, -0.7])
        ax.plot(*point, "o", color=style.RED, ms=4)
        ax.annotate(
            label, point, tuple(10 * outwards), textcoords="offset points", ha="center", va="center"
        )
    ax.margins(0.15)
    ax.set(xlabel="$k_x a$", ylabel="$k_y a$", title="(c) Brillouin zone", aspect="equal")
