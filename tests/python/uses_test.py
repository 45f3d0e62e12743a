"""Sensitivities, chosen members and built-in models, through the command and the module alike."""

import json
from pathlib import Path

import numpy as np
import pytest
import wingbeat
import xarray as xr
from both_front_ends_test import AIR, AREA, GRID, HOURS, TWO, WARM, field, options_for, pytestmark

__all__ = ["pytestmark"]
RANDOM = np.random.default_rng(0)
NOISE = xr.DataArray(RANDOM.normal(size=(5, 4, 6)), GRID.coords, ("number", "lat", "lon"))
PRIOR = xr.Dataset(dict(t=(250 + NOISE).assign_attrs(units="K")))
NORTH = AREA.where(AREA.lat > 0, 0)


def run(command, use, state, keywords, more=""):
    return json.loads(command(f"{use} {options_for(state, keywords)} --json {more}").stdout)


@pytest.mark.parametrize("state, keywords, gradient, units", [
    (TWO, dict(of="t", region=dict(lat=(0, 90))), dict(t=2 * NORTH, s=0 * GRID), "(K) / (K)"),
    (TWO, dict(of=NOISE[0].rename("s")), dict(t=0 * GRID, s=NOISE[0]), "(quantity) / (K)"),
    (WARM.where(NORTH > 0), dict(of="t"), dict(t=2 * NORTH), "(K) / (K)")])
def test_the_gradient_of_a_persistence_forecast_is_the_quantity_s_weights(
        command, state, keywords, gradient, units):
    keywords = keywords | dict(amplitude=0.5, method="full", perturb_region=dict(lon=(0, 60)))
    report = run(command, "sensitivity", state, keywords, "--worst worst.nc")
    of = keywords["of"] if isinstance(keywords["of"], str) else keywords["of"].to_dataset()
    found = wingbeat.sensitivity(lambda now: now, state, **keywords | dict(of=of))
    written = xr.load_dataset("p.nc").squeeze("member", drop=True)
    right = xr.Dataset(gradient).where(GRID.lon <= 60, 0)
    for each in written, found.gradient:
        assert each.t.units == units
        xr.testing.assert_allclose(each.fillna(0), right, atol=1e-9)
    change = 0.5 * np.linalg.norm(right.to_array())
    value = float((xr.Dataset(gradient) * state).to_array().sum())
    for each in report, vars(found):
        assert each["measured_change"] == pytest.approx(change) == -each["opposite_change"]
        assert each["value"] == pytest.approx(value)
    command("ensemble state.nc worst.nc -o members")
    xr.testing.assert_allclose(xr.load_dataset("members/plus001.nc"),
                               wingbeat.ensemble(state, found.worst).isel(member=0))


def test_a_built_in_model_gives_both_the_same_sensitivity_and_a_picture(command):
    command("forecast --model shallow-water --spin-up --size 8 -o w.npy")
    text = command("sensitivity w.npy --model shallow-water --time 0.1 --of h --region 1=2:4,2=1:3 "
                   "--amplitude 1e-4 --method adjoint -o g.npy --plot g.svg").stdout
    found = wingbeat.sensitivity("shallow-water", np.load("w.npy"), time=0.1, of="h",
                                 region={1: (2, 4), 2: (1, 3)}, amplitude=1e-4, method="adjoint")
    assert found.gradient == pytest.approx(np.load("g.npy")[0])
    assert found.measured_change == pytest.approx(found.predicted_change, rel=0.01)
    assert f"{found.measured_change:+.4g}" in text and "target region" in Path("g.svg").read_text()


def test_members_are_chosen_from_one_file_or_a_directory_at_the_state_s_time(command):
    state = WARM.expand_dims(time=HOURS[1:2])
    prior = xr.concat([3 * PRIOR, PRIOR], "time").assign_coords(time=HOURS[:2])
    prior.to_netcdf("prior.nc")
    report = run(command, "ensemble", state, dict(members=3, scale=2),
                 "--from prior.nc --spread spread.nc")
    chosen = wingbeat.choose_members(lambda now: now, state, members=3, prior=prior, scale=2)
    assert report["members"] == [f"p.nc/member00{number}.nc" for number in (1, 2, 3)]
    members = xr.concat([xr.load_dataset(name) for name in report["members"]], "member")
    xr.testing.assert_allclose(members, chosen.members)
    xr.testing.assert_allclose(members.mean("member"), state)
    for spread in xr.load_dataset("spread.nc"), chosen.spread:
        assert np.allclose(spread.t, 2 * NOISE.std("number", ddof=1))
    again = "ensemble state.nc --run 'cp {in} {out}' --members 2 --from p.nc -o"
    assert "member001.nc to member002.nc" in command(f"{again} next").stdout
    command.refuses(f"{again} p.nc", "would overwrite")


