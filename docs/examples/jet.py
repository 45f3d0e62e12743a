#!/usr/bin/python3
"""One day of a jet stream on the sphere, between walls at 20 and 70 degrees north.

The atmosphere has one vertical mode, so that its temperature acts as the depth of shallow water.
jet.py FILE writes a first state, and jet.py IN OUT forecasts. It knows nothing of wingbeat.
"""
import sys

import netCDF4  # type: ignore[import]
import numpy as np
from numpy.typing import NDArray

Fields = NDArray[np.float64]

STANDARD_NAMES = {"u": "eastward_wind", "v": "northward_wind", "t": "air_temperature"}
RADIUS, ROTATION = 6.371e6, 7.292e-5
GEOPOTENTIAL_PER_KELVIN, STABILITY, VISCOSITY = 165, 50, 3e5
HOURS, HOURS_PER_RECORD, STEP = 24, 1, 1200
UNITS = {"u": "m s-1", "v": "m s-1", "t": "K"}

LAT, LON = np.linspace(20, 70, 21), np.arange(-180, 180, 5.0)
NORTH, EAST = np.radians(LAT)[:, None], np.radians(LON)
COS, CORIOLIS = np.cos(NORTH), 2 * ROTATION * np.sin(NORTH)
DX, DY = RADIUS * COS * (EAST[1] - EAST[0]), RADIUS * (NORTH[1] - NORTH[0])
MIRROR = np.array([1, -1, 1])[:, None, None]  # No air crosses a wall.


def tendency(state: Fields) -> Fields:
    u, v, _ = state
    east, west = np.roll(state, -1, axis=2), np.roll(state, 1, axis=2)
    padded = np.concatenate([MIRROR * state[:, :1], state, MIRROR * state[:, -1:]], axis=1)
    north, south = padded[:, 2:], padded[:, :-2]
    d_dx, d_dy = (east - west) / (2 * DX), (north - south) / (2 * DY)
    curvature = np.tan(NORTH) / RADIUS
    turning = CORIOLIS + u * curvature
    forces = np.array([turning * v - GEOPOTENTIAL_PER_KELVIN * d_dx[2],
                       -turning * u - GEOPOTENTIAL_PER_KELVIN * d_dy[2],
                       -STABILITY * (d_dx[0] + d_dy[1] - v * curvature)])
    mixing = (east + west - 2 * state) / DX**2 + (north + south - 2 * state) / DY**2
    return np.asarray(forces - u * d_dx - v * d_dy + VISCOSITY * mixing)


def forecast(state: Fields) -> list[Fields]:
    records = []
    for _ in range(HOURS // HOURS_PER_RECORD):
        for _ in range(HOURS_PER_RECORD * 3600 // STEP):
            half = state + STEP / 2 * tendency(state + STEP / 3 * tendency(state))
            state = state + STEP * tendency(half)
        records.append(state)
    return records


def meandering_jet() -> Fields:
    """In geostrophic balance."""
    axis = np.radians(45 + 4 * np.sin(3 * EAST) + 2 * np.cos(2 * EAST))
    t = 260 - 16 * np.tanh((NORTH - axis) / np.radians(6))
    wind_per_gradient = GEOPOTENTIAL_PER_KELVIN / CORIOLIS
    return np.array([-wind_per_gradient * np.gradient(t, axis=0) / DY,
                     wind_per_gradient * np.gradient(t, axis=1) / DX, t])


def write(path: str, hours: range, records: list[Fields]) -> None:
    with netCDF4.Dataset(path, "w") as file:
        for name, values, units in (("time", np.array(hours), "hours since 2000-01-01"),
                                    ("lat", LAT, "degrees_north"), ("lon", LON, "degrees_east")):
            file.createDimension(name, values.size)
            file.createVariable(name, "f8", (name,))[:] = values
            file[name].units = units
        for index, name in enumerate(UNITS):
            file.createVariable(name, "f8", ("time", "lat", "lon"))[:] = np.array(records)[:, index]
            file[name].units, file[name].standard_name = UNITS[name], STANDARD_NAMES[name]


if len(sys.argv) == 2:
    write(sys.argv[1], range(1), [meandering_jet()])
else:
    with netCDF4.Dataset(sys.argv[1]) as start:
        first = np.array([start[name][0] for name in UNITS])
    write(sys.argv[2], range(HOURS_PER_RECORD, HOURS + 1, HOURS_PER_RECORD), forecast(first))
