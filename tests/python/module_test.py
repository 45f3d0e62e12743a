import signal
import threading

import netCDF4
import numpy as np
import pytest
import scipy.integrate
import scipy.linalg
import scipy.stats
import wingbeat

RANDOM = np.random.default_rng(0)
MATRIX = RANDOM.normal(size=(12, 12))
STATE = RANDOM.normal(size=(3, 4))


def linear(state):
    return (MATRIX @ state.ravel()).reshape(state.shape)


def test_a_model_integrated_by_scipy_agrees_with_its_svd():
    def model(state):
        return scipy.integrate.solve_ivp(
            lambda _, x: (np.roll(x, -1) - np.roll(x, 2)) * np.roll(x, 1) - x + 8, (0, 0.2), state,
            method="DOP853", rtol=1e-12, atol=1e-12).y[:, -1]

    state = 4 * RANDOM.normal(size=37)
    steps = 1e-4 * np.eye(37)
    jacobian = np.transpose([model(state + step) - model(state - step) for step in steps])
    _, values, vectors = scipy.linalg.svd(jacobian / 2e-4)
    for options, tolerance in (dict(iterations=10), 1e-4), (dict(runs=30, periodic=0), 1e-2):
        result = wingbeat.perturb(model, state, amplitude=1e-5, count=2, **options)
        assert result.growth == pytest.approx(values[:2], rel=tolerance)
        assert result.singular_values == pytest.approx(values[:2], rel=tolerance)
        assert abs(result.perturbations[0] @ vectors[0]) == pytest.approx(1e-5, rel=tolerance)
    assert result.method == "local" and result.model_runs <= 30


def test_the_module_does_not_depend_on_the_layout_of_numpy_s_structures():
    """They changed in NumPy 2. Whatever reads them first looks up this name."""
    with open(wingbeat._core.__file__, "rb") as binary:
        assert b"_ARRAY_API" not in binary.read()


def in_place(state):
    state[...] = linear(state)
    return state


def same_buffer(state, buffer=np.empty((3, 4))):
    buffer[...] = linear(state)
    state[...] = np.nan
    return buffer


@pytest.mark.parametrize("model, options", [
    (in_place, {}), (same_buffer, {}), (linear, dict(jobs=3)),
    (lambda state: np.asfortranarray(linear(state)), {}),
    (lambda state: linear(state).tolist(), {}),
    (lambda states: np.stack([linear(state) for state in states]), dict(batched=True))])
def test_any_way_of_returning_gives_the_same_answer(model, options):
    state = np.asfortranarray(STATE)
    result = wingbeat.perturb(model, state, amplitude=1, count=2, **options)
    expected = wingbeat.perturb(linear, STATE, amplitude=1, count=2)
    assert np.array_equal(result.perturbations, expected.perturbations)
    assert result.growth == pytest.approx(scipy.linalg.svdvals(MATRIX)[:2])
    assert np.array_equal(state, STATE)


def test_float32_stays_float32_and_its_rounding_is_noticed():
    seen = []
    state = np.float32(STATE)
    result = wingbeat.perturb(lambda x: seen.append(x.dtype) or linear(x), state, amplitude=0.1)
    assert set(seen) == {result.perturbations.dtype} == {wingbeat.ensemble(state, result).dtype}
    assert seen[0] == np.float32 and result.perturbations.shape == (1, 3, 4)
    with pytest.raises(ValueError, match="lost in float32"):
        wingbeat.perturb(linear, state, amplitude=1e-8)
    with pytest.warns(RuntimeWarning, match="blurred by float32"):
        wingbeat.perturb(linear, state, amplitude=3e-6)


def test_a_scalar_and_a_masked_state():
    assert wingbeat.perturb(lambda x: 3 * x, 2.0, amplitude=1).growth == pytest.approx([3])
    state = np.ma.masked_greater(STATE, 0.5)
    result = wingbeat.perturb(lambda x: 2 * x, state, amplitude=1, weights=[1, 2, 3, 4])
    assert state.mask.any() and not result.perturbations[0][state.mask].any()
    assert (result.perturbations**2 * [1, 2, 3, 4]).sum() == pytest.approx(1)


@pytest.mark.parametrize("jobs", [1, 2])
def test_exceptions_and_ctrl_c_come_through_as_themselves(jobs):
    error = KeyError("mine")

    def failing(state):
        raise error

    with pytest.raises(KeyError) as caught:
        wingbeat.perturb(failing, STATE, amplitude=1, jobs=jobs)
    assert caught.value is error

    def interrupted(state):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        return state

    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        wingbeat.perturb(interrupted, STATE, amplitude=1, jobs=jobs)


