import re
import sys
from pathlib import Path

import numpy as np
import pytest

LORENZ = "--model lorenz96 --time 0.2 --amplitude 0.015"


@pytest.fixture
def lorenz(command):
    command("forecast --model lorenz96 --spin-up --output x.npy")
    return command


def test_increments_are_orthogonal_and_grow_as_reported(lorenz):
    weights = np.linspace(0, 2, 40)
    target = np.arange(40) < 15
    np.save("w.npy", weights)
    np.save("t.npy", target)
    found = lorenz.perturb(f"x.npy {LORENZ} --count 3 --weights w.npy --target t.npy -o p.npy")
    increments = np.load("p.npy")
    assert increments.shape == (3, 40) and not increments[:, 0].any()
    assert np.allclose(increments * weights @ increments.T / 0.015**2, np.eye(3), atol=1e-12)
    assert (found["method"], found["model_runs"]) == ("arnoldi", 1 + 39 + 3)

    lorenz("ensemble x.npy p.npy --output members")
    for name in "x", "members/plus002":
        lorenz(f"forecast {name}.npy {name}.later.npy --model lorenz96 --time 0.2")
    change = np.load("members/plus002.later.npy") - np.load("x.later.npy")
    assert np.sqrt(change**2 @ (weights * target)) / 0.015 == pytest.approx(found["growth"][1])


def test_forecast_is_a_run_program_and_gives_the_built_in_answer(lorenz):
    inside = lorenz.perturb(f"x.npy {LORENZ} --runs 20 -o a.npy")
    outside = lorenz.perturb(
        "x.npy --run 'wingbeat forecast {in} {out} --model lorenz96 --time 0.2' "
        "--periodic 0 --amplitude 0.015 --runs 20 --jobs 2 -o b.txt")
    assert inside["method"] == outside["method"] == "local" and outside["model_runs"] <= 20
    assert np.allclose(np.load("a.npy")[0], np.loadtxt("b.txt"), atol=1e-8)
    best = lorenz.perturb(f"x.npy {LORENZ} --method full -o c.npy")
    assert inside["growth"][0] > 0.99 * best["growth"][0]


@pytest.mark.parametrize("name", ["p.npy", "p.txt", "p.csv", "p.nc"])
def test_an_earlier_output_is_a_start(lorenz, name):
    best = lorenz.perturb(f"x.npy {LORENZ} --method full --count 2 -o {name}")
    again = lorenz.perturb(f"x.npy {LORENZ} --start {name} --count 2 --iterations 1 -o q.npy")
    assert again["growth"] == pytest.approx(best["growth"], rel=1e-2)


def test_history_starts_from_the_newest_chord(lorenz):
    for old, new in ("x", "y"), ("y", "z"):
        lorenz(f"forecast {old}.npy {new}.npy --model lorenz96 --time 0.02")
    lorenz.perturb(f"z.npy {LORENZ} --history x.npy y.npy --block 1 --iterations 1 -o p.npy")
    chord = np.load("z.npy") - np.load("y.npy")
    assert np.allclose(np.load("p.npy")[0], 0.015 * chord / np.linalg.norm(chord))


def test_a_memory_limit_keeps_the_answer(command):
    command("forecast --model lorenz96 --spin-up --size 50000 --time 2 -o x.npy")
    command.perturb(f"x.npy {LORENZ} -o a.npy")
    command.perturb(f"x.npy {LORENZ} --memory 8MB --workdir work -o b.npy")
    assert np.array_equal(np.load("a.npy"), np.load("b.npy"))
    assert command.perturb(f"x.npy {LORENZ} --memory 8MB --runs 30 -o c.npy")["method"] == "arnoldi"
    command.refuses(f"perturb x.npy {LORENZ} --memory 8MB --method local -o d.npy", "cannot keep")
    command.refuses(f"perturb x.npy {LORENZ} --memory 1MB -o d.npy", "memory")


