#!/usr/bin/env python3
"""Has Spot compare random formulas with what `tlsf import` and then `tlsf convert` make of them.

Needs the module `spot`.
"""

import argparse
import json
import random
import re
from collections import Counter
from pathlib import Path

import spot
from check_verdicts import require, run

ATOMS = ("a", "b", "g_0", "g_2", "X1", "Up", "MIN", "Y", "S", "u.v", '"x > 3"', '"F"', '"a"')
CONSTANTS = ("0", "1", "true", "FALSE")
PREFIXES = (*"!!~¬XXFFGG□◇○", "[]", "<>", "X[!]", "X[2]", "X[2!]", "F[1:2]", "G[0..1!]", "F[2,1]", "G[1:$]")
INFIXES = (*"&&&||*+^∧∨→UUWRVMM", "&&", "||", "/\\", "\\/", "->", "->", "=>", "<->", "<=>", "xor")


def text(dice: random.Random, size: int, atoms: list[str]) -> str:
    """Mostly without parentheses and often without spaces, so that the reader has to decide."""
    if size == 0:
        if dice.random() < 0.06:
            return dice.choice(CONSTANTS)
        return dice.choice(atoms) + dice.choice(("=0", "=1", " =0", *[""] * 20))

    def gap() -> str:
        return dice.choice(("", " ", " "))

    if dice.random() < 0.35:
        inner = dice.choice(PREFIXES) + gap() + text(dice, size - 1, atoms)
    else:
        left = dice.randrange(size)
        first, second = text(dice, left, atoms), text(dice, size - 1 - left, atoms)
        inner = first + gap() + dice.choice(INFIXES) + gap() + second
    return f"({inner})" if dice.random() < 0.25 else inner


def round_trip(binary: Path, dice: random.Random) -> str:
    source = text(dice, dice.randrange(1, 9), dice.sample(ATOMS, 3) + ["r_0", "r_1"])
    try:
        expected = spot.formula(source)
    except spot.parse_error:
        # A missing space can join two tokens. We may be more lenient, but must not crash.
        require(run([binary, "import", "-", "--ins="], source).returncode in (0, 1), source)
        return "no formula"
    atoms = sorted(atom.ap_name() for atom in spot.atomic_prop_collect(expected))
    inputs = [atom for atom in atoms if dice.random() < 0.3]
    semantics = dice.choice(("Mealy", "Moore", "Mealy,Strict", "Mealy,Finite"))
    # Beside these, a name that Spot has simplified away is an output.
    flags = ["--ins=" + ",".join(map(json.dumps, inputs)), "--semantics", semantics]
    imported = run([binary, "import", "-", *flags], source)
    require(imported.returncode == 0, f"{source}: {imported.stderr}")
    converted = run([binary, "convert", "-", "--format", "json", "--mode", "fully"], imported.stdout)
    require((converted.returncode, converted.stderr) == (0, ""), f"{source}: {converted.stderr}")
    problem = json.loads(converted.stdout)

    notes = re.findall(r"renamed `(.*)` to `(.*?)`", imported.stderr)
    old_name = {re.sub(r"\[(\d+)\]", r"_\1", new): old for old, new in notes}
    require(sorted(old_name.get(name, name) for name in problem["inputs"]) == inputs, source)

    def signal(match: re.Match[str]) -> str:
        name = match[1]
        return match[0] if name in ("true", "false") else json.dumps(old_name.get(name, name))

    found = spot.formula(re.sub(r"\((\w+)\)", signal, problem["formula"]))
    if "Finite" in semantics:
        found, expected = spot.from_ltlf(found), spot.from_ltlf(expected)
    require(spot.are_equivalent(found, expected), f"{source} ({semantics}): {imported.stdout}")
    return "equivalent"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--count", type=int, default=1000)
    arguments = parser.parse_args()
    outcomes = Counter(round_trip(arguments.binary, random.Random(seed)) for seed in range(arguments.count))
    require(outcomes["equivalent"] > arguments.count / 2, f"too few formulas: {outcomes}")
    print(f"ok   {dict(outcomes)}")


if __name__ == "__main__":
    main()
