#!/usr/bin/env python3
"""Runs the controllers and monitors of seeded random files in C, C++, Python and Verilog.

On random inputs, each must do step by step what its AIGER circuit does, and a monitor must raise its
outputs in the steps in which `tlsf play` reports the items as broken. Verilator and mypy read them too.
"""

import argparse
import importlib.util
import random
import re
import runpy
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from check_circuits import RESET_IN_STEP, STEPS, Circuit, Values, simulate_verilog, succeed
from check_synthesis import ENUM, Game, Side, random_design, random_game
from check_verdicts import Problem, require, run

# The patterns of each value, bit 0 first.
ENUMS = {
    name: {value: pattern for value, pattern in re.findall(r"(\w+): ([01*]+)", values)}
    for name, values in re.findall(r"enum (\w+) = (.*?);", ENUM)
}
# What C and Python make of the names that these files use, if they change them.
RENAMED = {
    "c": {"int": "int_", "class": "class__", "this": "this_", "a'": "a__", "__x": "__x___", "unix": "unix_"},
    "py": {"class": "class__", "self": "self_", "a'": "a__", "__x": "__x___", "_bit": "_bit_"},
}
ODD_NAMES = ("int", "self", "this", "process", "__x", "_bit", "unix", "clk", "state", "len")
# Python's own types as outputs, and an enum's own attributes as its values.
SHADOWING = """INFO { TITLE: "" DESCRIPTION: "" SEMANTICS: Mealy TARGET: Mealy }
GLOBAL { DEFINITIONS { enum Key = name: 0 value: 1; } }
MAIN { INPUTS { a; } OUTPUTS { bool; int; list; r[1]; n : 2..2; Key key; }
ASSERT { bool; !int; list <-> a; r[0]; key == value; } }"""
WARNINGS = ("-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-pedantic", "-Werror")
PLAYED_STEPS = 14
FILES_PER_PROGRAM = 100


@dataclass(frozen=True)
class Declaration:
    name: str
    # Of an array or a plain bus.
    length: int | None = None
    enum: str | None = None
    bounds: tuple[int, int] | None = None

    @staticmethod
    def read_all(text: str) -> list["Declaration"]:
        found = re.findall(r"(?:(\w+) )?([\w']+)(?:\[(\d+)\])?(?: : (\d+)\.\.(\d+))?;", text)
        return [
            Declaration(name, int(length) if length else None, enum or None, (int(low), int(high)) if low else None)
            for enum, name, length, low, high in found
        ]

    def elements(self) -> list[tuple[str, list[str]]]:
        """The subscript of each value that it holds, and the symbols of that value's bits."""
        width = 2 if self.enum else max(self.bounds[1].bit_length(), 1) if self.bounds else 0
        stems = [("", self.name)] if self.length is None else [(f"[{at}]", f"{self.name}_{at}") for at in range(self.length)]
        return [(subscript, [f"{stem}_{bit}" for bit in range(width)] or [stem]) for subscript, stem in stems]

    def random_value(self, dice: random.Random) -> int | str:
        if self.enum:
            return dice.choice([*ENUMS[self.enum]])
        return dice.choice((dice.randint(*self.bounds), *self.bounds)) if self.bounds else dice.randrange(2)

    def code(self, value: int | str) -> int:
        return int(ENUMS[self.enum][str(value)][::-1].replace("*", "0"), 2) if self.enum else int(value)

    def expected_code(self, bits: list[bool]) -> int:
        digits = "".join(str(int(bit)) for bit in bits)
        for value, pattern in ENUMS[self.enum].items() if self.enum else ():
            if re.fullmatch(pattern.replace("*", "."), digits):
                return self.code(value)
        return int(digits[::-1], 2)

    def spelled(self, language: str) -> str:
        return RENAMED[language].get(self.name, self.name)


@dataclass(frozen=True)
class Subject:
    """A circuit that is written in each format, with inputs for it and the outputs that are right."""

    name: str
    source: str
    inputs: list[Declaration]
    outputs: list[Declaration]
    # In each step, the values of the elements of each input, and the codes of all those of the outputs.
    steps: list[list[list[int | str]]]
    expected: list[list[int]]


