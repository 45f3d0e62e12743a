import numpy as np
import pytest
from globe import AREA, AXES, GRID, LAT, LON, RANDOM, atmosphere, field, first, level, write

FACTORS = {"u": 1, "v": 1, "t": 1004.7 / 300, "q": 2.501e6**2 / (1004.7 * 300),
           "ps": 287.05 * 300 / 1e10}
SIGMA = [0.4, 0.4, 0.2]  # The levels 0.2, 0.6 and 0.9 are the centres of these layers.


def energy(name, factor, layers=SIGMA, area=AREA):
    squares = (area * first(name) ** 2).sum(axis=(-2, -1))
    return factor / 2 * (squares @ layers if squares.ndim else squares)


@pytest.mark.parametrize("norm, names", [("energy", "u v t ps"), ("moist-energy", "u v t q ps"),
                                         ("kinetic", "u v")])
def test_each_variable_has_its_share_of_the_energy(command, norm, names):
    write("x.nc", atmosphere())
    found = command.perturb(f"x.nc {RANDOM} --norm {norm} --amplitude 2")
    assert found["variables"] == names.split()
    for name in names.split():
        share = found["statistics"][0][name]["before"]["share"]
        assert energy(name, FACTORS[name]) == pytest.approx(4 * share)


A, B = np.array([0, 20000, 10000, 0]), np.array([0, 0.1, 0.7, 1])


def middles(values):
    return (values[1:] + values[:-1]) / 2


def pairs(values):
    return np.c_[values[:-1], values[1:]]


@pytest.mark.parametrize("levels, layers", [
    (level([250, 500, 850], units="hPa"), [0.375, 0.3, 0.325]),
    (level([850, 500, 250], units="mb"), [0.325, 0.3, 0.375]),
    (level([1e5, 7e4, 2e4], units="Pa", bounds="edges")
     | {"edges": (("lev", "two"), pairs([1e5, 9e4, 4e4, 1e4]), {})}, [0.1, 0.5, 0.3]),
    (level([0.1, 0.5, 0.8]), [0.3, 0.35, 0.35]),
    (level([1, 2, 3], formula_terms="ap: ap b: b ps: ps", bounds="edges") | {
        "edges": (("lev", "two"), pairs([0, 1, 2, 3]), {"formula_terms": "ap: ape b: be ps: ps"}),
        "ap": (("lev",), middles(A), {"units": "Pa"}), "b": (("lev",), middles(B), {}),
        "ape": (("lev", "two"), pairs(A / 100), {"units": "hPa"}),
        "be": (("lev", "two"), pairs(B), {})}, [0.3, 0.5, 0.2]),
    (level([900, 550, 150], units="hPa", formula_terms="a: hyam b: hybm p0: P0 ps: ps") | {
        "hyam": (("lev",), middles(A)[::-1] / 8e4, {}), "hybm": (("lev",), middles(B)[::-1], {}),
        "hyai": (("ilev",), A / 8e4, {}), "hybi": (("ilev",), B, {}),
        "P0": ((), 8e4, {"units": "Pa"})}, [0.2, 0.5, 0.3]),
    (level([1, 2, 3]) | {"ak": (("half",), A, {}), "bk": (("half",), B, {})}, [0.3, 0.5, 0.2]),
    (level([5, 25, 75], units="m", positive="down"), [0.15, 0.35, 0.5])])
def test_layers_weigh_by_their_mass(command, levels, layers):
    write("x.nc", atmosphere() | levels)
    command.perturb(f"x.nc {RANDOM} --norm kinetic --amplitude 1")
    assert energy("u", 1, layers) + energy("v", 1, layers) == pytest.approx(1)


@pytest.mark.parametrize("name, stored, units", [
    ("ps", lambda ps: ps / 100, "hPa"), ("lnsp", np.log, "~")])