def test_a_correlation_length_is_a_distance_on_each_level_of_each_variable():
    def correlations(length):
        members = wingbeat.ensemble(AIR, model=lambda now: now, members=60, error=1, euclidean=True,
                                    correlation=length, variables=["u", "v"], method="full") - AIR
        one = members.u.isel(lev=0, lat=3, lon=0)
        return [float(xr.corr(one, other)) for other in (
            members.u.isel(lev=0, lat=3, lon=-1), members.u.isel(lev=1, lat=3, lon=0),
            members.v.isel(lev=0, lat=3, lon=0))]

    # Across the seam at 60 degrees north, 60 degrees of longitude are a chord of 3186 km.
    near = np.exp(-(3186 / 8000) ** 2 / 2)
    assert correlations("8000km") == pytest.approx([near, 0, 0], abs=0.25)
    assert correlations("5deg") == pytest.approx([0, 0, 0], abs=0.25)


@pytest.mark.parametrize("use, keywords, cause", [
    ("sensitivity", dict(of="q", amplitude=1), "no variable 'q'"),
    ("sensitivity", dict(of="t", amplitude=1, region=dict(lat=(70, 80))), "no point"),
    ("ensemble", dict(members=4), "needs .*error"),
    ("ensemble", dict(members=4, error=field(1, "K").rename("t"), correlation="3kg"), "500km")])
def test_both_refuse_before_any_forecast(command, use, keywords, cause):
    assert cause.split("*")[-1] in command(f"{use} {options_for(WARM, keywords)}", 2).stderr
    with pytest.raises(ValueError, match=cause):
        dict(sensitivity=wingbeat.sensitivity, ensemble=wingbeat.choose_members)[use](
            lambda now: 1 / 0, WARM, **keywords)


def test_a_file_of_options_can_select_the_form_of_ensemble(command):
    command("forecast --model lorenz96 --spin-up -o x.npy")
    np.save("error.npy", np.full(40, 0.1))
    Path("options").write_text("model = 'lorenz96'\ntime = 0.2\n[ensemble]\nmembers = 5")
    command("ensemble x.npy --config options --error error.npy --min 0 -o e")
    members = wingbeat.ensemble(np.load("x.npy"), model="lorenz96", time=0.2, members=5, error=0.1,
                                lower=0)
    assert members[4] == pytest.approx(np.load("e/member005.npy")) and members.min() >= 0


def test_dynamics_that_one_saves_serve_the_other(command):
    command("forecast --model lorenz96 --spin-up -o x.npy")
    window = dict(time=0.4, records=10, amplitude=1e-3)
    first = wingbeat.perturb("lorenz96", np.load("x.npy"), runs=14, method="learned",
                             save_dynamics="fit", **window)
    again = command.perturb("x.npy --model lorenz96 --time 0.4 --records 10 --amplitude 1e-3 "
                            "--runs 5 --dynamics fit -o p.npy")
    assert again["growth"][0] > 0.95 * first.growth[0] and again["method"] == "learned"


def test_the_atmosphere_is_a_model_and_a_stand_in(command):
    command("forecast --model atmosphere --truncation 21 --spin-up --time 1h -o air.nc")
    state, options = xr.load_dataset("air.nc"), dict(truncation=21, amplitude=0.1)
    report = command.perturb("air.nc --model atmosphere --truncation 21 --time 1h --amplitude 0.1 "
                             "-o p.nc")
    found = wingbeat.perturb("atmosphere", state, time="1h", **options)
    assert found.growth == pytest.approx(report["growth"]) and found.method == "adjoint"
    rough = wingbeat.perturb(lambda now: now, state, method="stand-in", norm="energy", time="1h",
                             runs=4, **options)
    assert rough.method == "stand-in" and rough.model_runs <= 4
