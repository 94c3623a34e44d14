"""The job scripts' own time limit, with stand-ins for SLURM's commands."""

import os
import time

import pytest
from commands import SOURCE, run, write

ARGUMENTS = {"long": [], "strip": ["200", "0.54", "0.56"], "device": ["201", "0.54", "0.56"]}


def submit(folder, script, time_left, *options, **environment):
    """Runs the script with a program that stops early, and returns all that was called."""
    for name, body in {
        "squeue": f"echo {time_left}",
        "scontrol": 'echo scontrol "$@"',
        "gyrowave": 'echo gyrowave "$@"; exit 3',
    }.items():
        write(folder / name, f"#!/bin/sh\n{body}\n", 0o755)
    slurm = {
        "SLURM_JOB_END_TIME": "",
        "PATH": f"{folder}:{os.environ['PATH']}",
        "GYROWAVE": str(folder / "gyrowave"),
        "GYROWAVE_LAUNCHER": "env",
        "SLURM_JOB_ID": "7",
    }
    arguments = [SOURCE / f"jobscripts/{script}.sbatch", "case", "out", *ARGUMENTS[script]]
    output = run("bash", *arguments, *options, **slurm | environment)
    assert "scontrol requeue 7" in output
    return output.split()


def walltimes(words):
    return [words[i + 1] for i, word in enumerate(words) if word == "--walltime"]


@pytest.mark.parametrize("script", ARGUMENTS)
def test_a_job_is_told_its_time_even_if_no_signal_arrives(tmp_path, script):
    for time_left, expected in [
        ("2-01:08:09", [str(2 * 86400 + 3600 + 8 * 60 + 9 - 60)]),
        ("11:59:58", ["43138"]),
        ("1:00", ["30"]),
        ("UNLIMITED", []),
    ]:
        assert walltimes(submit(tmp_path, script, time_left)) == expected
    assert walltimes(submit(tmp_path, script, "9:00", "--walltime", "5m")) == ["5m"]
    end = str(int(time.time()) + 1060)
    (given,) = walltimes(submit(tmp_path, script, "9:00", SLURM_JOB_END_TIME=end))
    assert 900 < int(given) <= 1000
