import resource
import subprocess
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray

SAME = "--run 'cp {in} {out}' --amplitude 2 --block 2 --iterations 1"
RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize("dtype", ["<f4", ">f4", "<f8", ">f8"])
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("shape", [(), (5,), (2, 1, 3, 4)])
def test_npy_keeps_its_type_order_and_shape(command, dtype, order, shape):
    state = np.array(RANDOM.normal(size=shape), dtype, order=order)
    np.save("x.npy", state)
    assert command.perturb(f"x.npy {SAME} -o p.npy")["growth"] == pytest.approx([1], rel=1e-5)
    command("ensemble x.npy p.npy -o e")
    member = np.load("e/plus001.npy")
    assert (member.dtype, member.strides, member.shape) == (state.dtype, state.strides, shape)
    assert np.allclose(member, state + np.load("p.npy")[0], atol=1e-6)


@pytest.mark.parametrize("order", "CF")
def test_npy_records_are_read_and_chosen(command, order):
    states = np.array(RANDOM.normal(size=(3, 2, 4)), order=order)
    np.save("x.npy", states)
    np.save("p.npy", np.ones((1, 2, 4)))
    command("ensemble x.npy p.npy --record 1 -o e")
    assert np.array_equal(np.load("e/plus001.npy"), states[1] + 1)
    Path("model.py").write_text(f"""import numpy as np, sys
records = [np.load(sys.argv[1]) * gain for gain in (5, 7, 3)]
np.save(sys.argv[2], np.array(records, order="{order}"))
""")
    found = command.perturb(f"x.npy --record -1 --run '{sys.executable} model.py {{in}} {{out}}' "
                            "--amplitude 1 --method arnoldi --block 1 --iterations 1 -o p.npy")
    assert found["growth"] == pytest.approx([3])


def test_npy_that_cannot_be_a_state(command):
    for values, cause in ([1, 2], "integers"), ([1j], "<c16"), ([], "no values"):
        np.save("x.npy", values)
        command.refuses(f"perturb x.npy {SAME} -o p.npy", cause)
    with open("x.npy", "wb") as file:
        np.lib.format.write_array_header_2_0(
            file, dict(descr="<f8", fortran_order=False, shape=(2**40, 2**40)))
    command.refuses(f"perturb x.npy {SAME} -o p.npy", "truncated")


def write_analysis(kind="NETCDF4"):
    """t is packed and has gaps, u is transposed, and the rest is static."""
    with netCDF4.Dataset("x.nc", "w", format=kind) as file:
        file.title = "an analysis"
        for name, length in dict(time=None, lat=4, lon=6, side=2).items():
            file.createDimension(name, length)

        def add(name, dtype, dimensions, values, fill=None, **attributes):
            variable = file.createVariable(name, dtype, dimensions.split(), fill_value=fill)
            variable.setncatts(attributes)
            variable.set_auto_maskandscale(False)
            variable[:] = values

        packed = RANDOM.integers(-900, 900, (1, 4, 6))
        packed[0, 1, :3] = -999, -998, 1001
        add("time", "i4", "time", [0], units="days since 2000-01-01")
        add("lat", "f4", "lat", [-60, 0, 30, 90], units="degrees_north", bounds="edges")
        add("edges", "f4", "lat side", np.arange(8).reshape(4, 2))
        add("orography", "f8", "lat lon", RANDOM.normal(size=(4, 6)), units="m")
        add("t", "i2", "time lat lon", packed, -999, units="K", missing_value=np.int16(-998),
            valid_range=np.int16([-1000, 1000]), scale_factor=np.float32(0.01),
            add_offset=np.float32(280))
        wind = RANDOM.normal(size=(1, 6, 4))
        wind[0, 5, 0] = netCDF4.default_fillvals["f8"]
        add("u", "f8", "time lon lat", wind, units="m s-1")
        if kind == "NETCDF4":
            names = file.createGroup("about").createVariable("names", str, ["side"])
            names[:] = np.array(["a", "b"])


def read(path, name):
    with netCDF4.Dataset(path) as file:
        return file[name][:]


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA",
                                  "NETCDF4_CLASSIC", "NETCDF4"])
def test_netcdf_is_unpacked_and_all_else_passes_through(command, kind):
    write_analysis(kind)
    before = Path("x.nc").read_bytes()
    assert "mixes different units" in command(f"perturb x.nc {SAME} --count 2 -o p.nc").stderr
    command("ensemble x.nc p.nc -o e")
    assert Path("x.nc").read_bytes() == before
    assert sum((read("p.nc", name)[1] ** 2).sum() for name in "tu") == pytest.approx(4)
    for name in "t", "u":
        state, member = read("x.nc", name), read("e/minus002.nc", name)
        assert np.array_equal(member.mask, state.mask) and state.mask.any()
        assert np.ma.allclose(member, state - read("p.nc", name)[1], rtol=0, atol=1e-4)
    for path in "p.nc", "e/minus002.nc":
        subprocess.run(["ncdump", path], check=True, stdout=subprocess.DEVNULL)
        for name in ["time", "lat", "edges", "orography"] + ["about/names"] * (kind == "NETCDF4"):
            assert np.array_equal(read(path, name), read("x.nc", name))
    with xarray.open_dataset("p.nc") as opened:
        assert opened.t.dims == ("member", "time", "lat", "lon") and opened.title == "an analysis"
        assert int(opened.t.isnull().sum()) == 6 and int(opened.u.isnull().sum()) == 2
    with netCDF4.Dataset("e/plus001.nc") as member:
        assert member.file_format == kind and member.dimensions["time"].isunlimited()
        assert member["t"].dtype == np.float32 and "scale_factor" not in member["t"].ncattrs()


