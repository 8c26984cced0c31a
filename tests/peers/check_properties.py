#!/usr/bin/env python3
"""Has slang elaborate the SVA of each file of the corpus, bound to a design with the same ports."""

import argparse
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pyslang
from check_circuits import ODD_NAMES, ROOT
from check_verdicts import require, run


def complaints(module: str) -> str:
    ports = re.search(r"^module specification (\(.*?^\);)", module, re.MULTILINE | re.DOTALL)
    assert ports, module
    binding = re.search(r"bind DESIGN .*", module)
    assert binding, module
    compilation = pyslang.ast.Compilation()
    tree = pyslang.syntax.SyntaxTree.fromText(f"{module}module DESIGN {ports[1]}\nendmodule\n{binding[0]}\n")
    compilation.addSyntaxTree(tree)
    errors = [it for it in compilation.getAllDiagnostics() if it.isError()]
    return pyslang.DiagnosticEngine.reportAll(compilation.sourceManager, errors)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("corpus", type=Path)
    options = parser.parse_args()
    paths = [*sorted(options.corpus.rglob("*.tlsf")), *sorted((ROOT / "examples").glob("*.tlsf")), Path("-")]
    require("undeclared" in complaints(run([options.binary, "convert", "-f", "sva", "-"], ODD_NAMES).stdout.replace("(rst_)", "(absent)")), "slang is silent")

    counts: Counter[str] = Counter()
    with ThreadPoolExecutor(1) as pool:
        converted = pool.map(lambda path: run([options.binary, "convert", "-f", "sva", path], ODD_NAMES), paths)
        for path, done in zip(paths, converted, strict=True):
            if done.returncode == 0:
                errors = complaints(done.stdout)
                require(not errors, f"{path}\n{errors[:2000]}")
            else:
                require("cannot say `Finite`" in done.stderr, f"{path}\n{done.stderr}")
            counts["accepted by slang" if done.returncode == 0 else "refused as finite"] += 1
    require(counts["accepted by slang"] > 100, str(counts))
    print("ok  ", ", ".join(f"{count} {what}" for what, count in counts.items()))


if __name__ == "__main__":
    main()