def test_layers_thin_over_mountains(command, name, stored, units):
    surface = np.linspace(6e4, 1.03e5, 24).reshape(AREA.shape)
    write("x.nc", AXES | level([1, 2, 3]) | {
        "hyai": (("half",), A, {"units": "Pa"}), "hybi": (("half",), B, {}),
        "u": field(10, "m/s"), "v": field(1, "m/s"), "t": field(280, "K"),
        name: (GRID, stored(surface), {"units": units})})
    found = command.perturb(f"x.nc {RANDOM} --norm energy --amplitude 1")["statistics"][0]
    mass = np.diff(A[:, None, None] + B[:, None, None] * surface, axis=0) / 1e5
    assert np.sum(mass * AREA * first("u") ** 2) / 2 == pytest.approx(found["u"]["before"]["share"])
    factor = FACTORS["ps"] * (1e4 if units == "hPa" else 1e10)
    assert energy(name, factor) == pytest.approx(found[name]["before"]["share"])


def test_standard_names_and_units_count_and_are_printed(command):
    write("x.nc", AXES | level([0.2, 0.6, 0.9]) | {
        "east": field(9, "km/h", standard_name="eastward_wind"),
        "u10": field(9, "m/s", 0, standard_name="eastward_wind"),
        "VA": field(1, "m s**-1"), "odd": field(7, "degC"),
        "t": field(300, "K", standard_name="air_potential_temperature"),
        "hus": field(2, "g/kg"), "sp": field(1000, "hPa", 0)})
    line = f"perturb x.nc {RANDOM} --norm moist-energy --amplitude 1"
    command.refuses(line, "finds no temperature")
    text = command(f"{line} --norm-names t=odd").stdout
    assert "east: eastward velocity in km/h, areas from lat, 3 sigma levels over sp" in text
    assert "Variables: east, VA, odd, hus, sp" in text
    assert (energy("east", 3.6**-2) + energy("VA", 1) + energy("odd", FACTORS["t"])
            + energy("hus", FACTORS["q"] / 1e6) + energy("sp", FACTORS["ps"] * 1e4)
            ) == pytest.approx(1)


def test_areas_of_a_grid_file_replace_the_cosine(command):
    area = np.arange(1.0, 25).reshape(AREA.shape)
    write("grid.nc", AXES | {"area": (GRID, area, {}), "sea": (GRID, area % 2, {})})
    write("x.nc", atmosphere())
    command.perturb(f"x.nc {RANDOM} --norm kinetic --weights grid.nc:area --amplitude 1")
    assert sum(energy(name, 1, area=area / area.sum()) for name in "uv") == pytest.approx(1)
    command.perturb(f"x.nc {RANDOM} --variables ps --weights grid.nc:area --weights grid.nc:sea "
                    "--amplitude 1")
    assert np.sum(area * first("ps") ** 2) == pytest.approx(1) and not first("ps")[:, 1::2].any()


def test_a_curvilinear_grid_has_its_own_areas(command):
    lon, lat = np.meshgrid(LON / 60, 50 + LAT / 40)
    grid = ("y", "x")
    write("x.nc", {"lat": (grid, lat, {"units": "degrees_north"}),
                   "lon": (grid, lon, {"units": "degrees_east"})}
          | {name: (grid, 0 * lat, {"coordinates": "lat lon"}) for name in "uv"})
    command.perturb(f"x.nc {RANDOM} --norm kinetic --amplitude 1")
    area = np.cos(np.radians(lat)) / np.cos(np.radians(lat)).sum()
    assert sum(energy(name, 1, area=area) for name in "uv") == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize("change, cause", [
    (level([1, 2, 3]), "cannot tell the mass of the levels 'lev'"),
    ({"t": field(1, "m")}, "its units 'm' do not convert to K"),
    ({"u": field(1, "m/s", standard_name="upward_air_velocity")}, "finds no eastward velocity")])
def test_a_doubtful_energy_is_refused(command, change, cause):
    write("x.nc", atmosphere() | change)
    command.refuses(f"perturb x.nc {RANDOM} --norm energy --amplitude 1", cause)
