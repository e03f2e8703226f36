#!/usr/bin/python3
"""Holds the chip pages to the datasheets' register lists and to the unit tests."""

import re
import sys
from pathlib import Path

TESTS = Path(__file__).resolve().parent
PAGES = TESTS.parents[2] / "docs" / "chips"

REGISTERS = {
    "is31fl3216": "00h–09h 10h–B0h B6h–B7h",
    "is31fl319x": "00h–26h FFh",
    "is31fl32xx": "00h–4Bh 4Fh",
    "is31fl3731": "00h–B3h FDh",
    "is31fl3741": "00h–B3h FCh–FEh",
    "is31fl3743a": "00h–C6h FCh–FEh",
    "is31fl3746a": "01h–48h 50h–60h 8Fh E0h E2h FCh–FEh",
}
# Pages whose tests are in a file of another name.
TEST_FILES = {"is31fl3741": "matrix", "is31fl3743a": "matrix"}


def registers_in(text: str) -> set[int]:
    found: set[int] = set()
    for first, last in re.findall(r"([0-9A-F]{2})h(?:–([0-9A-F]{2})h)?", text):
        found.update(range(int(first, 16), int(last or first, 16) + 1))
    return found


def tests_in(name: str) -> set[str]:
    source = (TESTS / f"test-{name}.c").read_text(encoding="utf-8")
    return set(re.findall(r"cmocka_unit_test\(\s*(\w+)\)", source))


def problems_of(chip: str) -> list[str]:
    page = (PAGES / f"{chip}.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| ([0-9A-F]{2}h[^|]*)\|.*\| (.*) \|$", page, re.MULTILINE)
    tests = tests_in(TEST_FILES.get(chip, chip)) | tests_in("transitions")
    listed = registers_in(" ".join(registers for registers, _ in rows))
    expected = registers_in(REGISTERS[chip])

    return (
        [f"no test is called {test}" for _, test in rows if test.strip("`") not in tests]
        + [f"{register:02X}h has no row" for register in sorted(expected - listed)]
        + [f"the chip has no {register:02X}h" for register in sorted(listed - expected)]
    )


def main() -> int:
    problems = [f"{chip}.md: {problem}" for chip in REGISTERS for problem in problems_of(chip)]
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
