import subprocess
import sys

import pytest
from conftest import ROOT

HEADERS = ["cli/a", "python/a", "runner/a", "formats/npy/a", "models/a", "wingbeat/a", "other/a",
           "wingbeat/errors", "wingbeat/methods/local/a", "wingbeat/linalg/a", "wingbeat/support/a",
           "wingbeat/search/a", "wingbeat/problem/a", "fields/a"]


def check(root, path, include):
    for name in [f"src/{header}.hpp" for header in HEADERS] + [path]:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(f"#include <vector>\n#include {include}\n" * (name == path))
    return subprocess.run([sys.executable, ROOT / ".ci/dependencies.py", root], text=True,
                          capture_output=True)


@pytest.mark.parametrize("path, include, cause", [
    ("src/formats/b.cpp", '"runner/a.hpp"', "src/formats may not depend on src/runner"),
    ("src/formats/b.cpp", '"models/a.hpp"', "may not depend on src/models"),
    ("src/python/b.cpp", '"../cli/a.hpp"', "may not depend on src/cli"),
    ("src/wingbeat/b.cpp", '"models/a.hpp"', "may not depend on src/models"),
    ("src/wingbeat/linalg/b.cpp", '"wingbeat/a.hpp"', "may not depend on the installed headers"),
    ("src/fields/b.cpp", '"formats/npy/a.hpp"', "src/fields may not depend on src/formats"),
    ("src/wingbeat/problem/b.cpp", '"wingbeat/search/a.hpp"', "may not depend"),
    ("src/wingbeat/search/b.cpp", '"wingbeat/methods/local/a.hpp"', "may not depend"),
    ("src/models/b.cpp", '"wingbeat/problem/a.hpp"', "only the library's installed headers"),
    ("src/wingbeat/support/b.hpp", '"wingbeat/linalg/a.hpp"', "may not depend"),
    ("src/cli/b.cpp", "<wingbeat/methods/local/a.hpp>", "only the library's installed headers"),
    ("reproduce/bench/b.cpp", '"wingbeat/linalg/a.hpp"', "only the library's installed headers"),
    ("src/wingbeat/b.hpp", '"wingbeat/support/a.hpp"', "an installed header may include only"),
    ("src/wingbeat/ranks.hpp", '"wingbeat/a.hpp"', "must include none"),
    ("src/cli/b.cpp", '"other/a.hpp"', "in no part")])
def test_a_forbidden_include_fails_with_its_line_and_rule(path, include, cause, tmp_path):
    done = check(tmp_path, path, include)
    assert done.returncode == 1 and done.stdout.startswith(f"{path}:2: ") and cause in done.stdout


@pytest.mark.parametrize("path, include", [
    ("reproduce/b.cpp", '"wingbeat/support/a.hpp"'), ("src/runner/b.hpp", '"formats/npy/a.hpp"'),
    ("src/wingbeat/b.cpp", '"wingbeat/linalg/a.hpp"'), ("src/wingbeat/methods/b.hpp", '"../a.hpp"'),
    ("src/wingbeat/support/b.cpp", '"wingbeat/errors.hpp"')])
def test_an_allowed_include_passes(path, include, tmp_path):
    assert check(tmp_path, path, include).returncode == 0


@pytest.mark.parametrize("first, second", [
    (("src/cli/x.hpp", '#include "cli/y.hpp"'), ("src/cli/y.hpp", '#include "x.hpp"')),
    (("src/python/w/_x.py", "from ._y import z"), ("src/python/w/_y.py", "  from . import a, _x"))])
def test_a_circle_fails_with_its_files(first, second, tmp_path):
    for name, text in first, second:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    done = check(tmp_path, "src/cli/b.cpp", "<map>")
    assert done.returncode == 1 and first[0] in done.stdout and second[0] in done.stdout