def test_netcdf_weights_multiply_and_match_by_dimension_name(command):
    write_analysis()
    region = np.arange(24).reshape(4, 6) % 5
    xarray.Dataset({"region": (("lat", "lon"), region)}).to_netcdf("w.nc")
    done = command(f"perturb x.nc {SAME} --weights w.nc --area-weights "
                   "--variable-weights t=9 -o p.nc")
    weights = region * np.cos(np.radians([-60, 0, 30, 90]))[:, None]
    t, u = read("p.nc", "t")[0, 0], read("p.nc", "u")[0, 0].T
    assert (9 * weights * t**2).sum() + (weights * u**2).sum() == pytest.approx(4)
    assert not u[3].any() and not u[region == 0].any() and "units" not in done.stderr


def test_netcdf_faults_are_named(command):
    write_analysis("NETCDF3_CLASSIC")
    command.refuses(f"perturb x.nc {SAME} --variables t,v -o p.nc", "'v'; it has time, lat, edges")
    command.refuses(f"perturb x.nc {SAME} --variable-weights v=1 -o p.nc", "perturbed ones: t, u")
    command.refuses("perturb x.nc --run 'head -c -8 {in} >{out}' --amplitude 2 -o p.nc",
                    "truncated", 1)


def test_local_probing_takes_its_grid_from_netcdf_dimensions(command):
    """A staggered, masked, periodic grid of prime lengths, and a model that writes other orders."""
    height = RANDOM.normal(size=(11, 13))
    height[4:6, 3:5] = np.nan
    xarray.Dataset({"h": (("y", "x"), height),
                    "v": (("y_face", "x"), RANDOM.normal(size=(12, 13)))}).to_netcdf("x.nc")
    Path("model.py").write_text("""import netCDF4, numpy as np, sys
def step(h, v):
    return (h + 0.3 * np.roll(np.nan_to_num(h), 1, 1) ** 2 + v[1:] - v[:-1],
            v + 0.2 * np.roll(v, -1, 1) ** 2)
if __name__ == "__main__":
    with netCDF4.Dataset(sys.argv[1]) as old, netCDF4.Dataset(sys.argv[2], "w") as new:
        for name, dimension in old.dimensions.items():
            new.createDimension(name, len(dimension))
        for name, values in zip("hv", step(old["h"][:].filled(np.nan), old["v"][:])):
            new.createVariable(name, "f8", old[name].dimensions[::-1])[:] = values.T
""")
    found = command.perturb(f"x.nc --run '{sys.executable} model.py {{in}} {{out}}' --periodic x "
                            "--amplitude 1e-4 --runs 30 --jobs 2 -o p.nc")
    model = {"__name__": "model"}
    exec(Path("model.py").read_text(), model)
    state = np.append(height, read("x.nc", "v"))
    known = np.isfinite(state)

    def forecast(values):
        return np.append(*model["step"](values[:143].reshape(11, 13), values[143:].reshape(12, 13)))

    jacobian = [(forecast(state + 1e-6 * unit) - forecast(state))[known] / 1e-6
                for unit in np.eye(state.size)[known]]
    assert found["method"] == "local" and found["prediction_error"] < 0.01
    assert found["growth"][0] == pytest.approx(np.linalg.norm(jacobian, 2), rel=1e-3)


def test_a_model_of_two_times_gets_both_and_only_the_last_is_perturbed(command):
    state = RANDOM.normal(size=(2, 3))
    xarray.Dataset({"h": (("time", "x"), state)},
                   {"time": ("time", [0, 6], {"units": "hours since 2000-01-01"})}
                   ).to_netcdf("x.nc")
    command(f"perturb x.nc {SAME} -o p.npy")
    command("ensemble x.nc p.npy -o e")
    assert np.allclose(read("e/plus001.nc", "h") - state, [np.zeros(3), np.load("p.npy").ravel()])
    command(f"perturb x.nc {SAME} --record 0 -o p.nc")
    assert "--record 0" in command("ensemble x.nc p.nc -o e").stderr
    assert np.allclose(read("e/plus001.nc", "h"), state[:1] + read("p.nc", "h")[0])
    np.save("both.npy", np.ones((1, 2, 3)))
    command("ensemble x.nc both.npy -o e")
    assert np.allclose(read("e/plus001.nc", "h"), state + 1)


def test_limits_of_the_machine_bring_an_error_or_do_no_harm(command):
    def run(line, kind, limit):
        return subprocess.run(command.line(line), capture_output=True, text=True,
                              preexec_fn=lambda: resource.setrlimit(kind, (limit, limit)))

    xarray.Dataset({"t": (("y", "x"), np.ones((300, 300)))}).to_netcdf("x.nc")
    np.save("p.npy", np.ones((1, 300, 300)))
    done = run("ensemble x.nc p.npy -o e", resource.RLIMIT_FSIZE, 300_000)
    assert done.returncode == 2 and "cannot write" in done.stderr
    command.refuses("ensemble x.nc p.npy --members 200000000 -o e", "disk")
    assert not list(Path("e").iterdir())
    Path("ranks").mkdir()
    for rank in range(45):
        Path(f"ranks/{rank}.nc").write_bytes(xarray.Dataset({"t": ("x", [1.0, 2])}).to_netcdf())
    done = run("perturb ranks --run 'cp -rT {in} {out}' --amplitude 1 --block 1 --iterations 1 "
               "-o p.npy", resource.RLIMIT_NOFILE, 40)
    assert done.returncode == 0, done.stderr
