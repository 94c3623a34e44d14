"""Evolutions by Maxwell's equations, against the steady solver and exact laws."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from compare import assert_same_evolution
from launch import Run, complete

import gyrowave
from gyrowave import figures, report

INPUT = Path(__file__).parents[2] / "input"
FROZEN = (
    '[[crystal.rod]]\nprofile = "cylinder"\nradius = 0.11\nepsilon = 15\nmu = 14\nkappa = 12.4\n'
)
REAL = """[crystal]
lattice_constant_mm = 38.7
[[crystal.rod]]
profile = "cylinder"
radius = 0.11
epsilon = 15
bias_oe = 1600
saturation_gauss = 1810
"""
SMOOTH = REAL.replace("cylinder", "super-gaussian")
THREE_MORE_FERRITES = "".join(
    f"""[[device.rod]]
    centre = [{x}, -0.5]
    profile = "cylinder"
    radius = 0.08
    epsilon = 12
    bias_oe = {bias}
    saturation_gauss = 1500
    """
    for x, bias in ((-1.5, -1700), (0.4, 1900), (1.5, 2500))
)
TE = """[crystal]
polarisation = "te"
[[crystal.rod]]
profile = "cylinder"
radius = 0.3
epsilon = 9
gyration = 2
"""
PROBES = [[1.5, 1.1], [-1.4, 0.5]]
DURATION, DELAY = 60.0, 360.0


def box(boundary):
    return f"""
[device]
x = [-2.5, 2.5]
y = [-1.5, 1.5]
boundary = "{boundary}"
[[device.region]]
x = [-2, 2]
y = [-1, 1]
"""


def pulse(until, loss=0.0):
    return f"""
