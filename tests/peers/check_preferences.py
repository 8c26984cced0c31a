#!/usr/bin/env python3
"""Checks that `tlsf synth --prefer` chooses the best move that does not lose, on seeded safety files.

Spot translates the file to a deterministic automaton, on which the game is solved here, state by
state. Then every state of the product with the circuit is visited.
"""

import argparse
import itertools
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import buddy
import spot
from check_circuits import Circuit, Values
from check_synthesis import BITS, INPUTS, OUTPUTS, Game, random_game
from check_verdicts import CONNECTIVES, Problem, formula, require, run

Move = tuple[bool, ...]


@dataclass(frozen=True)
class Preference:
    text: str
    # Of the signals in this step and in the one before, which step 0 lacks.
    holds: Callable[[Values, Values | None], bool]


def random_preference(dice: random.Random, game: Game) -> Preference:
    def literal(leaves: tuple[str, ...]) -> tuple[str, Callable[[Values], bool]]:
        leaf, sign = dice.choice(leaves), dice.choice(("", "!"))
        text = f"{sign}({BITS.get(leaf, leaf)})".replace("!", " not ").replace("&&", "and").strip()
        code = compile(text, leaf, "eval")
        return f"{sign}({leaf})", lambda values: bool(eval(code, {}, values))

    (first, own), (second, other) = literal(game.outputs.leaves), literal(game.inputs.leaves + game.outputs.leaves)
    plain = Preference(first, lambda now, _: own(now))
    return dice.choice((
        plain,
        plain,
        Preference(f"{first} && {second}", lambda now, _: own(now) and other(now)),
        Preference(f"{first} <-> {second}", lambda now, _: own(now) == other(now)),
        Preference(f"{first} <-> Y {second}", lambda now, before: own(now) == (before is not None and other(before))),
    ))  # fmt: skip


def safety_game(dice: random.Random) -> Game:
    """Its assumptions are about the inputs alone, so that a controller cannot break them."""
    inputs, outputs = dice.choice(INPUTS), dice.choice(OUTPUTS)
    machine, variant = dice.choice(("Mealy", "Mealy", "Moore")), dice.choice(("", "", "Strict"))

    def small(leaves: tuple[str, ...]) -> str:
        return formula(dice, dice.randrange(3), leaves, ["!", "!", "X"], CONNECTIVES)

    def literal(leaves: tuple[str, ...]) -> str:
        return f"({dice.choice(('', '!'))}({dice.choice(leaves)}))"

    def item() -> str:
        cause, effect = literal(inputs.leaves + outputs.leaves), literal(outputs.leaves)
        window = dice.choice(("G[0:2]", "F[0:2]", "F[1:3]", "G[1:2]", "G[0:9]", "F[0:9]", "X[2]", "X G"))
        return dice.choice((
            f"({cause} -> ({window} {effect}))",
            f"({cause} -> ({window} {effect}))",
            f"({cause} -> ({effect} {dice.choice('WR')} {literal(inputs.leaves + outputs.leaves)}))",
            f"({small(inputs.leaves + outputs.leaves)} -> {small(outputs.leaves)})",
            f"({literal(outputs.leaves)} <-> (X {effect}))",
        ))  # fmt: skip

    sections = {"ASSERT": [item() for _ in range(dice.randint(1, 3))]}
    if dice.random() < 0.3:
        sections["PRESET"] = [small(outputs.leaves)]
    if dice.random() < 0.4:
        sections["REQUIRE"] = [f"({literal(inputs.leaves)} -> (X {literal(inputs.leaves)}))"]
    if dice.random() < 0.3:
        sections["GUARANTEE"] = [dice.choice(("(G {})", "{}")).format(item())]
    return Game(Problem(machine, variant, machine, sections), inputs, outputs, has_past=False)


