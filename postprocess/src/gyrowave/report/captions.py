"""The caption of each figure: what it shows of this run, with the run's numbers."""

from collections.abc import Callable

import numpy as np

from gyrowave import devices, figures, media
from gyrowave.decimate import spread
from gyrowave.figures import maps, modes, resonances, response, snapshots, strip, style
from gyrowave.report import findings
from gyrowave.report.findings import extremes, so_far
from gyrowave.report.wording import at, counted, joined, listed, number, percent, size, span
from gyrowave.result import Result
from gyrowave.strip_modes import count_edge_modes, is_uniform, places

Caption = Callable[[Result], str]
_CAPTIONS: dict[str, Caption] = {}


def caption(name: str, result: Result) -> str:
    """The caption of a figure of this result, as plain text. Raises ResultError as `draw` does.

    A figure that a user has registered has the first line of its docstring.
    """
    entry = figures.find(name, result)
    ours = entry.function.__module__.startswith(figures.__name__)
    return _CAPTIONS[name](result) if ours and name in _CAPTIONS else entry.description


def _caption(function: Caption) -> Caption:
    """Registers the function `_NAME` as the caption of the figure NAME."""
    _CAPTIONS[function.__name__.removeprefix("_")] = function
    return function


def _first(count: int, noun: str, most: int = style.MOST_CURVES) -> str:
    return counted(count, noun) if count <= most else f"the first {most} of {counted(count, noun)}"


def _some(shown: int, count: int, noun: str) -> str:
    return counted(count, noun) if shown == count else f"{shown} of the {counted(count, noun)}"


@_caption
def _crystal(result: Result) -> str:
    crystal = result.settings["crystal"]
    kind = f"{crystal['lattice']} " if isinstance(crystal.get("lattice"), str) else ""
    return (
        f"The {kind}lattice, with {counted(len(crystal.get('rod', [])), 'rod')} in a cell and ε of "
        f"{extremes(result.bands['crystal/epsilon'][:].real)}: a cut through the materials, "
        "the cells, and the Brillouin zone."
    )


@_caption
def _bands(result: Result) -> str:
    bands = result.summary["bands"]
    count = counted(result.bands["path/frequency"].shape[1], "band")
    words = f"The {count} of {media.of_bands(result)} along the path"
    if "gaps" not in bands:
        return f"{words}."
    return f"{words}. The spectrum has {findings.gaps_in_words(result, bands)}."


def _curvature(result: Result, stage: str, whose: str) -> str:
    chern = listed(group["chern"] for group in result.summary[stage]["groups"])
    return f"The Berry curvature of {whose}. Panel by panel, the Chern numbers are {chern}."


@_caption
def _berry_curvature(result: Result) -> str:
    return _curvature(result, "bands", f"the bands of {media.of_bands(result)}")


@_caption
def _model_berry_curvature(result: Result) -> str:
    return _curvature(result, "model", f"the bands of {findings.model_name(result)}")


@_caption
def _wilson_loops(result: Result) -> str:
    windings = listed(result.summary["bands"]["wilson_chern"])
    return (
        f"The hybrid Wannier centres against k₂. Their windings give the Chern numbers {windings}."
    )


@_caption
def _wilson_sets(result: Result) -> str:
    sets = result.summary["bands"]["wilson_sets"]
    each = (f"bands {listed(s['bands'])} have the Chern number {number(s['chern'])}" for s in sets)
    return f"The hybrid Wannier centres against k₂: {'; '.join(each)}."


@_caption
def _sweep(result: Result) -> str:
    return f"The bands, and the gaps coloured by Chern number. {findings.phase_changes(result)}"


@_caption
def _model_bands(result: Result) -> str:
    errors = result.summary["model"]["band_error"]
    return (
        f"The bands of {findings.model_name(result)} (circles) against those of "
        f"{media.of_model(result)} (lines). From band 1 up they differ by up to "
        f"{joined([percent(error) for error in errors])}. The shaded gaps and the Chern numbers "
        "are the model's."
    )


@_caption
def _couplings(result: Result) -> str:
    return (
        "The sites that each orbital (a cross) is coupled to, coloured by the largest coupling. "
        f"The orbitals' equations have {listed(result.summary['model']['terms'])} terms."
    )


@_caption
def _wannier_functions(result: Result) -> str:
    spreads = result.model["wannier/spreads"][:]
    return (
        f"The real part of {counted(len(spreads), 'Wannier function')}, with spreads of "
        f"{extremes(spreads)} a². Dots mark the rods."
    )


@_caption
def _wannier_profiles(result: Result) -> str:
    spreads = result.model["wannier/spreads"][:]
    return (
        "Each Wannier function on a line through its centre, on linear and logarithmic scales. The "
        f"widest is number {spreads.argmax() + 1}, with a spread of {spreads.max():.3g} a²."
    )


