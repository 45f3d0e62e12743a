"""The figures that one run of the benchmarks gives, each with its goal and what is possible."""

import math
import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

# Counted in shallow_water_kernels.cpp: 10 for the stresses, 18 per face, 15 for the update.
OPERATIONS_PER_CELL = 61
# A step of lorenz96_kernels.cpp: 10 multiplications, most of them fused, and 10 additions.
INSTRUCTIONS_PER_VARIABLE = 20
ARNOLDI_BYTES = 8e6
ARNOLDI_DIMENSION = 96
# By how much noise may carry a median past a limit's best repetition.
SLACK = 1.15


class Run:
    """Google Benchmark's JSON. What was not measured is a KeyError."""

    def __init__(self, output: dict[str, Any]) -> None:
        self.isa: str = output["context"].get("isa", "")
        self.repetitions: dict[str, list[dict[str, Any]]] = {}
        for entry in output["benchmarks"]:
            if entry["run_type"] == "iteration":
                name = entry["run_name"].removesuffix("/real_time")
                self.repetitions.setdefault(name, []).append(entry)

    def median(self, name: str, counter: str = "items_per_second") -> float:
        return statistics.median(float(entry[counter]) for entry in self.repetitions[name])

    def best(self, name: str) -> float:
        return max(float(entry["items_per_second"]) for entry in self.repetitions[name])


@dataclass(frozen=True)
class Figure:
    title: str
    value: float
    at_least: float | None = None
    at_most: float | None = None
    possible: tuple[float, float] = (1e-3, 1e3)

    def is_possible(self) -> bool:
        return self.possible[0] <= self.value <= self.possible[1]  # Not so for NaN.

    def verdict(self) -> str:
        if not self.is_possible():
            return "IMPOSSIBLE: it must lie between {:g} and {:g}".format(*self.possible)
        if self.at_least is not None:
            return f"goal {self.at_least:g}: {'met' if self.value >= self.at_least else 'missed'}"
        if self.at_most is not None:
            return f"goal {self.at_most:g}: {'met' if self.value <= self.at_most else 'missed'}"
        return ""


def faults(run: Run) -> Iterator[str]:
    """Benchmarks that failed, or measured nothing. No figure can be made from these."""
    for name, entries in run.repetitions.items():
        for entry in entries:
            numbers = [value for value in entry.values() if isinstance(value, float)]
            if entry.get("error_occurred"):
                yield f"{name}: {entry['error_message']}"
            elif not all(map(math.isfinite, numbers)) or not (
                    entry["real_time"] > 0 and entry.get("items_per_second", 1) > 0):
                yield f"{name}: a time, rate or answer is zero or not finite"


def disagreements(run: Run) -> Iterator[str]:
    """All benchmarks of one problem must give one answer, or their ratio means nothing."""
    first: dict[str, str] = {}
    for name, entries in run.repetitions.items():
        # A block of 8 spans another Krylov space than the single vectors do.
        if "answer" in entries[0] and name != "arnoldi1000000/block8":
            other = first.setdefault(name.split("/")[0], name)
            answers = run.median(name, "answer"), run.median(other, "answer")
            if not math.isclose(*answers, rel_tol=1e-6):
                yield f"{name} gave {answers[0]:.9g}, but {other} gave {answers[1]:.9g}"


def ratio(run: Run, ours: str, peer: str, goal: float | None = None) -> Figure:
    return Figure(f"{ours} over {peer}", run.median(ours) / run.median(peer), goal)


def hardware(run: Run, name: str, title: str, most: float) -> Figure:
    return Figure(title, run.best(f"limit/{name}") / 1e9, possible=(0.1, most))


def share(title: str, value: float, goal: float | None = None, most: float = 1) -> Figure:
    return Figure(f"{title}, %", 100 * value, goal, possible=(0.1, 100 * most * SLACK))


def lorenz_limit(run: Run, isa: str) -> float:
    return run.best(f"limit/{isa}/instructions") / INSTRUCTIONS_PER_VARIABLE


def lorenz_share(run: Run, ours: str, isa: str) -> Figure:
    return share(f"{ours}: share of the limit of its 20 instructions",
                 run.median(ours) / lorenz_limit(run, isa))


def faster_odeint(run: Run, model: str) -> str:
    """Its speed depends on where its buffers happen to lie, so it gets two tries."""
    return max(f"{model}/odeint", f"{model}/odeint_aligned", key=run.median)


def over_odeint(run: Run, model: str, isa: str, goal: float) -> Figure:
    return ratio(run, f"{model}/{isa}/block8", faster_odeint(run, model), goal)


