"""The job scripts and the scripts' installer, on mocks. scripts/test-slurm has the real thing."""

import os
from pathlib import Path

import pytest
from commands import SOURCE, run, write

TEXT = """a  'b' "c" $HOME $(false) `false` * ; \\n 100%j %s é"""
CASE, OUT, OPTION = f"{TEXT}.toml", f"out {TEXT}", f"evolve.line[0].name={TEXT}"
STRIP = ["strip.half_width=9", "--set", "strip.window=[0.5, 0.6]", "--set", 'strip.profiles="edge"']
DEVICE = ["--set", "steady.frequencies=9", "--set"]


def recorder(path: Path) -> Path:
    """A program that keeps its arguments in a file beside it."""
    return write(path, '#!/bin/sh\nprintf "%s\\0" "$@" >"$0.arguments"\n', 0o755)


def recorded(program: Path) -> list[str]:
    return Path(f"{program}.arguments").read_text().split("\0")[:-1]


def job(name: str, *arguments: str, **keywords: object) -> str:
    slurm = {"SLURM_JOB_ID": 1, "SLURM_ARRAY_TASK_ID": 2, "GYROWAVE_LAUNCHER": "mpirun -n 1"}
    slurm["SLURM_JOB_END_TIME"] = 0  # or the script would ask the real squeue
    return run("bash", SOURCE / f"jobscripts/{name}.sbatch", *arguments, **slurm | keywords)


@pytest.mark.parametrize(
    ("name", "own", "expected"),
    [
        ("pipeline", [], [OUT]),
        ("long", [], [OUT]),
        ("strip", ["9", "0.5", "0.6"], [OUT, "--set", *STRIP]),
        ("device", ["9", "0.5", "0.6"], [OUT, *DEVICE, "steady.window=[0.5, 0.6]"]),
        ("device", ["9", "4", "4.6GHz"], [OUT, *DEVICE, "steady.window_ghz=[4, 4.6]"]),
        ("array", ["key", "first", TEXT], [f"{OUT}/2", "--set", f"key={TEXT}"]),
    ],
)
def test_text_reaches_the_program_on_the_path_unchanged(
    tmp_path: Path, name: str, own: list[str], expected: list[str]
) -> None:
    program = recorder(tmp_path / "my bin/gyrowave")
    path = f"{program.parent}:{os.environ['PATH']}"
    job(name, CASE, OUT, *own, "--set", OPTION, cwd=tmp_path, GYROWAVE="", PATH=path)
    assert recorded(program) == ["run", CASE, "-o", *expected, "--set", OPTION]


def test_a_job_prefers_the_named_program_and_then_the_build(tmp_path: Path) -> None:
    named, built, installed = (recorder(tmp_path / f / "gyrowave") for f in [TEXT, "build", "bin"])
    path = f"{installed.parent}:{os.environ['PATH']}"
    job("pipeline", "first", "out", cwd=tmp_path, GYROWAVE=named, PATH=path)
    job("pipeline", "second", "out", cwd=tmp_path, GYROWAVE="", PATH=path)
    assert [recorded(named)[1], recorded(built)[1]] == ["first", "second"]


def test_a_job_without_a_program_says_so(tmp_path: Path) -> None:
    script = SOURCE / "jobscripts/pipeline.sbatch"
    output = run(
        "/bin/bash", script, "a", "b", cwd=tmp_path, fails=True, GYROWAVE="", PATH=tmp_path
    )
    assert "neither in build/ nor on the PATH" in output


def without_sudo(tmp_path: Path, commands: str, **keywords: object) -> str:
    """Runs commands of scripts/common.sh for a user who may not install."""
    write(tmp_path / "id", "#!/bin/sh\necho 1000\n", 0o755)
    write(tmp_path / "sudo", "#!/bin/sh\nexit 1\n", 0o755)
    script = f'set -euo pipefail; source "$0"; need "one two" false; need three true; {commands}'
    path = f"{tmp_path}:{os.environ['PATH']}"
    return run("bash", "-c", script, SOURCE / "scripts/common.sh", PATH=path, **keywords)


def test_a_user_without_sudo_gets_the_command_to_install(tmp_path: Path) -> None:
    output = without_sudo(tmp_path, "install_missing; echo went on", fails=True)
    assert output.endswith("sudo apt-get install --no-install-recommends one two\n")


def test_optional_tests_are_skipped_aloud_but_never_in_ci(tmp_path: Path) -> None:
    commands = 'install_or_skip "some tests" || echo "went on without $SKIPPED"'
    assert "went on without some tests" in without_sudo(tmp_path, commands, CI="")
    assert "went on" not in without_sudo(tmp_path, commands, fails=True, CI="true")