def typed_game(seed: int) -> Game:
    """Numbers, arrays and reserved names, in outputs that follow their inputs."""
    dice = random.Random(seed)
    # `class` and `a'` give way to the inputs `class_` and `a_`.
    x, count, copy, w, f = dice.sample(ODD_NAMES, 5)
    a, b, n, v, e = dice.sample(["class", "a'", *(it for it in ODD_NAMES if it not in (x, count, copy, w, f))], 5)
    low, high, top = dice.randrange(3), dice.choice((3, 6, 255, 300, 70_000)), dice.randrange(1, 7)
    inputs = f"{a}; {b}[2]; {n} : {low}..{high}; {v}[2] : 0..{top}; Level {e}[2]; class_; a_;"
    outputs = f"{x}[1]; {count} : 0..{top}; {copy} : {low}..{high}; {w}[2] : 0..{top}; Level {f};"
    asserted = [
        f"next({count}) == ({count} + bit({a})) % {top + 1}",
        f"{copy} == {n}",
        f"{w}[0] == {v}[1] && {w}[1] == {count}",
        f"{f} == {e}[{dice.randrange(2)}]",
        f"{x}[0] <-> {b}[0] && Y {b}[1] || {v}[0] > {count}",
    ]
    problem = Problem("Mealy", "", "Mealy", {"PRESET": [f"{count} == 0"], "ASSERT": asserted})
    return Game(problem, Side(inputs, (), ""), Side(outputs, (), ""), has_past=True)


def random_file(seed: int) -> Game:
    has_past = seed % 2 == 0
    return typed_game(seed) if seed % 5 == 0 else random_design(seed, has_past) if seed % 5 == 1 else random_game(seed, has_past)


def bits_of(declarations: list[Declaration], step: list[list[int | str]]) -> Values:
    return {
        symbol: bool(declaration.code(value) >> bit & 1)
        for declaration, values in zip(declarations, step, strict=True)
        for (_, symbols), value in zip(declaration.elements(), values, strict=True)
        for bit, symbol in enumerate(symbols)
    }


def write_subject(binary: Path, command: list[str], name: str, game: Game, folder: Path) -> tuple[Subject, Circuit]:
    """Also compares the Verilog."""
    # An item on each line tells which of a monitor's outputs is meant.
    source = re.sub(r"(?m)^(?!INFO|GLOBAL|INPUTS|OUTPUTS).*", lambda line: line[0].replace("; ", ";\n"), game.source())
    (folder / f"{name}.tlsf").write_text(source)
    for ending in ("aag", "h", "py", "v"):
        done = run([binary, *command, folder / f"{name}.tlsf", "--module", name, "-o", folder / f"{name}.{ending}"])
        require((folder / f"{name}.{ending}").exists(), f"{source}{done.stderr}")
    circuit = Circuit.read((folder / f"{name}.aag").read_text())
    inputs, outputs = (Declaration.read_all(side.declarations) for side in (game.inputs, game.outputs))
    if command[0] == "monitor":
        inputs, outputs = inputs + outputs, []
    elif done.returncode == 1:
        inputs, outputs = outputs, inputs
    known = {symbol for output in outputs for _, symbols in output.elements() for symbol in symbols}
    outputs += [Declaration(symbol) for symbol in circuit.outputs if symbol not in known]

    dice = random.Random(name)
    steps = [[[it.random_value(dice) for _ in it.elements()] for it in inputs]]
    while len(steps) < STEPS:
        steps.append([[it.random_value(dice) if dice.random() < 0.4 else old for old in values] for it, values in zip(inputs, steps[-1])])
    bits = [bits_of(inputs, step) for step in steps]
    answers = circuit.simulate(bits[:RESET_IN_STEP]) + circuit.simulate(bits[RESET_IN_STEP:])
    (folder / name).mkdir()
    module = (folder / f"{name}.v").read_text()
    require(simulate_verilog(module, circuit, bits, folder / name) == answers, f"{source}\n{module}")
    expected = [
        [it.expected_code([answer[symbol] for symbol in symbols]) for it in outputs for _, symbols in it.elements()]
        for answer in answers
    ]
    return Subject(name, source, inputs, outputs, steps, expected), circuit


