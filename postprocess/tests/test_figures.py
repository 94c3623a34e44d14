"""What the figures show."""

import numpy as np
import pytest
from matplotlib.axes import Axes

from gyrowave import Result, figures, strip_modes
from gyrowave.figures import modes, wannier, waves


def brightest_point(ax: Axes) -> np.ndarray:
    """Where the largest pixel of a panel's image is drawn, in the coordinates of its axes."""
    (image,) = ax.images
    values = image.get_array()
    j, i = np.unravel_index(values.argmax(), values.shape)
    left, right, bottom, top = image.get_extent()
    pixel = (
        left + (right - left) * (i + 0.5) / values.shape[1],
        bottom + (top - bottom) * (j + 0.5) / values.shape[0],
    )
    return (image.get_transform() - ax.transData).transform(pixel)


def test_bands_show_gaps_and_chern_numbers(square: Result) -> None:
    (ax,) = figures.draw("bands", square).axes
    assert [text.get_text() for text in ax.texts][:3] == [
        "$C_{1} = 0$",
        "$C_{2} = 1$",
        "$C_{3} = -2$",
    ]
    assert [tick.get_text() for tick in ax.get_xticklabels()] == ["Γ", "X", "M", "Γ"]
    assert ax.lines[1].get_ydata().max() == pytest.approx(0.525, abs=5e-3)
    assert len(ax.patches) == 3


def test_the_drawn_curvature_integrates_to_the_chern_numbers(square: Result) -> None:
    axes = figures.draw("berry_curvature", square).axes
    integrals = [2 * np.pi * ax.images[0].get_array().mean() for ax in axes[:3]]
    assert integrals == pytest.approx([0, 1, -2], abs=1e-9)


def test_wannier_profiles_follow_the_lobes(square: Result) -> None:
    directions = [wannier.section(square, p)[0] for p in range(4)]
    assert directions == [(1, 0), (1, 0), (1, 1), (1, -1)]


def test_couplings_count_the_papers_terms(square: Result) -> None:
    axes = figures.draw("couplings", square).axes[:4]
    assert [len(ax.collections[0].get_offsets()) for ax in axes] == [19, 17, 19, 19]


def test_the_walls_modes_cross_the_main_gap_in_opposite_directions(square: Result) -> None:
    lines = {line.get_label(): line for line in figures.draw("strip", square).axes[0].lines}
    for name, sign in (("top wall", 1), ("bottom wall", -1)):
        kx, frequency = lines[name].get_data()
        assert set(np.sign(kx[(frequency > 0.552) & (frequency < 0.565)])) == {sign}


def test_profiles_show_each_wall_in_each_gap(square: Result) -> None:
    chosen = modes.choose_modes(square)
    assert square.strip["modes/side"][:][chosen].tolist() == [1, -1, 1, -1]
    panels = figures.draw("mode_profiles", square).axes[1:]
    peaks = [ax.lines[3].get_xdata()[ax.lines[3].get_ydata().argmax()] for ax in panels]
    assert peaks == [10, -10, 10, -10]


def test_thinning_the_bulk_modes_keeps_the_edge_modes(
    square: Result, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(strip_modes, "MOST_DOTS", 300)
    monkeypatch.setattr(strip_modes, "SLAB", 500)
    top = np.flatnonzero(square.strip["modes/side"][:] == 1)
    assert strip_modes.sample_modes(square, 1)["index"].tolist() == top.tolist()
    assert 200 < len(strip_modes.sample_modes(square, 0)) < 310


@pytest.mark.parametrize("name", ["field", "amplitude"])
def test_an_oblique_lattice_is_drawn_in_cartesian_space(triangular: Result, name: str) -> None:
    ax = figures.draw(name, triangular).axes[1]
    assert brightest_point(ax) == pytest.approx([3.2, 3.564], abs=0.1)
    assert ax.lines[0].get_xydata().tolist() == [[3.2, 3.5641]]


def test_a_decimated_snapshot_keeps_the_packet_on_the_wall(
    square: Result, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(waves, "PIXELS", 6)
    ax = figures.draw("domain", square).axes[0]
    assert max(ax.images[0].get_array().shape) <= 6
    peak = (np.abs(square.evolve["amplitude"].sel(time=0, row=8, column=-6)) ** 2).sum()
    assert ax.images[0].get_array().max() == pytest.approx(peak)
    assert brightest_point(ax) == pytest.approx([-2, 8], abs=1)
    assert ax.patches[0].get_bbox().extents.tolist() == [3.5, 6.5, 4.5, 8.0]


def test_probes_show_the_intensity(square: Result) -> None:
    (line,) = figures.draw("probes", square).axes[0].lines
    assert line.get_label() == "at (−5.25, 7.5)"
    assert line.get_xdata()[-1] == 20
    assert line.get_ydata() == pytest.approx(np.abs(square.evolve["probes/field"][:, 0]) ** 2)


@pytest.mark.parametrize("name", ["bands", "model_bands", "strip"])
def test_topological_and_trivial_gaps_differ(square: Result, name: str) -> None:
    patches = figures.draw(name, square).axes[0].patches
    assert [patch.get_label() for patch in patches[:2]] == ["trivial gap", "topological gap"]
    assert patches[0].get_facecolor() != patches[1].get_facecolor()


def test_branches_reach_both_ends_of_the_zone(square: Result) -> None:
    lines = {line.get_label(): line for line in figures.draw("strip", square).axes[0].lines}
    kx, frequency = lines["top wall"].get_data()
    assert ((kx[1:] == np.pi) & np.isfinite(kx[:-1])).any()  # joined to the mode before it
    assert set(frequency[kx == np.pi]) == set(frequency[kx == -np.pi])


def test_decay_lengths_are_those_of_the_gaps(square: Result) -> None:
    lines = figures.draw("decay_lengths", square).axes[1].lines
    frequency = np.concatenate([line.get_xdata() for line in lines])
    gaps = strip_modes.gaps_of(square.summary["model"])
    assert strip_modes.in_gaps(gaps, frequency[~np.isnan(frequency)]).all()


def test_orbitals_and_walls_share_no_colour(square: Result) -> None:
    dispersion, profile, *_ = figures.draw("mode_profiles", square).axes
    walls = {line.get_color() for line in dispersion.lines if "wall" in line.get_label()}
    assert len(walls) >= 2
    assert not walls & {line.get_color() for line in profile.lines}
