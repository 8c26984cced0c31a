#!/usr/bin/env python3
"""Compares the verdicts of `tlsf synth` with Spot's on seeded random specifications.

Spot gets the formula from the definition of the language, put together without the binary's help,
and for the machine of SEMANTICS: the conversion for TARGET must keep the verdict. Every circuit
must pass its check, which settles the files with past operators; Spot cannot read those.
"""

import argparse
import contextlib
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from check_verdicts import CONNECTIVES, Problem, formula, run

ENUM = "enum Level = LOW: 00 MID: 10 HIGH: *1; enum Mode = OFF: 00 SLOW: 10 FAST: 01;"
# The comparisons with enum values, and the constraints of the enums, in bits.
BITS = {
    "l == LOW": "!l_0 && !l_1",
    "l == HIGH": "l_1",
    "e == OFF": "!e_0 && !e_1",
    "e != FAST": "!(!e_0 && e_1)",
    "m == SLOW": "m_0 && !m_1",
    "m == FAST": "!m_0 && m_1",
    "r[0]": "r_0",
    "r[1]": "r_1",
    "g[0]": "g_0",
    "g[1]": "g_1",
}
FIRST_DESIGN = 1_000_000
SHARE_WITH_PAST = 5
SHARE_HANDED_OVER = 10
# Here the counter-strategy of ltlsynt 2.16 loses, also in Spot's own eyes, and `synth` rightly refuses it.
SEEDS_WITH_WRONG_CIRCUITS_OF_SPOT = {1674}
# With either default, ltlsynt 2.16 gives wrong verdicts; with the first, for seed 1634.
SOUND_FLAGS = ("--decompose=no", "--obligation-synthesis=no")
SECONDS = "10"
SPOT_GIVES_UP = "Too many acceptance sets"


@dataclass(frozen=True)
class Side:
    declarations: str
    leaves: tuple[str, ...]
    signals: str
    constraint: str = "true"


INPUTS = (
    Side("a; b;", ("a", "b"), "a,b"),
    Side("a; r[2];", ("a", "r[0]", "r[1]"), "a,r_0,r_1"),
    Side("a; Mode e;", ("a", "e == OFF", "e != FAST"), "a,e_0,e_1", "(!(e_0 && e_1))"),
    Side("Level l;", ("l == LOW", "l == HIGH"), "l_0,l_1"),
)
OUTPUTS = (
    Side("x; y;", ("x", "y"), "x,y"),
    Side("x; g[2];", ("x", "g[0]", "g[1]"), "x,g_0,g_1"),
    Side("x; Mode m;", ("x", "m == SLOW", "m == FAST"), "x,m_0,m_1", "(!(m_0 && m_1))"),
)


@dataclass(frozen=True)
class Game:
    problem: Problem
    inputs: Side
    outputs: Side
    has_past: bool

    def source(self) -> str:
        text = self.problem.source().replace("MAIN {", f"GLOBAL {{ DEFINITIONS {{ {ENUM} }} }}\nMAIN {{")
        text = text.replace("INPUTS { a; b }", f"INPUTS {{ {self.inputs.declarations} }}")
        return text.replace("OUTPUTS { x; y }", f"OUTPUTS {{ {self.outputs.declarations} }}")

    def formula(self) -> str:
        problem, sections = self.problem, dict(self.problem.sections)
        for name, side in (("REQUIRE", self.inputs), ("ASSERT", self.outputs)):
            sections[name] = [*sections.get(name, []), side.constraint]
        text = Problem(problem.machine, problem.variant, problem.target, sections).formula()
        for comparison, bits in BITS.items():
            text = text.replace(comparison, bits)
        return text


