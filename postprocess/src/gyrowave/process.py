"""Finds and starts the gyrowave program, and turns what it prints into progress and errors."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from gyrowave.errors import CaseError, RunError, Stopped

ERRORS = {2: CaseError, 3: Stopped}  # by exit status
PROGRESS = re.compile(r"  .*: \d+%, .* left")
# The program's messages start with one of these. Those of Open MPI lie between rows of dashes.
MESSAGE = re.compile(
    r"^(warning: |gyrowave: error: |gyrowave: )((?:.*)(?:\n[ \t].*)*)", re.MULTILINE
)
SECONDS_TO_END = 5  # after which a process that was asked to end is killed


@dataclass(frozen=True)
class Finished:
    status: int
    output: str
    messages: str  # the standard error

    def warnings(self) -> list[str]:
        return [text for kind, text in MESSAGE.findall(self.messages) if kind == "warning: "]

    def error(self) -> RunError:
        """The exception for a status other than 0."""
        own = [text for kind, text in MESSAGE.findall(self.messages) if kind != "warning: "]
        if self.status == 3 and not own:
            own = [line for line in self.output.splitlines() if "stopped" in line][-1:]
        if own:
            return ERRORS.get(self.status, RunError)("\n".join(own), self.status)
        # Then the launcher failed, or a signal ended the program.
        how = f"signal {-self.status}" if self.status < 0 else f"the exit status {self.status}"
        return RunError(f"the run ended with {how}\n{self.messages}".strip(), self.status)


def find_program(given: str | os.PathLike[str] | None) -> str:
    """The given one, else $GYROWAVE, else that on the PATH, else that built beside this source."""
    if named := given or os.environ.get("GYROWAVE"):
        if found := shutil.which(named):
            return os.fspath(found)
        raise RunError(f"{os.fspath(named)} is not a program that can be run")
    built = Path(__file__).resolve().parent.parent.parent.parent / "build" / "gyrowave"
    if found := shutil.which("gyrowave") or shutil.which(built):
        return os.fspath(found)
    raise RunError(
        "the gyrowave program was not found; put it on the PATH, or name it in the environment "
        "variable GYROWAVE or the argument `program`"
    )


class Display:
    """Prints the program's lines as they come. Each line of progress replaces the one before."""

    def __init__(self) -> None:
        self._open_width = 0

    def __call__(self, line: str) -> None:
        is_progress = PROGRESS.fullmatch(line) is not None
        start = "\r" if self._open_width else ""
        sys.stdout.write(start + line.ljust(self._open_width) + ("" if is_progress else "\n"))
        sys.stdout.flush()
        self._open_width = len(line) if is_progress else 0


def execute(command: Sequence[str], show: Callable[[str], None], launched: bool) -> Finished:
    """Runs a command to its end. `launched` says that it starts with mpirun or the like.

    A first KeyboardInterrupt asks for a checkpoint, and is raised again once the program has
    stopped. A second one ends the program at once.
    """
    lines: list[str] = []
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as messages:
        try:
            # Its own session keeps the terminal's Ctrl-C away, on which mpirun would kill it.
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=messages,
                encoding="utf-8",
                errors="replace",
                start_new_session=True,
            )
        except OSError as error:
            raise RunError(f"cannot start {command[0]}: {error.strerror}") from None

        def follow() -> int:
            for line in process.stdout or ():
                lines.append(line)
                show(line.rstrip("\n"))
            return process.wait()

        with process:
            try:
                status = follow()
            except KeyboardInterrupt:
                process.send_signal(signal.SIGUSR1 if launched else signal.SIGINT)
                follow()
                raise
            finally:
                _end(process)
        messages.seek(0)
        return Finished(status, "".join(lines), messages.read())


def _end(process: "subprocess.Popen[str]") -> None:
    """SIGTERM comes first, since mpirun then ends its ranks."""
    process.terminate()
    try:
        process.wait(SECONDS_TO_END)
    except subprocess.TimeoutExpired:
        process.kill()
