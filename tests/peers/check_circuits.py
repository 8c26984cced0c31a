#!/usr/bin/env python3
"""Gives the circuits of `tlsf synth` to Icarus Verilog and Graphviz.

On random inputs, the Verilog module and the state diagram must do what the AIGER circuit does.
"""

import argparse
import json
import random
import re
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from check_synthesis import random_game
from check_verdicts import require, run

ROOT = Path(__file__).resolve().parents[2]
STEPS = 60
RESET_IN_STEP = 40
ODD_NAMES = r"""INFO { TITLE: "a \"b\" */ `define &lt; \N
endmodule" DESCRIPTION: "" SEMANTICS: Mealy TARGET: Mealy }
MAIN {
  INPUTS { clk; clk_; input[2]; a'; @b[1]; none[0]; state0; }
  OUTPUTS { rst; module; logic[2]; gate0; c'@[2]; controller; }
  ASSERT { rst <-> clk && !clk_; X module <-> input[1] || a'; logic[0] <-> @b[0] && state0; X c'@[1] <-> !input[0]; }
}"""

Values = dict[str, bool]


@dataclass(frozen=True)
class Circuit:
    inputs: dict[str, int]
    # The literal, the next value and the first one.
    latches: list[list[int]]
    outputs: dict[str, int]
    gates: list[list[int]]

    @staticmethod
    def read(text: str) -> "Circuit":
        header, *lines = text.splitlines()
        counts, rows = [int(word) for word in header.split()[2:6]], iter(lines)
        inputs, latches, outputs, gates = ([[*map(int, next(rows).split())] for _ in range(n)] for n in counts)
        symbols = dict(line.split(" ", 1) for line in rows)
        return Circuit(
            {symbols[f"i{at}"]: row[0] for at, row in enumerate(inputs)},
            [[*row, 0][:3] for row in latches],
            {symbols[f"o{at}"]: row[0] for at, row in enumerate(outputs)},
            gates,
        )

    def first_state(self) -> tuple[bool, ...]:
        return tuple(bool(first) for _, _, first in self.latches)

    def step(self, state: tuple[bool, ...], inputs: Values) -> tuple[Values, tuple[bool, ...]]:
        """The outputs, and the next state."""
        known = {0: False, **{literal: inputs[name] for name, literal in self.inputs.items()}}
        known.update(zip((latch for latch, _, _ in self.latches), state, strict=True))

        def value(literal: int) -> bool:
            return known[literal & ~1] != bool(literal & 1)

        for gate, left, right in self.gates:
            known[gate] = value(left) and value(right)
        outputs = {name: value(literal) for name, literal in self.outputs.items()}
        return outputs, tuple(value(following) for _, following, _ in self.latches)

    def simulate(self, steps: list[Values]) -> list[Values]:
        state, answers = self.first_state(), []
        for inputs in steps:
            outputs, state = self.step(state, inputs)
            answers.append(outputs)
        return answers


def succeed(command: list[str | Path], stdin: str = "") -> str:
    done = run(command, stdin)
    require(done.returncode == 0 and not done.stderr, f"{command}: {done.stdout}{done.stderr}")
    return done.stdout


def simulate_verilog(module: str, circuit: Circuit, steps: list[Values], folder: Path) -> list[Values]:
    """Connects the ports by their names and widths, as the module declares them."""
    ports = re.findall(r"^  (input|output) (?:\[(\d+):0\] )?\\?([^\s,]+)", module, re.MULTILINE)
    connections = [f".{ports[0][2]}(clock)", f".{ports[1][2]}(reset)"]
    for direction, highest, name in ports[2:]:
        bus, names = ("given", [*circuit.inputs]) if direction == "input" else ("answer", [*circuit.outputs])
        suffixes = [f"_{bit}" for bit in range(int(highest), -1, -1)] if highest else [""]
        # A name that Verilator refuses has a trailing underscore.
        stem = name if name + suffixes[0] in names else name.removesuffix("_")
        bits = [stem + suffix for suffix in suffixes]
        connections.append(f".\\{name} ({{{', '.join(f'{bus}[{names.index(bit)}]' for bit in bits)}}})")
    lines = [
        f"module bench; reg clock = 0, reset = 0; reg [0:{len(circuit.inputs)}] given;",
        f"wire [0:{len(circuit.outputs) - 1}] answer;",
        f"{re.search(r'^module (.*) ', module, re.MULTILINE)[1]} device ({', '.join(connections)});",
        "initial begin",
    ]
    for step, inputs in enumerate(steps):
        bits = "".join(str(int(inputs[name])) for name in circuit.inputs)
        lines.append(f"given = 'b{bits}0; reset = {int(step == RESET_IN_STEP - 1)};")
        lines.append('#1 $display("%b", answer); clock = 1; #1 clock = 0;')
    (folder / "bench.v").write_text("\n".join([*lines, "end endmodule\n"]))
    (folder / "device.v").write_text(module)
    succeed(["iverilog", "-g2012", "-Wall", "-o", folder / "bench", folder / "device.v"])
    succeed(["iverilog", "-g2001", "-Wall", "-o", folder / "bench", folder / "device.v", folder / "bench.v"])
    rows = succeed(["vvp", folder / "bench"]).split()
    return [{name: bool(int(bit)) for name, bit in zip(circuit.outputs, row, strict=True)} for row in rows]


