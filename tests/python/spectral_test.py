"""The learned method on the two spectral examples, against the SVD of a dense Jacobian."""

import sys

import numpy as np
import pytest
import scipy.sparse.linalg
import wingbeat
from conftest import ROOT

sys.path.append(str(ROOT / "docs/examples"))
import kuramoto_sivashinsky  # noqa: E402
import turbulence  # noqa: E402


def best_growth(model, state):
    control = model.forecast(state)[-1]
    units = 1e-7 * np.eye(state.size).reshape(-1, 16, *state.shape)
    columns = np.concatenate([model.forecast(state + block)[:, -1] - control for block in units])
    return scipy.sparse.linalg.svds(columns.reshape(state.size, -1) / 1e-7, 1)[1][0]


@pytest.mark.parametrize("model, points, runs, goal",
                         [(kuramoto_sivashinsky, 256, 16, 0.95), (turbulence, 32, 20, 0.85)])
def test_auto_reaches_its_goal_with_no_further_option(model, points, runs, goal):
    state = model.spun_up(0, points)
    result = wingbeat.perturb(model.forecast, state, amplitude=1e-5, runs=runs)
    assert result.method == "learned"
    assert np.log(result.growth[0]) / np.log(best_growth(model, state)) > goal


def test_records_too_far_apart_are_named():
    with pytest.warns(RuntimeWarning, match="far from the best"):
        wingbeat.perturb(lambda state: turbulence.forecast(state)[4::5], turbulence.spun_up(0, 48),
                         amplitude=1e-5, runs=10)


def test_the_command_learns_from_a_program_and_resumes(command, tmp_path):
    state = kuramoto_sivashinsky.spun_up(1, 256)
    np.save("x.npy", state)
    log = tmp_path / "log"
    run = f"echo >> {log}; {sys.executable} {kuramoto_sivashinsky.__file__} {{in}} {{out}}"
    line = f"x.npy --run '{run}' --amplitude 1e-5 --runs 10 --workdir w"
    first = command.perturb(f"{line} -o p.npy")
    assert first["method"] == "learned"
    assert first["growth"][0] > 0.9 * best_growth(kuramoto_sivashinsky, state)
    assert command.perturb(f"{line} -o q.npy")["growth"] == first["growth"]
    assert len(log.read_text()) == first["model_runs"]
