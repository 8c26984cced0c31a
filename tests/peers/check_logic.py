#!/usr/bin/env python3
"""Compares `tlsf check --logic` and `tlsf trace` with Spot on seeded random specifications.

Needs the module `spot`. Checks each verdict, that each reported set is contradictory and
minimal, each trivial guarantee, and that Spot accepts the traces shown.
"""
import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import spot

SIGNALS = ("a", "b", "x", "y")
ASSUMPTIONS = ("INITIALLY", "REQUIRE", "ASSUME")
SECTIONS = (*ASSUMPTIONS, "ASSUME", "PRESET", "ASSERT", "GUARANTEE", "GUARANTEE", "GUARANTEE")
FIRST_ITEM_LINE = 3
TRACE_EVERY = 4


@dataclass(frozen=True)
class Formula:
    op: str
    operands: tuple["Formula", ...] = ()

    def __str__(self) -> str:
        match self.operands:
            case (operand,):
                return f"({self.op} {operand})"
            case (left, right):
                return f"({left} {self.op} {right})"
        return self.op


@dataclass(frozen=True)
class Item:
    section: str
    formula: Formula

    def claim(self) -> Formula:
        return Formula("G", (self.formula,)) if self.section in ("REQUIRE", "ASSERT") else self.formula


@dataclass(frozen=True)
class Specification:
    finite: bool
    items: tuple[Item, ...]

    def text(self) -> str:
        semantics = "Finite,Mealy" if self.finite else "Mealy"
        return (
            f'INFO {{ TITLE: "" DESCRIPTION: "" SEMANTICS: {semantics} TARGET: Mealy }}\n'
            "MAIN { INPUTS { a; b; } OUTPUTS { x; y; }\n"
            + "".join(f"{item.section} {{ {item.formula}; }}\n" for item in self.items)
            + "}\n"
        )


def random_formula(rng: random.Random, size: int, unary: list[str], binary: list[str]) -> Formula:
    if size == 0:
        return Formula(rng.choice(("true", "false") if rng.random() < 0.03 else SIGNALS))
    if rng.random() < 0.55:
        return Formula(rng.choice(unary), (random_formula(rng, size - 1, unary, binary),))
    left = rng.randrange(size)
    sizes = (left, size - 1 - left)
    return Formula(rng.choice(binary), tuple(random_formula(rng, n, unary, binary) for n in sizes))


def random_specification(seed: int) -> Specification:
    rng = random.Random(seed)
    finite, past = seed % 3 == 0, seed % 5 < 2
    unary = ["!", "!", "X", "F", "G"] + ["X[!]"] * finite + ["Y", "O", "H"] * past
    binary = ["&&", "&&", "||", "->", "<->", "U", "W", "R"] + ["S", "T"] * past
    items: list[Item] = []
    for _ in range(rng.randint(2, 7)):
        formula = random_formula(rng, rng.randint(1, 5), unary, binary)
        # An item is then one conjunct, so that a line of the file names a member of a conflict.
        wrappers = ["G", "F", "GF", "FG"] + ["", "", ""] * (formula.op != "&&")
        for op in reversed(rng.choice(wrappers)):
            formula = Formula(op, (formula,))
        items.append(Item(rng.choice(SECTIONS), formula))
    return Specification(finite, tuple(items))


class SpotWriter:
    """Spot has no past operators, so each gets a fresh signal that remembers the step before."""

    def __init__(self) -> None:
        self.memories: dict[Formula, str] = {}
        self.rules: list[str] = []

    def write(self, formula: Formula) -> str:
        operands = [self.write(operand) for operand in formula.operands]
        if formula.op not in ("Y", "O", "H", "S", "T"):
            return str(Formula(formula.op, tuple(map(Formula, operands))))
        fresh = formula not in self.memories
        memory = self.memories.setdefault(formula, f"m{len(self.memories)}")
        a, b = operands[0], operands[-1]
        now = {
            "Y": memory,
            "O": f"({a} || {memory})",
            "H": f"({a} && {memory})",
            "S": f"({b} || ({a} && {memory}))",
            "T": f"({b} && ({a} || {memory}))",
        }[formula.op]
        if fresh:
            kept = a if formula.op == "Y" else now
            self.rules.append(memory if formula.op in ("H", "T") else f"!{memory}")
            self.rules.append(f"G(({kept} -> X {memory}) && (!{kept} -> X !{memory}))")
        return now


