"""The tables of each stage."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from gyrowave.figures.strip import describe
from gyrowave.figures.style import pair
from gyrowave.report import certificate, device, findings
from gyrowave.report.markup import Html, facts, table
from gyrowave.report.wording import at, listed, number, percent, quantity, span
from gyrowave.result import Result
from gyrowave.strip_modes import PLACE_NAMES, in_strip_gaps, places


def _gaps(result: Result, zone: dict[str, Any], caption: str) -> Html:
    return table(
        caption,
        ("above band", quantity(result), "Chern number"),
        list(zip(zone.get("gaps", []), zone.get("gap_chern", []), strict=True)),
        lambda g: (g[0]["above"], span(result, g[0]["low"], g[0]["high"]), number(g[1])),
    )


def _topology(result: Result, bands: dict[str, Any]) -> Iterator[Html]:
    yield table(
        "Valley Chern numbers",
        ("bands", "at K", "at K′"),
        bands.get("valleys", []),
        lambda valley: (listed(valley["bands"]), *(number(c, ".3f") for c in valley["chern"])),
    )
    if rotation := bands.get("rotation"):
        for point in rotation["points"]:
            yield table(
                f"At {point['name']}, the eigenvalues exp(2πi m/{point['order']}) of the rotation "
                f"about {pair(rotation['centre'])}",
                ("bands", quantity(result), "m"),
                point["levels"],
                lambda it: (listed(it["bands"]), number(it["frequency"], ".5f"), listed(it["m"])),
            )


def _bands(result: Result) -> Iterator[Html]:
    bands = result.summary["bands"]
    yield _gaps(result, bands, "Gaps")
    yield table(
        "At the chosen k-points",
        ("k", f"{quantity(result)} of each band"),
        bands["points"],
        lambda point: (f"({listed(point['k'])})", listed(point["frequencies"], ".5f")),
    )
    yield from _topology(result, bands)
    if "plane_waves" in bands:
        error = number(bands["discretisation_error"], ".0e")
        size = (
            ("degree of the tiles", bands["degree"])
            if "degree" in bands
            else ("plane waves", bands["plane_waves"])
        )
        rows = [size, ("relative error, about", error)]
        if "with_dispersion" in bands:
            rows.append(("dispersion", bands["with_dispersion"]["text"]))
        yield facts("Accuracy", rows)


def _sweep(result: Result) -> Iterator[Html]:
    sweep = result.summary["sweep"]
    yield table(
        "Chern numbers",
        (sweep["key"], "of the bands", "of the gaps"),
        sweep["points"],
        lambda point: (number(point["value"]), listed(point["chern"]), listed(point["gap_chern"])),
    )


def _model(result: Result) -> Iterator[Html]:
    yield certificate.in_words(result)
    yield from certificate.in_numbers(result)
    yield _gaps(result, result.summary["model"], "The model's gaps")
    if wannier := result.summary.get("wannier"):
        yield table(
            "Wannier functions",
            ("orbital", "centre", "spread (a²)"),
            range(len(wannier["spreads"])),
            lambda p: (p + 1, pair(wannier["centres"][p]), number(wannier["spreads"][p], ".4f")),
        )


def _wall(result: Result) -> Iterator[Html]:
    wall = result.summary["wall"]
    rows = [
        ("fitted from", span(result, wall["gap"]["low"], wall["gap"]["high"])),
        ("cuts at the bottom and top", listed(wall["cut"])),
        ("error in frequency", number(wall["frequency_error"], ".1e")),
        ("error in velocity", percent(wall["velocity_error"])),
    ]
    yield facts("Calibration to Maxwell's equations", rows)


def _strip(result: Result) -> Iterator[Html]:
    strip = result.summary["strip"]
    proof = "proved to be all" if strip["count_proved"] else "not proved to be all"
    rows = [
        ("shape", describe(result).replace("$", "")),
        ("modes", f"{strip['mode_count']:,}, {proof}"),
    ]
    if "discretisation_error" in strip:
        rows.append(("error, about", number(strip["discretisation_error"], ".0e")))
    yield facts("The strip", rows)
    yield table(
        "Chiral modes, clockwise / anticlockwise",
        ("gap above band", "Chern number", "top", "bottom", "they agree", "in the crystal"),
        strip.get("census", []),
        lambda gap: (
            gap["above"],
            number(gap["gap_chern"]),
            *("{clockwise} / {anticlockwise}".format(**gap[wall]) for wall in ("top", "bottom")),
            "yes" if gap["agrees"] else "no",
            {True: "yes", False: "no", None: "not compared"}[gap.get("in_crystal")],
        ),
    )
    yield _strip_modes(result)


def _strip_modes(result: Result) -> Html:
    """The edge modes in the gaps; or if there are none, all edge modes; or else all modes."""
    stage, found = result.strip, places(result, slice(None))
    on_walls = found != 0
    choices = {
        "Edge modes in the gaps": on_walls
        & in_strip_gaps(result, stage["modes/kx"][:], stage["modes/frequency"][:]),
        "Edge modes": on_walls,
    }
    caption = next((name for name, chosen in choices.items() if chosen.any()), "Modes")

    def cells(mode: int) -> tuple[str, ...]:
        kx, frequency, velocity, length = (
            float(stage[f"modes/{name}"][mode])
            for name in ("kx", "frequency", "velocity", "decay_length")
        )
        return (
            number(kx, ".4f"),
            number(frequency, ".6f"),
            PLACE_NAMES[int(found[mode])],
            number(velocity, ".4f"),
            number(length if np.isfinite(length) else None, ".3g"),
        )

    return table(
        caption,
        ("kx", quantity(result), "place", "velocity", "decay length (a)"),
        np.flatnonzero(choices.get(caption, ~on_walls)).tolist(),
        cells,
    )


def _evolve(result: Result) -> Iterator[Html]:
    evolve = result.summary["evolve"]
    if result.evolves_by_maxwell and "discretisation_error" in evolve:
        resolved = span(result, evolve["window"]["low"], evolve["window"]["high"])
        rows = [
            ("frequencies resolved", resolved),
            ("time step", number(evolve["step"], ".3g")),
            ("unknowns", f"{evolve['unknowns']:,}, of degree {evolve['degree']}"),
            ("relative error of the field, about", number(evolve["discretisation_error"], ".0e")),
        ]
        yield facts("Maxwell's equations", rows)
    elif "window" in evolve and "modes" in evolve:
        rows = [
            ("window", span(result, evolve["window"]["low"], evolve["window"]["high"])),
            ("modes in it", f"{evolve['modes']:,}"),
            ("share of the energy outside it", number(evolve.get("outside_share"), ".1e")),
        ]
        yield facts("The modes that are kept", rows)
    yield table(
        f"Snapshots{findings.so_far(result)}",
        ("time", "norm", "energy", "centre"),
        evolve.get("snapshots", []),
        lambda shot: (
            number(shot["time"], ".8g"),
            number(shot["norm"], ".6g"),
            number(shot["energy"], ".6g"),
            f"({listed(shot['centre'], '.2f')})",
        ),
    )
    yield table(
        "Energy through each line",
        ("line", "energy"),
        evolve.get("lines", []),
        lambda line: (line["name"], number(line["energy"])),
    )
    if mode := evolve.get("envelope"):
        rows = [(name, number(mode[name], ".6g")) for name in ("kx", "frequency", "velocity")]
        yield facts("The packet's mode", [*rows, ("side", mode["side"])])


def _modes(result: Result) -> Iterator[Html]:
    modes = result.summary["modes"]
    proof = "proved to be all" if modes["count_proved"] else "not proved to be all"
    rows = [
        ("window", span(result, modes["window"]["low"], modes["window"]["high"])),
        ("modes", f"{modes['count']:,}, {proof}"),
        ("error, about", number(modes["error"], ".0e")),
    ]
    if "below" in modes:
        rows.append(("modes below the window", f"{modes['below']:,}"))
    if "invariant" in modes:
        where = at(result, modes["invariant_at"])
        rows.append((f"invariant below {where}", number(modes["invariant"], ".3f")))
    yield facts("The search", rows)
    quality = modes.get("quality_factors")
    heads = ["mode", "frequency", "centre", "spread (a)", "cells", "at the edge"]
    yield table(
        "Resonances",
        [*heads, "Q"] if quality else heads,
        range(modes["count"]),
        lambda i: (
            i,
            at(result, modes["frequencies"][i]),
            pair(modes["centres"][i]),
            number(modes["spreads"][i], ".2f"),
            number(modes["participations"][i], ".1f"),
            percent(modes["edge_shares"][i]),
            *([number(quality[i], ".4g")] if quality else []),
        ),
    )


# For each stage, the heading of its section and the function that gives its tables.
SECTIONS: dict[str, tuple[str, Callable[[Result], Iterator[Html]]]] = {
    "bands": ("Bands", _bands),
    "sweep": ("Sweep", _sweep),
    "model": ("Model", _model),
    "wall": ("Metal wall", _wall),
    "strip": ("Strip", _strip),
    "evolve": ("Evolution", _evolve),
    "device": ("Device", device.geometry_tables),
    "steady": ("Steady state", device.steady_tables),
    "modes": ("Resonances", _modes),
}
