"""MPB: four bands of a dielectric cylinder on a mesh of k-points, at equal error.

The error is the largest relative one at X and M, in untimed runs. gyrowave takes the lowest
cutoff at which its error is no larger than MPB's. Both times are of whole processes, and that of
gyrowave includes its gaps, Chern numbers and Wilson loops. MPB's eigensolver has its defaults.
"""

import numpy as np
from bench import Bench, require, timed

from gyrowave.layout import Values

MESH = 24
RESOLUTION = 128  # MPB's
CUTOFFS = (6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48)
POINTS = [[0.5, 0.0], [0.5, 0.5]]
# From cylindrical waves that are matched on the cell's boundary.
EXACT = np.array(
    [[0.313389, 0.489785, 0.756942, 0.833427], [0.360697, 0.668185, 0.668185, 0.706552]]
)
CYLINDER = '[[crystal.rod]]\nprofile = "cylinder"\nradius = 0.11\nepsilon = 15.0\n'


def install() -> None:
    require("mpb", "mpb")


def compare(bench: Bench) -> None:
    # MPB starts from the last point's fields, and may then miss a band of another symmetry. So
    # its error is taken from a fresh start at each point. The mesh's rows alternate in direction.
    goal = error_of(np.vstack([run_mpb(bench, [k])[0] for k in POINTS]))
    steps = np.arange(1, MESH + 1) / MESH - 0.5
    mesh = [[k1, k2] for j, k2 in enumerate(steps) for k1 in steps[:: -1 if j % 2 else 1]]
    _, their_seconds = run_mpb(bench, mesh)
    cutoff = next((c for c in CUTOFFS if error_of(run_ours(bench, c, 0)) <= goal), CUTOFFS[-1])
    ours, seconds = timed(run_ours, bench, cutoff, MESH)
    bench.report(f"dielectric cylinder, 4 bands, {MESH}×{MESH} k-points")
    bench.check(f"  error of MPB at resolution {RESOLUTION}", goal, 3e-4)
    bench.check(f"  error of gyrowave at resolution {cutoff}", error_of(ours), float(f"{goal:.6g}"))
    bench.report("  gyrowave", f"{seconds:.2f} s")
    bench.report("  MPB", f"{their_seconds:.2f} s, {their_seconds / seconds:.1f}×", "≥ 20×")


def error_of(frequencies: Values) -> float:
    return float(np.abs(frequencies / EXACT - 1).max())


def run_ours(bench: Bench, cutoff: int, mesh: int) -> Values:
    bands = f"count = 4\nmesh = {mesh}\nresolution = {cutoff}\npath_points = 1\npoints = {POINTS}"
    with bench.run(f"{CYLINDER}[bands]\n{bands}\n") as result:
        return result.bands["points/frequency"][:]


def run_mpb(bench: Bench, points: list[list[float]]) -> tuple[Values, float]:
    """The frequencies at the points, and the wall time."""
    (bench.folder / "bands.ctl").write_text(
        f"""(set! geometry-lattice (make lattice (size 1 1 no-size)))
(set! geometry (list (make cylinder (center 0 0 0) (radius 0.11) (height infinity)
                       (material (make dielectric (epsilon 15))))))
(set! resolution {RESOLUTION})
(set! num-bands 4)
(set! output-epsilon (lambda () #t))
(set! k-points (list {" ".join(f"(vector3 {k1} {k2} 0)" for k1, k2 in points)}))
(run-tm)
"""
    )
    log, seconds = bench.call("mpb", "bands.ctl")
    _, *lines = (line.split(",") for line in log.splitlines() if line.startswith("tmfreqs:"))
    return np.array([line[6:] for line in lines], dtype=float), seconds
