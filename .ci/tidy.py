"""Usage: tidy.py BUILD JOBS [TARGET...]. Runs clang-tidy on all C++ sources, or on these targets.

Armadillo takes most of the time, so it is precompiled, and each target is read as one file. So are
all experiments of one file each, every one in a namespace of its own.
"""

import json
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Versions before 21 search the system's headers too, which takes three times as long.
TIDY = ["clang-tidy-22", "--quiet", f"--config-file={ROOT}/.clang-tidy"]
CLANG = "clang++-22"  # It comes with clang-tidy.
# The compiler warns of what is deprecated. Here that would be found inside libstdc++ 12.
FLAGS = ["-std=c++20", f"-I{ROOT}", f"-I{ROOT}/src", f"-I{ROOT}/reproduce", "-Wall", "-Wextra",
         "-Wpedantic", "-Wno-deprecated-declarations", "-fno-caret-diagnostics"]


@dataclass
class Unit:
    sources: list[Path] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)

    def add(self, other: "Unit") -> None:
        self.sources += other.sources
        self.flags = list(dict.fromkeys(self.flags + other.flags))


def targets_in(build: Path) -> dict[str, Unit]:
    targets: dict[str, Unit] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source, command = Path(entry["file"]), entry["command"].replace("-isystem ", "-isystem")
        sources = [source]
        if source.is_relative_to(build):
            sources = [ROOT / name for name in re.findall(r'#include "(.+)"', source.read_text())]
        flags = [word for word in shlex.split(command) if re.match("-(D|I|isystem|m)", word)]
        if "cmake_pch.hxx" in command:
            flags += ["-include-pch", str(build / "tidy/headers.pch")]
        name = re.findall(r"-o \S*CMakeFiles/([^/]+)\.dir", command)[-1]
        if sources:
            targets.setdefault(name, Unit()).add(Unit(sources, flags))
    return targets


def is_program(source: Path) -> bool:
    """One that can be read inside a namespace: it opens none of the project's."""
    text = source.read_text()
    return "\nint main(" in text and "\nnamespace wingbeat" not in text


def text_of(unit: Unit, are_programs: bool) -> str:
    if not are_programs:
        return "".join(f'#include "{source}"\n' for source in unit.sources)
    includes = {line + "\n" for source in unit.sources for line in source.read_text().splitlines()
                if line.startswith("#include")}
    return "".join(sorted(includes)) + "".join(
        f'namespace {source.stem}_program {{\n#include "{source}"\n}}\n' for source in unit.sources)


def precompile(build: Path) -> None:
    """The same headers as the build does."""
    headers = (build / "src/wingbeat/CMakeFiles/wingbeat_headers.dir/cmake_pch.hxx").read_text()
    source = build / "tidy/headers.hpp"
    source.write_text("".join(re.findall(r"#include .*\n", headers)))
    subprocess.run([CLANG, *FLAGS, "-fpch-instantiate-templates", source, "-o",
                    source.with_suffix(".pch")], check=True)


def findings_in(name: str, unit: Unit, folder: Path) -> str:
    whole = folder / f"{name}.cpp"
    whole.write_text(text_of(unit, name == "programs"))
    done = subprocess.run([*TIDY, whole, "--", *FLAGS, *unit.flags], capture_output=True, text=True)
    return f"{name}:\n{done.stdout}{done.stderr}" if done.returncode != 0 else ""


def main(build: Path, jobs: int, chosen: list[str]) -> int:
    targets = targets_in(build)
    built = {source for target in targets.values() for source in target.sources}
    for folder in "src", "reproduce", "tests", "docs":  # Those of other configurations.
        for source in sorted(set((ROOT / folder).rglob("*.cpp")) - built):
            targets[source.stem] = Unit([source])
    units: dict[str, Unit] = {}
    for name in chosen or targets:
        first, *others = targets[name].sources
        shared = not others and is_program(first) and first.is_relative_to(ROOT / "reproduce")
        units.setdefault("programs" if shared else name, Unit()).add(targets[name])
    (build / "tidy").mkdir(exist_ok=True)
    precompile(build)
    largest_first = sorted(units, key=lambda name: -len(units[name].sources))
    with ThreadPoolExecutor(jobs) as pool:
        findings = "".join(pool.map(lambda name: findings_in(name, units[name], build / "tidy"),
                                    largest_first))
    print(findings or f"clang-tidy: {sum(len(unit.sources) for unit in units.values())} sources")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), int(sys.argv[2]), sys.argv[3:]))
