#!/usr/bin/env python3
"""Compares the size of our controllers with the reference sizes of SYNTCOMP's benchmarks.

Each folder is a family. A reference is the `REF_SIZE` of a file, or the column `refsize` of the table beside a
file with parameters. Instances without a positive one are left out.
"""

import argparse
import csv
import re
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

SECONDS = 2


def references(file: Path) -> Iterator[tuple[list[str], int]]:
    """The flags of each instance, with its reference size."""
    table = file.with_suffix(".csv")
    if not table.exists():
        yield from (([], int(size)) for size in re.findall(r"REF_SIZE : (\d+)", file.read_text()))
        return
    with table.open() as rows:
        for row in csv.DictReader(rows):
            parameters = [f"-p{name}={value}" for name, value in row.items() if name not in ("refsize", "status")]
            yield parameters, int(row["refsize"])


def size(binary: str, file: Path, flags: list[str]) -> int:
    """Latches plus gates. A circuit of wires alone counts as 1."""
    command = [binary, "synth", str(file), "--quiet", f"--budget={SECONDS}", *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"no controller for {file} {' '.join(flags)}")
    _, _, _, latches, _, gates = done.stdout.split(maxsplit=6)[:6]
    return max(1, int(latches) + int(gates))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("folders", type=Path, nargs="+")
    arguments = parser.parse_args()
    print("| Family | Controllers | Size against the reference |\n|---|--:|--:|")
    for folder in arguments.folders:
        instances = [(file, *it) for file in sorted(folder.rglob("*.tlsf")) for it in references(file)]
        ratios = [size(arguments.binary, file, flags) / reference for file, flags, reference in instances if reference > 0]
        print(f"| {folder.name} | {len(ratios)} | {statistics.geometric_mean(ratios):.2f} |", flush=True)


if __name__ == "__main__":
    main()
