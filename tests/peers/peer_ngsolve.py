"""NGSolve: the field of a line current among YIG rods in a lossy metal box, at equal error.

The error is the largest at the probes, over the largest field there. It is measured against NGSolve
at a higher degree, or against known values. gyrowave takes the loosest tolerance at which its error
is no larger than NGSolve's. NGSolve has curved elements on a mesh made for these boxes (see
ngsolve_box.py), static condensation, and the lowest degree that gives an error below 2e-3.
"""

import json
import statistics
import sys
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from bench import Bench, pip_install

from gyrowave.layout import Values

YIG = 'profile = "cylinder"\nepsilon = 15.0\nmu = 14.0\nkappa = 12.4\n'
RADIUS = 0.11
FREQUENCY = 0.552
SWEEP = np.linspace(0.53, 0.57, 200).tolist()
SAMPLES = [0, 50, 100, 149, 199]  # of the sweep: where NGSolve is timed, and errors are taken
TOLERANCES = (0.1, 3e-2, 1e-2, 3e-3, 1e-3, 1e-4)
# NGSolve's degree, and its layers of smaller elements at each re-entrant corner.
TIMED = {"degree": 8, "layers": 2}
CONVERGED = {"degree": 11, "layers": 5}  # within 2e-5 of KNOWN
# The notched box's field at FREQUENCY, from finite elements on another mesh, to the digits shown.
KNOWN = np.array([[-0.016411 - 0.062207j, 0.026921 + 0.011565j, -0.012893 - 0.012468j]])


@dataclass
class Box:
    device: str  # gyrowave's tables for the geometry, after the line [device]
    rods: list[list[float]]  # the same for NGSolve: x, y and the radius
    source: list[float]
    probes: list[list[float]]
    loss: float = 0.01


@dataclass
class Run:
    setting: str
    field: Values  # by frequency and probe
    seconds: float  # of the solver
    wall: float  # from launch to exit


def install() -> None:
    pip_install("ngsolve==6.2.2608")


def compare(bench: Bench) -> None:
    compare_sweep(bench)
    compare_launch(bench)
    compare_disordered(bench)


def compare_sweep(bench: Bench) -> None:
    """gyrowave's time includes its meshes. NGSolve's leaves out its mesh and first frequency."""
    box, sampled = notched_box(), [SWEEP[i] for i in SAMPLES]
    exact = run_ngsolve(bench, box, sampled, CONVERGED).field
    theirs = run_ngsolve(bench, box, sampled, TIMED)
    ours = run_as_accurate(bench, box, SWEEP, SAMPLES, exact, error_of(theirs.field, exact))
    bench.report(f"the notched box, {len(SWEEP)} frequencies: the time for each")
    report(bench, ours, theirs, exact, (ours.seconds / len(SWEEP), theirs.seconds), "≥ 50×")


def compare_launch(bench: Bench) -> None:
    box = notched_box()
    theirs = run_ngsolve(bench, box, [FREQUENCY], TIMED)
    ours = run_as_accurate(bench, box, [FREQUENCY], [0], KNOWN, error_of(theirs.field, KNOWN))
    bench.report("the notched box, one frequency, from launch to exit")
    report(bench, ours, theirs, KNOWN, (ours.wall, theirs.wall), "≥ 1×")


def compare_disordered(bench: Bench) -> None:
    """Both times include the meshes, and leave out the launch."""
    box = disordered_box()
    exact = run_ngsolve(bench, box, [FREQUENCY], CONVERGED).field
    theirs = run_ngsolve(bench, box, [FREQUENCY], TIMED)
    ours = run_as_accurate(bench, box, [FREQUENCY], [0], exact, error_of(theirs.field, exact))
    bench.report(f"{len(box.rods)} rods that all differ, one frequency")
    report(bench, ours, theirs, exact, (ours.seconds, theirs.seconds), "≥ 3×")


def report(
    bench: Bench, ours: Run, theirs: Run, exact: Values, times: tuple[float, float], target: str
) -> None:
    goal = error_of(theirs.field, exact)
    bench.check(f"  error of NGSolve at {theirs.setting}", goal, 2e-3)
    bench.check(
        f"  error of gyrowave at {ours.setting}", error_of(ours.field, exact), float(f"{goal:.6g}")
    )
    bench.report("  gyrowave", f"{times[0]:.3g} s")
    bench.report("  NGSolve", f"{times[1]:.3g} s, {times[1] / times[0]:.1f}×", target)


