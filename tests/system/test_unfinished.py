"""An evolution can be read before it ends, and ends without needing its disk space twice."""

import shutil
import signal
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from compare import assert_same_evolution
from launch import Run, complete

import gyrowave
from gyrowave.cli import main

CASE = Path(__file__).with_name("driven.toml")
# Its 41 snapshots take 14 MB, and so are moved into evolve.h5 in many batches.
SHORT = ("--set=evolve.until=1200", "--set=evolve.field_samples=8")
MAXWELL = """
[[crystal.rod]]
profile = "cylinder"
radius = 0.11
epsilon = 15
mu = 14
kappa = 12.4
[wall]
metal = 0.5
[evolve]
solver = "maxwell"
half_length = 2
half_width = 1
until = 1e6
snapshot_every = 100
[[evolve.source]]
at = [0.5, 0.5]
frequency = 0.55
[[evolve.probe]]
at = [1.5, 0.5]
"""


@pytest.fixture(scope="module")
def whole(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("whole")
    complete(CASE, folder, *SHORT, ranks=0)
    return folder


@pytest.fixture
def folder(whole: Path, tmp_path: Path) -> Path:
    for name in ("bands.h5", "model.h5"):
        shutil.copy(whole / name, tmp_path)
    return tmp_path


def stop_after(snapshots: int, case: Path, folder: Path, *options: str) -> None:
    with Run(case, folder, *options, ranks=0) as run:
        run.wait_until(lambda: len(list(folder.glob("checkpoints/snapshot-*.h5"))) >= snapshots)
        run.launcher.send_signal(signal.SIGUSR1)
        run.finish(status=3)


def assert_is_the_start_of(whole: Path, part: gyrowave.Result) -> None:
    with gyrowave.load(whole) as result:
        names = [n for n in result.evolve if not n.startswith(("view/", "spectrum/", "zone"))]
        for name in names:
            if name not in part.evolve:
                assert name not in ("amplitude", "field", "probes/field", "lines/flux", "time")
                continue
            ours, theirs = part.evolve[name], result.evolve[name]
            assert (ours.dims, ours.units, ours.dtype) == (theirs.dims, theirs.units, theirs.dtype)
            np.testing.assert_allclose(ours[:], theirs[: len(ours)], rtol=1e-9, atol=1e-9)
            for dim, values in ours.coords.items():
                assert values.tolist() == theirs.coords[dim][: len(values)].tolist()


def disk_use(folder: Path) -> int:
    """The bytes that the files take; a file with two names counts once."""
    blocks = {}
    for path in folder.rglob("*"):
        with suppress(FileNotFoundError):
            status = path.stat()
            blocks[status.st_ino] = status.st_blocks
    return 512 * sum(blocks.values())


def test_a_stopped_run_is_read_and_drawn_and_outlives_its_files(whole: Path, folder: Path) -> None:
    stop_after(4, CASE, folder, *SHORT)
    assert main([str(folder), "--only=field", "--only=probes", "--dpi=20"]) == 0
    with gyrowave.load(folder, verify=True) as part:
        assert part.unfinished == ["evolve"]
        assert "of 1200" in part.why_unfinished("evolve")
        assert 4 <= len(part.evolve["time"]) < 41
        assert_is_the_start_of(whole, part)
        probes = part.evolve["probes/field"]
        for key in (-1, np.s_[3::7, 1], np.s_[..., 0], np.s_[5:5], [2, 200]):
            assert np.array_equal(probes[key], probes[:][key])
        complete(CASE, folder, *SHORT, ranks=0)
        assert_is_the_start_of(whole, part)


def test_a_run_without_an_outline_is_read(whole: Path, folder: Path) -> None:
    stop_after(3, CASE, folder, *SHORT)
    next(folder.glob("checkpoints/outline-*")).unlink()
    with gyrowave.load(folder) as part:
        assert len(part.evolve["time"]) >= 3
        assert_is_the_start_of(whole, part)


def test_an_extended_run_has_its_earlier_history_and_another_case_has_none(
    whole: Path, folder: Path
) -> None:
    complete(CASE, folder, *SHORT, "--set=evolve.until=90", ranks=0)
    stop_after(1, CASE, folder, *SHORT)
    with gyrowave.load(folder) as part:
        assert part.evolve["time"][:5].tolist() == [0, 30, 60, 90, 120]
        assert_is_the_start_of(whole, part)
    other = ("--set=evolve.disorder.seed=5", "--set=evolve.probe=[]", "--set=evolve.line=[]")
    text = CASE.read_text().replace("snapshot_every = 30.0\n", "").partition("[evolve.spectrum]")[0]
    (folder / "other.toml").write_text(text)
    with Run(folder / "other.toml", folder, *other, "--walltime=0.001", ranks=0) as run:
        run.finish(status=3)
    with gyrowave.load(folder) as part, pytest.raises(gyrowave.ResultError, match="not finished"):
        _ = part.evolve


def test_maxwells_equations_are_read_though_no_stage_has_finished(folder: Path) -> None:
    (folder / "case.toml").write_text(MAXWELL)
    stop_after(2, folder / "case.toml", folder)
    with gyrowave.load(folder) as part:
        assert list(part.stages) == part.unfinished == ["evolve"]
        assert part.evolves_by_maxwell
        assert np.abs(part.evolve["field"].sel(time=100)).max() > 0
        assert np.abs(part.evolve["probes/field"][-1]).max() > 0


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_kill_while_finishing_loses_nothing_and_no_space_is_needed_twice(
    whole: Path, folder: Path, ranks: int
) -> None:
    uses = []

    def watch(pattern: str) -> bool:
        uses.append(disk_use(folder))
        return any(folder.glob(pattern))

    with Run(CASE, folder, *SHORT, ranks=ranks) as run:
        run.wait_until(lambda: watch("checkpoints/moved-*-00000002.h5"))
        run.kill()
    assert not (folder / "evolve.h5").exists()
    assert len(list(folder.glob("checkpoints/snapshot-*.h5"))) < 41
    with gyrowave.load(folder) as part:
        assert len(part.evolve["time"]) == 41
        amplitude = part.evolve["amplitude"]
        chosen = amplitude.to_xarray().isel(row=11, orbital=[0, 2]).values
        assert np.array_equal(chosen, amplitude[:, 11][..., [0, 2]])
        assert_is_the_start_of(whole, part)
    with Run(CASE, folder, *SHORT, ranks=2 - ranks) as run:
        run.wait_until(lambda: watch("evolve.h5"))
        assert "resumed at t = 1200" in run.finish()
    assert_same_evolution(whole, folder)
    gyrowave.load(folder, verify=True).close()
    assert max(uses) < 1.1 * disk_use(folder)
    assert {path.name.split("-")[0] for path in folder.glob("checkpoints/*")} == {"checkpoint"}


def test_an_evolution_among_other_rods_is_not_the_folders(tmp_path: Path) -> None:
    case, rods, folder = tmp_path / "case.toml", tmp_path / "rods.csv", tmp_path / "out"
    device = (
        'device = {x = [0, 1], y = [0, 1], boundary = "metal", rod_file = [{path = "rods.csv"}]}\n'
    )
    case.write_text(
        device + 'evolve = {solver = "maxwell", until = 1e6, snapshot_every = 100, '
        "source = [{at = [0.2, 0.3], frequency = 0.55, duration = 60}]}\n"
    )
    rods.write_text("x,y,radius,epsilon\n0.5,0.5,0.1,2\n")
    stop_after(1, case, folder)
    with gyrowave.load(folder) as part:
        assert "evolve" in part.stages
    # This is the folder once a later run has redone the device, and has not begun to evolve.
    rods.write_text("x,y,radius,epsilon\n0.5,0.5,0.1,3\n")
    case.write_text(device)
    complete(case, tmp_path / "later", ranks=0)
    shutil.copy(tmp_path / "later" / "device.h5", folder)
    with gyrowave.load(folder) as part:
        assert list(part.stages) == ["device"]
