#!/usr/bin/python3
"""Fails if a file includes or calls one of a higher layer, or if files do so in a circle.

Includes come from the sources, and calls from the object files of a build.
Usage: scripts/check-layers.py BUILD_FOLDER
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1]

# From the top down. A file belongs to its longest prefix here. It may use its own part, and any
# part of a lower row.
LAYERS = [
    ["daemon/main"],
    ["daemon/service/", "daemon/options", "daemon/check", "daemon/grant"],
    ["daemon/"],
    ["daemon/state/", "daemon/sources/"],
    ["daemon/output/", "daemon/audio/", "clients/"],
    ["lib/engine/scenes/", "lib/engine/dry-run"],
    ["lib/engine/rules/"],
    ["lib/engine/engine"],
    ["lib/engine/"],
    ["lib/engine/stack/", "lib/engine/offload/"],
    ["lib/engine/render/", "lib/engine/events"],
    ["lib/board/"],
    ["lib/effects/", "lib/sources/", "lib/rules/", "lib/i2c/", "lib/audio/"],
    ["protocol/"],
    ["lib/value/"],
    ["lib/ini/"],
    ["lib/util/"],
]
ROWS = {part: row for row, parts in enumerate(LAYERS) for part in parts}

# For each file, the files that it uses, each with an example of the use.
Uses = dict[str, dict[str, str]]


def part_of(file: str) -> str:
    return max((part for part in ROWS if file.startswith(part)), key=len, default="")


def may_use(user: str, used: str) -> bool:
    if user.startswith("clients/") and used.startswith("daemon/"):
        return False
    return part_of(user) == part_of(used) or ROWS[part_of(user)] < ROWS.get(part_of(used), -1)


def find_includes() -> Uses:
    uses: Uses = defaultdict(dict)
    for folder in ("clients", "daemon", "lib", "protocol"):
        for path in sorted((SOURCE / folder).rglob("*.[ch]")):
            for header in re.findall(r'^#include "(.+/.+)"', path.read_text(), re.MULTILINE):
                uses[str(path.relative_to(SOURCE))][header] = "an include"
    return uses


def find_calls(build: Path) -> Uses:
    sources = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = entry["file"].removeprefix("../")
        if entry["file"] != file and part_of(file) and not entry["output"].startswith("tests/"):
            sources[entry["output"]] = file
    listing = subprocess.check_output(["nm", "-gAP", *sources], cwd=build, text=True)
    symbols = [(sources[line.split(":")[0]], *line.split()[1:3]) for line in listing.splitlines()]

    definers = defaultdict(list)
    for file, symbol, kind in symbols:
        if kind != "U":
            definers[symbol].append(file)
    uses: Uses = defaultdict(dict)
    for file, symbol, kind in symbols:
        # Programs that are linked apart may each define a name. The nearest one is meant.
        if kind == "U" and symbol in definers:
            nearest = max(definers[symbol], key=lambda other: shared_folders(file, other))
            uses[file][nearest] = symbol
    return uses


def shared_folders(a: str, b: str) -> int:
    return len(set(Path(a).parents) & set(Path(b).parents))


def find_faults(uses: Uses) -> list[str]:
    faults = [f"{user} must not use {used} ({how})"
              for user in uses for used, how in uses[user].items() if not may_use(user, used)]
    while True:
        try:
            TopologicalSorter(uses).prepare()
            return faults
        except CycleError as error:
            circle = error.args[1][::-1]
            steps = (f"{user} ({uses[user][used]})" for user, used in zip(circle, circle[1:]))
            faults.append(f"a circle: {' -> '.join(steps)} -> {circle[0]}")
            del uses[circle[0]][circle[1]]


def main(build: str) -> int:
    faults = find_faults(find_includes()) + find_faults(find_calls(Path(build)))
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
