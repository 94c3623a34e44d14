"""A reader of the manual, who does what its blocks show in the current folder."""

import contextlib
import io
import os
import re
import subprocess
from pathlib import Path

from launch import TIMEOUT, Run
from manual import Block, commands, first_misquote

from gyrowave import cli


def execute(*words: str, status: int = 0) -> str:
    """Runs one command to this exit status, and returns what it printed."""
    name = Path(words[0]).name
    if name == "cd":
        os.chdir(words[1])
        return ""
    if name == "gyrowave-plot":  # its entry point, which saves importing Matplotlib each time
        with contextlib.redirect_stdout(io.StringIO()) as output:
            try:
                code = cli.main(words[1:])
            except SystemExit as stop:
                code = stop.code
        assert code == status, words
        return output.getvalue()
    if name == "mpirun":
        _, n, ranks, program, verb, case, o, folder, *options = words
        assert (n, Path(program).name, verb, o) == ("-n", "gyrowave", "run", "-o"), words
        with Run(Path(case), Path(folder), *options, ranks=int(ranks)) as run:
            return run.finish(status)
    done = subprocess.run(
        [os.environ["GYROWAVE"] if name == "gyrowave" else words[0], *words[1:]],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=TIMEOUT,
    )
    assert done.returncode == status, f"{' '.join(words)}\n{done.stdout}"
    return done.stdout


class Reader:
    """Follows blocks word for word. Each kind of block has a method, and any other is a failure.

    | block  | is                                                                       |
    | sh     | run; a line that must not end with 0 has the comment `# exit status N`   |
    | toml   | saved if it begins `# FILE`, or appended if it begins `# add to FILE`    |
    | python | run on its own                                                           |
    | text   | lines that the last sh or python block printed; see `manual.quotes`      |
    """

    def __init__(self) -> None:
        self.output = ""

    def follow(self, block: Block) -> None:
        print(block.place)  # so that a failure's report says where it was
        method = getattr(self, f"read_{block.language}", None)
        assert method, f"{block.place}: nothing tests a block of {block.language}"
        method(block)

    def command(self, words: list[str], status: int) -> str:
        return execute(*words, status=status)

    def read_sh(self, block: Block) -> None:
        self.output = ""
        for line in block.lines:
            status = re.search(r"# exit status (\d)", line)
            for words in commands(line):
                self.output += self.command(words, int(status[1]) if status else 0)

    def read_toml(self, block: Block) -> None:
        heading = re.match(r"# (add to )?(\S+\.toml)\n", block.text)
        assert heading, f"{block.place}: the block does not name its file"
        path = Path(heading[2])
        path.write_text((path.read_text() if heading[1] else "") + block.text)

    def read_python(self, block: Block, **names: object) -> None:
        with contextlib.redirect_stdout(io.StringIO()) as output:
            exec(compile(block.text, block.place, "exec"), names)
        self.output = output.getvalue()

    def read_text(self, block: Block) -> None:
        line = first_misquote(block.text, self.output)
        assert line is None, f"{block.place}: {line!r} is not in\n{self.output}"