def check_against_play(binary: Path, game: Game, monitor: Subject, circuit: Circuit, folder: Path) -> int:
    """Plays the monitor's steps against a circuit that recites their outputs. Counts the broken items."""
    steps = [bits_of(monitor.inputs, step) for step in monitor.steps[:PLAYED_STEPS]]
    inputs, outputs = (Declaration.read_all(side.declarations) for side in (game.inputs, game.outputs))
    symbols = [symbol for output in outputs for _, bits in output.elements() for symbol in bits]
    # Each output is a shift register that starts with its values.
    latches = [
        f"{2 * (at * PLAYED_STEPS + step + 1)} {2 * (at * PLAYED_STEPS + min(step + 2, PLAYED_STEPS))} {int(steps[step][symbol])}"
        for at, symbol in enumerate(symbols)
        for step in range(PLAYED_STEPS)
    ]
    written = {symbol: 2 * (at * PLAYED_STEPS + 1) for at, symbol in enumerate(symbols)}
    written |= {"__SigAlive__": 1} if game.problem.variant == "Finite" else {}
    lines = [f"aag {len(latches)} 0 {len(latches)} {len(written)} 0", *latches, *map(str, written.values())]
    recital = folder / f"{monitor.name}-recital.aag"
    recital.write_text("\n".join([*lines, *(f"o{at} {symbol}" for at, symbol in enumerate(written))]) + "\n")
    moves = [
        " ".join(f"{it.name}{index}={value}" for it, values in zip(inputs, step) for (index, _), value in zip(it.elements(), values))
        for step in monitor.steps[:PLAYED_STEPS]
    ]
    played = run([binary, "play", folder / f"{monitor.name}.tlsf", recital], "\n".join(moves) + "\n")
    require(played.returncode == 0, monitor.source + played.stderr)

    broken: dict[str, int] = {}
    for step, side, places in re.findall(r"Step (\d+) breaks .* (assumption|guarantee)s?:\n((?:  .*\n)+)", played.stdout):
        for name in (f"{side}_failed", *(f"{it.lower()}_{line}" for line, it in re.findall(r"line (\d+), (\w+)", places))):
            broken.setdefault(name, int(step))
    for step, answer in enumerate(circuit.simulate(steps)):
        # Declarations share a line, and then differ in a last number.
        high = {re.sub(r"(_\d+)_\d+$", r"\1", name) for name, value in answer.items() if value}
        want = {name for name, first in broken.items() if first <= step}
        require(high == want, f"step {step}: {high}, but play says {want}\n{monitor.source}{played.stdout}")
    return sum(not name.endswith("_failed") for name in broken)


def c_function(subject: Subject) -> Iterator[str]:
    name = subject.name
    places = [(it, f"in.{it.spelled('c')}{index}") for it in subject.inputs for index, _ in it.elements()]
    yield f'#include "{name}.h"\nstatic void run_{name}(void) {{'
    yield f"{name}_state state; {name}_inputs in; {name}_outputs out;"
    yield "static const unsigned long steps[][%d] = {" % len(places)
    for step in subject.steps:
        values = zip(places, (value for values in step for value in values), strict=True)
        yield "{" + ",".join(f"{name}_{value}" if it.enum else str(value) for (it, _), value in values) + "},"
    yield f"}}; for (int step = 0; step < {STEPS}; step++) {{ if (step % {RESET_IN_STEP} == 0) {name}_reset(&state);"
    for at, (it, place) in enumerate(places):
        width = max(8, 1 << (it.bounds[1].bit_length() - 1).bit_length()) if it.bounds else 0
        yield f"{place} = ({f'{name}_{it.enum}' if it.enum else f'uint{width}_t' if width else 'bool'})steps[step][{at}];"
    yield f'if (!{name}_step(&state, &in, &out)) puts("out of range");'
    for it in subject.outputs:
        yield from (f'printf("%lu ", (unsigned long)out.{it.spelled("c")}{index});' for index, _ in it.elements())
    yield 'puts(""); } }'


