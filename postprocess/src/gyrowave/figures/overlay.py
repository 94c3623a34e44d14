"""Several evolutions on the same axes, such as a lattice model's and Maxwell's."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gyrowave.decimate import spread
from gyrowave.figures import style, text, waves
from gyrowave.figures.registry import Labelled, comparison
from gyrowave.layout import Values
from gyrowave.result import Result

MOST_SNAPSHOTS = 4
MOST_PROBES = 3
MOST_SAMPLES = 4000
LINES = ("-", "--", ":", "-.")  # one for each result
VISIBLE = 0.01  # of the peak intensity; the figure leaves out where there is less


@comparison("evolve/amplitude")
def compare_waves(results: Labelled) -> Figure:
    """Several evolutions overlaid: the wave along the domain, and |E| and its phase at probes."""
    probes = _common_probes([result for _, result in results])
    fig = Figure((8.4, 2.7 + 1.9 * len(probes)), layout="constrained")
    grid = fig.add_gridspec(1 + len(probes), 2)
    along = fig.add_subplot(grid[0, :])
    _draw_profiles(along, [result for _, result in results])
    for row, probe in enumerate(probes, start=1):
        size, phase = (fig.add_subplot(grid[row, column]) for column in (0, 1))
        _draw_probe(size, phase, [result for _, result in results], probe)
        if row == len(probes):
            size.set_xlabel(style.TIME)
            phase.set_xlabel(style.TIME)
    keys = [along.plot([], [], LINES[i % len(LINES)], color="k")[0] for i in range(len(results))]
    box = fig.legend(keys, ["name"] * len(keys), loc="outside lower center", ncols=3)
    for artist, (label, _) in zip(box.get_texts(), results, strict=True):
        text.plain(artist, label, width=36)
    return fig


def _draw_profiles(ax: Axes, results: list[Result]) -> None:
    """The intensity of each column of cells, at the times that all the results have stored."""
    common = sorted(set.intersection(*(set(r.evolve["time"][:].tolist()) for r in results)))
    curves = []
    for colour, index in zip(style.COLOURS, spread(len(common), MOST_SNAPSHOTS), strict=False):
        for i, result in enumerate(results):
            x, intensity = _by_column(result, common[index])
            label = f"$t$ = {common[index]:g}" if i == 0 else ""
            ax.plot(x, intensity, LINES[i % len(LINES)], color=colour, label=label)
            curves.append((x, intensity))
    ax.set(xlabel="column of cells", ylabel="intensity in a column")
    if not curves:
        ax.text(0.5, 0.5, "no snapshot at a common time", ha="center", transform=ax.transAxes)
        return
    peak = max(intensity.max() for _, intensity in curves)
    reached = np.concatenate([x[intensity >= VISIBLE * peak] for x, intensity in curves])
    ax.set_xlim(reached.min() - waves.MARGIN, reached.max() + waves.MARGIN)
    ax.set_ylim(0, 1.3 * peak or 1)
    ax.legend(loc="upper center", ncols=MOST_SNAPSHOTS)


def _by_column(result: Result, time: float) -> tuple[Values, Values]:
    evolve = result.evolve
    snapshot = evolve["time"][:].tolist().index(time)
    columns = evolve["columns"][:]
    intensity = np.zeros(len(columns))
    rows_at_once = max(1, 100_000 // len(columns))  # so that a huge domain needs little memory
    for first in range(0, len(evolve["rows"]), rows_at_once):
        amplitudes = evolve["amplitude"][snapshot, first : first + rows_at_once]
        intensity += (np.abs(amplitudes) ** 2).sum(axis=(0, 2))
    return columns, intensity


def _common_probes(results: list[Result]) -> list[list[float]]:
    if not all(result.has("evolve/probes/field") for result in results):
        return []
    first, *others = (result.evolve["probes/at"][:].tolist() for result in results)
    return [place for place in first if all(place in other for other in others)][:MOST_PROBES]


def _signal(result: Result, place: list[float]) -> tuple[Values, Values]:
    """The times of some of a probe's samples, and its field at those."""
    probe = result.evolve["probes/at"][:].tolist().index(place)
    field = result.evolve["probes/field"]
    every = -(-len(field) // MOST_SAMPLES)
    return result.evolve["probes/time"][::every], field[::every, probe]


def _initial_phase(result: Result, first: Result) -> complex:
    """exp(iφ), where φ is the phase of a result's packet at t = 0 relative to the first result's.

    A mode's overall phase is arbitrary. A source sets the phase itself, and then φ is 0.
    """
    common = _common_probes([first, result])
    overlap = sum(_signal(result, p)[1][0] * np.conj(_signal(first, p)[1][0]) for p in common)
    return complex(np.exp(1j * np.angle(overlap)))


def _draw_probe(size: Axes, phase: Axes, results: list[Result], place: list[float]) -> None:
    first_times, first_field = _signal(results[0], place)
    for i, result in enumerate(results):
        times, field = _signal(result, place)
        size.plot(times, np.abs(field), LINES[i % len(LINES)], color="k", lw=1)
        if i == 0:
            continue
        shared, here, there = np.intersect1d(times, first_times, return_indices=True)
        product = field[here] * np.conj(first_field[there]) / _initial_phase(result, results[0])
        is_strong = np.abs(product) > VISIBLE * np.abs(product).max(initial=0)
        lead = np.where(is_strong, np.angle(product), np.nan)
        lead[1:][np.abs(np.diff(lead)) > np.pi] = np.nan  # no line where it wraps round
        phase.plot(shared, lead, LINES[i % len(LINES)], color="k", lw=1)
    size.set_ylabel(f"$|{results[0].field_symbol}|$ at {style.pair(place)}")
    size.set_ylim(bottom=0)
    size.margins(x=0)
    phase.axhline(0, color="0.8", lw=0.7, zorder=0)
    phase.set(xlim=size.get_xlim(), ylim=(-np.pi, np.pi), ylabel="phase, less the first run's")
    phase.set_yticks([-np.pi, 0, np.pi], ["−π", "0", "π"])
