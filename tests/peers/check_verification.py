#!/usr/bin/env python3
"""Compares `tlsf verify` with a judge on Spot's circuits for seeded random specifications.

Needs a Python that can import spot, with ltlsynt and ltlfsynt beside it. Each circuit is checked
as it is and with small mutations. An unrealizable file gets a counter-strategy, from the dual game.
"""

import argparse
import functools
import importlib
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from check_logic import SECTIONS, Item, Specification, random_formula

MUTANTS = 4


def random_text(rng: random.Random) -> tuple[str, bool, bool]:
    """A file, whether it is finite, and whether its target is Moore."""
    variant = rng.choice(("", "", "Strict,", "Finite,"))
    machine, target = rng.choice((("Mealy", "Mealy"),) * 3 + (("Moore", "Moore"), ("Moore", "Mealy")))
    unary = ["!", "X", "X", "F", "G"] + ["X[!]"] * (variant == "Finite,")
    binary = ["&&", "||", "->", "->", "<->", "<->", "U", "W", "R"]
    items = [
        Item(rng.choice((*SECTIONS, "ASSERT")), random_formula(rng, rng.randint(2, 5), unary, binary))
        for _ in range(rng.randint(1, 3))
    ]
    text = Specification(False, tuple(items)).text()
    info = f"SEMANTICS: {variant}{machine} TARGET: {target}"
    return text.replace("SEMANTICS: Mealy TARGET: Mealy", info), variant == "Finite,", target == "Moore"


def synthesize(tool: str, formula: str, inputs: str, outputs: str, moore: bool) -> str | None:
    semantics = "Moore" if moore else "Mealy"
    flags = [f"--formula={formula}", f"--ins={inputs}", f"--outs={outputs}", f"--semantics={semantics}", "--aiger"]
    command = [str(Path(sys.executable).with_name(tool)), *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    verdict, _, circuit = done.stdout.partition("\n")
    if verdict not in ("REALIZABLE", "UNREALIZABLE"):
        sys.exit(f"{command}: {done.stderr}")
    return completed(circuit, inputs.split(","), outputs.split(",")) if verdict == "REALIZABLE" else None


def completed(circuit: str, input_names: list[str], output_names: list[str]) -> str:
    """Adds the signals that Spot leaves out because the formula does not depend on them."""
    header, *lines = circuit.strip().splitlines()
    variables, inputs, latches, outputs, gates = map(int, header.split()[1:])
    present = {line.split()[1] for line in lines[inputs + latches + outputs + gates :]}
    for name in sorted(set(input_names) - present):
        variables += 1
        lines.insert(inputs, str(2 * variables))
        lines.append(f"i{inputs} {name}")
        inputs += 1
    for name in sorted(set(output_names) - present):
        lines.insert(inputs + latches + outputs, "0")
        lines.append(f"o{outputs} {name}")
        outputs += 1
    return "\n".join([f"aag {variables} {inputs} {latches} {outputs} {gates}", *lines, ""])


def mutated(rng: random.Random, circuit: str) -> str:
    """Negates or rewires an operand, an output or a latch's next value, or sets a latch at first."""
    lines = circuit.splitlines()
    variables, inputs, latches, outputs, gates = map(int, lines[0].split()[1:])
    at = 1 + inputs + rng.randrange(latches + outputs + gates)
    row = [int(word) for word in lines[at].split()]
    is_latch, is_gate = at <= inputs + latches, at > inputs + latches + outputs
    column = rng.choice((1, 2)) if is_gate else int(is_latch)
    if is_latch and rng.random() < 0.3:
        row = [*row[:2], 1]
    elif rng.random() < 0.5:
        row[column] ^= 1
    else:
        row[column] = rng.randrange(row[0] if is_gate else 2 * variables + 2)
    return "\n".join([*lines[:at], " ".join(map(str, row)), *lines[at + 1 :], ""])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the path of tlsf")
    parser.add_argument("judge", type=Path, help="the path of judge.py")
    parser.add_argument("--count", type=int, default=250, help="how many specifications")
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    sys.path.append(str(options.judge.parent))
    judge = importlib.import_module(options.judge.stem)
    judge.problem = functools.cache(judge.problem)

    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(options.first_seed, options.first_seed + options.count):
            rng, path = random.Random(seed), f"{folder}/{seed}.tlsf"
            text, finite, moore = random_text(rng)
            Path(path).write_text(text)
            formula = judge.problem(options.binary, path, ())[0]
            role, circuit = "controller", synthesize("ltlfsynt" if finite else "ltlsynt", formula, "a,b", "x,y", moore)
            if circuit is None:
                role, circuit = "counter-strategy", synthesize("ltlsynt", f"!({formula})", "x,y", "a,b", not moore)
            if circuit is None:
                continue
            for candidate in dict.fromkeys([circuit, *(mutated(rng, circuit) for _ in range(MUTANTS))]):
                fault = judge.fault(options.binary, role, path, candidate, ())
                command = [options.binary, "verify", path, "-", *["--counter-strategy"] * (role != "controller")]
                done = subprocess.run(command, input=candidate, capture_output=True, text=True, check=False)
                tally[f"{'finite ' * finite}{role} {'loses' if fault else 'holds'}"] += 1
                expected = (1, "VIOLATED") if fault else (0, "HOLDS")
                if (done.returncode, done.stdout.partition("\n")[0]) != expected:
                    tally["FAILED"] += 1
                    print(f"seed {seed}: the judge says {fault or 'holds'}\n{done.stdout}{done.stderr}{text}{candidate}")
    print(", ".join(f"{count} {name}" for name, count in sorted(tally.items())))
    # Both verdicts must occur for both roles, on finite and on infinite traces.
    return 1 if tally["FAILED"] or len(tally) < 8 else 0


if __name__ == "__main__":
    sys.exit(main())
