#!/usr/bin/env python3
"""Has other tools read what `tlsf convert` writes.

usage: check_formats.py BINARY
Needs the module `spot`, `spin`, and the reference data in ../shared.
"""

import csv
import json
import re
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import spot

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
# An instance is small if its basic form has fewer bytes than this.
SMALL = 5000
# Longer formulas are compared by their normal forms, since automata for them can take hours.
LONGEST_FOR_AUTOMATA = 200
SPOT_FORMATS = ("ltl", "ltlxba", "promela", "psl", "wring")
LOWER_CASE = ("ltlxba", "promela")
FINITE_NEXT = ("ltl", "psl")
SECTIONS = ("INITIALLY", "PRESET", "REQUIRE", "ASSUME", "ASSERT", "GUARANTEE")
# The samples that we do not reproduce; docs/syfco.md says why.
DIFFERENT_SAMPLES = {"lamp/bosy"}


class Failure(Exception):
    pass


@dataclass(frozen=True)
class Instance:
    path: Path
    parameters: str = ""

    def run(self, binary: str, *args: str) -> subprocess.CompletedProcess[str]:
        flags = [word for pair in self.parameters.split() for word in ("-p", pair)]
        command = [binary, *args, *flags, str(self.path)]
        return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=60)

    def output(self, binary: str, *args: str) -> str:
        result = self.run(binary, *args)
        require(result.returncode == 0, f"{self}: {' '.join(args)}: {result.stderr}")
        return result.stdout


def require(condition: bool, message: str) -> None:
    if not condition:
        raise Failure(message)


class Basic:
    """A specification in basic TLSF, put together without the binary's help."""

    def __init__(self, text: str) -> None:
        info, main = text.rsplit("\nMAIN {\n", 1)
        self.semantics = re.findall(r"SEMANTICS: +(\S+)", info)[-1].split(",")
        self.target = re.findall(r"TARGET: +(\S+)", info)[-1]
        self.finite = "Finite" in self.semantics
        self.items = {
            name: [line.strip(" ;") for line in body.splitlines()]
            for name, body in re.findall(r"^  (\w+) \{\n(.*?)^  \}", main, re.M | re.S)
        }
        self.signals = self.items.get("INPUTS", []) + self.items.get("OUTPUTS", [])
        formulas = " ".join(line for name in SECTIONS for line in self.items.get(name, []))
        self.operators = set(re.findall(r"[( ]([A-Z])(?:\[!\])? \(", formulas))

    def formula(self, lower_case: bool) -> spot.formula:
        initially, preset, required, assumed, asserted, guaranteed = (
            f"({' && '.join(self.items.get(name) or ['true'])})" for name in SECTIONS
        )
        owed = f"G {asserted} && {guaranteed}"
        if "Strict" in self.semantics:
            preset, owed = f"{preset} && ({asserted} W !{required})", guaranteed
        text = f"{initially} -> ({preset} && ((G {required} && {assumed}) -> ({owed})))"
        side = "INPUTS" if self.target == "Mealy" else "OUTPUTS"
        delayed = [] if self.target in self.semantics else self.items.get(side, [])

        def signal(match: re.Match[str]) -> str:
            name = match[1]
            if name not in self.signals:
                return match[0]
            return f'({"X" * (name in delayed)} "{name.lower() if lower_case else name}")'

        return spot.formula(re.sub(r"\(([\w@']+)\)", signal, text))


def read_with_spot(text: str, format_name: str, finite: bool) -> spot.formula:
    if format_name == "psl":
        # Spot knows PSL's operators only by their letters.
        letters = {"always": "G", "eventually!": "F", "until!": "U", "next": "X"}
        letters["next!"] = "X[!]" if finite else "X"
        text = re.sub(r"(?<![\w\"])[a-z]+!?(?= )", lambda word: letters.get(word[0], word[0]), text)
    return spot.formula(text.strip())


def normal_form(formula: spot.formula) -> spot.formula:
    def without_weak_until(node: spot.formula) -> spot.formula:
        node = node.map(without_weak_until)
        if not node._is(spot.op_W):
            return node
        return spot.formula.Or([spot.formula.U(node[0], node[1]), spot.formula.G(node[0])])

    return spot.negative_normal_form(without_weak_until(formula))


