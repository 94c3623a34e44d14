"""Lists the runs behind the pictures of docs/gallery.md, or draws those pictures from the results.

scripts/gallery does both. tests/system/test_gallery.py repeats the same runs.
"""

import argparse
import io
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle
from PIL import Image

import gyrowave
from gyrowave import Result
from gyrowave.figures import style
from gyrowave.figures.full_wave import field_of
from gyrowave.layout import Values
from gyrowave.strip_modes import DOMAIN_WALL, places

IMAGES = Path(__file__).parents[1] / "docs/images/gallery"
WIDTH = 9.0  # inches
DOTS_PER_INCH = 120
PALETTE = 256  # colours, which keeps a picture under about 120 kB
BOTTOM, TOP = -1, 1  # the walls, as in modes/side
LOOKS: dict[int, dict[str, Any]] = {
    BOTTOM: {"label": "bottom edge", "color": style.BLUE, "marker": "o", "ms": 6, "mfc": "none"},
    TOP: {"label": "top edge", "color": style.RED, "marker": "o", "ms": 3},
    DOMAIN_WALL: {"label": "interface", "color": style.GREEN, "marker": "o", "ms": 3},
}
LONGEST_STEP = 0.03  # in kx a/2π, between joined points; every case here has its kx closer
LARGEST_MISS = 1e-3  # in ωa/2πc, of a joined point from where the slopes predict it
KX = r"$k_x a/2\pi$"

# For each folder of results: its case in input/, and then the keys that are set in it.
RUNS = {
    "paper": ["paper"],
    "wang_waveguide": ["wang_waveguide"],
    "open_edge": ["open_edge"],
    "skirlo_two": ["skirlo_edge"],
    "skirlo_three": ["skirlo_edge", "crystal.rod.radius=0.105", "strip.window=[1.055,1.12]"],
    "skirlo_four": ["skirlo_edge", "crystal.rod.radius=0.1025", "strip.window=[1.125,1.175]"],
    "splitter_short": ["skirlo_splitter"],
    "splitter_long": ["skirlo_splitter", "device.metal.y=[-1.2,0.0]"],
    "wu_hu_edge": ["wu_hu_edge"],
    "valley_edge": ["valley_edge"],
    "valley_bend": ["valley_bend"],
    "valley_straight": [
        "valley_bend",
        "device.region[1].polygon=[[-15,-3.4641],[15,-3.4641],[15,9],[-15,9]]",
    ],
    "antichiral_edge": ["antichiral_edge"],
    "measured_edge": ["measured_edge"],
    "amorphous": ["amorphous"],
}

# |kx|a/2π and GHz: the ridges of the data for Extended Data Figs. 5b and 5c of
# doi 10.1038/s41586-025-08948-6.
THEIR_SIMULATION = {0.10: 10.07, 0.14: 10.00, 0.20: 9.85, 0.24: 9.74}
THEIR_MEASUREMENT = {0.10: 10.08, 0.14: 10.02, 0.20: 9.90, 0.24: 9.66, 0.30: 9.54, 0.34: 9.40}


def sheet(height: float, *widths: float) -> tuple[Figure, list[Axes]]:
    """A row of panels with these relative widths."""
    figure = Figure((WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0])


def legend(figure: Figure, *axes: Axes) -> None:
    style.legend_below(figure, *axes, columns=5)


def segments(x: Values, y: Values, slopes: Values) -> list[Values]:
    """Joins each point to that at the next x which their slopes predict, if there is one."""
    found = []
    for i in range(len(x)):
        steps = x - x[i]
        ahead = np.flatnonzero((steps > 0) & (steps < LONGEST_STEP))
        if len(ahead) == 0:
            continue
        ahead = ahead[np.isclose(steps[ahead], steps[ahead].min())]
        misses = np.abs(y[ahead] - y[i] - steps[ahead] * (slopes[ahead] + slopes[i]) / 2)
        if misses.min() < LARGEST_MISS:
            j = ahead[misses.argmin()]
            found.append(np.array([[x[i], y[i]], [x[j], y[j]]]))
    return found


