import os
import re
import subprocess

from conftest import ROOT


def test_the_examples_compile_against_today_s_headers():
    page = (ROOT / "docs/extending.md").read_text()
    examples = re.findall(r"<!-- compiled -->\n```cpp\n(.*?)```", page, re.S)
    assert len(examples) == page.count("```cpp") > 0
    examples.sort()  # By path. As in the build, several files make one unit.
    examples.append(examples.pop(0))  # The experiment's `using namespace` must come last.
    done = subprocess.run([os.environ.get("CXX", "c++"), "-std=c++20", "-fsyntax-only", "-Isrc",
                           "-Ireproduce", "-xc++", "-"], input="".join(examples), text=True,
                          capture_output=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
