#!/usr/bin/env python3
"""Has Spot confirm what `tlsf check --realizability` says of seeded random files."""

import argparse
import json
import random
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from check_verdicts import CONNECTIVES, INPUTS, OUTPUTS, SECTIONS, Problem, Tools, formula, require, run

ASSUMED = ("INITIALLY", "REQUIRE", "ASSUME")
KINDS = (
    *("core", "core of several", "further core", "Mealy remark", "fixed attack", "play"),
    *("repair", "pair", "bound", "breakable", "unneeded"),
)
MOST_CORES = 5

# A section, and a position in it. Each item of these files is one conjunct.
Item = tuple[str, int]
Record = dict[str, Any]


def random_problem(dice: random.Random) -> Problem:
    variant = dice.choice(("", "", "Strict", "Finite"))
    unary = ["!", "X", "F", "G", *["X[!]"] * (variant == "Finite")]

    def literal(names: tuple[str, ...]) -> str:
        return dice.choice(("", "", "!")) + dice.choice(names)

    def item(section: str) -> str:
        own, other = (INPUTS, OUTPUTS) if section in ASSUMED else (OUTPUTS, INPUTS)
        if dice.random() < 0.25:
            free = formula(dice, dice.randrange(1, 4), INPUTS + OUTPUTS, unary, (*CONNECTIVES, *"UWR"))
            return f"({literal(own)} || {free})"
        if section in ("REQUIRE", "ASSERT") and dice.random() < 0.3:
            window = f"{dice.choice('FG')}[{dice.randrange(2)}:{dice.randrange(1, 4)}]"
            return f"({literal(other + own)} -> {window} {literal(own)})"
        step = f"({literal(other + own)} {dice.choice(('->', '->', '<->'))} {dice.choice(('', 'X'))} {literal(own)})"
        if section in ("ASSUME", "GUARANTEE"):
            return dice.choice((f"(G F {literal(own)})", f"(G ({literal(other)} -> F {literal(own)}))", f"(G {step})"))
        return step if section in ("REQUIRE", "ASSERT") else f"({literal(own)} || {literal(own + other)})"

    most = {"INITIALLY": 0.15, "PRESET": 0.2, "REQUIRE": 0.25, "ASSUME": 0.4, "ASSERT": 0.6, "GUARANTEE": 0.8}
    sections = {name: [item(name) for _ in range(3) if dice.random() < most[name]] for name in SECTIONS}
    machine, target = dice.choice(("Mealy", "Mealy", "Moore")), dice.choice(("Mealy", "Moore"))
    return Problem(machine, variant, target, sections)


def items(problem: Problem, assumed: bool) -> set[Item]:
    chosen = (name for name in SECTIONS if (name in ASSUMED) == assumed)
    return {(name, at) for name in chosen for at in range(len(problem.sections[name]))}


def without(problem: Problem, dropped: set[Item]) -> Problem:
    kept = {name: [it for at, it in enumerate(all_) if (name, at) not in dropped] for name, all_ in problem.sections.items()}
    return replace(problem, sections=kept)


def extended(problem: Problem, section: str, item: str) -> Problem:
    return replace(problem, sections={**problem.sections, section: [*problem.sections[section], f"({item})"]})


def breaking_game(problem: Problem) -> Problem:
    return extended(without(problem, items(problem, assumed=False)), "GUARANTEE", "false")


def lasso_formula(trace: Record) -> str:
    """Of the inputs. Those that the diagram leaves out are low."""
    values = {name: [False] * trace["steps"] for name in INPUTS} | {it["name"]: it["values"] for it in trace["inputs"]}
    start, period = trace["loop_start"], trace["steps"] - trace["loop_start"]
    parts = [f"({'X ' * step}{'!' * (not high)}{name})" for name in INPUTS for step, high in enumerate(values[name])]
    for literal in (sign + name for name in INPUTS for sign in ("", "!")):
        parts.append(f"({'X ' * start}G ({literal} -> {'X ' * period}{literal}))")
    return " && ".join(parts)