@pytest.mark.parametrize("model, cause", [
    (np.transpose, r"run 1: .* \(4, 3\) for \(3, 4\)"), (lambda x: None, "returned None"),
    (lambda x: 1j * x, "real numbers"), (lambda x: x[None, None], "leading axes"),
    (lambda x: np.where(x == STATE, x, np.nan), "run 2: .*NaN")])
def test_a_bad_forecast_names_its_run(model, cause):
    with pytest.raises(wingbeat.ModelError, match=cause):
        wingbeat.perturb(model, STATE, amplitude=1)


@pytest.mark.parametrize("options, cause", [
    (dict(runs=0), "runs must be"), (dict(method="best"), "no method 'best'"),
    (dict(weights=[1, 2]), "does not broadcast"), (dict(weights=-1), "not negative"),
    (dict(start=np.ones((4, 3))), "start has the shape"), (dict(periodic=2), "axis 2"),
    (dict(periodic=[True]), "a flag for each"), (dict(periodic=(1, 1)), "repeats an axis"),
    (dict(amplitude=0), "amplitude")])
def test_bad_options_are_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        wingbeat.perturb(linear, STATE, **{"amplitude": 1, **options})


def test_progress_and_a_memory_limit(tmp_path):
    state = RANDOM.normal(size=50_000)
    calls = []
    held = wingbeat.perturb(np.sin, state, amplitude=0.1, progress=lambda *both: calls.append(both))
    assert calls[0] == (1, 42) and calls[-1] == (42, 42)
    streamed = wingbeat.perturb(np.sin, state, amplitude=0.1, memory="8MB", workdir=tmp_path / "w")
    assert np.array_equal(streamed.perturbations, held.perturbations)
    assert (tmp_path / "w").exists()
    with pytest.raises(wingbeat.ResourceError, match="limit"):
        wingbeat.perturb(np.sin, state, amplitude=0.1, memory=10**6)


def test_ensemble_is_centred_within_bounds():
    members = wingbeat.ensemble([1, 5], [[1, 1], [0, -1]], scale=2, lower=0)
    assert members.tolist() == [[2, 7], [0, 3], [1, 3], [1, 7]]


def test_float32_members_stay_within_bounds_that_float32_cannot_hold():
    members = wingbeat.ensemble(np.float32([0.75, 1.05]), [0.1, 0.1], lower=0.7, upper=1.1)
    assert 0.7 <= float(members.min()) < 0.70001 and 1.09999 < float(members.max()) <= 1.1


def test_gaussian_members_span_all_the_sets_and_have_the_spread_of_the_error():
    first = wingbeat.perturb(lambda x: [3, 1, 1] * x, np.zeros(3), amplitude=1)
    members = wingbeat.ensemble(np.zeros(3), first, [0, 1e-3, 0], members=2000, error=[2, 2, 0])
    assert members.shape == (2000, 3) and np.array_equal(members[::2], -members[1::2])
    assert members.std(axis=0) == pytest.approx([2, 2, 0], abs=0.15)
    assert scipy.stats.kurtosis(members[:, 0]) == pytest.approx(0, abs=0.5)
    assert wingbeat.ensemble(np.zeros(3), [first, first]).shape == (4, 3)


def test_masks_are_kept_in_netcdf_variables_and_in_lists(tmp_path):
    with netCDF4.Dataset(tmp_path / "sea.nc", "w") as file:
        file.createDimension("x", 3)
        sea = file.createVariable("sea", "f8", "x", fill_value=-999.0)
        sea[:] = np.ma.masked_equal([0, 1, 2], 0)
        for state in sea, [sea, sea]:
            result = wingbeat.perturb(lambda x: [9, 2, 1] * x, state, amplitude=1,
                                      history=[sea[:] + np.ones(np.shape(state))])
            assert result.growth == pytest.approx([2]) and not result.perturbations[..., 0].any()


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("periodic", [(False, True), np.array([False, True]), [-1], np.int8(1)])
def test_periodic_takes_flags_or_axes(periodic):
    def solve(axes):
        return wingbeat.perturb(lambda x: gain * (x + np.roll(x, 1, axis=1)), gain, amplitude=1,
                                method="local", runs=24, periodic=axes).perturbations

    gain = np.random.default_rng(1).uniform(size=(13, 17))
    assert np.array_equal(solve(periodic), solve(1)) and not np.array_equal(solve(1), solve(True))


