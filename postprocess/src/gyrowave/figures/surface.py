"""The surface spectral function of the two half-planes."""

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from gyrowave.decimate import Blocks, block_maxima
from gyrowave.figures import plane, style, units
from gyrowave.figures.registry import figure
from gyrowave.figures.strip import draw_branches, folded, kx_axis
from gyrowave.result import Result
from gyrowave.strip_modes import PLACE_NAMES, sample_modes

PIXELS = 1600  # the most along each axis
DECADES = 4  # of the logarithmic colour scale
WALLS = (-1, 1)  # the keys in PLACE_NAMES of the bottom and top, as along the dimension `wall`


@figure("strip/surface/spectral")
def surface_spectrum(result: Result) -> Figure:
    """A(kx, ω) on each wall, with the edges of the projected bulk bands and the edge modes."""
    stage = result.strip
    fig, axes = style.panels(2, (4.6, 4.6))
    walls = [_shrunk(result, wall) for wall in range(len(WALLS))]
    peak = max(np.finfo(float).eps, *(blocks.values.max() for blocks in walls))
    scale = LogNorm(peak / 10**DECADES, peak)
    frequencies = stage["surface/frequency"][:]
    for ax, blocks, place in zip(axes, walls, WALLS, strict=True):
        kx, order = np.unique(folded(stage["surface/kx"][:][blocks.rows]), return_index=True)
        values = np.maximum(blocks.values[order].T, peak / 10**DECADES)
        # A copy on either side lets the columns at the zone's edge wrap around.
        for shift in (0, -2 * np.pi, 2 * np.pi):
            mesh = ax.pcolormesh(
                plane.edges(kx, 0.1) + shift,
                plane.edges(frequencies[blocks.columns], 0.1),
                values,
                norm=scale,
                cmap="bone_r",
                rasterized=True,
            )
        for edge in stage["bulk/range"][:].reshape(len(stage["bulk/kx"]), -1).T:
            ax.plot(stage["bulk/kx"][:], edge, "--", color=style.ORANGE, lw=0.8, label="bulk bands")
        draw_branches(ax, result, sample_modes(result, place), place, width=0.9)
        kx_axis(ax, result)
        ax.set(ylim=frequencies[[0, -1]], title=PLACE_NAMES[place])
    units.frequency_axis(axes[0], result)
    unit = "energy" if result.energies else "frequency"
    fig.colorbar(mesh, ax=axes, label=rf"$A(k_x, \omega)$, states per unit of {unit}")
    style.legend_below(fig, *axes)
    return fig


def _shrunk(result: Result, wall: int) -> Blocks:
    spectral = result.strip["surface/spectral"]
    along, across, _ = spectral.shape
    return block_maxima(lambda i, j: spectral[i, j, wall], range(along), range(across), PIXELS)
