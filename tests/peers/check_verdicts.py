#!/usr/bin/env python3
"""Has other solvers decide random files before and after `tlsf convert`, and compares the verdicts."""

import argparse
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

INPUTS = ("a", "b")
OUTPUTS = ("x", "y")
SECTIONS = ("INITIALLY", "PRESET", "REQUIRE", "ASSUME", "ASSERT", "GUARANTEE")
CONNECTIVES = ("&&", "||", "->", "<->")


@dataclass(frozen=True)
class Problem:
    machine: str
    # "", "Strict" or "Finite".
    variant: str
    target: str
    sections: dict[str, list[str]]

    def source(self) -> str:
        semantics = ",".join(filter(None, (self.machine, self.variant)))
        blocks = {"INPUTS": INPUTS, "OUTPUTS": OUTPUTS, **self.sections}
        main = "\n".join(f"{name} {{ {'; '.join(items)} }}" for name, items in blocks.items())
        info = f'TITLE: "" DESCRIPTION: "" SEMANTICS: {semantics} TARGET: {self.target}'
        return f"INFO {{ {info} }}\nMAIN {{\n{main}\n}}\n"

    def formula(self) -> str:
        """The definition of the language, put together without the binary's help."""
        initially, preset, required, assumed, asserted, owed = (
            f"({' && '.join(self.sections.get(name) or ['true'])})" for name in SECTIONS
        )
        if self.variant == "Strict":
            preset = f"{preset} && ({asserted} W !{required})"
        else:
            owed = f"G {asserted} && {owed}"
        return f"{initially} -> ({preset} && ((G {required} && {assumed}) -> ({owed})))"


@dataclass(frozen=True)
class Tools:
    binary: Path
    spot: Path
    slugs: Path | None

    def convert(self, problem: Problem, format_name: str) -> subprocess.CompletedProcess[str]:
        return run([self.binary, "convert", "-", "--format", format_name], problem.source())

    def spot_verdict(self, formula: str, machine: str, finite: bool) -> bool:
        solver = ["ltlfsynt"] if finite else ["ltlsynt", "--obligation-synthesis=no", "--decompose=no"]
        sides = [f"--ins={','.join(INPUTS)}", f"--outs={','.join(OUTPUTS)}"]
        flags = [*solver[1:], *sides, f"--semantics={machine}", "--realizability", "-f", formula]
        result = run([self.spot / solver[0], *flags])
        return verdict(result.stdout.strip(), "REALIZABLE", "UNREALIZABLE", result.stderr)

    def slugs_verdict(self, game: str, structured: bool) -> bool:
        assert self.slugs is not None
        with tempfile.NamedTemporaryFile("w") as file:
            path = Path(file.name)
            path.write_text(game)
            if structured:
                compiled = run([sys.executable, self.slugs / "tools/StructuredSlugsParser/compiler.py", path])
                require(compiled.returncode == 0, f"{game}{compiled.stderr}")
                path.write_text(compiled.stdout)
            report = run([self.slugs / "src/slugs", path]).stderr
        return verdict(report.split()[-1], "realizable.", "unrealizable.", game + report)


def run(command: Sequence[str | Path], stdin: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=120)


def require(condition: bool, message: str) -> None:
    if not condition:
        sys.exit(f"FAIL {message}")


def verdict(word: str, yes: str, no: str, context: str) -> bool:
    require(word in (yes, no), f"no verdict: {context}")
    return word == yes


def formula(
    dice: random.Random, size: int, leaves: Sequence[str], unary: Sequence[str], binary: Sequence[str]
) -> str:
    if size == 0:
        return f"({dice.choice(('true', 'false') if dice.random() < 0.03 else leaves)})"
    if dice.random() < 0.4:
        return f"({dice.choice(unary)} {formula(dice, size - 1, leaves, unary, binary)})"
    left = dice.randrange(size)
    first, second = (formula(dice, part, leaves, unary, binary) for part in (left, size - 1 - left))
    return f"({first} {dice.choice(binary)} {second})"


