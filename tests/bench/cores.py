#!/usr/bin/env python3
"""Measures how many unrealizable instances get a minimal core within 10 s.

The list is that of synthesis.py. Those instances count that `tlsf synth --realizability` calls
unrealizable within 1 s. The time is that of a whole `tlsf synth`, which prints the core on stderr.
"""

import argparse
import csv
import statistics
import subprocess
import time
from pathlib import Path

from synthesis import Instance, instance

VERDICT_SECONDS = 1
CORE_SECONDS = 10


def synth(binary: str, subject: Instance, *flags: str) -> tuple[subprocess.CompletedProcess[str], float]:
    start = time.perf_counter()
    done = subprocess.run([binary, "synth", *subject.arguments, *flags], capture_output=True, text=True, check=False)
    return done, time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("list", type=Path)
    parser.add_argument("-k", default="", help="only the instances whose name holds this text")
    arguments = parser.parse_args()
    with arguments.list.open() as file:
        subjects = [instance(arguments.list.parent, row) for row in csv.DictReader(file, delimiter="\t")]
    times, sizes, decided = [], [], 0
    for subject in (it for it in subjects if it.verdict != "realizable" and arguments.k in it.name):
        done, _ = synth(arguments.binary, subject, "--realizability", f"--budget={VERDICT_SECONDS}")
        if done.stdout != "UNREALIZABLE\n":
            continue
        decided += 1
        done, seconds = synth(arguments.binary, subject)
        size = done.stderr.count("warning[unrealizable]")
        if size and "may not be minimal" not in done.stderr and seconds <= CORE_SECONDS:
            times.append(seconds)
            sizes.append(size)
        else:
            print(f"no minimal core: {subject.name}", flush=True)
    if not times:
        raise SystemExit(f"none of {decided} instances has a minimal core")
    print("| Unrealizable within 1 s | Minimal core within 10 s | Median time | Longest | Median size | Largest |")
    print("|---|---|---|---|---|---|")
    share, median = f"{len(times)} ({len(times) / decided:.0%})", f"{statistics.median(times) * 1000:.0f} ms"
    print(f"| {decided} | {share} | {median} | {max(times):.1f} s | {statistics.median(sizes):.0f} | {max(sizes)} |")


if __name__ == "__main__":
    main()
