import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from conftest import BUILD, ROOT


def run(program, *arguments, **environment):
    return subprocess.run([BUILD / "bin" / program, *arguments], capture_output=True, text=True,
                          env={**os.environ, **environment})


def sweep(program, output, threads, **environment):
    done = run(program, "--states", "4", "--blocks", "1,4", "--iterations", "2,10", "--threads",
               threads, "--output", output, **environment)
    assert done.returncode == 0, done.stderr
    return next(output.glob("*_regi.csv")).read_text().splitlines()


@pytest.mark.parametrize("program", ["l96_table", "swm_table"])
def test_tables_depend_on_neither_threads_nor_kernels(program, tmp_path):
    table = sweep(program, tmp_path, "1")
    assert table[3] == "start,block,iterations,regi,stderr" and len(table) == 4 + 8
    assert sweep(program, tmp_path, "3") == table
    other = sweep(program, tmp_path, "2", WINGBEAT_ISA="baseline", OPENBLAS_CORETYPE="Nehalem")
    ours, theirs = (np.loadtxt(rows[4:], delimiter=",", usecols=3) for rows in (table, other))
    assert np.allclose(ours, theirs, rtol=0, atol=1e-4)


def test_the_comparison_passes_its_check_on_other_kernels(tmp_path):
    part = ["comparison", "--states", "2", "--part", "2", "--output"]
    assert run(*part, tmp_path / "reference").returncode == 0
    assert run(*part, tmp_path, WINGBEAT_ISA="baseline",
               OPENBLAS_CORETYPE="Nehalem").returncode == 0
    done = run("check", "--output", tmp_path, "--stored", tmp_path, "--tables", "comparison")
    assert done.returncode == 0 and "comparison         ok" in done.stdout, done.stdout


def test_the_checker_sets_the_exit_status(tmp_path):
    check = ["check", "--output", tmp_path, "--stored", ROOT / "results", "--tables", "l96_regi"]
    assert run(*check).returncode == 1
    shutil.copy(ROOT / "results/reference/l96_regi.csv", tmp_path)
    assert run(*check).returncode == 0
    table = tmp_path / "l96_regi.csv"
    table.write_text(table.read_text().replace("random,2,2,0.", "random,2,2,0.0"))
    done = run(*check)
    assert done.returncode == 1 and "block=2 iterations=2" in done.stdout


def test_the_paper_ends_with_its_tables_and_a_verdict_that_follows_the_checks(tmp_path):
    shutil.copytree(ROOT / "results/reference", tmp_path, dirs_exist_ok=True)
    check = ["check", "--output", tmp_path, "--stored", ROOT / "results", "--only", "paper",
             "--tables", "l96_regi,swm_regi,swm_cost,nonlinear"]
    done = run(*check)
    assert done.returncode == 0 and "Verdict: the paper is reproduced" in done.stdout
    assert re.findall(r"^(\d)\. Against", done.stdout, re.M) == ["1", "2", "3"]
    assert len(re.findall(r"\d/\d", done.stdout)) == 70 + 96 + 48
    table = tmp_path / "l96_regi.csv"
    table.write_text(table.read_text().replace("random,2,2,0.", "random,2,2,0.0"))
    done = run(*check)
    assert done.returncode == 1 and "Verdict: the reproduction FAILED" in done.stdout


def test_the_provenance_names_the_kernel_path_in_use():
    printed = run("provenance", WINGBEAT_ISA="baseline").stdout
    facts = dict(line.split(": ", 1) for line in printed.splitlines())
    assert facts["kernel path"] == "baseline" and facts["BLAS"].startswith("OpenBLAS 0.")
    assert all(facts[name] for name in ("CPU", "compiler", "Armadillo", "fmt"))


def test_missing_packages_can_be_printed_without_installing(tmp_path):
    shutil.copy(ROOT / ".setup/packages", tmp_path)
    (tmp_path / "packages.txt").write_text("core no-such-package no-such-command\nother unused -\n")
    done = subprocess.run([tmp_path / "packages", "core"], capture_output=True, text=True,
                          env={**os.environ, "PRINT_ONLY": "1"})
    said = done.stdout + done.stderr
    assert done.returncode == 1 and " no-such-package\n" in said and "unused" not in said
