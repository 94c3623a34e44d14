"""The wheel, and the version."""

import email
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Callable
from pathlib import Path

import pytest

import gyrowave
from gyrowave.cli import main

PROJECT = Path(__file__).parents[1]


def test_the_wheel_holds_the_whole_package(tmp_path: Path) -> None:
    leftovers = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build")
    source = shutil.copytree(PROJECT, tmp_path / "source", ignore=leftovers)
    files = {p.relative_to(source / "src").as_posix() for p in source.glob("src/**/*.*")}
    build = "from setuptools.build_meta import build_wheel; build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True)

    about = f"gyrowave-{gyrowave.__version__}.dist-info/"
    with zipfile.ZipFile(next(tmp_path.glob("*-py3-none-any.whl"))) as wheel:
        assert {name for name in wheel.namelist() if not name.startswith(about)} == files
        assert b"gyrowave-plot = gyrowave.cli:main" in wheel.read(about + "entry_points.txt")
        assert wheel.read(about + "licenses/LICENSE") == (PROJECT.parent / "LICENSE").read_bytes()
        metadata = email.message_from_bytes(wheel.read(about + "METADATA"))
    assert metadata["License-Expression"] == "MIT"
    assert "gyrowave-plot DIR" in metadata.get_payload()


def test_the_version_is_the_programs(
    program: Callable[..., str], capsys: pytest.CaptureFixture[str]
) -> None:
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out.split() == ["gyrowave-plot", program("--version").split()[1]]
