#!/usr/bin/env python3
"""Compares the scenarios and findings of `tlsf test` on seeded random files with their definitions.

Needs the module `spot`. Traces and games are decided by Spot, and `breakable-later` by an explicit
game. Spot also confirms each trace that is shown, and the warning of `tlsf synth`.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from check_logic import Formula, as_word, satisfiable
from check_verdicts import CONNECTIVES, INPUTS, OUTPUTS, SECTIONS, Problem, Tools, formula, require, run
from explicit_games import circuit_breaks, is_breakable_later

ASSUMED = ("INITIALLY", "REQUIRE", "ASSUME")
SCENARIOS = ("ALLOW", "FORBID", "COVER")
FINDINGS = ("vacuous-guarantee", "unreachable-value", "stuck-output", "missing-case", "breakable-later")
# The outputs are two signals, or the bus `m`, whose bits are x and y for Spot.
DECLARATIONS = {"signals": "x; y;", "enum": "Mode m;", "number": "m : 0..2;"}
VALUES = ("(!x && !y)", "(x && !y)", "(!x && y)")
FIRST_ITEM_LINE = 4

Record = dict[str, Any]


@dataclass(frozen=True)
class Item:
    section: str
    # With `is0` to `is2` for the values of `m`, and `stays`, `turns` and `to0` for its updates.
    text: str
    # Of an implication about every step.
    premise: str | None = None


@dataclass(frozen=True)
class File:
    machine: str
    variant: str
    target: str
    outputs: str
    items: tuple[Item, ...]

    def source(self) -> str:
        names = ("P", "Q", "V") if self.outputs == "enum" else ("0", "1", "2")
        words = {f"is{at}": f"(m == {name})" for at, name in enumerate(names)}
        words |= {"stays": "next(m) == m", "turns": "next(m) == (m + 1) % 3", "to0": f"next(m) == {names[0]}"}
        lines = [f"{it.section} {{ {spelled(it.text, words)}; }}" for it in self.items]
        lines[-len(SCENARIOS)] = "} SCENARIOS { " + lines[-len(SCENARIOS)]
        semantics = ",".join(filter(None, (self.machine, self.variant)))
        return (
            f'INFO {{ TITLE: "" DESCRIPTION: "" SEMANTICS: {semantics} TARGET: {self.target} }}\n'
            "GLOBAL { DEFINITIONS { enum Mode = P: 00 Q: 10 V: 01; } }\n"
            f"MAIN {{ INPUTS {{ a; b; }} OUTPUTS {{ {DECLARATIONS[self.outputs]} }}\n" + "\n".join(lines) + "\n}\n"
        )


def spelled(text: str, words: dict[str, str]) -> str:
    return re.sub(r"\w+", lambda word: words.get(word[0], word[0]), text)


def for_spot(text: str) -> str:
    def update(*targets: int) -> str:
        return "(" + " && ".join(f"({VALUES[now]} -> X {VALUES[later]})" for now, later in enumerate(targets)) + ")"

    words = {f"is{at}": value for at, value in enumerate(VALUES)}
    return f"({spelled(text, words | {'stays': update(0, 1, 2), 'turns': update(1, 2, 0), 'to0': f'X {VALUES[0]}'})})"


def random_file(seed: int) -> File:
    dice = random.Random(seed)
    variant, outputs = dice.choice(("", "", "Strict", "Finite")), dice.choice(("signals", "signals", "enum", "number"))
    own = OUTPUTS if outputs == "signals" else ("is0", "is1", "is2")
    unary = ["!", "X", "F", "G", *["X[!]"] * (variant == "Finite")]

    def literal(names: tuple[str, ...]) -> str:
        return dice.choice(("", "", "!")) + dice.choice(names)

    def condition() -> str:
        return f"({literal(INPUTS)} && {literal(INPUTS + own)})" if dice.random() < 0.4 else literal(INPUTS + own)

    def anything(size: int) -> str:
        return formula(dice, size, INPUTS + own, unary, (*CONNECTIVES, *"UWR"))

    def item(section: str) -> Item:
        premise, later = condition(), dice.choice(("", "X "))
        match section:
            case "INITIALLY" | "PRESET":
                return Item(section, literal(INPUTS if section == "INITIALLY" else own))
            case "REQUIRE":
                return Item(section, f"{premise} -> {dice.choice(('X ', 'X ', ''))}{literal(INPUTS)}")
            case "ASSUME":
                shapes = (f"G F {literal(INPUTS)}", f"G ({premise} -> F {literal(INPUTS)})", f"a || {anything(2)}")
                return Item(section, dice.choice(shapes))
            case "ASSERT" if outputs != "signals" and dice.random() < 0.6:
                update = dice.choice(("stays", "stays", "to0", *["turns"] * (outputs == "number")))
                return Item(section, f"{premise} -> {update}", premise)
            case "ASSERT":
                return Item(section, f"{premise} -> {later}{literal(own)}", premise)
            case "GUARANTEE" if dice.random() < 0.7:
                return Item(section, f"G ({premise} -> F {literal(own)})", premise)
            case "GUARANTEE":
                return Item(section, f"G F {literal(own)}")
            case "FORBID" if dice.random() < 0.6:
                return Item(section, f"F ({premise} && {dice.choice(('', 'X ', 'G '))}{literal(own)})")
        return Item(section, f"F {literal(own)}" if dice.random() < 0.3 else anything(dice.randrange(1, 4)))

    chances = {"INITIALLY": 0.05, "PRESET": 0.15, "REQUIRE": 0.25, "ASSUME": 0.25, "ASSERT": 0.55, "GUARANTEE": 0.45}
    items = [item(name) for name in SECTIONS for _ in range(3) if dice.random() < chances[name]]
    machine = dice.choice(("Mealy", "Mealy", "Moore"))
    target = dice.choice((machine, machine, "Mealy", "Moore"))
    return File(machine, variant, target, outputs, (*items, *map(item, SCENARIOS)))


@dataclass(frozen=True)
class Judge:
    tools: Tools
    file: File

    @cached_property
    def problem(self) -> Problem:
        sections = {name: [for_spot(it.text) for it in self.file.items if it.section == name] for name in SECTIONS}
        sections["ASSERT"] += ["!(x && y)"] * (self.file.outputs != "signals")
        return Problem(self.file.machine, self.file.variant, self.file.target, sections)

    @property
    def finite(self) -> bool:
        return self.file.variant == "Finite"

    def claims(self, sections: tuple[str, ...] = SECTIONS) -> list[str]:
        items = ((name, text) for name in sections for text in self.problem.sections[name])
        return [f"(G {text})" if name in ("REQUIRE", "ASSERT") else text for name, text in items]

    @cached_property
    def assumed(self) -> str:
        return " && ".join(["true", *self.claims(ASSUMED)])

    def has_trace(self, *formulas: str, word: Any = None) -> bool:
        return satisfiable([Formula(it) for it in (*self.claims(), *formulas)], self.finite, word)

    def has_controller(self, guarantee: str = "true") -> bool:
        sections = {**self.problem.sections, "GUARANTEE": [*self.problem.sections["GUARANTEE"], f"({guarantee})"]}
        return self.tools.spot_verdict(replace(self.problem, sections=sections).formula(), self.file.machine, self.finite)

    @cached_property
    def has_sound_assumptions(self) -> bool:
        return not self.tools.spot_verdict(f"!({self.assumed})", self.file.machine, self.finite)

    def passes(self, scenario: Item) -> bool:
        text = for_spot(scenario.text)
        if scenario.section == "COVER":
            return self.has_controller() and not self.has_controller(f"!{text}")
        return self.has_trace() and self.has_trace(text) == (scenario.section == "ALLOW")

    def gap(self) -> str | None:
        """That a step has no case, if some item updates `m` from itself."""
        items = [it for it in self.file.items if it.section == "ASSERT"]
        if not any(it.text.endswith(("stays", "turns")) for it in items):
            return None
        cases = [for_spot(it.premise or "") for it in items if re.search(r"-> (stays|turns|to0|X is\d)$", it.text)]
        return f"F (!({' || '.join(cases)}){' && X[!] true' * self.finite})"

    def held_values(self, name: str) -> list[str]:
        values = list(VALUES) if name == "m" else [f"!{name}", name]
        settles = " || ".join(f"F G {value}" for value in values)
        if self.finite or not self.has_sound_assumptions or not self.has_trace(f"!({settles})"):
            return []
        return [value for value in values if self.has_controller(f"F G {value}")]

    def findings(self) -> Iterator[tuple[str, str]]:
        """Each code with what it is about."""
        guarantees = self.claims(tuple(name for name in SECTIONS if name not in ASSUMED))
        if is_breakable_later(self.assumed, guarantees, self.finite, self.file.machine == "Moore"):
            yield "breakable-later", ""
        if not self.has_trace():
            return
        for line, item in enumerate(self.file.items, FIRST_ITEM_LINE):
            if item.premise and not self.has_trace(f"F {for_spot(item.premise)}"):
                yield "vacuous-guarantee", str(line)
        for name, value in zip("PQV", VALUES, strict=True):
            if self.file.outputs == "enum" and not self.has_trace(f"F {value}"):
                yield "unreachable-value", name
        for name in OUTPUTS if self.file.outputs == "signals" else ("m",):
            if self.held_values(name):
                yield "stuck-output", name
        if (gap := self.gap()) and self.has_trace(gap):
            yield "missing-case", ""

    def expect(self, condition: bool, claim: str) -> None:
        require(condition, f"{claim}\n{self.file.source()}")

    def confirm(self, records: list[Record]) -> Iterator[str]:
        """Yields the kind of each result that it has confirmed."""
        [results] = records[-1]["members"]
        for scenario, result in zip(self.file.items[-len(SCENARIOS) :], results["scenarios"], strict=True):
            state = "passed" if self.passes(scenario) else "failed"
            self.expect(result["state"] == state, f"{scenario.section} has {state}")
            yield f"{scenario.section} {state}"
        is_sound = self.has_trace() and self.has_controller()
        self.expect(results["verdict"] == ("passed" if is_sound else "failed"), "the verdict")
        warnings = [it for it in records if it["code"] in FINDINGS]
        found, expected = sorted(each for it in warnings for each in subjects(it)), sorted(self.findings())
        self.expect(found == expected, f"the findings are {expected}, not {found}")
        shown = Counter(it["code"] for it in results["witnesses"] if it["code"] in FINDINGS)
        self.expect(shown == Counter(it["code"] for it in warnings), "each finding has a trace")
        for witness in results["witnesses"]:
            self.expect(self.shows_its_fault(witness), f"the witness {witness}")
            yield "witness"
        yield from (code for code, _ in found)
        if is_sound and not self.finite and self.file.target == self.file.machine and self.claims(ASSUMED):
            yield self.confirm_warning_of_synth()

    def shows_its_fault(self, witness: Record) -> bool:
        trace = witness["trace"]
        if self.file.outputs != "signals":
            bits = trace["outputs"][0]["values"]
            trace["outputs"] = [{"name": name, "values": [it[at] for it in bits]} for at, name in enumerate(OUTPUTS)]
        word, caption = as_word(trace), witness["caption"]
        if witness["code"] == "breakable-later" or "breaks the assumptions" in caption:
            return satisfiable([Formula(f"!({self.assumed})")], self.finite, word)
        if witness["code"] == "scenario-failed":
            scenario = self.file.items[witness["line"] - FIRST_ITEM_LINE]
            return self.has_trace("!" * (scenario.section == "COVER") + for_spot(scenario.text), word=word)
        if witness["code"] == "stuck-output":
            [(name, step)] = re.findall(r"`(\w)` stays .* from step (\d+) on", caption)
            held = " || ".join(f"{'X ' * int(step)}G {value}" for value in self.held_values(name))
            return self.has_trace(held, word=word)
        return self.has_trace(self.gap() or "" if witness["code"] == "missing-case" else "true", word=word)

    def confirm_warning_of_synth(self) -> str:
        result = run([self.tools.binary, "synth", "--quiet", "--budget=600", "-"], self.file.source())
        circuit = spelled(result.stdout, {"m_0": "x", "m_1": "y"})
        breaks = circuit_breaks(circuit, self.assumed, self.file.machine == "Moore")
        self.expect(breaks == ("can force the assumptions" in result.stderr), f"the warning of synth on\n{circuit}")
        return "circuit that breaks" if breaks else "circuit that does not"


def subjects(warning: Record) -> list[tuple[str, str]]:
    code, message = warning["code"], warning["message"]
    values = re.findall(r"is never `(\w)`", message) + re.findall(r"`m == (\w)`", message.partition("likewise")[2])
    held = re.findall(r"may hold `(\w)`", message)
    about = {"vacuous-guarantee": [str(warning["line"])], "unreachable-value": values, "stuck-output": held}
    return [(code, subject) for subject in about.get(code, [""])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--files", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    tools = Tools(arguments.binary.resolve(), Path(sys.executable).parent, None)
    files = {seed: random_file(seed) for seed in range(arguments.first_seed, arguments.first_seed + arguments.files)}
    records: dict[int, list[Record]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for seed, file in files.items():
            Path(folder, f"{seed}.tlsf").write_text(file.source())
        command = [tools.binary, "test", "--budget=60", "--format=json", folder]
        for line in subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout.splitlines():
            record = json.loads(line)
            records[int(Path(record["file"]).stem)].append(record)
    kinds = Counter(kind for seed, file in files.items() for kind in Judge(tools, file).confirm(records[seed]))
    wanted = {*FINDINGS, "circuit that breaks", *(f"{it} {state}" for it in SCENARIOS for state in ("passed", "failed"))}
    require(set(kinds) >= wanted, f"the files are too much alike: {kinds}")
    print(f"ok   scenarios of {len(files)} files: {dict(sorted(kinds.items()))}")


if __name__ == "__main__":
    main()