def notched_box() -> Box:
    """31×9 cells, less the 3×3 that a metal notch takes from the middle of the top wall."""
    device = f"""x = [-15.5, 15.5]
y = [-4.5, 4.5]
[[device.region]]
x = [-15.0, 15.0]
y = [-4.0, 4.0]
[[device.metal]]
x = [-1.5, 1.5]
y = [1.5, 4.5]
[[crystal.rod]]
radius = {RADIUS}
{YIG}"""
    rods = [[x, y, RADIUS] for x in range(-15, 16) for y in range(-4, 5) if abs(x) > 1 or y < 2]
    return Box(device, rods, [-11.5, 3.5], [[-5.5, 3.5], [7.5, 3.5], [14.5, 0.5]])


def disordered_box() -> Box:
    """30×20 rods, each moved by up to 0.05 along each axis, and resized by up to 3%."""
    regular = np.array([[x, y, RADIUS] for x in range(30) for y in range(20)])
    noise = np.random.default_rng(1).uniform(-1, 1, regular.shape)
    rods = (regular + noise * [0.05, 0.05, 0.03 * RADIUS]).tolist()
    device = "x = [-0.5, 29.5]\ny = [-0.5, 19.5]\n" + "".join(
        f"[[device.rod]]\ncentre = {[x, y]}\nradius = {radius}\n{YIG}" for x, y, radius in rods
    )
    return Box(device, rods, [3.5, 18.5], [[9.5, 18.5], [22.5, 18.5], [28.5, 15.5]])


def error_of(field: Values, exact: Values) -> float:
    return float((np.abs(field - exact).max(axis=1) / np.abs(exact).max(axis=1)).max())


def run_as_accurate(
    bench: Bench, box: Box, frequencies: list[float], kept: list[int], exact: Values, goal: float
) -> Run:
    """gyrowave's run at the loosest tolerance that meets the goal at the kept frequencies."""
    for tolerance in TOLERANCES:
        run = run_ours(bench, box, frequencies, tolerance)
        run.field = run.field[kept]
        if error_of(run.field, exact) <= goal:
            break
    return run


def run_ours(bench: Bench, box: Box, frequencies: list[float], tolerance: float) -> Run:
    (bench.folder / "device.toml").write_text(
        f'[device]\nboundary = "metal"\ntolerance = {tolerance}\n{box.device}'
        f"[steady]\nfrequencies = {frequencies}\nloss = {box.loss}\nmaps = []\n"
        f"[[steady.source]]\nat = {box.source}\n"
        + "".join(f"[[steady.probe]]\nat = {probe}\n" for probe in box.probes)
    )
    # Each run has a new folder, so that it reuses nothing.
    with tempfile.TemporaryDirectory(dir=bench.folder) as folder:
        _, wall = bench.call(str(bench.program), "run", "device.toml", "-o", folder)
        summary = json.loads((Path(folder) / "summary.json").read_text())
    field = np.array([point["probes"] for point in summary["steady"]["points"]]) @ [1, 1j]
    seconds = summary["seconds"]["device"] + summary["seconds"]["steady"]
    return Run(f"tolerance {tolerance:g}", field, seconds, wall)


def run_ngsolve(bench: Bench, box: Box, frequencies: list[float], mesh: dict[str, int]) -> Run:
    """With several frequencies, the solver's time is the median of those after the first."""
    job = asdict(box) | mesh | {"frequencies": frequencies}
    del job["device"]
    (bench.folder / "job.json").write_text(json.dumps(job))
    program = Path(__file__).resolve().with_name("ngsolve_box.py")
    printed, wall = bench.call(sys.executable, str(program), "job.json")
    result = json.loads(printed.splitlines()[-1])
    seconds = statistics.median(result["seconds"][1:] or result["seconds"])
    setting = f"degree {mesh['degree']}, {result['unknowns']} unknowns"
    return Run(setting, np.array(result["probes"]) @ [1, 1j], seconds, wall)
