"""Running cases from Python, and the shipped notebook."""

import os
import signal
import threading
import time
from functools import partial
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest
from launch import MPI_ENVIRONMENT

import gyrowave

ROOT = Path(__file__).parents[2]
BOX = {
    "device": {"x": (0, 1), "y": np.array([0.0, 1.0]), "boundary": "metal", "tolerance": None},
    "modes": {"window": [np.float32(0.5), 1]},
}
ENDLESS = {
    "device": BOX["device"],
    "evolve": {
        "solver": "maxwell",
        "until": 1e9,
        "snapshots": [1],
        "source": [{"at": [0.4, 0.3], "frequency": 0.7, "duration": 30}],
    },
}


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.setenv("GYROWAVE", str(Path(os.environ["GYROWAVE"]).resolve()))
    monkeypatch.chdir(tmp_path)
    for name, value in MPI_ENVIRONMENT.items():
        monkeypatch.setenv(name, value)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_dictionary_runs_and_its_checked_settings_are_the_same_case(ranks, capsys):
    with gyrowave.run(BOX, "-out é", ranks) as result:
        assert result.summary["modes"]["frequencies"] == pytest.approx([0.5**0.5], abs=1e-6)
    assert "modes: done in" in capsys.readouterr().out
    checked = gyrowave.check(BOX, ranks=ranks)
    assert f"on each of {ranks} rank" in repr(checked)
    gyrowave.run(checked.settings, "-out é").close()
    assert "modes: reused" in capsys.readouterr().out
    assert [path.name for path in Path().iterdir()] == ["-out é"]


def test_a_file_is_changed_by_set_and_a_dictionarys_paths_start_here(capsys):
    Path("box.toml").write_text('[device]\nx = [0, 1]\ny = [0, 1]\nboundary = "metal"\n')
    changes = {"device.x": np.array([0, 2]), "modes.window": (0.5, 0.6)}
    with gyrowave.run(Path("box.toml"), "out", set=changes, progress=False) as result:
        assert result.summary["modes"]["frequencies"] == pytest.approx([1.25**0.5 / 2], abs=1e-6)
    assert capsys.readouterr().out == ""
    Path('the "rods".csv').write_text("x,y,radius,epsilon\n0.5,0.5,0.1,4\n")
    device = BOX["device"] | {"rod_file": [{"path": Path('the "rods".csv')}]}
    assert "Rods in the device: 1" in gyrowave.check({"device": device}).needs


@pytest.mark.parametrize(
    ("case", "options", "message"),
    [
        (BOX | {"modes": {"windw": [1, 2]}}, {}, "modes.windw: unknown key; did you mean window?"),
        (
            BOX | {"modes": {"windw": [1, 2]}},
            {"ranks": 2},
            "modes.windw: unknown key; did you mean window?",
        ),
        (
            {"crystal": {"rod": {"radius": 0.1, "epsilon": 4}}},
            {},
            "crystal.rod: it must be a list of dictionaries, as in [{...}]",
        ),
        ("absent.toml", {}, "absent.toml: cannot read it: No such file or directory"),
        (BOX, {"ranks": 0}, "ranks: it must be a whole number from 1 up, and is 0"),
        (
            {"device": {"x": [0, 1j]}},
            {},
            "device.x[1]: a case holds real numbers, text, lists and dictionaries, and not 1j",
        ),
    ],
)
def test_bad_input_raises_the_message_alone(case, options, message):
    for call in (gyrowave.run, gyrowave.check):
        with pytest.raises(gyrowave.CaseError) as caught:
            call(case, "out", **options)
        assert str(caught.value) == message
    assert not list(Path().iterdir())


def test_a_missing_program_or_launcher_is_named():
    with pytest.raises(gyrowave.RunError, match="absent is not a program"):
        gyrowave.check(BOX, program="absent")
    with pytest.raises(gyrowave.RunError, match="cannot start no-mpirun"):
        gyrowave.run(BOX, "out", launcher="no-mpirun")


def test_a_warning_of_the_program_is_one_of_pythons():
    with pytest.warns(
        gyrowave.RunWarning, match=r"^evolve.source\[0\]: its spectrum reaches"
    ) as seen:
        checked = gyrowave.check(ENDLESS, set={"evolve.window": [0.69, 0.71]})
    assert [str(warning.message) for warning in seen] == checked.warnings
    assert seen[0].filename == __file__


@pytest.mark.parametrize("ranks", [1, 2])
def test_an_interrupt_leaves_a_checkpoint_from_which_the_run_goes_on(ranks, capsys, request):
    def interrupt():
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline and not list(Path().glob("out/checkpoints/snap*.h5")):
            time.sleep(0.01)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    # A shell's background job starts with this signal ignored.
    request.addfinalizer(partial(signal.signal, signal.SIGINT, signal.getsignal(signal.SIGINT)))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        gyrowave.run(ENDLESS, "out", ranks, walltime=90)
    with pytest.raises(gyrowave.Stopped, match="stopped with a checkpoint"):
        gyrowave.run(ENDLESS, "out", walltime=1.5)
    assert "resumed at" in capsys.readouterr().out


def test_the_notebook_runs_and_shows_its_figures_and_summaries(tmp_path):
    notebook = nbformat.read(ROOT / "docs/tour.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=120)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output.data for output in outputs if "data" in output]
    assert sum("image/png" in data for data in shown) == 3
    assert any("Chern number" in data.get("text/html", "") for data in shown)
    printed = "".join(output.get("text", "") for output in outputs)
    assert "bands: reused" in printed
    assert "The isolation is largest at 4." in printed
    assert (tmp_path / "transmission.pdf").stat().st_size > 0
