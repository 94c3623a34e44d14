"""Puts the page together."""

import os
from collections.abc import Mapping
from importlib import resources
from pathlib import Path

from gyrowave import __version__, figures
from gyrowave.report import accuracy
from gyrowave.report.captions import caption
from gyrowave.report.headline import cards, notices
from gyrowave.report.markup import Html, tag
from gyrowave.report.opening import answer, best_figure
from gyrowave.report.pictures import Picture
from gyrowave.report.settings import settings
from gyrowave.report.stages import SECTIONS
from gyrowave.result import Result

# The page may load nothing from outside itself, and run no script.
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
# These figures come first in their sections.
LEADING = ("crystal", "bands", "model_bands", "strip", "field", "transmission")


def write(
    result: Result,
    pictures: Mapping[str, Picture],
    path: str | os.PathLike[str],
    title: str | None = None,
    beside: Result | None = None,
) -> None:
    """Writes the report with these pictures, by the names of their figures.

    The model of the result `beside`, which must be of the same crystal, is shown too.
    """
    if beside:
        accuracy.check_beside(result, beside)
    best = best_figure(pictures) or next(iter(pictures), None)
    others = {name: picture for name, picture in pictures.items() if name != best}
    leading = _figure(best, caption(best, result), pictures[best]) if best else Html()
    title = title or result.path.resolve().name
    style = resources.files(__package__).joinpath("report.css").read_text("utf-8")
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title, " – gyrowave"),
        tag("style", Html(style)),
    )
    body = tag(
        "body",
        _header(result, title),
        _summary(result, leading, beside),
        *(_stage(result, stage, others) for stage in result.stages),
        tag("section", tag("h2", "Settings"), tag("div", *settings(result)), id="settings"),
        _footer(result),
    )
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n", "utf-8")


def _header(result: Result, title: str) -> Html:
    links = [tag("a", SECTIONS[stage][0], href=f"#{stage}") for stage in result.stages]
    contents = tag("nav", *links, tag("a", "Settings", href="#settings"))
    return tag("header", tag("p", "gyrowave report"), tag("h1", title), contents)


def _summary(result: Result, leading: Html, beside: Result | None) -> Html:
    """The answer, the best picture and the warnings; then any second model, and the cards."""
    opening = tag(
        "div",
        tag("p", answer(result), class_="answer"),
        leading,
        tag("div", *notices(result, beside), class_="notices"),
        class_="opening",
    )
    comparison = Html()
    if beside:
        rows, bands = accuracy.both_models(result, beside)
        words = "Each model's bands (circles) against the crystal's (lines)."
        figure = _figure("compare_model_bands", words, bands)
        comparison = tag("div", _scrolling(rows), figure, class_="beside")
    return tag("section", opening, comparison, cards(result), id="summary")


def _scrolling(block: Html) -> Html:
    """Lets a table that is wider than the screen scroll by itself."""
    return tag("div", block, class_="scrolls") if block.startswith("<table") else block


def _stage(result: Result, stage: str, pictures: Mapping[str, Picture]) -> Html:
    heading, tables = SECTIONS[stage]
    names = [name for name in (*LEADING, *pictures) if name in pictures]
    shown = [n for n in dict.fromkeys(names) if figures.REGISTRY[n].stage == stage]
    return tag(
        "section",
        tag("h2", heading),
        tag("div", *(_figure(n, caption(n, result), pictures[n]) for n in shown), class_="figures"),
        tag("div", *map(_scrolling, tables(result)), class_="tables"),
        id=stage,
    )


def _figure(name: str, words: str, picture: Picture) -> Html:
    return tag(
        "figure",
        tag("img", src=picture.address, alt=words),
        tag("figcaption", tag("b", name), " ", words),
        style=f"--inches: {picture.inches:.2f}",
    )


def _footer(result: Result) -> Html:
    names = (stage.attrs.get("program", "gyrowave") for stage in result.stages.values())
    programs = ", ".join(dict.fromkeys(names))
    units = "Lengths are in lattice constants a, times in a/c and velocities in c. "
    return tag(
        "footer",
        "Energies are in the imported model's unit. "
        if result.energies
        else units + "Frequencies are ωa/2πc. ",
        f"Computed by {programs}, and drawn by gyrowave-plot {__version__}. ",
        "summary.json and the HDF5 files have every number in full.",
    )
