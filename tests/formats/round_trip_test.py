"""What wingbeat writes, it reads back as the same thing, and so do xarray, ecCodes and CDO."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray
from grib_test import read as read_grib, require_grib, tool, write as write_grib

NAMES = ["t", "q", "u", "v"]
STATES = {"x.nc": ["p.nc", "p.npy", "p.txt"], "x.grib2": ["p.grib2", "p.nc", "p.npy", "p.csv"],
          "x.grib": ["p.nc", "p.npy"], "x": ["p.nc", "p.npy", "p.txt"]}


def write_state(path, values):
    if "grib" in path:
        write_grib(path, *((dict(shortName=name, level=level), field)
                           for name, fields in values.items()
                           for level, field in zip((500, 850), fields.reshape(-1, 6))),
                   sample="regular_ll_pl_grib" + ("2" if path == "x.grib2" else "1"))
        return
    data = xarray.Dataset({name: ((f"lev{len(fields)}", "lat", "lon"), fields)
                           for name, fields in values.items()},
                          dict(lat=[60.0, -30], lon=[0.0, 120, 240]))
    if path == "x.nc":
        data.to_netcdf(path)
        return
    Path(path).mkdir()
    for name in values:
        data[[name]].to_netcdf(f"{path}/{name}.nc")


def read(path, name):
    if "grib" in path:
        return read_grib(path, f"shortName={name}")
    with xarray.open_dataset(f"{path}/{name}.nc" if Path(path).is_dir() else path) as data:
        return data[name].values.ravel()


def read_increments(path, sizes, count):
    """By the layouts that the manual gives."""
    if path.endswith(("nc", "grib2")):
        return {name: read(path, name).reshape(count, -1) for name in sizes}
    rows = (np.load(path).reshape(count, -1) if path.endswith("npy") else
            np.loadtxt(path, delimiter="," if path.endswith("csv") else None, ndmin=2).T)
    return dict(zip(sizes, np.split(rows, np.cumsum(list(sizes.values()))[:-1], axis=1)))


@pytest.mark.parametrize("seed, state, output", [
    (seed, *pair) for seed, pair in enumerate(
        (state, output) for state, outputs in STATES.items() for output in outputs)])
def test_members_are_the_state_plus_what_was_written(command, seed, state, output):
    random = np.random.default_rng(seed)
    values = {str(name): random.uniform(1, 9, (random.integers(1, 3), 2, 3))
              for name in random.permutation(NAMES)}
    write_state(state, values)
    chosen = random.permutation(NAMES)[:random.integers(1, 5)].tolist()
    count = int(random.integers(1, 4))
    if "grib" in state:
        require_grib(command, state)
    found = command.perturb(f"{state} --run 'cp -rT {{in}} {{out}}' --amplitude 0.1 -o {output} "
                            f"--block {count} --iterations 1 --count {count} "
                            f"--variables {','.join(chosen)}")
    command(f"ensemble {state} {output} -o e")
    written = read_increments(output, {name: values[name].size for name in found["variables"]},
                              count)
    member = f"e/plus{count:03}{Path(state).suffix}"
    held = {name: read(member, name) for name in NAMES}
    for name in NAMES:
        change = held[name] - read(state, name)
        assert change == pytest.approx(written[name][-1] if name in chosen else 0, abs=1e-8)
        if name in chosen:
            assert abs(change).max() == pytest.approx(
                found["statistics"][-1][name]["before"]["peak"], abs=1e-8)
    if shutil.which("cdo") and state != "x":
        seen = np.array(tool("cdo", "-s", "outputf,%.12g", member).split(), float)
        assert np.sort(seen) == pytest.approx(
            np.sort(np.concatenate(list(held.values()))), abs=1e-6)
