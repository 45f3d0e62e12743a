import numpy as np
import pytest
from globe import AXES, GRID, LAT, LON, RANDOM, atmosphere, field, first, write


@pytest.mark.parametrize("region, latitudes, longitudes", [
    ("lat=20:80,lon=-60:20", [20, 60], [0, 300]),
    ("lon=170:-110", LAT, [180, 240]),
    ("lat=-10:-90,lon=-180:180", [-60, -20], LON),
    ("lat=-60,lat=60:90,lon=300:60", [-60, 60], [0, 60, 300])])
def test_regions_hold_their_points(command, region, latitudes, longitudes):
    write("x.nc", AXES | {"t": field(280, "K", 0)})
    inside = np.outer(np.isin(LAT, latitudes), np.isin(LON, longitudes))
    command.perturb(f"x.nc {RANDOM} --amplitude 1 --perturb-region {region}")
    assert np.array_equal(first("t") != 0, inside)

    np.save("start.npy", np.arange(24.0).reshape(4, 6) + 1)
    found = command.perturb(f"x.nc {RANDOM} --amplitude 1 --start start.npy --region {region}")
    assert found["growth"][0] == pytest.approx(np.linalg.norm(first("t")[inside]))


def test_a_range_of_levels_leaves_out_the_surface(command):
    write("x.nc", atmosphere())
    found = command.perturb(f"x.nc {RANDOM} --norm energy --amplitude 1 --perturb-region lev=0.5:1")
    assert found["variables"] == ["u", "v", "t"] and not first("ps").any()
    assert first("t").any(axis=(1, 2)).tolist() == [False, True, True]


def test_an_array_s_region_is_in_indices(command):
    np.save("x.npy", np.ones((4, 6)))
    command.perturb(f"x.npy {RANDOM.replace('p.nc', 'p.npy')} --amplitude 1 --perturb-region 1=2:3")
    assert np.flatnonzero(np.load("p.npy")[0].any(axis=0)).tolist() == [2, 3]


@pytest.mark.parametrize("region, cause", [
    ("lat=70:80", "runs from -60 to 60"), ("x=1:2", "no coordinate 'x'"),
    ("lat", "NAME=FROM:TO"), ("lat=1:north", "'north'")])
def test_a_bad_region_is_refused(command, region, cause):
    write("x.nc", atmosphere())
    command.refuses(f"perturb x.nc {RANDOM} --amplitude 1 --region {region}", cause)


@pytest.mark.parametrize("longitudes, periodic", [
    (LON, True), (LON[::-1] - 180, True), (np.roll(LON, 2), True), (LON / 2, False),
    (np.linspace(0, 360, 6), False)])
def test_only_a_global_longitude_is_periodic(command, longitudes, periodic):
    write("x.nc", AXES | {"lon": (("lon",), longitudes, {"units": "degrees_east"}),
                          "t": (GRID, np.ones((4, 6)), {})})
    notes = command.perturb(f"x.nc {RANDOM} --amplitude 1")["notes"]
    assert any("Periodic: lon" in note for note in notes) == periodic
