import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

MODEL = """echo "$WINGBEAT_RUN" >>{here}/started
{fault}
cp "$1" scratch
awk -v factor="$(cat factor ../offset | head -1)" '{{printf "%.17g\\n", factor * $1 + NR * last; \
last = $1}}' scratch >"$2"
"""
SOLVE = "x.txt --run 'sh model.sh {in} {out}' --amplitude 0.1 --block 3 --iterations 2"


def write_model(fault="", run=4):
    fault = f'if [ "$WINGBEAT_RUN" = {run} ]; then {fault or ":"}; fi'
    Path("model.sh").write_text(MODEL.format(here=Path.cwd(), fault=fault))


def started():
    runs = sorted(map(int, Path("started").read_text().split()))
    Path("started").unlink()
    return runs


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def alive(file):
    return [pid for pid in Path(file).read_text().split() if Path(f"/proc/{pid}").exists()]


def wait_for_run(run):
    """An earlier run can get past this only if the two run side by side."""
    return f"until grep -qx {run} {Path.cwd()}/started; do sleep 0.01; done"


def hang():
    """With one child that ignores SIGTERM, and one that leaves the process group."""
    return ("(trap '' TERM; exec sleep 600) & a=$!; setsid sleep 600 & "
            f"echo $$ $a $! >pids.part; mv pids.part {Path.cwd()}/pids; wait")


@pytest.fixture(autouse=True)
def files(command):
    np.savetxt("x.txt", np.arange(8) + 0.5)
    Path("factor").write_text("2\n")
    Path("../offset").write_text("0\n")
    Path("scratch").write_text("from a run by hand")
    write_model()


def test_jobs_have_their_own_directories_and_do_not_change_the_result(command):
    found = command.perturb(SOLVE.replace("--iterations 2", "--iterations 3 -o a.txt"))
    matrix = 2 * np.eye(8) + np.diag(np.arange(2, 9), -1)
    assert found["growth"][0] == pytest.approx(np.linalg.norm(matrix, 2))
    assert started() == list(range(1, found["model_runs"] + 1))
    command.perturb(f"{SOLVE} -o b.txt")
    write_model(wait_for_run(3), 2)
    started()
    command.perturb(f"{SOLVE} --jobs 3 --timeout 60 -o c.txt")
    assert Path("b.txt").read_text() == Path("c.txt").read_text()
    assert Path("scratch").read_text() == "from a run by hand"


@pytest.mark.parametrize("files_as", ["{in} {out}", '"{in}" "{out}"', "'{in}' '{out}'"])
def test_odd_file_names_stay_text(command, files_as):
    odd = "a b'c\"$(touch ran)`touch ran`$HOME"
    Path("x.txt").rename(f"{odd}.{odd}")
    subprocess.run([command.program, "perturb", f"{odd}.{odd}", "--run", f"sh model.sh {files_as}",
                    "--amplitude", "1", "--workdir", odd, "--output", f"{odd}.npy"], check=True)
    assert np.load(f"{odd}.npy").shape == (1, 8) and not list(Path().glob("**/ran"))


@pytest.mark.parametrize("fault, cause", [
    ("exit 3", "exited with status 3"),
    ("exit 0", "output is missing"),
    (': >"$2"; exit', "is empty"),
    ('head -5 "$1" >"$2"; exit', "has the shape (5), but the state has (8)"),
    ('cp "$1" "$2"; touch -d yesterday "$2"; exit', "stale"),
    ('sed 3s/.*/NaN/ "$1" >"$2"; exit', "NaN at index [2]"),
    ('sed 3s/.*/*****/ "$1" >"$2"; exit', "line 3")])
def test_a_failure_names_the_run_and_the_same_command_resumes(command, fault, cause):
    expected = command.perturb(f"{SOLVE} -o expected.txt")
    started()
    Path("p.txt").write_text("earlier")
    write_model(f"echo last words; {fault}")
    error = command(f"perturb {SOLVE} --workdir work -o p.txt", 1).stderr
    assert "run 4" in error and cause in error and "last words" in error
    assert started() == [1, 2, 3, 4] and Path("p.txt").read_text() == "earlier"
    write_model()
    assert command.perturb(f"{SOLVE} --workdir work --jobs 2 -o p.txt") == expected
    assert started() == [4, 5, 6, 7, 8]
    assert Path("p.txt").read_text() == Path("expected.txt").read_text()


def test_an_output_that_never_changes_is_stale(command):
    command.refuses("perturb x.txt --run 'cat x.txt >{out} # {in}' --amplitude 1 -o p.txt",
                    "run 2: the forecast equals the control's", 1)


def test_a_timeout_or_a_failing_neighbour_leaves_no_child(command):
    write_model(hang())
    command.refuses(f"perturb {SOLVE} --timeout 2 -o p.txt", "run 4: the model timed out", 1)
    assert not alive("pids")
    Path("pids").unlink()
    write_model(f"{hang()}; elif [ $WINGBEAT_RUN = 3 ]; then "
                f"until [ -f {Path.cwd()}/pids ]; do sleep 0.01; done; exit 1")
    command.refuses(f"perturb {SOLVE} --jobs 3 -o p.txt", "run 3", 1)
    assert not alive("pids")


