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
    rules = """set Ni = 3; set Nj = 2; set iDirectionIncrementInDegrees = 60;
        set latitudeOfFirstGridPointInDegrees = 60; set latitudeOfLastGridPointInDegrees = 0;
        set longitudeOfFirstGridPointInDegrees = 0; set longitudeOfLastGridPointInDegrees = 120;
        set jDirectionIncrementInDegrees = 60;"""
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


def require_grib(command, path):
    line = command.line(f"forecast {path} y --model lorenz96 --variables none")
    if "without ecCodes" in subprocess.run(line, capture_output=True, text=True).stderr:
        pytest.skip("built without ecCodes")


@pytest.fixture
def analysis(command):
    """t has a gap and its levels out of order, q is constant, and the mask is no part of it."""
    gap = RANDOM.uniform(250, 300, 6)
    gap[1] = 9999
    write("x.grib2", (dict(shortName="t", level=850), RANDOM.uniform(250, 300, 6)),
          (dict(shortName="q"), np.full(6, 0.25)),
          (dict(shortName="t", level=500, bitmapPresent=1), gap),
          (dict(typeOfLevel="surface", shortName="lsm", bitmapPresent=0), [0, 1, 1, 0, 0, 1]))
    require_grib(command, "x.grib2")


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
        assert file["latitude"][:].tolist() == [60, 0] and file["t"].units == "K"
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


def layer(top, bottom):
    return dict(shortName="r", typeOfLevel="sigmaLayer", scaleFactorOfFirstFixedSurface=2,
                scaledValueOfFirstFixedSurface=top, scaleFactorOfSecondFixedSurface=2,
                scaledValueOfSecondFixedSurface=bottom), RANDOM.uniform(0, 100, 6)


def test_a_field_is_known_by_its_codes_and_unused_ones_stop_nothing(command, analysis):
    values = RANDOM.uniform(250, 300, 6)
    write("more.grib2", (dict(shortName="t", typeOfLevel="tropopause"), values))
    write("x.grib2", *((dict(shortName=name, level=500), values) for name in "uvt"),
          layer(40, 100), layer(40, 70), layer(40, 70))
    line = "x.grib2 --norm energy --amplitude t=0.1 --block 1 --iterations 1 -o p.nc --run"
    found = command.perturb(f"{line} 'grib_set -s scaleValuesBy=2 {{in}} a && "
                            "cat more.grib2 a >{out}'")
    assert found["growth"] == pytest.approx([2]) and not found["warnings"]
    command.refuses(f"perturb {line} 'grib_copy -w shortName!=t {{in}} a && "
                    "cat more.grib2 a >{out}'", "type of level is isobaricInhPa", 1)
    Path("x.grib2").write_bytes(Path("x.grib2").read_bytes() + Path("more.grib2").read_bytes())
    assert "t_isobaricInhPa" in command.perturb(f"{line} 'cp {{in}} {{out}}'")["variables"]


def test_each_message_has_its_own_time_and_packing(command, analysis):
    write("x.grib2", (dict(shortName="q", level=50), 1e-6 * RANDOM.uniform(size=6)),
          (dict(shortName="q", level=850), 1e-2 * RANDOM.uniform(size=6)))
    Path("steps").write_text("set indicatorOfUnitOfTimeRange = 13; set forecastTime = 40; "
                             "set scaleValuesBy = 3; write; set forecastTime = 20; "
                             "set scaleValuesBy = 5; write;")
    found = command.perturb(f"x.grib2 --run 'grib_filter -o {{out}} steps {{in}}' {TINY} -o p.nc")
    assert found["growth"] == pytest.approx([3])
    found = command.perturb("x.grib2 --run 'grib_set -r -s packingType=grid_simple,bitsPerValue=12 "
                            f"{{in}} {{out}}' {TINY} -o p.nc")
    assert any("packs 'q'" in warning for warning in found["warnings"])


@pytest.mark.parametrize("scanning", ["alternativeRowScanning", "iScansNegatively"])
def test_a_region_follows_the_scanning_mode(command, analysis, scanning):
    samples = tool("codes_info", "-s").strip().split(":")[-1]
    Path("rules").write_text(f"""set Nx = 3; set Ny = 2; set DxInMetres = 400000;
        set latitudeOfFirstGridPointInDegrees = 50; set longitudeOfFirstGridPointInDegrees = 10;
        set orientationOfTheGridInDegrees = 10; set jScansPositively = 1; set {scanning} = 1;
        set values = {{1, 2, 3, 4, 5, 6}}; write;""")
    tool("grib_filter", "-o", "x.grib2", "rules", f"{samples}/polar_stereographic_pl_grib2.tmpl")
    command(f"perturb x.grib2 {DOUBLING} {TINY} --perturb-region lon=9:11 -o p.nc")
    command("ensemble x.grib2 p.nc -o e")
    longitudes = np.loadtxt(tool("grib_get_data", "x.grib2").splitlines()[1:])[:, 1]
    changed = read("e/plus001.grib2", "edition=2") != read("x.grib2", "edition=2")
    assert changed.tolist() == (abs(longitudes - 10) < 1).tolist() and changed.sum() == 2


def test_a_height_of_zero_is_another_level(command):
    for path, level in ("x.grib2", 50), ("ground.grib2", 0):
        write(path, (dict(typeOfLevel="heightAboveGround", level=level, shortName="t"), range(6)))
    require_grib(command, "x.grib2")
    command.refuses(f"perturb x.grib2 --run 'cp ground.grib2 {{out}} # {{in}}' {TINY} -o p.nc",
                    "is 0 m and lacks the state's", status=1)
