"""What the figures and the report both derive from device.h5 and steady.h5."""

from itertools import combinations, islice
from typing import Any

import numpy as np

from gyrowave.layout import Values
from gyrowave.result import Result

SIDES = ("left", "right", "bottom", "top")
BOUNDARIES = ("metal", "open", "absorbing")  # by their codes in /sides
BIASES = {1: "bias along +z", -1: "bias along −z", 0: "no bias"}  # by their codes in /rods/bias


def boundaries(result: Result) -> dict[str, str]:
    """The kind of boundary on each side."""
    codes = result.device["sides"][:].ravel()
    return {side: BOUNDARIES[code] for side, code in zip(SIDES, codes, strict=True)}


def placed(result: Result, kind: str) -> list[dict[str, Any]]:
    """The case's tables [[steady.KIND]], whether or not the steady stage has finished."""
    steady = result.settings.get("steady") or result.case.get("steady", {})
    return list(steady.get(kind, []))


def currents(result: Result, excitation: int) -> Values:
    """The positions of the currents that drive an excitation, a row each."""
    sources, antennas = result.steady["sources/at"][:], result.steady["antennas/at"][:]
    antenna = excitation - 1 if len(sources) > 0 else excitation
    return sources if antenna < 0 else antennas[antenna : antenna + 1]


def excitations(result: Result) -> list[str]:
    """What drives each excitation, in words."""
    sources = len(result.steady["sources/at"])
    antennas = [f"antenna {name}" for name in result.steady["antennas/at"].coords["antenna"]]
    return ["the source" if sources == 1 else "the sources"] * (sources > 0) + antennas


def antenna_pairs(result: Result, most: int) -> list[tuple[int, int]]:
    """The first few pairs of antennas: (0, 1), (0, 2), ..., (1, 2), ..."""
    return list(islice(combinations(range(len(result.steady["antennas/at"])), 2), most))


def middle_frequency(result: Result) -> int:
    """The index of the median frequency."""
    order = np.argsort(result.steady["frequency"][:])
    return int(order[len(order) // 2])


def imbalance(result: Result) -> Values:
    """|emitted − absorbed − radiated| / emitted at each frequency, for the worst excitation.

    It is NaN in a closed device without loss, where the emitted power is only rounding error.
    """
    emitted, absorbed, radiated = (
        result.steady[f"power/{name}"][:] for name in ("emitted", "absorbed", "radiated")
    )
    lost = absorbed + radiated
    defined = (lost != 0) & (emitted != 0)
    shares = np.abs(emitted - lost) / np.where(defined, np.abs(emitted), np.nan)
    return np.asarray(np.fmax.reduce(shares, axis=1, initial=np.nan))
