import os
import re
import shutil
import xml.etree.ElementTree
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from globe import AXES, RANDOM, field, write

LAT = ("lat", [70.0, 40, 20, -10], dict(units="degrees_north"))
LON = ("lon", [-160.0, 170, 180, -170, 160], dict(units="degrees_east"))
LEVEL = ("level", [200.0, 500, 850], dict(units="hPa"))


def draw(command, state, start, end, options=""):
    """Plots a forecast that turns `start` into `end`. Returns the texts, and gnuplot's panels."""
    here = Path.cwd()
    Path("gnuplot").write_text(f"#!/bin/sh\ntee {here}/script | {shutil.which('gnuplot')}\n")
    Path("gnuplot").chmod(0o755)
    command.launcher = ["env", f"PATH={here}:{os.environ['PATH']}"]
    for name, values in dict(state=state, start=start, end=state + end).items():
        values.to_netcdf(f"{name}.nc")
    Path("model").write_text(f"[ -e {here}/ran ] && cp {here}/end.nc $1 || cp {here}/state.nc $1\n"
                             f"touch {here}/ran\n")
    done = command(f"perturb state.nc --run 'sh {here}/model {{out}} {{in}}' --amplitude 1 "
                   f"--block 1 --iterations 1 --start start.nc -o fast.nc --plot map.svg {options}")
    assert not re.search(r"line \d+: ", done.stderr)  # As gnuplot complains.
    script = Path("script").read_bytes().decode("latin-1")
    texts = re.findall(r"<tspan[^>]*>([^<]*)|<text>([^<]+)", Path("map.svg").read_text())
    return ["".join(text) for text in texts], script.split("reset\n")[1:]


def pixels_of(panel):
    width, height, data = re.search(r"array=\((\d+),(\d+)\)[^\n]*\n(.*)", panel, re.S).groups()
    rows = np.ndarray((int(height), int(width)), float, data.encode("latin-1"))
    places = {}
    for name, count in zip("yx", rows.shape):
        edges = np.linspace(*sorted(range_of(panel, name)), count + 1)
        places[name] = (edges[1:] + edges[:-1]) / 2
    return xr.DataArray(rows, places)


def range_of(panel, axis):
    return [float(end) for end in re.search(rf"{axis}range \[(.*):(.*)\]", panel).groups()]


def cell_of(panel):
    """West, east, south and north of the pixels that are not 0."""
    pixels = pixels_of(panel)
    cell = pixels.where(abs(pixels) > 1e-9, drop=True)
    return [float(edge) for edge in (cell.x.min(), cell.x.max(), cell.y.min(), cell.y.max())]


def spike(state, name, **where):
    values = xr.zeros_like(state)
    values[name][where] = 1
    return values


@pytest.mark.parametrize("dims", [("level", "lat", "lon"), ("lon", "lat", "level")])
def test_each_map_is_at_its_largest_level_on_the_file_s_coordinates(command, dims):
    field = xr.DataArray(np.ones((3, 4, 5)), dims=("level", "lat", "lon")).transpose(*dims)
    state = xr.Dataset(dict(t=field.assign_attrs(units="K"), u=field.assign_attrs(units="m s-1")),
                       dict(level=LEVEL, lat=LAT, lon=LON))
    state.t[dict(lat=3, lon=4)] = np.nan
    texts, panels = draw(command, state, spike(state, "t", level=2, lat=1, lon=1),
                         3 * spike(state, "u", level=0, lat=2, lon=3))
    assert {"The leading perturbation: t at level 850 hPa", "t (K)", "u (m s-1)",
            "What it grows into: u at level 200 hPa", "longitude (degrees east)",
            "forecasts spent"} <= set(texts)
    assert cell_of(panels[0]) == pytest.approx([165, 175, 30, 55], abs=0.5)
    assert cell_of(panels[1]) == pytest.approx([185, 195, 5, 30], abs=0.5)
    assert pixels_of(panels[1]).max() == 3
    assert pixels_of(panels[0]).sel(x=160, y=-10, method="nearest").isnull()
    assert re.search(r"\$cost << END\n.*\b3 3\nEND", panels[2], re.S)


def test_a_curved_grid_is_drawn_at_its_latitudes_and_longitudes(command):
    j, i = np.mgrid[:20, :30].astype(float)
    state = xr.Dataset(dict(sst=(("j", "i"), i)), dict(lon=(("j", "i"), 100 + i + j / 2, LON[2]),
                                                       lat=(("j", "i"), j - i / 2, LAT[2])))
    start = spike(state, "sst", j=10, i=8)
    _, panels = draw(command, state, start, start)
    assert cell_of(panels[0]) == pytest.approx([112.25, 113.75, 5.25, 6.75], abs=0.15)


