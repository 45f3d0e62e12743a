"""Each run has its own image of the user's files."""

import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

STATE = "1.5\n2.5\n3.5\n"
SCALE = """awk '{printf "%.17g\\n", NR * $1}' "$1" >"$2"\n"""
FULL = "--amplitude 0.1 --method full -o p.txt"


def tree(root="."):
    return {path: path.read_bytes() for path in Path(root).rglob("*")
            if path.is_file() and path.name != "p.txt"}


def growth(command, run, options="", state="x.txt"):
    return command.perturb(f"{state} --run '{run}' {FULL} {options}")["growth"][0]


def write_large(name):
    """Too large for a copy, and without taking that room on disk."""
    with open(name, "w") as file:
        file.truncate(2 ** 30)


@pytest.fixture(autouse=True)
def files(command):
    Path("x.txt").write_text(STATE)
    Path("scale.sh").write_text(SCALE)


@pytest.mark.parametrize("state, name, link", [
    ("x.txt", "x.txt", None),
    ("data/deep/x.txt", "data/deep/x.txt", None),
    ("../../elsewhere/x.txt", "../../elsewhere/x.txt", None),
    ("x.txt", "INPUT/restart", os.symlink),
    ("x.txt", "INPUT/restart", os.link),
    ("../store/x.txt", "restart", os.symlink)])
def test_the_state_is_not_overwritten_under_any_name(command, monkeypatch, state, name, link):
    Path("below").mkdir()
    Path("scale.sh").rename("below/scale.sh")
    monkeypatch.chdir("below")
    for path in Path(state), Path(name):
        path.parent.mkdir(parents=True, exist_ok=True)
    Path(state).write_text(STATE)
    Path(state).chmod(0o755)
    if link:
        link(Path(state).resolve(), name)
    before = tree("../..")
    run = f"cp {{in}} {name} && sh scale.sh {name} {{out}}"
    assert growth(command, run, state=state) == pytest.approx(3)
    assert tree("../..") == before


def test_a_link_leads_to_the_run_s_own_copy(command):
    Path("restart").symlink_to("x.txt")
    assert growth(command, "cp {in} x.txt; sh scale.sh restart {out}") == pytest.approx(3)


def test_writing_to_the_state_by_its_absolute_path_is_undone(command):
    command.refuses(f"perturb x.txt --run 'cat {{in}} >>{Path.cwd()}/x.txt; cp {{in}} {{out}}' "
                    f"{FULL}", "x.txt was overwritten")
    assert Path("x.txt").read_text() == STATE and Path("x.txt.overwritten").read_text() == 2 * STATE
    assert growth(command, f"touch {Path.cwd()}/x.txt; sh scale.sh {{in}} {{out}}") > 2


@pytest.mark.parametrize("linked", [False, True])
def test_runs_that_overlap_do_not_share_input_and_restart(command, linked):
    home = Path("../../scratch" + Path.cwd().parent.name).resolve() if linked else Path()
    for name in "INPUT", "RESTART":
        (home / name).mkdir(parents=True)
        if linked:
            Path(name).symlink_to(home / name)
    Path("RESTART/x").write_text("from a run by hand")
    before = tree(home)
    met = Path("../met").resolve()
    Path("../model.sh").write_text(f"""cp "$1" INPUT/x; echo >>{met}
        [ $WINGBEAT_RUN = 1 ] || until [ $(wc -l <{met}) -ge 3 ]; do sleep 0.01; done
        sh scale.sh INPUT/x RESTART/x; mv RESTART/x "$2" """)
    assert growth(command, "sh ../model.sh {in} {out}",
                  "--jobs 2 --timeout 60") == pytest.approx(3)
    assert tree(home) == before


def test_a_run_sees_nothing_of_the_one_before(command):
    Path("data").mkdir()
    Path("data/table").write_text("one\n")
    Path("steps").write_text("1\n")
    Path("model.sh").write_text(f"""set -e; test ! -e done; test "$(cat steps)" = 1
        test "$(cat data/table)" = one; touch done; echo 2 >steps
        rm -r data; ln -s {Path.cwd()}/data data; sh scale.sh "$@" """)
    before = tree()
    assert growth(command, "sh model.sh {in} {out}") == pytest.approx(3)
    assert tree() == before


