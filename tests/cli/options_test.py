import json
import re
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from globe import AXES, GRID, RANDOM, field, first, write

LORENZ = "--model lorenz96 --time 0.2"


@pytest.fixture
def lorenz(command):
    command("forecast --model lorenz96 --spin-up --output x.npy")
    return command


def test_the_short_help_fits_a_screen_and_names_every_option(command):
    short, full = (command(f"perturb {flag}").stdout for flag in ("--help", "--help-all"))
    assert len(short.splitlines()) <= 40 and max(map(len, full.splitlines())) <= 100
    assert set(re.findall(r"--[a-z-]+", full)) <= set(re.findall(r"--[a-z-]+", short))


def test_options_come_from_a_file_and_the_command_line_wins(lorenz):
    Path("options").write_text("""
        # For all commands.
        model = "lorenz96"
        --time 0.2
        [perturb]
        amplitude = 0.015  # The norm.
        iterations = 3
        count = 3
        periodic = ["0"]
        check_noise = false
        json = true
        output = 'a b.npy'
        [ensemble]
        scale = 2
        """)
    found = json.loads(lorenz("perturb x.npy --config options --runs 20 --count 2").stdout)
    assert found == lorenz.perturb(f"x.npy {LORENZ} --amplitude 0.015 --runs 20 --count 2 -o b.npy")
    assert np.array_equal(np.load("a b.npy"), np.load("b.npy"))


def test_a_command_in_a_file_keeps_its_own_quotes(lorenz):
    Path("options").write_text("run = 'cp' {in} {out} && test '#, ' = \"#, \" # Copies.\n")
    found = lorenz.perturb("x.npy --config options --amplitude 1 --iterations 1 -o p.npy")
    assert found["growth"] == pytest.approx([1])


GAINS = "--run 'sh gains {in} {out}' --amplitude 1 --method full"


def with_file(command, text, more="-o p.txt"):
    """Four points grow by 1, 4, 2 and 3."""
    np.savetxt("x.txt", np.ones(4))
    Path("gains").write_text("""awk '{printf "%.17g\\n", substr("1423", NR, 1) * $1}' $1 >$2""")
    Path("options").write_text(text)
    return command.perturb(f"x.txt {GAINS} --config options {more}")


@pytest.mark.parametrize("text", [
    'region = [\n  "0=0:0", # One.\n\n  "0=2:3",\n]', "region = [0=0:0, 0=2:3]",
    "region = 0=0:0\nregion = 0=2:3", 'region = """\n0=2:3"""', '"region" = "0=2\\u003a3"',
    "perturb.region = '0=2:3'\nensemble.scale = 2", "region = {0 = [2, 3]}",
    '\ufeff[ "perturb" ] # Ours.\r\nregion.0 = [[0, 0], [2, 3]]\r\nseed = 1_000\r\n',
    "[perturb.region]\n0 = ['0:0', '2:3']", "[region]\n0 = '2:3'",
    "[ensemble]\nmin = [\n'q=0',\n]\n[perturb]\n--region 0=2:3"])
def test_toml_and_plain_lines_give_the_same_region(command, text):
    found = with_file(command, text)
    assert found["growth"] == pytest.approx([3]) and not found["warnings"]


def test_a_number_that_names_a_file_keeps_its_spelling(command):
    with_file(command, "output = 2024.10\nworkdir = 2024_01\nevolved = 2024-01-02", "")
    assert all(Path(name).exists() for name in ("2024.10", "2024_01", "2024-01-02"))


@pytest.mark.parametrize("header", ["[Perturb]", "[pertrub]", "[[perturb]]", "[tool.perturb]"])
def test_a_section_of_no_command_is_not_dropped_in_silence(command, header):
    [warning] = with_file(command, f"seed = 1\n{header}\nregion = '0=2:3'")["warnings"]
    assert f"line 2: the section {header} is ignored" in warning


