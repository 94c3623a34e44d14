"""Where the energy of an evolution goes: its total, its flux through lines, and its spectra."""

import numpy as np
from matplotlib.figure import Figure

from gyrowave.decimate import block_maxima
from gyrowave.figures import gaps, style, text, units
from gyrowave.figures.registry import figure
from gyrowave.media import bulk_zone
from gyrowave.result import Result
from gyrowave.strip_modes import gaps_of

MOST_POINTS = 4000  # of a curve in time; longer records are reduced in blocks


def is_closed(result: Result) -> bool:
    """Whether the evolution has no source, absorber or loss."""
    if any(result.settings["evolve"].get(key) for key in ("source", "absorber", "loss")):
        return False
    return bool(result.summary["evolve"].get("lossless", not result.evolves_by_maxwell))


@figure("evolve/energy")
def energy(result: Result) -> Figure:
    """The energy at each snapshot; with no source, absorber or loss, its relative change too."""
    times, values = result.evolve["time"][:], result.evolve["energy"][:]
    closed = is_closed(result) and values[0] != 0
    fig, axes = style.panels(2 if closed else 1, (4.8, 3.2))
    marker = "o" if len(times) <= 50 else ""
    axes[0].plot(times, values, marker=marker, ms=3)
    axes[0].set(xlabel=style.TIME, ylabel="energy")
    axes[0].set_ylim(1.1 * min(values.min(), 0), 1.1 * max(values.max(), 0) or 1)
    if closed:
        axes[1].plot(times, values / values[0] - 1, marker=marker, ms=3)
        axes[1].set(xlabel=style.TIME, ylabel=f"relative change since $t$ = {times[0]:g}")
    return fig


@figure("evolve/lines/flux")
def flux(result: Result) -> Figure:
    """The energy flux through the lines, 24 at most."""
    fig, (ax,) = style.panels(1, (5.6, 3.8))
    samples = result.evolve["lines/flux"]
    names = samples.coords["line"][: style.MOST_CURVES]
    span = range(len(samples)), range(len(names))
    highs = block_maxima(lambda t, i: samples[t, i], *span, MOST_POINTS)
    lows = block_maxima(lambda t, i: -samples[t, i], *span, MOST_POINTS)
    times = result.evolve["lines/time"][:: highs.rows.step]
    # Drawing each block's minimum and maximum looks the same as drawing every sample.
    for high, low in zip(highs.values.T, -lows.values.T, strict=True):
        ax.plot(np.repeat(times, 2), np.column_stack([low, high]).ravel(), lw=1)
    ax.set(xlabel=style.TIME, ylabel="energy flux")
    ax.margins(x=0)
    text.legend(ax, names.tolist())
    return fig


@figure("evolve/spectrum/flux")
def spectrum(result: Result) -> Figure:
    """The energy through each line by frequency; and the transmission and reflection."""
    evolve = result.evolve
    shares = [n for n in ("transmission", "reflection") if result.has(f"evolve/spectrum/{n}")]
    fig, axes = style.panels(2 if shares else 1, (4.6, 3.8))
    frequency, through = evolve["spectrum/frequency"][:], evolve["spectrum/flux"]
    axes[0].plot(frequency, evolve["spectrum/incident"][:], "-", color="0.75", lw=4)
    axes[0].plot(frequency, through[:, : style.MOST_CURVES])
    axes[0].set_ylabel("energy per unit of frequency")
    text.legend(axes[0], ["incident", *through.coords["line"][: style.MOST_CURVES].tolist()])
    if shares:
        for name in shares:
            colour = style.GREEN if name == "transmission" else style.PURPLE
            share = evolve[f"spectrum/{name}"][:]
            # The share is NaN where undefined. A value between two NaNs has no line, so gets a dot.
            missing = np.pad(np.isnan(share), 1, constant_values=True)
            alone = (missing[:-2] & missing[2:]).tolist()
            axes[1].plot(frequency, share, ".-", markevery=alone, color=colour)
        # Files of the first release have no NaN, and may have huge values far from the pulse's
        # frequency, so the axis is limited.
        low, high = axes[1].get_ylim()
        axes[1].set_ylim(np.clip(low, -0.5, -0.05), np.clip(high, 1.05, 1.5))
        axes[1].set_ylabel("share of the incident energy")
        text.legend(axes[1], shares)
    for ax in axes:
        ax.set_xlim(frequency[0], frequency[-1])
        zone = bulk_zone(result, full_wave=result.evolves_by_maxwell)
        gaps.shade(ax, gaps_of(zone), horizontal=True)
        units.frequency_axis(ax, result, horizontal=True)
        ax.locator_params(axis="x", nbins=6)
    return fig