def other_machine(tools: Tools, dice: random.Random) -> str:
    """A file is realizable under its semantics exactly if its conversion is for its target."""
    finite = dice.random() < 0.8
    unary = ["!", "X", "F", "G", *["X[!]"] * (2 * finite)]

    def item() -> str:
        return formula(dice, dice.randrange(1, 5), INPUTS + OUTPUTS, unary, (*CONNECTIVES, *"UWR"))

    # The last item is one on which the two machines often differ.
    sections = {name: [item()] for name in SECTIONS if dice.random() < 0.2}
    sections.setdefault("GUARANTEE", []).append(f"({dice.choice('FG')} (x <-> {item()}))")
    machine, target = dice.sample(("Mealy", "Moore"), 2)
    problem = Problem(machine, "Finite" * finite, target, sections)
    converted = tools.convert(problem, "ltlxba-fin" if finite else "ltlxba")
    require(converted.returncode == 0, problem.source() + converted.stderr)
    advised = "Moore" if "--semantics=Moore" in converted.stderr else "Mealy"
    expected = tools.spot_verdict(problem.formula(), machine, finite)
    require(tools.spot_verdict(converted.stdout, advised, finite) == expected, problem.source())
    if expected != tools.spot_verdict(problem.formula(), target, finite):
        return "the machine matters"
    return "realizable" if expected else "unrealizable"


def reactivity(tools: Tools, dice: random.Random) -> str:
    """Each file has `X` in a liveness condition, or safety guarantees under fairness."""

    def state(now: Sequence[str], later: Sequence[str] = ()) -> str:
        leaves = [*now, *(f"X {name}" for name in later)]
        text = formula(dice, dice.randrange(4), leaves, ["!"], CONNECTIVES)
        return f"(X {text})" if not later and now != INPUTS and dice.random() < 0.05 else text

    def some(least: int, most: int, item: Callable[[], str]) -> list[str]:
        return [item() for _ in range(dice.randint(least, most))]

    both = INPUTS + OUTPUTS
    variant, machine = dice.choice(("", "", "Strict")), dice.choice(("Mealy", "Mealy", "Moore"))
    # Under Moore semantics an input is already a step late.
    inputs_later, all_later = ((), OUTPUTS) if machine == "Moore" else (INPUTS, both)
    fair = both if variant or dice.random() < 0.3 else INPUTS
    sections = {
        "INITIALLY": some(0, machine == "Mealy" and dice.random() < 0.3, lambda: state(INPUTS)),
        "PRESET": some(0, dice.random() < 0.3, lambda: state(OUTPUTS)),
        "REQUIRE": some(0, 1, lambda: state(dice.choice((both, INPUTS)), inputs_later)),
        "ASSUME": some(1, 2, lambda: f"(G F {state(fair, dice.choice(((), fair)))})"),
        "ASSERT": some(1, 2, lambda: state(both, all_later)),
        "GUARANTEE": some(1 if variant else 0, 2, lambda: f"(G F {state(both, all_later)})"),
    }
    problem = Problem(machine, variant, machine, sections)
    games = {name: tools.convert(problem, name) for name in ("slugsin", "slugs")}
    if "outside-fragment" in games["slugsin"].stderr:
        return "refused"
    expected = tools.spot_verdict(problem.formula(), machine, finite=False)
    for name, game in games.items():
        require(game.returncode == 0, problem.source() + game.stderr)
        require(tools.slugs_verdict(game.stdout, name == "slugs") == expected, problem.source())
    return f"{variant or 'Standard'}, {'realizable' if expected else 'unrealizable'}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("spot", type=Path, help="the folder of ltlsynt and ltlfsynt")
    parser.add_argument("--slugs", type=Path, help="check GR(1) instead, with this built checkout")
    parser.add_argument("--files", type=int, default=400)
    arguments = parser.parse_args()
    tools = Tools(arguments.binary.resolve(), arguments.spot, arguments.slugs)
    check, kinds = (reactivity, 5) if tools.slugs else (other_machine, 3)
    outcomes = Counter(check(tools, random.Random(seed)) for seed in range(arguments.files))
    require(len(outcomes) == kinds, f"the files are too much alike: {outcomes}")
    print(f"ok   {check.__name__}: {dict(sorted(outcomes.items()))}")


if __name__ == "__main__":
    main()
