"""Small latitude-longitude files for the tests of the command."""

import netCDF4
import numpy as np

LAT = np.array([-60.0, -20, 20, 60])
LON = np.arange(0.0, 360, 60)
GRID = ("lat", "lon")
AXES = {"lat": (("lat",), LAT, {"units": "degrees_north"}),
        "lon": (("lon",), LON, {"units": "degrees_east"})}
AREA = np.outer(np.cos(np.radians(LAT)), np.ones(LON.size))
AREA /= AREA.sum()

# One random direction, which touches every point that may be perturbed.
RANDOM = "--run 'cp {in} {out}' --block 1 --iterations 1 -o p.nc"


def write(path, variables):
    """Each variable is (dimensions, values, attributes)."""
    with netCDF4.Dataset(path, "w") as file:
        for name, (dimensions, values, attributes) in variables.items():
            for dimension, length in zip(dimensions, np.shape(values)):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, length)
            file.createVariable(name, "f8", dimensions)[...] = values
            file[name].setncatts(attributes)


def level(values, **attributes):
    return {"lev": (("lev",), values, attributes)}


def field(value, units, levels=3, **attributes):
    dimensions = ("lev", *GRID) if levels else GRID
    shape = (levels, LAT.size, LON.size) if levels else AREA.shape
    return dimensions, np.full(shape, value), {"units": units, **attributes}


def atmosphere():
    return AXES | level([0.2, 0.6, 0.9], standard_name="atmosphere_sigma_coordinate") | {
        "u": field(10, "m s-1"), "v": field(1, "m/s"), "t": field(280, "K"),
        "q": field(0.002, "kg kg-1"), "phi": field(5e4, "m2 s-2"), "ps": field(1e5, "Pa", 0)}


def first(name, path="p.nc"):
    with netCDF4.Dataset(path) as file:
        return file[name][0].filled(0)
