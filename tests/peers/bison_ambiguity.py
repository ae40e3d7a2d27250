"""Compares `cfg-lsp ambiguity` with Bison's `-Wcounterexamples` on Basten's grammar collection.

DATA holds `ambiguity/labels.tsv` (columns `file`, `ambiguous`, `lr1`) and the grammars that it
names. Bison gets each grammar as cfg-lsp reads it. It counts as having a witness once it prints a
unifying example, and is stopped there; it has a proof if its LALR(1) table has no conflict.
"""

import argparse
import csv
import json
import os
import resource
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any


@dataclass
class Result:
    verdict: str
    seconds: float


def timed(decide: Callable[[], str]) -> Result:
    """Counts the CPU time of child processes, which other work on the machine hardly disturbs."""

    def so_far() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = so_far()
    verdict = decide()
    return Result(verdict, so_far() - before)


def answer(binary: Path, command: str, grammar: Path) -> Any:
    arguments = [str(binary), command, "--format", "json", str(grammar)]
    return json.loads(subprocess.run(arguments, capture_output=True, check=True).stdout)


def own_verdict(binary: Path, grammar: Path) -> str:
    return str(answer(binary, "ambiguity", grammar)["verdict"])


def as_yacc(analysis: Any) -> str:
    tokens = {name: f"T{index}" for index, name in enumerate(analysis["terminals"])}
    rules = {it["name"]: f"n{index}" for index, it in enumerate(analysis["nonterminals"])}
    lines = [f"%token {' '.join(tokens.values())}", f"%start {rules[analysis['start']]}", "%%"]
    for production in analysis["productions"]:
        body = [
            tokens[it["terminal"]] if "terminal" in it else rules[it["nonterminal"]]
            for it in production["body"]
        ]
        lines.append(f"{rules[production['head']]}: {' '.join(body) or '%empty'};")
    return "\n".join(lines) + "\n"


def bison_verdict(yacc: str, seconds: float) -> str:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "grammar.y").write_text(yacc)
        with subprocess.Popen(
            ["bison", "-Wcounterexamples", "-fsyntax-only", "grammar.y"],
            cwd=folder,
            env={**os.environ, "LC_ALL": "C"},
            stderr=subprocess.PIPE,
            text=True,
        ) as bison:
            limit = threading.Timer(seconds, bison.kill)
            limit.start()
            try:
                has_conflict = False
                for line in bison.stderr or []:
                    # An example that does not unify comes as "First example" and "Second example".
                    if line.strip().startswith("Example:"):
                        bison.kill()
                        return "ambiguous"
                    has_conflict |= "conflict" in line
                return "unambiguous" if bison.wait() == 0 and not has_conflict else "unknown"
            finally:
                limit.cancel()


def summary(tool: str, results: list[tuple[bool, Result]]) -> str:
    known = [result for is_ambiguous, result in results if is_ambiguous]
    others = [result for is_ambiguous, result in results if not is_ambiguous]
    witnesses = sum(result.verdict == "ambiguous" for result in known)
    proofs = sum(result.verdict == "unambiguous" for result in others)
    seconds = [result.seconds for _, result in results]
    return (
        f"{tool}: witnesses {witnesses}/{len(known)}, proofs {proofs}/{len(others)}, "
        f"CPU {sum(seconds):.1f} s in all, {max(seconds):.2f} s at most"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("data", type=Path)
    parser.add_argument("--seconds", type=float, default=10, help="Bison's time for each grammar")
    options = parser.parse_args()

    folder = options.data / "ambiguity"
    rows = csv.DictReader((folder / "labels.tsv").read_text().splitlines(), delimiter="\t")
    ours: list[tuple[bool, Result]] = []
    theirs: list[tuple[bool, Result]] = []
    wrong = []
    for row in rows:
        grammar, is_ambiguous = folder / row["file"], row["ambiguous"] == "yes"
        yacc = as_yacc(answer(options.binary, "analyze", grammar))
        own = timed(partial(own_verdict, options.binary, grammar))
        peer = timed(partial(bison_verdict, yacc, options.seconds))
        ours.append((is_ambiguous, own))
        theirs.append((is_ambiguous, peer))
        claims = {own.verdict, peer.verdict, "ambiguous" if is_ambiguous else "unknown"}
        if {"ambiguous", "unambiguous"} <= claims:
            wrong.append(row["file"])
        cells = [f"{result.verdict:12}{result.seconds:6.2f} s" for result in (own, peer)]
        print(f"{row['file']}  cfg-lsp {cells[0]}   Bison {cells[1]}", flush=True)

    print(summary("cfg-lsp", ours))
    print(summary("Bison", theirs))
    if wrong:
        print(f"contradicting verdicts: {', '.join(wrong)}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
