"""Runs without a launcher, which may be many at once."""

import os
import socket
import subprocess
from pathlib import Path


def test_a_lone_rank_does_without_the_session_folder_that_others_share(tmp_path: Path) -> None:
    shared = tmp_path / f"ompi.{socket.gethostname().partition('.')[0]}.{os.getuid()}"
    shared.touch()
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    subprocess.run([os.environ["GYROWAVE"], "--version"], env=environment, check=True, timeout=60)
    assert list(tmp_path.iterdir()) == [shared]