@pytest.mark.parametrize("model, batched", [
    (lambda x: [x, 9 * x, linear(x)], False), (lambda x: linear(x)[None], False),
    (lambda states: [[9 * x, linear(x)] for x in states], True)])
@pytest.mark.parametrize("options", [dict(method="full"), dict(iterations=3)])
def test_the_last_record_is_the_forecast(model, batched, options):
    result = wingbeat.perturb(model, STATE, amplitude=1, batched=batched, **options)
    assert result.growth == pytest.approx(scipy.linalg.svdvals(MATRIX)[:1])


@pytest.mark.parametrize("batched", [False, True])
def test_an_adjoint_is_used_counted_and_checked(batched):
    def transpose(v):
        calls.extend(v.reshape(-1, 12))
        return (v.reshape(-1, 12) @ MATRIX).reshape(v.shape)

    def model(x):
        calls.extend(x.reshape(-1, 12))
        return (x.reshape(-1, 12) @ MATRIX.T).reshape(x.shape)

    calls, scale = [], np.sqrt(np.tile([1, 2, 3, 4], 3))
    result = wingbeat.perturb(model, STATE, amplitude=1, runs=12, adjoint=transpose,
                              method="adjoint", weights=[1, 2, 3, 4], batched=batched)
    assert result.growth[0] > 0.9 * np.linalg.norm(scale[:, None] * MATRIX / scale, 2)
    assert result.adjoint_mismatch < 1e-10 and result.model_runs == len(calls) <= 12
    assert len(result.growth_by_run) == len(calls)


def test_error_source_and_evolved():
    error = np.linspace(1, 2, 12).reshape(3, 4)
    result = wingbeat.perturb(linear, STATE, amplitude=1, method="full", error=error,
                              source=[[1], [0], [0]], evolved=True)
    assert result.growth == pytest.approx([np.linalg.norm(MATRIX[:, :4] * error[0], 2)])
    assert np.linalg.norm(result.perturbations / error) == pytest.approx(1)
    assert result.evolved[0] == pytest.approx(linear(result.perturbations[0]))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_the_model_sees_no_state_beyond_the_bounds():
    seen = []
    wingbeat.perturb(lambda x: seen.append(x) or linear(x), np.float32(np.full((3, 4), 0.75)),
                     amplitude=0.3, lower=[0.7, 0, 0, 0], upper=0.9)
    seen = np.float64(seen)
    assert 0.7 <= seen[..., 0].min() < 0.701 and 0.899 < seen.max() <= 0.9


def test_a_transform_gives_the_norm_and_must_have_a_true_inverse():
    def times(matrix):
        return lambda x: (matrix @ x.ravel()).reshape(x.shape)

    root = np.eye(12) + 0.3 * np.roll(np.eye(12), 1, axis=0)
    inverse = np.linalg.inv(root)
    result = wingbeat.perturb(linear, STATE, amplitude=1, method="full", transform=times(root),
                              inverse=times(inverse))
    assert result.growth == pytest.approx([np.linalg.norm(root @ MATRIX @ inverse, 2)])
    assert np.linalg.norm(root @ result.perturbations.ravel()) == pytest.approx(1)
    for wrong, cause in (None, "both"), (times(inverse.T), "differs from the state"):
        with pytest.raises(ValueError, match=cause):
            wingbeat.perturb(linear, STATE, amplitude=1, transform=times(root), inverse=wrong)


def test_a_stand_in_proposes_for_free():
    rough = MATRIX + 0.1 * np.random.default_rng(2).normal(size=MATRIX.shape)
    pair = [lambda x, m=m: (m @ x.ravel()).reshape(3, 4) for m in (rough, rough.T)]
    result = wingbeat.perturb(linear, STATE, amplitude=1, runs=6, method="stand-in", stand_in=pair)
    assert result.model_runs <= 6 and result.growth[0] > 0.97 * np.linalg.norm(MATRIX, 2)


def test_a_region_of_an_array_is_by_axis_and_a_warning_points_at_the_caller():
    result = wingbeat.perturb(linear, STATE, amplitude=1, method="full",
                              region={0: 2, 1: [(0, 0), (2, 3)]})
    assert result.growth == pytest.approx([np.linalg.norm(MATRIX[[8, 10, 11]], 2)])
    with pytest.warns(RuntimeWarning) as heard:
        wingbeat.perturb(lambda x: x, STATE, amplitude=1)
    assert heard[0].filename == __file__
