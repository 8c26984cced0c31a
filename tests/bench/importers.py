#!/usr/bin/env python3
"""Times opening 100 importers of a library of 1,000 definitions, and a keystroke in that library."""

import argparse
import statistics
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests/support"))
from lsp_client import Client, Json, position  # noqa: E402

IMPORTERS = 100
DEFINITIONS = 1000
KEYSTROKES = 10

# The offset, the characters that it removes, and the one that it types.
Keystroke = tuple[int, int, str]


def library() -> str:
    """Each function calls the one before it, in chains of ten."""

    def definition(i: int) -> str:
        rest = f"f{i - 1}(q, p)" if i % 10 else "G F p"
        return f"    f{i}(p, q) = G (p -> X[{i % 7 + 1}] q) && {rest};\n"

    return "GLOBAL {\n  DEFINITIONS {\n" + "".join(map(definition, range(DEFINITIONS))) + "    spare_a(p) = p;\n  }\n}\n"


def importer(number: int) -> str:
    """All of them use `f0`, through `f9`."""
    used = [9, *((number * 10 + 97 * i) % DEFINITIONS for i in range(9))]
    guarantees = "".join(f"    f{i}(a, x);\n" for i in used)
    return f"""INFO {{ TITLE: "" DESCRIPTION: "" SEMANTICS: Mealy TARGET: Mealy }}
GLOBAL {{ IMPORT {{ "library.tlsf"; }} }}
MAIN {{\n  INPUTS {{ a; }}\n  OUTPUTS {{ x; }}\n  GUARANTEE {{\n{guarantees}  }}\n}}\n"""


def await_diagnostics(client: Client, uris: list[str]) -> int:
    """Gives the number of errors."""
    waiting, errors = set(uris), []

    def is_last(message: Json) -> bool:
        if message.get("method") == "textDocument/publishDiagnostics":
            errors.extend(it for it in message["params"]["diagnostics"] if it["severity"] == 1)
            waiting.discard(message["params"]["uri"])
        return not waiting

    client.wait_for(is_last)
    return len(errors)


def keystrokes(text: str) -> dict[str, list[Keystroke]]:
    """No series moves the place of a later one, and each ends with a library without errors."""

    def retyping(offset: int, other: str) -> list[Keystroke]:
        return [(offset, 1, other), (offset, 1, text[offset])] * (KEYSTROKES // 2)

    middle = text.index(f"    f{DEFINITIONS // 2}(")
    return {
        "A keystroke in a function that all use": retyping(text.index("X[1]") + 2, "2"),
        "A keystroke in the name of a function that none uses": retyping(text.index("spare_a") + 6, "b"),
        "A keystroke in the name of a function that all use": retyping(text.index("f9("), "g"),
        "A keystroke of a new definition": [(middle + at, 0, key) for at, key in enumerate("g(p) = G f0(p, p);")],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    binary, text = parser.parse_args().binary, library()
    with tempfile.TemporaryDirectory() as folder, Client(binary) as client:
        library_uri = Path(folder, "library.tlsf").as_uri()
        uris = [Path(folder, f"{number}.tlsf").as_uri() for number in range(IMPORTERS)]
        client.open(text, library_uri)
        await_diagnostics(client, [library_uri])

        start = time.perf_counter()
        for number, uri in enumerate(uris):
            client.open(importer(number), uri)
        await_diagnostics(client, uris)
        opening = time.perf_counter() - start
        print(f"| Until all diagnostics are there | Time | Of opening |\n|---|--:|--:|\n| Opening | {opening * 1000:.0f} ms | |")

        for name, series in keystrokes(text).items():
            times = []
            for offset, removed, key in series:
                place = position(text, offset), position(text, offset + removed)
                text = text[:offset] + key + text[offset + removed :]
                start = time.perf_counter()
                client.edit(*place, key, library_uri)
                errors = await_diagnostics(client, [library_uri, *uris])
                times.append(time.perf_counter() - start)
            if errors:
                sys.exit(f"{errors} errors are left")
            median = statistics.median(times)
            print(f"| {name} | {median * 1000:.0f} ms | {median / opening:.0%} |")
        print(f"\nThe server holds {client.resident_mib():.0f} MiB.")


if __name__ == "__main__":
    main()
