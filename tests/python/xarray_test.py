import numpy as np
import pytest
import wingbeat
import xarray as xr

RANDOM = np.random.default_rng(0)
LAT, LON, LEVEL = [-60.0, -20.1, 20.1, 60.0], [0.0, 90.0, 180.0, 270.0], [500.0, 850.0]
GRID = xr.DataArray(np.ones((4, 4)), dict(lat=LAT, lon=LON), attrs=dict(units="m s-1"))
GAIN = GRID.copy(data=RANDOM.permutation(16).reshape(4, 4) + 1.0)
AREA = np.cos(np.radians(GRID.lat))
EXACT = dict(amplitude=0.1, method="full")
pytestmark = pytest.mark.filterwarnings("ignore:the norm mixes")


def atmosphere():
    levels = xr.DataArray([1.0, 1.0], dict(level=("level", LEVEL, dict(units="hPa"))))
    state = xr.Dataset(dict(
        t=(280 * levels * GRID).assign_attrs(units="K", valid_max=280.0),
        ps=GRID.astype("f4").assign_attrs(units="hPa", cell_measures="area: cell"),
        cell=GRID, land=GRID.astype(int), gravity=9.8,
        z=GRID.assign_attrs(standard_name="surface_altitude")), attrs=dict(title="mine"))
    state.t.encoding = dict(dtype="i2", scale_factor=0.5, _FillValue=-1)
    return state


def amplify(state):
    t = (state.t * GAIN * state.level / 850).assign_attrs(units="K")  # xarray may keep the hPa.
    return state.assign(t=t, ps=3 * state.ps)


def peak_of(array):
    return {dim: float(array[dim][index]) for dim, index in abs(array).argmax(...).items()
            if dim != "member"}


def test_a_dataset_goes_in_and_datasets_come_out(tmp_path):
    state, seen = atmosphere(), []
    result = wingbeat.perturb(lambda x: seen.append(x) or amplify(x), state, count=2, **EXACT)
    assert len(result.warnings) == 1 and "(t in 'K', ps in 'hPa'); see `norm`" in result.warnings[0]
    assert seen[0].equals(state) and seen[-1].ps.dtype == "f4" and seen[-1].title == "mine"
    found = result.perturbations
    assert result.growth == pytest.approx([16, 15]) and list(found) == ["t", "ps"]
    assert found.t.dims == ("member", "level", "lat", "lon") and found.t.attrs == dict(units="K")
    assert peak_of(found.t[0]) == peak_of(GAIN) | dict(level=850)

    wingbeat.ensemble(state, result).to_netcdf(tmp_path / "members.nc")
    members = xr.load_dataset(tmp_path / "members.nc")
    xr.testing.assert_allclose(members.t[::2], state.t.broadcast_like(found.t) + found.t, 1e-12)
    assert members.land.equals(state.land)


def test_the_model_may_change_what_passes_through():
    def model(state):
        state["z"] += 1
        return state.assign(t=state.t * state.z)

    state = atmosphere()
    assert wingbeat.perturb(model, state, variables="t", **EXACT).growth == pytest.approx([2])
    assert state.identical(atmosphere())


RELABELLED = [
    lambda a: a.transpose(*a.dims[::-1]), lambda a: a.isel(lat=slice(None, None, -1)),
    lambda a: a.assign_coords(lon=(a.lon + 180) % 360 - 180).sortby("lon"),
    lambda a: a.rename(lat="latitude", lon="longitude").T,
    lambda a: a.assign_coords(lat=a.lat.astype("f4")),
    lambda a: a.reindex(lat=[80, *LAT], fill_value=99).expand_dims(time=[7])]


@pytest.mark.parametrize("relabel", RELABELLED)
def test_weights_targets_starts_and_output_are_matched_by_coordinates(relabel):
    north = (GRID.lat > 0) & (GRID.lon > 100)
    wanted = GAIN.where(north, 0)
    result = wingbeat.perturb(lambda x: relabel(GAIN * x), GRID, weights=relabel(AREA * GAIN),
                              target=relabel(north), **EXACT)
    assert result.growth == pytest.approx([float(wanted.max())])
    assert peak_of(result.perturbations) == peak_of(wanted)
    assert float((AREA * GAIN * result.perturbations**2).sum()) == pytest.approx(0.01)
    again = wingbeat.perturb(lambda x: GAIN * x, GRID, amplitude=0.1, block=1, iterations=1,
                             start=relabel(result.perturbations[0]))
    assert again.growth == pytest.approx(result.growth)


@pytest.mark.parametrize("options, cause", [
    (dict(weights=AREA.assign_coords(lat=AREA.lat + 1)), "weights.* lacks the state's lat = -60"),
    (dict(weights=AREA.rename(lat="k").drop_vars("k")), "dimension 'k' could be any"),
    (dict(target=AREA.drop_vars("lat")[:3]), "shape .3. over lat"),
    (dict(weights=xr.DataArray([1, 2], dict(level=("level", LEVEL, dict(units="Pa"))))), "850 Pa"),
    (dict(error=dict(t=GRID, ps=1)), "'m s-1' cannot be converted"),
    (dict(weights=dict(t=1)), "lacks the variable 'ps'"), (dict(lower=dict(q=0)), "variable 'q'"),
    (dict(variables=["t", "q"]), "no variable 'q'"), (dict(periodic="x"), "no axis 'x'"),
    (dict(history=[atmosphere().isel(lon=0)]), "has the shape"),
    (dict(amplitude=dict(q=1)), "no variable 'q'")])
