"""What the manual shows works: its commands, cases, Python, quoted output and links.

The tutorial is followed word for word. The other pages are too, but for what `Skimmer` says.
"""

import ast
import functools
import re
import shutil
from pathlib import Path
from unittest import mock

import manual
import pytest
from manual import PAGES, ROOT, Block
from matplotlib.figure import Figure
from reader import Reader, execute

import gyrowave
from gyrowave import figures

TUTORIAL = ROOT / "docs/tutorial.md"

# The cases that are run outside the tutorial; the others are too long, and are checked.
QUICK_CASES = {"haldane", "paper"}

# Programs that are run as they stand.
TOOLS = {"cd", "cp", "grep", "wannier90.x"}

# Programs that are not run here, and the file that runs them.
COVERED = {
    "sbatch": "scripts/test-slurm",
    "cmake": "tests/install/test_package.py",
    "cpack": "tests/install/test_package.py",
    "python3": "scripts/common.sh",
    "pip": "scripts/common.sh",
    "apt-get": "scripts/common.sh",
}


def repository_paths(words: list[str]) -> list[Path]:
    """The words that name something in a folder of the repository, other than a placeholder."""
    folders = "cmake|docs|include|input|jobscripts|postprocess|scripts|src|tests"
    pattern = rf"(\./)?({folders})(/[a-z0-9_./-]*)?"
    return [ROOT / word for word in words if "/" in word and re.fullmatch(pattern, word)]


def values_of(flag: str, words: list[str]) -> list[str]:
    return [words[i + 1] for i, word in enumerate(words[:-1]) if word == flag]


@functools.cache
def usage(*command: str) -> str:
    return execute(*command, "--help")


def check_flags(words: list[str]) -> None:
    """Each flag of one of our commands is in its help."""
    plots = Path(words[0]).name == "gyrowave-plot"
    verb = [] if plots or words[1].startswith("-") else [words[1]]
    text = usage(Path(words[0]).name, *verb)
    assert " ".join(["gyrowave", *verb]) in text, words
    for word in words[: words.index("--") if "--" in words else None]:
        if word.startswith("-"):
            assert re.search(rf"(?<![\w-]){re.escape(word.split('=')[0])}(?![\w-])", text), words


def check_case(case: str, words: list[str]) -> str:
    settings = [word for value in values_of("--set", words) for word in ("--set", value)]
    output = execute("gyrowave", "check", case, *settings)
    assert "The case is valid" in output
    return output


def stand_in_for(folders: list[Path]) -> None:
    for folder in folders:
        if not folder.exists():
            folder.symlink_to(Path("results/paper").resolve())