def test_a_vertical_section_has_pressure_downward(command):
    state = xr.Dataset(dict(t=(("lat", "level"), np.ones((4, 3)))), dict(level=LEVEL, lat=LAT))
    start = spike(state, "t", level=1, lat=0)
    texts, panels = draw(command, state, start, start)
    assert "level (hPa)" in texts and range_of(panels[0], "y") == pytest.approx([1025, 50])
    assert cell_of(panels[0]) == pytest.approx([55, 85, 350, 675], abs=4)


def test_a_long_line_keeps_a_narrow_peak(command):
    state = xr.Dataset(dict(h=("x", np.ones(20_000))),
                       dict(x=("x", np.arange(20_000) / 2, dict(units="km"))))
    start = spike(state, "h", x=12_343)
    texts, panels = draw(command, state, start, -2 * start)
    assert "x (km)" in texts and "\n6171.5 -2\n" in panels[1]


def test_an_unstructured_grid_is_a_map_too(command):
    lon, lat = np.random.default_rng(0).uniform(0, 40, (2, 400))
    state = xr.Dataset(dict(t=("cell", lon)), dict(lon=("cell", lon, LON[2]),
                                                   lat=("cell", lat, LAT[2])))
    start = spike(state, "t", cell=7)
    west, east, south, north = cell_of(draw(command, state, start, start)[1][0])
    assert west < lon[7] < east < west + 4 and south < lat[7] < north < south + 4


def strokes_of(panel, name):
    """Columns of x, y, dx and dy."""
    return np.loadtxt(re.search(rf"\${name} << END\n(.*?)END", panel, re.S)[1].splitlines()).T


def test_a_basin_keeps_its_shape_and_shows_the_region_and_its_own_contours(command):
    axes = {name: (name, np.arange(count) * 10.0, dict(units="km"))
            for name, count in (("y", 10), ("x", 40))}
    state = xr.Dataset(dict(h=(("y", "x"), np.tile(np.arange(40) / 8, (10, 1)))), axes)
    start = spike(state, "h", y=3, x=12)
    panel = draw(command, state, start, start, "--region x=100:200,y=20:50")[1][0]
    assert float(re.search(r"size ratio (\S+)", panel)[1]) == pytest.approx(0.25)
    x, y, _, _ = strokes_of(panel, "region")
    assert [x.min(), x.max(), y.min(), y.max()] == pytest.approx([95, 205, 15, 55], abs=1)
    assert set(strokes_of(panel, "flow")[0].round(-1)) == {80, 160, 240, 320}


@pytest.mark.parametrize("rows", [[24] * 12, [6, 12, 18, 22, 24, 24, 24, 24, 22, 18, 12, 6]])
def test_a_globe_of_scattered_points_has_no_holes_and_shows_its_wind(command, rows):
    lat = np.repeat(np.linspace(-82.5, 82.5, 12), rows)
    lon = np.concatenate([np.arange(count) * 360 / count for count in rows])
    winds = dict(u=("cell", 20 * np.sign(lat), dict(standard_name="eastward_wind", units="m s-1")),
                 v=("cell", 0 * lat, dict(standard_name="northward_wind", units="m s-1")))
    state = xr.Dataset(winds, dict(lon=("cell", lon, LON[2]), lat=("cell", lat, LAT[2])))
    start = spike(state, "v", cell=100)
    texts, panels = draw(command, state, start, start)
    _, y, dx, dy = strokes_of(panels[0], "flow")
    assert np.array_equal(np.sign(dx), np.sign(y)) and not dy.any()
    assert "arrows: the flow, up to 20 m s-1" in texts and pixels_of(panels[0]).notnull().all()


@pytest.mark.parametrize("units, shown", [(b"\xb0C", "°C"), ("µm °".encode() + b"\xb2", "µm °²"),
                                          (b"<&>\xed\xa0\xb0", "<&>í\xa0°")])
def test_units_in_any_encoding_give_well_formed_text(command, units, shown):
    write("x.nc", AXES | {"t": field(280, np.bytes_(units), 0)})
    found = command.perturb(f"x.nc {RANDOM} --amplitude 1 --plot map.svg")
    assert found["statistics"][0]["t"]["units"] == shown
    assert shown in "".join(xml.etree.ElementTree.parse("map.svg").getroot().itertext())