def dispersion(
    ax: Axes, result: Result, title: str, edges: Sequence[int], start: float = -0.5
) -> None:
    """A strip's edge modes over its bulk bands, for kx a/2π from `start` to `start` + 1."""
    strip, zones = result.strip, (-1, 0, 1)
    bulk_kx, ranges = strip["bulk/kx"][:] / (2 * np.pi), strip["bulk/range"][:]
    for zone in zones:
        for low, high in ranges.transpose(1, 2, 0):
            ax.fill_between(bulk_kx + zone, low, high, color="0.82", lw=0, label="bulk bands")
        if result.has("strip/bulk/light_line"):
            light = strip["bulk/light_line"][:]
            ax.fill_between(bulk_kx + zone, light, 1, color=style.GAP, lw=0, label="light cone")
    kx, frequency = strip["modes/kx"][:] / (2 * np.pi), strip["modes/frequency"][:]
    place = places(result, slice(None))
    slope = -strip["modes/velocity"][:]  # the sign is that of docs/conventions.md
    for edge in edges:
        chosen = place == edge
        x = np.concatenate([kx[chosen] + zone for zone in zones])
        y, slopes = (np.tile(values[chosen], len(zones)) for values in (frequency, slope))
        ax.add_collection(LineCollection(segments(x, y, slopes), color=LOOKS[edge]["color"]))
        ax.plot(x, y, linestyle="none", **LOOKS[edge])
    ax.set(xlim=(start, start + 1), ylim=result.settings["strip"]["window"])
    ax.set(xlabel=KX, ylabel=style.FREQUENCY)
    ax.set_title(title, loc="left")


def mode(ax: Axes, result: Result, place: int, frequency: float, title: str) -> None:
    """Re E of the mode in this place that is nearest to a frequency."""
    candidates = np.flatnonzero(places(result, slice(None)) == place)
    offsets = np.abs(result.strip["modes/frequency"][:][candidates] - frequency)
    chosen = int(candidates[offsets.argmin()])
    points, field = field_of(result, chosen)
    limit, middle = np.abs(field).max(), points.reshape(-1, 2)[np.abs(field).argmax(), 1]
    # The rows of a triangular lattice form a parallelogram. Bloch's condition continues it.
    cells = round(float(points[0, -1, 0] - points[0, 0, 0]))
    phase = np.exp(1j * result.strip["modes/kx"][chosen] * cells)
    centre = points.reshape(-1, 2)[np.abs(field).argmax(), 0]
    copies = range(-2, 3)
    x = np.hstack([points[..., 0] - centre + n * cells for n in copies])
    y = np.hstack([points[..., 1] - middle for _ in copies])
    values = np.hstack([(field * phase**n).real for n in copies])
    ax.pcolormesh(x, y, values, shading="gouraud", cmap="RdBu_r", vmin=-limit, vmax=limit)
    ax.set(xlim=(-6, 6), ylim=(max(y.min(), -5), min(y.max(), 5)), aspect="equal")
    ax.set(xlabel="$x/a$", ylabel="$y/a$")
    ax.set_title(f"{title}, at {result.strip['modes/frequency'][chosen]:.3f}", loc="left")


def device(ax: Axes, result: Result, title: str) -> None:
    """|E| of the first excitation, under the rods and metal. A star marks the current."""
    steady, shapes = result.steady, result.device
    modulus, box = np.abs(steady["maps/field"][0, 0]), shapes["box"][:]
    # The field is infinite at the current, so the brightest pixels saturate.
    brightest = np.percentile(modulus, 99.3)
    ax.imshow(modulus, "inferno", vmin=0, vmax=brightest, origin="lower", extent=tuple(box.flat))
    widths, heights = 2 * shapes["rods/radii"][:].T
    rods = EllipseCollection(
        widths, heights, 0, units="xy", offsets=shapes["rods/centre"][:], facecolor="none"
    )
    rods.set(offset_transform=ax.transData, edgecolor="0.6", linewidth=0.35)
    ax.add_collection(rods)
    for metal in result.settings["device"].get("metal", []):
        (left, right), (bottom, top) = metal["x"], metal["y"]
        ax.add_patch(Rectangle((left, bottom), right - left, top - bottom, color=style.SKY))
    currents = np.vstack([steady["sources/at"][:], steady["antennas/at"][:]])
    ax.plot(*currents[0], "*", color="white", mec="black", mew=0.5, ms=11, clip_on=False)
    for receiver in currents[1:]:
        ax.plot(*receiver, "v", color="white", mec="black", mew=0.5, ms=7, clip_on=False)
    ax.set(xlim=box[0], ylim=box[1], xlabel="$x/a$", ylabel="$y/a$")
    ax.set_title(title, loc="left")


def transmission(ax: Axes, result: Result, frequencies: Values, **look: Any) -> None:
    """Between the two antennas, in both directions."""
    decibels = result.steady["antennas/decibels"][:]
    ax.plot(frequencies, decibels[:, 1, 0], color=style.RED, label="left to right", **look)
    ax.plot(frequencies, decibels[:, 0, 1], color=style.BLUE, label="right to left", **look)
    ax.set_ylabel("transmission (dB)")
    ax.set_title("(b) between the antennas", loc="left")


