#!/usr/bin/env python3
"""Times `tlsf synth` on designs with wide numbers, the check of the controller included."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

QUEUE = (Path(__file__).resolve().parents[2] / "examples/queue.tlsf").read_text()
HEAD = 'INFO { TITLE: "" DESCRIPTION: "" SEMANTICS: Mealy TARGET: Mealy }'


def accumulator(modulus: int) -> str:
    return f"""{HEAD} MAIN {{
      INPUTS {{ y : 0..{modulus - 1}; }} OUTPUTS {{ x : 0..{modulus - 1}; }}
      PRESET {{ x == 0; }} ASSERT {{ next(x) == (x + y) % {modulus}; }} }}"""


MAXIMUM = f"""{HEAD} MAIN {{
  INPUTS {{ a[32]; b[32]; }} OUTPUTS {{ m[32]; }}
  ASSERT {{ m >= a; m >= b; m == a || m == b; }} }}"""

DESIGNS: dict[str, tuple[str, list[str]]] = {
    "A queue of depth 65,535": (QUEUE, ["-p", "depth=65535"]),
    "A queue of depth 50,000": (QUEUE, ["-p", "depth=50000"]),
    "`next(x) == (x + y) % 65536`": (accumulator(65536), []),
    "The larger of two inputs of 32 bits": (MAXIMUM, []),
}


def seconds(binary: Path, source: str, options: list[str], circuit: Path) -> float:
    command = [binary, "synth", "-", "-o", circuit, *options]
    start = time.perf_counter()
    run = subprocess.run(command, input=source, capture_output=True, text=True, check=False)
    elapsed = time.perf_counter() - start
    if run.returncode != 0 or run.stdout.strip() != "REALIZABLE" or "unchecked" in run.stderr:
        sys.exit(f"no checked controller: {run.stdout}{run.stderr}")
    return elapsed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--runs", type=int, default=5, help="how many to take the median of")
    options = parser.parse_args()
    print("| Design | Time | Latches | Gates |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        circuit = Path(folder, "controller.aag")
        for name, (source, arguments) in DESIGNS.items():
            times = [seconds(options.binary, source, arguments, circuit) for _ in range(options.runs)]
            _, _, _, latches, _, gates = circuit.read_text().partition("\n")[0].split()
            print(f"| {name} | {statistics.median(times):.2f} s | {latches} | {int(gates):,} |")


if __name__ == "__main__":
    main()
