"""Reads the intensities of an evolution at the size of a picture, and finds where the wave is."""

from dataclasses import dataclass

import numpy as np

from gyrowave.decimate import Blocks, block_maxima
from gyrowave.figures.plane import Extent
from gyrowave.layout import Values
from gyrowave.result import Result
from gyrowave.stage import Stage

PIXELS = 1600  # the most along each axis
VISIBLE = 0.05  # a cell counts as holding the wave above this share of the peak intensity
MARGIN = 3  # cells that are shown around those


@dataclass(frozen=True)
class Window:
    """Part of the domain, as indices into /rows and /columns."""

    rows: range
    columns: range

    @staticmethod
    def whole(evolve: Stage) -> "Window":
        return Window(range(len(evolve["rows"])), range(len(evolve["columns"])))


@dataclass(frozen=True)
class Picture:
    values: Values
    extent: Extent  # in lattice coordinates


def cell_intensity(evolve: Stage, snapshot: int, window: Window) -> Picture:
    """Σ|a|² over the orbitals of each cell."""
    return _picture(_intensity(evolve, snapshot, window, slice(None)), _first_cell(evolve), 1)


def orbital_intensity(evolve: Stage, snapshot: int, window: Window, orbital: int) -> Picture:
    """|a|² of one orbital, with each pixel centred on it."""
    centre = evolve["centres"][orbital] @ np.linalg.inv(evolve["lattice"][:])
    blocks = _intensity(evolve, snapshot, window, slice(orbital, orbital + 1))
    return _picture(blocks, _first_cell(evolve) + centre, 1)


def field_intensity(evolve: Stage, snapshot: int, window: Window) -> Picture:
    """|E|² of the stored field, within the window."""
    field = evolve["field"]
    samples = field.attrs["samples"]
    rows, columns = (
        range(cells.start * samples, cells.stop * samples)
        for cells in (window.rows, window.columns)
    )
    blocks = block_maxima(lambda j, i: np.abs(field[snapshot, j, i]) ** 2, rows, columns, PIXELS)
    return _picture(blocks, _first_cell(evolve) - 0.5, samples)


def active_window(result: Result, snapshots: list[int]) -> Window:
    """The cells that hold the visible wave in these snapshots, and the sources and probes."""
    evolve = result.evolve
    whole = Window.whole(evolve)
    settings = result.settings["evolve"]
    marked = [item["at"] for item in settings.get("source", []) + settings.get("probe", [])]
    cells = np.reshape(marked, (-1, 2)) @ np.linalg.inv(evolve["lattice"][:]) - _first_cell(evolve)
    columns, rows = cells.T.tolist()
    for snapshot in snapshots:
        blocks = _intensity(evolve, snapshot, whole, slice(None))
        j, i = np.nonzero(blocks.values > VISIBLE * blocks.values.max())
        for found, hits, starts in ((rows, j, blocks.rows), (columns, i, blocks.columns)):
            if len(hits) > 0:
                found += [starts[hits.min()], starts[hits.max()] + starts.step - 1]
    return Window(_around(rows, whole.rows), _around(columns, whole.columns)) if rows else whole


def _around(found: list[float], whole: range) -> range:
    low, high = (round(x) for x in np.clip([min(found), max(found)], 0, len(whole) - 1).tolist())
    return whole[max(low - MARGIN, 0) : high + MARGIN + 1]


def _first_cell(evolve: Stage) -> Values:
    return np.array([evolve["columns"][0], evolve["rows"][0]])


def _intensity(evolve: Stage, snapshot: int, window: Window, orbitals: slice) -> Blocks:
    amplitude = evolve["amplitude"]

    def read(rows: slice, columns: slice) -> Values:
        # Contiguous reads are much faster than strided ones.
        values = amplitude[snapshot, rows, columns][..., orbitals]
        return np.asarray((np.abs(values) ** 2).sum(axis=-1))

    return block_maxima(read, window.rows, window.columns, PIXELS)


def _picture(blocks: Blocks, origin: Values, samples: int) -> Picture:
    """Places the blocks. `origin` is the lattice coordinate of entry [0, 0] of the whole array."""
    left, right, bottom, top = (
        float(first + (starts.start + count * starts.step - 0.5) / samples)
        for first, starts in zip(origin, (blocks.columns, blocks.rows), strict=True)
        for count in (0, len(starts))
    )
    return Picture(blocks.values, (left, right, bottom, top))
