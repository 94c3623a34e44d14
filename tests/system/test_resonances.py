"""Searches for a device's resonances that are refused, or are killed and resumed."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from launch import Run, complete

CASE = """
device = { x = [0.0, 9.0], y = [0.0, 9.0], boundary = "metal" }
modes = { window = [0.6, 0.97], fields = 2 }
"""


def test_a_killed_search_resumes_after_its_finished_slices(tmp_path: Path) -> None:
    case, folder = tmp_path / "case.toml", tmp_path / "out"
    case.write_text(CASE)
    with Run(case, folder) as run:
        run.wait_until(lambda: any(folder.glob("checkpoints/resonances-*.h5")))
    assert not (folder / "modes.h5").exists()

    assert "resumed with" in complete(case, folder, ranks=2)
    exact = sorted(np.hypot(m, n) / 18 for m in range(1, 18) for n in range(1, 18))
    found = json.loads((folder / "summary.json").read_text())["modes"]["frequencies"]
    assert found == pytest.approx([f for f in exact if 0.6 < f < 0.97], abs=1e-5)
    assert list(folder.glob("checkpoints/resonances-*")) == []


@pytest.mark.parametrize(
    ("window", "status"), [([0.86, 0.88], 0), ([1.0, 1.1], 2), ([1.3, 1.4], 0)]
)
def test_a_window_among_false_surface_modes_is_refused(
    tmp_path: Path, window: list[float], status: int
) -> None:
    (case := tmp_path / "case.toml").write_text(f"""
        crystal = {{ lattice_constant_mm = 38.7 }}
        modes = {{ window = {window} }}
        [device]
        x = [-0.5, 0.5]
        y = [-0.5, 0.5]
        boundary = "metal"
        [[device.rod]]
        centre = [0, 0]
        profile = "cylinder"
        radius = 0.11
        epsilon = 15
        bias_oe = 1600
        saturation_gauss = 1810
    """)
    command = [os.environ["GYROWAVE"], "check", case]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == status, done.stderr
    assert ("modes.window: from 0.9054 to 1.233" in done.stderr) == (status == 2)
