"""`.setup/packages` against an apt-get of our own, which installs nothing."""

import os
import shutil
import subprocess

from conftest import ROOT

HELD = "E: Could not get lock /var/lib/dpkg/lock-frontend. It is held by process 7 (apt)"


def set_up(folder, failures, message=HELD, **environment):
    """Each command of apt-get fails `failures` times. Returns the run and the commands."""
    shutil.copy(ROOT / ".setup/packages", folder)
    (folder / "packages.txt").write_text("core some-package -\n")
    apt = (f'echo "$1" >>calls; [ "$(grep -c "$1" calls)" -gt {failures} ] && exit\n'
           f'echo "{message}" >&2; exit 100')
    for name, body in {"apt-get": apt, "dpkg-query": "", "sudo": '"$@"', "sleep": ""}.items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    done = subprocess.run(["./packages", "core"], cwd=folder, capture_output=True, text=True,
                          env={"PATH": f"{folder}:{os.environ['PATH']}", **environment})
    return done, (folder / "calls").read_text().split()


def test_a_held_lock_is_waited_for(tmp_path):
    done, calls = set_up(tmp_path, 2)
    assert done.returncode == 0 and calls == 3 * ["update"] + 3 * ["install"]
    assert "Waiting" in done.stderr and "process 7" in done.stderr


def test_the_wait_has_an_end(tmp_path):
    done, calls = set_up(tmp_path, 2, LOCK_WAIT="0")
    assert done.returncode == 1 and calls == ["update", "install"] and HELD in done.stderr


def test_a_conda_environment_with_a_compiler_leaves_apt_alone(tmp_path):
    (tmp_path / "calls").touch()
    done, calls = set_up(tmp_path, 0, CONDA_PREFIX=str(tmp_path), CXX=str(tmp_path / "sleep"))
    assert done.returncode == 0 and calls == []
    done, calls = set_up(tmp_path, 0, CONDA_PREFIX=str(tmp_path))
    assert done.returncode == 0 and calls == ["update", "install"]


def test_any_other_failure_is_shown_at_once(tmp_path):
    done, calls = set_up(tmp_path, 2, "E: Unable to locate package some-package")
    assert done.returncode == 1 and calls == ["update", "install"]
    assert "Unable to locate" in done.stderr and "Waiting" not in done.stderr


def test_the_sources_include_what_newer_versions_of_fmt_need():
    """Debian's fmt 9 lets these pass, and conda's does not."""
    for folder in "src", "reproduce", "tests":
        for path in (ROOT / folder).rglob("*.[ch]pp"):
            text = path.read_text()
            assert "<fmt/core.h>" not in text, f"{path}: include <fmt/format.h> instead"
            assert "fmt::join" not in text or "<fmt/ranges.h>" in text, f"{path}: include ranges.h"
