"""Shrinking arrays to the size of a picture."""

import numpy as np
import pytest

from gyrowave import decimate


@pytest.mark.parametrize("slab", [5, 37, 200, 10**6])
def test_blocks_hold_their_maxima_and_reads_are_bounded(
    slab: int, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(decimate, "SLAB", slab)
    values = np.random.default_rng(1).normal(size=(40, 61))

    def read(rows: slice, columns: slice) -> np.ndarray:
        assert values[rows, columns].size <= slab
        return values[rows, columns]

    blocks = decimate.block_maxima(read, range(3, 40), range(2, 61), limit=8)
    expected = [
        [values[j : j + 5, i : i + 8].max() for i in range(2, 61, 8)] for j in range(3, 40, 5)
    ]
    assert blocks.values.tolist() == expected


def test_a_spread_keeps_both_ends() -> None:
    assert decimate.spread(101, 3) == [0, 50, 100]
    assert decimate.spread(2, 6) == [0, 1]
