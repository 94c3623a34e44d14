"""What a run found, in the phrases and numbers that the answer, cards and captions share."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from gyrowave.devices import boundaries, middle_frequency
from gyrowave.figures.transport import is_closed
from gyrowave.layout import Values
from gyrowave.report.wording import at, counted, joined, number, span
from gyrowave.result import Result
from gyrowave.strip_modes import (
    BOTH_WALLS,
    DOMAIN_WALL,
    Gap,
    count_edge_modes,
    gaps_of,
    has_topological_gap,
)

# Where the incident spectrum is below this share of its peak, transmission and reflection are
# ratios of numerical errors.
WEAKEST_INCIDENT = 0.01
# A model whose bands err by more than this is flagged. The topological gap of the paper's crystal
# is 8% wide, so such an error can move its edges by a quarter of its width.
LARGE_BAND_ERROR = 0.02
MOST_NAMED = 3  # lines, gaps or points that one sentence names
ON_WALL = {1: "the top wall", -1: "the bottom wall", BOTH_WALLS: "both walls"}
ON_WALL[DOMAIN_WALL] = "the domain wall"


def zone_of(result: Result) -> dict[str, Any]:
    """The summary with the crystal's gaps and Chern numbers, or else the model's; or {}."""
    model = result.summary.get("model", {})
    known = (result.summary.get("bands", {}), model.get("crystal", {}), model)
    return next((entry for entry in known if "gaps" in entry), {})


def main_gap(gaps: Iterable[Gap]) -> Gap | None:
    """The widest topological gap, or else the widest."""
    return max(gaps, key=lambda gap: (bool(gap.chern), gap.high - gap.low), default=None)


def _in_window(result: Result, gaps: list[Gap]) -> list[Gap]:
    """The gaps that meet the frequencies of a steady state, of resonances or of a strip."""
    if "steady" in result.stages:
        window = result.steady["frequency"][:].tolist()
    elif "modes" in result.stages:
        window = [result.summary["modes"]["window"][end] for end in ("low", "high")]
    else:
        window = result.settings.get("strip", {}).get("window")
    return [gap for gap in gaps if window and gap.low < max(window) and min(window) < gap.high]


def gaps_in_words(result: Result, zone: dict[str, Any]) -> str:
    """What follows "has": the main gap among those that the run studies, and how many there are."""
    gaps = gaps_of(zone)
    if not (gap := main_gap(_in_window(result, gaps) or gaps)):
        return "no gap over the whole zone"
    kind = "a" if gap.chern is None else "a topological" if gap.chern else "a trivial"
    words = f"{kind} gap from {span(result, gap.low, gap.high)}"
    if gap.chern is not None:
        words += f", with the Chern number {number(gap.chern)}"
    return words + (f", and {counted(len(gaps) - 1, 'other gap')}" if len(gaps) > 1 else "")


def band_error(result: Result) -> float | None:
    """The largest error of the bands that the model should match, if it has a crystal."""
    model = result.summary.get("model", {})
    return max(model["band_error"][: model["matched_bands"]]) if "band_error" in model else None


def is_papers_model(result: Result) -> bool:
    """Whether the model is made by Ablowitz and Cole's method."""
    return band_error(result) is not None and result.settings["model"]["method"] == "perturbative"


def model_name(result: Result) -> str:
    if band_error(result) is None:
        return "the imported model"
    return "the paper's own model" if is_papers_model(result) else "the stable model"


def edge_modes(result: Result) -> str:
    """A sentence on the strip's edge modes, which leads with those in the gaps."""
    (counts, others), points = count_edge_modes(result), len(result.strip["kx"])
    where = f"at {counted(points, 'value')} of kx"
    if not (total := sum(counts.values())):
        if others:
            return f"The strip has {counted(others, 'edge mode')} {where}, none of them in a gap."
        if result.summary["strip"]["mode_count"] == 0:
            return f"The strip has no mode in its window, {where}."
        modes = counted(result.summary["strip"]["mode_count"], "mode")
        return f"The strip has {modes} {where}, and none is bound to a wall."
    walls = joined([f"{count:,} on {ON_WALL[place]}" for place, count in counts.items() if count])
    gaps = "the bulk gaps" if has_topological_gap(result) else "gaps of the projected bulk bands"
    return f"The strip has {counted(total, 'edge mode')} in {gaps}, {where}: {walls}."


def is_running(result: Result) -> bool:
    """Whether the evolution has been loaded before its end."""
    return "evolve" in result.unfinished and "evolve" in result.stages


def so_far(result: Result) -> str:
    return " so far" if is_running(result) else ""


def measured_share(result: Result, name: str) -> tuple[Values, Values]:
    """The frequencies at which the "transmission" or "reflection" is defined, and its values."""
    frequency, incident, share = (
        result.evolve[f"spectrum/{dataset}"][:] for dataset in ("frequency", "incident", name)
    )
    defined = ~np.isnan(share)
    # Files without checksums, from the first release, have a value even where it means nothing.
    if "contents_checksum" not in result.evolve.attrs:
        defined &= (incident > 0) & (incident >= WEAKEST_INCIDENT * incident.max())
    return frequency[defined], share[defined]


def shares(result: Result) -> str:
    """A sentence on an evolution's transmission, or else its reflection; "" if it has neither."""
    for name in ("transmission", "reflection"):
        if result.has(f"evolve/spectrum/{name}"):
            frequency, share = measured_share(result, name)
            if len(share) > 0:
                return (
                    f"The {name}{so_far(result)} is {extremes(share, '.4f')} at frequencies from "
                    f"{span(result, frequency.min(), frequency.max())}."
                )
    return ""


