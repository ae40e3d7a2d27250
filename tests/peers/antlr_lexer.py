"""Has the real ANTLR cut texts with random lexers that use modes and every command.

cfg-lsp must find the same tokens, and must reject just the texts that ANTLR's lexer fails on.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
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
)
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
    lines = ["lexer grammar L;", "tokens { DECLARED, OTHER }"]
    for number, mode in enumerate(MODES):
        if number > 0:
            lines.append(f"mode {mode};")
        for index, pattern in enumerate([*rng.sample(PATTERNS, 3), rng.choice([".", ".", "'c'+"])]):
            commands = ", ".join(random_commands(rng))
            lines.append(f"T{number}_{index} : ({pattern}) {'-> ' if commands else ''}{commands} ;")
        if number > 0 and rng.random() < 0.3:
            # A common way to leave a mode where none of its rules matches.
            lines.append(f"LEAVE{number} : -> {rng.choice(['skip, ', 'more, ', ''])}popMode ;")
    return "\n".join(lines) + "\n"


def tokens_in(tree: dict[str, Any]) -> Iterator[str]:
    if "children" in tree:
        for child in tree["children"]:
            yield from tokens_in(child)
    elif tree["terminal"] != "EOF":
        yield f"{tree['terminal']}:{tree['text']}"


def our_tokens(binary: Path, parser: Path, inputs: list[Path]) -> list[str]:
    command: list[str | Path] = [binary, "parse", "--format", "json", "--trees", "1", parser]
    done = subprocess.run(
        [*command, "--input", *inputs], capture_output=True, text=True, check=False
    )
    assert done.stdout, done.stderr
    refusals = {False: "error", None: "no verdict"}
    return [
        " ".join(tokens_in(entry["tree"])) if entry["accepted"] else refusals[entry["accepted"]]
        for entry in json.loads(done.stdout)
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--lexers", type=int, default=60)
    parser.add_argument("--class-path", default="/usr/share/java/*", help="where ANTLR's jars are")
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    texts = ["".join(rng.choices("abc", k=rng.randint(0, 7))) for _ in range(TEXTS)]
    failures = errors = 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "texts").write_text("".join(text + "\n" for text in texts))
        inputs = [folder / f"{index}.txt" for index in range(TEXTS)]
        for path, text in zip(inputs, texts, strict=True):
            path.write_text(text)
        lexers = [folder / str(index) / "L.g4" for index in range(arguments.lexers)]
        for lexer in lexers:
            lexer.parent.mkdir()
            lexer.write_text(random_lexer(rng))
            lexer.with_name("P.g4").write_text(PARSER)
        # Java starts slowly, so it gets all the grammars at once.
        java = ["java", "-cp", arguments.class_path, str(Path(__file__).with_name("Tokens.java"))]
        done = subprocess.run(
            [*java, folder / "texts", *lexers], capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stderr[-2000:]
        answers = iter(done.stdout.splitlines())
        for lexer in lexers:
            ours = our_tokens(arguments.binary, lexer.with_name("P.g4"), inputs)
            for text, found in zip(texts, ours, strict=True):
                wanted = next(answers)
                errors += wanted == "error"
                if found != wanted:
                    failures += 1
                    print(
                        f"{text!r}: {found!r}, but ANTLR has {wanted!r}, with\n{lexer.read_text()}"
                    )
    print(
        f"{len(lexers)} lexers, {len(lexers) * TEXTS} texts, {errors} rejected, {failures} failures"
    )
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
