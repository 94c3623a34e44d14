"""Sweeps, imported models, laboratory units and metal walls: their arrays and their figures."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest

import gyrowave
from gyrowave import Result, figures
from gyrowave.figures import full_wave, metal

INPUT = Path(__file__).parents[2] / "input"


@pytest.fixture(scope="module")
def haldane(run: Callable[..., Result]) -> Result:
    return run(INPUT / "haldane.toml", "sweep.count=7", "strip.kx=16")


@pytest.fixture(scope="module")
def maxwell(run: Callable[..., Result]) -> Result:
    settings = ("strip.kx=[-2.0, 2.0]", "strip.half_width=4", "strip.resolution=8")
    more = ("bands.resolution=8", "bands.mesh=0", "crystal.lattice_constant_mm=38.7")
    return run(INPUT / "maxwell_strip.toml", *settings, *more)


@pytest.mark.parametrize("case", ["haldane", "maxwell"])
def test_every_array_has_named_dimensions_and_every_figure_is_drawn(
    request: pytest.FixtureRequest, tmp_path: Path, case: str
) -> None:
    result = request.getfixturevalue(case)
    assert result.unfinished == []
    for stage in result.stages.values():
        assert [name for name, array in stage.items() if "axis0" in array.dims] == []
    for name in figures.available(result):
        figures.save(figures.draw(name, result), tmp_path / f"{name}.png", 20)
    assert (tmp_path / "strip.png").exists()


@pytest.mark.parametrize("name", ["bands", "strip", "sweep"])
def test_energies_are_labelled_and_shown_below_zero(haldane: Result, name: str) -> None:
    ax = figures.draw(name, haldane).axes[0]
    assert ax.get_ylabel() == "energy"
    assert ax.get_ylim()[0] < -3


def test_the_sweep_colours_the_topological_phase(haldane: Result) -> None:
    (ax,) = figures.draw("sweep", haldane).axes
    (phase,) = (c for c in ax.collections if c.get_label() == "gap, $C = -1$")
    (outline,) = phase.get_paths()
    assert outline.get_extents().intervalx == pytest.approx([-1.5, 1.5])


def test_the_drawn_wilson_loops_wind_by_the_chern_numbers(haldane: Result) -> None:
    axes = figures.draw("wilson_loops", haldane).axes
    centres = [np.unwrap(ax.lines[0].get_ydata(), period=1) for ax in axes]
    assert [c[-1] - c[0] for c in centres] == pytest.approx(haldane.summary["bands"]["chern"])


def test_a_second_axis_is_in_gigahertz(maxwell: Result) -> None:
    drawn = figures.draw("strip", maxwell)
    drawn.draw_without_rendering()
    (second,) = drawn.axes[0].child_axes
    assert second.get_ylim() == pytest.approx(np.array([0.526, 0.57]) * 299.792458 / 38.7)


def test_a_full_wave_field_is_smooth_and_vanishes_on_the_metal(maxwell: Result) -> None:
    (mode,) = np.flatnonzero(maxwell.strip["modes/side"][:] == 1)
    points, field = full_wave.field_of(maxwell, mode)
    peak = np.abs(field).max()
    assert points[-1, :, 1] == pytest.approx(4.5)
    assert np.abs(field[-1]).max() < 1e-10 * peak
    # The steps from one cell to the next are no larger than those within a cell.
    steps = np.abs(np.diff(field, axis=1)).max(axis=0)
    assert steps[23::24].max() < 1.5 * steps[22::24].max()


def test_a_calibrated_wall_is_drawn_beside_the_full_wave_one(stored: Path) -> None:
    with gyrowave.load(stored / "stable") as result:
        assert [name for name, array in result.wall.items() if "axis0" in array.dims] == []
        axes = figures.draw("wall_dispersion", result).axes
        for ax, side in zip(axes, (-1, 1), strict=True):
            assert [line.get_label() for line in ax.lines] == [
                "full-wave",
                "calibrated",
                "plain cut",
            ]
            for line, name in zip(ax.lines, metal.DISPERSIONS, strict=True):
                here = result.wall[f"{name}/side"][:] == side
                assert (
                    line.get_ydata().tolist() == result.wall[f"{name}/frequency"][:][here].tolist()
                )
        assert len(axes[1].lines[0].get_ydata()) > 0
