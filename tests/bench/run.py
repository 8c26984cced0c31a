#!/usr/bin/env python3
"""Measures `tlsf` beside its peers, and prints Markdown tables. Needs Linux and GNU time."""
import argparse
import csv
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests/support"))
from lsp_client import URI, Client, Json, position  # noqa: E402

ARBITER = ROOT / "examples/arbiter.tlsf"
INFO = 'INFO { TITLE: "t" DESCRIPTION: "d" SEMANTICS: Mealy TARGET: Mealy }\n'
ENOUGH_SECONDS = 2
Row = list[str]


@dataclass(frozen=True)
class Options:
    tlsf: str
    syfco: str | None
    tlsf_tools: str | None
    corpus: Path | None
    scratch: Path


@dataclass(frozen=True)
class Cost:
    seconds: float
    mib: float

    def __str__(self) -> str:
        return f"{duration(self.seconds)}, {self.mib:,.0f} MiB"


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{seconds * 1000:.{0 if seconds >= 0.01 else 2}f} ms"


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def costs(commands: list[list[str]], scratch: Path, rounds: int = 7, seconds: float = 0.2) -> list[Cost | None]:
    """Medians of whole processes. In each round they take turns until each has run for `seconds`, so that
    quick and slow ones meet the same changes in the machine's speed. One that has had ENOUGH_SECONDS drops out."""
    def run(command: list[str]) -> tuple[float, bool]:
        start = time.perf_counter()
        code = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).returncode
        return time.perf_counter() - start, code == 0

    peaks: dict[int, float] = {}
    times: dict[int, list[float]] = {}
    for index, command in enumerate(commands):
        taken, succeeded = run(["time", "-f", "%M", "-o", str(scratch / "peak"), *command])
        if succeeded:
            peaks[index] = int((scratch / "peak").read_text()) / 1024
            # Starting `time` distorts only a short run.
            times[index] = [taken] if taken > seconds else []
    for _ in range(rounds):
        spent = {index: 0.0 for index in times if sum(times[index]) < ENOUGH_SECONDS}
        while due := [index for index in spent if spent[index] < seconds]:
            for index in due:
                times[index].append(run(commands[index])[0])
                spent[index] += times[index][-1]
    return [Cost(statistics.median(times[index]), peaks[index]) if index in peaks else None for index in range(len(commands))]


def expand_command(options: Options, file: Path, parameter: str = "") -> list[str]:
    return [options.tlsf, "expand", str(file), *(["-p", parameter] if parameter else [])]


def corpus_file(options: Options, name: str) -> Path | None:
    return next(options.corpus.rglob(name), None) if options.corpus else None


def expand(options: Options) -> Iterator[Row]:
    yield ["`expand`", "tlsf", "SyFCo", "tlsf-tools", "Faster peer / tlsf"]
    small = corpus_file(options, "amba_case_study.tlsf") or ARBITER
    jobs = [(small, ""), (small, "n=2")]
    if options.corpus:
        with open(options.corpus / "large.tsv", newline="") as table:
            jobs += [(options.corpus / row["file"], row["parameters"]) for row in csv.DictReader(table, delimiter="\t")]
    for file, parameter in jobs:
        yield beside_peers(options, f"{file.stem} {parameter}".strip(), file, parameter)


def beside_peers(options: Options, name: str, file: Path, parameter: str = "") -> Row:
    peers = [(options.syfco, ["-f", "basic"], "-op"), (options.tlsf_tools, ["--basic"], "--param")]
    present = {path: [path, *flags, *([setter, parameter] if parameter else []), str(file)] for path, flags, setter in peers if path}
    own, *others = costs([expand_command(options, file, parameter), *present.values()], options.scratch)
    cells = [str(dict(zip(present, others))[path] or "fails") if path else "absent" for path, _, _ in peers]
    best = min((cost.seconds for cost in others if cost), default=None)
    return [name, str(own or "fails"), *cells, f"{best / own.seconds:.{2 if best < own.seconds else 1}f}" if own and best else ""]


