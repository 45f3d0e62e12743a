"""Usage: dependencies.py ROOT. Checks every #include in src/ and reproduce/ against two rules.

1. A part includes only itself and the parts below it in LAYERS.
2. Outside the library, and in its installed headers, methods/ and linalg/ stay unseen.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

LIBRARY, METHODS = "src/wingbeat", "src/wingbeat/methods"
LINALG, SUPPORT = "src/wingbeat/linalg", "src/wingbeat/support"
LAYERS = [["src/cli", "src/python", "reproduce"], ["src/runner"], ["src/formats", "src/models"],
          [LIBRARY], [METHODS], [LINALG], [SUPPORT]]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}
# Installed, but they include nothing of the project's, so that every part may use them.
LEAVES = [Path(LIBRARY, "errors.hpp"), Path(LIBRARY, "ranks.hpp")]


def part_of(path: Path) -> str | None:
    """A new folder in the library is a new part, and needs a place in LAYERS."""
    parts = [part for part in DEPTH
             if (path.parent == Path(part) if part == LIBRARY else path.is_relative_to(part))]
    return parts[0] if parts else None


def includes_of(path: Path, root: Path) -> Iterator[tuple[int, Path]]:
    """The project's own files, with the line of each, however the include is spelt."""
    for number, line in enumerate((root / path).read_text().splitlines(), 1):
        if match := re.match(r'\s*#\s*include\s*["<](.+?)[">]', line):
            places = [(root / folder / match[1]).resolve()
                      for folder in (str(path.parent), "src", "reproduce")]
            if found := [place for place in places if place.is_file()]:
                if found[0].is_relative_to(root):
                    yield number, found[0].relative_to(root)


def fault_of(path: Path, included: Path) -> str | None:
    ours, theirs = part_of(path), part_of(included)
    if ours is None or theirs is None:
        return f"{path if ours is None else included} is in no part of LAYERS"
    if included in LEAVES:
        return None
    if path in LEAVES:
        return "every part may include this header, so it must include none of them"
    if ours == LIBRARY and path.suffix == ".hpp" and theirs != LIBRARY:
        return "an installed header may include only installed headers"
    if DEPTH[ours] < DEPTH[LIBRARY] and theirs in (METHODS, LINALG):
        return f"{ours} may use only the library's installed headers and support/"
    # The methods take their Problem and Options from the installed headers.
    if ours == theirs or DEPTH[ours] < DEPTH[theirs] or (ours, theirs) == (METHODS, LIBRARY):
        return None
    return f"{ours} may not depend on {theirs}"


def main(root: Path) -> int:
    paths = sorted(path.relative_to(root) for folder in ("src", "reproduce")
                   for path in (root / folder).rglob("*.[ch]pp"))
    faults = [f"{path}:{line}: includes {included}, but {fault}" for path in paths
              for line, included in includes_of(path, root) if (fault := fault_of(path, included))]
    print("\n".join(faults) or f"dependencies: {len(paths)} files checked")
    return 1 if faults or not paths else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