def test_what_cannot_be_matched_is_refused_with_the_cause(options, cause):
    with pytest.raises(ValueError, match=cause):
        wingbeat.perturb(amplify, atmosphere(), **EXACT | options)


@pytest.mark.parametrize("model, cause", [
    (lambda x: x.drop_vars("ps"), "no variable 'ps'"), (lambda x: x.t.values, "a Dataset"),
    (lambda x: x.assign_coords(lon=x.lon + 45), "coordinate 'lon'"),
    (lambda x: x.assign(ps=x.ps.assign_attrs(units="m")), "units 'm'"),
    (lambda x: x.expand_dims(depth=[1, 2]), "depth")])
def test_output_that_cannot_be_matched_names_the_run_and_the_cause(model, cause):
    with pytest.raises(wingbeat.ModelError, match=f"run 1: .*{cause}"):
        wingbeat.perturb(model, atmosphere(), **EXACT)


def test_a_curved_grid_must_agree_and_units_may_be_spelt_otherwise():
    state = xr.DataArray(np.ones((4, 4)), dict(lat=(("y", "x"), GAIN.values)), ("y", "x"),
                         attrs=GRID.attrs)
    result = wingbeat.perturb(lambda x: (2 * x).T.assign_attrs(units="m/s"), state, **EXACT)
    assert result.growth == pytest.approx([2])
    with pytest.raises(ValueError, match="weights.* coordinate 'lat' is 14"):
        wingbeat.perturb(lambda x: x, state, weights=state[::-1], **EXACT)


@pytest.mark.parametrize("area, surface", [(1, 1), (AREA, 0.375 * AREA)])
def test_weights_over_levels_work_beside_a_surface_field(area, surface):
    layers = xr.DataArray([0.5, 0.25], dict(level=LEVEL[::-1]))
    found = wingbeat.perturb(lambda x: x.assign(ps=2 * x.ps), atmosphere(), weights=layers * area,
                             **EXACT)
    assert float((surface * found.perturbations.ps**2).sum()) == pytest.approx(0.01)


@pytest.mark.parametrize("batched", [False, True])
def test_records_may_lie_along_the_state_s_own_time(batched):
    def model(state):
        hours = state.time.values + np.arange(1, 4) * np.timedelta64(6, "h")
        return state.squeeze("time", drop=True) * xr.DataArray([5, 4, 3], dict(time=hours))

    state = GRID.expand_dims(time=[np.datetime64("2020-01-01", "ns")])
    result = wingbeat.perturb(model, state, batched=batched, **EXACT)
    assert result.growth == pytest.approx([3]) and result.perturbations.shape == (1, 1, 4, 4)


@pytest.mark.parametrize("fill", [np.nan, -999.0])
def test_missing_values_are_neither_perturbed_nor_measured(fill):
    state = GRID.where(GAIN < 16, fill).assign_attrs(missing_value=fill)
    result = wingbeat.perturb(lambda x: GAIN * x, state, weights=GRID.where(GAIN < 16), **EXACT)
    assert result.growth == pytest.approx([15])
    assert wingbeat.ensemble(state, result).isnull().sum() == 2


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_global_longitude_is_periodic_and_a_staggered_one_shares_its_axis():
    def solve(lon, **options):
        def model(x):
            h, u = x.h.values, x.u.values
            return dict(h=gain * (h + np.roll(u, 1)), u=u - np.roll(h, -1))

        state = xr.Dataset(dict(h=("lon", gain), u=("edge", gain)), dict(lon=lon))
        return wingbeat.perturb(model, state, amplitude=1, method="local", runs=14, **options)

    gain = np.r_[3, np.ones(36)]
    globe = np.arange(37) * 360 / 37
    shift = np.roll(np.eye(37), 1, axis=0)
    matrix = np.block([[np.diag(gain), gain[:, None] * shift], [-shift.T, np.eye(37)]])
    found, wrapped = solve(globe), solve(globe / 2, periodic="lon")
    assert found.growth == pytest.approx([np.linalg.norm(matrix, 2)])
    assert np.array_equal(found.perturbations.h, wrapped.perturbations.h)
    assert not np.array_equal(found.perturbations.h, solve(globe / 2).perturbations.h)


@pytest.mark.parametrize("model", [lambda x: (GAIN.values.ravel() * x.ravel()).reshape(4, 4),
                                   lambda x: np.multiply(x, GAIN.values, out=x)])
def test_a_model_written_for_numpy_still_takes_a_data_array(model):
    result = wingbeat.perturb(model, GRID, **EXACT)
    assert result.growth == pytest.approx([16]) and isinstance(result.perturbations, np.ndarray)
    assert isinstance(wingbeat.ensemble(GRID, result), np.ndarray)


