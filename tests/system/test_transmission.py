"""The shipped cases carry the edge wave past a defect and round a bend without loss."""

from pathlib import Path

import numpy as np
import pytest
from launch import complete

import gyrowave

INPUT = Path(__file__).parents[2] / "input"


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Both cases run here, so that the second reuses the first one's model."""
    return tmp_path_factory.mktemp("transmission")


@pytest.mark.parametrize("case", ["transmission", "bend"])
def test_the_middle_half_of_the_gap_is_transmitted(folder: Path, case: str) -> None:
    assert "not final" not in complete(INPUT / f"{case}.toml", folder, ranks=2)
    with gyrowave.load(folder) as result:
        assert result.evolve["spectrum/frequency"][:][[0, -1]] == pytest.approx([0.5365, 0.5593])
        assert np.abs(result.evolve["spectrum/transmission"][:] - 1).max() < 0.01
        assert np.abs(result.evolve["spectrum/reflection"][:]).max() < 0.01