@_caption
def _convergence(result: Result) -> str:
    history = result.model["wannier/history"]
    return (
        f"The summed spread of the highest group of bands goes from {float(history[0]):.5g} to "
        f"{float(history[-1]):.5g} a² in {counted(len(history) - 1, 'iteration')}."
    )


@_caption
def _wall_dispersion(result: Result) -> str:
    wall = result.summary["wall"]
    return (
        "Each metal wall's edge modes. Over the middle 80% of the gap, the calibrated model is "
        f"within {number(wall['frequency_error'], '.1e')} of Maxwell's equations in frequency, "
        f"and {percent(wall['velocity_error'])} in velocity; crosses are the model without "
        "calibration."
    )


@_caption
def _strip(result: Result) -> str:
    words = findings.edge_modes(result)
    counts, others = count_edge_modes(result)
    if is_uniform(result) and (others or any(counts.values())):
        words += " Their branches are bold outside the projected bulk bands, which are grey."
    return words


@_caption
def _decay_lengths(result: Result) -> str:
    by_place, only_gaps = strip.decaying_modes(result)
    lengths = np.concatenate([found["decay_length"] for found in by_place.values()])
    if len(lengths) == 0:
        return "No mode of this strip decays within its width."
    which = "edge modes in the gaps" if only_gaps else "localised modes"
    return f"The amplitude of the {which} falls by e over {extremes(lengths)} a."


@_caption
def _surface_spectrum(result: Result) -> str:
    frequency = result.strip["surface/frequency"][:]
    return (
        "The spectral function A(kx, ω) on each wall, from "
        f"{span(result, frequency.min(), frequency.max())}. {findings.edge_modes(result)}"
    )


def _chosen_modes(result: Result) -> str:
    chosen = modes.choose_modes(result)
    walls = {int(places(result, slice(mode, mode + 1))[0]) for mode in chosen}
    names = [name for place, name in findings.ON_WALL.items() if place in walls]
    frequencies = extremes([result.strip["modes/frequency"][mode] for mode in chosen], ".4f")
    where = f"on {joined(names)}" if names else "in the bulk"
    return f"{counted(len(chosen), 'mode')} {where}, at {frequencies}"


@_caption
def _mode_profiles(result: Result) -> str:
    return f"{_chosen_modes(result)}: circled in (a), and then each orbital's amplitude by row."


@_caption
def _mode_fields(result: Result) -> str:
    return f"Re {result.field_symbol} of {_chosen_modes(result)}."


def _times(result: Result) -> str:
    times = result.evolve["time"][:]
    shown = times[spread(len(times), snapshots.MOST_SNAPSHOTS)]
    words = f"at t = {joined([number(time, '.8g') for time in shown])}"
    if len(shown) < len(times) or findings.is_running(result):
        words += f" ({_some(len(shown), len(times), 'snapshot')}{so_far(result)})"
    return words


@_caption
def _field(result: Result) -> str:
    words = f"|{result.field_symbol}|² {_times(result)}."
    shots = [shot for shot in result.summary["evolve"].get("snapshots", []) if shot["norm"]]
    if shots:
        words += f" The wave's last mean position is ({listed(shots[-1]['centre'], '.1f')})."
    return words


@_caption
def _amplitude(result: Result) -> str:
    count = len(result.evolve["centres"])
    which = f"the 2 strongest of the {count} orbitals" if count > 2 else counted(count, "orbital")
    return f"The intensity |a|² of {which}, {_times(result)}."


@_caption
def _domain(result: Result) -> str:
    columns, rows = (len(result.evolve[name]) for name in ("columns", "rows"))
    return (
        f"The intensity in all {columns:,} × {rows:,} stored cells {_times(result)}. The scale is "
        "logarithmic, to show weak scattered waves."
    )


@_caption
def _probes(result: Result) -> str:
    points, last = result.evolve["probes/at"][:], float(result.evolve["probes/time"][-1])
    where = _first(len(points), "probe")
    if len(points) <= findings.MOST_NAMED:
        where = joined([style.pair(point) for point in points])
    return f"|{result.field_symbol}|² at {where}, up to t = {number(last, '.8g')}{so_far(result)}."


@_caption
def _flux(result: Result) -> str:
    lines = _first(result.evolve["lines/flux"].shape[1], "line")
    return (
        f"The energy flux through {lines}{so_far(result)}. {findings.line_energies(result)}".strip()
    )


@_caption
def _energy(result: Result) -> str:
    return findings.energy_change(result)


