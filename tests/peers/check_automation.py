#!/usr/bin/env python3
"""Has the programs of a CI job read what `tlsf` gives them: a SARIF validator, patch, pre-commit.

Needs the packages of tests/requirements.txt.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import unquote

import jsonschema
from check_verdicts import require

ROOT = Path(__file__).resolve().parents[2]
INFO = 'INFO { TITLE: "é" DESCRIPTION: "" SEMANTICS: Mealy TARGET: Mealy }\n'
PLAIN = INFO + "MAIN { OUTPUTS { x; } GUARANTEE { x; } }"
FAULTY = {
    "a b:[1] 100% é#?.tlsf": INFO + "MAIN { INPUTS { a; a; } GUARANTEE { b; } }",
    "contradiction.tlsf": INFO + "MAIN { INPUTS { a; } OUTPUTS { x; } GUARANTEE { G x;\nF !x; } }",
    "empty.tlsf": "",
}


def call(folder: Path, *command: str | Path, stdin: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(command, cwd=folder, input=stdin, capture_output=True, timeout=120)


def sarif_is_valid(folder: Path, schema: Path) -> None:
    formats = jsonschema.FormatChecker(["uri", "uri-reference"])
    validator = jsonschema.Draft4Validator(json.loads(schema.read_bytes()), format_checker=formats)
    require(not validator.is_valid({"version": "2.1.0", "runs": [{}]}), "the schema takes anything")
    for name, text in {**FAULTY, "plain.tlsf": PLAIN}.items():
        (folder / name).write_text(text, encoding="utf-8")
    for paths, faulty in [
        (["."], set(FAULTY)),
        ([folder, "missing.tlsf"], {f"file://{folder / name}" for name in FAULTY}),
        (["plain.tlsf"], set()),
        (["-"], {"stdin"}),
    ]:
        log = json.loads(call(folder, "tlsf", "check", "--logic", "--format", "sarif", *paths).stdout)
        validator.validate(log)
        places = [result["locations"][0]["physicalLocation"] for result in log["runs"][0]["results"]]
        found = {unquote(place["artifactLocation"]["uri"]) for place in places}
        require(found == faulty, f"{paths}: findings in {found}")


def diffs_apply(folder: Path) -> None:
    texts = [PLAIN, PLAIN + "\n\n", PLAIN.replace("\n", "\r\n"), "\ufeff" + PLAIN]
    for index, text in enumerate(texts):
        (folder / f"spec {index}.tlsf").write_bytes(text.encode())
    expected = [call(folder, "tlsf", "fmt", "-", stdin=text.encode()).stdout for text in texts]
    diff = call(folder, "tlsf", "fmt", "--diff", ".").stdout
    patched = call(folder, "patch", "-p0", "--binary", "--batch", stdin=diff)
    found = [path.read_bytes() for path in sorted(folder.glob("*.tlsf"))]
    require(found == expected, f"the diff does not apply: {patched}")


def hooks_run(folder: Path) -> None:
    hooks, project = folder / "hooks", folder / "project"
    for repository in (hooks, project):
        call(folder, "git", "init", repository)
    shutil.copy(ROOT / ".pre-commit-hooks.yaml", hooks)
    call(hooks, "git", "add", ".")
    call(hooks, "git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "Hooks")
    os.environ["PRE_COMMIT_HOME"] = str(folder / "cache")

    def expect(hook: str, code: int, part: str) -> None:
        call(project, "git", "add", ".")
        result = call(project, sys.executable, "-m", "pre_commit", "try-repo", hooks, hook, "--all-files")
        require(result.returncode == code and part in result.stdout.decode(), f"{hook}: {result}")

    (project / "notes.txt").write_text("no specification")
    (project / "plain.tlsf").write_text(PLAIN, encoding="utf-8")
    (project / "-x.tlsf").write_text(PLAIN, encoding="utf-8")
    expect("tlsf-fmt", 1, "files were modified")
    expect("tlsf-fmt", 0, "Passed")
    expect("tlsf-check", 0, "Passed")
    (project / "wrong.TLSF").write_text(PLAIN.replace("x;", "y;", 1), encoding="utf-8")
    expect("tlsf-check", 1, "unknown-name")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a file called tlsf")
    parser.add_argument("schema", type=Path, help="the JSON schema of SARIF 2.1.0")
    arguments = parser.parse_args()
    os.environ["PATH"] = f"{arguments.binary.resolve().parent}{os.pathsep}{os.environ['PATH']}"
    for check, rest in [(sarif_is_valid, [arguments.schema]), (diffs_apply, []), (hooks_run, [])]:
        with tempfile.TemporaryDirectory() as folder:
            check(Path(folder), *rest)
        print(f"ok   {check.__name__}")


if __name__ == "__main__":
    main()
