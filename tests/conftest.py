"""CTest gives WINGBEAT_BUILD, and WINGBEAT_MPIEXEC if MPI is built."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("WINGBEAT_BUILD", ROOT / "build"))
sys.path += [str(BUILD / "python"), str(ROOT / "reproduce/bench")]


class Command:
    """Runs wingbeat in the test's own directory."""

    program = str(BUILD / "bin/wingbeat")

    def __init__(self):
        self.launcher = []

    def line(self, text):
        return [*self.launcher, self.program, *shlex.split(text)]

    def __call__(self, text, status=0):
        done = subprocess.run(self.line(text), capture_output=True, text=True, timeout=120)
        assert done.returncode == status, done.stderr
        return done

    def perturb(self, text):
        return json.loads(self(f"perturb {text} --json").stdout)

    def refuses(self, text, cause, status=2):
        assert cause in self(text, status).stderr


@pytest.fixture
def command(tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    monkeypatch.setenv("PATH", f"{BUILD / 'bin'}:{os.environ['PATH']}")
    return Command()


@pytest.fixture
def mpirun():
    if not os.environ.get("WINGBEAT_MPIEXEC"):
        pytest.skip("built without MPI")
    return lambda ranks: [os.environ["WINGBEAT_MPIEXEC"], "-n", str(ranks)]


@pytest.fixture
def reused_objects(tmp_path, monkeypatch):
    """A CMake build gets the objects that this build has compiled from the same sources."""
    launcher = tmp_path / "launcher"
    launcher.write_text("""#!/bin/sh
for word; do [ "$before" = -o ] && object=$(realpath -m "$word"); before=$word; done
cp "$WINGBEAT_BUILD/src/${object##*/src/}" "$object" 2>/dev/null || exec "$@"
for word; do [ "$before" = -MF ] && echo "$object:" >"$word"; before=$word; done; true
""")
    launcher.chmod(0o755)
    monkeypatch.setenv("CMAKE_CXX_COMPILER_LAUNCHER", str(launcher))
    monkeypatch.setenv("WINGBEAT_BUILD", str(BUILD))
