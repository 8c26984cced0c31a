#!/usr/bin/env python3
"""Follows the README and each page of docs/ in an empty folder, as its reader would.

- In a `console` block, each command runs, and the lines below it must be its output. `...` stands for any lines.
- A block after words that end in "`NAME`:" is saved as that file.
- A `diff` block changes the file that was saved last.
"""

import argparse
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from check_verdicts import require

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"(?:`(?P<name>[\w.]+\.\w+)`:\n\n)?^```(?P<kind>\w+)\n(?P<text>.*?)^```", re.DOTALL | re.MULTILINE)


def patched(text: str, diff: str) -> str:
    old, new = ("\n" + "".join(it[1:] for it in diff.splitlines(True) if it[0] != sign) for sign in "+-")
    require(("\n" + text).count(old) == 1, f"this does not fit exactly one place:\n{diff}")
    return ("\n" + text).replace(old, new)[1:]


def run_transcript(transcript: str, folder: Path, path: str) -> int:
    commands = [text.partition("\n") for text in re.split(r"^\$ ", transcript, flags=re.MULTILINE)[1:]]
    for command, _, shown in commands:
        options = {"cwd": folder, "env": {**os.environ, "PATH": path}, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        output = subprocess.run(command, shell=True, text=True, timeout=120, **options).stdout
        pattern = "".join(r"(?:.*\n)*" if line.strip() == "..." else re.escape(line) for line in shown.splitlines(True))
        require(bool(re.fullmatch(pattern, output)), f"$ {command}\n{output}")
    return len(commands)


def follow(page: str, folder: Path, path: str) -> int:
    """Returns the number of commands."""
    if "examples/" in page:
        shutil.copytree(ROOT / "examples", folder / "examples")
    commands, saved = 0, folder
    for block in BLOCK.finditer(page):
        if block["kind"] == "console":
            commands += run_transcript(block["text"], folder, path)
        elif block["kind"] == "diff":
            saved.write_text(patched(saved.read_text(), block["text"]))
        elif block["name"]:
            saved = folder / block["name"]
            saved.write_text(block["text"])
    return commands


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("pages", type=Path, nargs="*", default=[ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))])
    parser.add_argument("--spot", type=Path, help="the folder of ltlsynt, which one page uses")
    options = parser.parse_args()
    commands = 0
    for page in options.pages:
        with tempfile.TemporaryDirectory() as programs, tempfile.TemporaryDirectory() as folder:
            Path(programs, "tlsf").symlink_to(options.binary.resolve())
            path = os.pathsep.join(str(it) for it in (programs, os.environ["PATH"], options.spot) if it)
            commands += follow(page.read_text(), Path(folder), path)
    require(commands > 0, "these pages have no commands")
    print(f"ok   {commands} commands of the manual")


if __name__ == "__main__":
    main()
