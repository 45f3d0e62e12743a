"""One table of requests, put to the command as files and to the module as xarray objects. The model
changes nothing, and the search takes one random direction, which touches all that is perturbed."""

import inspect
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
import wingbeat
import xarray as xr
from conftest import Command

pytestmark = [pytest.mark.skipif(not Path(Command.program).exists(), reason="needs the command"),
              pytest.mark.filterwarnings("ignore::RuntimeWarning")]

GRID = xr.DataArray(np.ones((4, 6)), dict(
    lat=("lat", [-60.0, -20, 20, 60], dict(units="degrees_north")),
    lon=("lon", np.arange(0.0, 360, 60), dict(units="degrees_east"))))
LEVELS = xr.DataArray([1.0, 1.0], dict(lev=("lev", [0.25, 0.75], dict(
    standard_name="atmosphere_sigma_coordinate"))))
COSINE = np.cos(np.radians(GRID.lat.values))[:, None] * GRID
AREA, NORTH, HEAT = COSINE / COSINE.sum(), GRID.where(GRID.lat > 0, 0), 1004.7 / 300


def field(value, units, over=GRID):
    return (value * over).assign_attrs(units=units)


WARM = xr.Dataset(dict(t=field(280, "K")))
TWO = WARM.assign(s=field(3, "K"))
AIR = xr.Dataset({name: field(value, units, LEVELS * GRID) for name, value, units in [
    ("u", 10, "m s-1"), ("v", 2, "m s-1"), ("t", 270, "K"), ("z", 5e3, "m")]})
HOURS = np.datetime64("2020-01-01", "ns") + np.arange(3) * np.timedelta64(6, "h")
WINDS = dict(u=AREA / 4, v=AREA / 4)

# The state, the keywords, and the weight of each perturbed variable at the start.
ANSWERED = {
    "constants": (WARM.assign(lsm=GRID, orog=field(90, "m"), hyam=LEVELS), {}, dict(t=1)),
    "chosen": (TWO, dict(variables=["s"]), dict(s=1)),
    "energy": (AIR, dict(norm="energy"), WINDS | dict(t=HEAT * AREA / 4)),
    "kinetic": (AIR, dict(norm="kinetic"), WINDS),
    "names": (AIR.rename(u="a"), dict(norm="kinetic", norm_names=dict(u="a")),
              dict(a=AREA / 4, v=AREA / 4)),
    "units": (AIR, dict(norm="kinetic", units=dict(u="km s-1")), WINDS | dict(u=1e6 * AREA / 4)),
    "weights": (TWO, dict(weights=COSINE[::-1].T.rename("w")), dict(t=COSINE, s=COSINE)),
    "areas": (WARM, dict(area_weights=True), dict(t=COSINE)),
    "variable_weights": (TWO, dict(variable_weights=dict(s=4)), dict(t=1, s=4)),
    "region": (WARM, dict(region=dict(lat=(0, 90), lon=(-60, 60))), dict(t=1)),
    "perturb_region": (WARM, dict(perturb_region=dict(lat=(0, 90))), dict(t=NORTH)),
    "error": (WARM, dict(error=field(500, "mK").rename("t")), dict(t=4)),
    "rms": (TWO, dict(amplitude=dict(s=1)), dict(t=None, s=1 / 24)),
    "bounds": (TWO, dict(lower=dict(s=3)), dict(t=1, s=0)),
    "fill": (WARM.where(NORTH > 0), {}, dict(t=NORTH)),
    "record": (WARM.expand_dims(time=HOURS), dict(record=-1), dict(t=1)),
    "member": (WARM.expand_dims(realization=[0, 1, 2]), dict(member=1), dict(t=1))}

REFUSED = {
    "coordinate": (WARM, dict(weights=GRID.assign_coords(lat=GRID.lat + 7).rename("w")), "lat"),
    "error_units": (WARM, dict(error=field(1, "m").rename("t")), "units 'm'"),
    "empty_region": (WARM, dict(region=dict(lat=(70, 80))), "no point"),
    "no_winds": (WARM, dict(norm="kinetic"), "wind"),
    "variable": (WARM, dict(variables=["q"]), "no variable 'q'")}


def options_for(state, keywords):
    def text(key, value):
        if isinstance(value, xr.DataArray):
            value.to_netcdf(f"{key}.nc")
            return f"{key}.nc"
        if isinstance(value, dict):
            return ",".join(f"{name}={text(key, inner)}" for name, inner in value.items())
        joint = {tuple: ":", list: ","}.get(type(value))
        return joint.join(map(str, value)) if joint else str(value)

    state.to_netcdf("state.nc")
    words = [f"--{dict(lower='min').get(key, key).replace('_', '-')}"
             + ("" if value is True else f"={text(key, value)}") for key, value in keywords.items()]
    return f"state.nc --run 'cp {{in}} {{out}}' -o p.nc {shlex.join(words)}"


@pytest.mark.parametrize("name", ANSWERED)
def test_both_give_the_right_answer(command, name):
    state, keywords, weights = ANSWERED[name]
    keywords = dict(amplitude=1, block=1, iterations=1) | keywords
    report = command.perturb(options_for(state, keywords))
    result = wingbeat.perturb(lambda now: now, state, **keywords)
    written = xr.load_dataset("p.nc").fillna(0)
    assert list(result.perturbations) == list(weights)
    for variable, found in result.perturbations.items():
        assert found.values.ravel() == pytest.approx(written[variable].values.ravel())
    squares = [(weight * result.perturbations[variable] ** 2).sum()
               for variable, weight in weights.items() if weight is not None]
    assert float(sum(squares)) == pytest.approx(1, rel=1e-6)
    assert result.growth == pytest.approx(report["growth"])
    assert (result.variables, result.headline) == (report["variables"], report["headline"])
    assert len(result.warnings) == len(report["warnings"]) and "--" not in str(result.warnings)
    for variable, sizes in result.statistics[0].items():
        for when in "before", "after":
            assert sizes[when] == pytest.approx(report["statistics"][0][variable][when])
    if "region" in keywords:
        inside = result.perturbations.t.sel(lat=[20, 60], lon=[300, 0, 60])
        assert result.growth == pytest.approx([np.linalg.norm(inside)])


@pytest.mark.parametrize("name", REFUSED)
def test_both_refuse_with_the_cause(command, name):
    state, keywords, cause = REFUSED[name]
    command.refuses(f"perturb {options_for(state, keywords)} --amplitude 1", cause)
    with pytest.raises(ValueError, match=cause):
        wingbeat.perturb(lambda now: now, state, amplitude=1, **keywords)


def test_each_option_has_a_keyword_unless_it_is_about_files_or_programs(command):
    options = set(re.findall(r"^  (?:-o,)?--([a-z-]+)", command("perturb --help-all").stdout, re.M))
    keywords = {key.replace("_", "-") for key in inspect.signature(wingbeat.perturb).parameters}
    assert options - keywords == {
        "run", "run-input", "run-output", "copy", "share", "timeout", "min", "max", "output",
        "plot", "json", "verbose", "config"}