class Skimmer(Reader):
    """A reader in a hurry, who has the results of the tutorial and of scripts/quickstart.

    A long run is only checked. The paper's results stand in for a folder that no run has made, and
    of all their figures only one is drawn.
    """

    def command(self, words: list[str], status: int) -> str:
        for path in repository_paths(words):
            assert path.exists(), words
        name = Path(words[0]).name
        ours = words[3:] if name == "mpirun" else words
        if Path(ours[0]).name == "gyrowave":
            check_flags(ours)
            if ours[1] == "run" and Path(ours[2]).stem not in QUICK_CASES:
                return check_case(ours[2], ours)
        elif name == "gyrowave-plot":
            words = self.plot(words)
        elif name == "sbatch":
            self.check_job(words)
        if name in COVERED:
            assert name in (ROOT / COVERED[name]).read_text(), f"{COVERED[name]} has no {name}"
            return ""
        if words[0].startswith("scripts/"):
            return ""
        assert name in {"gyrowave", "gyrowave-plot", "mpirun", *TOOLS}, f"nothing tests {words}"
        return execute(*words, status=status)

    def read_cpp(self, block: Block) -> None:
        """tests/install builds and runs the files of these folders."""
        files = [*ROOT.glob("tests/install/chern/*"), *ROOT.glob("tests/install/tour/*")]
        assert block.text in [path.read_text() for path in files]

    read_cmake = read_cpp

    def plot(self, words: list[str]) -> list[str]:
        flags = [i for i, word in enumerate(words) if word.startswith("-")]
        folders = [Path(word) for word in words[1 : min(flags, default=None)]]
        stand_in_for(folders)
        if "--only" in words or not folders:
            return words
        return [*words, "--only", "bands" if len(folders) == 1 else "compare_bands"]

    def check_job(self, words: list[str]) -> None:
        """Its case is valid with the keys that it sets, also those of an array."""
        (case,) = (word for word in words if word.endswith(".toml"))
        if "jobscripts/array.sbatch" in words:
            key, *values = words[words.index(case) + 2 :] or [""]
            words = [*words, *(word for value in values for word in ("--set", f"{key}={value}"))]
        check_case(case, words)

    def read_toml(self, block: Block) -> None:
        """It is a whole case, beside the examples. One that imports its model is quick."""
        case = Path("input/shown.toml")
        case.write_text(block.text)
        check_case(str(case), [])
        if re.search(r"^import =", block.text, re.MULTILINE):
            execute("gyrowave", "run", str(case), "-o", "results/shown")

    def read_python(self, block: Block, **names: object) -> None:
        if block.text.startswith("@figure"):
            self.read_figure(block)
            return
        stand_in_for([Path(name) for name in re.findall(r'load\("(results/long)"', block.text)])
        super().read_python(block)
        for comment in re.findall(r"^ *print\(.*\)  # ([\d\[(].*)$", block.text, re.MULTILINE):
            assert str(ast.literal_eval(comment)) in self.output.splitlines(), block.place

    def read_figure(self, block: Block) -> None:
        """A new figure, which has the imports of a module of the package."""
        before = set(figures.REGISTRY)
        with mock.patch.dict(figures.REGISTRY), gyrowave.load("results/paper") as result:
            super().read_python(
                block,
                figure=figures.registry.figure,
                style=figures.style,
                Figure=Figure,
                Result=gyrowave.Result,
            )
            (name,) = set(figures.REGISTRY) - before
            assert figures.draw(name, result).axes[0].has_data()


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The folder in which the tutorial was followed."""
    folder = tmp_path_factory.mktemp("tutorial")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        reader = Reader()
        for block in manual.blocks(TUTORIAL):
            reader.follow(block)
    return folder


@pytest.fixture(scope="module")
def checkout(tutorial: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """What a `Skimmer` starts from."""
    folder = tmp_path_factory.mktemp("checkout")
    shutil.copytree(ROOT / "input", folder / "input")
    shutil.copytree(tutorial / "yig", folder / "yig")
    case, results = str(folder / "input/paper.toml"), str(folder / "results/paper")
    execute("mpirun", "-n", "2", "gyrowave", "run", case, "-o", results)
    return folder


def test_the_tutorial_runs_as_shown_and_draws_its_pictures(tutorial: Path) -> None:
    shown = {Path(link).name for link in manual.links(TUTORIAL) if link.endswith(".png")}
    assert shown == {path.name for path in tutorial.rglob("*.png")}


def test_the_tutorials_prose_has_only_the_numbers_of_its_blocks() -> None:
    text = "\n".join(block.text for block in manual.blocks(TUTORIAL))
    known = [float(number) for number in re.findall(manual.NUMBER, text)]
    claimed = re.findall(manual.NUMBER, manual.prose(TUTORIAL))
    assert claimed
    for number in claimed:
        assert float(number) in {round(x, len(number.partition(".")[2])) for x in known}


@pytest.mark.parametrize(
    "page", [p for p in PAGES if p != TUTORIAL and manual.blocks(p)], ids=lambda page: page.name
)
def test_the_blocks_work(page: Path, checkout: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(checkout)
    skimmer = Skimmer()
    for block in manual.blocks(page):
        skimmer.follow(block)


def test_commands_and_paths_in_the_prose_exist() -> None:
    spans = [(page.name, span.split()) for page in PAGES for span in manual.code_spans(page)]
    keys = manual.keys(execute("gyrowave", "keys"))
    for page, words in spans:
        assert [path for path in repository_paths(words) if not path.exists()] == [], page
        if re.fullmatch(r"([\w./]+/)?gyrowave(-plot)?", words[0]) and words[1:]:
            check_flags(words)
        for setting in values_of("--set", words):
            key = re.sub(r"\[\d+\]", "", setting.partition("=")[0])
            assert key.isupper() or key in keys, (page, words)


def test_links_resolve() -> None:
    def resolves(page: Path, link: str) -> bool:
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        return target.exists() and (not anchor or anchor in manual.anchors(target))

    links = [(page, link) for page in PAGES for link in manual.links(page)]
    assert links
    assert [f"{page.name}: {link}" for page, link in links if not resolves(page, link)] == []


def test_the_readme_lists_every_page() -> None:
    readme, *pages = PAGES
    assert set(pages) <= {ROOT / link for link in manual.links(readme)}


def quoted_messages() -> list[str]:
    """The code spans in each column of troubleshooting.md that is headed "message"."""
    page = (ROOT / "docs/troubleshooting.md").read_text()
    tables = re.findall(r"^\| message \|.*\n((?:\|.*\n)+)", page, re.MULTILINE)
    cells = [row.split("|")[1] for table in tables for row in table.splitlines()]
    return [span for cell in cells for span in re.findall(r"`([^`]+)`", cell)]


def source_strings() -> str:
    """The string literals of the program and the package, one a line, with adjacent ones joined."""
    patterns = ("src/**/*.cpp", "include/**/*.hpp", "postprocess/src/**/*.py")
    code = "\n".join(path.read_text() for pattern in patterns for path in ROOT.glob(pattern))
    joined = re.sub(r'"\n *f?"', "", code)
    return "\n".join(re.findall(r'"(?:[^"\\\n]|\\.)*"', joined))


def test_the_messages_in_troubleshooting_are_in_the_sources() -> None:
    strings = source_strings()

    def occurs(message: str) -> bool:
        return bool(re.search(".*".join(map(re.escape, message.split("..."))), strings))

    messages = quoted_messages()
    assert messages
    assert [message for message in messages if not occurs(message)] == []


@pytest.mark.parametrize(
    ("language", "text", "complaint"),
    [
        ("rust", "fn main() {}", "nothing tests a block of rust"),
        ("sh", "make install", "nothing tests"),
        ("sh", "scripts/absent", "scripts/absent"),
        ("sh", "gyrowave run long.toml --wall 5", "--wall"),
        ("sh", f"gyrowave run {ROOT}/input/long.toml --set evolve.till=5", "evolve.till"),
        ("text", "never printed", "never printed"),
    ],
)
def test_a_wrong_block_fails(language: str, text: str, complaint: str) -> None:
    with pytest.raises(AssertionError, match=complaint):
        Skimmer().follow(Block("here", language, text))


def test_quotes_allow_only_rounding() -> None:
    output = "gap  0.52855 to 0.57689\nChern 0, 1, -2\n"
    assert manual.first_misquote("gap 0.5286 to ...\nChern 0, 1, -2", output) is None
    for wrong in ("gap 0.5288 to ...", "Chern 0, 1, 2", "Chern 0, 1", "Chern ...\ngap ..."):
        assert manual.first_misquote(wrong, output)
