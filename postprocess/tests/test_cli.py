"""The gyrowave-plot command."""

from pathlib import Path

import pytest
from matplotlib.image import imread

from gyrowave import Result, figures
from gyrowave.cli import main


def plot(*arguments: str | Path) -> int:
    return main([str(argument) for argument in arguments])


def test_a_full_result_gives_every_figure(square: Result, tmp_path: Path) -> None:
    assert plot(square.path, "-o", tmp_path, "--dpi=40") == 0
    pictures = {path.stem: imread(path) for path in tmp_path.glob("*.png")}
    assert (tmp_path / "report.html").read_text("utf-8").count("<figure") == len(pictures)
    single = {name for name, entry in figures.REGISTRY.items() if not entry.compares}
    # Devices are in test_device.py, half-planes in test_strips.py, sweeps and metal walls in
    # test_stages.py, and chosen sets of bands in test_topology.py.
    # Resonances are in test_resonances.py.
    others = ("device", "steady", "modes")
    single = {name for name in single if figures.REGISTRY[name].stage not in others}
    elsewhere = {"surface_spectrum", "sweep", "mode_fields", "wall_dispersion", "wilson_sets"}
    assert set(pictures) == single - elsewhere
    assert all(picture[..., :3].std() > 0.05 for picture in pictures.values())


def test_only_figures_with_data_are_drawn(triangular: Result) -> None:
    assert plot(triangular.path, "--dpi=40") == 0
    names = {path.stem for path in (triangular.path / "figures").iterdir()}
    assert {"model_bands", "wannier_functions", "mode_profiles", "field"} <= names
    assert not names & {"bands", "crystal", "probes"}
    assert (triangular.path / "report.html").exists()


def test_comparisons_keep_labels_as_text(
    square: Result, triangular: Result, tmp_path: Path
) -> None:
    texts = [r"$\nonsense$", "from $5 to $6", "_a$^$"]
    options = [f"--title={texts[0]}", f"--label={texts[1]}", f"--label={texts[2]}"]
    assert plot(square.path, triangular.path, "-o", tmp_path, "--format=svg", *options) == 0
    names = {path.stem for path in tmp_path.iterdir()}
    assert names == {
        f"compare_{x}" for x in ("model_bands", "convergence", "strip", "cost", "waves")
    }
    drawn = figures.draw("compare_strip", square, triangular, labels=texts[1:])
    assert [ax.get_title() for ax in drawn.axes] == ["(a) from $5 to $6", "(b) _a$^$"]
    assert not any(ax.title.get_parse_math() for ax in drawn.axes)


def test_one_figure_as_pdf(square: Result, tmp_path: Path) -> None:
    assert plot(square.path, "-o", tmp_path, "--only=bands", "-f", "pdf") == 0
    assert [path.read_bytes()[:4] for path in tmp_path.iterdir()] == [b"%PDF"]


@pytest.mark.parametrize(
    ("name", "message"),
    [("band", "the figures are"), ("probes", "no evolve/probes"), ("compare_strip", "several")],
)
def test_a_figure_that_cannot_be_drawn(
    triangular: Result, tmp_path: Path, capsys: pytest.CaptureFixture[str], name: str, message: str
) -> None:
    assert plot(triangular.path, "-o", tmp_path, "--only=strip", "--only", name) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_bad_folders(square: Result, tmp_path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    assert plot(tmp_path / "nothing") == 2
    assert "is not a folder" in capsys.readouterr().err
    assert plot(square.path, "-o", square.path / "summary.json") == 1
    assert "summary.json" in capsys.readouterr().err
