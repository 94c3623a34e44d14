"""The shipped full-wave strips show what their headings say, and bad ones are refused."""

from pathlib import Path

import numpy as np
import pytest
from launch import Run, complete

import gyrowave
from gyrowave import figures
from gyrowave.figures import full_wave
from gyrowave.strip_modes import DOMAIN_WALL, places

INPUT = Path(__file__).parents[2] / "input"


def run(case, folder, *settings):
    complete(INPUT / f"{case}.toml", folder, *(f"--set={s}" for s in settings), ranks=2)
    return gyrowave.load(folder)


def test_a_honeycomb_guides_one_way_against_air(tmp_path):
    with run("open_edge", tmp_path, "strip.kx=[-2.5, 0.5, 2.5]") as result:
        in_gap = [m for m in result.summary["strip"]["modes"] if 0.255 < m["frequency"] < 0.277]
        assert [(m["kx"], m["side"], np.sign(m["velocity"])) for m in in_gap] == [
            (-2.5, "bottom", -1),
            (2.5, "top", 1),
        ]
        assert result.strip["bulk/light_line"][0] == pytest.approx(0.5)
        labels = [c.get_label() for c in figures.draw("strip", result).axes[0].collections]
        assert "light cone" in labels


@pytest.mark.parametrize(("case", "kx"), [("valley_edge", 2.1), ("wu_hu_edge", 0.1)])
def test_an_interface_has_a_pair_of_modes_that_run_opposite_ways(tmp_path, case, kx):
    with run(case, tmp_path, f"strip.kx=[{-kx}, {kx}]", "strip.tolerance=1e-3") as result:
        found = np.flatnonzero(places(result, slice(None)) == DOMAIN_WALL)
        left, right = np.split(result.strip["modes/velocity"][:][found], 2)
        assert left == pytest.approx(-right, abs=1e-5)
        assert np.abs(left).min() > 0.01
        # The field is continuous from row to row, also across the interface.
        _, field = full_wave.field_of(result, found[0])
        steps = np.abs(np.diff(field, axis=0)).max(axis=1)
        assert steps[23::24].max() < 1.5 * np.delete(steps, np.s_[23::24]).max()


def test_a_window_where_a_dispersive_ferrite_is_negative_is_refused(tmp_path):
    window = "--set=strip.window_ghz=[5.5, 7.0]"  # f₀ + fₘ is 7.7 GHz
    with Run(INPUT / "measured_edge.toml", tmp_path, window, ranks=2) as job:
        assert job.finish(status=2).count("a ferrite has a negative effective permeability") == 1


def test_a_half_plane_of_real_ferrite_has_a_propagation_length(tmp_path):
    settings = ("strip.layer=[]", "strip.half_width=infinite", "strip.kx=[1.5]")
    with run("measured_edge", tmp_path, *settings, "crystal.rod.linewidth_oe=30") as result:
        (mode,) = result.summary["strip"]["modes"]
        rate = -result.strip["modes/growth_rate"][0]
        assert mode["propagation_length"] == pytest.approx(abs(mode["velocity"]) / 2 / rate)
        points, field = full_wave.field_of(result, 0)
        strongest = points.reshape(-1, 2)[np.abs(field).argmax(), 1]
        assert strongest < points[..., 1].min() + 1, "the mode lies on the bottom wall"
