from pathlib import Path

import numpy as np
import pytest
from globe import RANDOM, atmosphere, first, write

GAINS = np.array([1.0, 3, 0.5, 2])
SCALE = "awk 'BEGIN { split(\"1 3 0.5 2\", gain) } { printf \"%.17g\\n\", $1 * gain[NR] }' $1 > $2"


@pytest.fixture
def scaling(command):
    """A model that multiplies by GAINS, and logs its inputs."""
    np.savetxt("x.txt", [1, 0.01, 1, 1])
    Path("scale.sh").write_text(f"{SCALE}\ncat $1 >> {Path.cwd().parent}/seen\n")
    return lambda options: command.perturb(
        f"x.txt --run 'sh scale.sh {{in}} {{out}}' -o p.txt {options}")


def test_the_amplitude_may_be_the_rms_of_a_variable(command):
    write("x.nc", atmosphere())
    found = command.perturb(f"x.nc {RANDOM} --norm energy --amplitude t=0.5 --min q=0")
    assert np.sqrt(np.mean(first("t") ** 2)) == pytest.approx(0.5)
    sizes = found["statistics"][0]["ps"]
    assert sizes["units"] == "Pa" and sizes["before"]["peak"] == abs(first("ps")).max()
    assert sizes["before"]["rms"] == pytest.approx(np.sqrt(np.mean(first("ps") ** 2)))
    command.refuses(f"perturb x.nc {RANDOM} --variable-weights t=0 --amplitude t=1",
                    "not perturbed anywhere")
    command.refuses(f"perturb x.nc {RANDOM} --amplitude z=1", "no variable 'z'")


def test_evolved_is_the_change_of_the_forecast(scaling):
    found = scaling("--amplitude 0.1 --method full --count 2 --evolved e.txt")
    assert np.allclose(np.loadtxt("e.txt"), GAINS[:, None] * np.loadtxt("p.txt"))
    assert [vector["state"]["after"]["peak"] for vector in found["statistics"]] == pytest.approx(
        [0.3, 0.2])


def test_the_analysis_error_measures_the_start(scaling):
    np.savetxt("error.txt", [1, 0.1, 1, 2])
    found = scaling("--amplitude 0.1 --method full --error error.txt")
    assert found["growth"] == pytest.approx([4])
    assert np.allclose(abs(np.loadtxt("p.txt")), [0, 0, 0, 0.2])


def test_the_model_sees_nothing_out_of_bounds(scaling):
    scaling("--amplitude 0.1 --runs 12 --min 0 --max 0=1.02")
    seen = np.loadtxt("../seen").reshape(-1, 4)
    assert seen.min() >= 0 and seen[:, 0].max() <= 1.02 and seen[:, 3].std() > 0.01


def test_shares_follow_a_built_in_model_s_energy(command):
    def energy_coordinates(name):
        h, hu, hv = np.load(name)
        return np.array([np.sqrt(9.81 / 2) * h, hu / np.sqrt(2 * h), hv / np.sqrt(2 * h)])

    water = "--model shallow-water --time 0.2"
    command("forecast --model shallow-water --spin-up --size 12 -o x.npy")
    sizes = command.perturb(f"x.npy {water} --amplitude h=0.002 -o p.npy")["statistics"][0]
    assert np.sqrt(np.mean(np.load("p.npy")[0, 0] ** 2)) == pytest.approx(0.002, rel=1e-3)
    np.save("y.npy", np.load("x.npy") + np.load("p.npy")[0])
    for name in "xy":
        command(f"forecast {name}.npy {name}.after.npy {water}")
    for when, suffix in ("before", ".npy"), ("after", ".after.npy"):
        parts = np.sum((energy_coordinates("y" + suffix) - energy_coordinates("x" + suffix)) ** 2,
                       axis=(1, 2))
        shares = [sizes[name][when]["share"] for name in ("h", "hu", "hv")]
        assert shares == pytest.approx(parts / parts.sum())