def flat(options: Options) -> Iterator[Row]:
    """Flat files that hardly repeat themselves."""
    yield ["`expand`, generated flat files", "tlsf", "SyFCo", "tlsf-tools", "Faster peer / tlsf"]
    file = options.scratch / "flat.tlsf"
    file.write_text(token_ring(10_000))
    texts = {
        "60,000 short items": many_items(60_000),
        "300 random items": random_rules(";\n"),
        "the same as one formula": random_rules(" && "),
        "20,000 signals in basic TLSF": subprocess.check_output(expand_command(options, file), text=True),
    }
    for name, text in texts.items():
        file.write_text(text)
        yield beside_peers(options, f"{name} ({len(text) / 1e6:.1f} MB)", file)


def random_rules(separator: str) -> str:
    chance, inputs, outputs = random.Random(1), [f"in_{n}" for n in range(40)], [f"out_{n}" for n in range(40)]

    def cube() -> str:
        names = chance.sample(inputs + outputs, chance.randint(2, 6))
        return "(" + " && ".join(chance.choice(["", "!"]) + name for name in names) + ")"

    rules = ("G (" + " && ".join(f"({cube()} -> X ({cube()} || {cube()}))" for _ in range(50)) + ")" for _ in range(300))
    signals = f"INPUTS {{ {'; '.join(inputs)}; }} OUTPUTS {{ {'; '.join(outputs)}; }}"
    return f"{INFO}MAIN {{ {signals} GUARANTEE {{\n{separator.join(rules)};\n}} }}\n"


def many_items(count: int) -> str:
    signals = "".join(f"s{index}; " for index in range(100))
    items = "".join(f"G (s{index % 100} -> X (s{index // 100 % 100} || F o[{index % 61}]) && !s{index // 10_000});\n" for index in range(count))
    return f"{INFO}MAIN {{ INPUTS {{ {signals}}} OUTPUTS {{ o[61]; }} GUARANTEE {{\n{items}}} }}\n"


def one_formula(count: int) -> str:
    head, items = many_items(count).split("GUARANTEE {\n")
    return head + "GUARANTEE { G (" + items.replace(";\n", " || ").replace("} }", "false) } }")


def token_ring(count: int) -> str:
    hold = "hold(d, p) = d == 0 : p otherwise : p && X hold(d - 1, p);"
    return f"""{INFO}GLOBAL {{ PARAMETERS {{ k = {count}; }} DEFINITIONS {{ succ(i) = (i + 1) % k; {hold} }} }}
        MAIN {{ INPUTS {{ want[k]; }} OUTPUTS {{ tok[k]; }}
        ASSERT {{ &&[0 <= i < k] (tok[i] && !want[i] -> X tok[succ(i)]); }}
        GUARANTEE {{ &&[0 <= i < k] G (want[i] -> F hold(2, tok[i])); }} }}"""


def shared_constant(count: int) -> str:
    definitions = f"squares = (+)[0 <= i < {10 * count}] {{i * i}}; any = ||[0 <= i < {count}] w[i]; last(f) = f ~ _ || q : q otherwise : f;"
    items = "".join(f"{index} IN squares -> last(any) || w[{index}];\n" for index in range(count))
    return f"{INFO}GLOBAL {{ DEFINITIONS {{ {definitions} }} }} MAIN {{ OUTPUTS {{ w[{count}]; }} ASSERT {{\n{items}}} }}\n"


def wide_enum(count: int) -> str:
    values = "".join(f"V{index}: {index:016b}*\n" for index in range(count))
    return f"{INFO}GLOBAL {{ DEFINITIONS {{ enum E = {values}; }} }} MAIN {{ OUTPUTS {{ E e; }} ASSERT {{ e == V0; }} }}\n"


