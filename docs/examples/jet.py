#!/usr/bin/python3
"""Two days of nondivergent flow on the sphere, between walls at 20 and 70 degrees north.

jet.py FILE writes a first state, and jet.py IN OUT forecasts. It knows nothing of wingbeat.
"""
import sys

import netCDF4
import numpy as np

RADIUS, ROTATION = 6.371e6, 7.292e-5
HOURS, HOURS_PER_RECORD, STEP = 48, 4, 1800
LAT, LON = np.linspace(20, 70, 21), np.arange(-180, 180, 5.0)
NORTH, EAST = np.radians(LAT)[:, None], np.radians(LON)
COS = np.cos(NORTH)
D_DY = np.gradient(np.eye(LAT.size), RADIUS * NORTH[:, 0], axis=0)
D_DX = 1j * np.arange(LON.size // 2 + 1) / (RADIUS * COS)  # For each zonal wavenumber.


def projection(wavenumber: int) -> np.ndarray:
    """Onto the winds of a stream function that is constant along the walls."""
    winds = np.vstack([-D_DY, np.diag(D_DX[:, wavenumber])])
    winds = winds[:, 1:-1] if wavenumber else winds
    area = np.tile(COS[:, 0], 2)
    kept = wavenumber < LON.size // 3  # Shorter waves would alias.
    return kept * winds @ np.linalg.pinv(np.sqrt(area)[:, None] * winds) * np.sqrt(area)


PROJECTIONS = np.array([projection(wavenumber) for wavenumber in range(D_DX.shape[1])])


def nondivergent(wind: np.ndarray) -> np.ndarray:
    waves = np.fft.rfft(wind).reshape(2 * LAT.size, -1).T[..., None]
    return np.fft.irfft((PROJECTIONS @ waves)[..., 0].T).reshape(wind.shape)


def tendency(wind: np.ndarray) -> np.ndarray:
    u, v = wind
    vorticity = np.fft.irfft(D_DX * np.fft.rfft(v)) - D_DY @ (u * COS) / COS
    return nondivergent((vorticity + 2 * ROTATION * np.sin(NORTH)) * np.array([v, -u]))


def forecast(wind: np.ndarray) -> list[np.ndarray]:
    records = []
    wind = nondivergent(wind)
    for _ in range(HOURS // HOURS_PER_RECORD):
        for _ in range(HOURS_PER_RECORD * 3600 // STEP):
            half = wind + STEP / 2 * tendency(wind + STEP / 3 * tendency(wind))
            wind = wind + STEP * tendency(half)
        records.append(wind)
    return records


def write(path: str, hours: range, records: list[np.ndarray]) -> None:
    with netCDF4.Dataset(path, "w") as file:
        for name, values, units in (("time", hours, "hours since 2000-01-01"),
                                    ("lat", LAT, "degrees_north"), ("lon", LON, "degrees_east")):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,))[:] = values
            file[name].units = units
        for index, name in enumerate("uv"):
            file.createVariable(name, "f8", ("time", "lat", "lon"))[:] = np.array(records)[:, index]
            file[name].units = "m s-1"


if len(sys.argv) == 2:
    axis = np.radians(45 + 5 * np.sin(3 * EAST) + 3 * np.cos(2 * EAST))
    jet = (35 + 10 * np.cos(EAST - 5)) * np.exp(-((NORTH - axis) / np.radians(9)) ** 2)
    write(sys.argv[1], range(1), [nondivergent(np.array([jet, 0 * jet]))])
else:
    with netCDF4.Dataset(sys.argv[1]) as start:
        first = np.array([start["u"][0], start["v"][0]])
    write(sys.argv[2], range(HOURS_PER_RECORD, HOURS + 1, HOURS_PER_RECORD), forecast(first))
