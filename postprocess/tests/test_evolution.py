"""Open domains, lines, spectra, the XDMF file and stopped runs."""

import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import gyrowave
from gyrowave import Result, ResultError, figures
from gyrowave.cli import main
from gyrowave.figures import transport

ODD_NAME = r"_from $5 to $6 \nonsense"


def test_lines_are_selected_by_name(square: Result) -> None:
    flux = square.evolve["lines/flux"]
    assert flux.coords["line"].tolist() == [ODD_NAME, "ahead"]
    assert flux.sel(time=20, line="ahead") == flux[-1, 1] > 0
    with pytest.raises(KeyError, match="ahead"):
        flux.sel(line="behind")
    assert square.evolve["spectrum/flux"].sel(frequency=0.555, line="ahead") == pytest.approx(
        square.evolve["spectrum/incident"][3]
    )


def test_the_marks_and_the_frame_of_a_region(opened: Result) -> None:
    ax = figures.draw("domain", opened).axes[0]
    assert (*ax.get_xlim(), *ax.get_ylim()) == (-8.5, 14.5, -0.5, 6.5)
    defect, right, bottom = (patch.get_xy()[:-1].tolist() for patch in ax.patches)
    assert defect == [[1, 6.5], [2, 4], [3, 6.5]]
    assert right == [[10.5, -6.5], [14.5, -6.5], [14.5, 6.5], [10.5, 6.5]]
    assert bottom == [[-14.5, -6.5], [14.5, -6.5], [14.5, -2.5], [-14.5, -2.5]]
    assert ax.lines[-1].get_xydata().tolist() == [[6.25, -7], [6.25, 7]]


def test_a_thinned_flux_keeps_its_extremes(square: Result, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(transport, "MOST_POINTS", 5)
    (ax,) = figures.draw("flux", square).axes
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [ODD_NAME, "ahead"]
    for line, flux in zip(ax.lines, square.evolve["lines/flux"][:].T, strict=True):
        drawn = line.get_ydata()
        assert (len(drawn), drawn.min(), drawn.max()) == (10, flux.min(), flux.max())


def test_the_spectrum_shows_the_shares(square: Result) -> None:
    transmission, reflection = figures.draw("spectrum", square).axes[1].lines
    assert transmission.get_xdata() == pytest.approx(np.linspace(0.54, 0.57, 7))
    assert transmission.get_ydata() == pytest.approx(np.ones(7))
    assert reflection.get_ydata() == pytest.approx(square.evolve["spectrum/reflection"][:])


def test_the_drift_is_shown_only_for_a_closed_box(square: Result, opened: Result) -> None:
    first, last = square.evolve["energy"][:]
    drift = figures.draw("energy", square).axes[1].lines[0].get_ydata()
    assert drift.tolist() == [0, last / first - 1]
    (ax,) = figures.draw("energy", opened).axes
    assert ax.lines[0].get_ydata().tolist() == opened.evolve["energy"][:].tolist()


@pytest.mark.parametrize("name", ["opened", "triangular"])
def test_the_xdmf_file_describes_the_datasets(name: str, request: pytest.FixtureRequest) -> None:
    result: Result = request.getfixturevalue(name)
    evolve, root = result.evolve, ElementTree.parse(result.path / "evolve.xdmf")
    times = [float(time.attrib["Value"]) for time in root.iter("Time")]
    assert times == 2 * evolve["time"][:].tolist()
    named = set()
    for item in root.iter("DataItem"):
        file, _, dataset = (item.text or "").partition(":/")
        shape = tuple(int(size) for size in item.attrib["Dimensions"].split())
        assert (file, shape, np.float64) == (
            "evolve.h5",
            evolve[dataset].shape,
            evolve[dataset].dtype,
        )
        named.add(dataset)
    assert named == {dataset for dataset in evolve if dataset.startswith("view/")}

    modulus = evolve["view/1/E_modulus"]
    assert modulus[:] == pytest.approx(np.abs(evolve["field"][1]))
    cells = np.stack(np.meshgrid(modulus.coords["r1"], modulus.coords["r2"]), axis=-1)
    assert evolve["view/field"][:] == pytest.approx(cells @ evolve["lattice"][:])


def test_a_stopped_run_says_so(
    opened: Result, tmp_path: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    for name in ("bands.h5", "model.h5"):
        shutil.copy(opened.path / name, tmp_path)
    command = [os.environ["GYROWAVE"], "run", opened.path / "resolved.toml", "-o", tmp_path]
    assert subprocess.run([*command, "--walltime=0.001"], timeout=300).returncode == 3
    with gyrowave.load(tmp_path) as result:
        assert result.unfinished == ["evolve"]
        assert 0 < result.summary["evolve"]["time"] < result.settings["evolve"]["until"]
        stored = result.evolve["amplitude"][:]
        assert stored == pytest.approx(opened.evolve["amplitude"][: len(stored)], abs=1e-9)
    assert main([str(tmp_path), "--only=field", "--dpi=20"]) == 0
    assert "its results reach t = " in capsys.readouterr().err

    shutil.rmtree(tmp_path / "checkpoints")
    with gyrowave.load(tmp_path) as result, pytest.raises(ResultError, match="has not finished"):
        _ = result.evolve
    for option, status in (("--only=field", 2), ("--movie", 2), ("--only=couplings", 0)):
        assert main([str(tmp_path), option, "--dpi=20"]) == status
        assert "has not finished" in capsys.readouterr().err