def equivalence(found: spot.formula, expected: spot.formula, finite: bool) -> str | None:
    """How Spot shows that the two are equivalent, if it does."""
    if found == expected:
        return "identical"
    short = len(str(expected)) <= LONGEST_FOR_AUTOMATA
    if finite:
        found, expected = spot.from_ltlf(found), spot.from_ltlf(expected)
    if not short and normal_form(found) == normal_form(expected):
        return "same normal form"
    return "same language" if spot.are_equivalent(found, expected) else None


def check_with_spot(binary: str, instance: Instance) -> Counter[str]:
    basic = Basic(instance.output(binary, "convert", "--format", "basic"))
    if basic.operators & set("YHOST"):
        return Counter({"left out: Spot has no past operators": 1})
    needs_quotes = any(re.match(r"[FGX]\D|.*['@]", name) for name in basic.signals)
    outcomes: Counter[str] = Counter()
    verdicts: dict[spot.formula, str | None] = {}
    for name in SPOT_FORMATS:
        expected = basic.formula(name in LOWER_CASE)
        for mode in ("pretty", "fully"):
            args = ["convert", "--format", name, "--mode", mode] + ["--quote"] * needs_quotes
            if basic.finite and "X" in basic.operators and name not in FINITE_NEXT:
                result = instance.run(binary, *args)
                refused = result.returncode == 1 and "has no `X" in result.stderr
                require(refused, f"{instance}: {name} took a finite next")
                outcomes["refused: finite next"] += 1
                continue
            found = read_with_spot(instance.output(binary, *args), name, basic.finite)
            verdict = verdicts.get(found) or equivalence(found, expected, basic.finite)
            require(verdict is not None, f"{instance}: {name}, {mode}: not equivalent")
            verdicts[found] = verdict
            outcomes[str(verdict)] += 1
    return outcomes


def small_instances() -> Iterator[Instance]:
    corpus = SHARED / "corpus"
    with zipfile.ZipFile(corpus / "expected.zip") as expected:
        with open(corpus / "instances.tsv", encoding="utf-8") as table:
            for row in csv.DictReader(table, delimiter="\t"):
                if expected.getinfo(row["expected"]).file_size < SMALL:
                    yield Instance(corpus / row["file"], row["parameters"])


def examples() -> list[Instance]:
    return [Instance(path) for path in sorted((ROOT / "examples").glob("*.tlsf"))]


def variants(folder: Path) -> Iterator[Instance]:
    """The small corpus files are never strict, and never convert between machines."""
    lamp = (SHARED / "formats" / "lamp.tlsf").read_text(encoding="utf-8")
    for semantics in ("Mealy", "Moore", "Mealy,Strict", "Moore,Strict"):
        for target in ("Mealy", "Moore"):
            text = re.sub(r"SEMANTICS:.*", f"SEMANTICS: {semantics}", lamp)
            path = folder / f"{semantics}-{target}.tlsf"
            path.write_text(re.sub(r"TARGET:.*", f"TARGET: {target}", text), encoding="utf-8")
            yield Instance(path)


def spot_reads_formulas(binary: str, folder: Path) -> str:
    weak, strong = spot.formula("a W b"), spot.formula("a U b")
    require(not any(equivalence(weak, strong, finite) for finite in (False, True)), "W equals U")
    instances = [*small_instances(), *examples(), *variants(folder)]
    with ProcessPoolExecutor() as pool:
        outcomes = sum(pool.map(partial(check_with_spot, binary), instances), Counter[str]())
    return f"{len(instances)} instances: {dict(outcomes)}"


def spin_reads_promela(binary: str, folder: Path) -> str:
    def accepts(formula: str) -> bool:
        # Beside `false`, spin reads all of it but builds no automaton, which takes minutes.
        command = ["spin", "-f", f"false && ({formula})"]
        result = subprocess.run(command, capture_output=True, text=True, cwd=folder, timeout=120)
        return result.returncode == 0 and result.stdout.startswith("never")

    require(not accepts("[] (a U <>)"), "spin accepts anything")
    # Debian builds spin without `X`. Another prefix operator in its place keeps the syntax.
    stand_in = "X " if accepts("X a") else "! "
    count = 0
    for example in examples():
        basic = Basic(example.output(binary, "convert", "--format", "basic"))
        if basic.finite or basic.operators & set("YHOST"):
            continue
        for mode in ("pretty", "fully"):
            formula = example.output(binary, "convert", "--format", "promela", "--mode", mode)
            require(accepts(formula.strip().replace("X ", stand_in)), f"{example}: {mode}")
            count += 1
    require(count > 0, "no example can be written in Promela")
    return f"{count} formulas"


