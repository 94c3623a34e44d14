"""Small results from the real program, which the environment variable GYROWAVE names."""

import os
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest

import gyrowave

CASES = Path(__file__).parent / "cases"


@pytest.fixture(scope="session")
def program() -> Callable[..., str]:
    """Runs gyrowave with these arguments, and returns what it prints."""
    binary = os.environ.get("GYROWAVE")
    if not binary:
        pytest.fail("set GYROWAVE to the gyrowave program, or use scripts/test", pytrace=False)

    def run(*arguments: str | Path) -> str:
        done = subprocess.run([binary, *arguments], capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture(scope="session")
def square(
    program: Callable[..., str], tmp_path_factory: pytest.TempPathFactory
) -> Iterator[gyrowave.Result]:
    folder = tmp_path_factory.mktemp("square")
    program("run", CASES / "square.toml", "-o", folder)
    with gyrowave.load(folder) as result:
        yield result


@pytest.fixture(scope="session")
def triangular(
    program: Callable[..., str], tmp_path_factory: pytest.TempPathFactory
) -> Iterator[gyrowave.Result]:
    folder = tmp_path_factory.mktemp("triangular")
    program("run", CASES / "triangular.toml", "-o", folder)
    with gyrowave.load(folder) as result:
        yield result


@pytest.fixture(scope="session")
def opened(
    program: Callable[..., str], tmp_path_factory: pytest.TempPathFactory
) -> Iterator[gyrowave.Result]:
    folder = tmp_path_factory.mktemp("open")
    program("run", CASES / "open.toml", "-o", folder)
    with gyrowave.load(folder) as result:
        yield result