def ablowitz_cole(paper: Result) -> Figure:
    figure = Figure((WIDTH, 4.1), layout="constrained")
    evolve, (defect,) = paper.evolve, paper.settings["evolve"]["defect"]
    times, columns, rows = evolve["time"][:], evolve["columns"][:], evolve["rows"][:]
    modulus = np.abs(evolve["field"][:])
    extent = (columns[0] - 0.5, columns[-1] + 0.5, rows[0] - 0.5, rows[-1] + 0.5)
    axes = figure.subplots(len(times), sharex=True)
    for ax, time, values in zip(axes, times, modulus, strict=True):
        ax.imshow(values, "inferno", vmax=0.6 * modulus.max(), origin="lower", extent=extent)
        (left, right), (bottom, _) = defect["x"], defect["y"]
        ax.add_patch(Rectangle((left, bottom), right - left, extent[3] - bottom, color=style.SKY))
        ax.text(0.01, 0.1, f"$t$ = {time:g} $a/c$", color="white", transform=ax.transAxes)
        ax.set(xlim=(-35, 40), ylim=(18.5, extent[3]), yticks=[20, 25], ylabel="$y/a$")
    axes[0].set_title("$|E|$ of a wave packet that passes a defect (blue) on the wall", loc="left")
    axes[-1].set_xlabel("$x/a$")
    return figure


def wang(waveguide: Result) -> Figure:
    figure, (left, right) = sheet(3.3, 2.2, 1)
    device(left, waveguide, "(a) $|E|$ at 4.28 GHz, round a metal slab (blue)")
    gap = waveguide.summary["bands"]["gaps"][1]
    right.axvspan(gap["low_ghz"], gap["high_ghz"], color=style.GAP, label="gap")
    gigahertz = waveguide.steady["frequency"][:] * gap["low_ghz"] / gap["low"]
    transmission(right, waveguide, gigahertz)
    right.set_xlabel("frequency (GHz)")
    legend(figure, right)
    return figure


def ao(edge: Result) -> Figure:
    figure, (left, right) = sheet(3.5, 1, 1.1)
    dispersion(left, edge, "(a) a zigzag strip in air", [BOTTOM, TOP], start=0)
    left.set_xlim(0.2, 0.8)
    mode(right, edge, TOP, 0.266, "(b) Re $E$ on the top edge")
    legend(figure, left)
    return figure


def skirlo(*strips: Result) -> Figure:
    figure, axes = sheet(3.5, 1, 1, 1)
    for index, (ax, strip) in enumerate(zip(axes, strips, strict=True)):
        radius = strip.settings["crystal"]["rod"][0]["radius"]
        top = max(strip.summary["strip"]["census"], key=lambda gap: gap["above"])
        title = f"{style.letter(index)} $r$ = {radius:g}$a$: Chern number {top['gap_chern']}"
        dispersion(ax, strip, title, [TOP])
    legend(figure, *axes)
    return figure


def splitter(*splitters: Result) -> Figure:
    figure, axes = sheet(2.7, 1, 1)
    for index, (ax, result) in enumerate(zip(axes, splitters, strict=True)):
        stub = -result.settings["device"]["metal"][0]["y"][0]
        wall, interface = result.steady["lines/power"][0, 0]
        share = f"{wall / (wall + interface):.0%} stays on the wall"
        device(ax, result, f"{style.letter(index)} $|E|$ with a stub of {stub:g}$a$: {share}")
        for x, chern in ((-8, 2), (6, 1)):
            ax.text(x, -9, f"$C$ = {chern}", color="white", ha="center", fontsize=12)
    return figure


def wu_hu(edge: Result) -> Figure:
    figure, (left, right) = sheet(3.7, 1, 1)
    dispersion(left, edge, "(a) $a/R$ = 2.9 below, and 3.125 above", [DOMAIN_WALL])
    left.set(xlim=(-0.1, 0.1), ylim=(0.465, 0.5), xticks=np.linspace(-0.1, 0.1, 5))
    mode(right, edge, DOMAIN_WALL, 0.482, "(b) Re $E$ on the interface")
    legend(figure, left)
    return figure


def valley(edge: Result, bend: Result, straight: Result) -> Figure:
    figure, (left, middle, right) = sheet(3.1, 1, 2.3, 1)
    dispersion(left, edge, "(a) no bend", [DOMAIN_WALL])
    left.set_xticks([-0.5, 0, 0.5])
    device(middle, bend, f"(b) $|E|$ at {bend.steady['maps/frequency'][0]:.3f}")
    corners = bend.settings["device"]["region"][1]["polygon"][:4]
    middle.add_patch(Polygon(corners, closed=False, fill=False, color=style.SKY, lw=0.7, ls="--"))
    ratio = bend.steady["lines/power"][:, 0, 0] / straight.steady["lines/power"][:, 0, 0]
    right.plot(bend.steady["frequency"][:], ratio, "o-", color=style.GREEN, ms=4)
    right.set(ylim=(0, 1.15), xlabel=style.FREQUENCY, ylabel="power, over that with no bend")
    right.set_xticks([0.25, 0.26])
    right.set_title("(c) behind the bend", loc="left")
    legend(figure, left)
    return figure


