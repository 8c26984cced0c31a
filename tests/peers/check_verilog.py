#!/usr/bin/env python3
"""Has `tlsf verify` read Verilog through Yosys: designs as people write them, and its own controllers."""

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from check_circuits import ODD_NAMES, succeed
from check_programs import random_file
from check_verdicts import require, run

DELAY = "INPUTS { a; } OUTPUTS { x; } PRESET { !x; } ASSERT { X x <-> a; }"
COPY = "INPUTS { a; } OUTPUTS { x; } ASSERT { x <-> a; }"
LOW = "INPUTS { a; } OUTPUTS { x; } ASSERT { !x; }"
PORTS = "module m(input clk, input rst, input a, output reg x);"
FLIP_FLOP = "always @(posedge clk) x <= rst ? 0 : a; endmodule"
LOW_ACTIVE = """module m(input c, input rst_n, input a, output reg x);
    always @(posedge c or negedge rst_n) if (!rst_n) x <= 0; else x <= a; endmodule"""
INNER = "module inner(input c, input r, input d, output reg q); always @(posedge c) q <= r ? 0 : d; endmodule"
OUTER = "module m(input clk, input rst, input a, output x); (* keep_hierarchy *) inner i(clk, rst, a, x); endmodule"
OTHER = "module other(input a, output x); assign x = a; endmodule"


@dataclass(frozen=True)
class Case:
    name: str
    main: str
    files: tuple[str, ...]
    # The verdict, or a part of the error.
    expected: str
    flags: tuple[str, ...] = ()
    ending: str = ".v"


CASES = (
    Case("a reset gives the first state", DELAY, (PORTS + FLIP_FLOP,), "HOLDS"),
    Case("it overrides an initial value", DELAY, (PORTS + "initial x = 1;" + FLIP_FLOP,), "HOLDS"),
    Case("a wrong reset value", DELAY, (PORTS + "initial x = 0;" + FLIP_FLOP.replace("? 0", "? 1"),), "VIOLATED"),
    Case("no reset and no initial value", DELAY, (PORTS + "always @(posedge clk) x <= a; endmodule",), "VIOLATED"),
    Case("only an initial value", DELAY, (PORTS + "initial x = 0; always @(posedge clk) x <= a; endmodule",), "HOLDS"),
    Case(
        "a register that the reset misses takes any input during it",
        DELAY,
        (PORTS + "reg on; initial x = 0; always @(posedge clk) begin on <= !rst; x <= a & (rst | on | !on); end endmodule",),
        "VIOLATED",
    ),
    Case(
        "two registers that take one input during the reset are equal",
        LOW,
        (PORTS + "reg p, q; always @(posedge clk) begin p <= a & rst; q <= a & rst; end always @* x = p ^ q; endmodule",),
        "HOLDS",
    ),
    Case("an asynchronous reset", DELAY, (LOW_ACTIVE,), "HOLDS", ("--clock", "c", "--reset", "!rst_n")),
    Case("its polarity counts", DELAY, (LOW_ACTIVE,), "VIOLATED", ("--clock", "c", "--reset", "rst_n")),
    Case("an unnamed clock", DELAY, (LOW_ACTIVE,), "clocked by `c`, which `--clock` must name"),
    Case("an unnamed reset", DELAY, (LOW_ACTIVE,), "`--reset`", ("--clock", "c")),
    Case("a misspelt reset", DELAY, (PORTS + FLIP_FLOP,), "no input `reset`", ("--reset", "reset")),
    Case("the falling edge", DELAY, (PORTS + FLIP_FLOP.replace("posedge", "negedge"),), "HOLDS"),
    Case("several files", DELAY, (INNER, OUTER), "HOLDS"),
    Case("a missing module", DELAY, (OUTER,), "inner"),
    Case("two tops", DELAY, (INNER, OUTER, OTHER), "the top modules `m` and `other`"),
    Case("the one", DELAY, (INNER, OUTER, OTHER), "HOLDS", ("--top", "m")),
    Case("the other", DELAY, (INNER, OUTER, OTHER), "VIOLATED", ("--top", "other")),
    Case(
        "SystemVerilog, whose own assumptions do not count",
        DELAY,
        (
            """module m(input logic clk, rst, a, output logic x); typedef enum logic { OFF, ON } state; state s;
            always_ff @(posedge clk) s <= rst ? OFF : ON; always_comb begin x = s == ON; assume (a); end endmodule""",
        ),
        "VIOLATED",
        ending=".sv",
    ),
    Case("a syntax error", DELAY, (PORTS,), "syntax error"),
    Case(
        "several clocks",
        DELAY,
        ("module m(input clk, input c2, input a, output reg x); reg q; always @(posedge c2) q <= a; always @(posedge clk) x <= q; endmodule",),
        "several clocks, `clk` and `c2`",
    ),
    Case("both edges", DELAY, (PORTS + "reg q; always @(negedge clk) q <= a; always @(posedge clk) x <= q; endmodule",), "both edges"),
    Case("a gated clock", DELAY, (PORTS + "wire g = clk & a; always @(posedge g) x <= a; endmodule",), "the clock `g`, which is no input"),
    Case("a signal as the clock", DELAY, (PORTS + "always @(posedge a) x <= !x; endmodule",), "its clock `a` is a signal"),
    Case("the clock as data", COPY, (PORTS + "always @* x = a & !clk; endmodule",), "reads the clock"),
    Case("a latch", COPY, (PORTS + "always @* if (a) x = 1; endmodule",), "level-sensitive latch"),
    Case("a loop", COPY, ("module m(input a, output x); wire y = a ^ x; assign x = y & a; endmodule",), "loop"),
    Case("two drivers", COPY, ("module m(input a, output x); assign x = a; assign x = !a; endmodule",), "conflicting drivers"),
    Case("an undriven output may be high", LOW, ("module m(input a, output x); endmodule",), "VIOLATED"),
    Case("so may an x", LOW, ("module m(input a, output x); assign x = a ? 1'bx : 1'b0; endmodule",), "VIOLATED"),
    Case(
        "an x may change in each step",
        "INPUTS { a; } OUTPUTS { x; } ASSERT { x <-> X x; }",
        ("module m(input a, output x); assign x = 1'bx; endmodule",),
        "VIOLATED",
    ),
    Case(
        "an x in an unreachable state does no harm",
        DELAY,
        (
            PORTS + """reg [1:0] s; always @(posedge clk) s <= rst ? 1 : a ? 2 : 1;
            always @* case (s) 1: x = 0; 2: x = 1; default: x = 1'bx; endcase endmodule""",
        ),
        "HOLDS",
    ),
    Case(
        "a memory",
        "INPUTS { a; } OUTPUTS { x; } ASSERT { X X x <-> a; }",
        (
            PORTS + """reg cells [0:1]; reg at; always @(posedge clk) begin at <= rst ? 0 : !at; cells[at] <= a; end
            always @* x = cells[at]; endmodule""",
        ),
        "HOLDS",
    ),
    Case(
        "vectors of each shape",
        """INPUTS { up[2]; one[1]; n : 0..3; v[2] : 0..3; } OUTPUTS { g[2]; k : 0..3; w[2] : 0..3; }
        ASSERT { g[0] <-> up[0]; g[1] <-> one[0]; k == n; w[0] == v[1]; w[1] == 1; }""",
        (
            """module m(input [0:1] up, input one, input [0:1] n, input [3:0] v, output [2:1] g, output [1:0] k, w_0, w_1);
            assign g[1] = up[0], g[2] = one, k = n, w_0 = v[3:2], w_1 = 1; endmodule""",
        ),
        "HOLDS",
    ),
)


