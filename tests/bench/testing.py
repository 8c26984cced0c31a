#!/usr/bin/env python3
"""Times `tlsf test` against `tlsf check --logic --realizability` on each example."""

import argparse
import statistics
import subprocess
import time
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
COMMANDS = (("check", "--logic", "--realizability"), ("test",))


def milliseconds(command: list[str]) -> float:
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    elapsed = time.perf_counter() - start
    if done.returncode > 1 or "undecided]" in done.stdout:
        raise SystemExit(f"{' '.join(command)} has no answer:\n{done.stdout}{done.stderr}")
    return elapsed * 1000


def row(name: str, check: float, test: float) -> str:
    return f"| {name} | {check:.0f} ms | {test:.0f} ms | {test / check:.1f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--runs", type=int, default=9, help="of which the median counts")
    arguments = parser.parse_args()
    print("| Example | `check --logic --realizability` | `test` | Ratio |\n|---|---|---|---|")
    medians = []
    for path in sorted(path for path in EXAMPLES.rglob("*.tlsf") if "MAIN" in path.read_text()):
        runs = [[milliseconds([arguments.binary, *it, str(path)]) for it in COMMANDS] for _ in range(arguments.runs)]
        medians.append([statistics.median(times) for times in zip(*runs, strict=True)])
        print(row(f"`{path.relative_to(EXAMPLES).as_posix()}`", *medians[-1]), flush=True)
    print(row("All", *map(sum, zip(*medians, strict=True))))


if __name__ == "__main__":
    main()
