#!/usr/bin/env python3
"""Formats a copy of every specification in a folder with `tlsf fmt`.

Checks that a second run changes nothing, and that each file keeps its code, its comments, the
text after MAIN and its expansion.
"""
import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CORPUS = Path(__file__).resolve().parents[3] / "shared" / "corpus"
MARK = re.compile(rb'"(?:\\.|[^"\\])*"|//[^\r\n]*|/\*|[{}]|\bMAIN\b', re.DOTALL)
COMMENT_BRACKET = re.compile(rb"/\*|\*/")


def comment_end(text: bytes, start: int) -> int:
    """Block comments nest."""
    depth = 0
    for bracket in COMMENT_BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == b"/*" else -1
        if depth == 0:
            return bracket.end()
    return len(text)


def comments_and_trailer(text: bytes) -> tuple[list[list[bytes]], bytes]:
    """The words of each comment up to the end of MAIN, and what follows. Read without our lexer."""
    comments: list[list[bytes]] = []
    position, depth, in_main = 0, 0, False
    while mark := MARK.search(text, position):
        position = comment_end(text, mark.start()) if mark[0] == b"/*" else mark.end()
        if mark[0].startswith(b"/"):
            comments.append(text[mark.start() : position].split())
        in_main |= mark[0] == b"MAIN" and depth == 0
        depth += (mark[0] == b"{") - (mark[0] == b"}")
        if in_main and depth == 0 and mark[0] == b"}":
            return comments, text[position:] if text[position:].strip() else b""
    return comments, b""


def expansion(binary: Path, file: Path) -> bytes | None:
    run = subprocess.run([binary, "expand", file], capture_output=True, check=False)
    return run.stdout if run.returncode == 0 else None


def faults(binary: Path, original: Path, formatted: Path) -> list[str]:
    old, new = original.read_bytes(), formatted.read_bytes()
    old_comments, old_trailer = comments_and_trailer(old)
    new_comments, new_trailer = comments_and_trailer(new)
    old_expansion = expansion(binary, original)
    checks = {
        "more than white space changed": b"".join(old.split()) == b"".join(new.split()),
        "a comment changed": old_comments == new_comments,
        "the text after MAIN changed": old_trailer == new_trailer,
        "it does not expand": old_expansion is not None,
        "the expansion changed": old_expansion == expansion(binary, formatted),
    }
    return [f"{original}: {fault}" for fault, holds in checks.items() if not holds]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="the tlsf binary")
    parser.add_argument("corpus", type=Path, nargs="?", default=CORPUS, help="default: %(default)s")
    arguments = parser.parse_args()
    binary: Path = arguments.binary.resolve()
    originals: list[Path] = sorted(arguments.corpus.rglob("*.tlsf"))
    if not originals:
        parser.error(f"there is no .tlsf file in {arguments.corpus}")

    with tempfile.TemporaryDirectory() as folder:
        copies = [Path(folder, original.relative_to(arguments.corpus)) for original in originals]
        for original, copy in zip(originals, copies):
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(original, copy)
        found = []
        if subprocess.run([binary, "fmt", folder], check=False).returncode != 0:
            found.append("a file could not be formatted")
        if subprocess.run([binary, "fmt", "--check", folder], check=False).returncode != 0:
            found.append("a second run would change the files listed above")
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for of_file in pool.map(faults, [binary] * len(copies), originals, copies):
                found += of_file
        changed = sum(old.read_bytes() != new.read_bytes() for old, new in zip(originals, copies))

    print(*found, f"{len(originals)} files, {changed} reformatted, {len(found)} faults", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
