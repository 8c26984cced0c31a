#!/usr/bin/env python3
"""Measures how much `tlsf verify` and `tlsf compare` decide, in processor time of the whole command.

`verify` takes a checkout of meyerphi/syntcomp-reference, whose circuits are all meant to hold.
`compare` takes a folder, and compares each file under 20 kB with its negation normal form.
"""

import argparse
import csv
import math
import re
import resource
import signal
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

# Processor time is the limit, so that other load on the machine changes little.
NO_BUDGET = ("--budget", "100000")
SLOWEST_SHOWN = 5


@dataclass(frozen=True)
class Result:
    name: str
    # `proved`, `undecided` or `WRONG`.
    outcome: str
    seconds: float


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(name: str, command: list[str], limit: int) -> Result:
    before = children_seconds()
    limited = ["prlimit", f"--cpu={limit + 1}:{limit + 2}", "--core=0", *command, *NO_BUDGET]
    code = subprocess.run(limited, stdout=subprocess.DEVNULL, check=False).returncode
    seconds = children_seconds() - before
    if code not in (0, 3, -signal.SIGXCPU):
        return Result(name, "WRONG", seconds)
    return Result(name, "proved" if code == 0 and seconds <= limit else "undecided", seconds)


def verify(binary: str, folder: Path, limit: int, pattern: str) -> dict[str, list[Result]]:
    sets = defaultdict(list)
    with (folder / "results_verification.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if re.search(pattern, row["specification"])]
    for row in rows:
        name, status = row["specification"], row["realizability_status"]
        specification = folder / "specifications" / status / f"{name}.tlsf"
        circuit = folder / "implementations" / status / f"{name}.aag"
        if not circuit.exists() or not re.search(r"SEMANTICS:\s*Mealy\s", specification.read_text()):
            continue
        if row["result_verification"] != "SUCCESS":
            label = "not verified by nuXmv"
        else:
            label = f"verified by nuXmv in {'10 s' if float(row['time_verification']) <= 10 else 'over 10 s'}"
        role = ["--counter-strategy"] * (status == "unrealizable")
        sets[label].append(measure(name, [binary, "verify", str(specification), str(circuit), *role], limit))
    return sets


def compare(binary: str, folder: Path, limit: int, pattern: str) -> dict[str, list[Result]]:
    results = []
    with tempfile.TemporaryDirectory() as temporary:
        for path in sorted(folder.rglob("*.tlsf")):
            if path.stat().st_size < 20_000 and re.search(pattern, str(path)):
                normal = f"{temporary}/normal.tlsf"
                convert = [binary, "convert", "-f", "basic", "--negation-normal-form", str(path), "-o", normal]
                if subprocess.run(convert, capture_output=True, check=False).returncode == 0:
                    results.append(measure(path.name, [binary, "compare", str(path), normal], limit))
                else:
                    print(f"not converted: {path}")
    return {"files under 20 kB": results}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the path of tlsf")
    parser.add_argument("job", choices=("verify", "compare"))
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=int, help="for each instance: 10 to verify and 5 to compare, unless set")
    parser.add_argument("--only", default="", metavar="REGEX", help="the names of the instances to run")
    options = parser.parse_args()
    job, limit = (verify, 10) if options.job == "verify" else (compare, 5)
    sets = job(options.binary, options.folder, options.seconds or limit, options.only)

    print("| Set | Instances | Proved | Wrong | Median | p95 |\n|---|---|---|---|---|---|")
    for label, results in sorted(sets.items()):
        times, outcomes = sorted(result.seconds for result in results), [result.outcome for result in results]
        proved = f"{outcomes.count('proved')} ({outcomes.count('proved') / len(results):.1%})"
        figures = (statistics.median(times), times[math.ceil(0.95 * len(times)) - 1])
        cells = " | ".join(f"{1000 * seconds:,.0f} ms" for seconds in figures)
        print(f"| {label} | {len(results)} | {proved} | {outcomes.count('WRONG')} | {cells} |")
    for label, results in sorted(sets.items()):
        proved_results = sorted((it for it in results if it.outcome == "proved"), key=lambda it: -it.seconds)
        for result in [*(it for it in results if it.outcome != "proved"), *proved_results[:SLOWEST_SHOWN]]:
            print(f"{label}: {result.name}: {result.outcome} after {result.seconds:.2f} s")
    return int(any(result.outcome == "WRONG" for results in sets.values() for result in results))


if __name__ == "__main__":
    sys.exit(main())
