"""The movie, as a GIF and through ffmpeg."""

import shlex
import shutil
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from PIL import Image, ImageSequence

import gyrowave
from gyrowave import Result, figures
from gyrowave.cli import main
from gyrowave.figures import movie


@pytest.fixture(autouse=True)
def programs(tmp_path_factory: pytest.TempPathFactory, monkeypatch: pytest.MonkeyPatch) -> Path:
    """An empty folder that is the whole PATH."""
    folder = tmp_path_factory.mktemp("programs")
    monkeypatch.setenv("PATH", str(folder))
    return folder


def install_ffmpeg(folder: Path, code: str) -> None:
    command = shlex.join([sys.executable, "-c", f"import sys\n{code}"])  # #! allows no spaces
    (folder / "ffmpeg").write_text(f'#!/bin/sh\nexec {command} "$@"\n')
    (folder / "ffmpeg").chmod(0o755)


def film(result: Result, output: Path, *options: str) -> int:
    return main([str(result.path), "-o", str(output), "--dpi=40", *options])


def test_many_snapshots_give_a_gif_of_them_all(opened: Result, tmp_path: Path) -> None:
    assert film(opened, tmp_path, "--fps=10") == 0
    with Image.open(tmp_path / "movie.gif") as gif:
        assert (gif.info["duration"], gif.info["loop"]) == (100, 0)
        stored = np.array([frame.convert("RGB") for frame in ImageSequence.Iterator(gif)], float)
    assert len(stored) == 12
    assert np.abs(stored - np.array(list(movie.frames(opened, 40)))).mean() < 3
    brightness = stored.mean(axis=(1, 2, 3))
    assert brightness[0] < brightness[5] < brightness[11]  # the antenna fills the wall


def test_when_a_movie_is_made(
    opened: Result, square: Result, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(figures, "available", lambda _: ["energy"])
    for result, options in ((opened, ["--no-movie"]), (opened, ["--only=flux"]), (square, [])):
        assert film(result, tmp_path, *options) == 0
        assert not list(tmp_path.glob("movie*"))
    assert film(square, tmp_path, "--movie", r"--title=$\nonsense$") == 0
    assert (tmp_path / "movie.gif").exists()


def test_without_a_field_the_amplitudes_are_shown(square: Result, tmp_path: Path) -> None:
    copy = shutil.copytree(square.path, tmp_path / "copy")
    with h5py.File(copy / "evolve.h5", "r+") as file:
        del file["field"]
    with gyrowave.load(copy) as result:
        first, last = np.array(list(movie.frames(result, 40)), float)
    assert np.abs(last - first).max() > 100


def test_ffmpeg_gets_every_frame(square: Result, programs: Path, tmp_path: Path) -> None:
    install_ffmpeg(programs, "open(sys.argv[-1][5:], 'wb').write(sys.stdin.buffer.read())")
    path = movie.save(square, tmp_path, dpi=40)
    assert path == tmp_path / "movie.mp4"
    assert path.read_bytes() == b"".join(frame.tobytes() for frame in movie.frames(square, 40))


def test_a_failure_of_ffmpeg_is_reported(
    square: Result, programs: Path, tmp_path: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    install_ffmpeg(programs, "sys.exit('no such encoder')")
    assert film(square, tmp_path, "--movie", "--only=energy") == 1
    assert "no such encoder" in capsys.readouterr().err
    assert not list(tmp_path.glob("movie*"))
