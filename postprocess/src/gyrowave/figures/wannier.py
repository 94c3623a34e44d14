"""The Wannier functions, their decay, and the minimisation of their spread."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gyrowave.decimate import block_size
from gyrowave.figures import plane, style
from gyrowave.figures.registry import figure
from gyrowave.layout import Values
from gyrowave.result import Result

DIRECTIONS = {
    (1, 0): r"\mathbf{a}_1",
    (0, 1): r"\mathbf{a}_2",
    (1, 1): r"\mathbf{a}_1 + \mathbf{a}_2",
    (1, -1): r"\mathbf{a}_1 - \mathbf{a}_2",
}


@figure("model/wannier/functions")
def wannier_functions(result: Result) -> Figure:
    """The real part of each Wannier function, with its spread; dots mark the rods."""
    model = result.model
    functions, lattice = model["wannier/functions"], model["lattice"][:]
    extent = plane.extent_of(functions.coords["r1"], functions.coords["r2"])
    rods = plane.repeated(model["rods"][:], lattice, range(-6, 7), range(-6, 7))
    half = 1.75 * np.linalg.norm(lattice, axis=1).max()
    fig, axes = style.grid(len(functions), (3.6, 3.0))
    for p, ax in enumerate(axes):
        values, centre = functions[p].real, model["wannier/centres"][p]
        limit = np.abs(values).max()
        drawn = plane.image(ax, values, lattice, extent, cmap="RdBu_r", interpolation="bilinear")
        drawn.set_clim(-limit, limit)
        ax.plot(*rods.T, ".", color="0.2", ms=2)
        plane.frame(ax, np.array([centre - half, centre + half]))
        fig.colorbar(drawn, cax=ax.inset_axes((1.04, 0, 0.05, 1)))
        spread = float(model["wannier/spreads"][p])
        title = f"{style.letter(p)} $w_{{{p + 1}}}$, spread ${spread:.4f}\\,a^2$"
        ax.set(xlabel="$x/a$", ylabel="$y/a$", title=title)
    return fig


@figure("model/wannier/functions")
def wannier_profiles(result: Result) -> Figure:
    """Each Wannier function along a line through its centre, on linear and logarithmic scales."""
    count = len(result.model["wannier/functions"])
    fig, axes = style.panels(2 * count, (3.7, 1.9), columns=2 if count <= 6 else 4)
    for p in range(count):
        linear, logarithmic = axes[2 * p : 2 * p + 2]
        direction, distance, values = section(result, p)
        linear.plot(distance, values.real)
        linear.set_ylabel(f"$w_{{{p + 1}}}$")
        logarithmic.semilogy(distance, np.abs(values), color=style.RED)
        logarithmic.set(
            ylabel=f"$|w_{{{p + 1}}}|$", ylim=np.abs(values).max() * np.array([1e-6, 3])
        )
        for ax in (linear, logarithmic):
            ax.margins(x=0)
            ax.set_xlabel(f"distance along ${DIRECTIONS[direction]}$ ($a$)")
    return fig


def section(result: Result, orbital: int) -> tuple[tuple[int, int], Values, Values]:
    """A cut through a function's centre: its direction, the distances along it, and the values.

    It takes the first of DIRECTIONS along which ∫|w|² is at least 70% of the largest, and so
    avoids a nodal line.
    """
    functions, lattice = result.model["wannier/functions"], result.model["lattice"][:]
    values, samples = functions[orbital], functions.attrs["samples"]
    centre = result.model["wannier/centres"][orbital] @ np.linalg.inv(lattice)
    origin = np.rint((centre - functions.coords["r1"][0]) * samples).astype(int)
    steps = np.arange(-len(values), len(values))
    lines, weights = [], []
    for direction in DIRECTIONS:
        points = origin + np.outer(steps, direction)
        inside = ((points >= 0) & (points < len(values))).all(axis=1)
        line = values[points[inside, 1], points[inside, 0]]
        step = np.linalg.norm(np.array(direction) @ lattice) / samples
        lines.append((direction, steps[inside] * step, line))
        weights.append(step * np.sum(np.abs(line) ** 2))
    return next(line for line, w in zip(lines, weights, strict=True) if w >= 0.7 * max(weights))


@figure("model/wannier/history")
def convergence(result: Result) -> Figure:
    """The spread, and its change, at each iteration of the minimiser."""
    fig, (total, change) = style.panels(2, (3.8, 3.0))
    history = result.model["wannier/history"]
    stride = block_size(len(history), 20000)
    total.plot(history.coords["iteration"][::stride], history[::stride], marker=_marker(history[:]))
    total.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    total.set(xlabel="iteration $c$", ylabel=r"spread $\Omega$ ($a^2$)")
    draw_change(change, result)
    return fig


def draw_change(ax: Axes, result: Result) -> None:
    history = result.model["wannier/history"][:]
    change = np.maximum(np.abs(np.diff(history)), 1e-16)
    every = slice(None, None, block_size(len(change), 20000))
    ax.semilogy(np.arange(1, len(history))[every], change[every], marker=_marker(history))
    ax.axhline(result.settings["wannier"]["tolerance"], color="0.5", ls=":", label="tolerance")
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.legend(loc="upper right")
    ax.set(xlabel="iteration $c$", ylabel=r"$|\Omega^{(c)} - \Omega^{(c-1)}|$ ($a^2$)")


def _marker(history: Values) -> str:
    return "." if len(history) <= 100 else ""
