#!/usr/bin/env python3
"""Measures `tlsf synth` beside Spot's ltlsynt and ltlfsynt, and prints the table by family.

The list is a tab-separated table with the columns `file` (relative to the list), `parameters`,
`signals`, `verdict` and `peer_seconds`. Instances run one at a time. The columns to take:

  two-cores   `tlsf synth --realizability` on two cores, by the clock
  one-core    the same with `--jobs 1`, on one core
  spot        Spot with `--realizability`, in processor time and without the conversion of the file
  size        latches plus gates of our controllers, for the small easy instances
  spot-size   the same of Spot's, with `--aiger`

All of them take half an hour. Each replaces its entries in the results file, and the table is made
from all that the file holds; so with no column named, it is only printed again.
"""

import argparse
import csv
import json
import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

SECONDS = 5
CIRCUIT_SECONDS = 30
MEMORY_BYTES = 8 << 30
VERDICTS = ("realizable", "unrealizable")
LOGICS = {"tlsf": "LTL", "tlsf-fin": "Finite"}


@dataclass(frozen=True)
class Instance:
    name: str
    arguments: list[str]
    logic: str
    family: str
    verdict: str
    has_small_controller: bool


@dataclass(frozen=True)
class Result:
    verdict: str
    seconds: float
    size: int | None = None

    @property
    def is_decided(self) -> bool:
        return self.verdict in VERDICTS


Column = dict[str, Result]


def instance(folder: Path, row: dict[str, str]) -> Instance:
    parameters = [word for pair in row["parameters"].split() for word in ("-p", pair)]
    is_easy = bool(row["peer_seconds"]) and float(row["peer_seconds"]) <= 0.1
    logic, family = Path(row["file"]).parts[:2]
    return Instance(
        name=f"{row['file']} {row['parameters']}".strip(),
        arguments=[str(folder / row["file"]), *parameters],
        logic=logic,
        family=family,
        verdict=row["verdict"],
        has_small_controller=is_easy and int(row["signals"]) <= 10 and row["verdict"] == "realizable",
    )


def result(output: str, seconds: float) -> Result:
    verdict, _, circuit = output.partition("\n")
    size = None
    if circuit.startswith("aag "):
        _, _, _, latches, _, gates = circuit.partition("\n")[0].split()[:6]
        size = int(latches) + int(gates)
    return Result(verdict.lower() or "unknown", round(seconds, 5), size)


def run_tlsf(binary: str, flags: list[str], subject: Instance) -> Result:
    start = time.perf_counter()
    done = subprocess.run([binary, "synth", *subject.arguments, *flags], capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode not in (0, 1, 3) or not done.stdout:
        print(f"{subject.name}: exit {done.returncode}: {done.stderr[:300]}", file=sys.stderr)
        return Result("failed", seconds)
    return result(done.stdout, seconds)


def spot_call(binary: str, subject: Instance, folder: Path) -> tuple[str, list[str]]:
    """The program and its flags, with plain names, since Spot lower-cases some of the others."""

    def ask(*words: str) -> str:
        return subprocess.run([binary, *words, *subject.arguments], capture_output=True, text=True, check=True).stdout

    part, formula_file = folder / "part", folder / "formula"
    formula = ask("convert", "-f", "ltl", "--quote", "--mode", "fully", "--part-file", str(part))
    inputs, outputs = (line.split()[1:] for line in part.read_text().replace('"', "").splitlines())
    plain = {name: f"p{index}" for index, name in enumerate([*inputs, *outputs])}
    formula_file.write_text(re.sub(r'"(.*?)"', lambda found: plain[found[1]], formula))
    info = json.loads(ask("info", "--format", "json"))
    sides = [f"--{flag}={','.join(map(plain.__getitem__, names))}" for flag, names in (("ins", inputs), ("outs", outputs))]
    program = "ltlfsynt" if info["fragment"] == "LTLf" else "ltlsynt"
    return program, [f"--file={formula_file}", *sides, f"--semantics={info['target']}"]


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_spot(binary: str, programs: Path, flag: str, most_seconds: int, subject: Instance) -> Result:
    def confine() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (most_seconds, most_seconds))
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))

    with tempfile.TemporaryDirectory() as folder:
        program, flags = spot_call(binary, subject, Path(folder))
        before = processor_seconds()
        command = [str(programs / program), *flags, flag]
        done = subprocess.run(command, capture_output=True, text=True, check=False, preexec_fn=confine)
        return result(done.stdout if done.returncode in (0, 1) else "", processor_seconds() - before)


def decided(column: Column, group: list[Instance]) -> str:
    if not all(each.name in column for each in group):
        return ""
    return str(sum(column[each.name].is_decided for each in group))


def time_ratio(ours: Column, theirs: Column, group: list[Instance]) -> str:
    pairs = [(ours[each.name], theirs[each.name]) for each in group if each.name in ours and each.name in theirs]
    ratios = [our.seconds / their.seconds for our, their in pairs if our.is_decided and their.is_decided]
    return f"{statistics.median(ratios):.2f}" if ratios else ""


