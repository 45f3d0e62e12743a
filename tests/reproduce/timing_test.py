import itertools
import random
import subprocess

import timing_check
from timing_decision import PAIRS_PER_SERIES, Sample, decide


def clock(*seconds, runs=None):
    times = itertools.chain(seconds, itertools.repeat(seconds[-1]))
    return lambda: Sample(next(times), runs)


def test_noise_passes_and_a_30_percent_slowdown_fails():
    noise = random.Random(0)

    def noisy(seconds):
        return lambda: Sample(seconds * noise.uniform(0.95, 1.05) * noise.choice([1] * 9 + [2]))

    assert all(decide(noisy(1), noisy(1)).passed for _ in range(200))
    assert not any(decide(noisy(1.3), noisy(1)).passed for _ in range(200))


def test_a_slow_series_fails_only_if_the_reruns_confirm_it():
    verdict = decide(clock(*[2] * PAIRS_PER_SERIES[0], 1), clock(1))
    assert verdict.passed and "2.00, then 1.00" in verdict.reason


def test_a_machine_that_slows_down_favours_neither_side():
    drifting = clock(*(1.2**step for step in range(200)))
    assert decide(drifting, drifting).passed


def test_any_change_in_model_runs_fails():
    verdict = decide(clock(0.5, runs=17), clock(1, runs=16))
    assert not verdict.passed and "17 model runs" in verdict.reason


def test_the_baseline_is_the_last_change_of_the_marker_or_absent(tmp_path, monkeypatch):
    monkeypatch.setattr(timing_check, "ROOT", tmp_path)
    monkeypatch.setattr(timing_check, "MARKER", "marker")
    assert timing_check.find_baseline(None) is None
    git = ["git", "-C", tmp_path, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    subprocess.run([*git, "init", "-q"], check=True)
    for name in "first", "marker", "later":
        (tmp_path / name).touch()
        subprocess.run([*git, "add", name], check=True)
        subprocess.run([*git, "commit", "-qm", name], check=True)
    assert timing_check.find_baseline(None) == timing_check.git("rev-parse", "HEAD^")
