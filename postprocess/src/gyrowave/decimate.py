"""Shrinks arrays to the size of a picture, in bounded memory.

Taking every n-th entry could miss an edge mode that is one row wide. So every entry is read, one
slab (a piece that fits in memory) at a time, and each block is replaced by its largest value.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from gyrowave.layout import Values

SLAB = 1 << 19  # the most points that one read asks for


def block_size(length: int, limit: int) -> int:
    """The smallest size of block that divides `length` entries into at most `limit` blocks."""
    return max(1, -(-length // limit))


def slabs(span: range, size: int) -> Iterator[slice]:
    """Consecutive slices, of at most `size` entries, that cover the span."""
    for start in span[::size]:
        yield slice(start, min(start + size, span.stop))


def spread(count: int, limit: int) -> list[int]:
    """At most `limit` evenly spaced indices below `count`, from the first to the last."""
    return [round(i) for i in np.linspace(0, count - 1, min(count, limit)).tolist()]


@dataclass(frozen=True)
class Blocks:
    """A shrunk array: `values[j, i]` is for the block that starts at `rows[j]`, `columns[i]`."""

    values: Values
    rows: range
    columns: range


def block_maxima(
    read: Callable[[slice, slice], Values], rows: range, columns: range, limit: int
) -> Blocks:
    """Reduces the real values `read(rows, columns)` to at most `limit` blocks along each axis."""
    shape = block_size(len(rows), limit), block_size(len(columns), limit)
    return _reduced(read, rows, columns, shape, np.maximum, -np.inf)


def block_sums(
    read: Callable[[slice, slice], Values], rows: range, columns: range, size: int
) -> Blocks:
    """Sums the complex values `read(rows, columns)` over blocks of `size` × `size` entries."""
    return _reduced(read, rows, columns, (size, size), np.add, 0j)


def _reduced(
    read: Callable[[slice, slice], Values],
    rows: range,
    columns: range,
    shape: tuple[int, int],
    combine: np.ufunc,
    initial: complex,
) -> Blocks:
    height, width = shape
    blocks = rows[::height], columns[::width]
    values = np.full((len(blocks[0]), len(blocks[1])), initial)
    for along in slabs(columns, SLAB):
        i, column_starts = _blocks_in(along, columns.start, width)
        for across in slabs(rows, SLAB // (along.stop - along.start)):
            j, row_starts = _blocks_in(across, rows.start, height)
            part = combine.reduceat(read(across, along), column_starts, axis=1)
            values[j, i] = combine(values[j, i], combine.reduceat(part, row_starts, axis=0))
    return Blocks(values, *blocks)


def _blocks_in(slab: slice, origin: int, size: int) -> tuple[slice, Values]:
    """The blocks that a slab touches, and where each of them starts within it."""
    start, stop = slab.start - origin, slab.stop - origin
    touched = slice(start // size, (stop - 1) // size + 1)
    return touched, np.maximum(np.arange(touched.start, touched.stop) * size - start, 0)
