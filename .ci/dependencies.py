"""Usage: dependencies.py ROOT. Checks every #include and import in src/ and reproduce/.

1. A part includes only itself and the parts below it in LAYERS.
2. Outside the library, only its installed headers and support/ are seen, but by the ablation.
3. No file includes or imports itself by way of others.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

LIBRARY = "src/wingbeat"
# The installed headers declare what the inner parts work on, so they lie below those.
HEADERS = "the installed headers"
INNER = [[f"{LIBRARY}/uses"], [f"{LIBRARY}/methods"], [f"{LIBRARY}/search"],
         [f"{LIBRARY}/problem"], [HEADERS], [f"{LIBRARY}/linalg"]]
LAYERS = [["src/cli", "src/python", "reproduce"], ["src/runner"], ["src/formats", "src/models"],
          ["src/fields"], [LIBRARY], *INNER, [f"{LIBRARY}/support"]]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}
# Installed, but they include nothing of the project's, so that every part may use them.
LEAVES = [Path(LIBRARY, "errors.hpp"), Path(LIBRARY, "ranks.hpp")]
# It switches off the parts of a method one by one, which no user should be able to do.
ABLATION = Path("reproduce/beyond/ablation.cpp")


def part_of(path: Path) -> str | None:
    """A new folder in the library is a new part, and needs a place in LAYERS."""
    if path.parent == Path(LIBRARY):
        return HEADERS if path.suffix == ".hpp" else LIBRARY
    return next((part for part in DEPTH if part != LIBRARY and path.is_relative_to(part)), None)


def places_named_in(line: str, path: Path) -> list[Path]:
    """Where the file that a line includes or imports may lie."""
    if match := re.match(r'\s*#\s*include\s*["<](.+?)[">]', line):
        return [Path(folder, match[1]) for folder in (str(path.parent), "src", "reproduce")]
    match = re.match(r"\s*(?:from +(?:wingbeat\b)?\.?(\w*) +)?import +(.+)", line)
    if match and path.suffix == ".py":
        return [path.with_name(f"{name}.py") for name in re.findall(r"\w+", match[1] or match[2])]
    return []


def needs_of(path: Path, root: Path) -> Iterator[tuple[int, Path]]:
    """The project's own files, with the line of each, however the include is spelt."""
    for number, line in enumerate((root / path).read_text().splitlines(), 1):
        places = [(root / place).resolve() for place in places_named_in(line, path)]
        found = [place for place in places if place.is_file()]
        for place in found if path.suffix == ".py" else found[:1]:
            if place.is_relative_to(root):
                yield number, place.relative_to(root)


def fault_of(path: Path, included: Path) -> str | None:
    ours, theirs = part_of(path), part_of(included)
    if ours is None or theirs is None:
        return f"{path if ours is None else included} is in no part of LAYERS"
    if included in LEAVES:
        return None
    if path in LEAVES:
        return "every part may include this header, so it must include none of them"
    if ours == HEADERS and theirs != HEADERS:
        return "an installed header may include only installed headers"
    is_inner = [theirs] in INNER and theirs != HEADERS
    if DEPTH[ours] < DEPTH[LIBRARY] and is_inner and path != ABLATION:
        return f"{ours} may use only the library's installed headers and support/"
    if ours == theirs or DEPTH[ours] < DEPTH[theirs]:
        return None
    return f"{ours} may not depend on {theirs}"


def main(root: Path) -> int:
    needs = {path.relative_to(root): list(needs_of(path.relative_to(root), root))
             for folder in ("src", "reproduce") for path in sorted((root / folder).rglob("*"))
             if path.suffix in (".cpp", ".hpp", ".py")}
    faults = [f"{path}:{line}: includes {included}, but {fault}" for path in needs
              for line, included in needs[path] if (fault := fault_of(path, included))]
    try:
        graphlib.TopologicalSorter({path: [included for _, included in needs[path]]
                                    for path in needs}).prepare()
    except graphlib.CycleError as circle:
        faults.append("a circle: " + " <- ".join(map(str, circle.args[1])))
    print("\n".join(faults) or f"dependencies: {len(needs)} files checked")
    return 1 if faults or not needs else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
