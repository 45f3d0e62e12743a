"""The manual's worked example, as it is printed."""

import re
import shutil
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from conftest import ROOT


def fields(path):
    with netCDF4.Dataset(path) as file:
        return np.array([file[name][-1] for name in "uvt"])


def test_from_a_netcdf_file_to_members_and_a_map(command):
    page = (ROOT / "docs/example.md").read_text()
    shutil.copy(ROOT / "docs/examples/jet.py", ".")
    script = "".join(re.findall(r"<!-- tested -->\n```sh\n(.*?)```", page, re.S))
    done = subprocess.run(["sh", "-ec", script + "./jet.py analysis.nc control.nc"],
                          capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.partition("Method:")[0] in page
    assert Path("fast.png").read_bytes().startswith(b"\x89PNG")

    lat, lon = np.linspace(20, 70, 21)[:, None], np.arange(-180, 180, 5)
    weights = np.cos(np.radians(lat)) * np.array([1, 1, 1004.7 / 300])[:, None, None]
    region = (lat >= 30) & (lat <= 65) & (lon >= -60) & (lon <= 20)
    before = fields("members/plus001.nc") - fields("analysis.nc")
    after = fields("forecast.nc") - fields("control.nc")
    growth = np.sqrt(np.sum(weights * region * after**2) / np.sum(weights * before**2))
    assert np.sqrt(np.mean(before[2] ** 2)) == pytest.approx(0.01)
    printed, shown = (float(re.search(r"\n +1 +(\S+)", text)[1]) for text in (done.stdout, page))
    assert growth == pytest.approx(printed, rel=1e-4) and growth == pytest.approx(shown, rel=0.1)