[evolve]
solver = "maxwell"
until = {until}
loss = {loss}
probe_interval = 0.5
probe = [{{at = {PROBES[0]}}}, {{at = {PROBES[1]}}}]
line = [{{name = "across", from = [0.5, -1.5], to = [0.5, 1.5]}}]
source = [{{at = [-0.5, 1.0], frequency = 0.552, duration = {DURATION}, delay = {DELAY}}}]
"""


def run(tmp_path, text, *options, ranks=1, name="out"):
    (case := tmp_path / f"{name}.toml").write_text(text)
    complete(case, tmp_path / name, *options, ranks=ranks)
    return gyrowave.load(tmp_path / name)


def test_a_ramp_settles_to_the_notched_box(tmp_path):
    geometry = (INPUT / "notched_box.toml").read_text().partition("[steady]")[0]
    evolve = """
        [evolve]
        solver = "maxwell"
        until = 2400
        loss = 0.01
        probe = [{at = [-5.5, 3.5]}, {at = [7.5, 3.5]}, {at = [14.5, 0.5]}]
        source = [{at = [-11.5, 3.5], frequency = 0.552, ramp = 0.02}]
    """
    with run(tmp_path, geometry + evolve, ranks=2) as result:
        time, field = result.evolve["probes/time"][-1], result.evolve["probes/field"][-1]
    # From curved finite elements of a high degree.
    exact = np.array([-0.016411 - 0.062207j, 0.026921 + 0.011565j, -0.012893 - 0.012468j])
    assert np.abs(field * np.exp(-2j * np.pi * 0.552 * time) - exact).max() < 2e-3 * abs(exact[0])


@pytest.mark.parametrize(
    ("crystal", "boundary", "loss"),
    [
        (FROZEN, "metal", 0.03),
        (REAL + "linewidth_oe = 30\nloss_tangent = 1e-3\n", "metal", 0.02),
        (REAL, "open", 0.02),
        (TE, "open", 0.02),
        (SMOOTH, "metal", 0.03),
        (REAL + THREE_MORE_FERRITES, "metal", 0.03),
    ],
    ids=["frozen", "lossy ferrite", "open", "te", "super-gaussian", "four ferrites"],
)
def test_a_pulse_holds_the_steady_field_of_each_frequency(tmp_path, crystal, boundary, loss):
    frequencies = np.array([0.547, 0.552, 0.557])
    steady = f"""
        [steady]
        frequencies = {frequencies.tolist()}
        loss = {loss}
        source = [{{at = [-0.5, 1.0]}}]
        probe = [{{at = {PROBES[0]}}}, {{at = {PROBES[1]}}}]
        line = [{{name = "across", from = [0.5, -1.5], to = [0.5, 1.5]}}]
    """
    spectrum = "spectrum = {window = [0.547, 0.557], points = 3}\n"
    text = crystal + box(boundary) + steady + pulse(2200, loss) + spectrum
    with run(tmp_path, text) as result:
        times, field = result.evolve["probes/time"][:], result.evolve["probes/field"][:]
        points = result.summary["steady"]["points"]
        expected = np.array([[complex(*value) for value in point["probes"]] for point in points])
        shares = result.evolve["spectrum/flux"][:, 0] / result.evolve["spectrum/incident"][:]
        powers = result.steady["lines/power"][:, 0, 0] / result.steady["power/emitted"][:, 0]
    waves = np.exp(-2j * np.pi * np.outer(frequencies, times))
    current = np.exp(2j * np.pi * 0.552 * times - (times - DELAY) ** 2 / (2 * DURATION**2))
    found = (waves @ field) / (waves @ current)[:, None]
    assert np.abs(found - expected).max() < 2e-3 * np.abs(expected).max()
    assert shares == pytest.approx(powers, abs=2e-3)


@pytest.mark.parametrize("crystal", [FROZEN, REAL], ids=["frozen", "dispersive"])
def test_a_closed_device_keeps_its_energy(tmp_path, crystal):
    text = crystal + box("metal") + pulse(20000) + "snapshots = [900, 1234.5, 7000, 20000]\n"
    with run(tmp_path, text, "--set=evolve.probe_interval=0.8") as result:
        energy = result.evolve["energy"][:]
    assert energy[0] > 0
    assert energy == pytest.approx(energy[0], rel=1e-9)


def test_a_frozen_negative_permeability_makes_nothing_grow(tmp_path):
    crystal = FROZEN.replace("mu = 14", "mu = 0.5").replace("kappa = 12.4", "kappa = 1")
    text = crystal + box("metal") + pulse(1500) + "snapshots = [900, 1500]\n"
    with run(tmp_path, text, "--set=evolve.window=[0.52, 0.585]") as result:
        norm = result.evolve["norm"][:]
    assert norm.max() < 1e-12  # no resonance lies within the pulse's spectrum, so nothing stays


def test_a_killed_run_resumes_on_other_ranks(tmp_path):
    spectrum = "spectrum = {window = [0.547, 0.557], points = 5}\n"
    text = REAL + box("metal") + pulse(3000, loss=1e-3) + spectrum
    text += "snapshot_every = 70\ncheckpoint_every = 130\n"
    run(tmp_path, text, name="unbroken").close()
    folder = tmp_path / "out"
    for ranks, snapshots in ((2, 6), (3, 14)):
        with Run(tmp_path / "unbroken.toml", folder, ranks=ranks) as job:
            job.wait_until(lambda n=snapshots: len(list(folder.glob("checkpoints/snap*.h5"))) >= n)
            job.kill()
    assert "resumed at" in complete(tmp_path / "unbroken.toml", folder, ranks=4)
    assert_same_evolution(tmp_path / "unbroken", folder)


ENVELOPE = """
[evolve]
until = 120
snapshots = [0, 120]
envelope = {kx = 2.0, frequency = 0.548, width = 0.25, centre = -8}
probe = [{at = [-7.5, 5.0]}, {at = [4.5, 5.0]}]
"""


def test_one_key_sets_a_lattice_run_beside_maxwells_equations(tmp_path):
    text = FROZEN + "[wall]\nmetal = 0.5\n" + ENVELOPE + "half_length = 40\nhalf_width = 5\n"
    device = "[device]\nx = [-40.5, 40.5]\ny = [-5.5, 5.5]\nboundary = 'metal'\n"
    device += "[[device.region]]\nx = [-40, 40]\ny = [-5, 5]\n"
    by_maxwell = "--set=evolve.solver=maxwell"
    with (
        run(tmp_path, text, by_maxwell, name="maxwell") as maxwell,
        run(tmp_path, FROZEN + device + ENVELOPE, by_maxwell, name="device") as explicit,
        run(tmp_path, text, name="lattice", ranks=2) as lattice,
    ):
        assert "model" not in maxwell.stages
        mode = maxwell.summary["evolve"]["envelope"]
        assert mode["frequency"] == pytest.approx(0.547925, abs=1e-5)  # of an exact strip
        assert maxwell.evolve["norm"][0] == pytest.approx(2 / 0.25, rel=1e-3)  # ∫ sech²
        start, end = maxwell.evolve["centre"][:, 0]
        assert (end - start) / 120 == pytest.approx(mode["velocity"], rel=0.02)
        assert np.ptp(maxwell.evolve["energy"][:]) < 1e-8 * maxwell.evolve["energy"][0]
        field = maxwell.evolve["probes/field"][:]
        assert np.abs(explicit.evolve["probes/field"][:] - field).max() < 2e-4 * np.abs(field).max()
        assert lattice.evolve["centre"][-1, 0] == pytest.approx(end, abs=0.1)
        assert "amplitude" not in figures.available(explicit)
        for name in figures.available(explicit):
            assert figures.draw(name, explicit).axes
        report.write(explicit, {}, tmp_path / "report.html")
        assert "frequencies resolved" in (tmp_path / "report.html").read_text()
        phase = figures.draw("compare_waves", maxwell, lattice).axes[2].lines[0].get_ydata()
        assert np.nanmax(np.abs(phase[:100])) < 0.1


def test_a_short_packet_has_a_fixed_phase_and_draws_a_warning(tmp_path):
    evolve = """
        [evolve]
        solver = "maxwell"
        half_length = 2
        half_width = 2
        until = 1
        snapshots = [0]
        field_samples = 32
        region = {columns = [0, 0]}
        envelope = {kx = 2.0, frequency = 0.548, width = 0.8}
    """
    with run(tmp_path, FROZEN + evolve) as result:
        field = result.evolve["field"][0][:, 16]  # at x = 0
        assert "of its energy lies outside" in " ".join(result.summary["evolve"]["warnings"])
    assert np.angle(field[np.abs(field).argmax()]) == pytest.approx(0, abs=0.02)


@pytest.mark.skipif(not os.environ.get("GYROWAVE_SLOW"), reason="set GYROWAVE_SLOW=1")
def test_the_papers_envelope_arrives_as_the_manual_says(tmp_path):
    paper = (INPUT / "paper.toml").read_text()
    crystal, evolve = paper.partition("[bands]")[0], "[evolve]" + paper.partition("\n[evolve]")[2]
    rows = [
        (crystal + evolve.replace("]", ']\nsolver = "maxwell"', 1), [118, 346], [0, 0], 57.9),
        (crystal + "[wall]\nmetal = 0.5\n" + evolve, [116, 344], [0, 3.1], 57.6),
        (crystal + evolve, [142, 411], [1.2, -1.1], 43.6),
        (paper, [184, 580], [-1.8, 2.4], 23.7),
    ]
    exact = peaks = None
    for text, arrivals, phases, centre in rows:
        with run(tmp_path, text, ranks=2) as result:
            times, field = result.evolve["probes/time"][:], result.evolve["probes/field"][:]
            assert result.evolve["centre"][-1, 0] == pytest.approx(centre, abs=0.06)
        field *= np.exp(-1j * np.angle(field[0, 0]))
        found = [np.convolve(abs(at) ** 2, np.hanning(81), "same").argmax() for at in field.T]
        assert times[found] == pytest.approx(arrivals, abs=0.6)
        if exact is None:
            exact, peaks = field, found
        products = field * exact.conj()
        leads = [np.angle(products[i - 20 : i + 20, p].sum()) for p, i in enumerate(peaks)]
        assert leads == pytest.approx(phases, abs=0.06)


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ("evolve.window=[0.56, 0.57]", 2, "evolve.source[0].frequency: 0.552 lies outside"),
        ("evolve.window=[0.5, 0.9]", 2, "where a ferrite resonates"),
        ("evolve.window=[0.55, 0.554]", 0, "evolve.source[0]: its spectrum reaches"),
        ("evolve.source.delay=100", 0, "the pulse starts with a jump"),
        ("evolve.source.at=[9, 0]", 2, "lies outside the device"),
        ("evolve.half_width=3", 0, "[device] takes its place"),
        ("evolve.tolerance=1e-6", 0, "evolve.tolerance: it has no effect"),
        ("evolve.snapshots=[500, 2000]", 0, "are left out"),
        ("evolve.probe_interval=100", 0, "only an estimate from their samples"),
    ],
)
def test_what_a_run_cannot_resolve_is_named(tmp_path, change, status, words):
    (case := tmp_path / "case.toml").write_text(REAL + box("metal") + pulse(1000))
    command = [os.environ["GYROWAVE"], "check", case, "--set", change]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == status, done.stderr
    assert done.stderr.count(words) == 1, done.stderr


def checked(case, *changes):
    options = [f"--set={change}" for change in ("evolve.solver=maxwell", *changes)]
    command = [os.environ["GYROWAVE"], "check", case, *options]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize("name", ["transmission", "bend"])
def test_the_lines_of_a_lattice_case_may_reach_beyond_its_walls(name):
    done = checked(INPUT / f"{name}.toml")
    assert done.returncode == 0, done.stderr


def test_an_open_wall_does_not_silently_become_metal():
    done = checked(
        INPUT / "metal_wall.toml",
        "strip.solver=maxwell",
        "wall.open=top",
        "strip.window=[0.2, 0.3]",
    )
    assert done.returncode == 2
    assert "wall.open: the domain of [evolve] has metal walls" in done.stderr
