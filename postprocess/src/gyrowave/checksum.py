"""The checksums of a file's arrays; docs/output.md defines them."""

from collections.abc import Iterator

import h5py
import numpy as np
from numpy.typing import NDArray

# This and the constants in `checksum` are those of the SplitMix64 generator.
GAMMA = np.uint64(0x9E3779B97F4A7C15)
MOST_ELEMENTS = 2**18  # the most that are read at a time, which bounds the memory


def checksum(dataset: h5py.Dataset) -> int:
    """The checksum of what the dataset holds, as an unsigned number."""
    total, done = 0, 0
    for words in _pieces(dataset):
        x = words + GAMMA * np.arange(done + 1, done + 1 + len(words), dtype=np.uint64)
        x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        total += int((x ^ (x >> np.uint64(31))).sum())
        done += len(words)
    return total % 2**64


def is_damaged(dataset: h5py.Dataset) -> bool:
    """Whether the dataset differs from its stored checksum. False if it has none."""
    stored = dataset.attrs.get("checksum")
    return stored is not None and checksum(dataset) != int(stored) % 2**64


def _pieces(dataset: h5py.Dataset) -> Iterator[NDArray[np.uint64]]:
    """The dataset's 64-bit words in row-major order, at most MOST_ELEMENTS elements at a time."""
    shape = dataset.shape
    if 0 in shape:
        return
    axis, inner = len(shape) - 1, 1
    while axis > 0 and inner * shape[axis] <= MOST_ELEMENTS:
        inner *= shape[axis]
        axis -= 1
    length = MOST_ELEMENTS // inner
    for outer in np.ndindex(shape[:axis]):
        for first in range(0, shape[axis], length):
            yield dataset[(*outer, slice(first, first + length))].ravel().view(np.uint64)
