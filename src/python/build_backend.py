"""The hooks that pip calls (PEP 517). They need only the standard library, and so no network."""

import base64
import hashlib
import io
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = (".cmake", ".setup", "CMakeLists.txt", "README.md", "pyproject.toml", "src")


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    info = f"wingbeat-{_project('VERSION')}.dist-info"
    with tempfile.TemporaryDirectory() as build:
        _compile(build)
        files = {f"wingbeat/{path.name}": path.read_bytes()
                 for path in sorted(Path(build, "python/wingbeat").iterdir())}
    files[f"{info}/METADATA"] = _metadata()
    files[f"{info}/WHEEL"] = ("Wheel-Version: 1.0\nGenerator: wingbeat\nRoot-Is-Purelib: false\n"
                              f"Tag: {tag}\n").encode()
    record = [f"{name},sha256={_digest(data)},{len(data)}\n" for name, data in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    path = Path(wheel_directory, f"wingbeat-{_project('VERSION')}-{tag}.whl")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as wheel:
        for name, data in files.items():
            wheel.writestr(name, data)
    return path.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"wingbeat-{_project('VERSION')}"
    with tarfile.open(Path(sdist_directory, f"{name}.tar.gz"), "w:gz") as archive:
        for source in SOURCES:
            archive.add(ROOT / source, f"{name}/{source}",
                        filter=lambda entry: None if "__pycache__" in entry.name else entry)
        entry = tarfile.TarInfo(f"{name}/PKG-INFO")
        entry.size = len(_metadata())
        archive.addfile(entry, io.BytesIO(_metadata()))
    return f"{name}.tar.gz"


def _compile(build: str) -> None:
    """CMAKE_ARGS and CMAKE_BUILD_PARALLEL_LEVEL work as in other packages."""
    configure = [str(ROOT / ".setup/configure"), build, "-DWINGBEAT_PYTHON=ON",
                 "-DWINGBEAT_INSTALL=OFF", f"-DPython_EXECUTABLE={sys.executable}",
                 *shlex.split(os.environ.get("CMAKE_ARGS", ""))]
    if subprocess.run(configure).returncode != 0:
        subprocess.run([ROOT / ".setup/packages", "core", "python"],
                       env=os.environ | {"PRINT_ONLY": "1"})
        sys.exit("wingbeat: CMake could not configure the module; see above for what is missing")
    subprocess.run(["cmake", "--build", build, "--target", "wingbeat_python"], check=True)


def _project(keyword: str) -> str:
    """From the project() of CMakeLists.txt, so that the version stands once."""
    words = shlex.split((ROOT / "CMakeLists.txt").read_text().split("project(")[1].split(")\n")[0])
    return words[words.index(keyword) + 1]


def _metadata() -> bytes:
    return f"""Metadata-Version: 2.1
Name: wingbeat
Version: {_project('VERSION')}
Summary: {_project('DESCRIPTION')}
Requires-Python: >=3.10
Requires-Dist: numpy
Provides-Extra: xarray
Requires-Dist: xarray; extra == "xarray"
Description-Content-Type: text/markdown

""".encode() + (ROOT / "README.md").read_bytes()


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
