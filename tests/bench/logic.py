#!/usr/bin/env python3
"""Measures how much of a corpus `tlsf check --logic` decides, and how long the whole command takes.

The list is a tab-separated table with the columns `file` (relative to the list) and `parameters`,
and optionally `verdict`, which a decided answer must then match. Instances run one at a time.
"""
import argparse
import csv
import json
import math
import resource
import statistics
import subprocess
import sys
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

UNDECIDED = "logic-undecided"
VERDICTS = ("contradictory-assumptions", "contradictory-guarantees", UNDECIDED)
SLOWEST_SHOWN = 5


@dataclass(frozen=True)
class Result:
    name: str
    expected: str
    verdict: str
    minimal: bool
    seconds: float


def measure(command: list[str], folder: Path, row: dict[str, str]) -> Result:
    name = f"{row['file']} {row['parameters']}".strip()
    parameters = [word for pair in row["parameters"].split() for word in ("-p", pair)]
    start = time.perf_counter()
    done = subprocess.run([*command, *parameters, str(folder / row["file"])], capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        sys.exit(f"{name}: exit {done.returncode}\n{done.stdout}{done.stderr}")
    found = [each for each in map(json.loads, done.stdout.splitlines()) if each["code"] in VERDICTS]
    verdict = found[0]["code"] if found else "consistent"
    minimal = verdict == UNDECIDED or not any("budget ran out" in each["message"] for each in found)
    return Result(name, row.get("verdict", ""), verdict, minimal, seconds)


def table_row(label: str, results: list[Result]) -> str:
    times = sorted(result.seconds for result in results)
    decided = sum(result.verdict != UNDECIDED for result in results)
    figures = (statistics.median(times), times[math.ceil(0.95 * len(times)) - 1], times[-1])
    cells = " | ".join(f"{1000 * seconds:,.0f} ms" for seconds in figures)
    return f"| {label} | {len(results)} | {decided} ({decided / len(results):.1%}) | {cells} |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the path of tlsf")
    parser.add_argument("list", type=Path, help="the table of instances")
    parser.add_argument("--budget", help="seconds for each instance, if not the default")
    options = parser.parse_args()
    budget = ["--budget", options.budget] if options.budget else []
    command = [options.binary, "check", "--logic", "--format", "json", *budget]
    with options.list.open(newline="") as file:
        results = [measure(command, options.list.parent, row) for row in csv.DictReader(file, delimiter="\t")]

    print("| Set | Instances | Decided | Median | p95 | Slowest |\n|---|---|---|---|---|---|")
    print(table_row("All", results))
    if labelled := [result for result in results if result.expected]:
        print(table_row("With a verdict from Spot", labelled))
    tally = Counter(result.verdict for result in results)
    print("\nVerdicts:", ", ".join(f"{count} {verdict}" for verdict, count in tally.most_common()))
    print(f"Most memory: {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024} MiB")
    for result in sorted(results, key=lambda result: -result.seconds)[:SLOWEST_SHOWN]:
        print(f"slow: {result.name}: {result.seconds:.2f} s")
    wrong = [result for result in labelled if result.verdict not in (result.expected, UNDECIDED)]
    for result in results:
        if result.verdict == UNDECIDED:
            print(f"undecided: {result.name}")
        elif not result.minimal:
            print(f"not shown minimal: {result.name}")
    for result in wrong:
        print(f"WRONG: {result.name}: {result.verdict}, expected {result.expected}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
