import shutil

import numpy as np
import pytest
import wingbeat
import xarray as xr
from conftest import ROOT

RANDOM = np.random.default_rng(0)
MATRIX = RANDOM.normal(size=(30, 30))
STATE = np.zeros(30)  # So the control is the same for every linear model.
OPTIONS = dict(amplitude=1, block=2, iterations=4)


class Model:
    def __init__(self, fail_after=np.inf, matrix=MATRIX):
        self.states, self.fail_after, self.matrix = 0, fail_after, matrix

    def __call__(self, x):
        if self.states >= self.fail_after:
            raise KeyboardInterrupt
        self.states += x.size // 30
        return np.stack([x, x @ self.matrix.T], axis=-2)


@pytest.mark.parametrize("options", [{}, dict(batched=True), dict(check_noise=True)])
def test_an_interrupted_solve_repeats_only_one_forecast(options, tmp_path):
    first, second = Model(fail_after=4), Model()
    with pytest.raises(KeyboardInterrupt):
        wingbeat.perturb(first, STATE, workdir=tmp_path, **OPTIONS, **options)
    resumed = wingbeat.perturb(second, STATE, workdir=tmp_path, **OPTIONS, **options)
    whole = wingbeat.perturb(Model(), STATE, **OPTIONS, **options)
    assert np.allclose(resumed.perturbations, whole.perturbations, rtol=0, atol=1e-12)
    assert first.states + second.states - 1 == resumed.model_runs == whole.model_runs


def test_another_model_is_not_given_the_old_forecasts(tmp_path):
    old = wingbeat.perturb(Model(), STATE, workdir=tmp_path, **OPTIONS)
    files = len(list(tmp_path.rglob("*.npy")))
    with pytest.warns(RuntimeWarning, match="model no longer gives"):
        new = wingbeat.perturb(Model(matrix=2 * MATRIX), STATE, workdir=tmp_path, **OPTIONS)
    assert new.growth == pytest.approx(2 * old.growth)
    assert len(list(tmp_path.rglob("model.1/*.npy"))) == files


def test_another_state_shares_the_directory(tmp_path):
    for state, forecasts in (STATE, 10), (STATE + 1, 10), (STATE, 1):
        model = Model()
        assert not wingbeat.perturb(model, state, workdir=tmp_path, **OPTIONS).warnings
        assert model.states == forecasts


def test_a_failed_or_damaged_forecast_is_run_again(tmp_path):
    model = Model()
    with pytest.raises(wingbeat.ModelError, match="NaN"):
        wingbeat.perturb(lambda x: model(x) * (np.nan if model.states > 4 else 1), STATE,
                         workdir=tmp_path, **OPTIONS)
    whole = wingbeat.perturb(Model(), STATE, workdir=tmp_path, **OPTIONS)
    newest = max(tmp_path.rglob("*-1.npy"), key=lambda path: path.stat().st_mtime_ns)
    newest.write_bytes(newest.read_bytes()[:200])
    model = Model()
    again = wingbeat.perturb(model, STATE, workdir=tmp_path, **OPTIONS)
    assert again.growth == whole.growth and model.states == 2


def test_a_directory_that_cannot_be_written_costs_no_forecast(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(wingbeat.ResourceError, match="cannot write"):
        wingbeat.perturb(Model(fail_after=0), STATE, workdir=tmp_path / "file", **OPTIONS)


def test_the_adjoint_resumes_too(tmp_path):
    def solve():
        model, adjoint = Model(), Model(matrix=MATRIX.T)
        result = wingbeat.perturb(model, STATE, amplitude=1, runs=16, workdir=tmp_path,
                                  adjoint=lambda v: adjoint(v)[-1])
        return result.growth, model.states, adjoint.states

    growth, _, adjoint_calls = solve()
    assert adjoint_calls > 1 and solve() == (growth, 1, 1)


def stored_search(kind, workdir):
    """Made the directory beside this file, with release d39e816. Returns the calls it takes."""
    def model(x):
        calls.append(x)
        return x * [1, 3, 2] if kind == "array" else x.assign(t=3 * x.t + x.u)

    calls, state, options = [], np.float32([1, 2, 4]), {}
    if kind == "dataset":
        state = xr.Dataset(dict(t=("x", [280, np.nan]), u=("x", np.float32([5, 6])),
                                n=("x", [1, 2])))
        options = dict(variables=["u", "t"], source=dict(u=0, t=1))
    found = wingbeat.perturb(model, state, amplitude=0.5, method="full", workdir=workdir, **options)
    assert found.growth == pytest.approx([3]) and not found.warnings
    return len(calls)


@pytest.mark.parametrize("kind", ["array", "dataset"])
def test_a_released_work_directory_still_resumes(kind, tmp_path):
    shutil.copytree(ROOT / "tests/promises/release/python-1", tmp_path / "python-1")
    assert stored_search(kind, tmp_path) == 1 < stored_search(kind, tmp_path / "new")
