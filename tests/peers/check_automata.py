#!/usr/bin/env python3
"""Has Spot read the machines that `tlsf synth` writes as HOA, and judge the meaning of SVA.

A machine must have the language of its AIGER circuit. Each property, read by the definitions of IEEE
1800 with its wires and registers, must be equivalent to its item.
"""

import argparse
import random
import re
from pathlib import Path

import spot
from check_logic import ASSUMPTIONS, FIRST_ITEM_LINE, Formula, Item, Specification, SpotWriter, random_formula
from check_synthesis import random_game
from check_verdicts import require, run

PREFIX = {"!": "!", "nexttime": "X", "always": "G", "s_eventually": "F", "eventually": "F"}
INFIX = {
    "&&": "{0} & {1}",
    "and": "{0} & {1}",
    "||": "{0} | {1}",
    "or": "{0} | {1}",
    "==": "{0} <-> {1}",
    "|->": "{0} -> {1}",
    "|=>": "{0} -> X {1}",
    "until": "{0} W {1}",
    "s_until": "{0} U {1}",
    "until_with": "{0} W ({0} & {1})",
    "s_until_with": "{0} U ({0} & {1})",
}


def check_machine(binary: Path, seed: int) -> bool:
    source = random_game(seed, has_past=seed % 2 == 0).source().replace('TITLE: ""', r'TITLE: "a \"b\" \ --END--"')
    command = [binary, "synth", "-", "--counter-strategy", "--jobs", "1", "--quiet", "--format"]
    machine, circuit = (run([*command, name], source) for name in ("hoa", "aag"))
    if not machine.stdout:
        require("too large for HOA" in machine.stderr, source + machine.stderr)
        return False
    automaton = spot.automaton(machine.stdout)
    graph = spot.aiger_circuit(circuit.stdout, automaton.get_dict())
    require(spot.are_equivalent(automaton, graph.as_automaton(False)), source + machine.stdout)
    require(spot.is_mealy(automaton) and spot.is_deterministic(automaton), machine.stdout)
    require([*spot.get_synthesis_output_aps(automaton)] == [*graph.output_names()], machine.stdout)
    return True


def as_ltl(text: str, named: dict[str, str]) -> str:
    """The text may leave out only those parentheses that no precedence decides."""
    tokens = re.findall(r"\[[\d:]+\]|\|->|\|=>|&&|\|\||==|[\w']+|\S", text)[::-1]

    def operand() -> str:
        token = tokens.pop()
        if token == "(":
            inner = chain()
            require(tokens.pop() == ")", text)
            return inner
        if token in PREFIX:
            steps = tokens.pop() if tokens[-1].startswith("[") else ""
            inner = f"({PREFIX[token]}{steps} {operand()})"
            require(token == "!" or not tokens or tokens[-1] == ")", text)
            return inner
        return named.get(token, token.removeprefix("1'b"))

    def chain() -> str:
        left, operators = operand(), []
        while tokens and tokens[-1] != ")":
            operators.append(tokens.pop())
            left = f"({INFIX[operators[-1]].format(left, operand())})"
        require(len(operators) < 2 or any({it} == {*operators} for it in ("&&", "||", "and", "or")), text)
        return left

    return chain()


def random_item(rng: random.Random) -> Item:
    section = rng.choice(("INITIALLY", "PRESET", "REQUIRE", "ASSUME", "ASSERT", "GUARANTEE"))
    connectives = ["&&", "||", "->", "<->"]
    match rng.randrange(6):
        case 0:
            formula = random_formula(rng, rng.randint(7, 11), ["X", "!"], ["<->", "<->", *connectives])
        case 1:
            present, later = (random_formula(rng, rng.randrange(2), ["!"], connectives) for _ in range(2))
            window = rng.choice(("F[0:8]", "G[1:8]", "X[8]", "!F[2:9]", "!G[0:8]"))
            formula = Formula(rng.choice(connectives), (present, Formula(window, (later,))))
        case kind:
            past = kind == 2
            unary, binary = ["!", "X", "F", "G", *"YOH" * past], [*connectives, *"UWR", *"ST" * past]
            formula = random_formula(rng, rng.randint(1, 5), unary, binary)
    return Item(section, formula)


def looks_ahead(formula: Formula) -> bool:
    return formula.op[0] in "XFGUWR" or any(map(looks_ahead, formula.operands))


def has_past_over_future(formula: Formula) -> bool:
    return (formula.op in [*"YOHST"] and looks_ahead(formula)) or any(map(has_past_over_future, formula.operands))


def check_property(binary: Path, seed: int) -> bool:
    item = random_item(random.Random(seed))
    source = Specification(False, (item,)).text()
    done = run([binary, "convert", "-", "--format", "sva"], source)
    require((done.returncode != 0) == has_past_over_future(item.formula), source + done.stderr)
    if done.returncode != 0:
        require("of a formula about later steps" in done.stderr, source + done.stderr)
        return False
    writer, named, properties = SpotWriter(), {}, ["1"]
    for line in done.stdout.splitlines():
        if found := re.fullmatch(r"  (?:wire|property) (\w+)(?: =|;) (.*?);(?: endproperty)?", line):
            named[found[1]] = as_ltl(found[2], named)
        elif found := re.fullmatch(r"  always @\(posedge clk\) (\w+) <= rst \? 1'b(.) : (.*);", line):
            writer.rules += [f"{found[1]} <-> {found[2]}", f"G(X {found[1]} <-> {as_ltl(found[3], named)})"]
        elif found := re.fullmatch(r"  (\w+): (\w+) property \(@\(posedge clk\) disable iff \(rst\) (.*)\);", line):
            require(found[1].startswith(f"{item.section.lower()}_{FIRST_ITEM_LINE}"), line)
            require((found[2] == "assume") == (item.section in ASSUMPTIONS), line)
            properties.append(f"G {as_ltl(found[3], named)}")
    automaton = spot.translate(f"({writer.write(item.claim())}) xor ({' & '.join(properties)})", "low", "any")
    for rule in writer.rules:
        automaton = spot.scc_filter(spot.product(automaton, spot.translate(rule, "low", "any")))
    require(automaton.is_empty(), source + done.stdout)
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--files", type=int, default=300, help="how many random specifications of each kind")
    options = parser.parse_args()
    machines = sum(check_machine(options.binary, seed) for seed in range(options.files))
    properties = sum(check_property(options.binary, seed) for seed in range(options.files))
    require(2 * min(machines, properties) > options.files, f"only {machines} machines and {properties} properties")
    print(f"ok   {machines} machines in HOA, {properties} items in SVA")


if __name__ == "__main__":
    main()
