"""Runs what the README and the manual show, outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import BUILD, ROOT

EXAMPLES = ROOT / "docs/examples"


def output_of(*arguments, **options):
    done = subprocess.run(arguments, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def blocks_in(page, language):
    """Those that follow the mark <!-- tested -->."""
    text = (ROOT / page).read_text()
    found = re.findall(rf"<!-- tested -->\n```{language}\n(.*?)```", text, re.S)
    assert found
    return "".join(found)


def expect_first_example_to_run(*options):
    shutil.copytree(EXAMPLES, "project")
    output_of("cmake", "-S", "project", "-B", "made", *options)
    output_of("cmake", "--build", "made", "--parallel", "2")
    _, growth, _, runs, _ = output_of("made/first").split()
    assert 2 < float(growth) < 6 and int(runs) <= 24


def test_the_manual_shows_the_whole_program_in_25_lines():
    program = (EXAMPLES / "first.cpp").read_text()
    assert blocks_in("docs/library.md", "cpp") == program and len(program.splitlines()) <= 25


def test_the_readme_commands(command):
    output_of("sh", "-ec", blocks_in("README.md", "sh").replace("build/bin/", ""))
    assert Path("storm.png").read_bytes().startswith(b"\x89PNG")
    assert np.linalg.norm(np.loadtxt("fast.txt")) == pytest.approx(0.015)
    members = [np.loadtxt(f"members/member{number:03}.txt") for number in range(1, 11)]
    assert np.mean(members, axis=0) == pytest.approx(np.loadtxt("state.txt"))


def test_the_fortran_example(command):
    shutil.copy(EXAMPLES / "burgers.f90", ".")
    output_of("sh", "-ec", blocks_in("docs/command.md", "sh"))
    for name in "state.txt", "members/plus001.txt":
        output_of("./burgers", name, name + ".later")
    control, member = (np.array(Path(name + ".later").read_text().replace("D", "E").split(), float)
                       for name in ("state.txt", "members/plus001.txt"))
    assert np.linalg.norm(member - control) > 1.3 * np.linalg.norm(np.loadtxt("fast.txt")[:, 0])


@pytest.mark.skipif(not (BUILD / "python").exists(), reason="built without Python")
def test_the_python_example():
    names = {}
    exec(blocks_in("docs/python.md", "python"), names)
    assert names["members"].shape == (4, 40) and names["result"].growth[0] > 2


def test_the_mpi_example_gives_one_answer_on_any_number_of_ranks(mpirun):
    lines = [output_of(*mpirun(ranks), BUILD / "tests/lorenz96_mpi") for ranks in (1, 2, 3)]
    growth = [float(line.split()[1]) for line in lines]
    assert growth[0] > 1.5 and growth == pytest.approx([growth[0]] * 3, abs=1e-7)


def test_the_installed_package(command):
    output_of("cmake", "--install", BUILD, "--prefix", Path.cwd() / "prefix")
    assert sorted(os.listdir("prefix/include/wingbeat")) == sorted(
        header.name for header in (ROOT / "src/wingbeat").glob("*.hpp"))
    assert output_of("prefix/bin/wingbeat", "--version").startswith("wingbeat ")
    expect_first_example_to_run(f"-DCMAKE_PREFIX_PATH={Path.cwd()}/prefix")


@pytest.mark.skipif(not shutil.which("dpkg-deb") or Path(sys.prefix, "conda-meta").exists(),
                    reason="not built from Debian's packages")
def test_the_deb(command):
    output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd())
    (package,) = Path().glob("wingbeat_*.deb")
    assert "libnetcdf" in output_of("dpkg-deb", "--field", package, "Depends")
    output_of("dpkg-deb", "--extract", package, "root")
    assert output_of("root/usr/bin/wingbeat", "--version").startswith("wingbeat ")
    assert list(Path("root/usr/lib").glob("**/cmake/wingbeat/wingbeatConfig.cmake"))
    if (BUILD / "python").exists():
        assert "root/usr" in output_of(
            sys.executable, "-c", "import wingbeat; print(wingbeat.__file__)",
            env={**os.environ, "PYTHONPATH": "root/usr/lib/python3/dist-packages"})


def test_fetch_content_needs_only_the_library_s_dependencies(command, reused_objects):
    for part in "src", ".cmake":
        shutil.copytree(ROOT / part, f"origin/{part}")
    shutil.copy(ROOT / "CMakeLists.txt", "origin")
    git = ["git", "-C", "origin", "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in ["init", "-b", "main"], ["add", "."], ["commit", "-m", "All"]:
        output_of(*git, *step)
    expect_first_example_to_run(f"-DWINGBEAT_URL={(Path.cwd() / 'origin').as_uri()}")
    assert not re.search("CLI11|NETCDF|nlohmann|GTest|benchmark_DIR|pybind11|MPI_CXX|Boost",
                         Path("made/CMakeCache.txt").read_text())
