"""Models with their own file names, on states in one file and in several."""

import re
import subprocess
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from conftest import ROOT

GAINS = {"core.nc": [1, 2], "tracer.nc": [3, 0.5]}
SCALE = f"""import shutil, sys, netCDF4
for name, gains in {GAINS}.items():
    with netCDF4.Dataset(shutil.copy(f"{{sys.argv[1]}}/{{name}}", sys.argv[2]), "a") as file:
        file[name[:-3]][:] *= gains
"""


def write_model(text):
    Path("model").write_text(f"#!/bin/sh\nset -e\n{text}")
    Path("model").chmod(0o755)


def test_the_manual_s_example(command):
    np.savetxt("analysis.txt", [1.5, 2.5, 3.5])
    write_model("""at() { awk "{print NR ^ $1 * \\$1}" OFMT=%.17g INPUT/restart.txt; }
        at 1 >hist_9.txt; at 2 >hist_10.txt; at 3 >RESTART/restart.txt""")
    page = (ROOT / "docs/programs.md").read_text()
    (block,) = re.findall(r"<!-- tested -->\n```sh\n(.*?)```", page, re.S)
    done = subprocess.run(["sh", "-ec", block], capture_output=True, text=True, check=True)
    assert re.search(r"\s27\.000", done.stdout)
    assert {path.name for path in Path().iterdir()} == {"analysis.txt", "model", "fast.txt"}


@pytest.mark.parametrize("files", [
    "--run './model {in} {out}'",
    "--run './model INPUT RESTART' --run-input INPUT --run-output RESTART "
    "--adjoint './model {in} {out}' --method adjoint"])
def test_a_state_in_several_files_resumes(command, files):
    for folder in "INPUT", "RESTART":
        Path(folder).mkdir()
    for name in GAINS:
        with netCDF4.Dataset(f"INPUT/{name}", "w") as file:
            file.createDimension("x", 2)
            file.createVariable(name[:-3], "f8", "x")[:] = [280, 290]
    Path("RESTART/old.nc").write_text("from a run by hand")
    before = {path: path.read_bytes() for path in Path().glob("*/*")}
    Path("scale.py").write_text(SCALE)
    write_model(f'{sys.executable} scale.py "$@"')
    solve = f"INPUT {files} --amplitude 0.1 --runs 10 --jobs 2 --workdir work -o p.npy"
    report = command.perturb(solve)
    assert report["growth"][0] == pytest.approx(3, rel=1e-3)
    assert before == {path: path.read_bytes() for path in Path().glob("[IR]*/*")}
    write_model("exit 1")
    assert command.perturb(solve) == report


def test_a_name_outside_the_run_s_directory_is_refused(command):
    np.savetxt("x.txt", [1.5, 2.5])
    Path("INPUT").mkdir()
    solve = "perturb x.txt --run 'cp INPUT/x {out}' --amplitude 1 -o p.txt"
    command.refuses(solve, "--run-input")
    command.refuses(f"{solve} --run-input {Path.cwd()}/INPUT/x", "relative path")
    command.refuses(f"{solve} --run-input INPUT/x --share INPUT", "all runs share")
    assert not list(Path("INPUT").iterdir())
