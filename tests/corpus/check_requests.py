#!/usr/bin/env python3
"""Makes every editor request at random offsets of truncated and edited specifications."""
import argparse
import json
import random
import sys
from pathlib import Path

SUPPORT = Path(__file__).resolve().parents[1] / "support"
sys.path.insert(0, str(SUPPORT))
from lsp_client import URI, Client, Json, position  # noqa: E402

REQUESTS: dict[str, Json] = json.loads((SUPPORT / "requests.json").read_text())
TYPED = ["", "", ";", "(", ")", "[", "]", "{", "}", " && ", "G ", "n", "9", "/*", '"', "𝒜", "\n", ":", ",", "|", "=", "O "]
LARGEST_FILE = 40_000
REQUEST_FAILED = -32803


def ask_everything(client: Client, start: Json, end: Json) -> list[str]:
    span = {"start": start, "end": end}
    item = {"name": "", "kind": 12, "uri": URI, "range": span, "selectionRange": span}
    common = {"uri": URI, "textDocument": {"uri": URI}, "position": start, "positions": [start], "range": span, "item": item}
    errors = {method: client.request(method, {**common, **own}).get("error") for method, own in REQUESTS.items()}
    return [f"{method} at {span}: {error}" for method, error in errors.items() if error and error["code"] != REQUEST_FAILED]


def check_file(client: Client, text: str, chance: random.Random, rounds: int) -> list[str]:
    failures: list[str] = []
    client.open(text)
    for round_number in range(rounds):
        start = chance.randrange(len(text) + 1)
        truncates = round_number == rounds - 1
        end = len(text) if truncates else min(len(text), start + chance.randrange(4))
        typed = "" if truncates else chance.choice(TYPED)
        client.edit(position(text, start), position(text, end), typed)
        text = text[:start] + typed + text[end:]
        client.diagnostics()
        for offset in (start, chance.randrange(len(text) + 1)):
            failures += ask_everything(client, position(text, offset), position(text, offset + chance.choice([0, 0, 9])))
    client.close()
    return failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rounds", type=int, default=3, help="edits for each file; the last truncates it")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    files = [path for path in sorted(options.folder.rglob("*.tlsf")) if path.stat().st_size <= LARGEST_FILE]
    chance, failed = random.Random(options.seed), 0
    with Client(options.binary, {"inlayHints": {"parentheses": True}}) as client:
        for path in files:
            failures = check_file(client, path.read_text(errors="replace"), chance, options.rounds)
            failed += bool(failures)
            for failure in failures[:3]:
                print(f"FAIL {path}: {failure}")
    print(f"requests: {len(files) - failed} passed, {failed} failed")
    return int(failed > 0 or not files)


if __name__ == "__main__":
    sys.exit(main())
