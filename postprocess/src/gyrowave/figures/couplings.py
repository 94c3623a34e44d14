"""Which orbitals the model couples, and how strongly."""

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from gyrowave.figures import plane, style
from gyrowave.figures.registry import figure
from gyrowave.result import Result


@figure("model/hoppings")
def couplings(result: Result) -> Figure:
    """The sites that each orbital (a cross) is coupled to, by their largest entry of N."""
    model = result.model
    centres, lattice, cells = model["centres"][:], model["lattice"][:], model["cells"][:]
    strength = np.abs(model["hoppings"][:])
    sites = (cells @ lattice)[:, None] + centres
    far = int(np.abs(cells).max()) + 3
    others = plane.repeated(centres, lattice, range(-2 * far, 2 * far), range(-2 * far, 2 * far))
    reach = result.summary["model"].get("reach")
    if reach is None:  # an imported model
        distances = np.linalg.norm(sites[:, None] - centres[:, None], axis=-1)
        reach = distances[strength >= 1e-4 * strength.max()].max()
    half = reach + 0.7
    area = min(160.0, 500 / half**2)
    norm = LogNorm(1e-4 * strength.max(), strength.max())
    fig, axes = style.grid(len(centres), (3.3, 3.0))
    for p, ax in enumerate(axes):
        coupled = strength[:, p] > 0
        values = strength[:, p][coupled]
        order = values.argsort()  # of the orbitals on one site, the strongest is drawn last
        x, y = sites[coupled][order].T
        ax.plot(*others.T, ".", color="0.7", ms=3, zorder=0)
        dots = ax.scatter(x, y, area, values[order], norm=norm, cmap="viridis_r", linewidths=0)
        ax.plot(*centres[p], "+", color="white", ms=0.6 * area**0.5, mew=1.5)
        plane.frame(ax, np.array([centres[p] - half, centres[p] + half]))
        title = f"orbital {p + 1}: {coupled.sum()} terms"
        ax.set(xlabel="$x/a$", ylabel="$y/a$", title=title, aspect="equal")
    fig.colorbar(
        dots, ax=axes, label="$|H|$" if result.energies else "$|N|$ ($c^2/a^2$)", aspect=35
    )
    return fig
