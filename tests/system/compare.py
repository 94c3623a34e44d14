"""Compares the evolutions of two results.   python compare.py EXPECTED_DIR FOUND_DIR"""

import sys
from pathlib import Path

import numpy as np

import gyrowave

TOLERANCE = 1e-10


def assert_same_evolution(expected: Path, found: Path) -> float:
    """Every dataset agrees, relative to its largest entry. Returns the largest difference."""
    worst = 0.0
    with gyrowave.load(expected) as first, gyrowave.load(found) as second:
        assert sorted(second.evolve) == sorted(first.evolve)
        for name, array in first.evolve.items():
            a, b = array[...], second.evolve[name][...]
            assert b.shape == a.shape, f"{name} has the shape {b.shape}, and not {a.shape}"
            if name.endswith("time"):
                assert np.array_equal(a, b), f"{name} differs"
            assert np.array_equal(np.isnan(a), np.isnan(b)), f"{name} is NaN in other places"
            a, b = np.nan_to_num(a), np.nan_to_num(b)
            difference = np.abs(a - b).max(initial=0) / (np.abs(a).max(initial=0) or 1)
            assert difference <= TOLERANCE, f"{name} differs by {difference:.2g}"
            worst = max(worst, float(difference))
    return worst


if __name__ == "__main__":
    print(f"they agree to {assert_same_evolution(Path(sys.argv[1]), Path(sys.argv[2])):.1e}")