def scaling(options: Options) -> Iterator[Row]:
    yield ["Ten times the size", "Small", "Large", "Time ratio", "Memory ratio"]

    def written(generate: Callable[[int], str], count: int) -> list[str]:
        file = options.scratch / f"{count}.tlsf"
        file.write_text(generate(count))
        return expand_command(options, file)

    pairs: dict[str, Callable[[], list[list[str]]]] = {
        "20,000 and 200,000 items": lambda: [written(many_items, count) for count in (20_000, 200_000)],
        "one formula of 0.7 and 7 MB": lambda: [written(one_formula, count) for count in (20_000, 200_000)],
        "buses of 20,000 and 200,000 bits": lambda: [written(token_ring, count) for count in (20_000, 200_000)],
        "1,000 and 10,000 items that share a constant": lambda: [written(shared_constant, count) for count in (1000, 10_000)],
        "enums of 2,000 and 20,000 patterns with `*`": lambda: [written(wide_enum, count) for count in (2000, 20_000)],
        "arbiter.tlsf with n = 400 and 1265 (output)": lambda: [expand_command(options, ARBITER, f"n={n}") for n in (400, 1265)],
    }
    for name, commands in pairs.items():
        small, large = costs(commands(), options.scratch)
        assert small and large
        yield side_by_side(name, small, large)


def growth(options: Options) -> Iterator[Row]:
    """Opens a file, and waits for its diagnostics and semantic tokens."""
    yield ["Ten times the size, in the server", "Small", "Large", "Time ratio", "Memory ratio"]

    def opened(text: str) -> Cost:
        with Client(options.tlsf) as client:
            def load() -> None:
                client.open(text)
                assert not any(found["severity"] == 1 for found in client.diagnostics())
                assert client.request("textDocument/semanticTokens/full", {"textDocument": {"uri": URI}})["result"]["data"]
            return Cost(timed(load), client.resident_mib())

    def one_line(count: int) -> str:
        return "/* é */ " + many_items(count).replace("\n", " ")

    for name, generate, count in [("1,000 and 10,000 items that share a constant", shared_constant, 1000),
                                  ("3,000 and 30,000 items on one line with an `é`", one_line, 3000)]:
        small, large = (sorted((opened(text) for _ in range(3)), key=lambda cost: cost.seconds)[1] for text in map(generate, (count, 10 * count)))
        yield side_by_side(name, small, large)


def side_by_side(name: str, small: Cost, large: Cost) -> Row:
    return [name, str(small), str(large), f"{large.seconds / small.seconds:.1f}", f"{large.mib / small.mib:.1f}"]


def check(options: Options) -> Iterator[Row]:
    yield ["`check`", "All cores", "One core"]
    folder = options.corpus or ARBITER.parent
    command = [options.tlsf, "check", str(folder)]
    yield [f"{len(list(folder.rglob('*.tlsf')))} files", *map(str, costs([command, ["taskset", "-c", "0", *command]], options.scratch))]


def typing(start: Json, typed: str) -> list[tuple[Json, Json, str]]:
    """The edits that type a text letter by letter, and delete it again."""
    def at(column: int) -> Json:
        return {**start, "character": start["character"] + column}
    edits = [(at(index), at(index), letter) for index, letter in enumerate(typed)]
    return edits + [(at(index), at(index + 1), "") for index in reversed(range(len(typed)))]


