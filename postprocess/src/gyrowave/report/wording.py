"""Numbers and lists as the report writes them."""

from collections.abc import Iterable

from gyrowave.figures import units
from gyrowave.figures.style import signed
from gyrowave.result import Result

MISSING = "–"


def number(value: float | None, form: str = ".5g") -> str:
    """A formatted number, or a dash for None, which in summary.json is undefined or not finite."""
    return MISSING if value is None else signed(value, form)


def percent(share: float | None) -> str:
    return MISSING if share is None else f"{100 * share:.{3 if share < 10 else 6}g}%"


def listed(values: Iterable[float | None], form: str = ".5g") -> str:
    return ", ".join(number(value, form) for value in values) or MISSING


def joined(items: list[str]) -> str:
    """The items as in a sentence: a, b and c."""
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}" if count else f"no {noun}s"


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.{2 if seconds < 1 else 1}f} s"
    return f"{seconds / 60:.1f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def quantity(result: Result) -> str:
    return "energy" if result.energies else "frequency"


def span(result: Result, low: float, high: float) -> str:
    """A range of frequencies, and the same in GHz where the lattice has a size."""
    words = f"{number(low, '.4f')} to {number(high, '.4f')}"
    if unit := units.gigahertz(result):
        words += f" ({low * unit:.5g} to {high * unit:.5g} GHz)"
    return words


def at(result: Result, frequency: float) -> str:
    """One frequency, and the same in GHz where the lattice has a size."""
    unit = units.gigahertz(result)
    return number(frequency, ".6g") + (f" ({frequency * unit:.6g} GHz)" if unit else "")


def size(result: Result) -> str:
    """The device's width and height, and the same in mm where the lattice has a size."""
    width, height = (high - low for low, high in result.device["box"][:])
    unit = units.millimetres(result)
    words = f"{width:g} a × {height:g} a"
    return words + (f" ({width * unit:.4g} mm × {height * unit:.4g} mm)" if unit else "")
