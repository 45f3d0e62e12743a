"""Programs and files of release bfbbd79 keep working. That release wrote the work directories and
the perturbation files in release/. Never regenerate them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from conftest import BUILD

HERE = Path(__file__).resolve().parent
SOLVE = "state.txt --run 'sh model.sh {in} {out}' --amplitude 0.25 -o p.txt"
FAST = np.array([[0, 0.25, 0, 0], [0, 0, 0.25, 0]])


@pytest.fixture(autouse=True)
def files(command, monkeypatch):
    shutil.copytree(HERE / "release", ".", dirs_exist_ok=True)
    monkeypatch.setenv("CALLS", str(Path("calls").resolve()))


@pytest.mark.parametrize("options", ["--start start.txt --iterations 4 --workdir arnoldi",
                                     "--method full --workdir full"])
def test_a_work_directory_resumes_at_the_run_that_failed(command, options):
    kept = {path: path.read_bytes() for path in Path().glob("*/forecasts/*")}
    assert command.perturb(f"{SOLVE} {options}")["growth"] == pytest.approx([4])
    assert Path("calls").read_text().split()[0] == "5"
    assert len(kept) == 8 and kept == {path: path.read_bytes() for path in kept}
    assert abs(np.loadtxt("p.txt")) == pytest.approx(FAST[0])


@pytest.mark.parametrize("fast", ["fast.txt", "fast.npy", "fast.nc"])
def test_a_perturbation_file_gives_members_and_start_vectors(command, fast):
    state = "state.nc" if fast == "fast.nc" else "state.txt"
    command(f"ensemble {state} {fast} --output members")
    for name, change in ("plus001", FAST[0]), ("minus002", -FAST[1]):
        path = Path("members", name + Path(state).suffix)
        member = netCDF4.Dataset(path)["t"][:].data if fast == "fast.nc" else np.loadtxt(path)
        assert member == pytest.approx(np.loadtxt("state.txt") + change)
    report = command.perturb(f"{SOLVE} --start {fast} --iterations 1 --count 2")
    assert report["growth"] == pytest.approx([4, 2])
    assert set(report) >= {"method", "explanation", "singular_values", "growth", "model_runs",
                           "dimension", "stop_reason", "residual", "warnings"}


@pytest.mark.skipif(not (BUILD / "python").exists(), reason="built without Python")
def test_a_python_program():
    subprocess.run([sys.executable, HERE / "released_module.py"], check=True,
                   env={**os.environ, "PYTHONPATH": str(BUILD / "python")})
