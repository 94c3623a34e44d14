"""Flags a model with a large band error, and sets a second model beside it."""

from gyrowave import figures, media
from gyrowave.errors import ResultError
from gyrowave.report import findings
from gyrowave.report.markup import Html, table
from gyrowave.report.pictures import Picture, picture
from gyrowave.report.wording import MISSING, counted, number, percent, span
from gyrowave.result import Result
from gyrowave.strip_modes import gaps_of


def check_beside(result: Result, beside: Result) -> None:
    """Raises ResultError unless both results have a model of the same crystal."""
    for each in (result, beside):
        if findings.band_error(each) is None:
            raise ResultError(f"{each.path} has no model of a crystal to set beside another")
    if result.settings["crystal"] != beside.settings["crystal"]:
        raise ResultError(
            f"the models in {result.path} and {beside.path} are of different crystals"
        )


def caution(result: Result, beside: Result | None) -> str | None:
    """What the reader must know if the model's band error is large."""
    error = findings.band_error(result)
    if error is None or error <= findings.LARGE_BAND_ERROR:
        return None
    papers = findings.is_papers_model(result)
    off = f"up to {percent(error)} off {media.of_model(result)}'s"
    words = f"The model's bands are {off}."
    if papers:
        words = (
            "This is the paper's own model, made by Ablowitz and Cole's perturbative method. Its "
            f"bands are {off}."
        )
    if beside:
        name, theirs = findings.model_name(beside), percent(findings.band_error(beside))
        bands = counted(beside.summary["model"]["matched_bands"], "band")
        return f"{words} Below it is compared with {name}, which is within {theirs} over {bands}."
    remedy = (
        'set model.method = "stable" and model.reach = 2'
        if papers
        else "raise model.reach or model.orbitals"
    )
    return (
        f"{words} For a closer model, {remedy} and run into another folder; "
        "gyrowave-plot DIR --beside OTHER then shows both."
    )


def both_models(result: Result, beside: Result) -> tuple[Html, Picture]:
    """A table of the two models, and a picture of their bands against the crystal's."""
    pair = (result, beside)
    names = [findings.model_name(each) for each in pair]
    if names[0] == names[1]:
        names = [each.path.resolve().name for each in pair]
    columns = [_facts(each) for each in pair]
    gap = findings.main_gap(gaps_of(result.summary["model"]["crystal"]))
    caption = "The two models"
    if gap:
        caption += f"; the crystal's main gap is from {span(result, gap.low, gap.high)}"
    rows = table(
        caption,
        ("", f"{names[0]} (this run)", names[1]),
        list(columns[0]),
        lambda name: (name, *(column[name] for column in columns)),
    )
    return rows, picture(figures.draw("compare_model_bands", *pair, labels=names))


def _facts(result: Result) -> dict[str, str]:
    model = result.summary["model"]
    gap, trusted = findings.main_gap(gaps_of(model)), model["trusted_range"]
    growth = f"at rates up to {model['growth_rate']:.2g}" if model["growth_rate"] else "none found"
    return {
        "band error": percent(findings.band_error(result)),
        "over bands": f"1 to {model['matched_bands']}",
        "main gap": span(result, gap.low, gap.high) if gap else MISSING,
        "trusted range": span(result, *trusted) if trusted else MISSING,
        "growing modes": "none, proved" if model["stable"] else growth,
        "orbitals": str(model["orbitals"]),
        "reach": number(model["reach"]),
    }
