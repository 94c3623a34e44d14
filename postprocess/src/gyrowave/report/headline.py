"""The few numbers at the top of the report, and what the reader must be warned of."""

from collections.abc import Iterator

import numpy as np

from gyrowave import media
from gyrowave.devices import antenna_pairs, imbalance, middle_frequency
from gyrowave.report import accuracy, findings
from gyrowave.report.markup import Html, tag
from gyrowave.report.wording import at, counted, duration, listed, number, percent, size, span
from gyrowave.result import Result
from gyrowave.strip_modes import BOTH_WALLS, DOMAIN_WALL, count_edge_modes

MOST_LISTED = 8  # values of a sweep at which the Chern numbers change
MOST_PAIRS = 3  # of antennas, each of which gets a card

Card = tuple[str, str, str]  # a subject, its value and a remark


def cards(result: Result) -> Html:
    """A card for each main finding."""
    makers = (
        _topology,
        _sweep,
        _model,
        _wall,
        _strip,
        _evolution,
        _evolution_errors,
        _device,
        _steady,
        _resonances,
        _time,
    )
    boxes = (
        tag("div", tag("dt", subject), tag("dd", value), tag("dd", remark, class_="remark"))
        for make in makers
        for subject, value, remark in make(result)
    )
    return tag("dl", *boxes)


def notices(result: Result, beside: Result | None = None) -> Iterator[Html]:
    """A large band error and the stages' warnings; or the all-clear, if there is neither."""
    if caution := accuracy.caution(result, beside):
        yield tag("p", caution, class_="alert")
    notes = [
        (stage, "has not finished: it is still running, was stopped or failed")
        for stage in result.unfinished
    ]
    notes += [(s, words) for s in result.stages for words in result.summary[s].get("warnings", [])]
    if notes:
        items = (tag("li", tag("b", stage), " ", words) for stage, words in notes)
        heading = tag("h3", counted(len(notes), "warning"))
        yield tag("div", heading, tag("ul", *items), class_="alert")
    elif not caution:
        yield tag("p", "Every stage finished without a warning.", class_="clear")


def _topology(result: Result) -> Iterator[Card]:
    if not (zone := findings.zone_of(result)):
        if bands := result.summary.get("bands"):
            count = result.bands["path/frequency"].shape[1]
            points = counted(len(bands["points"]), "chosen k-point")
            yield "Bands", str(count), f"on the path and at {points}; no mesh, so no gaps"
        return
    is_of_bands = zone is result.summary.get("bands")
    medium = media.of_bands(result) if is_of_bands else media.of_model(result)
    whose = "" if medium in ("the crystal", "the imported model") else f" of {medium}"
    gaps = list(zip(zone["gaps"], zone["gap_chern"], strict=True))
    if gaps:
        gap, chern = max(gaps, key=lambda g: (bool(g[1]), g[0]["high"] - g[0]["low"]))
        yield (
            f"Widest topological gap{whose}" if chern else f"Widest gap{whose}",
            span(result, gap["low"], gap["high"]),
            f"above band {gap['above']}, with the Chern number {number(chern)}; "
            f"{counted(len(gaps), 'gap')} in all",
        )
    else:
        yield f"Gaps{whose}", "none", "over the whole zone"
    touching = "; a dash is a band that touches another" if None in zone["chern"] else ""
    if any("beyond_window" in group for group in zone["groups"]):
        touching += ", or leaves the window"
    yield f"Chern numbers{whose}", listed(zone["chern"]), f"from band 1 up{touching}"


def _sweep(result: Result) -> Iterator[Card]:
    if sweep := result.summary.get("sweep"):
        points, starts = sweep["points"], findings.phases(result)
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
    bands = counted(model["matched_bands"], "band")
    remark = f"of {findings.model_name(result)}, over {bands}; {orbitals}; {growth}"
    yield "Model's band error", percent(findings.band_error(result)), remark


def _wall(result: Result) -> Iterator[Card]:
    if wall := result.summary.get("wall"):
        remark = f"in frequency, and {percent(wall['velocity_error'])} in velocity"
        yield "Metal wall's error", number(wall["frequency_error"], ".1e"), remark


def _strip(result: Result) -> Iterator[Card]:
    if not (strip := result.summary.get("strip")):
        return
    walls = {1: "top", -1: "bottom", BOTH_WALLS: "on both", DOMAIN_WALL: "domain wall"}
    counts, others = count_edge_modes(result)
    value = ", ".join(
        f"{n:,} {walls[place]}" for place, n in counts.items() if n or abs(place) == 1
    )
    remark = f"of {counted(strip['mode_count'], 'mode')} at {len(result.strip['kx']):,} kx"
    if others:
        remark += f"; outside the gaps, {others:,} more on the walls"
    if census := strip.get("census"):
        agrees = all(gap["agrees"] for gap in census)
        remark += f"; the chiral ones {'match' if agrees else 'do not match'} the Chern numbers"
    yield "Edge modes in the gaps", value, remark


def _evolution(result: Result) -> Iterator[Card]:
    if (evolve := result.summary.get("evolve")) is None:
        return
    for share in ("transmission", "reflection"):
        if result.has(f"evolve/spectrum/{share}"):
            yield _share(result, share)
    until = number(result.settings["evolve"]["until"], ".8g")
    remarks = []
    # An unfinished run knows only the steps up to its last checkpoint.
    if "steps" in evolve and not findings.is_running(result):
        remarks = [f"in {counted(evolve['steps'], 'step')}"]
    if result.settings["evolve"].get("integrator") == "modes" and "modes" in evolve:
        remarks = [f"as a sum of {counted(evolve['modes'], 'mode')}"]
    if result.evolves_by_maxwell:
        remarks.insert(0, "by Maxwell's equations")
    value = f"to t = {until}"
    if snapshots := evolve.get("snapshots"):
        reached = number(snapshots[-1]["time"], ".8g")
        remarks.append(f"the energy is {number(snapshots[-1]['energy'])} at t = {reached}")
    if findings.is_running(result):
        value = f"to t = {number(evolve['time'], '.6g')} so far"
        remarks.insert(0, f"of a run to t = {until}")
    yield "Evolution", value, "; ".join(remarks)


def _evolution_errors(result: Result) -> Iterator[Card]:
    evolve = result.summary.get("evolve", {})
    for key, subject, remark in (
        ("discretisation_error", "Wave's estimated error", "relative, of the field in time"),
        ("outside_share", "Energy left out", "the share of the start outside evolve.window"),
        ("phase_error", "Phase error", "radians at most, in any mode at the final time"),
        ("precision_error", "Rounding error", "relative, estimated, from single precision"),
    ):
        if key in evolve:
            yield subject, number(evolve[key], ".1e"), remark


def _share(result: Result, name: str) -> Card:
    """The card with the range of the transmission or the reflection, where it is defined."""
    frequency, share = findings.measured_share(result, name)
    if len(share) == 0:
        return name.capitalize(), "undefined", "at every frequency of the window"
    where = span(result, frequency.min(), frequency.max())
    if (count := len(result.evolve["spectrum/frequency"])) > len(share):
        where += f"; undefined at {count - len(share)} of {count} frequencies"
    return (
        name.capitalize(),
        f"{number(share.min(), '.4f')} to {number(share.max(), '.4f')}",
        f"from {where}{findings.so_far(result)}",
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
    if not (seconds := result.summary.get("seconds")):
        return
    parts = ", ".join(f"{stage} {duration(time)}" for stage, time in seconds.items())
    subject = "Time of the finished stages" if result.unfinished else "Time of the last run"
    yield subject, duration(sum(seconds.values())), parts
