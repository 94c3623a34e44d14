"""A whole run on an imported model of 76 orbitals, against NumPy's eigh on its 24 × 24 mesh."""

import itertools
import shutil
from collections.abc import Callable

import numpy as np
from bench import Bench, timed

from gyrowave.layout import Values

Blocks = dict[tuple[int, int], Values]

ORBITALS = 76
MESH = 24


def install() -> None:
    """NumPy comes with gyrowave's Python package."""


def decaying(orbitals: int, reach: int, seed: int) -> Blocks:
    """Random hoppings that fall off as a Wannier model's do, with a gap in the middle."""
    random = np.random.default_rng(seed)
    blocks: Blocks = {}
    for m, n in itertools.product(range(-reach, reach + 1), repeat=2):
        if (m, n) >= (0, 0):
            parts = random.normal(size=(2, orbitals, orbitals)) / np.sqrt(orbitals)
            block = 0.5 * np.exp(-1.2 * np.hypot(m, n)) * (parts[0] + 1j * parts[1])
            blocks[m, n], blocks[-m, -n] = block, block.conj().T
    levels = np.linspace(-4, 4, orbitals)
    blocks[0, 0] = blocks[0, 0] + blocks[0, 0].conj().T + np.diag(levels + 2 * np.sign(levels))
    return blocks


def random_model() -> Blocks:
    return decaying(ORBITALS, 6, seed=1)


def spinful_model() -> Blocks:
    """Time reversal, and weak spin-orbit coupling: Kramers pairs that split a little."""
    up, flips = decaying(ORBITALS // 2, 3, seed=2), decaying(ORBITALS // 2, 3, seed=3)
    blocks: Blocks = {}
    for (m, n), block in up.items():
        flip = 0.02 * (flips[m, n] - flips[-m, -n].T)
        blocks[m, n] = np.block([[block.real, flip], [-flip.conj(), block.real]])
    return blocks


def supercell_model() -> Blocks:
    """19 × 2 cells of a Chern insulator, with disorder."""
    hops = {(1, 0): [[0.5, -0.5j], [-0.5j, -0.5]], (0, 1): [[0.5, -0.5], [0.5, -0.5]]}
    cells = itertools.product(range(-1, 2), repeat=2)
    blocks: Blocks = {(m, n): np.zeros((ORBITALS, ORBITALS), complex) for m, n in cells}
    for x, y, ((dx, dy), hop) in itertools.product(range(19), range(2), hops.items()):
        (m, to_x), (n, to_y) = divmod(x + dx, 19), divmod(y + dy, 2)
        p, q = 2 * (2 * x + y), 2 * (2 * to_x + to_y)
        blocks[m, n][p : p + 2, q : q + 2] += hop
        blocks[-m, -n][q : q + 2, p : p + 2] += np.conj(hop).T
    disorder = np.random.default_rng(4).uniform(-0.3, 0.3, ORBITALS)
    blocks[0, 0] += np.diag(np.tile([1.0, -1.0], ORBITALS // 2) + disorder)
    return blocks


def twisted_bilayer() -> Blocks:
    """Two sheets of graphene at 13.17°, with the hoppings of Slater and Koster."""
    sheet = 2.46 * np.array([[1, 0], [0.5, np.sqrt(0.75)]])
    sites = []
    for height, (i, j) in ((0.0, (2, 3)), (3.35, (3, 2))):
        cell = np.array([[i, j], [-j, i + j]])
        grid = np.array(list(itertools.product(range(-9, 9), repeat=2)))
        places = np.vstack([grid, grid + 1 / 3]) @ np.linalg.inv(cell)
        inside = places[np.all(np.floor(places + 1e-9) == 0, axis=1)]
        sites.append(np.column_stack([inside, np.full(len(inside), height)]))
    frame = np.eye(3)
    frame[:2, :2] = cell @ sheet
    every = np.vstack(sites)
    blocks: Blocks = {}
    for m, n in itertools.product(range(-1, 2), repeat=2):
        bonds = (every[None] - every[:, None] + np.array([m, n, 0])) @ frame
        length = np.maximum(np.linalg.norm(bonds, axis=2), 1e-9)
        upright = (bonds[..., 2] / length) ** 2
        pi, sigma = -2.7 * np.exp((1.42 - length) / 0.45), 0.48 * np.exp((3.35 - length) / 0.45)
        blocks[m, n] = np.where((length > 1) & (length < 6), pi + upright * (sigma - pi), 0) + 0j
    return blocks


MODELS: dict[str, Callable[[], Blocks]] = {
    "random": random_model,
    "spinful": spinful_model,
    "supercell": supercell_model,
    "twisted bilayer": twisted_bilayer,
}


def hr_text(blocks: Blocks) -> str:
    """As Wannier90 writes it, with six decimals."""
    lines = ["seeded model", str(len(blocks[0, 0])), str(len(blocks)), " 1" * len(blocks)]
    for (m, n), block in blocks.items():
        lines += [
            f"{m:5}{n:5}{0:5}{p + 1:5}{q + 1:5}{z.real:12.6f}{z.imag:12.6f}"
            for (q, p), z in np.ndenumerate(block.T)
        ]
    return "\n".join(lines) + "\n"


def mesh_matrices(blocks: Blocks) -> Values:
    k = np.array([(i, j) for j in range(MESH) for i in range(MESH)]) / MESH
    phases = np.exp(2j * np.pi * k @ np.array(list(blocks)).T)
    return np.tensordot(phases, np.round(list(blocks.values()), 6), 1)


def compare(bench: Bench) -> None:
    for name, make in MODELS.items():
        blocks = make()
        (bench.folder / "large_hr.dat").write_text(hr_text(blocks))
        (energies, _), theirs = timed(np.linalg.eigh, mesh_matrices(blocks))
        bench.report(f"{name}, {len(blocks)} lattice vectors: NumPy's mesh", f"{theirs:.2f} s")
        case = "[model]\nimport = 'large_hr.dat'\n[bands]\n"
        for what, more in (("one k-point", "mesh = 0\npoints = [[0.1, 0.2]]\n"), ("whole run", "")):
            shutil.rmtree(bench.folder / "result", ignore_errors=True)
            result, ours = timed(bench.run, case + more)
            with result:
                found = result.model["mesh/frequency"][:].reshape(energies.shape)
            bench.report(f"{name}: {what}", f"{ours:.2f} s, {ours / theirs:.1f}×", "≤ 10×")
        bench.check(f"{name}: energies differ by", np.abs(found - energies).max(), 1e-10)
