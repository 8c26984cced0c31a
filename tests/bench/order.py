#!/usr/bin/env python3
"""Rewrites server/order.ld from the functions that `tlsf` runs to expand and convert the examples.

Needs valgrind and nm. Takes a release build with symbols:

    CARGO_PROFILE_RELEASE_STRIP=false cargo build --release && tests/bench/order.py target/release/tlsf
"""
import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HEADER = "/* Written by tests/bench/order.py. It affects only the time that the binary takes to start. */"

# What a profile of the examples misses: start-up code that valgrind replaces or cannot name.
ALWAYS = [
    "*crt1.o(.text)",
    "*crtbeginT.o(.text)",
    "*(.iplt)",
    "*libpsm-*.rlib:*(.text .text.*)",
    "*libgcc_eh.a:unwind-dw2-fde-dip.o(.text)",
    "*libm-*.a:*(.text .text.*)",
    "*libc.a:dl-lookup.o(.text)",
    "*libc.a:dl-object.o(.text)",
    "*libc.a:dl-setup_hash.o(.text)",
    "*libc.a:strcmp-avx2.o(.text.*)",
    "*libc.a:strcmp-evex.o(.text.*)",
    "*libc.a:strstr-avx512.o(.text)",
    "*(.text.main .text.startup*)",
]

# What only other files need comes after the code of the first call.
LARGER_FILES = "*(.text.*tlsf_syntax* .text.*reserve_rehash* .text.*driftsort_main*)"

# Constants that the start reads go next to the file's header, which is read anyway.
CONSTANTS = "*libc.a:libc-start.o(.rodata) *libc.a:dl-load.o(.rodata) *(.rodata.cst* .rodata.str1.1)"

EXAMPLES = [str(file) for file in ROOT.glob("examples/*.tlsf")]

# The code of each group of calls comes after that of the groups before it.
CALLS = [
    [["expand", file] for file in EXAMPLES] + [["expand", str(ROOT / "examples/arbiter.tlsf"), "-p", "n=2"]],
    [["expand", "--max-depth=1000", file] for file in EXAMPLES],
    [["convert", "--format=ltlxba", file] for file in EXAMPLES],
]


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def functions_run(tlsf: str, *arguments: str) -> set[str]:
    with tempfile.NamedTemporaryFile("r") as profile:
        output_of("valgrind", "--tool=callgrind", "--demangle=no", f"--callgrind-out-file={profile.name}", tlsf, *arguments)
        return set(re.findall(r"^c?fn=\(\d+\) ([\w$.]+)", profile.read(), re.MULTILINE))


def section_pattern(symbol: str) -> str:
    """Without the hashes and back references, which change with the compiler and the dependencies."""
    symbol = re.sub(r"17h[0-9a-f]{16}E.*", "17h*", symbol)
    symbol = re.sub(r"Cs[0-9A-Za-z]+_", "Cs*_", symbol)
    return ".text.*" + re.sub(r"B[0-9A-Za-z]{1,2}_", "B*_", symbol)


def libc_members(functions: set[str]) -> set[str]:
    """With the variants for other processors than the one that valgrind plays."""
    listing = output_of("nm", "--print-file-name", output_of("cc", "-print-file-name=libc.a").strip())
    members = {member for member, name in re.findall(r":(\S+\.o):\w+ [TtWi] (\S+)", listing) if name in functions}
    return {re.sub(r"-avx2?\b.*", variant, member) for member in members for variant in ("-avx*.o", "-evex*.o")}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tlsf")
    tlsf = parser.parse_args().tlsf
    lines = list(ALWAYS)
    for calls in CALLS:
        functions = set().union(*(functions_run(tlsf, *call) for call in calls))
        sections = {section_pattern(name) for name in functions if name.startswith(("_ZN", "_R"))}
        if not sections:
            sys.exit(f"{tlsf} has no symbols")
        members = {f"*libc.a:{member}(.text .text.*)" for member in libc_members(functions)}
        lines += [*sorted(members - set(lines)), "*(", *sorted(sections - set(lines)), ")"]
        if calls is CALLS[0]:
            lines.append(LARGER_FILES)
    script = [HEADER, "SECTIONS { .text.start : {", *lines, "} } INSERT BEFORE .text;"]
    script += ["SECTIONS { .rodata.start : {", CONSTANTS, "} } INSERT BEFORE .gcc_except_table;"]
    (ROOT / "server/order.ld").write_text("\n".join(script) + "\n")


if __name__ == "__main__":
    main()
