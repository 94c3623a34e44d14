"""Runs commands as a user would, with a time limit."""

import os
import subprocess
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}


def run(*command: str | Path, cwd: Path | None = None, fails: bool = False, **env: object) -> str:
    """Returns all that the command prints. Other keywords are variables of its environment."""
    done = subprocess.run(
        command,
        cwd=cwd,
        env=os.environ | MPI | {name: str(value) for name, value in env.items()},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=300,
    )
    assert (done.returncode != 0) == fails, done.stdout
    return done.stdout


def write(path: Path, text: str = "", mode: int = 0o644) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(mode)
    return path
