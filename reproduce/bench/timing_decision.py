"""Decides whether the tree is slower than the baseline, from alternating measurements."""

import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

# Midway, in ratio, between no change and the 30% slowdown that must be caught.
LIMIT = 1.14
# A suspect is measured again, for longer, and fails only if every series agrees.
# Even, so that each side goes first equally often.
PAIRS_PER_SERIES = (10, 16, 22)


@dataclass(frozen=True)
class Sample:
    seconds: float
    runs: int | None = None


@dataclass(frozen=True)
class Verdict:
    passed: bool
    reason: str


Measure = Callable[[], Sample]


def alternate(tree: Measure, baseline: Measure, pairs: int) -> list[tuple[Sample, Sample]]:
    """Swaps the order in every other pair, so that drift favours neither side."""
    series = []
    for pair in range(pairs):
        if pair % 2:
            series.append((tree(), baseline()))
        else:
            before = baseline()
            series.append((tree(), before))
    return series


def median_ratio(series: Sequence[tuple[Sample, Sample]]) -> float:
    return statistics.median(now.seconds / before.seconds for now, before in series)


def decide(tree: Measure, baseline: Measure) -> Verdict:
    ratios: list[str] = []
    for pairs in PAIRS_PER_SERIES:
        series = alternate(tree, baseline, pairs)
        for now, before in series:
            if now.runs != before.runs:
                return Verdict(False, f"{now.runs} model runs, but {before.runs} in the baseline")
        ratio = median_ratio(series)
        ratios.append(f"{ratio:.2f}")
        if ratio <= LIMIT:
            break
    return Verdict(ratio <= LIMIT, f"time ratio {', then '.join(ratios)} (limit {LIMIT})")
