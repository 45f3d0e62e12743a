"""Builds the baseline commit, and compares the key benchmarks of this tree with its own."""

import argparse
import json
import subprocess
import sys
from functools import partial
from pathlib import Path

from timing_decision import Sample, decide

ROOT = Path(__file__).resolve().parents[2]
MARKER = "reproduce/bench/baseline.txt"
KEY_BENCHMARKS = ("lorenz50/{isa}/block8", "lorenz1000/{isa}/block8", "lorenz1000/{isa}/block1",
                  "water23/{isa}/block8", "water512/{isa}/block1", "arnoldi100000/ours",
                  "local10000/ours", "sweep/one_state")


def git(*arguments: str) -> str:
    """Empty if the command fails."""
    done = subprocess.run(["git", "-C", str(ROOT), *arguments], capture_output=True, text=True)
    return done.stdout.strip() if done.returncode == 0 else ""


def find_baseline(chosen: str | None) -> str | None:
    if chosen:
        commit = git("rev-parse", "--verify", chosen + "^{commit}")
        if not commit:
            sys.exit(f"bench-check: there is no commit {chosen}")
        return commit
    if git("rev-parse", "--show-toplevel") != str(ROOT):
        return None
    commit = git("log", "-1", "--format=%H", "--", MARKER)
    # The oldest commit of a shallow clone seems to add every file.
    return commit if commit and git("rev-parse", "--verify", commit + "^") else None


def build_baseline(commit: str, build: Path, jobs: int) -> Path:
    source = build.resolve() / "baseline" / commit
    source.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output(["git", "-C", str(ROOT), "archive", commit])
    subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
    subprocess.run([source / ".setup/configure", source / "build", "-DWINGBEAT_BENCHMARKS=ON"],
                   check=True)
    subprocess.run(["cmake", "--build", source / "build", "--parallel", str(jobs), "--target",
                    "bench_product"], check=True, stdout=subprocess.DEVNULL)
    return source / "build/bin/bench_product"


def key_benchmarks(program: Path) -> list[str]:
    listed = subprocess.check_output([program, "--benchmark_list_tests=true"], text=True)
    isa = next(name for name in ("avx512", "avx2", "baseline") if f"/{name}/" in listed)
    return [name.format(isa=isa) for name in KEY_BENCHMARKS]


def measure(program: Path, name: str) -> Sample:
    """Takes CPU time, which other processes disturb less. Each key benchmark has one thread."""
    output = subprocess.check_output([program, f"--benchmark_filter=^{name}/",
                                      "--benchmark_min_time=0.03", "--benchmark_format=json"])
    (result,) = json.loads(output)["benchmarks"]
    return Sample(result["cpu_time"], round(result["runs"]) if "runs" in result else None)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--baseline", help=f"default: the last commit that changed {MARKER}")
    options = parser.parse_args()

    commit = find_baseline(options.baseline)
    if commit is None:
        print("bench-check: nothing was compared. The baseline commit is absent, as it is in a "
              "source archive or a shallow clone.")
        return 0
    print(f"Building the baseline {commit[:10]}", flush=True)
    baseline = build_baseline(commit, options.build, options.jobs)
    tree = options.build / "bin/bench_product"
    failures = 0
    for name in key_benchmarks(tree):
        verdict = decide(partial(measure, tree, name), partial(measure, baseline, name))
        print(f"  {name:26} {'ok' if verdict.passed else 'FAILED'}: {verdict.reason}", flush=True)
        failures += not verdict.passed
    print(f"bench-check: {failures} of {len(KEY_BENCHMARKS)} benchmarks failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