def antichiral(chiral: Result, opposed: Result) -> Figure:
    figure, axes = sheet(3.5, 1, 1)
    dispersion(
        axes[0], chiral, "(a) equal biases: the edges' slopes are opposite", [BOTTOM, TOP], start=0
    )
    dispersion(
        axes[1], opposed, "(b) opposite biases: their slopes are equal", [BOTTOM, TOP], start=0
    )
    for ax in axes:
        ax.set_xlim(0.2, 0.8)
    legend(figure, *axes)
    return figure


def experiment(edge: Result) -> Figure:
    figure = Figure((0.62 * WIDTH, 3.7), layout="constrained")
    ax = figure.subplots()
    modes = [m for m in edge.summary["strip"]["modes"] if m["side"] == "top" and m["kx"] < 0]
    kx = [-m["kx"] / (2 * np.pi) for m in modes]
    ax.plot(kx, [m["frequency_ghz"] for m in modes], color="black", label="gyrowave")
    simulated, measured = (np.array([*d.items()]).T for d in (THEIR_SIMULATION, THEIR_MEASUREMENT))
    ax.plot(*simulated, "s", ms=7, color=style.BLUE, mfc="none", label="their simulation")
    ax.plot(*measured, "o", ms=5, color=style.RED, label="their measurement")
    ax.set(xlabel=r"$|k_x| a/2\pi$", ylabel="frequency (GHz)")
    ax.set_title("The edge mode of a ferrite crystal on a metal wall", loc="left")
    ax.legend()
    return figure


def amorphous(result: Result) -> Figure:
    figure, (left, right) = sheet(2.7, 2.7, 1)
    device(left, result, f"(a) $|E|$ at {result.steady['maps/frequency'][0]:.3g}")
    transmission(right, result, result.steady["frequency"][:], marker="o", ms=3.5)
    right.set_xlabel(style.FREQUENCY)
    legend(figure, right)
    return figure


# For each picture: the function that draws it, and the runs whose results it takes.
PICTURES: dict[str, tuple[Callable[..., Figure], list[str]]] = {
    "ablowitz_cole": (ablowitz_cole, ["paper"]),
    "wang": (wang, ["wang_waveguide"]),
    "ao": (ao, ["open_edge"]),
    "skirlo": (skirlo, ["skirlo_two", "skirlo_three", "skirlo_four"]),
    "splitter": (splitter, ["splitter_short", "splitter_long"]),
    "wu_hu": (wu_hu, ["wu_hu_edge"]),
    "valley": (valley, ["valley_edge", "valley_bend", "valley_straight"]),
    "antichiral": (antichiral, ["open_edge", "antichiral_edge"]),
    "experiment": (experiment, ["measured_edge"]),
    "amorphous": (amorphous, ["amorphous"]),
}


def arguments_of(run: str) -> list[str]:
    """Those of `gyrowave run`, from the top of the repository. None holds a space."""
    case, *settings = RUNS[run]
    return [f"input/{case}.toml", *(f"--set={setting}" for setting in settings)]


def save(name: str, results: Path, images: Path) -> None:
    draw, runs = PICTURES[name]
    png = io.BytesIO()
    with ExitStack() as files, style.context():
        loaded = [files.enter_context(gyrowave.load(results / run)) for run in runs]
        draw(*loaded).savefig(png, format="png", dpi=DOTS_PER_INCH, bbox_inches="tight")
    picture = Image.open(png).convert("RGB")
    reduced = picture.quantize(PALETTE, Image.Quantize.MAXCOVERAGE, kmeans=4)
    reduced.save(images / f"{name}.png", optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["runs", "draw"])
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(PICTURES))
    parser.add_argument("--results", type=Path, default=Path("results/gallery"))
    options = parser.parse_args()
    names = options.names or list(PICTURES)
    if unknown := [name for name in names if name not in PICTURES]:
        parser.error(f"there is no picture {unknown[0]}; choose from {', '.join(PICTURES)}")
    if options.action == "runs":
        for run in dict.fromkeys(run for name in names for run in PICTURES[name][1]):
            print(run, *arguments_of(run))
    else:
        for name in names:
            save(name, options.results, IMAGES)
            print(IMAGES / f"{name}.png")


if __name__ == "__main__":
    main()
