"""The shipped Haldane model has the phases and the edge modes of the theory."""

from pathlib import Path

import numpy as np
import pytest
from launch import complete

import gyrowave

CASE = Path(__file__).parents[2] / "input" / "haldane.toml"
BOUNDARY = 6 * np.sqrt(3) * 0.15  # the difference of the sites' energies that closes the gap


def test_the_phase_boundary_is_where_theory_puts_it(tmp_path: Path) -> None:
    values = BOUNDARY * np.array([-1.2, -1.005, -0.995, -0.5, 0, 0.5, 0.995, 1.005, 1.2])
    case = tmp_path / "case.toml"
    case.write_text(
        f"[model]\nimport = '{CASE.with_name('haldane_hr.dat')}'\nonsite = [0.0, 0.0]\n[bands]\n"
        f"[sweep]\nkey = 'model.onsite[0]'\nvalues = {values.tolist()}\n"
    )
    complete(case, tmp_path / "result", ranks=2)
    with gyrowave.load(tmp_path / "result") as result:
        chern, gaps = result.sweep["gap_chern"].sel(band=1), result.sweep["gap_range"].sel(band=1)
    assert abs(chern[4]) == 1
    assert chern.tolist() == (chern[4] * (np.abs(values) < BOUNDARY)).tolist()
    # The narrowest gap lies at a Dirac point.
    assert gaps[:, 1] - gaps[:, 0] == pytest.approx(np.abs(np.abs(values) - BOUNDARY), abs=1e-6)


@pytest.mark.parametrize(
    ("edge", "onsite", "modes"), [("zigzag", 0, 1), ("armchair", 0, 1), ("zigzag", 2.5, 0)]
)
def test_the_census_agrees(tmp_path: Path, edge: str, onsite: float, modes: int) -> None:
    settings = (f'wall.edge="{edge}"', f"model.onsite=[{onsite}, 0]", "sweep.count=2", "strip.kx=4")
    complete(CASE, tmp_path, *(f"--set={setting}" for setting in settings))
    with gyrowave.load(tmp_path) as result:
        (census,) = result.summary["strip"]["census"]
    assert census["agrees"]
    assert abs(census["gap_chern"]) == modes
    for wall in ("top", "bottom"):
        assert abs(census[wall]["clockwise"] - census[wall]["anticlockwise"]) == modes
        # Electrons go anticlockwise for a positive Chern number.
        assert census[wall]["anticlockwise"] - census[wall]["clockwise"] == census["gap_chern"]


def test_no_mesh_means_no_flux_unless_a_census_needs_it(tmp_path: Path) -> None:
    case = tmp_path / "case.toml"
    case.write_text(
        f"[model]\nimport = '{CASE.with_name('haldane_hr.dat')}'\n[bands]\nmesh = 0\n"
        "[strip]\nhalf_width = 6\nkx = [3.0]\n"
    )
    for census, chern in (("false", [None, None]), ("true", [-1, 1])):
        complete(case, tmp_path / "result", f"--set=strip.census={census}")
        with gyrowave.load(tmp_path / "result") as result:
            assert result.summary["model"]["chern"] == chern
            assert result.summary["model"]["gaps"][0]["high"] == pytest.approx(BOUNDARY / 2)
            assert ("mesh/berry_curvature" in result.model) == (census == "true")
