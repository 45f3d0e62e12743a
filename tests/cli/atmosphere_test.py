"""The built-in atmosphere from the command: as the model, and as a stand-in."""

from pathlib import Path

import netCDF4
import numpy as np
import pytest

import globe

OWN = "--model atmosphere --time 3h"
OUTSIDE = f"air.nc --run 'wingbeat forecast {{in}} {{out}} {OWN}' --amplitude 0.001 -o p.nc"


@pytest.fixture
def air(command):
    command("forecast --model atmosphere --spin-up --truncation 21 --time 5d -o air.nc")
    return command


def test_its_adjoint_is_the_default_and_a_forecast_bears_it_out(air):
    result = air.perturb(f"air.nc {OWN} --region lat=30:90 --amplitude t=0.001 -o p.nc "
                         "--evolved e.nc")
    assert (result["method"], result["model_runs"], result["warnings"]) == ("adjoint", 2, [])
    assert result["growth"] == pytest.approx(result["singular_values"], rel=1e-3)

    air("ensemble air.nc p.nc --members 2 -o members")
    air(f"forecast air.nc control.nc {OWN}")
    air(f"forecast {max(Path('members').iterdir())} member.nc --model atmosphere --time 3")
    with netCDF4.Dataset("control.nc") as control, netCDF4.Dataset("member.nc") as member:
        evolved = globe.first("v", "e.nc")
        assert np.abs(member["v"][:] - control["v"][:] - evolved).max() < 0.02 * evolved.max()


def test_auto_takes_it_as_a_stand_in_for_a_program(air):
    best = air.perturb(f"air.nc {OWN} --amplitude 0.001 -o p.nc")["growth"][0]
    result = air.perturb(f"{OUTSIDE} --norm energy --runs 4 --time 180min")
    assert result["method"] == "stand-in"
    assert result["growth"][0] == pytest.approx(best, rel=0.02)


def test_without_a_window_auto_says_so_and_moves_on(air):
    result = air.perturb(f"{OUTSIDE} --norm energy --runs 4")
    assert result["method"] != "stand-in"
    assert any("--time 24h" in warning for warning in result["warnings"])


def test_refusals_name_the_cause(air):
    globe.write("small.nc", globe.atmosphere())
    rest = "--amplitude 1 -o p.nc"
    air.refuses(f"perturb small.nc {OWN} {rest}", "too coarse")
    air.refuses(f"perturb air.nc {OWN} --truncation 63 {rest}", "21, 31 or 42")
    air.refuses(f"perturb {OUTSIDE} --time 3h", "give --runs")
    air.refuses("forecast --model atmosphere --spin-up -o air.npy", "write it to a .nc file")
    air.refuses("forecast --model lorenz96 --spin-up --time 3h -o x.npy", "a plain number")
