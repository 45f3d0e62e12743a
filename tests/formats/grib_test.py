"""ecCodes' own tools make the files, play the model and judge the results."""

import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pytest

RANDOM = np.random.default_rng(0)
DOUBLING = "--run 'grib_set -w shortName=t -s scaleValuesBy=2 {in} {out}'"
TINY = "--amplitude 1e-6 --method arnoldi --block 2 --iterations 1"


def tool(*words):
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def write(path, *messages, sample="regular_ll_pl_grib2"):
    """Each message is (keys, values on 2 latitudes and 3 longitudes), packed in 12 bits."""
    rules = """set Ni = 3; set Nj = 2; set iDirectionIncrementInDegrees = 120;
        set latitudeOfFirstGridPointInDegrees = 60; set latitudeOfLastGridPointInDegrees = -30;
        set longitudeOfFirstGridPointInDegrees = 0; set longitudeOfLastGridPointInDegrees = 240;
        set jDirectionIncrementInDegrees = 90;"""
    for keys, values in messages:
        rules += "".join(f"set {key} = {value!r};" for key, value in keys.items()).replace("'", '"')
        listed = ",".join(map(str, np.ravel(values)))
        rules += f"set bitsPerValue = 12; set values = {{{listed}}}; write;"
    Path("rules").write_text(rules)
    samples = tool("codes_info", "-s").strip().split(":")[-1]
    tool("grib_filter", "-o", path, "rules", f"{samples}/{sample}.tmpl")


def read(path, where):
    lines = tool("grib_get_data", "-m", "nan", "-F", "%.17g", "-w", where, path).splitlines()
    return np.array([float(line.split()[2]) for line in lines if "Lat" not in line])


@pytest.fixture
def analysis(command):
    """t has a gap and its levels out of order, q is constant, and the mask is no part of it."""
    gap = RANDOM.uniform(250, 300, 6)
    gap[1] = 9999
    write("x.grib2", (dict(shortName="t", level=850), RANDOM.uniform(250, 300, 6)),
          (dict(shortName="q"), np.full(6, 0.25)),
          (dict(shortName="t", level=500, bitmapPresent=1), gap),
          (dict(typeOfLevel="surface", shortName="lsm", bitmapPresent=0), [0, 1, 1, 0, 0, 1]))
    line = command.line("forecast x.grib2 y --model lorenz96")
    if "without ecCodes" in subprocess.run(line, capture_output=True, text=True).stderr:
        pytest.skip("built without ecCodes")


@pytest.mark.parametrize("output", ["p.grib2", "p.nc", "p.npy"])
def test_a_perturbation_far_below_the_packing_reaches_model_and_members(command, analysis, output):
    found = command.perturb(f"x.grib2 {DOUBLING} {TINY} --count 2 --variables t -o {output}")
    assert found["growth"] == pytest.approx([2, 2], rel=1e-5)
    command(f"ensemble x.grib2 {output} --variables t -o e")
    increment = read("e/plus002.grib2", "shortName=t") - read("x.grib2", "shortName=t")
    assert np.flatnonzero(np.isnan(increment)).tolist() == [7]
    assert np.nansum(increment**2) == pytest.approx(1e-12, rel=1e-5, abs=0)
    assert tool("grib_get", "-p", "shortName,packingType", "e/plus002.grib2").split() == \
        "t grid_ieee q grid_simple t grid_ieee lsm grid_simple".split()


def test_fields_have_coordinates_and_a_constant_one_is_perturbed_too(command, analysis):
    assert command.perturb(f"x.grib2 {DOUBLING} {TINY} -o p.nc")["variables"] == ["t", "q"]
    command("ensemble x.grib2 p.nc -o e")
    with netCDF4.Dataset("p.nc") as file:
        assert file["t"].dimensions == ("member", "time", "isobaricInhPa", "latitude", "longitude")
        assert file["isobaricInhPa"][:].tolist() == [500, 850]
        assert file["latitude"][:].tolist() == [60, -30] and file["t"].units == "K"
        assert read("e/plus001.grib2", "shortName=q") - 0.25 == pytest.approx(
            file["q"][:].filled().ravel(), rel=1e-6, abs=0)


def test_steps_are_records(command, analysis):
    states = RANDOM.uniform(250, 300, (3, 6))
    write("x.grib2", *((dict(step=6 * step), values) for step, values in enumerate(states)))
    Path("steps").write_text("set step = 24; set scaleValuesBy = 3; write; "
                             "set step = 12; set scaleValuesBy = 5; write;")
    found = command.perturb(f"x.grib2 --record 1 --run 'grib_filter -o {{out}} steps {{in}}' "
                            f"{TINY} -o p.nc")
    assert found["growth"] == pytest.approx([3], rel=1e-5)
    command("ensemble x.grib2 p.nc --record 1 -o e")
    assert read("e/plus001.grib2", "edition=2") == pytest.approx(states[1], abs=0.02)


def test_faults_are_named(command, analysis):
    whole = Path("x.grib2").read_bytes()
    for content, cause in (whole[:-9], "truncated"), (2 * whole, "exactly one"):
        Path("x.grib2").write_bytes(content)
        command.refuses(f"perturb x.grib2 {DOUBLING} {TINY} -o p.nc", cause)
    np.save("x.npy", np.ones(3))
    command.refuses(f"perturb x.npy {DOUBLING} {TINY} -o p.grib2", "write .nc or .npy")
