"""Runs the real program, which the environment variable GYROWAVE names, under mpirun."""

import contextlib
import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

TIMEOUT = 120  # seconds, for any one wait
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


class Run:
    """One `gyrowave run`. Leaving its `with` block kills whatever remains of it.

    With `ranks=0` it runs without mpirun. `wrapper` is a command that starts each rank.
    """

    def __init__(
        self, case: Path, folder: Path, *options: str, ranks: int = 1, wrapper: Sequence[str] = ()
    ) -> None:
        # A killed mpirun cannot remove its files, so they go where we can.
        self._scratch = Path(tempfile.mkdtemp(prefix="gyrowave-"))
        environment = (
            os.environ
            | MPI_ENVIRONMENT
            | {
                "TMPDIR": str(self._scratch),
                "OMPI_MCA_btl_vader_backing_directory": str(self._scratch),
            }
        )
        program = os.environ["GYROWAVE"]
        mpirun = ["mpirun", "-n", str(ranks)] if ranks else []
        with (self._scratch / "log").open("w") as log:
            self.launcher = subprocess.Popen(
                [*mpirun, *wrapper, program, "run", case, "-o", folder, *options],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=environment,
                start_new_session=True,
            )

    @property
    def log(self) -> str:
        return (self._scratch / "log").read_text(errors="replace")

    def wait_until(self, condition: Callable[[], bool]) -> None:
        """Fails if the run ends first."""
        deadline = time.monotonic() + TIMEOUT
        while True:
            ended = self.launcher.poll() is not None
            if condition():
                return
            assert not ended, f"the run ended early:\n{self.log}"
            assert time.monotonic() < deadline, f"the run is stuck:\n{self.log}"
            time.sleep(0.002)

    def finish(self, status: int = 0) -> str:
        """Waits for this exit status, and returns the log."""
        assert self.launcher.wait(TIMEOUT) == status, self.log
        return self.log

    def ranks(self) -> list[int]:
        """The processes of the program."""
        return [pid for pid in self._processes() if pid != self.launcher.pid] or [self.launcher.pid]

    def kill(self) -> int:
        """Sends SIGKILL to the launcher and its ranks, and returns how many there were."""
        victims = remaining = self._processes()
        deadline = time.monotonic() + TIMEOUT
        while remaining:
            assert time.monotonic() < deadline, f"{remaining} survive SIGKILL"
            for pid in remaining:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
            time.sleep(0.002)
            remaining = self._processes()
        self.launcher.wait(TIMEOUT)
        return len(victims)

    def _processes(self) -> list[int]:
        """Each rank has a process group of its own, but all are in the launcher's session."""
        found = []
        for path in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                state, _, _, session = (path / "stat").read_text().rpartition(")")[2].split()[:4]
                if int(session) == self.launcher.pid and state != "Z":
                    found.append(int(path.name))
        return found

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *exception: object) -> None:
        self.kill()
        shutil.rmtree(self._scratch, ignore_errors=True)


def complete(case: Path, folder: Path, *options: str, ranks: int = 1) -> str:
    """Runs a case to its end, and returns the log."""
    with Run(case, folder, *options, ranks=ranks) as run:
        return run.finish()