def walk_diagram(diagram: str, steps: list[Values]) -> list[set[str]]:
    """What the labels that Graphviz reads say is high in each step, enums aside."""
    graph = json.loads(succeed(["dot", "-Tdot_json"], diagram))
    nodes = {node["_gvid"]: node for node in graph["objects"]}
    state, answers = next(edge["head"] for edge in graph["edges"] if nodes[edge["tail"]]["name"] == "start"), []

    def basic(name: str) -> str:
        return name.replace("[", "_").rstrip("]")

    def high_bits(label: str) -> list[str]:
        name, _, value = label.partition(" = ")
        if value.isdigit():
            return [f"{basic(name)}_{bit}" for bit in range(32) if int(value) >> bit & 1]
        return [] if value or name == "-" else [basic(name)]

    def holds(condition: str, inputs: Values) -> bool:
        terms = (term.split(" && ") for term in condition.split(" || "))
        return any(all(it == "true" or inputs[basic(it.lstrip("!"))] != (it[0] == "!") for it in term) for term in terms)

    for inputs in steps:
        leaving = [edge for edge in graph["edges"] if edge["tail"] == state]
        lines = [(*line.partition(" / "), edge["head"]) for edge in leaving for line in edge["label"].split("\\n")]
        taken = [(outputs, head) for condition, _, outputs, head in lines if holds(condition, inputs)]
        require(len(taken) == 1, f"{len(taken)} arrows for {inputs} in\n{diagram}")
        outputs = taken[0][0] or nodes[state]["label"].split("\\n")[1]
        answers.append({name for label in outputs.split(", ") for name in high_bits(label)})
        state = taken[0][1]
    return answers


def check_formats(binary: Path, source: str, dice: random.Random, folder: Path) -> bool:
    """Whether the machine was small enough to be drawn too."""

    def synthesize(format_name: str) -> tuple[str, str]:
        done = run([binary, "synth", "-", "--counter-strategy", "--jobs", "1", "--format", format_name], source)
        return done.stdout.partition("\n")[2], done.stderr

    circuit = Circuit.read(synthesize("aag")[0])
    steps = [{name: dice.random() < 0.5 for name in circuit.inputs} for _ in range(STEPS)]
    expected = circuit.simulate(steps[:RESET_IN_STEP]) + circuit.simulate(steps[RESET_IN_STEP:])
    module = synthesize("verilog")[0]
    require(simulate_verilog(module, circuit, steps, folder) == expected, f"{source}\n{module}")

    diagram, refusal = synthesize("dot")
    if not diagram:
        require("too large to draw" in refusal, source + refusal)
        return False
    enums = tuple(f"{name}_" for name in re.findall(r"(?:Level|Mode|Colour|Speed) (\w+);", source))
    high = [{name for name, value in step.items() if value and not name.startswith(enums)} for step in expected]
    walked = [{name for name in step if not name.startswith(enums)} for step in walk_diagram(diagram, steps)]
    require(walked[:RESET_IN_STEP] == high[:RESET_IN_STEP], f"{source}\n{diagram}")
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--files", type=int, default=100, help="how many random specifications")
    options = parser.parse_args()
    binary = options.binary.resolve()
    sources = [ODD_NAMES, *(path.read_text() for path in sorted((ROOT / "examples").glob("*.tlsf")))]
    sources += [random_game(seed, has_past=seed % 2 == 0).source() for seed in range(options.files)]
    with tempfile.TemporaryDirectory() as folder:
        drawn = sum(check_formats(binary, source, random.Random(0), Path(folder)) for source in sources)
    require(2 * drawn > len(sources), f"only {drawn} diagrams")
    print(f"ok   {len(sources)} Verilog modules, {drawn} diagrams")


if __name__ == "__main__":
    sys.exit(main())
