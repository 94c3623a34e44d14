"""Devices and their steady state: the arrays, the figures and the report."""

import json
import shutil
from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np
import pytest
from matplotlib.axes import Axes
from matplotlib.quiver import Quiver
from page import Page

import gyrowave
from gyrowave import Result, ResultError, devices, figures, report
from gyrowave.cli import main
from gyrowave.figures import maps, parts, response, waves
from gyrowave.report import findings

CASE = Path(__file__).parent / "cases" / "device.toml"
MILLIMETRES = 40.0  # the case's lattice constant
GIGAHERTZ = 299.792458 / MILLIMETRES
ASCENDING = [1, 2, 0]  # the order of its frequencies


@pytest.fixture(scope="module")
def device(run: Callable[..., Result]) -> Result:
    return run(CASE)


@pytest.fixture(scope="module")
def plain(run: Callable[..., Result], tmp_path_factory: pytest.TempPathFactory) -> Result:
    """One antenna in an empty metal box, at one frequency, with no crystal and no units."""
    case = tmp_path_factory.mktemp("plain") / "plain.toml"
    case.write_text(
        'device = {x = [0, 2], y = [0, 1.5], boundary = "metal", tolerance = 1e-2}\n'
        'steady = {frequencies = [0.5], antenna = [{name = "only", at = [0.7, 0.6]}]}\n'
    )
    return run(case)


@pytest.fixture
def copy(device: Result, tmp_path: Path) -> Path:
    return Path(shutil.copytree(device.path, tmp_path / "copy"))


def legend_of(ax: Axes) -> list[str]:
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_every_array_has_named_dimensions_and_a_checksum(device: Result) -> None:
    assert device.unfinished == []
    for stage in (device.device, device.steady):
        stage.verify()
        for array in stage.values():
            assert array.units, array
            assert "checksum" in array.attrs, array
            assert "axis0" not in array.dims, f"add {array.name} to layout.py"
            for dimension, values in array.coords.items():
                assert len(values) == array.shape[array.dims.index(dimension)], array


def test_arrays_are_sliced_by_frequency_and_name(device: Result) -> None:
    steady, summary = device.steady, device.summary["steady"]
    assert steady["probes/field"].coords["excitation"].tolist() == ["sources", "_in", "$out$"]
    point = summary["points"][1]
    first = {"frequency": 0.5, "excitation": "sources"}
    assert steady["probes/field"].sel(**first, probe=0) == pytest.approx(
        complex(*point["probes"][0])
    )
    assert steady["lines/power"].sel(**first, line="beyond") == pytest.approx(point["lines"][0])
    assert len(summary["transmission"]) == 2
    for way in summary["transmission"]:
        decibels = steady["antennas/decibels"].sel(transmitter=way["from"], receiver=way["to"])
        assert decibels == pytest.approx(way["decibels"])


def test_a_maps_coordinates_agree_with_a_probe(device: Result) -> None:
    chosen = {"frequency": 0.55, "excitation": "$out$"}
    (probed,) = device.steady["probes/field"].sel(**chosen)
    mapped = device.steady["maps/field"].sel(**chosen, x=3.5625, y=0.8125)
    assert abs(probed) > 0.01
    assert mapped == pytest.approx(probed, rel=1e-2)