def satisfiable(formulas: list[Formula], finite: bool, word: Any = None) -> bool:
    """With a word, whether that one satisfies the formulas."""
    writer = SpotWriter()
    parts = [spot.formula(text) for text in [*map(writer.write, formulas), *writer.rules]]
    automaton = word or spot.translate("true")
    for part in parts:
        part = spot.from_ltlf(part) if finite else part
        automaton = spot.product(automaton, spot.translate(part, "low", "any"))
        automaton = spot.scc_filter(automaton)
    return not automaton.is_empty()


def as_word(trace: dict[str, Any]) -> Any:
    lanes = trace["inputs"] + trace["outputs"]
    steps = [
        " & ".join(("" if lane["values"][step] else "!") + lane["name"] for lane in lanes)
        for step in range(trace["steps"])
    ]
    start = trace["loop_start"]
    if start is None:
        prefix, loop = [f"{step} & alive" for step in steps], ["!alive"]
    else:
        prefix, loop = steps[:start], steps[start:]
    return spot.parse_word("; ".join([*prefix, f"cycle{{{'; '.join(loop)}}}"])).as_automaton()


def compare(specification: Specification, marked: dict[str, set[int]]) -> tuple[str, list[str]]:
    """Spot's verdict, and how the items marked with each code differ from what it implies."""
    items, finite = specification.items, specification.finite

    def has_trace(indices: set[int]) -> bool:
        return satisfiable([items[index].claim() for index in sorted(indices)], finite)

    assumptions = {index for index, item in enumerate(items) if item.section in ASSUMPTIONS}
    if not has_trace(assumptions):
        verdict = "contradictory-assumptions"
    else:
        verdict = "consistent" if has_trace(set(range(len(items)))) else "contradictory-guarantees"
    codes = ("contradictory-assumptions", "contradictory-guarantees", "logic-undecided")
    got = [code for code in codes if marked[code]] or ["consistent"]
    faults = [] if got == [verdict] else [f"got {got}, Spot says {verdict}"]
    if conflict := marked[verdict]:
        if has_trace(conflict):
            faults.append(f"items {conflict} are not contradictory")
        if not all(has_trace(conflict - {member}) for member in conflict):
            faults.append(f"items {conflict} are not minimal")
        if verdict == "contradictory-assumptions" and not conflict <= assumptions:
            faults.append(f"items {conflict} are not all assumptions")
    trivial = {
        index
        for index, item in enumerate(items)
        if item.section in ("ASSERT", "GUARANTEE") and not satisfiable([Formula("!", (item.claim(),))], finite)
    }
    if marked["trivial-guarantee"] != trivial:
        faults.append(f"trivial items are {trivial}, not {marked['trivial-guarantee']}")
    return verdict, faults


def compare_trace(binary: str, path: Path, specification: Specification, verdict: str) -> list[str]:
    command = [binary, "trace", "--format", "json", str(path)]
    trace = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    if trace["result"] != ("found" if verdict == "consistent" else "none"):
        return [f"trace says {trace['result']}, Spot says {verdict}"]
    claims = [item.claim() for item in specification.items]
    if verdict == "consistent" and not satisfiable(claims, specification.finite, as_word(trace)):
        return [f"Spot rejects the trace {trace}"]
    return []


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the path of tlsf")
    parser.add_argument("--count", type=int, default=1500, help="how many specifications")
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.count)
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in seeds:
            Path(folder, f"{seed}.tlsf").write_text(random_specification(seed).text())
        command = [options.binary, "check", "--logic", "--budget", "60", "--format", "json", folder]
        marks: dict[int, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
        for line in subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines():
            found = json.loads(line)
            marks[int(Path(found["file"]).stem)][found["code"]].add(found["line"] - FIRST_ITEM_LINE)
        for seed in seeds:
            specification = random_specification(seed)
            verdict, faults = compare(specification, marks[seed])
            if seed % TRACE_EVERY == 0:
                faults += compare_trace(options.binary, Path(folder, f"{seed}.tlsf"), specification, verdict)
                tally["traces compared"] += 1
            tally[verdict] += 1
            tally["trivial guarantees"] += len(marks[seed]["trivial-guarantee"])
            if faults:
                tally["FAILED"] += 1
                print(f"seed {seed}: {'; '.join(faults)}\n{specification.text()}")
    print(f"Spot {spot.version()}:", ", ".join(f"{count} {name}" for name, count in sorted(tally.items())))
    return 1 if tally["FAILED"] else 0


if __name__ == "__main__":
    sys.exit(main())