def line_energies(result: Result) -> str:
    """A sentence on the energy through the first few lines; "" if none is known."""
    lines = result.summary["evolve"].get("lines", [])[:MOST_NAMED]
    through = joined(
        [f"{number(line['energy'], '.4g')} through “{line['name']}”" for line in lines]
    )
    return f"The energy carried by the wave{so_far(result)} is {through}." if lines else ""


def energy_change(result: Result) -> str:
    """A sentence on how the energy changes over the snapshots, and on whether it should."""
    times, energy = result.evolve["time"][:], result.evolve["energy"][:]
    end = f"{number(energy[-1], '.4g')} at t = {number(times[-1], '.8g')}"
    if len(times) == 1:
        return f"The energy of the only snapshot{so_far(result)} is {end}."
    if not is_closed(result) or energy[0] == 0:
        peak = f"{number(energy.max(), '.4g')} at t = {number(times[energy.argmax()], '.8g')}"
        if energy.argmax() == len(energy) - 1:
            return f"The energy{so_far(result)} has risen to {end}."
        return f"The energy{so_far(result)} reaches {peak}, and is {end}."
    change = number(np.abs(energy / energy[0] - 1).max(), ".1e")
    words = (
        f"The energy{so_far(result)} changes by up to {change} of its first value, and is {end}."
    )
    model = {} if result.evolves_by_maxwell else result.summary.get("model", {})
    if model.get("growth_rate") and not model["stable"]:
        name = model_name(result).capitalize()
        return f"{words} {name} has growing modes, so it does not conserve energy."
    return words


def antenna_transmission(result: Result) -> str:
    """A sentence on the transmission both ways between the first two antennas."""
    decibels, middle = result.steady["antennas/decibels"], middle_frequency(result)
    first, second = decibels.coords["receiver"][:2]
    forward, backward = (number(float(decibels[middle, j, i]), ".1f") for j, i in ((1, 0), (0, 1)))
    frequency = result.steady["frequency"][:]
    words = (
        f"At the frequency {at(result, frequency[middle])}, the transmission from “{first}” to "
        f"“{second}” is {forward} dB, and {backward} dB back"
    )
    contrast = np.nan_to_num(np.abs(decibels[:, 1, 0] - decibels[:, 0, 1]), posinf=0)
    if len(frequency) > 1 and round(contrast.max(), 1) > 0:
        best = at(result, frequency[contrast.argmax()])
        words += f"; the two ways differ most, by {contrast.max():.1f} dB, at {best}"
    return f"{words}."


def power_budget(result: Result, driver: str) -> str:
    """A sentence on where the power of the first excitation goes, at the median frequency."""
    middle = middle_frequency(result)
    emitted, absorbed, radiated = (
        float(result.steady[f"power/{name}"][middle, 0])
        for name in ("emitted", "absorbed", "radiated")
    )
    start = f"At the frequency {at(result, float(result.steady['frequency'][middle]))},"
    if absorbed + radiated == 0 or emitted == 0:
        return (
            f"{start} the field of {driver} is a standing wave: no power is absorbed or radiated."
        )
    layers = ", counting the absorbing layers," * ("absorbing" in boundaries(result).values())
    return (
        f"{start} the power from {driver} is {number(emitted, '.4g')}, of which "
        f"{number(100 * absorbed / emitted, '.1f')}% is absorbed{layers} and "
        f"{number(100 * radiated / emitted, '.1f')}% radiated."
    )


def line_powers(result: Result) -> str:
    """A sentence on the power through the first few lines, to follow `power_budget`; or ""."""
    power = result.steady["lines/power"]
    pairs = zip(power.coords["line"][:MOST_NAMED], power[middle_frequency(result), 0], strict=False)
    through = joined([f"{number(value, '.4g')} through “{name}”" for name, value in pairs])
    return f"The wave carries {through}." if through else ""


def phases(result: Result) -> list[float]:
    """The values of the swept key at which each run of equal Chern numbers starts.

    Bands that touch have no Chern number, so a value on a transition starts no run of its own.
    """
    points = sorted(result.summary["sweep"]["points"], key=lambda point: point["value"])
    starts = [points[0]["value"]]
    last: dict[tuple[int, ...], int] = {}  # the Chern number of each set of touching bands
    for point in points:
        known = {tuple(g["bands"]): g["chern"] for g in point["groups"] if g["chern"] is not None}
        if any(last.get(bands, chern) != chern for bands, chern in known.items()):
            starts.append(point["value"])
            last = {}
        last |= known
    return starts


def phase_changes(result: Result) -> str:
    sweep, starts = result.summary["sweep"], phases(result)
    values = extremes([point["value"] for point in sweep["points"]], ".5g")
    words = f"Over {counted(len(sweep['points']), 'value')} of {sweep['key']}, {values},"
    if len(starts) == 1:
        words += " the Chern numbers do not change"
    else:
        first = joined([number(value) for value in starts[1 : MOST_NAMED + 1]])
        lead = "first seen" if len(starts) <= MOST_NAMED + 1 else f"the first {MOST_NAMED} seen"
        words += f" the Chern numbers change {counted(len(starts) - 1, 'time')}, {lead} at {first}"
    if touching := sum(None in point["chern"] for point in sweep["points"]):
        words += f"; at {counted(touching, 'value')}, not every band has one"
    return f"{words}."


def extremes(values: Any, form: str = ".3g") -> str:
    """The range of the finite values, or one number if both are written alike."""
    finite = np.asarray(values, float)[np.isfinite(np.asarray(values, float))]
    if finite.size == 0:
        return "undefined"
    return " to ".join(dict.fromkeys(number(float(x), form) for x in (finite.min(), finite.max())))