@pytest.mark.parametrize("name", ["w.npy", "w.txt", "w.nc"])
def test_shallow_water_in_every_format_with_a_plot(command, name):
    command(f"forecast --model shallow-water --spin-up --size 12 -o {name}")
    text = command(f"perturb {name} --model shallow-water --time 0.2 --amplitude 0.035 --runs 90 "
                   "-o p.npy --plot \"it's `a` $plot.svg\"").stdout
    assert "lower bound" in text and float(re.search(r"\n +1 +(\S+)", text)[1]) > 1.02
    assert "measured" in Path("it's `a` $plot.svg").read_text()


def test_bounds_keep_the_pair_centred(command):
    np.save("x.npy", np.float32([[0.75, 2], [0.75, 2]]))
    np.save("p.npy", np.ones((1, 2, 2)))
    command("ensemble x.npy p.npy --min 1=0.7 --scale 0.5 -o e")
    plus, minus = np.load("e/plus001.npy"), np.load("e/minus001.npy")
    assert plus.dtype == np.float32 and float(minus[1].min()) >= 0.7
    assert np.allclose(minus, [[0.25, 1.5], [0.7, 1.5]]) and np.allclose(plus[1], [0.8, 2.5])


def test_warns_of_a_large_amplitude_and_of_noise(lorenz):
    assert "far from the predicted" in lorenz(
        "perturb x.npy --model lorenz96 --time 1 --amplitude 30 -o p.npy").stderr
    Path("noisy.py").write_text("import sys, numpy as np\nx = np.load(sys.argv[1])\n"
                                "np.save(sys.argv[2], x + np.random.normal(0, 0.01, x.shape))")
    found = lorenz.perturb(f"x.npy --run '{sys.executable} noisy.py {{in}} {{out}}' "
                           "--amplitude 0.1 --runs 5 --check-noise -o p.npy")
    assert found["noise"] > 0.3 and any("not repeatable" in text for text in found["warnings"])


@pytest.mark.parametrize("options, cause", [
    ("x.npy -o missing/p.npy", "cannot write missing/p.npy"),
    ("x.npy -o ./x.npy", "would overwrite"),
    ("x.npy -o .", "not the name of a regular file"),
    ("absent.npy -o p.npy", "cannot read absent.npy"),
    ("x.npy -o p.npy --weights negative.npy", "has -1 at index [2]"),
    ("x.npy -o p.npy --weights nan.npy", "NaN"),
    ("x.npy -o p.npy --weights short.npy", "has the shape (3), but the state has (4)"),
    ("x.npy -o p.npy --start short.npy", "has the shape (3)"),
    ("nan.npy -o p.npy", "has NaN at index [2]"),
    ("large.npy -o p.npy", "lost in float32 rounding"),
    ("x.npy -o p.npy --count 5", "count is 5"),
    ("x.npy -o p.npy --block -1", "whole number"),
    ("x.npy -o p.npy --runs 2", "at least 3"),
    ("x.npy -o p.npy --runs 4 --method full", "takes 6 runs"),
    ("x.npy -o p.npy --runs 9 --iterations 2", "excludes"),
    ("x.npy -o p.npy --periodic 1", "no axis '1'"),
    ("x.npy -o p.npy --plot p.gif", ".png, .svg or .pdf"),
    ("x.npy -o p.npy --memory lots", "lots")])
def test_bad_input_is_refused_before_the_first_forecast(command, options, cause):
    for name, values in dict(x=[1., 2, 3, 4], negative=[1., 1, -1, 1], nan=[1, 1, np.nan, 1],
                             short=[1., 1, 1], large=np.float32([1e7] * 4)).items():
        np.save(name, values)
    command.refuses(f"perturb {options} --amplitude 0.01 "
                    f"--run 'touch {Path.cwd()}/ran; cp {{in}} {{out}}'", cause)
    assert sorted(path.suffix for path in Path().iterdir()) == [".npy"] * 5
