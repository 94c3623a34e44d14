"""The units of axes: energies for some imported models, GHz and mm where the lattice has a size."""

from matplotlib.axes import Axes

from gyrowave.figures import style
from gyrowave.result import Result


def quantity(result: Result) -> str:
    """The label of the result's frequencies."""
    return "energy" if result.energies else style.FREQUENCY


def frequency_axis(ax: Axes, result: Result, horizontal: bool = False, margin: float = 0) -> None:
    """Labels an axis, and adds one in GHz opposite it, `margin` points beyond the frame."""
    (ax.set_xlabel if horizontal else ax.set_ylabel)(quantity(result))
    if not (unit := gigahertz(result)):
        return
    functions = (lambda f: f * unit, lambda f: f / unit)
    if horizontal:
        ax.secondary_xaxis("top", functions=functions).set_xlabel("frequency (GHz)")
    else:
        second = ax.secondary_yaxis("right", functions=functions)
        second.spines["right"].set_position(("outward", margin))
        second.set_ylabel("frequency (GHz)")


def gigahertz(result: Result) -> float | None:
    """c/a in GHz, or None if the lattice has no size."""
    unit: float | None = result.summary.get("units", {}).get("frequency_ghz")
    return unit


def millimetres(result: Result) -> float | None:
    """a in mm, or None if the lattice has no size."""
    unit: float | None = result.summary.get("units", {}).get("lattice_constant_mm")
    return unit


def whole_range(ax: Axes, result: Result) -> tuple[float, float]:
    """Vertical limits that hold all that is drawn. Frequencies start at zero."""
    low, high = ax.dataLim.intervaly
    if not result.energies:
        return 0, 1.05 * high
    margin = 0.05 * (high - low) or 1
    return low - margin, high + margin