def check_case(binary: Path, case: Case, folder: Path) -> None:
    folder.mkdir()
    source = f'INFO {{ TITLE: "" DESCRIPTION: "" SEMANTICS: Mealy TARGET: Mealy }} MAIN {{ {case.main} }}'
    # Neither the script of Yosys nor its patterns may read anything into such a name.
    paths = [folder / f'-a "b"; #[{at}]{case.ending}' for at in range(len(case.files))]
    for at, (path, text) in enumerate(zip(paths, case.files, strict=True)):
        path.write_text(text)
        (folder / f'-a "b"; #{at}{case.ending}').write_text("a decoy")
    done = run([binary, "verify", "-", *paths, *case.flags], source)
    code = {"HOLDS": 0, "VIOLATED": 1}.get(case.expected, 2)
    require(done.returncode == code and case.expected in done.stdout + done.stderr, f"{case.name}: {done.stdout}{done.stderr}")


def check_round_trip(binary: Path, source: str, flags: list[str], path: Path) -> None:
    """As Verilog, and as the AIGER that Yosys makes of it."""
    lost = run([binary, "synth", "-", "--counter-strategy", "--jobs", "1", *flags, "-o", path], source).returncode
    graph = path.with_suffix(".aag")
    succeed(["yosys", "-q", "-p", "hierarchy -auto-top; proc; techmap; dffunmap; aigmap; opt_clean", "-b", "aiger -ascii -symbols", "-o", graph, path])
    for circuit in (path, graph):
        done = run([binary, "verify", "-", circuit, *["--counter-strategy"] * lost], source)
        require(done.returncode == 0, f"{circuit.name}\n{source}{done.stdout}{done.stderr}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--files", type=int, default=100, help="how many random specifications")
    options = parser.parse_args()
    sources = [ODD_NAMES, *(random_file(seed).source() for seed in range(options.files))]
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        [*pool.map(lambda at: check_case(options.binary, CASES[at], Path(folder, str(at))), range(len(CASES)))]

        def round_trip(at: int) -> None:
            flags = ["--end-signal", ("alive", "seqdone")[at % 2]]
            check_round_trip(options.binary, sources[at], flags, Path(folder, f"{at}.v"))

        [*pool.map(round_trip, range(len(sources)))]
    print(f"ok   {len(CASES)} designs, {len(sources)} circuits through Verilog and through the AIGER of Yosys")


if __name__ == "__main__":
    main()
