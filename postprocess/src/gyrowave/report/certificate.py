"""How far the model can be trusted, in words and in numbers."""

from collections.abc import Iterator
from typing import Any

from gyrowave import media
from gyrowave.report.markup import Html, facts, table, tag
from gyrowave.report.wording import counted, listed, number, percent, span
from gyrowave.result import Result


def in_words(result: Result) -> Html:
    sentences = (tag("li", sentence) for sentence in _sentences(result))
    return tag("div", tag("h3", "Certificate"), tag("ul", *sentences), class_="certificate")


def in_numbers(result: Result) -> Iterator[Html]:
    model = result.summary["model"]
    rows = [
        ("terms in each orbital's equation", listed(model["terms"])),
        (f"lowest {'energy' if result.energies else 'ω²'}", number(model["lowest_eigenvalue"])),
        ("largest growth rate", number(model["growth_rate"], ".2g")),
    ]
    if "crystal" not in model:
        yield facts("The model", [*rows, ("Chern numbers", listed(model["chern"]))])
        return
    medium = media.of_model(result)
    yield table(
        f"The model's bands against {medium}'s",
        ("band", "error", "field overlap", "Chern number", f"{medium}'s"),
        range(len(model["band_error"])),
        lambda i: (
            i + 1,
            percent(model["band_error"][i]),
            number(model["field_overlap"][i], ".4f"),
            number(model["chern"][i]),
            number(model["crystal"]["chern"][i]),
        ),
    )
    yield facts("The model", rows)


def _sentences(result: Result) -> Iterator[str]:
    model = result.summary["model"]
    orbitals = counted(model["orbitals"], "orbital")
    if "crystal" in model:
        method, matched = result.settings["model"]["method"], model["matched_bands"]
        medium = media.of_model(result)
        bands = "band 1" if matched == 1 else f"bands 1 to {matched}"
        yield (
            f"The {method} model has {orbitals} in a cell and the reach {model['reach']:g}. It "
            f"matches {bands} of {medium} within {percent(max(model['band_error'][:matched]))}."
        )
        if trusted := model["trusted_range"]:
            yield f"It can be trusted at frequencies from {span(result, *trusted)}."
        else:
            yield "It has no trusted range; raise model.reach or model.orbitals."
        yield from _gaps(model, medium)
    else:
        source = result.case.get("model", {}).get("import", "a file")
        yield f"The model has {orbitals} in a cell, and was imported from {source}."
        yield "It has no crystal to be compared with."
    if not result.energies:
        yield _growth(model)
    for remark in model.get("remarks", []):
        yield f"{remark[:1].upper()}{remark[1:]}."


def _gaps(model: dict[str, Any], medium: str) -> Iterator[str]:
    ours, exact = (
        {gap["above"]: chern for gap, chern in zip(zone["gaps"], zone["gap_chern"], strict=True)}
        for zone in (model, model["crystal"])
    )
    wanted = [band for band in exact if band <= model["matched_bands"] and band < model["orbitals"]]
    wrong = [band for band in wanted if band not in ours or ours[band] != exact[band]]
    if wrong:
        yield f"It lacks {medium}'s gap, or that gap's Chern number, above band {listed(wrong)}."
    elif wanted:
        yield f"It has each of {medium}'s gaps among those bands, with the same Chern number."


def _growth(model: dict[str, Any]) -> str:
    if model["stable"]:
        return "No mode can grow: N(k) is proved Hermitian and semidefinite."
    if rate := model["growth_rate"]:
        return f"Its modes can grow: the fastest, by the factor e in a time of {1 / rate:.3g} a/c."
    return "No growing mode was found, but N(k) is not proved Hermitian and semidefinite."
