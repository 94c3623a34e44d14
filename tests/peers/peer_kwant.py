"""Kwant: the modes of the stable model's strip in a window, built from model_hr.dat.

Kwant builds the matrices and leaves the eigenproblem to SciPy. The narrow strip is solved densely,
which also checks the number of modes. The wide ones use shift-invert, and Kwant is told how many
modes there are, which favours it: gyrowave's time includes counting them, and writing its files.
"""

import itertools
import warnings
from typing import Any

import numpy as np
from bench import CRYSTAL, Bench, pip_install, read_hoppings, timed

import gyrowave
from gyrowave.layout import Values

WINDOW = (0.535, 0.56)  # within the main gap
WIDE_WINDOW = (0.45, 0.62)  # takes in bulk modes too
# The half width, the wave numbers, the window, and whether Kwant's matrix is dense.
STRIPS = [
    (50, np.linspace(-3, 3, 32).tolist(), WIDE_WINDOW, True),
    (1000, [-2.4, -2.3, -2.2, -2.1, 2.1, 2.2, 2.3, 2.4], WINDOW, False),
    (10000, [-2.3, 2.3], WINDOW, False),
]


def install() -> None:
    # Kwant comes as source, which needs NumPy 1 and does not declare its build's requirements.
    pip_install("numpy<2", "scipy<1.14", "setuptools", "wheel", "tinyarray")
    pip_install("--no-build-isolation", "kwant==1.5.0")


def compare(bench: Bench) -> None:
    for half_width, kx, window, dense in STRIPS:
        strip = f"half_width = {half_width}\nkx = {kx}\nwindow = {list(window)}\ncensus = false"
        with bench.run(f'{CRYSTAL}[strip]\n{strip}\nprofiles = "edge"\n') as result:
            seconds = result.summary["seconds"]["strip"]
            ours = [
                result.strip["modes/frequency"][:][result.strip["modes/kx"][:] == k] for k in kx
            ]
            system, assembling = timed(build, result, half_width)
        solving, worst = 0.0, 0.0
        for k, expected in zip(kx, ours, strict=True):
            matrix, spent = timed(matrix_at, system, k)
            assembling += spent
            found, spent = timed(solve, matrix, window, None if dense else len(expected))
            solving += spent
            same_count = len(found) == len(expected)
            worst = max(worst, np.abs(found - expected).max(initial=0) if same_count else np.inf)
        count = sum(map(len, ours))
        bench.report(f"half width {half_width}, {len(kx)} kx, {count} modes")
        bench.check("  largest difference in frequency", worst if count else np.inf, 1e-10)
        bench.report("  gyrowave", f"{seconds:.2f} s")
        for what, spent in (
            (f"Kwant, with {'a dense solver' if dense else 'shift-invert'}", assembling + solving),
            ("  of which SciPy's solver", solving),
        ):
            bench.report(f"  {what}", f"{spent:.2f} s, {spent / seconds:.1f}×")


def build(result: gyrowave.Result, half_width: int) -> Any:
    """The strip of a square lattice with a rod at the origin, as a finite system that takes k_x."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "MUMPS")  # Kwant's transport solver is not used
        import kwant

    # The orbitals at one height are cut off together, so they make one site.
    heights = result.model["centres"][:, 1].round(6)
    families = [
        (kwant.lattice.square(name=str(y), norbs=int((heights == y).sum())), heights == y, y)
        for y in np.unique(heights)
    ]
    hoppings = read_hoppings(result.path / "model_hr.dat")
    builder = kwant.Builder(kwant.TranslationalSymmetry((1, 0)))
    for family, own, y in families:
        rows = (n for n in range(-half_width - 2, half_width + 3) if abs(n + y) < half_width + 1e-4)
        builder[(family(0, n) for n in rows)] = hoppings[0, 0][np.ix_(own, own)]
    for cell, block in hoppings.items():
        for (to, own, y), (source, other, other_y) in itertools.product(families, repeat=2):
            part = block[np.ix_(own, other)]
            # Kwant adds each hopping's adjoint by itself.
            if (*cell, other_y) > (0, 0, y) and part.any():
                builder[kwant.HoppingKind((-cell[0], -cell[1]), to, source)] = part
    return kwant.wraparound.wraparound(builder).finalized()


def matrix_at(system: Any, kx: float) -> Any:
    return system.hamiltonian_submatrix(params={"k_x": kx}, sparse=True).tocsc()


def solve(matrix: Any, window: tuple[float, float], count: int | None) -> Values:
    """The frequencies in the window: of all the modes, or of the `count` nearest its middle."""
    from scipy.linalg import eigh
    from scipy.sparse.linalg import eigsh

    low, high = (2 * np.pi * np.array(window)) ** 2
    if count == 0:
        return np.empty(0)
    if count is None:
        values, _ = eigh(matrix.toarray(), subset_by_value=(low, high))
    else:
        values, _ = eigsh(matrix, count, sigma=(low + high) / 2)
    return np.asarray(np.sqrt(np.sort(values[(values >= low) & (values <= high)])) / (2 * np.pi))
