"""The few numbers at the top of the report, and what the reader must be warned of."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from gyrowave.devices import antenna_pairs, imbalance, middle_frequency
from gyrowave.report.markup import Html, tag
from gyrowave.report.wording import at, counted, duration, listed, number, percent, size, span
from gyrowave.result import Result
from gyrowave.strip_modes import DOMAIN_WALL, count_modes

# Where the incident spectrum is below this share of its peak, transmission and reflection are
# ratios of numerical errors. Frequencies above it are called "lit" here.
LIT = 0.01
MOST_LISTED = 8  # values of a sweep at which the Chern numbers change
MOST_PAIRS = 3  # of antennas, each of which gets a card

Card = tuple[str, str, str]  # a subject, its value and a remark


def headline(result: Result) -> Html:
    """The top section of the report: the warnings, then a card for each main finding."""
    findings = (
        _topology,
        _sweep,
        _model,
        _wall,
        _strip,
        _evolution,
        _device,
        _steady,
        _resonances,
        _time,
    )
    cards = (
        tag("div", tag("dt", subject), tag("dd", value), tag("dd", remark, class_="remark"))
        for finding in findings
        for subject, value, remark in finding(result)
    )
    return tag("section", _warnings(result), tag("dl", *cards), id="summary")


def _warnings(result: Result) -> Html:
    notes = [
        (stage, "has not finished: it is still running, was stopped or failed")
        for stage in result.unfinished
    ]
    notes += [(s, words) for s in result.stages for words in result.summary[s].get("warnings", [])]
    if not notes:
        return tag("p", "Every stage finished without a warning.", class_="clear")
    items = (tag("li", tag("b", stage), " ", words) for stage, words in notes)
    return tag("div", tag("h3", counted(len(notes), "warning")), tag("ul", *items), class_="alert")


def _topology(result: Result) -> Iterator[Card]:
    model = result.summary.get("model", {})
    known = (result.summary.get("bands", {}), model.get("crystal", {}), model)
    if not (zone := next((entry for entry in known if "gaps" in entry), None)):
        if bands := result.summary.get("bands"):
            count = result.bands["path/frequency"].shape[1]
            points = counted(len(bands["points"]), "chosen k-point")
            yield "Bands", str(count), f"on the path and at {points}; no mesh, so no gaps"
        return
    gaps = list(zip(zone["gaps"], zone["gap_chern"], strict=True))
    if gaps:
        gap, chern = max(gaps, key=lambda g: (bool(g[1]), g[0]["high"] - g[0]["low"]))
        yield (
            "Widest topological gap" if chern else "Widest gap",
            span(result, gap["low"], gap["high"]),
            f"above band {gap['above']}, with the Chern number {number(chern)}; "
            f"{counted(len(gaps), 'gap')} in all",
        )
    else:
        yield "Gaps", "none", "over the whole zone"
    touching = "; a dash is a band that touches another" if None in zone["chern"] else ""
    if any("beyond_window" in group for group in zone["groups"]):
        touching += ", or leaves the window"
    yield "Chern numbers", listed(zone["chern"]), f"from band 1 up{touching}"


def _sweep(result: Result) -> Iterator[Card]:
    if sweep := result.summary.get("sweep"):
        points = sorted(sweep["points"], key=lambda point: point["value"])
        starts = [next(run)["value"] for _, run in groupby(points, lambda point: point["chern"])]
        changes = listed(starts[1 : MOST_LISTED + 1]) + ", …" * (len(starts) > MOST_LISTED + 1)
        remark = f"over {counted(len(points), 'value')} of {sweep['key']}"
        if len(starts) > 1:
            remark += f"; the Chern numbers have changed at {changes}"
        yield "Sweep", counted(len(starts), "phase"), remark


def _model(result: Result) -> Iterator[Card]:
    if not (model := result.summary.get("model")):
        return
    orbitals = counted(model["orbitals"], "orbital")
    growth = "no growing modes" if model["stable"] else "not proved free of growing modes"
    if "band_error" not in model:
        yield "Model", orbitals, "imported" if result.energies else f"imported; {growth}"
        return
    matched = model["matched_bands"]
    error = percent(max(model["band_error"][:matched]))
    yield "Model's band error", error, f"over {counted(matched, 'band')}; {orbitals}; {growth}"


def _wall(result: Result) -> Iterator[Card]:
    if wall := result.summary.get("wall"):
        remark = f"in frequency, and {percent(wall['velocity_error'])} in velocity"
        yield "Metal wall's error", number(wall["frequency_error"], ".1e"), remark


def _strip(result: Result) -> Iterator[Card]:
    if not (strip := result.summary.get("strip")):
        return
    walls = {"top": 1, "bottom": -1}
    if result.settings["strip"].get("domain_wall"):
        walls["domain wall"] = DOMAIN_WALL
    value = ", ".join(f"{count_modes(result, place):,} {name}" for name, place in walls.items())
    remark = f"of {counted(strip['mode_count'], 'mode')} at {len(result.strip['kx']):,} kx"
    if census := strip.get("census"):
        agrees = all(gap["agrees"] for gap in census)
        remark += f"; the chiral ones {'match' if agrees else 'do not match'} the Chern numbers"
    yield "Edge modes", value, remark


def _evolution(result: Result) -> Iterator[Card]:
    if not (evolve := result.summary.get("evolve")):
        return
    for share in ("transmission", "reflection"):
        if result.has(f"evolve/spectrum/{share}"):
            yield _share(result, share)
    until = number(result.settings["evolve"]["until"], ".8g")
    remark = f"in {counted(evolve['steps'], 'step')}"
    if snapshots := evolve["snapshots"]:
        last = snapshots[-1]
        remark += f"; the energy is {number(last['energy'])} at t = {number(last['time'], '.8g')}"
    yield "Evolution", f"to t = {until}", remark


def _share(result: Result, name: str) -> Card:
    """The card with the range of the transmission or the reflection, where it is defined."""
    frequency, incident, share = (
        result.evolve[f"spectrum/{dataset}"][:] for dataset in ("frequency", "incident", name)
    )
    lit = ~np.isnan(share)
    # Files without checksums, from the first release, have a value even where it means nothing.
    if "contents_checksum" not in result.evolve.attrs:
        lit &= (incident > 0) & (incident >= LIT * incident.max())
    if not lit.any():
        return name.capitalize(), "undefined", "at every frequency of the window"
    where = span(result, frequency[lit].min(), frequency[lit].max())
    if not lit.all():
        where += f"; undefined at {np.count_nonzero(~lit)} of {len(lit)} frequencies"
    return (
        name.capitalize(),
        f"{number(share[lit].min(), '.4f')} to {number(share[lit].max(), '.4f')}",
        f"from {where}",
    )


def _device(result: Result) -> Iterator[Card]:
    if device := result.summary.get("device"):
        remark = f"and {counted(device['metals'], 'metal part')}, in {size(result)}"
        yield "Device", counted(device["rods"], "rod"), remark


def _resonances(result: Result) -> Iterator[Card]:
    if not (modes := result.summary.get("modes")):
        return
    window = span(result, modes["window"]["low"], modes["window"]["high"])
    proof = "none is missing" if modes["count_proved"] else "the count is not proved"
    yield "Resonances", counted(modes["count"], "mode"), f"from {window}; {proof}"
    if "invariant" in modes:
        remark = f"of the modes below {at(result, modes['invariant_at'])}"
        yield "Sample's invariant", number(modes["invariant"], ".2f"), remark


def _steady(result: Result) -> Iterator[Card]:
    if not (steady := result.summary.get("steady")):
        return
    frequencies, middle = result.steady["frequency"][:], middle_frequency(result)
    decibels = result.steady["antennas/decibels"]
    names = decibels.coords["receiver"]
    for i, j in antenna_pairs(result, MOST_PAIRS):
        forward, backward = (number(float(x), ".1f") for x in decibels[middle][[j, i], [i, j]])
        remark = f"and {backward} dB back, at {at(result, frequencies[middle])}"
        yield f"Transmission {names[i]} → {names[j]}", f"{forward} dB", remark
    where = f"at {at(result, frequencies[0])}"
    if len(frequencies) > 1:
        covered = span(result, frequencies.min(), frequencies.max())
        where = f"at worst over {len(frequencies):,} frequencies from {covered}"
    error = number(steady["discretisation_error"], ".1e")
    yield "Field's estimated error", error, f"relative, {where}"
    if not np.isnan(missing := imbalance(result)).all():
        remark = "of the emitted power, at most, is neither absorbed nor radiated"
        yield "Power imbalance", number(np.nanmax(missing), ".1e"), remark


def _time(result: Result) -> Iterator[Card]:
    seconds = result.summary["seconds"]
    parts = ", ".join(f"{stage} {duration(time)}" for stage, time in seconds.items())
    yield "Time of the last run", duration(sum(seconds.values())), parts