@pytest.mark.parametrize("line, cause", [
    ('region = [\n"0=2:3"\n"0=0:0"]', "line 2: the list that starts here"),
    ("[perturb", "bracket is not closed"), ("count = {a = 1}", "count takes no table"),
    ("speed = 3", "options, line 2: 'speed' is not an option"), ("json = 3", "true or false"),
    ("run = 'cp", "quote is not closed"), ("count =", "count has no value"),
    ("count = many", "--count: must be a whole number")])
def test_a_bad_line_is_named(lorenz, line, cause):
    Path("options").write_text(f"amplitude = 1\n{line}\n")
    lorenz.refuses(f"perturb x.npy {LORENZ} --config options -o p.npy", cause)


def test_records_are_the_forecast_at_equal_times(lorenz):
    lorenz(f"forecast x.npy all.npy {LORENZ} --records 4")
    lorenz("forecast x.npy one.npy --model lorenz96 --time 0.15")
    assert np.load("all.npy").shape == (4, 40)
    assert np.array_equal(np.load("all.npy")[2], np.load("one.npy"))


@pytest.mark.parametrize("suffix, model, grid", [
    ("npy", "shallow-water", ""), ("nc", "shallow-water", ""), ("txt", "lorenz96", "--periodic 0")])
def test_records_reach_the_search_from_a_program_as_from_within(command, suffix, model, grid):
    window = f"--model {model} --time 0.1 --records 5"
    command(f"forecast --model {model} --spin-up --size 12 -o x.{suffix}")
    search = f"x.{suffix} --amplitude 0.01 --method learned --runs 10 -o p.npy"
    inside = command.perturb(f"{search} {window} --euclidean")
    outside = command.perturb(f"{search} {grid} --run 'wingbeat forecast {{in}} {{out}} {window}'")
    assert outside["method"] == inside["method"] == "learned"
    assert outside["growth"] == pytest.approx(inside["growth"], rel=0.02)


def test_a_built_in_model_lends_its_adjoint(lorenz):
    search = f"x.npy {LORENZ} --amplitude 1e-5 -o p.npy --method"
    found, best = lorenz.perturb(f"{search} adjoint --runs 30"), lorenz.perturb(f"{search} full")
    assert found["adjoint_mismatch"] < 1e-3 and found["growth"][0] > 0.97 * best["growth"][0]


def test_one_record_of_several_is_the_state(command):
    write("x.nc", AXES | {"time": (("time",), [0, 6], {"units": "hours since 2000-01-01"}),
                          "t": (("time", *GRID), np.arange(48.0).reshape(2, 4, 6), {})})
    command.perturb(f"x.nc --record -1 --run 'cp {{in}} {{out}}; cp {{in}} {Path.cwd().parent}/"
                    "$WINGBEAT_RUN.nc' --iterations 1 --amplitude 1 -o p.nc")
    with netCDF4.Dataset("../1.nc") as control:
        assert np.array_equal(control["t"][:].ravel(), np.arange(24, 48))
    command.refuses(f"perturb x.nc {RANDOM} --amplitude 1 --record 2", "record")


def test_several_files_fixed_names_and_other_output_names(command):
    write("a.nc", AXES | {"t": field(280, "K", 0)})
    write("b.nc", AXES | {"s": field(35, "K", 0)})
    Path("model.sh").write_text("ncdump -p 17,17 in/a.nc | sed 's/\\bt\\b/z/' | ncgen -o end_a.nc\n"
                                "cp in/b.nc end_b.nc\n")
    found = command.perturb("a.nc b.nc --run 'sh model.sh' --run-input in/a.nc --run-input in/b.nc "
                            "--run-output 'end_*.nc' --output-names t=z --amplitude 1 --block 1 "
                            "--iterations 1 -o p.nc")
    assert found["variables"] == ["t", "s"] and found["growth"] == pytest.approx([1])
    assert np.linalg.norm([first("t"), first("s")]) == pytest.approx(1)
