"""The sentences and the picture that open the report: what this run found."""

from collections.abc import Callable, Container
from itertools import islice
from typing import Any

from gyrowave import devices, media
from gyrowave.report import findings
from gyrowave.report.wording import counted, listed, number, percent, size, span
from gyrowave.result import Result
from gyrowave.strip_modes import is_uniform

# The first of these that a result has is its best picture: a later stage before an earlier one.
BEST_FIGURES = (
    "transmission",
    "steady_field",
    "resonance_fields",
    "resonance_amplitudes",
    "field",
    "domain",
    "resonances",
    "surface_spectrum",
    "strip",
    "geometry",
    "sweep",
    "model_bands",
    "bands",
)
PACKET_DEPTH = 1.0  # in a, about the decay length of an edge mode in the middle of a gap
MOSTLY_AT_EDGE = 0.5  # a resonance with more than this share at the edge is counted as lying there


def best_figure(names: Container[str]) -> str | None:
    """The one among these figures that best shows what a run found."""
    return next((name for name in BEST_FIGURES if name in names), None)


def answer(result: Result) -> str:
    """What the run found, as plain text: the finding of its last stage, and of one before it."""
    said = (say(result) for stage, say in _FINDINGS.items() if stage in result.stages)
    return " ".join(islice(filter(None, said), 2))


def _steady(result: Result) -> str:
    if len(result.steady["antennas/at"]) > 1:
        return findings.antenna_transmission(result)
    if drivers := devices.excitations(result):
        return f"{findings.power_budget(result, drivers[0])} {findings.line_powers(result)}".strip()
    if result.has("steady/ldos/value"):
        values = findings.extremes(result.steady["ldos/value"][:])
        return f"The local density of states is {values} times that of vacuum."
    return ""


def _modes(result: Result) -> str:
    modes = result.summary["modes"]
    window = span(result, modes["window"]["low"], modes["window"]["high"])
    subject = "device" if "device" in result.stages else "sample"
    words = f"The {subject} has {counted(modes['count'], 'resonance')} from {window}"
    if modes["count"]:
        at_edge = sum(share > MOSTLY_AT_EDGE for share in modes["edge_shares"])
        words += f", {at_edge:,} of them mostly within 2 a of an edge"
    if quality := [q for q in modes.get("quality_factors", []) if q is not None]:
        words += f", with a Q of {findings.extremes(quality, '.4g')}"
    if "invariant" in modes:
        words += f"; its real-space Chern number is {number(modes['invariant'], '.2f')}"
    return f"{words}."


def _evolve(result: Result) -> str:
    evolve, settings = result.summary["evolve"], result.settings["evolve"]
    snapshots, until = evolve.get("snapshots", []), number(settings["until"], ".8g")
    words = findings.shares(result) or findings.line_energies(result) or _last_snapshot(result)
    if not findings.is_running(result):
        return words or f"The evolution ran to t = {until}, and stored no snapshot."
    if not snapshots:
        return f"The evolution to t = {until} has not finished, and has no snapshot so far."
    last = number(snapshots[-1]["time"], ".8g")
    return (
        f"The evolution has not finished: so far it has snapshots to t = {last} of {until}. {words}"
    )


def _last_snapshot(result: Result) -> str:
    evolve, settings = result.summary["evolve"], result.settings["evolve"]
    if not (snapshots := evolve.get("snapshots")):
        return ""
    first, last = snapshots[0], snapshots[-1]
    subject = "The wave packet" if settings.get("envelope") else "The wave"
    if (mode := evolve.get("envelope")) and mode["side"] != "bulk":
        subject = f"A wave packet on the {mode['side']} wall"
    start, end = (
        f"({listed(shot['centre'], '.1f')}) at t = {number(shot['time'], '.8g')}"
        for shot in (first, last)
    )
    if last["norm"] == 0:
        return f"The field is zero at t = {number(last['time'], '.8g')}."
    if settings.get("source") or len(snapshots) == 1 or not (first["energy"] and last["energy"]):
        energy = number(last["energy"], ".4g")
        return f"{subject} has the mean position {end}, and the energy {energy}."
    kept = number(100 * last["energy"] / first["energy"], ".4g")
    passed = sum(
        _lies_between(d, first["centre"], last["centre"]) for d in settings.get("defect", [])
    )
    past = f", past {counted(passed, 'defect')}" if passed and not settings.get("periodic") else ""
    return (
        f"{subject} has moved its mean position from {start} to {end}{past}, and has {kept}% of "
        "its energy."
    )


def _lies_between(defect: dict[str, Any], start: list[float], end: list[float]) -> bool:
    """Whether a rectangular defect is in the way of a wave that went along x between two points."""
    if "x" not in defect:
        return False
    (left, right), (bottom, top) = defect["x"], defect["y"]
    level = all(bottom - PACKET_DEPTH < y < top + PACKET_DEPTH for y in (start[1], end[1]))
    return bool(level and min(start[0], end[0]) < left and right < max(start[0], end[0]))


def _strip(result: Result) -> str:
    words = findings.edge_modes(result)
    if census := result.summary["strip"].get("census"):
        verb = "match" if all(gap["agrees"] for gap in census) else "do not match"
        is_plain = is_uniform(result) and not result.settings["strip"].get("domain_wall")
        which = "the one-way branches" + ("" if is_plain else " of a uniform strip")
        return f"{words[:-1]}; {which} {verb} the Chern numbers."
    return words


def _model(result: Result) -> str:
    model = result.summary["model"]
    if (error := findings.band_error(result)) is None:
        return f"The imported model has {findings.gaps_in_words(result, model)}."
    name, orbitals = findings.model_name(result).capitalize(), counted(model["orbitals"], "orbital")
    bands = counted(model["matched_bands"], "band")
    medium = media.of_model(result)
    return f"{name}, with {orbitals}, is within {percent(error)} of {medium} over {bands}."


def _bands(result: Result) -> str:
    bands = result.summary["bands"]
    subject = media.of_bands(result).capitalize()
    if "gaps" in bands:
        return f"{subject} has {findings.gaps_in_words(result, bands)}."
    frequency = result.bands["path/frequency"][:]
    return (
        f"{subject} has {counted(frequency.shape[1], 'band')} from "
        f"{findings.extremes(frequency, '.4f')} on the path; with no mesh, no gap is sought."
    )


def _model_or_its_gap(result: Result) -> str:
    imported = findings.band_error(result) is None
    # The bands of an imported model are the model's own, so their sentence would repeat this one.
    return "" if imported and "gaps" in result.summary.get("bands", {}) else _model(result)


def _device(result: Result) -> str:
    device = result.summary["device"]
    parts = f"{counted(device['rods'], 'rod')} and {counted(device['metals'], 'metal part')}"
    return f"The device is made of {parts}, in {size(result)}."


# The stages, in the order in which their findings matter.
_FINDINGS: dict[str, Callable[[Result], str]] = {
    "steady": _steady,
    "modes": _modes,
    "evolve": _evolve,
    "strip": _strip,
    "sweep": findings.phase_changes,
    "model": _model_or_its_gap,
    "bands": _bands,
    "device": _device,
}
