"""The profile of a strip's mode: its amplitudes on the rows for which they are stored."""

import numpy as np

from gyrowave.decimate import SLAB, slabs
from gyrowave.errors import ResultError
from gyrowave.layout import Values
from gyrowave.result import Result


class Profile:
    """One entry of `profiles/amplitude`, without the zeros that pad it to the longest.

    For a full-wave strip it is an entry of `profiles/field`, and the samples of the field in a row
    take the place of the orbitals.
    """

    def __init__(self, result: Result, index: int) -> None:
        name = "profiles/field" if "profiles/field" in result.strip else "profiles/amplitude"
        self._amplitude = result.strip[name]
        self._index = index
        self.orbitals = self._amplitude.shape[2]
        first = int(result.strip["profiles/first_row"][index])
        self.rows = range(first, first + self._length())

    def read(self, rows: range | None = None) -> Values:
        """The amplitudes by row and orbital, on all stored rows by default; zero on others."""
        numbers = np.array(self.rows if rows is None else rows, dtype=int) - self.rows.start
        values = np.zeros((len(numbers), self.orbitals), complex)
        inside = (numbers >= 0) & (numbers < len(self.rows))
        if inside.any():
            low, high = numbers[inside].min(), numbers[inside].max()
            values[inside] = self._amplitude[self._index, low : high + 1][numbers[inside] - low]
        return values

    def _length(self) -> int:
        for part in reversed(list(slabs(range(self._amplitude.shape[1]), SLAB))):
            filled = np.flatnonzero(self._amplitude[self._index, part].any(axis=1))
            if len(filled) > 0:
                return int(part.start + filled[-1] + 1)
        return 0


def profile(result: Result, mode: int) -> Profile:
    """The profile of the mode with this index in `modes`. Raises ResultError if none is stored."""
    found = np.flatnonzero(result.strip["profiles/mode"][:] == mode)
    if len(found) == 0:
        raise ResultError(f"{result.path} has no profile of mode {mode}; see strip.profiles")
    return Profile(result, int(found[0]))