@dataclass(frozen=True)
class Judge:
    tools: Tools
    problem: Problem

    def realizable(self, problem: Problem) -> bool:
        return self.tools.spot_verdict(problem.formula(), problem.machine, problem.variant == "Finite")

    def satisfiable(self, text: str) -> bool:
        finite = ["--from-ltlf"] * (self.problem.variant == "Finite")
        infinite = run([self.tools.spot / "ltlfilt", *finite, "-f", text]).stdout
        require(bool(infinite), text)
        return run([self.tools.spot / "ltlfilt", "--invert-match", "--equivalent-to=0"], infinite).returncode == 0

    def has_trace(self, problem: Problem) -> bool:
        return self.satisfiable(f"!({breaking_game(problem).formula()})")

    def expect(self, condition: bool, claim: str) -> None:
        require(condition, f"{claim}\n{self.problem.source()}")

    def items_at(self, regions: list[Record]) -> set[Item]:
        lines = self.problem.source().splitlines()
        places = ((lines[it["line"] - 1], it["column"]) for it in regions)
        return {(line.split()[0], line[:column].count(";")) for line, column in places}

    def marked(self, records: list[Record], code: str) -> set[Item]:
        return self.items_at([it for it in records if it["code"] == code])

    def ask(self, source: str) -> list[Record]:
        result = run([self.tools.binary, "check", "--realizability", "--budget=60", "--format=json", "-"], source)
        self.expect(result.returncode == 0, result.stdout + result.stderr)
        return [json.loads(line) for line in result.stdout.splitlines()]

    def confirm(self) -> Iterator[str]:
        """Yields the kind of each finding that it has confirmed."""
        records = self.ask(self.problem.source())
        [details] = records[-1]["members"]
        realizable = self.realizable(self.problem)
        self.expect(details["verdict"] == ("realizable" if realizable else "unrealizable"), "the verdict")
        yield from self.assumptions(records, realizable)
        if not realizable:
            yield from self.cores(records, details)
            yield from self.repairs(details["repairs"])
            for repair in details["other_repairs"]:
                yield self.bound(repair) if repair["title"].startswith("Change") else self.pair(repair, details)

    def cores(self, records: list[Record], details: Record) -> Iterator[str]:
        cores, marked = [self.items_at(it) for it in details["cores"]], self.marked(records, "unrealizable")
        self.expect(0 < len(cores) <= MOST_CORES and marked == set().union(*cores), "the cores are marked")
        self.expect(sum(map(len, cores)) == len(marked), "the cores are disjoint")
        self.expect(len(cores) == MOST_CORES or self.realizable(without(self.problem, marked)), "no core is left")
        for index, core in enumerate(cores):
            warnings = [it for it in records if it["code"] == "unrealizable" and self.items_at([it]) <= core]
            [play] = (it for it in details["plays"] if it["core"] == index)
            yield from self.core(core, warnings, play)
        yield from ["further core"] * (len(cores) - 1)

    def core(self, core: set[Item], warnings: list[Record], play: Record) -> Iterator[str]:
        self.expect(bool(core) and core <= items(self.problem, assumed=False), "the core has guarantees")
        spare = items(self.problem, assumed=False) - core
        alone = without(self.problem, spare)
        self.expect(not self.realizable(alone), "the core is unrealizable")
        self.expect(all(self.realizable(without(self.problem, spare | {it})) for it in core), "the core is minimal")
        yield "core" if len(core) == 1 else "core of several"
        remarked = any("Mealy" in it["message"] for it in warnings)
        self.expect(remarked == self.realizable(replace(alone, machine="Mealy")), "the remark on Mealy machines")
        yield from ["Mealy remark"] * remarked
        if play["fixed_attack"]:
            self.expect(not self.satisfiable(f"({alone.formula()}) && {lasso_formula(play['trace'])}"), "the attack")
        yield "fixed attack" if play["fixed_attack"] else "play"

    def repairs(self, repairs: list[Record]) -> Iterator[str]:
        self.expect(len(repairs) <= 3, "there are at most three repairs")
        earlier: list[str] = []
        for repair in repairs:
            item, repaired = repair["item"], extended(self.problem, repair["section"], repair["item"])
            self.expect_repaired(repaired, item, repair["insertions"])
            claim = f"G ({item})" if repair["section"] == "REQUIRE" else f"({item})"
            self.expect(all(self.satisfiable(f"{it} && !{claim}") for it in earlier), f"{item} is not the weaker")
            earlier.append(claim)
            yield "repair"

    def pair(self, pair: Record, details: Record) -> str:
        title = pair["title"]
        one, other = re.findall(r"`([^`]+)`(?=.*? to ([A-Z]+))", title)
        halves = [extended(self.problem, section, item) for item, section in (one, other)]
        self.expect(not details["repairs"] and not any(map(self.realizable, halves)), f"{title}: both are needed")
        self.expect_repaired(extended(halves[0], other[1], other[0]), title, pair["edits"])
        return "pair"

    def bound(self, repair: Record) -> str:
        title, [(section, at)] = repair["title"], self.items_at(repair["edits"])
        old, new = re.findall(r"`.(\[\d+:\d+\])`", title)

        def with_window(bounds: str) -> Problem:
            changed = [it.replace(old, bounds) if index == at else it for index, it in enumerate(self.problem.sections[section])]
            return replace(self.problem, sections={**self.problem.sections, section: changed})

        self.expect_repaired(with_window(new), title, repair["edits"])
        pairs = zip(*(map(int, re.findall(r"\d+", it)) for it in (old, new)), strict=True)
        first, last = (value + (written > value) - (written < value) for written, value in pairs)
        self.expect(not self.realizable(with_window(f"[{first}:{last}]")), f"{title}: no smaller change will do")
        return "bound"

    def expect_repaired(self, repaired: Problem, name: str, edits: list[Record]) -> None:
        self.expect(self.realizable(repaired), f"{name} repairs the file")
        self.expect(not self.realizable(breaking_game(repaired)), f"{name} leaves the assumptions unbreakable")
        lines = self.problem.source().splitlines()
        for edit in reversed(edits):
            line, start, end = edit["line"] - 1, edit["column"] - 1, edit.get("end_column", edit["column"]) - 1
            lines[line] = lines[line][:start] + edit["text"] + lines[line][end:]
        self.expect(self.ask("\n".join(lines))[-1]["message"] == "realizable", f"the edit for {name}")

    def assumptions(self, records: list[Record], realizable: bool) -> Iterator[str]:
        assumed, has_trace = items(self.problem, assumed=True), self.has_trace(self.problem)
        broken = self.marked(records, "breakable-assumptions")
        self.expect(bool(broken) == (has_trace and self.realizable(breaking_game(self.problem))), "breakability")
        if broken:
            games = {it: breaking_game(without(self.problem, assumed - broken | {it})) for it in (*broken, ("", 0))}
            self.expect({it for it, game in games.items() if not self.realizable(game)} == broken, "the breakable set")
            self.expect(any(it["code"] == "breakable-assumptions" for it in records[-1]["members"][0]["plays"]), "a play")
            yield "breakable"
        unneeded = {it for it in assumed if realizable and has_trace and self.realizable(without(self.problem, {it}))}
        self.expect(self.marked(records, "unneeded-assumption") == unneeded, "the unneeded assumptions")
        yield from ["unneeded"] * len(unneeded)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("spot", type=Path, help="the folder of ltlsynt, ltlfsynt and ltlfilt")
    parser.add_argument("--files", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    tools = Tools(arguments.binary.resolve(), arguments.spot, None)
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.files)
    kinds = Counter(kind for seed in seeds for kind in Judge(tools, random_problem(random.Random(seed))).confirm())
    require(set(kinds) == set(KINDS), f"the files are too much alike: {kinds}")
    print(f"ok   explanations: {dict(sorted(kinds.items()))}")


if __name__ == "__main__":
    main()