def random_game(seed: int, has_past: bool) -> Game:
    dice = random.Random(seed)
    variant = dice.choice(("", "", "Strict", "Finite"))
    machine = dice.choice(("Mealy", "Mealy", "Moore"))
    target = dice.choice((machine, "Mealy", "Moore"))
    inputs, outputs = dice.choice(INPUTS), dice.choice(OUTPUTS)
    strong = ["X[!]"] * (variant == "Finite")
    unary = ["!", "!", "X", "F", "G", *strong, *"YYOH" * has_past]
    binary = [*CONNECTIVES, "||", "->", *"UWR", *"ST" * has_past]

    def item(leaves: tuple[str, ...]) -> str:
        """Any formula, or one of the shapes that people write."""

        def small(pool: tuple[str, ...] = leaves) -> str:
            return formula(dice, dice.randrange(3), pool, unary, binary)

        shapes = ("{}", "(G F {})", "(F G {})", "(G ({1} -> F {0}))", "(G ({1} -> X {0}))", "((G F {1}) <-> (G F {0}))")
        if dice.random() < 0.5:
            return formula(dice, dice.randrange(1, 6), leaves, unary, binary)
        return dice.choice(shapes).format(small(), small(inputs.leaves + outputs.leaves))

    assumed, owed = inputs.leaves * 4 + outputs.leaves, outputs.leaves * 2 + inputs.leaves
    odds = {"INITIALLY": 0.1, "PRESET": 0.15, "REQUIRE": 0.2, "ASSUME": 0.4, "ASSERT": 0.4}
    sections = {
        name: [item(owed if name in ("PRESET", "ASSERT") else assumed) for _ in range(dice.choice((1, 1, 2)))]
        for name, chance in odds.items()
        if dice.random() < chance
    }
    sections["GUARANTEE"] = [item(owed) for _ in range(dice.randint(1, 3))]
    return Game(Problem(machine, variant, target, sections), inputs, outputs, has_past)


def random_design(seed: int, has_past: bool) -> Game:
    """Two channels that share at most their assumptions, with windows that are long enough for timers."""
    dice = random.Random(seed)
    variant = dice.choice(("", "", "Strict", "Finite"))
    machine, target = dice.choice(("Mealy", "Mealy", "Moore")), dice.choice(("Mealy", "Moore"))

    def literal(*signals: str) -> str:
        return f"({dice.choice(('', '!'))}{dice.choice(signals)})"

    def window(*signals: str) -> str:
        bounds = dice.choice(("0:8", "0:8", "1:9", "7:8"))
        operator = dice.choice(("G", "F", *"HO" * has_past))
        return f"({dice.choice((f'{operator}[{bounds}]',) * 4 + ('X[8]',))} {literal(*signals)})"

    def item(cause: str, effect: str) -> str:
        trigger, now = literal(cause, cause, effect), literal(effect)
        timed = (f"({trigger} -> {window(effect)})", f"({window(cause)} -> (X[8] {now}))")
        return dice.choice((*timed, timed[0], f"({trigger} -> (F {now}))", f"({trigger} <-> (X {effect}))"))

    sections = {"ASSERT": [item("a", "x"), item("b", "y")], "GUARANTEE": [f"(G {item('a', 'x')})"]}
    if dice.random() < 0.4:
        sections["REQUIRE"] = [dice.choice((f"(a -> {window('a')})", "(a -> b)", "(y -> (X !a))"))]
    if dice.random() < 0.3:
        sections["ASSUME"] = [f"(G F {literal('a', 'b')})"]
    return Game(Problem(machine, variant, target, sections), INPUTS[0], OUTPUTS[0], has_past)


class Disagreement(Exception):
    pass


class GivenUp(Exception):
    """A solver has met a limit, so there is no verdict to compare."""


