"""A device's response against frequency: between antennas, at probes, and in power."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gyrowave import devices
from gyrowave.figures import gaps, style, text, units
from gyrowave.figures.registry import figure
from gyrowave.layout import Values
from gyrowave.media import bulk_zone
from gyrowave.result import Result
from gyrowave.strip_modes import gaps_of

MOST_PANELS = 6  # of pairs of antennas, or of excitations
MOST_DOTTED = 30  # with no more frequencies than this, each gets a dot
DECADES = 6  # the most that a logarithmic axis shows below the peak of an amplitude
PANEL = (4.8, 3.9)  # inches


def several_frequencies(result: Result) -> str | None:
    return None if np.ptp(result.steady["frequency"][:]) > 0 else "only one frequency"


def several_antennas(result: Result) -> str | None:
    return None if len(result.steady["antennas/at"]) > 1 else "only one antenna"


TRANSMISSION_CHECKS = (several_antennas, several_frequencies)


@figure("steady/antennas/decibels", checks=TRANSMISSION_CHECKS)
def transmission(result: Result) -> Figure:
    """The transmission both ways between each pair of antennas, 6 pairs at most."""
    pairs = devices.antenna_pairs(result, MOST_PANELS)
    fig, axes = style.panels(len(pairs), (5.6, 4.0) if len(pairs) == 1 else PANEL, columns=3)
    for index, (ax, pair) in enumerate(zip(axes, pairs, strict=True)):
        draw_transmission(ax, result, pair)
        if len(pairs) > 1:
            ax.set_title(style.letter(index), loc="left")
    lows, highs = zip(*(ax.get_ylim() for ax in axes), strict=True)
    for ax in axes:
        ax.set_ylim(min(lows), max(highs))
    return fig


def draw_transmission(ax: Axes, result: Result, pair: tuple[int, int] = (0, 1)) -> None:
    decibels = result.steady["antennas/decibels"]
    names, ways = decibels.coords["receiver"], (pair, pair[::-1])
    values = np.column_stack([decibels[:, to, start] for start, to in ways])
    _plot(ax, result, values)
    ax.lines[1].set_linestyle("--")  # in a reciprocal device the two curves coincide
    _legend(ax, [f"{names[start]} → {names[to]}" for start, to in ways])
    _decibel_axis(ax, "transmission (dB)", values)


@figure("steady/antennas/decibels", checks=[several_frequencies])
def reflection(result: Result) -> Figure:
    """The reflection at each antenna, 24 at most."""
    fig, (ax,) = style.panels(1, PANEL)
    decibels = result.steady["antennas/decibels"]
    names = decibels.coords["receiver"][: style.MOST_CURVES].tolist()
    values = np.column_stack([decibels[:, i, i] for i in range(len(names))])
    _plot(ax, result, values)
    _legend(ax, names)
    _decibel_axis(ax, "reflection (dB)", values)
    return fig


@figure("steady/probes/field", checks=[several_frequencies])
def steady_probes(result: Result) -> Figure:
    """The modulus of the field at the probes, 24 at most, for each excitation."""
    places = result.steady["probes/at"][: style.MOST_CURVES]

    def draw(ax: Axes, excitation: int) -> None:
        values = np.abs(result.steady["probes/field"][:, excitation, : len(places)])
        _plot(ax, result, values)
        _logarithmic_axis(ax, f"$|{result.field_symbol}|$", values, DECADES)

    return _by_excitation(result, draw, [_place(result, place) for place in places])[0]


@figure("steady/lines/power", checks=[several_frequencies])
def steady_lines(result: Result) -> Figure:
    """The power through the lines, 24 at most, for each excitation."""
    power = result.steady["lines/power"]
    names = power.coords["line"][: style.MOST_CURVES].tolist()

    def draw(ax: Axes, excitation: int) -> None:
        _plot(ax, result, power[:, excitation, : len(names)])
        ax.set_ylabel("power through the line")

    return _by_excitation(result, draw, names)[0]


@figure("steady/power/emitted", checks=[several_frequencies])
def steady_power(result: Result) -> Figure:
    """The power that is emitted, absorbed and radiated; its imbalance, and the error estimate."""
    names = ["emitted", "absorbed", "radiated"]

    def draw(ax: Axes, excitation: int) -> None:
        values = np.column_stack([result.steady[f"power/{name}"][:, excitation] for name in names])
        _plot(ax, result, values)
        ax.lines[0].set(color="0.75", linewidth=4)  # so that it shows behind a curve that equals it
        ax.set_ylabel("power")

    fig, (last,) = _by_excitation(result, draw, names, more=["accuracy"])
    errors = np.column_stack([result.steady["error"][:], devices.imbalance(result)])
    _plot(last, result, errors)
    _legend(last, ["field's error", "imbalance"])
    _logarithmic_axis(last, "relative error", errors, decades=2 * DECADES)
    return fig


@figure("steady/ldos/value", checks=[several_frequencies])
def steady_ldos(result: Result) -> Figure:
    """The local density of states, at 24 points at most."""
    fig, (ax,) = style.panels(1, PANEL)
    places = result.steady["ldos/at"][: style.MOST_CURVES]
    values = result.steady["ldos/value"][:, : len(places)]
    _plot(ax, result, values)
    _legend(ax, [_place(result, place) for place in places])
    _logarithmic_axis(ax, "density of states, over that of vacuum", values, DECADES)
    return fig


def _by_excitation(
    result: Result, draw: Callable[[Axes, int], None], names: list[str], more: Sequence[str] = ()
) -> tuple[Figure, list[Axes]]:
    """Draws a panel for each of the first excitations, and names their curves below the last.

    Returns the figure, and an empty panel for each of the titles `more`.
    """
    drivers = [f"from {name}" for name in devices.excitations(result)[:MOST_PANELS]]
    titles = [*drivers, *more]
    fig, axes = style.panels(len(titles), PANEL, columns=3)
    for index, (ax, title) in enumerate(zip(axes, titles, strict=True)):
        letter = f"{style.letter(index)} " * (len(titles) > 1)
        text.plain(ax.set_title("", loc="left"), letter + title, width=44)
        if index < len(drivers):
            draw(ax, index)
    _legend(axes[len(drivers) - 1], names)
    return fig, axes[len(drivers) :]


def _plot(ax: Axes, result: Result, values: Values) -> None:
    """Draws a curve for each column, over the crystal's gaps. GHz are used if known."""
    frequency, unit = result.steady["frequency"][:], units.gigahertz(result) or 1.0
    order = np.argsort(frequency)
    low, high = frequency.min(), frequency.max()
    marker = "o" if len(order) <= MOST_DOTTED else ""
    ax.plot(unit * frequency[order], values[order], marker=marker, ms=3)
    ax.set_xlim(unit * low, unit * high)
    gaps.shade(ax, gaps_of(bulk_zone(result, full_wave=True)), horizontal=True, unit=unit)
    ax.locator_params(axis="x", nbins=6)
    if units.gigahertz(result):
        ax.set_xlabel("frequency (GHz)")
        functions = (lambda f: f / unit, lambda f: f * unit)
        top = ax.secondary_xaxis("top", functions=functions)
        top.set_xlabel(style.FREQUENCY)
        top.locator_params(axis="x", nbins=6)
    else:
        ax.set_xlabel(style.FREQUENCY)


def _legend(ax: Axes, names: list[str]) -> None:
    shaded = {str(patch.get_label()): patch for patch in ax.patches}
    text.legend(ax, [*names, *shaded], list(shaded.values()))


def _place(result: Result, point: Values) -> str:
    """In units of a, as the case gives it."""
    return f"{style.pair(point)} a" if units.millimetres(result) else f"at {style.pair(point)}"


def _decibel_axis(ax: Axes, label: str, values: Values) -> None:
    low, high = ax.get_ylim()
    floor = values.max() - 20 * DECADES
    ax.set(ylabel=label, ylim=(low, high) if values.min() > floor else (floor, values.max() + 5))


def _logarithmic_axis(ax: Axes, label: str, values: Values, decades: int) -> None:
    """The axis stays linear if no value is positive."""
    ax.set_ylabel(label)
    if len(positive := values[values > 0]) > 0:
        ax.set_yscale("log")
        ax.set_ylim(max(positive.min() / 2, positive.max() * 10.0**-decades), 2 * positive.max())
