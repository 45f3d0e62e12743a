import shutil
import subprocess
import sys

import pytest
from conftest import BUILD, ROOT

USE = """
import importlib.metadata, sys, wingbeat
assert wingbeat.__file__.startswith(sys.prefix) and "xarray" not in sys.modules
assert importlib.metadata.version("wingbeat") == wingbeat.__version__
print(wingbeat.perturb(lambda x: [1, 3] * x, [1, 1], amplitude=1).growth)
"""


def run(*words, **keywords):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **keywords)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    path = tmp_path_factory.mktemp("pip") / "checkout"
    shutil.copytree(ROOT, path, ignore=shutil.ignore_patterns(".git", "build", "build-*", "results",
                                                              BUILD.name))
    run("git", "init", "-q", path)
    run("git", "-C", path, "add", ".")
    run("git", "-C", path, "-c", "user.name=test", "-c", "user.email=test@localhost", "commit",
        "-qm", "All")
    return path


@pytest.mark.parametrize("prefix", ["", "git+file://"])
def test_pip_installs_without_a_network(prefix, checkout, tmp_path, reused_objects):
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", tmp_path / "env")
    python = tmp_path / "env/bin/python"
    run(python, "-m", "pip", "install", "--no-index", "--no-cache-dir", f"{prefix}{checkout}")
    assert run(python, "-I", "-c", USE) == "[3.]\n"
    assert run("git", "-C", checkout, "status", "--porcelain") == ""
