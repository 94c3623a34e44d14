"""Wannier90: the localisation of bands 2 to 4 of the paper's reference medium, from our export.

The exported .amn holds the finished functions, so it is replaced by the projections on the
Gaussians from which gyrowave starts. Both programs stop when the spread changes by 1e-10. They
minimise different finite-difference forms of it, and the check uses Wannier90's. gyrowave's time
is that of its whole model stage: Wannier90's does not include the bands, overlaps or hoppings.
"""

import re
import shutil

import numpy as np
from bench import CRYSTAL, Bench, require

import gyrowave
from gyrowave.layout import Values

MESH = 24


def install() -> None:
    require("wannier90.x", "wannier90")


def compare(bench: Bench) -> None:
    case = f'{CRYSTAL}[model]\nmethod = "perturbative"\nmesh = {MESH}\n'
    with bench.run(case) as result:
        summary = result.summary
        for ending in ("mmn", "eig"):
            shutil.copy(result.path / f"model.{ending}", bench.folder)
        win = (result.path / "model.win").read_text()
        (bench.folder / "model.win").write_text(re.sub(r"conv_tol = \S+", "conv_tol = 1e-10", win))
        k = np.loadtxt(win.partition("begin kpoints")[2].splitlines()[1:-1])[:, :2]
        (bench.folder / "model.amn").write_text(trial_amn(result, k))
        start = float(result.model["wannier/history"][0])
    _, seconds = bench.call("wannier90.x", "model")
    log = (bench.folder / "model.wout").read_text()
    steps = re.findall(r"^ +(\d+) +\S+ +\S+ +(\S+) +\S+ +<-- CONV", log, re.MULTILINE)
    theirs = re.findall(r"WF centre and spread.*\)\s*(\S+)", log.rpartition("Final State")[2])
    ours = summary["wannier"]["wannier90_spreads"][1:]
    difference = np.abs(np.sort(np.array(theirs, dtype=float)) - np.sort(ours)).max()
    bench.report(f"bands 2 to 4, {MESH}×{MESH} k-points, from Gaussians")
    bench.report(
        "  spread at the start: gyrowave's, Wannier90's", f"{start:.4f}, {float(steps[0][1]):.4f}"
    )
    bench.check("  largest difference in the final spreads", difference, 1e-4)
    bench.report(
        "  gyrowave, the whole model stage",
        f"{summary['wannier']['iterations']} iterations, {summary['seconds']['model']:.2f} s",
    )
    bench.report("  Wannier90, the minimisation", f"{steps[-1][0]} iterations, {seconds:.2f} s")


def trial_amn(result: gyrowave.Result, k: Values) -> str:
    """⟨band|trial⟩ = Σ ⟨band|function⟩ exp(−ik·R) ⟨function in cell R|trial⟩, in a .amn file."""
    table = np.loadtxt(result.path / "model.amn", skiprows=2)
    onto_functions = (table[:, 3] + 1j * table[:, 4]).reshape(len(k), 3, 3).transpose(0, 2, 1)
    functions = result.model["wannier/functions"]
    x, y = np.meshgrid(functions.coords["r1"], functions.coords["r2"])
    rod = 2.0 ** -((np.hypot(x - x.round(), y - y.round()) / 0.11) ** 6)
    mu, kappa = 1 + 13 * rod, 12.4 * rod
    weighted = functions[1:].conj() * (1 + 14 * rod) * (mu - kappa**2 / mu)
    overlaps = np.zeros((len(k), 3, 3), complex)
    for m, n in np.ndindex(9, 9):
        cell = np.array([m - 4, n - 4])
        block = np.einsum("pyx,nyx->pn", weighted, trials(x + cell[0], y + cell[1]))
        overlaps += np.exp(-2j * np.pi * k @ cell)[:, None, None] * block
    table[:, 3:] = (onto_functions @ overlaps).transpose(0, 2, 1).reshape(-1, 1).view(float)
    table[:, 3:] /= np.abs(table[:, 3:]).max()
    lines = (f"{m:.0f} {n:.0f} {i:.0f} {a:.12f} {b:.12f}\n" for m, n, i, a, b in table)
    return f"projections on Gaussians\n3 {len(k)} 3\n{''.join(lines)}"


def trials(x: Values, y: Values) -> Values:
    """An s orbital in the void, and p orbitals along the diagonals of the rod."""
    void = np.exp(-((x + 0.5) ** 2 + (y + 0.5) ** 2) / (2 * 0.22**2))
    rod = np.exp(-(x**2 + y**2) / (2 * 0.15**2)) / 0.15
    return np.array([void, (x + y) * rod, (x - y) * rod])
