"""docs/gallery.md has its cases and pictures, and those cases give the numbers that it quotes.

The cases are run only with GYROWAVE_SLOW=1 in the environment. If GYROWAVE_GALLERY names the folder
of scripts/gallery's results, those are reused.
"""

import os
import re
import runpy
import subprocess
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
from launch import complete

import gyrowave
from gyrowave import Result

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/gallery.md").read_text()
GALLERY = runpy.run_path(str(ROOT / "scripts/gallery.py"))
CASES = sorted(set(re.findall(r"input/(\w+)\.toml", PAGE)))

Runner = Callable[[str], Result]

slow = pytest.mark.skipif(not os.environ.get("GYROWAVE_SLOW"), reason="set GYROWAVE_SLOW=1")


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return Path(os.environ.get("GYROWAVE_GALLERY") or tmp_path_factory.mktemp("gallery"))


@pytest.fixture(scope="module")
def run(folder: Path) -> Iterator[Runner]:
    """Gives the result of one of the gallery's runs, which is made only once."""
    results: dict[str, Result] = {}
    with ExitStack() as files:

        def result_of(name: str) -> Result:
            if name not in results:
                case, *options = GALLERY["arguments_of"](name)
                complete(ROOT / case, folder / name, *options, ranks=2)
                results[name] = files.enter_context(gyrowave.load(folder / name))
            return results[name]

        yield result_of


def lowest_gap(strip: Result) -> list[float]:
    ranges = strip.strip["bulk/range"][:]
    return [ranges[:, 0, 1].max(), ranges[:, 1, 0].min()]


@pytest.mark.parametrize("case", CASES)
def test_each_case_of_the_page_is_valid(case: str) -> None:
    command = [os.environ["GYROWAVE"], "check", str(ROOT / f"input/{case}.toml")]
    checked = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert "The case is valid" in checked.stdout, checked.stderr


def test_the_page_shows_what_the_script_runs_and_draws() -> None:
    shown = set(re.findall(r"images/gallery/(\w+)\.png", PAGE))
    assert shown == set(GALLERY["PICTURES"]) == {path.stem for path in GALLERY["IMAGES"].iterdir()}
    assert {case for case, *_ in GALLERY["RUNS"].values()} <= set(CASES)


@slow
def test_ablowitz_and_coles_edge_mode(run: Runner) -> None:
    envelope = run("paper").summary["evolve"]["envelope"]
    assert [envelope["frequency"], envelope["velocity"]] == pytest.approx(
        [0.5555, 0.0783], abs=5e-5
    )


@slow
def test_wangs_wave_passes_the_slab_one_way(run: Runner) -> None:
    result = run("wang_waveguide")
    gap = result.summary["bands"]["gaps"][1]
    assert round(200 * (gap["high"] - gap["low"]) / (gap["high"] + gap["low"])) == 9
    gigahertz = result.steady["frequency"][:] * gap["low_ghz"] / gap["low"]
    (decibels,) = result.steady["antennas/decibels"][:][np.isclose(gigahertz, 4.28)]
    assert 10 ** (decibels[1, 0] / 10) == pytest.approx(0.999, abs=5e-4)
    assert decibels[0, 1] < -100


@slow
def test_aos_edges_guide_opposite_ways_against_air(run: Runner) -> None:
    result = run("open_edge")
    low, high = lowest_gap(result)
    assert [low, high] == pytest.approx([0.253, 0.278], abs=5e-4)
    modes = [mode for mode in result.summary["strip"]["modes"] if low < mode["frequency"] < high]
    directions = {(mode["side"], mode["velocity"] > 0) for mode in modes}
    assert directions == {("top", True), ("bottom", False)}


