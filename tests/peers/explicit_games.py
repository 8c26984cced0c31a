"""Whether assumptions can be broken once a play is under way, worked out state by state on Spot's automata.

The signals are the inputs a and b and the outputs x and y. A finite trace has `alive` in its steps.
"""

from collections.abc import Iterable
from functools import cache
from itertools import product
from typing import Any

import buddy
import spot

Move = tuple[bool, bool]
# The inputs, the outputs, and whether the trace goes on.
Letter = tuple[Move, Move, bool]
MOVES: list[Move] = [(first, second) for first, second in product((False, True), repeat=2)]
NAMES = spot.make_twa_graph()
VARIABLES = [NAMES.register_ap(name) for name in ("a", "b", "x", "y", "alive")]


@cache
def cube(letter: Letter) -> Any:
    result = buddy.bddtrue
    for variable, high in zip(VARIABLES, (*letter[0], *letter[1], letter[2]), strict=True):
        result &= buddy.bdd_ithvar(variable) if high else buddy.bdd_nithvar(variable)
    return result


def on_infinite_words(text: str, finite: bool) -> Any:
    return spot.from_ltlf(spot.formula(text)) if finite else spot.formula(text)


class Residuals:
    """The subset construction on useful states: a prefix can be completed exactly if its set is not empty."""

    def __init__(self, text: str, finite: bool) -> None:
        self.automaton = spot.scc_filter(spot.translate(on_infinite_words(text, finite), "low", "any"))
        self.start = frozenset([] if self.automaton.is_empty() else [self.automaton.get_init_state_number()])
        self.step = cache(self.successors)

    def successors(self, states: frozenset[int], letter: Letter) -> frozenset[int]:
        edges = (edge for state in states for edge in self.automaton.out(state))
        return frozenset(edge.dst for edge in edges if buddy.bdd_implies(cube(letter), edge.cond))


class ParityGame:
    """The states from which the controller can make a formula hold, by Zielonka's algorithm."""

    def __init__(self, text: str, finite: bool, moore: bool) -> None:
        wishes = ("parity max odd", "colored", "deterministic", "complete", "state-based", "low")
        self.automaton = spot.translate(on_infinite_words(text, finite), *wishes)
        self.start: int = self.automaton.get_init_state_number()
        own = list(product(MOVES, (True, False) if finite else (True,)))
        self.successors: dict[Any, set[Any]] = {}
        self.colour: dict[Any, int] = {}
        self.is_controllers: dict[Any, bool] = {}
        for state in range(self.automaton.num_states()):
            if moore:
                replies = {mine: {self.step(state, (it, *mine)) for it in MOVES} for mine in own}
            else:
                replies = {theirs: {self.step(state, (theirs, *it)) for it in own} for theirs in MOVES}
            self.add(state, {(state, move) for move in replies}, self.automaton.state_acc_sets(state).max_set() - 1, moore)
            for move, targets in replies.items():
                self.add((state, move), targets, -2, not moore)
        self.won = self.solve(set(self.colour))[True]

    def add(self, node: Any, successors: set[Any], colour: int, is_controllers: bool) -> None:
        self.successors[node], self.colour[node], self.is_controllers[node] = successors, colour, is_controllers

    def step(self, state: int, letter: Letter) -> int:
        return next(int(edge.dst) for edge in self.automaton.out(state) if buddy.bdd_implies(cube(letter), edge.cond))

    def attractor(self, nodes: set[Any], targets: Iterable[Any], controller: bool) -> set[Any]:
        found = set(targets)
        while new := {
            node
            for node in nodes - found
            if (any if self.is_controllers[node] == controller else all)(it in found for it in self.successors[node] & nodes)
        }:
            found |= new
        return found

    def solve(self, nodes: set[Any]) -> dict[bool, set[Any]]:
        if not nodes:
            return {True: set(), False: set()}
        top = max(self.colour[node] for node in nodes)
        player = top % 2 == 1
        lost = self.solve(nodes - self.attractor(nodes, (it for it in nodes if self.colour[it] == top), player))[not player]
        if not lost:
            return {player: nodes, not player: set()}
        lost = self.attractor(nodes, lost, not player)
        rest = self.solve(nodes - lost)
        return {player: rest[player], not player: rest[not player] | lost}


def is_breakable_later(assumed: str, guarantees: list[str], finite: bool, moore: bool) -> bool:
    """Each guarantee must be one that fails, if at all, in the step that makes its failure certain."""
    game, kept = ParityGame(f"!({assumed})", finite, moore), Residuals(assumed, finite)
    if not kept.start or game.start in game.won:
        return False
    watched = [kept, *(Residuals(guarantee, finite) for guarantee in guarantees)]
    pending = [(game.start, tuple(it.start for it in watched))]
    seen = set(pending)
    while pending:
        state, sets = pending.pop()
        if moore and state in game.won:
            return True
        for inputs in MOVES:
            letters = [(inputs, outputs, True) for outputs in MOVES]
            can_keep = any(kept.step(sets[0], letter) for letter in letters)
            if not moore and can_keep and any(game.step(state, letter) in game.won for letter in letters):
                return True
            for letter in letters:
                later = (game.step(state, letter), tuple(it.step(old, letter) for it, old in zip(watched, sets, strict=True)))
                if all(later[1]) and later not in seen:
                    seen.add(later)
                    pending.append(later)
    return False


def circuit_breaks(aiger: str, assumed: str, moore: bool) -> bool:
    """Whether a play of the circuit comes to where other outputs could keep the assumptions, and its own cannot."""
    assumptions = spot.translate(assumed, "generic", "deterministic", "complete", "low")
    # Through text, the circuit gets the variables that all other automata have.
    plays = spot.product(spot.automaton(spot.aiger_circuit(aiger).as_automaton().to_str() + "\n"), assumptions)
    keepable, kept, pairs = spot.scc_info(assumptions), spot.scc_info(plays), plays.get_product_states()
    if moore:
        return any(keepable.is_useful_state(pair[1]) and not kept.is_useful_state(at) for at, pair in enumerate(pairs))
    for edge in (edge for edge in plays.edges() if not kept.is_useful_state(edge.dst)):
        others = (it for it in assumptions.out(pairs[edge.src][1]) if keepable.is_useful_state(it.dst))
        inputs = buddy.bdd_exist(edge.cond, buddy.bdd_ithvar(VARIABLES[2]) & buddy.bdd_ithvar(VARIABLES[3]))
        if any(it.cond & inputs != buddy.bddfalse for it in others):
            return True
    return False
