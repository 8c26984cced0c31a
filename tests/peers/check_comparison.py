#!/usr/bin/env python3
"""Compares `tlsf compare` with Spot on seeded random pairs of specifications.

Needs a Python that can import spot. The formula of each file is put together here, not by tlsf.
Checks the relation, the exit code, each trace shown, and the items that it is said to violate.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from typing import Any

from check_logic import FIRST_ITEM_LINE, SECTIONS, Formula, Item, Specification, as_word, random_formula, satisfiable

RELATIONS = {
    (False, False): "equivalent",
    (True, False): "stronger",
    (False, True): "weaker",
    (True, True): "incomparable",
}
DUALS = {"&&": "||", "||": "&&", "U": "R", "R": "U", "F": "G", "G": "F", "O": "H", "H": "O", "S": "T", "T": "S"}


def apply(op: str, *operands: Formula) -> Formula:
    return Formula(op, operands)


def with_delayed_inputs(formula: Formula) -> Formula:
    if formula.op in ("a", "b"):
        return apply("X", formula)
    return apply(formula.op, *map(with_delayed_inputs, formula.operands))


@dataclass(frozen=True)
class Version:
    semantics: str
    items: tuple[Item, ...]

    def text(self) -> str:
        return Specification(False, self.items).text().replace("SEMANTICS: Mealy", f"SEMANTICS: {self.semantics}")

    def for_target(self, formula: Formula) -> Formula:
        return with_delayed_inputs(formula) if "Moore" in self.semantics else formula

    def formula(self) -> Formula:
        def section(name: str) -> Formula:
            formulas = [item.formula for item in self.items if item.section == name]
            return reduce(lambda left, right: apply("&&", left, right), formulas, Formula("true"))

        always, owed = section("PRESET"), section("GUARANTEE")
        if "Strict" in self.semantics:
            always = apply("&&", always, apply("W", section("ASSERT"), apply("!", section("REQUIRE"))))
        else:
            owed = apply("&&", apply("G", section("ASSERT")), owed)
        assumed = apply("&&", apply("G", section("REQUIRE")), section("ASSUME"))
        return self.for_target(apply("->", section("INITIALLY"), apply("&&", always, apply("->", assumed, owed))))


def rewritten(rng: random.Random, formula: Formula) -> Formula:
    """Applies laws of LTL here and there. Some of them fail on finite traces."""
    operands = [rewritten(rng, operand) for operand in formula.operands]
    formula = apply(formula.op, *operands)
    match formula.op if rng.random() < 0.4 else None:
        case "F" if rng.random() < 0.5:
            return apply("||", operands[0], apply("X", formula))
        case "G" if rng.random() < 0.5:
            return apply("&&", operands[0], apply("X", formula))
        case "W":
            return apply("||", apply("U", *operands), apply("G", operands[0]))
        case "X":
            return apply("!", apply("X", apply("!", operands[0])))
        case op if op in DUALS:
            return apply("!", apply(DUALS[op], *(apply("!", operand) for operand in operands)))
    return formula


def random_pair(seed: int) -> tuple[Version, Version]:
    rng = random.Random(seed)
    finite, past = seed % 3 == 0, seed % 5 == 0
    unary = ["!", "!", "X", "F", "G"] + ["X[!]"] * finite + ["Y", "O", "H"] * past
    binary = ["&&", "||", "->", "<->", "U", "W", "R"] + ["S", "T"] * past
    semantics = ["Finite,Mealy"] if finite else ["Mealy", "Mealy", "Strict,Mealy", "Moore", "Strict,Moore"]

    def item() -> Item:
        return Item(rng.choice(SECTIONS), random_formula(rng, rng.randint(1, 3), unary, binary))

    old = new = Version(rng.choice(semantics), tuple(item() for _ in range(rng.randint(2, 4))))
    for _ in range(rng.randint(1, 2)):
        at = rng.randrange(len(new.items))
        own = new.items[at]
        edits = [[item()], [own, item()], [replace(own, section=rng.choice(SECTIONS))]]
        edits += [[replace(own, formula=rewritten(rng, own.formula))]] * 2
        new = replace(new, items=(*new.items[:at], *rng.choice(edits), *new.items[at + 1 :]))
    if rng.random() < 0.15:
        new = replace(new, semantics=rng.choice(semantics))
    return (old, new) if rng.random() < 0.5 else (new, old)


def difference_faults(difference: dict[str, Any], own: Version, other: Version, finite: bool) -> list[str]:
    def holds(formula: Formula) -> bool:
        return satisfiable([formula], finite, as_word(difference["trace"]))

    faults = [] if holds(own.formula()) and not holds(other.formula()) else ["the trace shows no difference"]
    if not difference["violations"]:
        faults.append("no item is violated")
    for version, places in ((other, difference["violations"]), (own, difference["broken_assumptions"])):
        for place in places:
            if holds(version.for_target(version.items[place["line"] - FIRST_ITEM_LINE].claim())):
                faults.append(f"line {place['line']} holds on the trace")
    return faults


def check(binary: str, folder: Path, old: Version, new: Version) -> tuple[str, list[str]]:
    """Spot's relation, and what is wrong with the answer."""
    (folder / "old.tlsf").write_text(old.text())
    command = [binary, "compare", str(folder / "old.tlsf"), "-", "--budget", "60", "--format", "json"]
    done = subprocess.run(command, input=new.text(), stdout=subprocess.PIPE, text=True, check=False)
    answer, finite = json.loads(done.stdout), "Finite" in old.semantics
    pairs = {"old": (old, new), "new": (new, old)}
    only = {name: satisfiable([a.formula(), apply("!", b.formula())], finite) for name, (a, b) in pairs.items()}
    relation = RELATIONS[only["old"], only["new"]]
    found = answer["result"], done.returncode, [difference["allowed_by"] for difference in answer["differences"]]
    expected = relation, int(relation != "equivalent"), [name for name in pairs if only[name]]
    faults = [] if found == expected else [f"got {found}, Spot says {expected}"]
    for difference in answer["differences"]:
        faults += difference_faults(difference, *pairs[difference["allowed_by"]], finite)
    return relation, faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the path of tlsf")
    parser.add_argument("--count", type=int, default=600, help="how many pairs")
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(options.first_seed, options.first_seed + options.count):
            old, new = random_pair(seed)
            relation, faults = check(options.binary, Path(folder), old, new)
            tally[relation] += 1
            if faults:
                tally["FAILED"] += 1
                print(f"seed {seed}: {'; '.join(faults)}\n{old.text()}{new.text()}")
    print(", ".join(f"{count} {name}" for name, count in sorted(tally.items())))
    return 1 if tally["FAILED"] or not all(tally[relation] for relation in RELATIONS.values()) else 0


if __name__ == "__main__":
    sys.exit(main())
