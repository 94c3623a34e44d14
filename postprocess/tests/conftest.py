"""Small results from the real program, which the environment variable GYROWAVE names."""

import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path

import pytest

import gyrowave

CASES = Path(__file__).parent / "cases"
STORED = Path(__file__).parents[2] / "tests" / "stored" / f"format-{gyrowave.FORMAT_VERSION}"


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
def run(
    program: Callable[..., str], tmp_path_factory: pytest.TempPathFactory
) -> Iterator[Callable[..., gyrowave.Result]]:
    """Runs a case with these settings in a new folder, and loads the result."""
    with ExitStack() as results:

        def load(case: Path, *settings: str) -> gyrowave.Result:
            folder = tmp_path_factory.mktemp(case.stem)
            program("run", case, "-o", folder, *(f"--set={setting}" for setting in settings))
            return results.enter_context(gyrowave.load(folder))

        yield load


@pytest.fixture(scope="session")
def square(run: Callable[..., gyrowave.Result]) -> gyrowave.Result:
    return run(CASES / "square.toml")


@pytest.fixture(scope="session")
def triangular(run: Callable[..., gyrowave.Result]) -> gyrowave.Result:
    return run(CASES / "triangular.toml")


@pytest.fixture(scope="session")
def opened(run: Callable[..., gyrowave.Result]) -> gyrowave.Result:
    return run(CASES / "open.toml")


@pytest.fixture(scope="session")
def sample(run: Callable[..., gyrowave.Result]) -> gyrowave.Result:
    return run(Path(__file__).parents[2] / "input" / "disordered_modes.toml", "modes.fields=4")


@pytest.fixture(scope="session")
def stored(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The stored cases and their results, for the stages that are slow to compute."""
    folder = shutil.copytree(STORED, tmp_path_factory.mktemp("stored") / "cases")
    shutil.unpack_archive(folder / "results.tar.xz", folder)
    return folder