class Arena:
    """The game on the automaton of a file. Its letters are a move of each player."""

    def __init__(self, game: Game) -> None:
        automaton = spot.translate(game.formula(), "Buchi", "deterministic", "state-based", "complete")
        require(automaton.is_deterministic(), f"no deterministic automaton for\n{game.source()}")
        self.is_moore = game.problem.machine == "Moore"
        self.input_names, self.output_names = (side.signals.split(",") for side in (game.inputs, game.outputs))
        self.inputs, self.outputs = (
            [*itertools.product((False, True), repeat=len(names))] for names in (self.input_names, self.output_names)
        )
        self.start: int = automaton.get_init_state_number()
        self.next: dict[tuple[int, Move, Move], int] = {}
        states = range(automaton.num_states())
        for given, answer in itertools.product(self.inputs, self.outputs):
            letter = buddy.bddtrue
            for name, value in self.values(given, answer).items():
                letter &= (buddy.bdd_ithvar if value else buddy.bdd_nithvar)(automaton.register_ap(name))
            for state in states:
                edges = (edge for edge in automaton.out(state) if buddy.bdd_implies(letter, edge.cond))
                self.next[state, given, answer] = next(edges).dst

        # The fixpoint of a Büchi game.
        self.won = set(states)
        while True:
            reaching = {it for it in self.forcing(self.won) if automaton.state_is_accepting(it)}
            while grown := self.forcing(reaching) - reaching:
                reaching |= grown
            if reaching == self.won:
                break
            self.won = reaching

    def values(self, given: Move, answer: Move) -> Values:
        return dict(zip(self.input_names + self.output_names, given + answer, strict=True))

    def possible_inputs(self, given: Move) -> list[Move]:
        """What the inputs may be, for all that the controller knows."""
        return self.inputs if self.is_moore else [given]

    def moves_into(self, target: set[int], state: int, given: Move) -> list[Move]:
        return [it for it in self.outputs if all(self.next[state, each, it] in target for each in self.possible_inputs(given))]

    def forcing(self, target: set[int]) -> set[int]:
        return {state for state in self.won if all(self.moves_into(target, state, given) for given in self.inputs)}


def compare_moves(arena: Arena, circuit: Circuit, preferences: list[Preference], context: str) -> Counter[str]:
    """Counts the steps in which the preferences decided, and those in which the file overruled them."""
    tally: Counter[str] = Counter()
    start = (arena.start, circuit.first_state(), None)
    paths: dict[tuple[int, Move, tuple[Move, Move] | None], list[Values]] = {start: []}
    looks_back = any("Y" in it.text for it in preferences)
    pending = [*paths]
    for node in pending:
        state, latches, last = node
        before = last and arena.values(*last)
        for given in arena.inputs:
            written, following = circuit.step(latches, dict(zip(arena.input_names, given, strict=True)))
            chosen = tuple(written[name] for name in arena.output_names)
            steps = {it: [arena.values(each, it) for each in arena.possible_inputs(given)] for it in arena.outputs}
            ranks = {move: [all(it.holds(now, before) for now in steps[move]) for it in preferences] for move in steps}
            allowed = arena.moves_into(arena.won, state, given)
            path = [*paths[node], arena.values(given, chosen)]
            require(chosen in allowed, f"it loses with {path}\n{context}")
            best = max(allowed, key=ranks.__getitem__)
            require(ranks[chosen] == ranks[best], f"{arena.values(given, best)} is better at the end of {path}\n{context}")
            tally["steps decided"] += any(ranks[it] != ranks[best] for it in allowed)
            tally["steps overruled"] += ranks[best] != max(ranks.values())
            successor = (arena.next[state, given, chosen], following, (given, chosen) if looks_back else None)
            if successor not in paths:
                paths[successor] = path
                pending.append(successor)
    return tally


def synthesize(binary: Path, game: Game, preferences: list[Preference]) -> tuple[Circuit | None, str]:
    """The controller, which has passed its check, and the words to repeat the call."""
    flags = [f"--prefer={it.text}" for it in preferences]
    done, context = run([binary, "synth", "-", "--quiet", *flags], game.source()), f"{flags}\n{game.source()}"
    require(done.returncode in (0, 1) and "error" not in done.stderr, done.stderr + context)
    return Circuit.read(done.stdout) if done.returncode == 0 else None, context


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--files", type=int, default=400, help="a quarter as many more are of any kind")
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    tally: Counter[str] = Counter()
    for seed in range(options.first_seed, options.first_seed + options.files):
        dice = random.Random(seed)
        game = safety_game(dice)
        preferences = [random_preference(dice, game) for _ in range(dice.randint(1, 3))]
        (circuit, context), arena = synthesize(options.binary, game, preferences), Arena(game)
        require((circuit is not None) == (arena.start in arena.won), f"a wrong verdict for seed {seed}: {context}")
        if circuit:
            tally += compare_moves(arena, circuit, preferences, f"seed {seed}: {context}") + Counter(controllers=1)
        if seed % 4 == 0:
            game = random_game(seed, has_past=seed % 8 == 0)
            (circuit, context), (plain, _) = (synthesize(options.binary, game, it) for it in ([random_preference(dice, game)], []))
            require((circuit is None) == (plain is None), f"a preference changes the verdict: {context}")
    require(len(tally) == 3 and min(tally.values()) > options.files / 3, f"the files are too much alike: {tally}")
    print(f"ok   preferences: {dict(sorted(tally.items()))}")


if __name__ == "__main__":
    main()
