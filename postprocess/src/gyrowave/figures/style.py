"""The look that all figures share."""

from contextlib import AbstractContextManager
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
GAP = "#FBEBB8"  # a topological gap: its Chern number is not zero
TRIVIAL_GAP = "#E6E1F4"  # its Chern number is zero
UNCLASSIFIED_GAP = "#EDF5EA"  # its Chern number is not known
TIME = "$t$ ($a/c$)"
MOST_CURVES = 24  # as many as there are styles of line
FREQUENCY = r"$\omega a/2\pi c$"

_SETTINGS: dict[str, Any] = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.linewidth": 0.7,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(linestyle=["-", "--", ":", "-."]) * cycler(color=COLOURS),
    "lines.linewidth": 1.3,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "pdf.fonttype": 42,
}


def context() -> AbstractContextManager[None]:
    """Applies the style, whatever the user's matplotlibrc says."""
    return matplotlib.style.context(_SETTINGS, after_reset=True)


def panels(count: int, size: tuple[float, float], columns: int = 4) -> tuple[Figure, list[Axes]]:
    """A figure of `count` panels, each `size` inches, in even rows of at most `columns`."""
    rows = -(-count // columns)
    columns = -(-count // rows)
    figure = Figure((size[0] * columns, size[1] * rows), layout="compressed")
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    for unused in axes[count:]:
        unused.remove()
    return figure, axes[:count]


def grid(count: int, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    """Panels for bands or orbitals: two abreast, or three if there are many."""
    return panels(count, size, columns=2 if count <= 4 else 3)


def letter(index: int) -> str:
    """(a), (b), ..., and numbers beyond (z)."""
    return f"({chr(ord('a') + index) if index < 26 else index + 1})"


def signed(number: float, form: str = "g") -> str:
    """A number with a true minus sign, and without one before zero."""
    text = format(number, form)
    return text.replace("-", "" if float(text) == 0 else "−")


def pair(point: Any) -> str:
    """A position, to two decimals at most."""
    return "({}, {})".format(*(signed(round(float(x), 2), ".10g") for x in point))


def legend_below(figure: Figure, *axes: Axes, columns: int = 4) -> None:
    """One legend for these panels, with each label once."""
    entries = {
        label: handle
        for ax in axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    if entries:
        figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)
