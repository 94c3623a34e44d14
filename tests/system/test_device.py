"""A device's steady state: its files for other programs, a killed sweep, and Wang's waveguide."""

import re
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
import skrf
from launch import Run, complete

import gyrowave

INPUT = Path(__file__).parents[2] / "input"

# Six ferrite rods under a metal wall. They are biased, so S differs from its transpose.
CLUSTER = """
crystal.rod = [{ profile = "cylinder", radius = 0.11, epsilon = 15.0, mu = 14.0, kappa = 12.4 }]

[device]
x = [-1.0, 3.0]
y = [-1.0, 1.5]
boundary = { top = "metal" }
region = [{ x = [0.0, 2.0], y = [0.0, 1.0] }]

[steady]
frequencies = 3
window = [0.54, 0.56]
map_resolution = 6
"""
ANTENNAS = {"a": [0.5, 0.5], "b": [1.5, 0.5], "c": [2.4, -0.3]}


def write_case(path: Path, antennas: int) -> Path:
    tables = [f'[[steady.antenna]]\nname = "{name}"\nat = {at}\n' for name, at in ANTENNAS.items()]
    path.write_text(CLUSTER + "".join(tables[:antennas]))
    return path


@pytest.fixture(scope="module")
def folders(tmp_path_factory: pytest.TempPathFactory) -> dict[int, Path]:
    """Results by their number of antennas. Only the one with two has a size in mm."""
    folders = {antennas: tmp_path_factory.mktemp("antennas") for antennas in (2, 3)}
    for antennas, options in ((2, ["--set=crystal.lattice_constant_mm=40"]), (3, [])):
        folder = folders[antennas]
        complete(write_case(folder / "case.toml", antennas), folder, *options)
    return folders


# Touchstone lists a matrix of two ports by columns, and any other by rows.
@pytest.mark.parametrize(("antennas", "unit"), [(2, 299.792458 / 40), (3, 1.0)])
def test_scikit_rf_reads_the_scattering_matrix(
    folders: dict[int, Path], antennas: int, unit: float
) -> None:
    network = skrf.Network(str(folders[antennas] / f"steady.s{antennas}p"))
    with gyrowave.load(folders[antennas]) as result:
        frequency, s = result.steady["frequency"][:], result.steady["antennas/s"][:]
        decibels = result.steady["antennas/decibels"][:]
    assert np.abs(s[:, 1, 0] - s[:, 0, 1]).min() > 1e-3
    np.testing.assert_allclose(network.frequency.f_scaled, unit * frequency, rtol=1e-9)
    np.testing.assert_allclose(network.s, s, rtol=0, atol=1e-9)
    np.testing.assert_allclose(network.s_db, decibels, rtol=0, atol=1e-6)
    if antennas == 2:
        np.testing.assert_allclose(network.f, 1e9 * unit * frequency, rtol=1e-9)


def test_the_xdmf_file_names_datasets_that_exist(folders: dict[int, Path]) -> None:
    items = ElementTree.parse(folders[3] / "steady.xdmf").iterfind(".//DataItem[@Format='HDF']")
    named = set()
    with h5py.File(folders[3] / "steady.h5") as file:
        for item in items:
            source, _, name = item.text.strip().partition(":")
            assert source == "steady.h5"
            assert file[name].shape == tuple(map(int, item.get("Dimensions").split())), name
            named.add(name)
    quantities = ("E_real", "E_modulus", "flow_x", "flow_y")
    assert named >= {f"/view/0/{x}/{quantity}" for x in range(3) for quantity in quantities}


def test_a_killed_sweep_resumes_on_another_rank_count(tmp_path: Path) -> None:
    case = write_case(tmp_path / "case.toml", antennas=2)
    unbroken, folder = tmp_path / "unbroken", tmp_path / "killed"
    # The sweep must take well over the quarter of a second after which it is first saved. One map
    # is from before the kill, and one from after it.
    count = 200
    options = (f"--set=steady.frequencies={count}", "--set=steady.maps=[0.54, 0.56]")
    complete(case, unbroken, *options, ranks=2)

    with Run(case, folder, *options) as run:
        run.wait_until(lambda: any(folder.glob("checkpoints/points-*.h5")))
        assert run.kill() == 2, run.log
    assert not (folder / "steady.h5").exists()
    with gyrowave.load(folder) as killed:
        assert (list(killed.stages), killed.unfinished) == (["device"], ["steady"])
    log = complete(case, folder, *options, ranks=2)
    resumed = re.search(rf"resumed with (\d+) of {count} frequencies done", log)
    assert resumed, log
    assert 0 < int(resumed[1]) < count

    with gyrowave.load(unbroken) as expected, gyrowave.load(folder, verify=True) as found:
        assert len(expected.steady["maps/frequency"]) == 2
        assert sorted(found.steady) == sorted(expected.steady)
        for name, array in expected.steady.items():
            np.testing.assert_allclose(
                found.steady[name][...], array[...], rtol=1e-8, atol=1e-8, err_msg=name
            )
    assert not list(folder.glob("checkpoints/*"))


def test_wangs_waveguide_carries_its_wave_one_way_round_the_slab(tmp_path: Path) -> None:
    settings = (
        "steady.frequencies_ghz=3",
        "steady.window_ghz=[4.24, 4.32]",
        "steady.map_resolution=4",
        "bands.mesh=6",
        "bands.resolution=12",
    )
    complete(INPUT / "wang_waveguide.toml", tmp_path, *(f"--set={s}" for s in settings), ranks=2)
    with gyrowave.load(tmp_path) as result:
        gap, steady = result.summary["bands"]["gaps"][1], result.steady
        assert gap["low_ghz"] < 4.24 < 4.32 < gap["high_ghz"]
        forward = steady["antennas/decibels"].sel(transmitter="left", receiver="right")
        backward = steady["antennas/decibels"].sel(transmitter="right", receiver="left")
        emitted = float(steady["power/emitted"].sel(frequency=0.5525, excitation="left"))
        flow = steady["maps/flow"]
        before, behind = (flow.sel(excitation="left", x=x)[0, :, 0].sum() / 4 for x in (-3, 3))
    assert forward.min() > -10
    assert (forward - backward).min() > 40
    # All of the power passes the slab. The margin is for a sum over so few pixels.
    assert [before, behind] == pytest.approx([emitted, emitted], rel=0.1)
