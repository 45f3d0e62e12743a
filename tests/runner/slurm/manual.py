"""The blocks of docs/clusters.md, under with_slurm. `make test-slurm` runs this."""

import re
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT

BLOCKS = re.findall(r"<!-- tested -->\n```sh\n(.*?)```", (ROOT / "docs/clusters.md").read_text(),
                    re.S)
BY_SRUN, BY_MPIRUN, PARALLEL_MODEL, BATCH = BLOCKS
OPTIONS = "--amplitude 0.1 --block 4 --iterations 2"
ADVANCE = """awk '{printf "%.17g\\n", 2 * $1 + NR * last; last = $1}' "$1" >"$2"\n"""


def write_forecast(before=""):
    Path("forecast.sh").write_text(
        f"started={Path.cwd()}/started\necho $WINGBEAT_RUN $SLURMD_NODENAME >>$started\n"
        f"{before}\n{ADVANCE}")


def started():
    return [line.split() for line in Path("started").read_text().splitlines()]


def run(block):
    done = subprocess.run(["sh", "-ec", block], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    program = tmp_path_factory.mktemp("model") / "model"
    subprocess.run(["mpicc", Path(__file__).with_name("model.c"), "-o", program], check=True)
    return program


@pytest.fixture(autouse=True)
def expected(command, model):
    Path("model").symlink_to(model)
    np.savetxt("state.txt", np.arange(12) + 0.5)
    write_forecast()
    command(f"perturb state.txt --run 'sh forecast.sh {{in}} {{out}}' {OPTIONS} -o serial.txt")
    Path("started").unlink()
    return Path("serial.txt").read_text()


@pytest.mark.parametrize("block", [*BLOCKS, PARALLEL_MODEL.replace("--exact", "--exclusive")],
                         ids=["srun", "mpirun", "parallel model", "batch", "exclusive"])
def test_four_forecasts_run_at_once_on_both_nodes(block, expected):
    # The first block's forecasts get past this only side by side.
    write_forecast("[ $WINGBEAT_RUN = 1 ] || "
                   "until [ $(wc -l <$started) -ge 5 ]; do sleep 0.05; done")
    run(block.replace("--output", "--timeout 30 --output"))
    assert Path("fast.txt").read_text() == expected
    assert {node for _, node in started()} == {"node1", "node2"}


def test_a_cancelled_job_resumes(expected):
    write_forecast("[ $WINGBEAT_RUN -lt 6 ] || sleep 600")
    job = subprocess.Popen(["sh", "-ec", BATCH])
    deadline = time.monotonic() + 90
    while not Path("started").exists() or len(started()) < 9:
        assert time.monotonic() < deadline
        time.sleep(0.1)
    run("scancel --me")
    job.wait(90)
    assert not Path("fast.txt").exists()
    Path("started").unlink()
    write_forecast()
    run(BATCH)
    assert Path("fast.txt").read_text() == expected
    assert sorted(int(number) for number, _ in started()) == [6, 7, 8, 9, 10]


def test_srun_without_mpi_gives_a_warning():
    done = run("salloc --ntasks 2 srun wingbeat perturb state.txt --model lorenz96 --time 0.1 "
               f"{OPTIONS} -o fast.txt")
    assert done.stderr.count("srun --mpi=pmix") == 1
