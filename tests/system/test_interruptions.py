"""A run that is killed, signalled or intruded on ends as an unbroken one does."""

import random
import re
import resource
import shutil
import signal
import time
from pathlib import Path

import numpy as np
import pytest
from compare import assert_same_evolution
from launch import Run, complete

import gyrowave

CASE = Path(__file__).with_name("driven.toml")
KILLS = 20
SNAPSHOTS = 161
ENDLESS = ("--set=evolve.until=3e6",)  # lasts until it is stopped, on any machine


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("unbroken")
    complete(CASE, folder)
    return folder


@pytest.fixture
def folder(unbroken: Path, tmp_path: Path) -> Path:
    """A result folder with the model finished."""
    for name in ("bands.h5", "model.h5"):
        shutil.copy(unbroken / name, tmp_path)
    return tmp_path


def snapshots_in(folder: Path) -> int:
    return len(list(folder.glob("checkpoints/snapshot-*.h5")))


def time_after(words: str, log: str) -> float:
    found = re.search(rf"{words} at t = (\S+)", log)
    return float(found[1]) if found else 0.0


def test_twenty_kills_on_changing_rank_counts(unbroken: Path, folder: Path) -> None:
    chance = random.Random(1)
    with gyrowave.load(unbroken) as result:
        snapshot_seconds = result.summary["seconds"]["evolve"] / SNAPSHOTS
    resumed = []
    for kill in range(KILLS):
        # The run's progress sets the moment, so it falls amid the work at any machine's speed.
        ranks, goal = 1 + 3 * kill % 4, snapshots_in(folder) + chance.randint(1, 6)
        with Run(CASE, folder, ranks=ranks) as run:
            run.wait_until(lambda goal=goal: snapshots_in(folder) >= goal)
            time.sleep(chance.uniform(0, snapshot_seconds))
            assert run.kill() == ranks + 1, run.log
            assert not (folder / "evolve.h5").exists()
            assert "damaged" not in run.log
            resumed.append(time_after("resumed", run.log))
    assert resumed == sorted(resumed)
    assert len(set(resumed)) > KILLS / 2

    # One more falls while evolve.h5 is put together.
    with Run(CASE, folder, ranks=2) as run:
        run.wait_until(lambda: any(folder.glob("checkpoints/moved-*.h5")))
        run.kill()
        assert time_after("resumed", run.log) >= resumed[-1]
    complete(CASE, folder, ranks=3)

    assert_same_evolution(unbroken, folder)
    with gyrowave.load(folder) as result:
        assert result.evolve["time"][:].tolist() == [30 * i for i in range(SNAPSHOTS)]
        assert result.evolve["probes/time"][:] == pytest.approx(0.4 * np.arange(12001))
        assert np.all(result.evolve["probes/field"][100:] != 0)
        assert np.all(result.evolve["lines/flux"][100:] != 0)
    assert not list(folder.rglob("*.partial"))


def test_sigusr1_stops_with_a_checkpoint(unbroken: Path, folder: Path) -> None:
    with Run(CASE, folder, ranks=2) as run:
        run.wait_until(lambda: snapshots_in(folder) >= 3)
        run.launcher.send_signal(signal.SIGUSR1)
        stopped = time_after("stopped with a checkpoint", run.finish(status=3))
    assert 60 <= stopped < 4800
    with gyrowave.load(folder) as result:
        assert result.unfinished == ["evolve"]
        assert result.summary["evolve"]["time"] == pytest.approx(stopped, rel=1e-5)
    assert time_after("resumed", complete(CASE, folder)) == stopped
    assert_same_evolution(unbroken, folder)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda s: s.name)
def test_an_interrupt_stops_with_a_checkpoint(folder: Path, number: signal.Signals) -> None:
    with Run(CASE, folder, *ENDLESS, ranks=0) as run:
        run.wait_until(lambda: snapshots_in(folder) >= 2)
        run.launcher.send_signal(number)
        log = run.finish(status=3)
    assert "Ctrl-C stops it at a checkpoint" in log
    with Run(CASE, folder, *ENDLESS, ranks=2) as run:
        run.wait_until(lambda: "resumed at" in run.log)
        assert time_after("resumed", run.log) == time_after("stopped with a checkpoint", log) > 0
        assert f"kill -USR1 {run.launcher.pid}," in run.log


def test_a_stage_without_checkpoints_does_not_ignore_ctrl_c(tmp_path: Path) -> None:
    slow = ("--set=bands.path_points=100000", "--set=bands.count=20", "--set=bands.resolution=12")
    for status, signals in ((3, 1), (-signal.SIGINT, 2)):
        with Run(CASE, tmp_path, *slow, ranks=0) as run:
            run.wait_until(lambda run=run: "bands: started" in run.log)
            for _ in range(signals):
                run.launcher.send_signal(signal.SIGINT)
                run.wait_until(lambda run=run: "a second Ctrl-C" in run.log)
                time.sleep(0.1)  # two signals at the same moment count as one
            assert ("the same command goes on" in run.finish(status)) == (status == 3)
    assert not (tmp_path / "bands.h5").exists()


def test_dense_samples_do_not_delay_the_walltime(folder: Path) -> None:
    dense = ("--set=evolve.probe_interval=1e-6", "--set=evolve.snapshot_every=4800")
    with Run(CASE, folder, *dense, "--set=evolve.until=20", "--walltime=0.01", ranks=0) as run:
        assert 0 < time_after("stopped with a checkpoint", run.finish(status=3)) < 0.2


def test_a_run_beyond_ulimit_is_refused(folder: Path) -> None:
    large = ("--set=evolve.half_length=1500", "--set=evolve.half_width=1500")
    with Run(CASE, folder, *large, ranks=0, wrapper=["prlimit", "--as=3000000000"]) as run:
        assert re.search("evolve.half_length: .* within its ulimit", run.finish(status=2))


def test_a_lack_of_memory_on_every_rank_is_reported_once(folder: Path) -> None:
    large = ("--set=evolve.half_length=1000", "--set=evolve.half_width=1000")
    short = ("--set=evolve.until=1", "--set=strip={half_width=60, kx=3, census=false}")
    with Run(CASE, folder, *large, *short, ranks=3) as run:
        # The limit falls after the run has found that it has enough.
        run.wait_until(lambda: "strip: started" in run.log)
        for pid in run.ranks():
            mapped = int(Path(f"/proc/{pid}/statm").read_text().split()[0]) * resource.getpagesize()
            resource.prlimit(pid, resource.RLIMIT_AS, (mapped + 300_000_000,) * 2)
        log = run.finish(status=1)
    assert len(re.findall("gyrowave: error", log)) == 1, log
    assert re.search("the evolve stage ran out of memory.* Lower evolve.half_length", log), log


def test_a_second_run_in_a_live_folder_is_refused(folder: Path) -> None:
    with Run(CASE, folder, *ENDLESS) as first:
        first.wait_until(lambda: snapshots_in(folder) > 0)
        with Run(CASE, folder, ranks=2) as second:
            assert "another run is using this folder" in second.finish(status=2)
        so_far = snapshots_in(folder)
        first.wait_until(lambda: snapshots_in(folder) > so_far)
