"""Pictures of values that are sampled along the vectors of any lattice."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.transforms import Affine2D

from gyrowave.layout import Values

Extent = tuple[float, float, float, float]  # the limits along the first vector, then the second


def reciprocal(lattice: Values) -> Values:
    """The reciprocal vectors, a row each."""
    return 2 * np.pi * np.linalg.inv(lattice).T


def extent_of(first: Values, second: Values) -> Extent:
    """The extent of pixels that are centred on these evenly spaced coordinates."""
    half = [(x[1] - x[0]) / 2 for x in (first, second)]
    return first[0] - half[0], first[-1] + half[0], second[0] - half[1], second[-1] + half[1]


def edges(centres: Values, lone_width: float) -> Values:
    """The edges of bins around ascending points. A single point gets a bin of `lone_width`."""
    if len(centres) == 1:
        return np.asarray(centres[0] + lone_width * np.array([-0.5, 0.5]))
    padded = np.pad(centres, 1, mode="reflect", reflect_type="odd")
    return np.asarray((padded[1:] + padded[:-1]) / 2)


def corners(vectors: Values, extent: Extent) -> Values:
    """The Cartesian corners of an extent, in order around it."""
    left, right, bottom, top = extent
    return np.asarray([[left, bottom], [right, bottom], [right, top], [left, top]] @ vectors)


def image(ax: Axes, values: Values, vectors: Values, extent: Extent, **options: Any) -> AxesImage:
    """Draws values[j, i], where i runs along vectors[0], and fits the axes to it."""
    matrix = np.eye(3)
    matrix[:2, :2] = vectors.T
    drawn = ax.imshow(values, origin="lower", extent=extent, **options)
    drawn.set_transform(Affine2D(matrix) + ax.transData)
    frame(ax, corners(vectors, extent))
    return drawn


def frame(ax: Axes, points: Values) -> None:
    """Fits the axes to these points."""
    ax.set_xlim(points[:, 0].min(), points[:, 0].max())
    ax.set_ylim(points[:, 1].min(), points[:, 1].max())


def repeated(points: Values, lattice: Values, first: range, second: range) -> Values:
    """The points, repeated in each cell (m, n) with m in `first` and n in `second`."""
    cells = np.stack(np.meshgrid(first, second), axis=-1).reshape(-1, 1, 2)
    return np.asarray((cells @ lattice + points).reshape(-1, 2))
