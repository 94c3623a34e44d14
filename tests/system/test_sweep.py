"""A strip's sweep that is killed ends as an unbroken one does."""

import re
import shutil
import signal
from pathlib import Path

import numpy as np
from launch import Run, complete

import gyrowave

CASE = Path(__file__).with_name("sweep.toml")


def test_a_killed_sweep_resumes_on_another_rank_count(tmp_path: Path) -> None:
    unbroken, folder = tmp_path / "unbroken", tmp_path / "killed"
    complete(CASE, unbroken, ranks=2)
    shutil.copytree(unbroken, folder, ignore=shutil.ignore_patterns("strip.h5", "summary.json"))

    with Run(CASE, folder) as run:
        run.wait_until(lambda: any(folder.glob("checkpoints/modes-*.h5")))
        assert run.kill() == 2, run.log
    assert not (folder / "strip.h5").exists()
    log = complete(CASE, folder, ranks=2)
    resumed = re.search(r"resumed with (\d+) of 96 kx done", log)
    assert resumed, log
    assert 0 < int(resumed[1]) < 96

    with gyrowave.load(unbroken) as expected, gyrowave.load(folder) as found:
        assert set(expected.strip["modes/side"][:]) == {-1, 1}
        assert sorted(found.strip) == sorted(expected.strip)
        for name, array in expected.strip.items():
            np.testing.assert_allclose(
                found.strip[name][...], array[...], rtol=0, atol=1e-10, err_msg=name
            )
    assert not list(folder.glob("checkpoints/*"))


def test_ctrl_c_keeps_the_finished_kx(tmp_path: Path) -> None:
    many = "--set=strip.kx=2000"
    with Run(CASE, tmp_path, many, ranks=0) as run:
        run.wait_until(lambda: any(tmp_path.glob("checkpoints/modes-*.h5")))
        run.launcher.send_signal(signal.SIGINT)
        assert "the same command goes on" in run.finish(status=3)
    assert any(tmp_path.glob("checkpoints/modes-*.h5"))
