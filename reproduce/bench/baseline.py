"""Finds and builds the commit that `make bench-check` compares this tree with."""

import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MARKER = "reproduce/bench/baseline.txt"
# With the options of this tree's build, ccache already holds every file that is unchanged.
SHARED_OPTIONS = "WINGBEAT_(?:WERROR|GRIB)|CMAKE_CXX_FLAGS|CMAKE_BUILD_TYPE"


class CannotCompare(Exception):
    """The message says what to do about it."""


def git(*arguments: str) -> str:
    """Empty if the command fails."""
    done = subprocess.run(["git", "-C", str(ROOT), *arguments], capture_output=True, text=True)
    return done.stdout.strip() if done.returncode == 0 else ""


def find_baseline(chosen: str | None) -> str:
    if git("rev-parse", "--show-toplevel") != str(ROOT):
        raise CannotCompare("the baseline is a commit, and this tree is no git repository. "
                            "Run the check in a clone.")
    shallow = git("rev-parse", "--is-shallow-repository") == "true"
    advice = " This clone is shallow: run `git fetch --unshallow`." if shallow else ""
    if chosen:
        if commit := git("rev-parse", "--verify", chosen + "^{commit}"):
            return commit
        raise CannotCompare(f"there is no commit {chosen}.{advice}")
    commit = git("log", "-1", "--format=%H", "--", MARKER)
    # The oldest commit of a shallow clone seems to add every file.
    if commit and (not shallow or git("rev-parse", "--verify", commit + "^")):
        return commit
    raise CannotCompare(f"the last commit that changed {MARKER} is absent."
                        + (advice or " Make one with `make update-baseline WHY=...`."))


def build_baseline(commit: str, build: Path, jobs: int, programs: list[str]) -> Path:
    """Returns the folder of its programs."""
    source = build.resolve() / "baseline" / commit
    source.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output(["git", "-C", str(ROOT), "archive", commit])
    subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
    options = re.findall(rf"^((?:{SHARED_OPTIONS}):.*)$", (build / "CMakeCache.txt").read_text(),
                         re.M)
    for command in ([f"{source}/.setup/configure", f"{source}/build", "-DWINGBEAT_BENCHMARKS=ON",
                     "-DWINGBEAT_COMMAND=ON", *(f"-D{option}" for option in options)],
                    ["cmake", "--build", f"{source}/build", "--parallel", str(jobs), "--target",
                     *programs]):
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        if done.returncode != 0:
            raise CannotCompare(
                f"the baseline cannot build {' and '.join(programs)}. Name a later one with "
                "BASELINE=COMMIT, or move it with `make update-baseline WHY=...`. The build said:\n"
                + done.stdout[-2000:])
    return source / "build/bin"
