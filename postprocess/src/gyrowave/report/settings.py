"""The case, as a table for each of its TOML tables."""

import math
from collections.abc import Iterator
from typing import Any

from gyrowave.report.markup import Html, facts, tag
from gyrowave.result import Result

MOST_ITEMS = 12  # of a list, or of tables of one name
GIGAHERTZ_PER_OERSTED = 2.8e-3  # the gyromagnetic ratio, as in crystal/crystal.hpp


def settings(result: Result) -> Iterator[Html]:
    """The tables of all settings, including the defaults and those of unfinished stages."""
    case = dict(result.case or result.settings)
    if options := result.settings.get("petsc"):
        case["petsc"] = {"options": " ".join(options)}
    gigahertz = case.get("crystal", {}).get("frequency_ghz")
    for name, content in case.items():
        yield from _tables(name, content, gigahertz)


def _with_permeability(rod: dict[str, Any], gigahertz: float | None) -> dict[str, Any]:
    """Adds μ and κ, from Polder's formula, to a frozen ferrite that is given by its bias field."""
    if "bias_oe" not in rod or "saturation_gauss" not in rod or gigahertz is None:
        return rod
    bias = abs(rod["bias_oe"])
    if linewidth := rod.get("linewidth_oe"):
        bias += 0.5j * linewidth
    larmor = GIGAHERTZ_PER_OERSTED * bias
    if larmor == gigahertz:  # μ and κ have a pole there
        return rod
    strength = GIGAHERTZ_PER_OERSTED * rod["saturation_gauss"] / (larmor**2 - gigahertz**2)
    mu, kappa = 1 + larmor * strength, math.copysign(gigahertz, rod["bias_oe"]) * strength
    values = {"mu": mu, "kappa": kappa}
    return rod | {key: f"{x:.6g}, from the bias".replace("j", "i") for key, x in values.items()}


def _tables(
    name: str, content: dict[str, Any] | list[dict[str, Any]], gigahertz: float | None
) -> Iterator[Html]:
    if isinstance(content, list):
        for index, item in enumerate(content[:MOST_ITEMS]):
            yield from _tables(f"{name}[{index}]", _with_permeability(item, gigahertz), gigahertz)
        if len(content) > MOST_ITEMS:
            yield tag("p", f"{len(content) - MOST_ITEMS:,} more of {name} are in resolved.toml.")
        return
    inner = {key: value for key, value in content.items() if _is_table(value)}
    if rows := [(key, _shown(value)) for key, value in content.items() if key not in inner]:
        yield facts(name, rows)
    for key, value in inner.items():
        yield from _tables(f"{name}.{key}", value, gigahertz)


def _is_table(value: object) -> bool:
    return isinstance(value[0] if isinstance(value, list) and value else value, dict)


def _shown(value: object) -> str:
    if isinstance(value, list):
        rest = [f"… {len(value):,} in all"] if len(value) > MOST_ITEMS else []
        return f"[{', '.join([*map(_shown, value[:MOST_ITEMS]), *rest])}]"
    return str(value).lower() if isinstance(value, bool) else str(value)
