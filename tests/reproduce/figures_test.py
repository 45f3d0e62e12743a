import json
import math
import sys

import goals
import pytest

SOUND = {"limit/avx512/flops": 1e11, "limit/avx512/instructions": 1e11, "limit/read": 3e10,
         "limit/touch": 1e10, "water23/avx512/block8": 1e9, "water23/plain": 5e8,
         "lorenz50/avx512/block8": 3e9, "lorenz50/odeint": 5e8, "lorenz50/odeint_aligned": 1e9,
         "arnoldi1000000/block8": 1.0, "sweep/one_thread": 3.0, "sweep/two_threads": 5.7}


@pytest.fixture
def bench(capsys):
    """Runs goals.py on a program that prints these rates, and further fields by benchmark."""
    def run(rates, fields={}):
        entries = [{"run_name": f"{name}/real_time", "run_type": "iteration", "real_time": 1.0,
                    "items_per_second": rate, **fields.get(name, {})}
                   for name, rate in rates.items()]
        output = json.dumps({"context": {"isa": "avx512"}, "benchmarks": entries})
        status = goals.main([sys.executable, "-S", "-c", f"print({output!r})"])
        return status, " ".join("".join(capsys.readouterr()).split())
    return run


def test_goals_are_reported_and_a_miss_does_not_fail(bench):
    status, said = bench(SOUND)
    assert status == 0
    assert "share of the arithmetic peak, % 61.00 goal 55: met" in said
    assert "over water23/plain 2.00 goal 2.5: missed" in said
    assert "share of the limit of memory, % 41.60" in said  # 8 MB x (1248 / 30 + 104 / 10) s/GB
    assert "over lorenz50/odeint_aligned 3.00 goal 5: missed" in said
    assert "spectra" not in said


@pytest.mark.parametrize("name, rate, cause", [
    ("limit/avx512/flops", 1.25e9, "arithmetic peak, % is 4880"),
    ("limit/avx512/flops", 1e14, "GFLOP/s is 100000"),
    ("limit/avx512/flops", 0.0, "zero or not finite"),
    ("water23/plain", math.nan, "zero or not finite"),
    ("water23/plain", math.inf, "zero or not finite"),
    ("lorenz50/avx512/block8", 7e9, "20 instructions, % is 140"),
    ("arnoldi1000000/block8", 10.0, "limit of memory, % is 416"),
    ("sweep/two_threads", 9.0, "one_thread is 3"),
])
def test_an_impossible_figure_fails_the_run(bench, name, rate, cause):
    status, said = bench({**SOUND, name: rate})
    assert status == 1 and cause in said.partition("cannot be right")[2]


@pytest.mark.parametrize("fields, cause", [
    ({"water23/plain": {"answer": 1.0}, "water23/avx512/block8": {"answer": 1.1}}, "gave 1.1"),
    ({"limit/read": {"error_occurred": True, "error_message": "wrong sum"}}, "wrong sum"),
    ({"disk/lorenz": {"difference": 1e-9}}, "in memory is 1e-09"),
])
def test_a_wrong_answer_fails_the_run(bench, fields, cause):
    status, said = bench({**SOUND, **dict.fromkeys(fields.keys() - SOUND.keys(), 1.0)}, fields)
    assert status == 1 and cause in said


def test_a_program_that_fails_fails_the_run():
    assert goals.main(["false"]) == 1