def lorenz_ceiling(run: Run, model: str, isa: str) -> Figure:
    peer = faster_odeint(run, model)
    return Figure(f"that limit on {isa} over {peer}",
                  lorenz_limit(run, isa) / run.median(peer))


def water_share(run: Run, ours: str) -> Figure:
    return share(f"{ours}: share of the arithmetic peak",
                 OPERATIONS_PER_CELL * run.median(ours) / run.best(f"limit/{run.isa}/flops"), 55)


def water_block(run: Run, model: str) -> Figure:
    return Figure(f"{model}: time per member in a block of 8 over a single forecast's",
                  run.median(f"{model}/block1") / run.median(f"{model}/block8"), at_most=1)


def arnoldi_share(run: Run, block: int) -> Figure:
    """Gram-Schmidt reads the basis twice for each block, or once if the overlaps are negligible."""
    read = 2 * sum(range(block, ARNOLDI_DIMENSION + 1, block))
    seconds = ARNOLDI_BYTES * (read / run.best("limit/read")
                               + (ARNOLDI_DIMENSION + block) / run.best("limit/touch"))
    ours = f"arnoldi1000000/block{block}"
    return share(f"{ours}: share of the limit of memory", seconds * run.median(ours), most=2)


def sweep_share(run: Run) -> Figure:
    """Counts only the model and one pass of Gram-Schmidt, which no run can do without."""
    columns = sum(2 * block**2 for block in (1, 2, 4, 5, 10, 20)) * sum(range(1, 51))
    forecasts = run.median("sweep/one_state", "runs")
    operations = 4 * 3 * 23**2 * columns + OPERATIONS_PER_CELL * 21**2 * 20 * forecasts
    return share("sweep/one_thread: share of the arithmetic peak",
                 operations * run.median("sweep/one_thread")
                 / run.best(f"limit/{run.isa}/flops"))


def transform_share(run: Run, ours: str) -> Figure:
    return share(f"{ours}: share of the arithmetic peak",
                 run.median(ours) / run.best(f"limit/{run.isa}/flops"))


def two_threads(run: Run) -> Figure:
    one, two = "sweep/one_thread", "sweep/two_threads"
    return Figure(f"{two} over {one}", run.median(two) / run.median(one), 1.8,
                  possible=(0.1, 2 * SLACK * run.best(one) / run.median(one)))


def scaling(run: Run, method: str) -> Figure:
    small, large = (run.median(f"scale/{method}/{n}", "ns_per_value") for n in (10**6, 10**7))
    return Figure(f"{method}: time per value at 1e7 over that at 1e6", large / small, at_most=1.5)


def streamed(run: Run, model: str) -> Figure:
    return Figure(f"disk/{model}: difference from the answer in memory",
                  run.median(f"disk/{model}", "difference"), possible=(0, 0))


def recipes(isa: str) -> Iterator[tuple[Any, ...]]:
    """Each is a function above, and its arguments after the run."""
    yield hardware, f"{isa}/flops", "arithmetic peak of one core, GFLOP/s", 1000
    yield hardware, "read", "reading memory, GB/s", 1000
    yield hardware, "touch", "touching new memory, GB/s", 1000
    for model, goals in ("lorenz50", (5, 3.5)), ("lorenz1000", (4, 2.5)):
        for path, goal in zip(("avx512", "avx2"), goals):
            yield over_odeint, model, path, goal
            yield lorenz_share, f"{model}/{path}/block8", path
            yield lorenz_ceiling, model, path
        yield ratio, f"{model}/{isa}/block1", f"{model}/plain", 1
    for model in "water23", "water512":
        yield ratio, f"{model}/{isa}/block8", f"{model}/plain", 2.5
        yield water_share, f"{model}/{isa}/block8"
        yield ratio, f"{model}/{isa}/block1", f"{model}/plain", 1
    yield water_block, f"water512/{isa}"
    yield ratio, "sphere31/one_member", "sphere31/plain"
    for members in "one_member", "eight_members":
        yield transform_share, f"sphere31/{members}"
    for block in 8, 1:
        for peer in "spectra", "spectra_huge_pages", "arpack":
            yield (ratio, f"arnoldi1000000/block{block}", f"arnoldi1000000/{peer}",
                   3 if block == 8 else 1.1)
        yield arnoldi_share, block
    yield ratio, "sweep/one_thread", "sweep/naive", 7
    yield (sweep_share,)
    yield (two_threads,)
    yield from ((scaling, method) for method in ("arnoldi", "local"))
    yield from ((streamed, model) for model in ("trivial", "lorenz"))


def figures(run: Run) -> Iterator[Figure]:
    for make, *arguments in recipes(run.isa):
        try:
            yield make(run, *arguments)
        except KeyError:  # The filter or the CPU left one of its benchmarks out.
            continue
