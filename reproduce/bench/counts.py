"""Counts the instructions of the work in counted/ with Callgrind, and judges them."""

import json
import os
import re
import shutil
import subprocess
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from baseline import CannotCompare
from timing_decision import Verdict

LIMIT = 1.02
# Valgrind hides AVX-512, so the program picks its AVX2 kernels, and so does OpenBLAS.
CALLGRIND = ["valgrind", "--quiet", "--tool=callgrind", "--instr-atstart=no",
             "--collect-atstart=no", "--compress-strings=no", "--dump-line=no",
             "--callgrind-out-file=profile"]
# Callgrind would count a copy by `rep movsb` as one instruction for each byte.
ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1",
               "GLIBC_TUNABLES": ":".join(f"glibc.cpu.x86_rep_{kind}_threshold={2**40}"
                                          for kind in ("movsb", "stosb"))}
# How long glibc searches its free lists depends on all that ran before, which moved the count of
# unchanged work by up to 0.9%. The calls of malloc and free themselves still count.
HEAP_SEARCH = re.compile(r"_int_(malloc|free|memalign|realloc)|malloc_consolidate|unlink_chunk"
                         r"|alloc_perturb")


@dataclass(frozen=True)
class Count:
    by_function: Counter[str]
    runs: int = 0

    @property
    def total(self) -> int:
        return sum(self.by_function.values())


def own_instructions(profile: str) -> Counter[str]:
    """By function. The line after calls= holds the cost of the callee, which has its own entry."""
    costs: Counter[str] = Counter()
    function = before = ""
    for line in profile.splitlines():
        if line.startswith("fn="):
            function = line[3:]
        elif (cost := re.fullmatch(r"[-+*\d]\S* (\d+)", line)) and not before.startswith("calls="):
            costs[function] += int(cost[1])
        before = line
    return Counter({name: cost for name, cost in costs.items() if not HEAP_SEARCH.match(name)})


def count(program: Path, folder: Path, only: str = ".") -> dict[str, Count]:
    """Leaves the profiles in `folder`, for callgrind_annotate."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith(("WINGBEAT_", "OPENBLAS_"))}
    done = subprocess.run([*CALLGRIND, str(program.resolve()), "--benchmark_min_time=0",
                           "--benchmark_format=json", f"--benchmark_filter={only}"],
                          cwd=folder, env=environment | ENVIRONMENT,
                          capture_output=True, text=True)
    if done.returncode != 0:
        raise CannotCompare(f"{program} failed under Callgrind:\n{done.stderr[-2000:]}")
    runs = {entry["name"].removesuffix("/real_time"): round(entry["runs"])
            for entry in json.loads(done.stdout)["benchmarks"]}
    counts = {}
    for path in sorted(folder.glob("profile.*")):
        profile = path.read_text(errors="replace")
        if name := re.search(r"^desc: Trigger: Client Request: (.+)$", profile, re.M):
            counts[name[1]] = Count(own_instructions(profile), runs[name[1]])
            path.rename(folder / (name[1].replace("/", "-") + ".callgrind"))
    if not counts or counts.keys() != runs.keys():
        raise CannotCompare(f"Callgrind left no profile of {sorted(runs.keys() - counts.keys())}")
    return counts


def judge(now: Count | None, before: Count | None) -> Verdict:
    if now is None or before is None:
        return Verdict(False, f"it is not in {'the baseline' if now else 'this tree'}")
    if now.total == 0 or before.total == 0:
        return Verdict(False, "no instruction was counted")
    if now.runs != before.runs:
        return Verdict(False, f"{now.runs} model runs, but {before.runs} in the baseline")
    ratio = now.total / before.total
    reason = f"{now.total / 1e6:.2f} million instructions, {ratio - 1:+.2%}"
    if ratio >= LIMIT:
        for function, more in (now.by_function - before.by_function).most_common(3):
            reason += f"\n      {more / before.total:+.2%} in {function[:110]}"
    return Verdict(ratio < LIMIT, reason)


def uncovered(root: Path, names: Iterable[str]) -> Iterator[str]:
    """Each value of `Method`, and each folder of a model or a format, needs some counted work."""
    covered = {"/".join(name.split("/")[:2]) for name in names}
    header = (root / "src/wingbeat/perturb.hpp").read_text()
    methods = header.split("enum class Method {")[1].split("};")[0]
    wanted = [f"method/{name}" for name in re.findall(r"^ *(\w+),", methods, re.M)]
    for kind in "model", "format":
        wanted += [f"{kind}/{path.name}" for path in sorted((root / f"src/{kind}s").iterdir())
                   if path.is_dir()]
    return (subject for subject in wanted if subject not in covered)