def keystrokes(options: Options) -> Iterator[Row]:
    """Types a conjunct letter by letter before the anchor and deletes it again, waiting for each answer.
    A second server opens the file before each round, so that both meet the same changes in the machine's speed."""
    yield ["To diagnostics", "Open (median)", "Keystroke (median)", "Keystroke (p95)", "p95 / open"]
    jobs = [("20,000 items", many_items(20_000), "G (s50 -> X (s99", "F s1 && ", 200)]
    if amba := corpus_file(options, "amba_case_study.tlsf"):
        jobs.insert(0, ("amba_case_study, in a guarantee", amba.read_text(), "!DECIDE ->", "F START && ", 400))
        jobs.insert(1, ("amba_case_study, in a function", amba.read_text(), "v % 2", "0 * n + ", 400))
    if flat := corpus_file(options, "g-unreal-21.tlsf"):
        longest = max(flat.read_text().splitlines(), key=len)
        jobs.append(("g-unreal-21, in its 3 MB formula", flat.read_text(), longest[longest.index("X(", len(longest) // 2):], "F e0 && ", 320))
    for name, text, anchor, typed, count in jobs:
        start = position(text, text.index(anchor))
        with Client(options.tlsf) as client, Client(options.tlsf) as opener:
            client.open(text)
            client.diagnostics()
            opens: list[float] = []
            times: list[float] = []
            while len(times) < count:
                opens.append(timed(lambda: (opener.open(text), opener.diagnostics())))
                times += [timed(lambda: (client.edit(*edit), client.diagnostics())) for edit in typing(start, typed)]
        opened, p95 = statistics.median(opens), statistics.quantiles(times, n=20)[-1]
        yield [name, duration(opened), duration(statistics.median(times)), duration(p95), f"{p95 / opened:.2f}"]


def busy(options: Options) -> Iterator[Row]:
    yield ["During an endless evaluation", "Median", "Slowest of 30"]
    text = ARBITER.read_text().replace("at_most_one(grant);", "&&[0 <= i < 1000000, 0 <= j < 1000000] +[0 <= k < 99] k > j;")
    place = {"textDocument": {"uri": URI}, "position": position(text, text.index("responds(request") + 2)}
    times: dict[str, list[float]] = {"hover": [], "completion": [], "an edit, until the evaluation has stopped": []}
    with Client(options.tlsf, {"limits": {"steps": 1 << 60}}) as client:
        client.open(text)
        for _ in range(30):
            waiting = client.send_request("tlsf/preview", {"uri": URI})
            time.sleep(0.05)
            hover, completion, edit = times.values()
            hover.append(timed(lambda: client.request("textDocument/hover", place)["result"]))
            completion.append(timed(lambda: client.request("textDocument/completion", place)["result"]))
            edit.append(timed(lambda: (client.edit(position(text, len(text)), position(text, len(text)), " "), client.response(waiting))))
    for name, taken in times.items():
        yield [name, duration(statistics.median(taken)), duration(max(taken))]


def solving(options: Options) -> Iterator[Row]:
    """Types while the server works on a game that it cannot decide: in another file, and then in that one."""
    yield ["During a search for realizability", "Median", "p95", "Slowest"]
    hard = INFO + """MAIN { INPUTS { r[60]; s[60]; t[60]; } OUTPUTS { g; } GUARANTEE {
        G (g <-> X ||[0 <= i < 60, 0 <= j < 20] (r[i] && s[(7 * j + i * i) % 60] && t[(i + j) % 60])); } }\n"""
    file = corpus_file(options, "amba_case_study.tlsf") or ARBITER
    text = file.read_text()
    settings = {"logic": {"enable": True, "budget": 0.1}, "realizability": {"budget": 1e9}}
    capabilities = {"window": {"workDoneProgress": True}}

    def progress(message: Json) -> Json:
        return message["params"]["value"] if message.get("method") == "$/progress" else {}

    def await_search(client: Client) -> str:
        return client.wait_for(lambda message: "realizability of hard" in progress(message).get("title", ""))["params"]["token"]

    def ends(message: Json, token: str) -> bool:
        return progress(message).get("kind") == "end" and message["params"]["token"] == token

    def require_running(message: Json, token: str) -> None:
        assert not ends(message, token), "the search has ended by itself"

    elsewhere: list[float] = []
    with Client(options.tlsf, settings, capabilities) as client:
        client.open(hard, "untitled:hard")
        token = await_search(client)
        client.open(text)
        place = position(text, text.index("{", text.index("GUARANTEE", text.index("MAIN"))) + 1)

        def is_answer(message: Json) -> bool:
            require_running(message, token)
            return message.get("params", {}).get("version") == client.version

        for _ in range(40):
            for edit in typing(place, "F true && "):
                elsewhere.append(timed(lambda: (client.edit(*edit), client.wait_for(is_answer))))
    answered: list[float] = []
    stopped: list[float] = []
    with Client(options.tlsf, settings, capabilities) as client:
        client.open(hard, "untitled:hard")
        for index in range(30):
            token = await_search(client)
            time.sleep(0.05 * (index + 1))
            asked = client.send_request("tlsf/parameters", {"uri": "untitled:hard"})
            while (message := client.wait_for(lambda _: True)).get("id") != asked or "method" in message:
                require_running(message, token)
            start, end = time.perf_counter(), position(hard, len(hard))
            client.edit(end, end, " ", "untitled:hard")
            while min(len(answered), len(stopped)) == index:
                message = client.wait_for(lambda it: ends(it, token) or it.get("params", {}).get("version") == client.version)
                taken = stopped if ends(message, token) else answered
                taken[index:] = taken[index:] or [time.perf_counter() - start]
            client.notify("textDocument/didSave", {"textDocument": {"uri": "untitled:hard"}})
    for name, times in [(f"a keystroke in {file.stem}, to diagnostics", elsewhere), ("a keystroke in the searched file, to diagnostics", answered),
                        ("the same, until the search has stopped", stopped)]:
        yield [name, *map(duration, (statistics.median(times), statistics.quantiles(times, n=20, method="inclusive")[-1], max(times)))]


def memory(options: Options) -> Iterator[Row]:
    yield ["Resident memory after", "5%", "50%", "100%"]
    text = (corpus_file(options, "amba_case_study.tlsf") or ARBITER).read_text()
    line = text[:text.index("DEFINITIONS")].count("\n") + 1

    def edit(client: Client, index: int) -> None:
        # Every edit brings a new name and a new formula.
        client.edit({"line": line, "character": 0}, {"line": line + (index > 0), "character": 0}, f"name{index} = X[{index % 50}] true;\n")
        client.diagnostics()

    def reopen(client: Client, index: int) -> None:
        client.open(text, f"untitled:{index}")
        client.diagnostics()
        client.close(f"untitled:{index}")

    def reopen_large(client: Client, index: int) -> None:
        client.open(many_items(20_000), f"untitled:{index}")
        client.diagnostics()
        client.close(f"untitled:{index}")
        # The server frees a file in the background.
        time.sleep(0.4)

    jobs = [("100,000 edits", edit, 100_000), ("2,000 files opened and closed", reopen, 2000),
            ("20 files of 20,000 items opened and closed", reopen_large, 20)]
    for name, step, count in jobs:
        with Client(options.tlsf) as client:
            client.open(text)
            row = [name]
            for index in range(count):
                step(client, index)
                if index + 1 in (count // 20, count // 2, count):
                    row.append(f"{client.resident_mib():.1f} MiB")
        yield row


JOBS: dict[str, Callable[[Options], Iterable[Row]]] = {job.__name__: job for job in (expand, flat, scaling, check, keystrokes, busy, solving, growth, memory)}


def replace_table(page: Path, table: list[str]) -> None:
    """The old table is the one with the same heading."""
    lines = page.read_text().split("\n")
    if table[0] not in lines:
        sys.exit(f"{page} has no table with the heading {table[0]}")
    start = lines.index(table[0])
    lines[start:lines.index("", start)] = table
    page.write_text("\n".join(lines))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"any of {', '.join(JOBS)} (default: all)")
    parser.add_argument("--binary", help="the binary (default: build the release profile)")
    parser.add_argument("--syfco", help="the path of syfco")
    parser.add_argument("--tlsf-tools", help="the path of tlsf2tlsf")
    parser.add_argument("--corpus", type=Path, help="a folder of SYNTCOMP benchmarks with a table large.tsv (file, parameters)")
    parser.add_argument("--into", type=Path, metavar="PAGE", help="also replace the tables in this Markdown file")
    given = parser.parse_args()
    if unknown := set(given.jobs) - set(JOBS):
        parser.error(f"unknown jobs: {', '.join(sorted(unknown))}")
    if not given.binary:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as scratch:
        peers = [path and shutil.which(path) for path in (given.syfco, given.tlsf_tools)]
        options = Options(given.binary or str(ROOT / "target/release/tlsf"), peers[0], peers[1], given.corpus, Path(scratch))
        for name in given.jobs or JOBS:
            heading, *rows = JOBS[name](options)
            table = ["| " + " | ".join(row) + " |" for row in (heading, *rows)]
            table.insert(1, "|---" * len(heading) + "|")
            print(*table, "", sep="\n", flush=True)
            if given.into:
                replace_table(given.into, table)


if __name__ == "__main__":
    main()
