"""Usage: goals.py PROGRAM [ARGUMENT]...

Runs a benchmark program, then prints each figure beside its goal. A missed goal is only reported,
because it depends on the machine. A figure that cannot be right fails the run.
"""

import json
import subprocess
import sys

from figures import Run, disagreements, faults, figures

SHOWN_COUNTERS = ("ns_per_value", "peak_vectors", "resident_GB", "in_memory_GB", "read_GB",
                  "time_ratio")


def report(run: Run) -> list[str]:
    """Prints the medians and the figures, and returns what cannot be right."""
    problems = list(faults(run)) or list(disagreements(run))
    if problems:
        return problems
    for name, entries in sorted(run.repetitions.items()):
        counters = "".join(f"  {counter} {run.median(name, counter):.4g}"
                           for counter in SHOWN_COUNTERS if counter in entries[0])
        print(f"{name:28} {run.median(name, 'real_time'):11.4f} ms{counters}")
    print()
    for figure in figures(run):
        print(f"{figure.title:72} {figure.value:7.2f}  {figure.verdict()}".rstrip())
        if not figure.is_possible():
            problems.append(f"{figure.title} is {figure.value:g}")
    return problems


def main(command: list[str]) -> int:
    print("Measuring; this takes some minutes, and needs the machine to itself.", flush=True)
    done = subprocess.run([*command, "--benchmark_format=json"], stdout=subprocess.PIPE)
    if done.returncode != 0:
        print(f"{command[0]} failed with status {done.returncode}", file=sys.stderr)
        return 1
    problems = report(Run(json.loads(done.stdout)))
    for problem in problems:
        print(f"This cannot be right: {problem}", file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) if len(sys.argv) > 1 else __doc__)