@slow
@pytest.mark.parametrize(
    ("name", "count", "edges"),
    [("two", 2, [0.795, 0.839]), ("three", 3, [1.068, 1.107]), ("four", 4, [1.135, 1.165])],
)
def test_skirlos_gaps_hold_several_modes(
    run: Runner, name: str, count: int, edges: list[float]
) -> None:
    summary = run(f"skirlo_{name}").summary
    (census,) = summary["strip"]["census"]
    assert census["gap_chern"] == count
    assert census["top"] == {"clockwise": count, "anticlockwise": 0}
    (gap,) = (gap for gap in summary["bands"]["gaps"] if gap["above"] == census["above"])
    assert [gap["low"], gap["high"]] == pytest.approx(edges, abs=5e-4)


@slow
@pytest.mark.parametrize(("stub", "percent"), [("short", 83), ("long", 12)])
def test_the_stub_tunes_the_splitter(run: Runner, stub: str, percent: int) -> None:
    steady = run(f"splitter_{stub}").steady
    wall, interface = steady["lines/power"][0, 0]
    assert round(100 * wall / (wall + interface)) == percent
    assert wall + interface == pytest.approx(steady["power/emitted"][0, 0], rel=0.01)


@slow
def test_wu_and_hus_modes_nearly_cross(run: Runner) -> None:
    modes = run("wu_hu_edge").summary["strip"]["modes"]
    at_gamma = [m["frequency"] for m in modes if m["kx"] == 0 and 0.48 < m["frequency"] < 0.495]
    assert at_gamma == pytest.approx([0.4857, 0.4871], abs=5e-5)


@slow
def test_the_valley_mode_follows_the_bend(run: Runner) -> None:
    assert lowest_gap(run("valley_edge")) == pytest.approx([0.244, 0.272], abs=5e-4)
    bend, straight = run("valley_bend").steady, run("valley_straight").steady
    assert bend["frequency"][:][[0, -1]] == pytest.approx([0.249, 0.267])
    assert bend["lines/power"][:] == pytest.approx(straight["lines/power"][:], rel=0.03)


@slow
def test_antichiral_edges_run_the_same_way(run: Runner) -> None:
    modes = run("antichiral_edge").summary["strip"]["modes"]
    edges = [m for m in modes if m["side"] != "bulk" and round(m["frequency"], 3) == 0.255]
    velocities = {mode["side"]: round(mode["velocity"], 2) for mode in edges}
    assert velocities == {"top": -0.16, "bottom": -0.16}


@slow
@pytest.mark.parametrize(
    ("theirs", "within"), [("THEIR_SIMULATION", 0.01), ("THEIR_MEASUREMENT", 0.08)]
)
def test_the_experiment_is_matched(run: Runner, theirs: str, within: float) -> None:
    modes = run("measured_edge").summary["strip"]["modes"]
    top = [mode for mode in modes if mode["side"] == "top"]
    ours = {round(-mode["kx"] / (2 * np.pi), 2): mode["frequency_ghz"] for mode in top}
    assert {kx: ours[kx] for kx in GALLERY[theirs]} == pytest.approx(GALLERY[theirs], abs=within)


@slow
def test_the_amorphous_wall_is_one_way(run: Runner) -> None:
    result = run("amorphous")
    centres = result.device["rods/centre"][:] @ [1, 1j]
    assert len(centres) == 252
    assert np.abs(centres[:, None] - centres)[np.triu_indices(252, 1)].min() > 0.85
    inside = np.abs(result.steady["frequency"][:] - 0.555) < 0.016
    decibels = result.steady["antennas/decibels"][:][inside]
    assert len(decibels) == 4
    assert (decibels[:, 1, 0] - decibels[:, 0, 1]).min() > 80


@slow
@pytest.mark.parametrize("name", GALLERY["PICTURES"])
def test_each_picture_is_drawn(run: Runner, folder: Path, tmp_path: Path, name: str) -> None:
    for needed in GALLERY["PICTURES"][name][1]:
        run(needed)
    GALLERY["save"](name, folder, tmp_path)
    assert 5_000 < (tmp_path / f"{name}.png").stat().st_size < 130_000
