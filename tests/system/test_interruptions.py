"""A run that is killed, signalled or intruded on ends as an unbroken one does."""

import random
import re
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
        run.wait_until(lambda: snapshots_in(folder) == SNAPSHOTS)
        time.sleep(10 * snapshot_seconds)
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
    with gyrowave.load(folder) as result, pytest.raises(gyrowave.ResultError, match="not finished"):
        _ = result.evolve
    assert time_after("resumed", complete(CASE, folder)) == stopped
    assert_same_evolution(unbroken, folder)


def test_a_second_run_in_a_live_folder_is_refused(folder: Path) -> None:
    with Run(CASE, folder, *ENDLESS) as first:
        first.wait_until(lambda: snapshots_in(folder) > 0)
        with Run(CASE, folder, ranks=2) as second:
            assert "another run is using this folder" in second.finish(status=2)
        so_far = snapshots_in(folder)
        first.wait_until(lambda: snapshots_in(folder) > so_far)
