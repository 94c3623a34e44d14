"""Runs and checks cases, as `gyrowave run` and `gyrowave check` do."""

import dataclasses
import os
import re
import shlex
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from gyrowave import process
from gyrowave.case_text import to_toml, value_text
from gyrowave.errors import CaseError, RunWarning
from gyrowave.result import Result, load

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

Place = str | os.PathLike[str]
Case = Place | Mapping[str, Any]
LIST_WANTED = "it must be a list of dictionaries, as in [{...}]"  # for a repeated table


@dataclasses.dataclass(frozen=True, repr=False)
class Check:
    """What `check` found for a valid case."""

    settings: dict[str, Any]  # with every default; `run` takes it as a case
    needs: str  # the estimates of memory, disk space and time, and what was not checked
    warnings: list[str]

    def __repr__(self) -> str:
        return self.needs


def run(
    case: Case,
    folder: Place,
    ranks: int = 1,
    *,
    set: Mapping[str, Any] | None = None,
    walltime: float | str | None = None,
    progress: bool = True,
    launcher: str | Sequence[str] | None = None,
    petsc_options: str | Sequence[str] = (),
    program: Place | None = None,
) -> Result:
    """Runs a case, which is a TOML file or a dictionary of its tables, and opens its result.

    `set` changes keys, as in {"strip.half_width": 50}. Several ranks are started by `launcher`,
    which is mpirun unless you name another, such as "srun". Stages that are finished in the folder
    are reused, and one that was stopped or interrupted goes on.

    Raises CaseError for bad input, Stopped at the walltime, and RunError for any other failure,
    each with the program's message. Its warnings are issued as RunWarning.
    """
    start = []
    if _count_of(ranks) > 1 or launcher:
        start = [*_words(launcher or "mpirun"), "-n", str(ranks)]
    options = ["-o", _operand(folder), *_overrides(set)]
    if walltime is not None:
        options.append(f"--walltime={walltime if isinstance(walltime, str) else f'{walltime:f}'}")
    if petsc_options:
        options += ["--", *_words(petsc_options)]
    show = process.Display() if progress else None
    _call(start, process.find_program(program), "run", case, options, show)
    return load(folder)


def check(
    case: Case,
    folder: Place | None = None,
    ranks: int = 1,
    *,
    set: Mapping[str, Any] | None = None,
    model: bool = False,
    program: Place | None = None,
) -> Check:
    """Validates a case without running it, and estimates what it needs on this many ranks.

    The case is also checked against its lattice model, if `folder` has it or `model` asks to build
    it. Raises CaseError with the program's message.
    """
    options = [f"--ranks={_count_of(ranks)}", *_overrides(set), *["--model"] * model]
    if folder is not None:
        options += ["-o", _operand(folder)]
    done = _call([], process.find_program(program), "check", case, options, None)
    notes = [line[2:] for line in done.output.splitlines() if line.startswith("# ")]
    return Check(tomllib.loads(done.output), "\n".join(notes), done.warnings())


def _call(
    start: list[str],
    program: str,
    command: str,
    case: Case,
    options: list[str],
    show: Callable[[str], None] | None,
) -> process.Finished:
    with _as_file(case) as path:
        words = [*start, program, command, _operand(path), *options]
        done = process.execute(words, show or (lambda line: None), launched=bool(start))
    if isinstance(case, Mapping):  # the user has never seen that file, or its lines
        place = rf" \([^()]*{re.escape(path.name)}[^()]*\)"
        messages = re.sub(place, "", done.messages)
        messages = re.sub(r"write \[\[\S+\]\], with double brackets", LIST_WANTED, messages)
        done = dataclasses.replace(done, messages=messages)
    for text in done.warnings():
        warnings.warn(text, RunWarning, stacklevel=3)
    if done.status != 0:
        raise done.error()
    return done


@contextmanager
def _as_file(case: Case) -> Iterator[Path]:
    """A dictionary is written into the current folder, so that its relative paths start there.

    On a cluster that is also a folder which every node can read.
    """
    if not isinstance(case, Mapping):
        yield Path(case)
        return
    text = to_toml(case)
    folder = Path.cwd() if os.access(".", os.W_OK) else None
    with tempfile.NamedTemporaryFile(
        "w", encoding="utf-8", prefix=".gyrowave-", suffix=".toml", dir=folder
    ) as file:
        file.write(text)
        file.flush()
        yield Path(file.name)


def _count_of(ranks: Any) -> int:
    if isinstance(ranks, bool) or not hasattr(ranks, "__index__") or ranks < 1:
        raise CaseError(f"ranks: it must be a whole number from 1 up, and is {ranks!r}")
    return int(ranks)


def _operand(path: Place) -> str:
    """A path in a form that the program cannot take for an option."""
    text = os.fspath(path)
    return f"./{text}" if text.startswith("-") else text


def _words(command: str | Sequence[str]) -> list[str]:
    return shlex.split(command) if isinstance(command, str) else list(command)


def _overrides(keys: Mapping[str, Any] | None) -> list[str]:
    return [f"--set={key}={value_text(value, key)}" for key, value in (keys or {}).items()]
