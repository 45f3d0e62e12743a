"""wingbeat ensemble: combinations of several files, scaled to an analysis error."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from conftest import ROOT

SHAPE = (3, 8)


@pytest.fixture
def vectors(command):
    random = np.random.default_rng(0)
    vectors = random.normal(size=(5, *SHAPE))
    np.save("x.npy", random.normal(size=SHAPE))
    np.save("a.npy", vectors[:2])
    np.save("b.npy", vectors[2:])
    return vectors


def increments(directory):
    """Those of the plus members, after checking that each has its mirror image."""
    plus, minus = (np.array([np.load(path) for path in sorted(Path(directory).glob(sign + "*"))])
                   - np.load("x.npy") for sign in ("plus", "minus"))
    np.testing.assert_allclose(plus, -minus, atol=1e-12)
    return plus


def rms(values, axis=None):
    return np.sqrt(np.mean(values**2, axis))


def test_each_vector_of_each_file_gives_a_pair(command, vectors):
    command("ensemble x.npy a.npy b.npy -o e")
    np.testing.assert_allclose(increments("e"), vectors, atol=1e-12)


def test_members_combine_all_vectors_and_follow_the_seed(command, vectors):
    for name, seed in ("e", 1), ("same", 1), ("other", 2):
        command(f"ensemble x.npy a.npy b.npy --members 14 --seed {seed} -o {name}")
    weights, residuals, _, _ = np.linalg.lstsq(vectors.reshape(5, -1).T,
                                               increments("e").reshape(7, -1).T, rcond=None)
    assert residuals.max() < 1e-20 and np.linalg.matrix_rank(weights) == 5
    assert np.sum(weights**2) == pytest.approx(7)
    assert np.array_equal(increments("e"), increments("same"))
    assert not np.allclose(increments("e"), increments("other"))


def test_the_spread_fits_the_error_before_it_is_scaled(command, vectors):
    error = np.linspace(0, 0.7, 8)
    np.save("error.npy", error)
    command("ensemble x.npy a.npy b.npy --members 20 --error error.npy --scale 0.5 -o e")
    spread = rms(increments("e"), 0)
    ratio = spread[:, 1:] / error[1:]
    assert np.sum(ratio**2) / np.sum(ratio) == pytest.approx(0.5)
    assert not spread[:, 0].any()


def test_files_may_perturb_different_variables(command):
    def save(name, dimensions, **fields):
        xr.Dataset({key: (dimensions, value) for key, value in fields.items()}).to_netcdf(name)

    land = np.array([1, 1, 1, np.nan])
    save("x.nc", "x", t=280 * land, u=np.zeros(4), q=np.ones(4))
    save("t.nc", ("member", "x"), t=[[3, -3, 3, np.nan]])
    save("u.nc", ("member", "x"), u=[[0, 0, 1e-3, 1e-3]])
    save("error.nc", "x", t=0.5 * land, u=np.full(4, 2.0))
    command("ensemble x.nc t.nc u.nc --error error.nc -o e")
    members = xr.concat([xr.load_dataset(path) for path in Path("e").iterdir()], "member")
    np.testing.assert_allclose(members.t.std("member"), 0.5 * land)
    np.testing.assert_allclose(members.u.std("member"), [0, 0, 2, 2])
    assert (members.q == 1).all()


def test_combinations_keep_float32_members_within_bounds(command, vectors):
    np.save("x.npy", np.full(SHAPE, 0.9, np.float32))
    command("ensemble x.npy a.npy --members 6 --min 0.7 --max 1.1 -o e")
    members = np.array([np.load(path) for path in Path("e").iterdir()], float)
    assert 0.7 <= members.min() < 0.70001 and 1.09999 < members.max() <= 1.1


@pytest.mark.parametrize("options, cause", [
    ("a.npy --members 5", "pairs"),
    ("a.npy --error negative.npy", "negative.npy"),
    ("a.npy zero.npy --error one.npy", "set 2"),
    ("a.npy short.npy", "short.npy"),
])
def test_bad_input_is_named_and_makes_no_file(command, vectors, options, cause):
    for name, value in ("negative", -1), ("zero", 0), ("one", 1):
        np.save(name, np.full(SHAPE, value, float))
    np.save("short", np.ones(5))
    command.refuses(f"ensemble x.npy {options} -o e", cause)
    assert not Path("e").exists()


def test_a_state_in_two_files_gives_directories_that_a_second_run_replaces(command):
    xr.Dataset({"t": ("x", [1., 2.])}).to_netcdf("t.nc")
    xr.Dataset({"u": ("x", [3., 4.])}).to_netcdf("u.nc")
    xr.Dataset({name: (("member", "x"), [[1., 0.]]) for name in "tu"}).to_netcdf("p.nc")
    for scale in 1, 2:
        command(f"ensemble t.nc p.nc --with u.nc --scale {scale} -o e")
        assert list(xr.load_dataset("e/plus001/t.nc").t) == [1 + scale, 2]
        assert list(xr.load_dataset("e/minus001/u.nc").u) == [3 - scale, 4]


def test_no_member_overwrites_an_input(command, vectors):
    np.save("minus001.npy", np.ones(SHAPE))
    command.refuses("ensemble x.npy a.npy --error minus001.npy -o .", "would overwrite")
    assert np.all(np.load("minus001.npy") == 1) and not Path("plus001.npy").exists()


def run_page(name):
    scripts = re.findall(r"<!-- tested -->\n```sh\n(.*?)```", (ROOT / name).read_text(), re.S)
    done = subprocess.run(["sh", "-ec", "".join(scripts)], capture_output=True, text=True)
    assert scripts and done.returncode == 0 and "warning" not in done.stderr, done.stderr


def test_the_sensitivity_in_the_manual(command):
    run_page("docs/sensitivity.md")
    command("ensemble water.nc highest.nc --output worst")


def test_both_forms_in_the_manual(command):
    run_page("docs/ensembles.md")
    chosen = np.array([np.loadtxt(path) for path in Path("chosen").iterdir()])
    assert len(chosen) == 10 and chosen.mean(axis=0) == pytest.approx(np.loadtxt("state.txt"))
    assert chosen.std(axis=0) == pytest.approx(np.full(40, 0.2), rel=0.3)
    assert np.loadtxt("spread.txt").mean() > 0.2
    members = np.array([np.loadtxt(path) for path in Path("members").iterdir()])
    ratio = members.std(axis=0) / 0.2
    assert np.sum(ratio**2) / np.sum(ratio) == pytest.approx(0.6)
