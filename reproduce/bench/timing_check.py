"""Builds the baseline commit, and compares this tree's instruction counts and times with its."""

import argparse
import filecmp
import json
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import counts
from baseline import MARKER, ROOT, CannotCompare, build_baseline, find_baseline
from timing_decision import Sample, Verdict, decide

# What counts cannot see: caches, memory, AVX-512 and the system's share of a file.
TIMED = {"bench_product": ("lorenz50/{isa}/block8", "lorenz1000/{isa}/block8",
                           "lorenz1000/{isa}/block1", "water23/{isa}/block8",
                           "water512/{isa}/block1", "arnoldi100000/ours", "local10000/ours",
                           "sweep/one_state"),
         "bench_counts": ("method/learned/torus", "model/atmosphere/single",
                          "format/netcdf/hdf5/write")}

Verdicts = Iterator[tuple[str, Verdict]]


def is_unchanged(program: str, tree: Path, baseline: Path) -> bool:
    return filecmp.cmp(tree / program, baseline / program, shallow=False)


def by_counts(tree: Path, baseline: Path, folder: Path, jobs: int, only: str) -> Verdicts:
    if is_unchanged("bench_counts", tree, baseline):
        now = before = counts.count(tree / "bench_counts", folder / "tree", only)
    else:
        with ThreadPoolExecutor(jobs) as pool:
            now, before = pool.map(partial(counts.count, only=only),
                                   [tree / "bench_counts", baseline / "bench_counts"],
                                   [folder / "tree", folder / "base"])
    for name in sorted(now.keys() | before.keys()):
        yield name, counts.judge(now.get(name), before.get(name))
    for subject in counts.uncovered(ROOT, now) if only == "." else ():
        yield subject, Verdict(False, "reproduce/bench/counted/ has no work for it, or it is off")


def measure(program: Path, name: str, folder: Path) -> Sample:
    """Takes CPU time, which other processes disturb less. Each timed benchmark has one thread."""
    done = subprocess.run([program, f"--benchmark_filter=^{name}/", "--benchmark_min_time=0.03",
                           "--benchmark_format=json"], cwd=folder, capture_output=True, text=True)
    if done.returncode != 0:
        raise CannotCompare(f"{program} could not run {name}:\n{done.stderr[-2000:]}")
    (result,) = json.loads(done.stdout)["benchmarks"]
    return Sample(result["cpu_time"], round(result["runs"]) if "runs" in result else None)


def by_times(tree: Path, baseline: Path, folder: Path) -> Verdicts:
    listed = subprocess.check_output([tree / "bench_product", "--benchmark_list_tests=true"],
                                     text=True)
    isa = next(name for name in ("avx512", "avx2", "baseline") if f"/{name}/" in listed)
    for program, names in TIMED.items():
        if is_unchanged(program, tree, baseline):
            yield program, Verdict(True, "the baseline's program is the same, byte for byte")
            continue
        for name in (name.format(isa=isa) for name in names):
            yield name, decide(partial(measure, tree / program, name, folder),
                               partial(measure, baseline / program, name, folder))


def failures_among(title: str, verdicts: Verdicts) -> int:
    print(title, flush=True)
    failures = 0
    for name, verdict in verdicts:
        print(f"  {name:30} {'ok' if verdict.passed else 'FAILED'}: {verdict.reason}", flush=True)
        failures += not verdict.passed
    return failures


def check(options: argparse.Namespace) -> int:
    commit = find_baseline(options.baseline)
    print(f"Building the baseline {commit[:10]}", flush=True)
    baseline = build_baseline(commit, options.build, options.jobs,
                              ["bench_counts"] if options.counts else list(TIMED))
    tree, folder = options.build.resolve() / "bin", options.build.resolve() / "counts"
    failures = failures_among(
        f"Instructions, which may rise by under {counts.LIMIT - 1:.0%} (profiles in {folder})",
        by_counts(tree, baseline, folder, options.jobs, options.counts or "."))
    if not options.counts:
        failures += failures_among("Times, in pairs", by_times(tree, baseline, folder))
    print(f"bench-check: {failures} failed" + (
        ". If the change is meant, commit it and run `make update-baseline WHY='the reason'`."
        if failures else ""))
    return 1 if failures else 0


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--baseline", help=f"default: the last commit that changed {MARKER}")
    parser.add_argument("--counts", metavar="REGEX", help="count only this work, and time nothing")
    try:
        return check(parser.parse_args(arguments))
    except CannotCompare as error:
        print(f"bench-check: FAILED, because it cannot compare: {error}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
