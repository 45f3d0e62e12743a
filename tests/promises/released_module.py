"""A program written for release bfbbd79, which uses all of its module. Never edit it to make it
pass. The model shifts and scales, and its singular values are 6, 5, ... 1."""

import tempfile
import warnings

import numpy as np
import wingbeat

GAINS = np.array([[6.0, 5, 4], [3, 2, 1]])
STATE = np.arange(1.0, 7).reshape(2, 3)


def model(x):
    return np.roll(GAINS * x, 1, axis=-1)


def raises(error, call):
    try:
        call()
    except error:
        return True
    return False


def solve(state=STATE, forecast=model, **options):
    return wingbeat.perturb(forecast, state, amplitude=0.5, **options)


result = solve(count=2)
assert isinstance(result, wingbeat.Result) and isinstance(wingbeat.__version__, str)
assert np.allclose(result.growth, [6, 5]) and np.allclose(result.singular_values, [6, 5])
assert np.allclose(abs(result.perturbations), 0.5 * np.eye(2, 6).reshape(2, 2, 3))
assert (result.method, result.dimension, result.stop_reason) == ("arnoldi", 6, "full_space")
assert result.model_runs == 9 and result.explanation and result.warnings == []
assert result.residual < 1e-9 and result.prediction_error is None and result.noise is None
assert wingbeat.Result(result.perturbations, result.growth, result.singular_values, 9, "arnoldi",
                       "", 6, "full_space", None, None, None, []).model_runs == 9

for method in "arnoldi", "full", "local", "auto":
    assert np.isclose(solve(method=method, runs=40, periodic=1, jobs=2).growth[0], 6)

reports = []
with tempfile.TemporaryDirectory() as directory:
    for seed in 7, 8:
        checked = solve(block=2, iterations=3, hessenberg="square", start=result.perturbations[:1],
                        history=[STATE - 1], seed=seed, batched=True, check_noise=True,
                        periodic=True, memory="1GB", workdir=directory,
                        progress=lambda done, planned: reports.append(done))
        assert np.isclose(checked.growth[0], 6) and checked.noise == 0
        assert reports[-1] == checked.model_runs

assert np.isclose(solve(weights=[1, 4, 1], periodic=[0, 1], memory=10 ** 9).growth[0], 12)
assert np.isclose(solve(target=[[0], [1]], method="full").growth[0], 3)
assert np.isclose(solve(np.ma.masked_where(GAINS > 3, STATE)).growth[0], 3)
assert solve(np.float32(STATE)).perturbations.dtype == np.float32

members = wingbeat.ensemble(STATE, result, scale=4, lower=0, upper=9)
assert members.shape == (4, 2, 3) and np.allclose(sorted(members[:2, 0, 0]), [0, 2])
assert np.allclose(wingbeat.ensemble(STATE, result.perturbations)[0],
                   STATE + result.perturbations[0])

assert raises(wingbeat.ModelError, lambda: solve(forecast=lambda x: x * np.nan))
assert raises(wingbeat.ResourceError, lambda: solve(memory=1))
assert raises(ZeroDivisionError, lambda: solve(forecast=lambda x: 1 / 0))
assert raises(ValueError, lambda: solve(method="other"))
assert raises(TypeError, lambda: solve(forecast=None))
with warnings.catch_warnings(record=True) as heard:
    warnings.simplefilter("always")
    assert solve(forecast=np.zeros_like).warnings and heard[0].category is RuntimeWarning
