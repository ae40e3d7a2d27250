"""Has the real ANTLR run random lexers and grammars.

The lexers use modes, every command and recursive rules, and cfg-lsp must find the same tokens. The
grammars are ambiguous, and its first tree must be ANTLR's. It must find an error in just those
that ANTLR refuses.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

MODES = ("DEFAULT_MODE", "M1", "M2")
PATTERNS = (
    "'a'",
    "'b'",
    "'c'",
    "'ab'",
    "'a'+",
    "[ab]+",
    "[bc]",
    "'a' .*? 'c'",
    "'c' EOF",
    "'b' 'c'?",
    "'a' {self}? 'b'",
    "'a' ({self} | .)*? 'c'",
    "'b' NESTED+",
)
NESTED = "fragment NESTED : 'a' (NESTED | 'b')* 'c' | 'c' ;"
RULES = ("s", "t", "u")
# ANTLR refuses or builds each line of these files, as the Rust tests take for granted.
SAMPLES = Path(__file__).parents[2] / "server/ide/src/tests/antlr"
PARSER = "parser grammar P;\noptions { tokenVocab = L; }\ns : .* EOF ;\n"
TEXTS = 60


def random_commands(rng: random.Random) -> list[str]:
    mode = rng.choice(MODES)
    commands = [
        rng.choice(["", "", "skip", "more", "type(OTHER)", "type(DECLARED)"]),
        rng.choice([""] * 6 + ["channel(HIDDEN)", "channel(DEFAULT_TOKEN_CHANNEL)"]),
        rng.choice(["", "", f"mode({mode})", f"pushMode({mode})", f"pushMode({mode})", "popMode"]),
        rng.choice([""] * 8 + [f"pushMode({rng.choice(MODES)})", "skip", "more"]),
    ]
    rng.shuffle(commands)
    return [command for command in commands if command]


def random_lexer(rng: random.Random) -> str:
    lines = ["lexer grammar L;", "tokens { DECLARED, OTHER }", NESTED]
    for number, mode in enumerate(MODES):
        if number > 0:
            lines.append(f"mode {mode};")
        for index, pattern in enumerate([*rng.sample(PATTERNS, 3), rng.choice([".", ".", "'c'+"])]):
            commands = ", ".join(random_commands(rng))
            name = f"T{number}_{index}"
            body = pattern.format(self=name)
            lines.append(f"{name} : ({body}) {'-> ' if commands else ''}{commands} ;")
        if number > 0 and rng.random() < 0.3:
            # A common way to leave a mode where none of its rules matches.
            lines.append(f"LEAVE{number} : -> {rng.choice(['skip, ', 'more, ', ''])}popMode ;")
    return "\n".join(lines) + "\n"


def random_grammar(rng: random.Random) -> str:
    def element(may_nest: bool) -> str:
        atom = rng.choice(["'a'", "'b'", "'c'", "'a'", "'b'", "~'a'", *RULES])
        if may_nest and rng.random() < 0.2:
            atom = f"({sequence(may_nest=False)} | {sequence(may_nest=False)})"
        return atom + rng.choice([""] * 9 + ["?", "*", "+", "??", "*?", "+?"])

    def sequence(may_nest: bool) -> str:
        # A literal first keeps most grammars free of the left recursion that ANTLR refuses.
        first = [rng.choice(["'a'", "'b'", "'c'"])] if rng.random() < 0.8 else []
        return " ".join(first + [element(may_nest) for _ in range(rng.randint(0, 2))])

    lines = ["grammar G;", "start : s+ EOF ;"]
    for head in RULES:
        alternatives = [sequence(may_nest=True) for _ in range(rng.randint(1, 3))]
        if rng.random() < 0.4:
            # No token is both a suffix and a binary operator, where our first tree may differ.
            operators = [f"{head} 'a' {head}", f"{head} 'b'", f"'c' {head}", f"{head} 'c' {head}"]
            alternatives += rng.sample(operators, 2)
        alternatives.append(rng.choice(["'a'", "'b'", "'c'"]))
        rng.shuffle(alternatives)
        lines.append(f"{head} : {' | '.join(alternatives)} ;")
    return "\n".join([*lines, "A : 'a' ; B : 'b' ; C : 'c' ;\n"])


def tokens_in(tree: dict[str, Any]) -> Iterator[str]:
    if "children" in tree:
        for child in tree["children"]:
            yield from tokens_in(child)
    elif tree["terminal"] != "EOF":
        yield f"{tree['terminal']}:{tree['text']}"


def spelled_tokens(tree: dict[str, Any]) -> str:
    return " ".join(tokens_in(tree))


def spelled_tree(tree: dict[str, Any]) -> str:
    """Writes a tree as ANTLR does, which has no nodes for groups and loops."""
    if "children" not in tree:
        return tree["text"] or "<EOF>"
    inside = " ".join(filter(None, map(spelled_tree, tree["children"])))
    name = tree["nonterminal"]
    if name not in ("start", *RULES):
        return inside
    return f"({name} {inside})" if inside else str(name)


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=False)


def our_answers(
    binary: Path, parser: Path, inputs: list[Path], spell: Callable[[dict[str, Any]], str]
) -> list[str]:
    done = run(binary, "parse", "--format", "json", "--trees", "1", parser, "--input", *inputs)
    assert done.stdout, done.stderr
    refusals = {False: "error", None: "no verdict"}
    return [
        spell(entry["tree"]) if entry["accepted"] else refusals[entry["accepted"]]
        for entry in json.loads(done.stdout)
    ]


def saved(folder: Path, name: str, grammars: list[str]) -> list[Path]:
    """Gives each grammar a folder of its own."""
    paths = [Path(tempfile.mkdtemp(dir=folder), name) for _ in grammars]
    for path, grammar in zip(paths, grammars, strict=True):
        path.write_text(grammar)
    return paths


def ask_antlr(class_path: str, folder: Path, texts: list[str], grammars: list[Path]) -> list[str]:
    """Java starts slowly, so it gets many grammars at once."""
    (folder / "texts").write_text("".join(text + "\n" for text in texts))
    program = Path(__file__).with_name("Interpreter.java")
    done = run("java", "-cp", class_path, program, folder / "texts", *grammars)
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout.splitlines()


def mislabelled_samples(class_path: str, folder: Path) -> Iterator[str]:
    samples = [
        (verdict, line)
        for verdict in ("refused", "built")
        for line in (SAMPLES / f"{verdict}.txt").read_text().splitlines()
    ]
    paths = saved(folder, "G.g4", [line for _, line in samples])
    _, *answers = ask_antlr(class_path, folder, [], paths)
    for (verdict, line), answer in zip(samples, answers, strict=True):
        if answer != verdict:
            yield f"ANTLR has {answer} {line}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=50, help="how many lexers, and grammars")
    parser.add_argument("--class-path", default="/usr/share/java/*", help="where ANTLR's jars are")
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    texts = ["".join(rng.choices("abc", k=rng.randint(0, 7))) for _ in range(TEXTS)]
    failures = []
    accepted = refused = 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        inputs = [folder / f"{index}.txt" for index in range(TEXTS)]
        for path, text in zip(inputs, texts, strict=True):
            path.write_text(text)
        lexers = saved(folder, "L.g4", [random_lexer(rng) for _ in range(arguments.count)])
        grammars = saved(folder, "G.g4", [random_grammar(rng) for _ in range(arguments.count)])
        answers = iter(ask_antlr(arguments.class_path, folder, texts, lexers + grammars))
        version = next(answers)
        for path in lexers + grammars:
            is_refused = next(answers) == "refused"
            if is_refused != (run(arguments.binary, "check", "--fast", path).returncode != 0):
                failures.append(
                    f"ANTLR {'refuses' if is_refused else 'builds'}\n{path.read_text()}"
                )
            if is_refused:
                refused += 1
                continue
            if path in lexers:
                path.with_name("P.g4").write_text(PARSER)
                ours = our_answers(arguments.binary, path.with_name("P.g4"), inputs, spelled_tokens)
            else:
                ours = our_answers(arguments.binary, path, inputs, spelled_tree)
            theirs = [next(answers) for _ in texts]
            accepted += sum(answer != "error" for answer in theirs)
            differences = [
                f"{text!r}: {found!r}, but ANTLR has {wanted!r}, with\n{path.read_text()}"
                for text, found, wanted in zip(texts, ours, theirs, strict=True)
                if found != wanted
            ]
            failures += differences[:1]
        # Older versions refuse less.
        if version.startswith("4.13"):
            failures += mislabelled_samples(arguments.class_path, folder)
    print(*failures, sep="\n")
    print(
        f"ANTLR {version}: {refused} refused, {accepted} texts accepted, {len(failures)} failures"
    )
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