def check_c(subjects: list[Subject], folder: Path) -> None:
    program = folder / f"{subjects[0].name}-main.c"
    calls = "".join(f"run_{subject.name}();" for subject in subjects)
    lines = ["#include <stdio.h>", *(line for it in subjects for line in c_function(it)), f"int main(void) {{ {calls} }}\n"]
    program.write_text("\n".join(lines))
    for compiler in (["gcc", "-std=c99"], ["g++", "-std=gnu++20", "-x", "c++"]):
        succeed([*compiler, *WARNINGS, program, "-o", program.with_suffix("")])
        rows = iter(succeed([program.with_suffix("")]).splitlines())
        for subject in subjects:
            found = [[*map(int, next(rows).split())] for _ in range(STEPS)]
            require(found == subject.expected, f"{compiler[0]} differs on\n{subject.source}")


def check_python(subject: Subject, folder: Path) -> None:
    description: Any = importlib.util.spec_from_file_location(subject.name, folder / f"{subject.name}.py")
    module = importlib.util.module_from_spec(description)
    description.loader.exec_module(module)
    machine = getattr(module, subject.name)()

    def argument(it: Declaration, values: list[int | str]) -> Any:
        typed = [getattr(module, it.enum)[value] if it.enum else value if it.bounds else bool(value) for value in values]
        return typed if it.length else typed[0]

    for number, (step, expected) in enumerate(zip(subject.steps, subject.expected, strict=True)):
        if number == RESET_IN_STEP:
            machine.reset()
        arguments = {it.spelled("py"): argument(it, values) for it, values in zip(subject.inputs, step, strict=True)}
        # A step that is refused changes nothing.
        it = subject.inputs[number % len(subject.inputs)]
        wrong = [] if it.length and number % 2 else [1 << 20] * it.length if it.length else (-1, 1 << 20, "1", None)[number % 4]
        try:
            machine.step(**{**arguments, it.spelled("py"): wrong})
            require(False, f"Python takes {wrong} for {it}")
        except ValueError as error:
            require(it.spelled("py") in str(error), str(error))
        outputs, found = machine.step(**arguments), []
        for it in subject.outputs:
            values = getattr(outputs, it.spelled("py"))
            for value in values if it.length else [values]:
                require(type(value) is (getattr(module, it.enum) if it.enum else int if it.bounds else bool), f"{it}: {value!r}")
                found.append(value.value if it.enum else int(value))
        require(found == expected, f"Python differs in step {number} on\n{subject.source}")


def check_shadowing(binary: Path, folder: Path) -> None:
    """It leaves a module for mypy too."""
    run([binary, "synth", "-", "-o", folder / "shadowing.py"], SHADOWING)
    outputs = runpy.run_path(str(folder / "shadowing.py"))["Controller"]().step(a=True)
    expected = "Outputs(bool=True, int=False, list=True, r=[True], n=2, key=<Key.value_: 1>)"
    require(repr(outputs) == expected, repr(outputs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--files", type=int, default=300, help="how many random specifications")
    options = parser.parse_args()
    binary = options.binary.resolve()
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(2) as pool:
        folder = Path(name)

        def check_file(seed: int) -> tuple[list[Subject], int]:
            game = random_file(seed)
            strategy, _ = write_subject(binary, ["synth", "--counter-strategy", "--jobs", "1"], f"s{seed}", game, folder)
            monitor, circuit = write_subject(binary, ["monitor"], f"m{seed}", game, folder)
            return [strategy, monitor], check_against_play(binary, game, monitor, circuit, folder)

        results = [*pool.map(check_file, range(options.files))]
        subjects = [subject for pair, _ in results for subject in pair]
        starts = range(0, len(subjects), FILES_PER_PROGRAM)
        [*pool.map(lambda start: check_c(subjects[start : start + FILES_PER_PROGRAM], folder), starts)]
        for subject in subjects:
            check_python(subject, folder)
        check_shadowing(binary, folder)
        succeed(["verilator", "--lint-only", "-Wno-MULTITOP", *(folder / f"{it.name}.v" for it in subjects)])
        succeed([sys.executable, "-m", "mypy", "--strict", "--cache-dir", folder / "mypy", *sorted(folder.glob("*.py"))])
    broken = sum(count for _, count in results)
    require(broken > options.files, f"only {broken} broken items")
    print(f"ok   {len(subjects)} circuits in C, C++, Python and Verilog; monitors report {broken} broken items as play does")


if __name__ == "__main__":
    main()