@_caption
def _spectrum(result: Result) -> str:
    count, lines = result.evolve["spectrum/flux"].shape
    words = f"The energy through {_first(lines, 'line')}{so_far(result)}, at {count:,} frequencies."
    return f"{words} {findings.shares(result)}".strip()


@_caption
def _geometry(result: Result) -> str:
    device = result.summary["device"]
    sides = joined(list(dict.fromkeys(devices.boundaries(result).values())))
    return (
        f"{counted(device['rods'], 'rod').capitalize()} and "
        f"{counted(device['metals'], 'metal part')}, in {size(result)} with {sides} sides."
    )


def _maps(result: Result) -> str:
    shown, drivers = maps.chosen_maps(result), devices.excitations(result)
    names = list(dict.fromkeys(drivers[each.excitation] for each in shown))
    frequencies = sorted({each.frequency for each in shown})
    where = f"the frequency {at(result, frequencies[0])}"
    if len(frequencies) > 1:
        where = (
            f"{len(frequencies)} frequencies from {span(result, frequencies[0], frequencies[-1])}"
        )
    return f"driven by {joined(names)}, at {where}"


@_caption
def _steady_field(result: Result) -> str:
    return f"Re {result.field_symbol}, {_maps(result)}."


@_caption
def _steady_modulus(result: Result) -> str:
    return f"|{result.field_symbol}|, {_maps(result)}."


@_caption
def _steady_flow(result: Result) -> str:
    return f"The flow of power, {_maps(result)}. Arrows show the Poynting vector's local mean."


@_caption
def _transmission(result: Result) -> str:
    count = len(result.steady["antennas/at"])
    pairs = _first(count * (count - 1) // 2, "pair", response.MOST_PANELS)
    decibels = result.steady["antennas/decibels"]
    first, second = decibels.coords["receiver"][:2]
    return (
        f"The transmission both ways for {pairs} of antennas. From “{first}” to “{second}” it is "
        f"{extremes(decibels[:, 1, 0], '.1f')} dB, and "
        f"{extremes(decibels[:, 0, 1], '.1f')} dB back."
    )


@_caption
def _reflection(result: Result) -> str:
    decibels, count = result.steady["antennas/decibels"], len(result.steady["antennas/at"])
    values = [decibels[:, i, i] for i in range(min(count, style.MOST_CURVES))]
    return f"The reflection at {_first(count, 'antenna')} is {extremes(values, '.1f')} dB."


@_caption
def _steady_probes(result: Result) -> str:
    field = result.steady["probes/field"]
    values = extremes(np.abs(field[:, : response.MOST_PANELS, : style.MOST_CURVES]))
    return f"|{result.field_symbol}| at {_first(field.shape[2], 'probe')} is {values}."


@_caption
def _steady_lines(result: Result) -> str:
    power = result.steady["lines/power"]
    values = extremes(power[:, : response.MOST_PANELS, : style.MOST_CURVES])
    return f"The power through {_first(power.shape[2], 'line')} is {values}."


@_caption
def _steady_power(result: Result) -> str:
    budget = findings.power_budget(result, devices.excitations(result)[0])
    error = number(result.summary["steady"]["discretisation_error"], ".1e")
    return f"{budget} The field's estimated relative error stays within {error}."


@_caption
def _steady_ldos(result: Result) -> str:
    values = result.steady["ldos/value"]
    return (
        f"The local density of states at {_first(values.shape[1], 'point')} is "
        f"{extremes(values[:, : style.MOST_CURVES])} times that of vacuum."
    )


@_caption
def _resonances(result: Result) -> str:
    found = result.modes
    return (
        f"{counted(len(found['frequency']), 'resonance')}, filling "
        f"{extremes(found['participation'][:])} cells, with "
        f"{extremes(100 * found['edge_share'][:], '.0f')}% of the intensity within 2 a of an edge."
    )


def _mapped_resonances(result: Result) -> str:
    stored, frequency = result.modes["maps/mode"][:], result.modes["frequency"][:]
    shown = frequency[stored[spread(len(stored), resonances.MOST_PANELS)]]
    where = span(result, shown.min(), shown.max()) if len(shown) > 1 else at(result, shown[0])
    return f"{_some(len(shown), len(frequency), 'resonance')}, at {where}"


@_caption
def _resonance_fields(result: Result) -> str:
    return f"|{result.field_symbol}| of {_mapped_resonances(result)}."


@_caption
def _resonance_amplitudes(result: Result) -> str:
    return f"The intensity in each cell of {_mapped_resonances(result)}."


@_caption
def _chern_marker(result: Result) -> str:
    found = result.summary["modes"]
    return (
        f"The local Chern marker of the modes below {at(result, found['invariant_at'])}. Its mean "
        f"over the middle of the sample is {number(found['invariant'], '.3f')}."
    )
