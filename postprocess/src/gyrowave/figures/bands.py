"""Bands along the path through the zone: the crystal's, and the model's against them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gyrowave import media
from gyrowave.decimate import block_size
from gyrowave.figures import gaps, style, units
from gyrowave.figures.registry import figure
from gyrowave.layout import Values
from gyrowave.result import Result
from gyrowave.strip_modes import gaps_of


@figure("bands/path/frequency")
def bands(result: Result) -> Figure:
    """The bands along the path through the zone, with their gaps and Chern numbers."""
    fig, (ax,) = style.panels(1, (4.8, 4.2))
    draw_bands(ax, result)
    imported = "import" in result.settings.get("model", {})
    ax.set_title("imported model" if imported else f"{result.settings['bands']['medium']} medium")
    style.legend_below(fig, ax)
    return fig


@figure("model/path/crystal_frequency")
def model_bands(result: Result) -> Figure:
    """The model's bands, gaps and Chern numbers, against the crystal's bands."""
    fig, (ax,) = style.panels(1, (5.0, 4.4))
    draw_model_bands(ax, result)
    model = result.summary["model"]
    ax.set_title(f"{model['orbitals']} orbitals, reach {model['reach']:g}")
    style.legend_below(fig, ax)
    return fig


def draw_bands(ax: Axes, result: Result) -> None:
    distance, frequency = result.bands["path/distance"][:], result.bands["path/frequency"][:]
    ax.plot(distance, frequency, color=style.BLUE, ls="-")
    _decorate(ax, result, "bands", frequency)


def draw_model_bands(ax: Axes, result: Result) -> None:
    distance, frequency = result.model["path/distance"][:], result.model["path/frequency"][:]
    exact = ax.plot(distance, result.model["path/crystal_frequency"][:], color="0.15", ls="-", lw=1)
    every = slice(None, None, block_size(len(distance), 45))
    circles = ax.plot(distance[every], frequency[every], "o", color=style.RED, ms=3.5, mfc="none")
    exact[0].set_label(media.of_model(result).removeprefix("the "))
    circles[0].set_label("model")
    summary = result.summary["model"]
    _decorate(ax, result, "model", frequency)
    errors = [f"{100 * error:.1f}" for error in summary["band_error"]]
    lines = [", ".join(errors[i : i + 6]) for i in range(0, len(errors), 6)]
    ax.set_xlabel("band errors (%): " + ",\n".join(lines))


def _decorate(ax: Axes, result: Result, stage: str, frequency: Values) -> None:
    """Adds the axes' ticks and labels, the shaded gaps and the Chern numbers to a band diagram."""
    ticks, summary = result.stages[stage]["path/ticks"], result.summary[stage]
    ax.set_xticks(ticks[:], ticks.attrs["labels"].split())
    ax.grid(axis="x", color="0.8", lw=0.6)
    ax.set_axisbelow(True)
    ax.set(xlim=(ticks[0], ticks[-1]), ylim=units.whole_range(ax, result))
    if window := result.settings.get("bands", {}).get("window"):
        ax.set_ylim(window)
    units.frequency_axis(ax, result, margin=52)  # beyond the Chern numbers
    gaps.shade(ax, gaps_of(summary))
    _chern_numbers(ax, summary.get("groups", []), frequency)


def _chern_numbers(ax: Axes, groups: list[dict[str, Any]], frequency: Values) -> None:
    """Writes each group's Chern number in the right margin, level with its bands if it can."""
    height, spacing = -float("inf"), 0.052 * np.ptp(ax.get_ylim())
    for group in groups:
        if group["chern"] is None:
            continue
        first, last = group["bands"][0], group["bands"][-1]
        height = max(frequency[:, first - 1 : last].mean(), height + spacing)
        if height > ax.get_ylim()[1] or frequency[:, first - 1 : last].mean() < ax.get_ylim()[0]:
            continue
        index = f"{first}" if first == last else f"{first}–{last}"
        text = f"$C_{{{index}}} = {group['chern']}$"
        ax.text(1.02, height, text, transform=ax.get_yaxis_transform(), va="center")
