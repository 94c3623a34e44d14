"""The gyrowave-plot command."""

import argparse
import io
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from gyrowave import __version__, figures, report
from gyrowave.errors import ResultError
from gyrowave.result import load


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gyrowave-plot",
        description="Draws every figure that a result has data for and writes its report, or "
        "compares several results.",
    )
    add = parser.add_argument
    add("folders", nargs="*", type=Path, metavar="DIR", help="the output folder of a run")
    add("-o", "--output", type=Path, help="where pictures go (default: the first DIR/figures)")
    add("-f", "--format", choices=figures.FORMATS, default="png", help="default: png")
    add("--dpi", type=int, default=200, help="dots per inch, from 20 to 1200 (default: 200)")
    add("--only", action="append", metavar="NAME", help="draw this figure; may be repeated")
    add(
        "--movie",
        action=argparse.BooleanOptionalAction,
        help=f"make a movie of the snapshots (default: if there are {figures.movie.MANY} or more)",
    )
    add("--fps", type=int, default=12, help="its frames a second, from 1 to 50 (default: 12)")
    add("--title", help="a title above each figure")
    add("--label", action="append", help="a panel's title in comparisons; one for each DIR")
    add(
        "--beside",
        type=Path,
        metavar="OTHER",
        help="a run whose model the report sets beside DIR's",
    )
    add("--list", action="store_true", help="list the figures and exit")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    choice = parser.add_mutually_exclusive_group().add_argument
    choice(
        "--report",
        type=Path,
        metavar="FILE",
        help="where the report goes (default: report.html in DIR, or in the folder of -o)",
    )
    choice("--no-report", action="store_true", help="write no report")
    return parser


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = _parser()
    options = parser.parse_intermixed_args(arguments)
    if not options.folders and not options.list:
        parser.error("name the output folder of a run")
    if not 20 <= options.dpi <= 1200:
        parser.error("--dpi must be from 20 to 1200")
    if not 1 <= options.fps <= 50:
        parser.error("--fps must be from 1 to 50")
    if options.movie and len(options.folders) > 1:
        parser.error("--movie needs a single DIR")
    if options.report and len(options.folders) > 1:
        parser.error("--report needs a single DIR")
    if len(options.folders) == 1 and not (options.report or options.no_report or options.only):
        options.report = (options.output or options.folders[0]) / "report.html"
    if options.beside and not options.report:
        parser.error("--beside needs a report, of a single DIR")
    if options.label and not len(options.label) == len(options.folders) > 1:
        parser.error("--label needs several DIRs, and must be given once for each")
    return options


def _plot(options: argparse.Namespace) -> None:
    with ExitStack() as stack:
        results = [stack.enter_context(load(folder)) for folder in options.folders]
        names = list(dict.fromkeys(options.only or figures.available(*results)))
        if not names and len(results) > 1:
            raise ResultError("these results have no stage in common, so nothing can be compared")
        for name in names:
            figures.find(name, *results)  # fails before anything is written
        beside = stack.enter_context(load(options.beside)) if options.beside else None
        if beside:
            report.check_beside(results[0], beside)
        filming = options.movie
        if filming:
            figures.movie.check(results[0])
        elif filming is None:
            filming = not options.only and len(results) == 1 and figures.movie.is_due(results[0])
        for result in results:
            for stage in result.unfinished:
                print(f"gyrowave-plot: {result.why_unfinished(stage)}", file=sys.stderr)
        output = options.output or options.folders[0] / "figures"
        output.mkdir(parents=True, exist_ok=True)
        pictures = {}
        for name in names:
            path = output / f"{name}.{options.format}"
            figure = figures.draw(name, *results, title=options.title, labels=options.label)
            figures.save(figure, path, options.dpi)
            print(path, flush=True)
            if options.report:
                pictures[name] = report.picture(figure, path, options.dpi)
        if options.report:
            report.write(results[0], pictures, options.report, options.title, beside)
            print(options.report, flush=True)
        if filming:
            print(figures.movie.save(results[0], output, options.dpi, options.fps, options.title))


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 done, 2 bad input, 1 a file that cannot be read or written."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")  # for names beyond the locale
    options = _parse(arguments)
    if options.list:
        for entry in figures.REGISTRY.values():
            print(f"{entry.name:22}{entry.description}")
        return 0
    try:
        _plot(options)
    except (ResultError, OSError) as error:
        print(f"gyrowave-plot: {error}", file=sys.stderr)
        return 2 if isinstance(error, ResultError) else 1
    return 0