@pytest.mark.parametrize("start", ["", "setsid", "timeout 60", "setsid sh -c '\"$@\"; :' sh"])
@pytest.mark.parametrize("end, status", [(":", 0), ("exit 1", 1)])
def test_whatever_a_run_leaves_running_has_time_to_tidy_up(command, start, end, status):
    Path("server.sh").write_text(f"trap 'sleep 0.05; touch {Path.cwd()}/tidied; exit' TERM"
                                 "\nsleep 60 & touch ready; wait")
    write_model(f"{start} sh server.sh & until [ -e ready ]; do sleep 0.01; done; {end}", 2)
    command(f"perturb {SOLVE} -o p.txt", status)
    assert Path("tidied").exists()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_no_child_and_loses_no_forecast(command, number):
    expected = command.perturb(f"{SOLVE} -o expected.txt")
    write_model(hang(), 6)
    process = subprocess.Popen(command.line(f"perturb {SOLVE} --workdir work -o p.txt"),
                               start_new_session=True)
    wait_until(Path("pids").exists)
    command.refuses(f"perturb {SOLVE} --workdir work -o p.txt", "another wingbeat")
    os.killpg(process.pid, number)
    assert process.wait(30) == -number and not Path("p.txt").exists()
    wait_until(lambda: not alive("pids"))
    write_model()
    started()
    assert command.perturb(f"{SOLVE} --workdir work -o p.txt") == expected
    assert started() == [6, 7, 8]


def test_a_work_directory_of_other_inputs_or_of_a_newer_format_is_refused(command):
    solve = f"perturb {SOLVE} --workdir work -o p.txt"
    command(solve.replace("model.sh", "mistyped.sh"), 1)
    command(solve)
    command.refuses(f"{solve} --seed 1", "--seed differs")
    command.refuses(solve.replace("sh model", "bash model"), "--run differs")
    np.savetxt("x.txt", np.arange(8) + 0.25)
    command.refuses(solve, "the state differs")
    manifest = Path("work/wingbeat.json")
    manifest.write_text(manifest.read_text().replace('"format": 1', '"format": 2'))
    command.refuses(solve, "format version 2")
    assert len(list(Path("work/forecasts").iterdir())) == 8


def test_a_damaged_forecast_is_run_again(command):
    expected = command.perturb(f"{SOLVE} --workdir work -o p.txt")
    started()
    next(Path("work/forecasts").glob("000003-*")).write_text("1.5\n")
    assert command.perturb(f"{SOLVE} --workdir work -o p.txt") == expected
    assert started() == [3]


def test_a_full_disk_loses_no_forecast(command):
    limited = ["sh", "-c", 'ulimit -f 0; exec "$@"', "sh"]
    expected = command.perturb(f"{SOLVE} --workdir work -o p.txt")
    written = Path("p.txt").read_text()
    started()
    command.launcher = limited
    command.refuses(f"perturb {SOLVE} --workdir work -o p.txt", "ulimit -f")
    assert Path("p.txt").read_text() == written and not list(Path().glob(".*.part"))
    command.launcher = []
    assert command.perturb(f"{SOLVE} --workdir work -o p.txt") == expected
    assert not Path("started").exists()


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_mpi_ranks_share_the_forecasts(command, mpirun, ranks):
    expected = command.perturb(f"{SOLVE} -o expected.txt")
    started()
    command.launcher = mpirun(ranks)
    write_model("echo last words; exit 3")
    command.refuses(f"perturb {SOLVE} --workdir work -o p.txt", "last words", 1)
    write_model(wait_for_run(4) if ranks > 1 else "", 2)
    started()
    assert command.perturb(f"{SOLVE} -o p.txt") == expected
    assert started() == list(range(1, 9))
    assert command(f"perturb {SOLVE} -o no/p.txt", 2).stderr.count("cannot write") == 1


def test_mpi_ranks_share_records_and_adjoint_calls(command, mpirun):
    Path("times.sh").write_text('sh model.sh "$1" "$2.1" && sh model.sh "$2.1" "$2.2"')
    Path("back.sh").write_text("""tac "$1" | awk '{printf "%.17g\\n", 2 * $1 + (10 - NR) * last; \
last = $1}' | tac""")
    solve = ("x.txt --run 'sh times.sh {in} {out}' --amplitude 0.1 --count 2 --runs 24 -o p.txt "
             "--adjoint 'sh back.sh {in} >half; sh back.sh half >{out}' --method adjoint")
    expected = command.perturb(solve)
    matrix = np.linalg.matrix_power(2 * np.eye(8) + np.diag(np.arange(2, 9), -1), 2)
    assert expected["growth"][0] == pytest.approx(np.linalg.norm(matrix, 2), rel=1e-3)
    command.launcher = mpirun(2)
    assert command.perturb(solve) == expected


def test_a_worker_s_only_forecast_must_end_at_the_control_s_time(command, mpirun):
    Path("timed.sh").write_text("""hours=6; [ $WINGBEAT_RUN = 3 ] && hours=3
        ncdump -p 17,17 "$1" | sed "s/ time = 0 ;/ time = $hours ;/" | ncgen -o "$2" """)
    Path("x.cdl").write_text("""netcdf x { dimensions: time = 1; k = 3; variables:
        double t(time, k); double time(time); time:units = "hours since 2000-01-01";
        data: time = 0; t = 1, 2, 3; }""")
    subprocess.run(["ncgen", "-o", "x.nc", "x.cdl"], check=True)
    command.launcher = mpirun(2)
    command.refuses("perturb x.nc --run 'sh timed.sh {in} {out}' --amplitude 1 --block 2 "
                    "--iterations 1 -o p.nc", "10800 s after the state", 1)
