"""Which figures there are, what data each needs, and how one is drawn and saved."""

import functools
import io
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO, TypeVar

from matplotlib.figure import Figure

from gyrowave.errors import ResultError
from gyrowave.figures import style, text
from gyrowave.result import Result
from gyrowave.unfinished import UnfinishedEvolution

FORMATS = ("png", "pdf", "svg")

Labelled = Sequence[tuple[str, Result]]
Check = Callable[[Result], str | None]  # says what a result lacks, such as "only one frequency"
Single = TypeVar("Single", bound=Callable[[Result], Figure])
Several = TypeVar("Several", bound=Callable[[Labelled], Figure])


@dataclass(frozen=True)
class Entry:
    """A registered figure. Its description is the first line of its function's docstring."""

    name: str
    needs: tuple[str, ...]  # datasets, as Result.has names them
    compares: bool  # whether it takes several results
    function: Callable[[Any], Figure]
    checks: Sequence[Check] = ()  # further conditions on a result that has the datasets

    @property
    def description(self) -> str:
        return (self.function.__doc__ or "").partition("\n")[0]

    @property
    def stage(self) -> str:
        return self.needs[0].partition("/")[0]

    def obstacle(self, results: Sequence[Result]) -> str | None:
        """Why it cannot be drawn from these results, if it cannot."""
        if self.compares and len(results) < 2:
            return "it compares several results"
        if not self.compares and len(results) != 1:
            return "it shows a single result"
        for result in results:
            for dataset in self.needs:
                stage = dataset.partition("/")[0]
                if stage in result.unfinished and not result.has(dataset):
                    return result.why_unfinished(stage)
                if not result.has(dataset):
                    return f"{result.path} has no {dataset}"
            for check in self.checks:
                if lack := check(result):
                    return f"{result.path} has {lack}"
        return None


REGISTRY: dict[str, Entry] = {}


def figure(*needs: str, checks: Sequence[Check] = ()) -> Callable[[Single], Single]:
    """Registers a figure of one result, under the function's name, for results with these data."""

    def register(function: Single) -> Single:
        REGISTRY[function.__name__] = Entry(function.__name__, needs, False, function, checks)
        return function

    return register


def comparison(*needs: str, checks: Sequence[Check] = ()) -> Callable[[Several], Several]:
    """Registers a figure of several labelled results, each of which has these data."""

    def register(function: Several) -> Several:
        REGISTRY[function.__name__] = Entry(function.__name__, needs, True, function, checks)
        return function

    return register


def available(*results: Result) -> list[str]:
    """The figures that one result has data for, or the comparisons that several have."""
    return [name for name, entry in REGISTRY.items() if entry.obstacle(results) is None]


def find(name: str, *results: Result) -> Entry:
    """The entry of this name. Raises ResultError unless it can be drawn from the results."""
    if name not in REGISTRY:
        raise ResultError(f"there is no figure {name!r}; the figures are {', '.join(REGISTRY)}")
    if obstacle := REGISTRY[name].obstacle(results):
        raise ResultError(f"cannot draw {name}: {obstacle}")
    return REGISTRY[name]


def full_title(given: str | None, results: Sequence[Result], stage: str) -> str | None:
    """The title of a picture of this stage, which says so if the stage is unfinished."""
    marks = [
        f"t = {part.time:g} of {part.until:g}"
        for result in results
        if isinstance(part := result.stages.get(stage), UnfinishedEvolution)
    ]
    if not marks:
        return given
    return (
        f"{given} (unfinished: {', '.join(marks)})" if given else f"Unfinished: {', '.join(marks)}"
    )


def draw(
    name: str, *results: Result, title: str | None = None, labels: Sequence[str] | None = None
) -> Figure:
    """Draws one figure. The labels of a comparison are the folders' names unless given."""
    entry = find(name, *results)
    labels = labels or [result.path.resolve().name for result in results]
    with style.context():
        drawn = entry.function(
            list(zip(labels, results, strict=True)) if entry.compares else results[0]
        )
        if title := full_title(title, results, entry.stage):
            text.headline(drawn, title)
    # A notebook knows how to show a figure only once pyplot has been used, or if it has this.
    vars(drawn)["_repr_png_"] = functools.partial(_as_png, drawn)
    return drawn


def _as_png(drawn: Figure) -> bytes:
    with io.BytesIO() as file:
        save(drawn, file, dpi=110)
        return file.getvalue()


def save(drawn: Figure, path: str | os.PathLike[str] | BinaryIO, dpi: int = 200) -> None:
    """Writes a figure in the format of the path's suffix, or to an open file as PNG."""
    with style.context():
        drawn.savefig(path, dpi=dpi, bbox_inches="tight", pad_inches=0.05)