def test_members_from_sets_with_different_variables():
    state = atmosphere()
    warm, low = (xr.ones_like(state[[name]]).expand_dims("member") for name in ("t", "ps"))
    members = wingbeat.ensemble(state, warm, low.assign(land=state.land), lower=dict(ps=0.75))
    assert members.t.mean(["level", "lat", "lon"]).values.tolist() == [281, 279, 280, 280]
    assert members.ps.mean(["lat", "lon"]).values.tolist() == [1, 1, 1.25, 0.75]
    assert members.land.equals(state.land)


def test_an_amplitude_may_be_the_rms_of_one_variable_and_an_adjoint_takes_increments():
    def transpose(increment):
        assert list(increment) == ["t", "ps"]
        return amplify(increment).transpose("lon", ...)

    result = wingbeat.perturb(amplify, atmosphere(), amplitude=dict(t=0.5), runs=20,
                              adjoint=transpose, method="adjoint", evolved=True)
    found = result.perturbations.t
    assert float((found**2).mean()) == pytest.approx(0.25) and result.growth[0] > 15.5
    xr.testing.assert_allclose(result.evolved.t, amplify(result.perturbations).t, atol=1e-9)


def test_output_is_converted_to_the_state_s_units_and_sorted_by_time():
    def model(now):
        gains = xr.DataArray([3, 2, 1], dict(time=[3, 2, 1]))
        return xr.Dataset(dict(ps=(100 * now.ps * gains).assign_attrs(units="Pa")))

    result = wingbeat.perturb(model, atmosphere(), variables="ps", **EXACT)
    assert result.growth == pytest.approx([3], 1e-4)


@pytest.mark.parametrize("calendar", ["standard", "360_day"])
def test_a_forecast_that_stops_early_is_refused(calendar):
    def model(now):
        calls.append(now)
        return (2 * now).assign_coords(time=times[[1 if len(calls) == 3 else 2]])

    calls, times = [], xr.date_range("2000-02-28", periods=3, freq="D", calendar=calendar)
    with pytest.raises(wingbeat.ModelError, match="run 3: .*time"):
        wingbeat.perturb(model, GRID.expand_dims(time=times[:1]), **EXACT)


def test_the_model_gets_the_variables_in_the_state_s_order():
    seen = []
    wingbeat.perturb(lambda x: seen.append(list(x)) or amplify(x), atmosphere(), amplitude=1,
                     variables=["ps", "t"], iterations=1)
    assert seen[-1] == list(atmosphere())


@pytest.mark.parametrize("labelled", [True, False])
def test_of_two_times_the_last_is_perturbed_and_both_reach_the_model(labelled):
    def model(both):
        assert (both.isel(time=0) == 5).all()
        later = (GAIN * both.isel(time=[1])).assign_coords(time=[12]).transpose("time", ...)
        return later if labelled else later.values

    state = xr.DataArray([5, 1], dict(time=("time", [0, 6], dict(units="hours")))) * GRID
    result = wingbeat.perturb(model, state, **EXACT)
    assert result.growth == pytest.approx([16]) and result.perturbations.time == 6
    members = wingbeat.ensemble(state, result)
    assert (members[:, 0] == 5).all() and members[:, 1].max() == pytest.approx(1.1)


def test_coordinates_of_text_match_by_their_labels():
    state = xr.DataArray([1.0, 1.0], dict(channel=["t850", "z500"]))
    result = wingbeat.perturb(lambda x: (x * [2, 3])[::-1], state, **EXACT,
                              target=xr.DataArray([0, 1], dict(channel=["z500", "t850"])))
    assert result.growth == pytest.approx([2])


def test_a_state_that_was_one_member_can_have_members():
    state = xr.Dataset(dict(t=GRID), dict(member=3))
    result = wingbeat.perturb(lambda x: GAIN * x.t, state, count=2, **EXACT)
    assert wingbeat.ensemble(state, result).t.shape == (4, 4, 4)


def test_start_vectors_may_lie_along_any_first_dimension():
    start = xr.concat([GRID, GRID.where(GAIN == 16, 0)], "mode")
    result = wingbeat.perturb(lambda x: GAIN * x, GRID, amplitude=1, iterations=1, start=start)
    assert result.growth == pytest.approx([16])


def test_an_ensemble_says_which_record_it_takes_and_refuses_a_slip_in_its_size():
    hours = np.datetime64("2020-01-01", "ns") + np.arange(3) * np.timedelta64(6, "h")
    state = xr.Dataset(dict(t=(("time", "x"), [[1.0, 2], [3, 4], [5, 6]])), dict(time=hours))
    result = wingbeat.perturb(lambda now: 2 * now, state, amplitude=1, record=1, method="full")
    with pytest.warns(RuntimeWarning, match="record 1"):
        members = wingbeat.ensemble(state, result)
    assert members.t.mean("member").values.ravel() == pytest.approx([3, 4])
    with pytest.raises(wingbeat.ResourceError, match="the ensemble needs"):
        wingbeat.ensemble(state, result, record=1, members=10**14)