def size_ratios(ours: Column, theirs: Column, group: list[Instance]) -> list[float]:
    """A circuit of wires alone counts as 1, so that every ratio has a logarithm."""
    pairs = [(ours[each.name].size, theirs[each.name].size) for each in group if each.name in ours and each.name in theirs]
    return [max(our, 1) / max(their, 1) for our, their in pairs if our is not None and their is not None]


def table_row(label: str, group: list[Instance], columns: dict[str, Column]) -> str:
    sizes = size_ratios(columns["size"], columns["spot-size"], group)
    cells = [
        label,
        str(len(group)),
        *(decided(columns[name], group) for name in ("two-cores", "one-core", "spot")),
        time_ratio(columns["two-cores"], columns["spot"], group),
        f"{statistics.geometric_mean(sizes):.2f}" if sizes else "",
    ]
    return f"| {' | '.join(cells)} |"


def report(instances: list[Instance], columns: dict[str, Column]) -> bool:
    """Prints the table. Says whether tlsf made no mistake."""
    print("| Family | Instances | Two cores | One core | Spot | Time against Spot | Size against Spot |")
    print("|---|---|---|---|---|---|---|")
    for logic, label in LOGICS.items():
        group = [each for each in instances if each.logic == logic]
        for family in sorted({each.family for each in group}, key=str.lower):
            print(table_row(family, [each for each in group if each.family == family], columns))
        if group:
            print(table_row(f"**{label}**", group, columns))
    print(table_row("**All**", instances, columns))

    sized, small = size_ratios(columns["size"], columns["spot-size"], instances), sum(each.has_small_controller for each in instances)
    print(f"\nSizes are compared for {len(sized)} of {small} controllers.")
    faults = 0
    for name, column in columns.items():
        for each in instances:
            found = column.get(each.name)
            if found and (found.verdict == "failed" or (found.is_decided and each.verdict not in ("", found.verdict))):
                print(f"WRONG in {name}: {each.name}: {found.verdict}, expected {each.verdict or 'an answer'}")
                faults += not name.startswith("spot")
    print(f"Wrong verdicts of tlsf: {faults}")
    return not faults


def load(path: Path) -> dict[str, Column]:
    stored = json.loads(path.read_text()) if path.exists() else {}
    return {name: {key: Result(**value) for key, value in column.items()} for name, column in stored.items()}


def store(path: Path, name: str, column: Column) -> None:
    """Reads the file anew, since another column may have been taken meanwhile."""
    columns = load(path)
    columns.setdefault(name, {}).update(column)
    path.write_text(json.dumps(columns, default=asdict, indent=1) + "\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", help="the path of tlsf")
    parser.add_argument("list", type=Path, help="the table of instances")
    parser.add_argument("results", type=Path, help="the JSON file that keeps the measurements")
    parser.add_argument("columns", nargs="*", help="the columns to take, or `all`")
    parser.add_argument("--spot", type=Path, default=Path(), help="the folder of ltlsynt, if that is not on the PATH")
    parser.add_argument("-k", default="", metavar="TEXT", help="only the instances whose name holds this text")
    options = parser.parse_intermixed_args()
    with options.list.open(newline="") as file:
        instances = [instance(options.list.parent, row) for row in csv.DictReader(file, delimiter="\t")]
    instances = [each for each in instances if options.k in each.name]
    small = [each for each in instances if each.has_small_controller]

    ours, spot = partial(run_tlsf, options.binary), partial(run_spot, options.binary, options.spot)
    verdict_only = ["--realizability", "--budget", str(SECONDS)]
    plans: dict[str, tuple[int, list[Instance], Callable[[Instance], Result]]] = {
        "two-cores": (2, instances, partial(ours, verdict_only)),
        "one-core": (1, instances, partial(ours, [*verdict_only, "--jobs", "1"])),
        "spot": (2, instances, partial(spot, "--realizability", SECONDS)),
        "size": (2, small, partial(ours, ["--budget", str(CIRCUIT_SECONDS)])),
        "spot-size": (2, small, partial(spot, "--aiger", CIRCUIT_SECONDS)),
    }
    wanted = list(plans) if options.columns == ["all"] else options.columns
    if unknown := set(wanted) - set(plans):
        parser.error(f"there is no column {', '.join(sorted(unknown))}")
    processors = sorted(os.sched_getaffinity(0))
    for name in wanted:
        cores, subjects, measure = plans[name]
        os.sched_setaffinity(0, processors[:cores])
        print(f"taking {name} on {len(subjects)} instances", file=sys.stderr)
        store(options.results, name, {each.name: measure(each) for each in subjects})
    columns = load(options.results)
    return 0 if report(instances, {name: columns.get(name, {}) for name in plans}) else 1


if __name__ == "__main__":
    sys.exit(main())
