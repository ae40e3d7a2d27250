"""Gives random grammars to the real Lark, as Earley with its dynamic lexer and as LALR(1).

cfg-lsp must refuse just the grammars that Lark refuses, and accept just the texts that it accepts.
"""

import argparse
import itertools
import json
import random
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import lark

PATTERNS = (
    '"a"',
    '"b"',
    '"ab"',
    '"A"i',
    '" "',
    '"a" | "ab"',
    '"a".."b"',
    '"b"~1..2',
    "/a+/",
    "/a|ab/",
    "/[ab]+/",
    "/[AB]+/i",
    "/[a ]+/",
    "/ba?/",
    "/b.*?a/",
    r"/\w\b/",
    "/a(?!b)/",
    "/(?<=a)b+/",
    "/(?<! )[ab]/",
    "/a$/",
    "/a*+b/",
    "/(?P<x>[ab])(?P=x)/",
)
REFUSED_PATTERNS = ("/a*/", "/(?<n>a)/", "/(?<=a+)b/", "/a**/", r"/\z/", "/a(?i)/", "/[b-a]/")
IGNORED = ("", '%ignore " "\n', "%ignore / +/\n", "%ignore C\n")
TEXTS = ["".join(text) for size in range(5) for text in itertools.product("ab ", repeat=size)]


def random_item(rng: random.Random, depth: int) -> str:
    kind = rng.random()
    if depth < 2 and kind < 0.08:
        return f"[{random_body(rng, depth + 1)}]"
    if depth < 2 and kind < 0.16:
        item = f"({random_body(rng, depth + 1)})"
    else:
        item = rng.choice(["A", "A", "B", "B", "C", '"a"', '"b"', "x", "_y", "item"])
    return item + rng.choice([""] * 9 + ["?", "*", "+", "~1..2" if depth else "?"])


def random_body(rng: random.Random, depth: int = 0) -> str:
    def sequence() -> str:
        return " ".join(random_item(rng, depth) for _ in range(rng.choice([1, 1, 2, 2, 3])))

    return " | ".join(sequence() for _ in range(rng.choice([1, 2])))


def random_grammar(rng: random.Random) -> tuple[str, str]:
    """Returns a grammar, and the file that it imports from."""

    def priority() -> str:
        return rng.choice(["", "", "", ".2", ".-1"])

    a, b, c, part = rng.sample(PATTERNS, 4)
    if rng.random() < 0.1:
        a = rng.choice(REFUSED_PATTERNS)
    alias = rng.choice(["", "", " -> other"])
    rules = (
        f"start: {random_body(rng)}\n"
        f"{rng.choice(['', '?', '!'])}x{priority()}: B | {random_body(rng, 1)}{alias}\n"
        f"_y{priority()}: {rng.choice(['A', ''])} | {random_body(rng, 2)}\n"
    )
    terminals = f"A{priority()}: {a}\nB{priority()}: {b}\nC: {c}\n"
    imported = f'item: x+\nx: A | "b" A\nA: {part}\n'
    return f"{rules}{terminals}{rng.choice(IGNORED)}%import .lib.item\n", imported


def verdicts_of_lark(path: Path, parser_kind: str) -> list[bool | None] | None:
    """Returns None if Lark refuses the grammar. A text on which Lark breaks has no verdict."""
    try:
        parser = lark.Lark.open(str(path), parser=parser_kind)
    # A faulty pattern raises the error of whichever regex module is installed.
    except Exception:  # noqa: BLE001
        return None

    def verdict(text: str) -> bool | None:
        try:
            parser.parse(text)
        except lark.UnexpectedInput:
            return False
        except RuntimeError:
            return None
        return True

    return [verdict(text) for text in TEXTS]


def ask(program: str, *arguments: str | Path) -> Any:
    command = [program, arguments[0], "--format", "json", *arguments[1:]]
    return json.loads(subprocess.run(command, capture_output=True, check=False).stdout)


def difference(program: str, path: Path, parser_kind: str, inputs: list[Path]) -> str | None:
    found = ask(program, "check", path)
    errors = {entry["code"] for entry in found if entry["severity"] == "error"}
    refusals = errors & {"refused", "syntax", "lr-conflict"}
    # Under such a conflict or cycle, Lark's own LALR(1) parser can reduce for ever.
    if not refusals and parser_kind == "lalr" and any(entry["code"] == "cycle" for entry in found):
        return None
    theirs = verdicts_of_lark(path, parser_kind)
    if (theirs is None) != bool(refusals):
        return f"Lark {'refuses' if theirs is None else 'loads'} it, and we say {found}"
    if theirs is None:
        return None
    results = ask(program, "parse", path, "--input", *inputs)
    for text, result, wanted in zip(TEXTS, results, theirs, strict=True):
        if wanted is not None and result["accepted"] != wanted:
            return f"Lark's verdict on {text!r} is {wanted}"
    return None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=20)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    rng = random.Random(arguments.seed)
    failures = 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        inputs = [folder / f"{number}.txt" for number in range(len(TEXTS))]
        for path, text in zip(inputs, TEXTS, strict=True):
            path.write_text(text)
        for _ in range(arguments.count):
            grammar, imported = random_grammar(rng)
            (folder / "lib.lark").write_text(imported)
            for parser_kind, target in [("earley", "any"), ("lalr", "lalr1")]:
                path = folder / "main.lark"
                path.write_text(f"// cfg: target {target}\n{grammar}")
                if found := difference(arguments.program, path, parser_kind, inputs):
                    failures += 1
                    print(f"{found}:\n{path.read_text()}\n{imported}")
    print(f"{2 * arguments.count} grammars, {failures} differ")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
