"""A search for a device's resonances that is killed, and resumed on another number of ranks."""

import json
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