def test_files_named_after_the_run_and_shared_ones_reach_the_user(command):
    for name in "logs", "cache":
        Path(name).mkdir()
    run = ("touch logs/$WINGBEAT_RUN.log logs/part.1 logs/part.2 logs/scratch; "
           "echo >>cache/calls; sh scale.sh {in} {out}")
    runs = command.perturb(f"x.txt --run '{run}' {FULL} --share cache")["model_runs"]
    assert sorted(os.listdir("logs")) == [f"{run}.log" for run in range(1, runs + 1)]
    assert len(Path("cache/calls").read_text()) == runs
    growth(command, "touch here; sh scale.sh {in} {out}", "--share .")
    assert Path("here").exists()


def test_writing_to_a_file_too_large_to_copy_is_never_silent(command):
    solve = f"x.txt --run 'echo >>history; sh scale.sh {{in}} {{out}}' {FULL}"
    write_large("history")
    assert "--copy" in " ".join(command.perturb(solve)["warnings"])
    command.refuses(f"perturb {solve} --jobs 2", "history changed")
    assert not command.perturb(f"{solve} --jobs 2 --share history")["warnings"]


def test_copy_covers_what_would_be_a_link(command):
    Path(".cache").mkdir()
    Path(".cache/tool").write_text("#!/bin/sh\n")
    Path(".cache/tool").chmod(0o755)
    growth(command, "echo >>.c*/tool; sh scale.sh {in} {out}", "--copy .cache")
    assert Path(".cache/tool").read_text() == "#!/bin/sh\n"


def test_of_a_crowded_parent_only_the_mentioned_entries_are_linked(command):
    for index in range(1100):
        Path(f"../job{index}").touch()
    Path("model.sh").write_text('test -e ../job7 && [ $(ls .. | wc -l) = 2 ] && sh scale.sh "$@"')
    assert growth(command, "sh model.sh {in} {out}") == pytest.approx(3)


@pytest.mark.parametrize("delimiter", ["END", "'END'"])
def test_a_here_document_gets_the_names(command, delimiter):
    run = f"cat >names <<{delimiter}\n'{{in}}' '{{out}}'\nEND\nxargs sh scale.sh <names"
    solve = [*command.line(f"perturb x.txt {FULL}"), "--run", run]
    subprocess.run(solve, check=True)
    assert np.loadtxt("p.txt") == pytest.approx([0, 0, 0.1])
    refused = subprocess.run([*solve, "--workdir", "a b"], capture_output=True, text=True)
    assert refused.returncode == 2 and "here-document" in refused.stderr


def has_ended(process):
    """An orphan stays a zombie until the system reaps it."""
    try:
        return ") Z " in Path(f"/proc/{process}/stat").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return True


def test_killing_wingbeat_and_its_supervisor_leaves_no_model_and_no_files(command, monkeypatch):
    Path("../temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(Path("../temporary").resolve()))
    here = Path.cwd()
    run = f"echo $$ $PPID >{here}/part; mv {here}/part {here}/pids; exec sleep 60 # {{in}} {{out}}"
    solver = subprocess.Popen(command.line(f"perturb x.txt --run '{run}' {FULL}"))
    deadline = time.monotonic() + 30

    def wait_until(condition):
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)

    wait_until(Path("pids").exists)
    model, supervisor = map(int, Path("pids").read_text().split())
    wait_until(lambda: len(Path(f"/proc/{supervisor}/task/{supervisor}/children")
                           .read_text().split()) == 2)
    solver.send_signal(signal.SIGSTOP)
    os.kill(supervisor, signal.SIGKILL)
    solver.kill()
    solver.wait()
    wait_until(lambda: has_ended(model))
    wait_until(lambda: not os.listdir("../temporary"))