def titles_stay_text(binary: str, folder: Path) -> str:
    titles = ['"quoted"', "<b> & </Title> ]]> -->", "a\\b\\n", "é → 😀", "tab\t\x01\x7f", "two\nlines", ""]
    for title in titles:
        written = title.replace('"', '\\"')
        instance = Instance(folder / "title.tlsf")
        instance.path.write_text(
            f'INFO {{ TITLE: "{written}" DESCRIPTION: "{written}" SEMANTICS: Mealy TARGET: Mealy }}'
            "MAIN { INPUTS { a'; r[2]; } OUTPUTS { @x; } GUARANTEE { G (a' -> r[1] W @x); } }",
            encoding="utf-8",
        )
        convert = partial(instance.output, binary, "convert", "--bus-delimiter", "<&", "--format")
        problem = ElementTree.fromstring(convert("unbeast").encode())
        require(problem.findtext("Title") == title.replace("\x01", "\ufffd"), f"XML: {title!r}")
        require("r<&1" in [bit.text for bit in problem.iter("Var")], "XML: names")
        require(json.loads(convert("json"))["title"] == title, f"JSON: {title!r}")
        require(json.loads(convert("bosy"))["inputs"] == ["a'", "r<&0", "r<&1"], "BoSy: names")
        info = json.loads(instance.output(binary, "info", "--format", "json"))
        require(info["description"] == title, f"info: {title!r}")
    return f"{len(titles)} titles"


def syfco_samples_match(binary: str, folder: Path) -> str:
    samples = sorted((SHARED / "formats").glob("*/*"))
    require(len(samples) > 0, "no samples")
    for sample in samples:
        source = Instance(sample.parent.with_suffix(".tlsf"))
        found = source.output(binary, "syfco", "-f", sample.name, "-m", "fully")
        texts = {
            re.sub(r"<!--.*?-->", "", text, flags=re.S)
            for text in (found, sample.read_text(encoding="utf-8"))
        }
        different = f"{sample.parent.name}/{sample.name}" in DIFFERENT_SAMPLES
        require(len(texts) == 1 + different, f"{sample}: {found}")

    # The queries are shell commands, with a `syfco` on the PATH.
    (folder / "syfco").symlink_to(binary)
    for source_file in (SHARED / "formats").glob("*.tlsf"):
        (folder / source_file.name).symlink_to(source_file)
    queries = (SHARED / "formats" / "queries.txt").read_text(encoding="utf-8")
    calls = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", queries, re.M)
    for command, expected in calls:
        script = f'PATH="$PWD:$PATH"; {command}'
        result = subprocess.run(["sh", "-c", script], capture_output=True, text=True, cwd=folder)
        if "-f ltl " in command and "fully" not in command:
            # We write more parentheses, for Owl.
            same = spot.formula(result.stdout) == spot.formula(expected)
        elif command == "syfco -gr lamp.tlsf":
            # Its environment can always meet the assumptions, so we find it in GR(1).
            same = result.stdout == "IN GR(1): lamp.tlsf\n"
        else:
            same = result.stdout == expected
        require(same, f"{command}: {result.stdout}{result.stderr}")
    return f"{len(samples)} samples and {len(calls)} queries"


def main() -> int:
    if len(sys.argv) != 2:
        print(__doc__, file=sys.stderr)
        return 2
    binary = str(Path(sys.argv[1]).resolve())
    checks: list[Callable[[str, Path], str]] = [
        syfco_samples_match,
        titles_stay_text,
        spin_reads_promela,
        spot_reads_formulas,
    ]
    failed = False
    for check in checks:
        with tempfile.TemporaryDirectory() as folder:
            try:
                print(f"ok   {check.__name__}: {check(binary, Path(folder))}", flush=True)
            except Failure as failure:
                print(f"FAIL {check.__name__}: {failure}", flush=True)
                failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