def test_a_device_gives_every_figure_of_its_stages(
    device: Result, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    for module in (maps, response):
        monkeypatch.setattr(module, "MOST_PANELS", 1)  # which is quicker
    ours = [e for e in figures.REGISTRY.values() if e.stage in ("device", "steady")]
    names = [entry.name for entry in ours if not entry.compares]
    only = [f"--only={name}" for name in names]
    options = ["--dpi=20", f"--output={tmp_path}", f"--report={tmp_path / 'report.html'}"]
    assert main([str(device.path), *only, *options]) == 0
    assert len(Page(tmp_path / "report.html").values("src")) == len(names) == 10


def test_the_geometry_shows_each_part_in_millimetres(device: Result) -> None:
    (ax,) = figures.draw("geometry", device).axes
    assert set(legend_of(ax)) == {
        r"$\epsilon$ = 15, bias along +z",
        r"$\epsilon$ = 15, bias along −z",
        r"$\epsilon$ = 4, no bias",
        r"$\epsilon$ = 9, no bias",
        *("metal", "metal side", "open side", "absorbing layer"),
        *("source", "antenna", "probe", "line", "density of states"),
    }
    rods, metal = ax.collections
    assert len(np.unique(rods.get_facecolor(), axis=0)) == 4
    bounds = [path.get_extents().extents / MILLIMETRES for path in rods.get_paths()]
    assert len(bounds) == 11
    for expected in ([0.9, -1.3, 1.1, -0.7], [1.8, -1.1, 2.2, -0.8]):  # the ellipse, the triangle
        assert sum(np.allclose(found, expected) for found in bounds) == 1
    (disc,) = metal.get_paths()
    assert disc.get_extents().extents / MILLIMETRES == pytest.approx([3.7, -0.8, 4.3, -0.2])
    assert parts.absorbing_layers(device) == {"left": (-1, 0, -1.5, 1.5)}


def test_many_rods_are_an_image_and_do_not_cover_the_field(
    device: Result, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(parts, "MANY_RODS", 10)
    monkeypatch.setattr(maps, "MOST_PANELS", 1)
    rods = figures.draw("geometry", device).axes[0].collections[0]
    assert rods.get_rasterized()
    assert len(rods.get_paths()) == 11
    (ax,) = figures.draw("steady_modulus", device).axes
    assert [len(shapes.get_paths()) for shapes in ax.collections] == [0, 1]


def test_a_map_has_a_panel_for_each_excitation(device: Result) -> None:
    axes = figures.draw("steady_field", device).axes
    assert len(axes) == 6
    assert axes[4].get_title("left") == f"(e) {0.56 * GIGAHERTZ:.6g} GHz, from antenna _in"
    (image,) = axes[4].images
    expected = device.steady["maps/field"].sel(frequency=0.56, excitation="_in").real
    assert np.array_equal(image.get_array(), expected)
    assert image.get_extent() == pytest.approx(MILLIMETRES * np.array([-1, 5, -1.5, 1.5]))


def test_a_currents_peak_does_not_set_the_colour_scale(
    device: Result, copy: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(maps, "MOST_PANELS", 1)
    monkeypatch.setattr(waves, "PIXELS", 24)
    with h5py.File(copy / "steady.h5", "r+") as file:
        file["maps/field"][:, 0, 8, 20] = -1e6  # beside the source
    with gyrowave.load(copy) as spiked:
        before, after = (
            figures.draw("steady_field", r).axes[0].images[0] for r in (device, spiked)
        )
    assert after.get_array().shape == (24, 24)
    assert after.get_array().min() == -1e6
    assert after.get_clim() == before.get_clim()


def test_the_arrows_follow_the_flow(copy: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(maps, "MOST_PANELS", 1)
    monkeypatch.setattr(maps, "ARROWS", 10)  # blocks of 5 pixels, which do not divide the map
    with h5py.File(copy / "steady.h5", "r+") as file:
        file["maps/flow"][...] = 0
        file["maps/flow"][:, :, 15:] = [3, -4]
    with gyrowave.load(copy) as result:
        (ax,) = figures.draw("steady_flow", result).axes
    (arrows,) = (drawn for drawn in ax.collections if isinstance(drawn, Quiver))
    assert list(arrows.U + 1j * arrows.V) == pytest.approx([0.6 - 0.8j] * 20)
    assert np.unique(arrows.Y) / MILLIMETRES == pytest.approx([0.6875, 1.25])


def test_transmission_is_drawn_both_ways_over_the_gap(device: Result) -> None:
    (ax,) = figures.draw("transmission", device).axes
    assert legend_of(ax) == ["_in → $out$", "$out$ → _in", "topological gap"]
    assert not any(text.get_parse_math() for text in ax.get_legend().get_texts())
    decibels = device.steady["antennas/decibels"][:][ASCENDING]
    assert ax.lines[0].get_xdata() == pytest.approx(GIGAHERTZ * np.array([0.5, 0.55, 0.56]))
    assert ax.lines[0].get_ydata().tolist() == decibels[:, 1, 0].tolist()
    assert ax.lines[1].get_ydata().tolist() == decibels[:, 0, 1].tolist()
    (band,), gap = ax.patches, device.summary["bands"]["gaps"][1]
    corners = band.get_patch_transform().transform(band.get_path().vertices)
    assert np.unique(corners[:, 0]) == pytest.approx([gap["low_ghz"], gap["high_ghz"]])


def test_the_curves_are_those_of_their_excitation(device: Result) -> None:
    steady = device.steady
    for name, values, legend in (
        ("steady_probes", np.abs(steady["probes/field"][:, 2, 0]), "(3.56, 0.81) a"),
        ("steady_lines", steady["lines/power"][:, 2, 0], "beyond"),
        ("steady_power", steady["power/emitted"][:, 2], "emitted"),
    ):
        ax = figures.draw(name, device).axes[2]
        assert (ax.get_title("left"), legend_of(ax)[0]) == ("(c) from antenna $out$", legend)
        assert ax.lines[0].get_ydata().tolist() == values[ASCENDING].tolist()


def test_transmissions_are_compared(device: Result, plain: Result) -> None:
    axes = figures.draw("compare_transmission", device, device, labels=["one", "two"]).axes
    assert [(ax.get_title(), len(ax.lines)) for ax in axes] == [("(a) one", 2), ("(b) two", 2)]
    with pytest.raises(ResultError, match="has only one antenna"):
        figures.draw("compare_transmission", device, plain)


def test_one_frequency_gives_only_maps(plain: Result, tmp_path: Path) -> None:
    assert figures.available(plain) == ["geometry", "steady_field", "steady_modulus", "steady_flow"]
    with pytest.raises(ResultError, match="has only one frequency"):
        figures.draw("steady_power", plain)
    for name in ("geometry", "steady_flow"):  # no rods, and no power flows
        drawn = figures.draw(name, plain)
        drawn.draw_without_rendering()
        assert drawn.axes[0].get_xlabel() == "$x/a$"
    assert np.isnan(devices.imbalance(plain)).all()
    report.write(plain, {}, tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert "no rods and no metal parts, in 2 a × 1.5 a" in page.text
    assert "Power imbalance" not in page.text


def test_the_report_has_the_transmission_and_the_error(device: Result, tmp_path: Path) -> None:
    report.write(device, {}, tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert page.values("id") == ["summary", "bands", "device", "steady", "settings"]
    assert "11 rods and 1 metal part, in 6 a × 3 a (240 mm × 120 mm)" in page.text

    def read(subject: str) -> float:
        return float(page.after(subject).replace("−", "-").removesuffix(" dB"))

    forward = device.steady["antennas/decibels"].sel(frequency=0.55)[1, 0]
    assert read("Transmission _in → $out$") == pytest.approx(forward, abs=0.05)
    error = device.summary["steady"]["discretisation_error"]
    assert read("Field's estimated error") == pytest.approx(error, rel=0.05)
    assert read("Power imbalance") < 1e-2
    assert page.after("left side") == "absorbing"


def test_the_geometry_is_drawn_while_the_sweep_is_unfinished(copy: Path) -> None:
    summary = json.loads((copy / "summary.json").read_text())
    del summary["steady"], summary["seconds"]["steady"]
    (copy / "summary.json").write_text(json.dumps(summary))
    (copy / "steady.h5").unlink()
    with gyrowave.load(copy) as result:
        assert result.unfinished == ["steady"]
        with pytest.raises(ResultError, match=r"the steady stage .* has not finished"):
            figures.draw("transmission", result)
        (ax,) = figures.draw("geometry", result).axes
        report.write(result, {}, copy / "report.html")
    assert {"_in", "$out$", "beyond"} <= {text.get_text() for text in ax.texts}
    assert "steady  has not finished" in Page(copy / "report.html").text


def test_the_gaps_of_another_medium_are_not_the_crystals(device: Result) -> None:
    with gyrowave.load(device.path) as result:
        result.settings["bands"]["medium"] = "unmagnetized"
        assert "The unmagnetized crystal has a" in report.answer(result)
        assert "Chern numbers of the unmagnetized crystal" in report.summary_html(result)
        assert not result.figure("transmission").axes[0].patches


def test_the_power_in_words_names_the_absorbing_layers_and_the_lines(
    device: Result, plain: Result
) -> None:
    assert "absorbed, counting the absorbing layers," in report.caption("steady_power", device)
    power = float(device.steady["lines/power"].sel(frequency=0.55, excitation="sources")[0])
    assert f"{abs(power):.4g} through “beyond”" in findings.line_powers(device)
    assert findings.line_powers(plain) == ""
