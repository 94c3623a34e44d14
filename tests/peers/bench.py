"""What the peers share: installing, running gyrowave, timing and reporting."""

import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

import gyrowave
from gyrowave.layout import Values

T = TypeVar("T")

CRYSTAL = """
[[crystal.rod]]
radius = 0.11
epsilon = 15.0
mu = 14.0
kappa = 12.4
"""


@dataclass
class Bench:
    program: Path
    folder: Path
    agreed: bool = True

    def run(self, case: str) -> gyrowave.Result:
        """Runs a case on one rank. All cases share a folder, so that a model is made once."""
        path = self.folder / "case.toml"
        path.write_text(case)
        done = subprocess.run(
            [self.program, "run", path, "-o", self.folder / "result"],
            capture_output=True,
            text=True,
        )
        if done.returncode != 0:
            raise RuntimeError(f"gyrowave exited with status {done.returncode}:\n{done.stderr}")
        return gyrowave.load(self.folder / "result")

    def call(self, *command: str) -> tuple[str, float]:
        """Runs a peer's program in the folder, and returns what it prints and its wall time."""
        start = time.perf_counter()
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
        if done.returncode != 0:
            raise RuntimeError(f"{command[0]} exited with status {done.returncode}:\n{done.stderr}")
        return done.stdout, time.perf_counter() - start

    def report(self, what: str, measured: str = "", target: str = "") -> None:
        """A line in the columns of the C++ benchmarks."""
        print(f"{what:<58}{measured:<22}{target and 'target ' + target}".rstrip(), flush=True)

    def check(self, what: str, difference: float, tolerance: float) -> None:
        """Reports a difference, and fails the benchmark if it is too large or not a number."""
        good = bool(difference <= tolerance)
        self.agreed &= good
        self.report(what, f"{difference:.1e}{'' if good else ' FAILED'}", f"≤ {tolerance:g}")


def pip_install(*arguments: str) -> None:
    command = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*command, *arguments], check=True)


def require(program: str, package: str) -> None:
    """Debian's peers are installed by scripts/benchmark, which may need root for it."""
    if not shutil.which(program):
        sys.exit(f"{program} is not on the PATH; it is in Debian's package {package}")


def timed(work: Callable[..., T], *arguments: object) -> tuple[T, float]:
    """The work's result, and its wall time in seconds."""
    start = time.perf_counter()
    return work(*arguments), time.perf_counter() - start


def read_hoppings(path: Path) -> dict[tuple[int, int], Values]:
    """The blocks N(R) of a file in Wannier90's _hr.dat layout, by cell."""
    lines = path.read_text().splitlines()
    orbitals, cells = int(lines[1]), int(lines[2])
    table = np.loadtxt(lines[-cells * orbitals**2 :]).reshape(cells, orbitals**2, 7)
    return {
        (int(rows[0, 0]), int(rows[0, 1])): (rows[:, 5] + 1j * rows[:, 6]).reshape(orbitals, -1).T
        for rows in table
    }
