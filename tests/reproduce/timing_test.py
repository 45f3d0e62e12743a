import itertools
import random
import subprocess
from collections import Counter

import baseline
import counts
import pytest
import timing_check
from conftest import ROOT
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


def test_a_check_without_its_baseline_fails_and_says_how_to_get_it(tmp_path, monkeypatch, capsys):
    def failure_in(folder, *arguments):
        monkeypatch.setattr(baseline, "ROOT", folder)
        assert timing_check.main(list(arguments)) == 1
        return capsys.readouterr().err

    whole, shallow = tmp_path / "whole", tmp_path / "shallow"
    whole.mkdir()
    monkeypatch.setattr(baseline, "MARKER", "marker")
    assert "in a clone" in failure_in(whole)
    git = ["git", "-C", whole, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    subprocess.run([*git, "init", "-q"], check=True)
    for name in "first", "marker", "later":
        (whole / name).touch()
        subprocess.run([*git, "add", name], check=True)
        subprocess.run([*git, "commit", "-qm", name], check=True)
    marked = baseline.git("rev-parse", "HEAD^")
    assert baseline.find_baseline(None) == marked
    assert "no commit nonsense" in failure_in(whole, "--baseline", "nonsense")

    subprocess.run([*git, "clone", "-q", "--depth=1", whole.as_uri(), shallow], check=True)
    assert "git fetch --unshallow" in failure_in(shallow)
    subprocess.run(["git", "-C", shallow, "fetch", "-q", "--unshallow"], check=True)
    assert baseline.find_baseline(None) == marked


def counted(kernel, runs=16):
    return counts.Count(Counter(kernel=kernel, other=5000), runs)


@pytest.mark.parametrize("now, before, passes, words", [
    (counted(5199), counted(5000), True, "+1.99%"), (counted(1000), counted(5000), True, "-40.00%"),
    (counted(5200), counted(5000), False, "+2.00% in kernel"),
    (counted(5000, 15), counted(5000), False, "15 model runs"),
    (counted(5000), None, False, "not in the baseline"),
    (None, counted(5000), False, "not in this tree"),
    (counts.Count(Counter()), counted(5000), False, "no instruction")])
def test_counts_fail_from_two_percent_and_where_they_cannot_be_compared(now, before, passes, words):
    verdict = counts.judge(now, before)
    assert verdict.passed == passes and words in verdict.reason


def test_a_callee_s_instructions_count_once_and_the_heap_s_search_not_at_all():
    profile = "summary: 37\nfn=main\n0 5\ncfn=step\ncalls=2 0\n0 30\n0 2\n\nfn=step\n0 30\n"
    profile += "fn=_int_malloc\n0 9\n"
    assert counts.own_instructions(profile) == {"main": 7, "step": 30}


def test_a_method_model_or_format_without_counted_work_is_noticed():
    missing = set(counts.uncovered(ROOT, ["method/local/ring", "format/npy/read"]))
    assert {"method/learned", "model/lorenz96", "format/netcdf"} <= missing
    assert not {"method/local", "format/npy"} & missing


def test_only_a_program_that_differs_from_the_baseline_s_is_timed(tmp_path):
    def write(path, seconds):
        result = f'{{"benchmarks": [{{"cpu_time": {seconds}, "name": "a/avx2/b"}}]}}'
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"#!/bin/sh\necho '{result}'")
        path.chmod(0o755)

    for name in "tree/bench_product", "base/bench_product", "base/bench_counts":
        write(tmp_path / name, 1)
    write(tmp_path / "tree/bench_counts", 2)
    verdicts = timing_check.by_times(tmp_path / "tree", tmp_path / "base", tmp_path)
    assert {name: verdict.passed for name, verdict in verdicts} == {
        "bench_product": True, **dict.fromkeys(timing_check.TIMED["bench_counts"], False)}
