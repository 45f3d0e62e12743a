"""Under mpirun and under a login node's limits. slurm/ has the tests that need Slurm."""

import os
from pathlib import Path

import numpy as np
import pytest

SOLVE = "perturb x.txt --amplitude 0.1 --block 2 --iterations 1 -o p.txt"


def run_noting(text):
    return (f"--run '{text} >>{Path.cwd()}/notes; "
            "awk \"{print 2 * \\$1}\" OFMT=%.17g {in} >{out}'")


@pytest.fixture(autouse=True)
def files(command):
    np.savetxt("x.txt", 8 + np.sin(np.arange(40)))


def test_the_model_gets_the_user_s_settings_but_is_no_rank(command, mpirun, monkeypatch):
    monkeypatch.setenv("OMPI_MCA_mpi_warn_on_fork", "0")
    command.launcher = mpirun(2)
    command(f"{SOLVE} {run_noting('env')}")
    settings = Path("notes").read_text().splitlines()
    assert settings.count("OMPI_MCA_mpi_warn_on_fork=0") == 4
    assert not [line for line in settings
                if line.startswith(("OMPI_COMM_", "OMPI_MCA_ess", "PMIX_RANK", "PMIX_SERVER"))]


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="one core")
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_binding_is_widened_only_if_too_narrow_for_the_jobs(command, mpirun, monkeypatch, jobs):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    command.launcher = [*mpirun(1), "--bind-to", "hwthread"]
    command(f"{SOLVE} --jobs {jobs} {run_noting('nproc')}")
    assert {min(int(cores), 2) for cores in Path("notes").read_text().split()} == {jobs}


def test_the_model_gets_all_our_cores(command, monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    command(f"{SOLVE} {run_noting('nproc')}")
    assert set(Path("notes").read_text().split()) == {str(len(os.sched_getaffinity(0)))}


@pytest.mark.parametrize("settings", ["PMI_RANK=0 PMI_SIZE=2", "PMI_RANK=1", "PMIX_RANK=1"])
def test_another_mpi_s_launcher_is_refused(command, mpirun, settings):
    command.launcher = ["env", *settings.split()]
    command.refuses(f"{SOLVE} {run_noting('true')}", "built with another MPI")
    assert not Path("notes").exists()


def test_a_limit_on_the_address_space_gives_a_result_or_a_message(command, monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    solve = f"{SOLVE} --model lorenz96 --time 0.1"
    command.launcher = ["sh", "-c", 'ulimit -v 500000; exec "$@"', "sh"]
    command(solve)
    command.launcher[2] = command.launcher[2].replace("500000", "200000")
    command.refuses(solve, "ulimit -v")