@dataclass(frozen=True)
class Judge:
    binary: Path
    spot: Path

    def synthesize(self, game: Game, *flags: str) -> tuple[str, str]:
        """The verdict, and the winner's circuit, which has passed its check."""
        environment = {**os.environ, "PATH": f"{self.spot}{os.pathsep}{os.environ['PATH']}"}
        command = [self.binary, "synth", "-", "--budget", SECONDS, *flags]
        done = subprocess.run(command, input=game.source(), capture_output=True, text=True, env=environment)
        verdict, _, circuit = done.stdout.partition("\n")
        if SPOT_GIVES_UP in done.stderr or "ran out" in done.stderr:
            raise GivenUp("Spot" if "--solver" in flags else "tlsf")
        if (verdict, done.returncode) not in (("REALIZABLE", 0), ("UNREALIZABLE", 1)):
            raise Disagreement(f"{' '.join(flags)} {verdict}, exit {done.returncode}: {done.stderr[-400:]}")
        return verdict, circuit

    def spot_verdict(self, game: Game) -> str:
        solver = ["ltlfsynt"] if game.problem.variant == "Finite" else ["ltlsynt", *SOUND_FLAGS]
        sides = [f"--ins={game.inputs.signals}", f"--outs={game.outputs.signals}"]
        flags = [*solver[1:], *sides, f"--semantics={game.problem.machine}", "--realizability", "-f", game.formula()]
        done = run(["timeout", SECONDS, self.spot / solver[0], *flags])
        if SPOT_GIVES_UP in done.stderr or done.returncode == 124:
            raise GivenUp("Spot")
        return done.stdout.strip() or done.stderr

    def verify(self, game: Game, verdict: str, circuit: str) -> None:
        with tempfile.NamedTemporaryFile("w") as file:
            Path(file.name).write_text(circuit)
            role = ["--counter-strategy"] * (verdict == "UNREALIZABLE")
            done = run([self.binary, "verify", "-", file.name, *role], game.source())
        if done.returncode != 0:
            raise Disagreement(f"the printed circuit: {done.stdout}{done.stderr}")

    def check(self, seed: int) -> str:
        """The kind of the file with its verdict, or FAIL."""
        game = (random_design if seed >= FIRST_DESIGN else random_game)(seed, has_past=seed % SHARE_WITH_PAST == 0)
        try:
            verdict, circuit = self.synthesize(game, "--counter-strategy")
            # Without circuits, the solver takes other short cuts.
            verdicts = {"--realizability": self.synthesize(game, "--realizability")[0]}
            if game.has_past:
                self.verify(game, verdict, circuit)
            else:
                verdicts["Spot"] = self.spot_verdict(game)
            if seed < FIRST_DESIGN and seed % SHARE_HANDED_OVER == 4 and seed not in SEEDS_WITH_WRONG_CIRCUITS_OF_SPOT:
                with contextlib.suppress(GivenUp):
                    verdicts["hand-over"] = self.synthesize(game, "--counter-strategy", "--solver", "ltlsynt")[0]
            if any(other != verdict for other in verdicts.values()):
                raise Disagreement(f"{verdict}, but {verdicts}")
        except GivenUp as solver:
            print(f"seed {seed} is beyond {solver}", flush=True)
            return f"beyond {solver}"
        except (Disagreement, subprocess.TimeoutExpired) as fault:
            print(f"FAIL seed {seed}: {fault}\n{game.source()}", flush=True)
            return "FAIL"
        return f"{'Past' if game.has_past else game.problem.variant or 'Standard'} {verdict.lower()}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("spot", type=Path, help="the folder of ltlsynt and ltlfsynt")
    parser.add_argument("--files", type=int, default=2600, help="one in five has past operators")
    parser.add_argument("--designs", type=int, default=200, help="further files, with windows and parts")
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    seeds = [options.first_seed + number for number in range(options.files)]
    seeds += [options.first_seed + FIRST_DESIGN + number for number in range(options.designs)]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        tally = Counter(pool.map(Judge(options.binary.resolve(), options.spot).check, seeds))
    print(dict(sorted(tally.items())))
    for solver, share in (("Spot", 0.025), ("tlsf", 0.005)):
        if tally.pop(f"beyond {solver}", 0) > len(seeds) * share:
            sys.exit(f"FAIL {solver} decides too few of the files")
    if "FAIL" not in tally and (len(tally) < 8 or min(tally.values()) < options.files / 50):
        sys.exit("FAIL the files are too much alike")
    return int("FAIL" in tally)


if __name__ == "__main__":
    sys.exit(main())
