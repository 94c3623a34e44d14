"""Wide strips, half-planes and domain walls: their profiles' rows, and their figures."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path

import h5py
import numpy as np
import pytest

import gyrowave
from gyrowave import Result, ResultError, figures, profiles
from gyrowave.strip_modes import BOTH_WALLS, DOMAIN_WALL, places, sample_modes

Solve = Callable[..., Result]
SQUARE = (Path(__file__).parent / "cases" / "square.toml").read_text()
WINDOW = "window = [0.552, 0.565]"  # within the main gap


@pytest.fixture(scope="module")
def solve(
    program: Callable[..., str], square: Result, tmp_path_factory: pytest.TempPathFactory
) -> Iterator[Solve]:
    """Solves a strip of the square case's model, from the lines of its table."""
    with ExitStack() as results:

        def run(*lines: str) -> Result:
            folder = tmp_path_factory.mktemp("strip")
            for name in ("bands.h5", "model.h5"):
                shutil.copy(square.path / name, folder)
            table = "\n".join(["[strip]", "census = false", *lines])
            (folder / "case.toml").write_text(SQUARE.partition("[strip]")[0] + table)
            program("run", folder / "case.toml", "-o", folder)
            return results.enter_context(gyrowave.load(folder))

        yield run


@pytest.fixture(scope="module")
def wide(solve: Solve) -> Result:
    return solve("half_width = 5000", "kx = [-2.36, 2.2, 2.36]", WINDOW)


@pytest.fixture(scope="module")
def half_planes(solve: Solve) -> Result:
    return solve(
        'half_width = "infinite"', "kx = [2.36, -2.36, 2.2]", WINDOW, "spectral_points = 27"
    )


def test_each_cut_profile_has_its_own_rows(wide: Result, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(profiles, "SLAB", 7)
    amplitude = wide.strip["profiles/amplitude"]
    assert "row" not in amplitude.coords
    bottom, _, top = (gyrowave.profile(wide, mode) for mode in range(3))
    assert (bottom.rows[0], top.rows[-1]) == (-5000, 5000)
    assert len(top.rows) < 100
    assert np.linalg.norm(top.read()) == pytest.approx(1)
    assert top.read(range(0, 5001, 5000)).tolist() == [[0] * 4, top.read()[-1].tolist()]
    assert amplitude.sel(profile=2, row=5000).tolist() == top.read()[-1].tolist()
    with pytest.raises(ResultError, match="no profile of mode 3"):
        gyrowave.profile(wide, 3)


def test_half_planes_count_rows_from_their_walls(wide: Result, half_planes: Result) -> None:
    top, bottom = gyrowave.profile(half_planes, 0), gyrowave.profile(half_planes, 1)
    assert (top.rows[-1], bottom.rows[0]) == (0, 0)
    expected = gyrowave.profile(wide, 2).read(range(4990, 5001))
    assert top.read(range(-10, 1)) == pytest.approx(expected, abs=1e-8)


def test_profiles_are_drawn_at_their_walls(wide: Result, half_planes: Result) -> None:
    for result, rows in ((wide, [5000, -5000]), (half_planes, [0, 0])):
        lines = [ax.lines[3] for ax in figures.draw("mode_profiles", result).axes[1:]]
        assert [line.get_xdata()[line.get_ydata().argmax()] for line in lines] == rows


def test_every_dataset_has_named_dimensions(half_planes: Result) -> None:
    assert [a.name for a in half_planes.strip.values() if "axis0" in a.dims] == []
    spectral = half_planes.strip["surface/spectral"]
    peak = spectral.coords["frequency"][spectral.sel(kx=2.36, wall="top").argmax()]
    assert peak == pytest.approx(half_planes.strip["modes/frequency"][0], abs=5e-4)


def test_the_spectral_function_peaks_under_each_walls_modes(half_planes: Result) -> None:
    for ax in figures.draw("surface_spectrum", half_planes).axes[:2]:
        mesh, (kx, frequency) = ax.collections[0], ax.lines[-1].get_xydata()[0]
        corners = mesh.get_coordinates()
        column = np.searchsorted(corners[0, :, 0], kx) - 1
        row = mesh.get_array().reshape(27, 3)[:, column].argmax()
        assert corners[row, 0, 1] <= frequency <= corners[row + 1, 0, 1]


def test_a_branch_is_one_line_and_gives_its_decay_lengths(wide: Result) -> None:
    for name, column in (("strip", "frequency"), ("decay_lengths", "decay_length")):
        lines = {line.get_label(): line for line in figures.draw(name, wide).axes[0].lines}
        assert lines["top wall"].get_xdata().tolist() == [2.2, 2.36]
        assert lines["top wall"].get_ydata().tolist() == wide.strip[f"modes/{column}"][1:].tolist()


def test_lines_break_between_branches(square: Result) -> None:
    lines = {line.get_label(): line for line in figures.draw("strip", square).axes[0].lines}
    steps = np.diff(lines["top wall"].get_xdata())
    assert np.isnan(steps).any()
    assert steps[~np.isnan(steps)] == pytest.approx(2 * np.pi / 24)


def test_a_domain_walls_modes_are_told_from_the_bulk(solve: Solve) -> None:
    result = solve("half_width = 15", "kx = 24", "domain_wall = true", "grading = 0.001")
    modes = sample_modes(result, DOMAIN_WALL)
    in_gap = modes["index"][(modes["frequency"] > 0.552) & (modes["frequency"] < 0.565)]
    assert len(in_gap) >= 2
    for mode in in_gap:
        found = gyrowave.profile(result, mode)
        assert np.linalg.norm(found.read(range(-5, 5))) > 0.9
    assert len(modes) < len(sample_modes(result, 0)) / 10
    title = figures.draw("strip", result).axes[0].get_title()
    assert title == "half width 15, domain wall, grading 0.001"


def test_a_few_kx_across_the_zones_edge_fill_the_axis(solve: Solve) -> None:
    ax = figures.draw("strip", solve("half_width = 6", "kx = [2.9, 3.1, 3.3]")).axes[0]
    assert ax.get_xlim() == pytest.approx((2.9, 3.3), abs=0.02)
    assert np.nanmax(ax.lines[0].get_xdata()) == 3.3
    assert max(band.get_paths()[0].vertices[:, 0].max() for band in ax.collections) > 3.3


def test_a_spread_mode_in_a_gap_is_no_bulk_mode(solve: Solve, tmp_path: Path) -> None:
    result = solve("half_width = 15", "kx = 24", "domain_wall = true", WINDOW)
    inner, outer = (sample_modes(result, place) for place in (DOMAIN_WALL, 1))
    faded = next(m["index"] for m in inner if (inner["branch"] == m["branch"]).sum() > 1)
    mixed = outer["index"][0]
    copy = shutil.copytree(result.path, tmp_path / "copy")
    with h5py.File(copy / "strip.h5", "r+") as file:
        for mode in (faded, mixed):
            for name, value in (("side", 0), ("position", 0), ("decay_length", np.inf)):
                file[f"modes/{name}"][mode] = value
    with gyrowave.load(copy) as changed:
        assert places(changed, slice(None))[[faded, mixed]].tolist() == [DOMAIN_WALL, BOTH_WALLS]
