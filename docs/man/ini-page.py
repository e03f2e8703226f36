#!/usr/bin/python3
"""Writes isled.ini(5) from the Markdown pages named, so that each key is described in one place."""

import re
import sys
from pathlib import Path

HEAD = '.TH ISLED.INI 5\n.SH NAME\nisled.ini \\- boards, effects, inputs and scenes for isledd\n'
FOOT = '.SH SEE ALSO\n\\fBisledd\\fR(8), \\fBisledctl\\fR(1)\n'


def literal(text: str) -> str:
    text = text.replace("\\", "\\e").replace("-", "\\-")
    return "\\&" + re.sub(r"[^\0-~]", lambda letter: f"\\[u{ord(letter[0]):04X}]", text)


def prose(text: str) -> str:
    text = literal(re.sub(r"\[([^]]+)\]\([^)]+\)", r"\1", text))
    return re.sub(r"`([^`]+)`", r"\\fB\1\\fR", text)


def table(lines: list[str]) -> str:
    header, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
    entries = []
    for term, *cells in rows:
        if header[1] == "takes":
            cells = [f"Takes {cells[0]}. Default: {cells[1]}.", cells[2]]
        entries.append(f".TP\n{prose(term)}\n" + "\n.br\n".join(map(prose, cells)))
    return "\n".join(entries)


def block(text: str) -> str:
    lines = text.splitlines()
    if text.startswith("```"):
        return ".PP\n.RS 4\n.EX\n" + "\n".join(map(literal, lines[1:-1])) + "\n.EE\n.RE"
    if text.startswith("# "):
        return ".SH " + text[2:].upper()
    if text.startswith("#"):
        return ".SS " + prose(text.lstrip("# "))
    if text.startswith("|"):
        return table(lines)
    if text.startswith("- "):
        items = text[2:].split("\n- ")
        return "\n".join(".IP \\(bu 2\n" + prose(" ".join(item.split())) for item in items)
    return ".PP\n" + prose(" ".join(lines))


def main() -> None:
    pages = "\n".join(Path(name).read_text(encoding="utf-8") for name in sys.argv[1:])
    blocks = re.findall(r"```.*?```|[^\n].*?(?=\n\n|\n\Z)", pages, re.DOTALL)
    sys.stdout.write(HEAD + "\n".join(map(block, blocks)) + "\n" + FOOT)


if __name__ == "__main__":
    main()
