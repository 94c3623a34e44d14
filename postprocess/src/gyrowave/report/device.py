"""The tables of a device and of its steady state."""

from collections.abc import Iterator

import numpy as np

from gyrowave import devices
from gyrowave.figures.style import pair
from gyrowave.report.markup import Html, facts, table
from gyrowave.report.wording import at, number, size
from gyrowave.result import Result

PROFILES = ("super-Gaussian", "cylinder or ellipse", "polygon")  # by their codes in /rods/profile
MOST_PAIRS = 3  # of antennas, each of which gets two columns


def geometry_tables(result: Result) -> Iterator[Html]:
    device, kinds = result.device, devices.boundaries(result)
    x, y = (f"{number(low)} to {number(high)}" for low, high in device["box"][:])
    rows = [("size", size(result)), ("x", x), ("y", y)]
    rows += [(f"{side} side", kind) for side, kind in kinds.items()]
    if "absorbing" in kinds.values():
        depth, strength = map(number, device["absorber"][:])
        rows.append(("absorbing layers", f"{depth} a deep, with γ up to {strength}"))
    yield facts("The device", [*rows, ("metal parts", f"{len(device['metal/centre']):,}")])
    rods = np.column_stack([device[f"rods/{name}"][:] for name in ("epsilon", "bias", "profile")])
    materials, counts = np.unique(rods, axis=0, return_counts=True)
    yield table(
        "Rods",
        ("ε", "bias", "profile", "number"),
        list(zip(*materials.T, counts, strict=True)),
        lambda r: (number(r[0]), devices.BIASES[int(r[1])], PROFILES[int(r[2])], f"{r[3]:,}"),
    )


def steady_tables(result: Result) -> Iterator[Html]:
    summary = result.summary["steady"]
    tolerance = result.steady.settings.get("device", {}).get("tolerance")
    rows = [
        ("estimated relative error", number(summary["discretisation_error"], ".1e")),
        ("tolerance", number(tolerance, ".1e")),
        ("degree of the polynomials", summary["degree"]),
        ("unknowns", f"{summary['unknowns']:,}"),
    ]
    yield facts("Accuracy, at the worst frequency", rows)
    yield from _by_frequency(result)
    yield from _at_one_frequency(result, devices.middle_frequency(result))


def _by_frequency(result: Result) -> Iterator[Html]:
    steady = result.steady
    frequency, decibels = steady["frequency"][:], steady["antennas/decibels"]
    order, names = np.argsort(frequency).tolist(), decibels.coords["receiver"]
    ways = [way for i, j in devices.antenna_pairs(result, MOST_PAIRS) for way in ((i, j), (j, i))]
    if ways:
        yield table(
            "Transmission (dB)",
            ("frequency", *(f"{names[start]} → {names[to]}" for start, to in ways)),
            order,
            lambda f: (
                at(result, frequency[f]),
                *(number(float(decibels[f, to, start]), ".2f") for start, to in ways),
            ),
        )
    if drivers := devices.excitations(result):
        powers = ("emitted", "absorbed", "radiated")
        yield table(
            f"Power from {drivers[0]}",
            ("frequency", *powers, "field's error"),
            order,
            lambda f: (
                at(result, frequency[f]),
                *(number(float(steady[f"power/{name}"][f, 0]), ".4g") for name in powers),
                number(float(steady["error"][f]), ".1e"),
            ),
        )


def _at_one_frequency(result: Result, index: int) -> Iterator[Html]:
    steady, drivers = result.steady, devices.excitations(result)
    where = at(result, float(steady["frequency"][index]))
    field, places = steady["probes/field"][index], steady["probes/at"][:]
    yield table(
        f"Probes at the frequency {where}",
        ("from", "at", f"|{result.field_symbol}|", "phase (rad)"),
        list(np.ndindex(field.shape)),
        lambda i: (
            drivers[i[0]],
            pair(places[i[1]]),
            number(abs(field[i])),
            number(np.angle(field[i]), ".4f"),
        ),
    )
    power, names = steady["lines/power"][index], steady["lines/power"].coords["line"]
    yield table(
        f"Lines at the frequency {where}",
        ("from", "line", "power"),
        list(np.ndindex(power.shape)),
        lambda i: (drivers[i[0]], names[i[1]], number(power[i])),
    )
    yield table(
        f"Local density of states at the frequency {where}",
        ("at", "over that of vacuum"),
        list(zip(steady["ldos/at"][:], steady["ldos/value"][index], strict=True)),
        lambda point: (pair(point[0]), number(point[1])),
    )
