"""Reads the manual's pages: their fenced blocks, commands, links and anchors."""

import re
import shlex
import textwrap
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]

FENCE = re.compile(r"^ *```(\S*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
NUMBER = r"[-+]?\d+\.\d+"


@dataclass(frozen=True)
class Block:
    place: str
    language: str
    text: str

    @property
    def lines(self) -> list[str]:
        """Those that are not blank or comments, with continued ones joined."""
        joined = self.text.replace("\\\n", " ").splitlines()
        return [line.strip() for line in joined if line.strip() and line.strip()[0] != "#"]


def blocks(page: Path) -> list[Block]:
    """A block with no language is a shell's."""
    text = page.read_text()
    found = []
    for fence in FENCE.finditer(text):
        line = text.count("\n", 0, fence.start()) + 1
        found.append(Block(f"{page.name}:{line}", fence[1] or "sh", textwrap.dedent(fence[2])))
    return found


def prose(page: Path) -> str:
    return FENCE.sub("", page.read_text())


def code_spans(page: Path) -> list[str]:
    return [" ".join(span.split()) for span in re.findall(r"`([^`]+)`", prose(page))]


def commands(line: str) -> list[list[str]]:
    """The words of each simple command in a line of shell, without leading NAME=VALUE."""
    lexer = shlex.shlex(
        re.sub(r"^\w+=\$\((.*)\)$", r"\1", line), posix=True, punctuation_chars="&|;"
    )
    lexer.whitespace_split = True
    found: list[list[str]] = [[]]
    for word in lexer:
        if word in ("&&", "||", "|", ";"):
            found.append([])
        elif found[-1] or not (re.match(r"\w+=", word) or word == "sudo"):
            found[-1].append(word)
    return [words for words in found if words]


def links(page: Path) -> list[str]:
    """The targets of the relative links and images."""
    targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]+`", "", prose(page)))
    return [target for target in targets if not re.match(r"[a-z]+:", target)]


def anchors(page: Path) -> set[str]:
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def keys(reference: str) -> set[str]:
    """The dotted names of the keys in the input reference."""
    tables = re.findall(
        r"^## `\[+([\w.]+)\]+`\n(.*?)(?=^## |\Z)", reference, re.MULTILINE | re.DOTALL
    )
    return {f"{name}.{key}" for name, rows in tables for key in re.findall(r"\n\| `(\w+)`", rows)}


def agrees(quoted: str, found: str) -> bool:
    """Whether two decimals differ by at most one in the last digit quoted, or by 1e-4 of it."""
    last_digit = 10.0 ** -len(quoted.partition(".")[2])
    return abs(float(quoted) - float(found)) <= max(1.01 * last_digit, 1e-4 * abs(float(quoted)))


def quotes(quoted: str, line: str) -> bool:
    """Whether a line is the quoted one but for spacing and rounding; `...` stands for any text."""
    quoted = " ".join(quoted.split())
    pattern = ".*".join(
        f"({NUMBER})".join(map(re.escape, re.split(NUMBER, part))) for part in quoted.split("...")
    )
    match = re.fullmatch(pattern, " ".join(line.split()))
    return bool(match) and all(map(agrees, re.findall(NUMBER, quoted), match.groups()))


def first_misquote(quoted: str, output: str) -> str | None:
    """The first quoted line that the output does not have, after those before it."""
    remaining = iter(output.splitlines())
    for line in quoted.splitlines():
        if line.strip() and not any(quotes(line, found) for found in remaining):
            return line
    return None
