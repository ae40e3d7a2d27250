"""Has the real Bison, Lark, NLTK and ANTLR judge what `cfg-lsp convert` writes.

Each tool must load each result. Lark, NLTK and ANTLR must then accept just the short texts that
cfg-lsp accepts with the original, and Bison must count the conflicts that cfg-lsp counts.
"""

import argparse
import importlib
import itertools
import json
import random
import re
import subprocess
import sys
import tempfile
import typing
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

Words = tuple[str, ...]

RANDOM_GRAMMARS = 12


@dataclass(frozen=True)
class Case:
    name: str
    text: str
    words: Words
    suffix: str = ".cfg"
    separator: str = " "
    # NLTK has no lexer, so it can try only words that are their own terminals.
    has_patterns: bool = False

    def sentences(self) -> list[Words]:
        lengths = range(5 if len(self.words) < 5 else 4)
        return [it for length in lengths for it in itertools.product(self.words, repeat=length)]

    def texts(self) -> list[str]:
        return [self.separator.join(it) for it in self.sentences()]


CASES = [
    Case(
        "Names",
        """# A comment with */ and -- in it.
E' -> E' '+' Věta | start
Věta -> '"' | '\\\\' error "'" # Beside.
start -> 'if' | ε
error -> 'é' | class
class -> '😀'
""",
        ("+", '"', "\\", "'", "if", "é", "😀"),
    ),
    Case(
        "Operators",
        "%left + -\n%precedence NEG\n%right ^\nE -> E + E | E - E | - E %prec NEG | E ^ E | n\n",
        ("+", "-", "^", "n"),
    ),
    Case(
        "Repeats",
        "s ::= ('a'? | t)* 'c'{1,3} | 'b'{2,}\nt ::= t? 'b' | (s 'a')+ 'c'\n",
        ("a", "b", "c"),
    ),
    Case("Weights", "S -> 'a' S [1] | 'b' [2] | [4]\n", ("a", "b")),
    Case(
        "Patterns",
        r"""%token NUMBER /[0-9]+|[0-9]+\.[0-9]{1,2}/
%token STRING /"([^\\"]|\\.)*"/
%ignore /\s+|<.*?>/
row ::= (NUMBER | STRING | /nil/i) ('/' row)?
""",
        ("1.25", r'"\"\\"', '"\\"', "NiL", "/", "<c>"),
        has_patterns=True,
    ),
    Case(
        "Characters",
        'word = 1*2(%x61-63 / %s"ab") *("]" / "-") [%s"b" word]\n',
        ("a", "b", "c", "]", "-"),
        suffix=".abnf",
        separator="",
    ),
]


def random_cases(seed: int) -> Iterator[Case]:
    """Each has a sentence, and most have left recursion or an empty rule."""
    rng = random.Random(seed)
    symbols = ["S", "A", "B", "'a'", "'b'"]

    def body() -> str:
        return " ".join(rng.choices(symbols, k=rng.choice([0, 1, 2, 2, 3]))) or "ε"

    for number in range(RANDOM_GRAMMARS):
        rules = (f"{head} -> {body()} | {body()} | {rng.choice(symbols[3:])}\n" for head in "SAB")
        yield Case(f"Random{number}", "".join(rules), ("a", "b"))


def run(*command: str | Path, allowed: tuple[int, ...] = (0,)) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode not in allowed:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done


class Judge:
    def __init__(self, binary: Path, folder: Path) -> None:
        self.binary, self.folder = binary, folder
        self.comparisons = 0
        self.failures: list[str] = []

    def original(self, case: Case) -> Path:
        path = self.folder / f"{case.name}{case.suffix}"
        path.write_text(case.text, "utf-8")
        return path

    def convert(self, case: Case, target: str, suffix: str) -> Path:
        path = self.folder / f"{case.name}{suffix}"
        run(self.binary, "convert", self.original(case), "--to", target, "-o", path)
        return path

    def verdicts(self, case: Case) -> list[bool]:
        paths = [self.folder / f"{number}.txt" for number in range(len(case.texts()))]
        for path, text in zip(paths, case.texts(), strict=True):
            path.write_text(text, "utf-8")
        command: list[str | Path] = ["parse", self.original(case), "--format", "json", "--input"]
        printed = run(self.binary, *command, *paths, allowed=(0, 1)).stdout
        return [it["accepted"] for it in json.loads(printed)]

    def compare(self, path: Path, case: Case, ours: list[bool], theirs: list[bool]) -> None:
        self.comparisons += len(ours)
        for text, own, other in zip(case.texts(), ours, theirs, strict=True):
            if own != other:
                verb = "accepts" if other else "rejects"
                self.failures.append(f"{path.name} {verb} {text!r}:\n{path.read_text('utf-8')}")
                return

    def ask_bison(self, case: Case) -> None:
        path = self.convert(case, "bison", ".y")
        said = run("bison", "-Wno-other", "--output", path.with_suffix(".c"), path).stderr
        theirs = {
            f"{kind}_reduce": sum(map(int, re.findall(rf"(\d+) {kind}/reduce", said)))
            for kind in ("shift", "reduce")
        }
        ours = json.loads(run(self.binary, "classify", path, "--format", "json").stdout)[
            "conflicts"
        ]
        if ours != theirs:
            self.failures.append(
                f"{path.name} has {theirs}, not {ours}:\n{path.read_text('utf-8')}"
            )

    def ask_lark(self, case: Case, ours: list[bool]) -> None:
        lark, path = importlib.import_module("lark"), self.convert(case, "lark", ".lark")
        parser = lark.Lark(path.read_text("utf-8"), ambiguity="forest")
        theirs = [succeeds(partial(parser.parse, it), lark.UnexpectedInput) for it in case.texts()]
        self.compare(path, case, ours, theirs)

    def ask_nltk(self, case: Case, ours: list[bool]) -> None:
        nltk, path = importlib.import_module("nltk"), self.convert(case, "nltk", ".nltk")
        kind = nltk.PCFG if case.name == "Weights" else nltk.CFG
        grammar = kind.fromstring(path.read_text("utf-8"))
        parser = nltk.BottomUpChartParser(grammar)

        def accepts(words: Words) -> bool:
            edges = parser.chart_parse(words).select(start=0, end=len(words), lhs=grammar.start())
            return any(edge.is_complete() for edge in edges)

        if not case.has_patterns:
            covered = partial(succeeds, error=ValueError)
            theirs = [
                covered(partial(grammar.check_coverage, it)) and accepts(it)
                for it in case.sentences()
            ]
            self.compare(path, case, ours, theirs)

    def ask_antlr(self, verdicts: dict[Case, list[bool]]) -> None:
        """Java starts slowly, so it gets all the grammars at once."""
        paths = [self.convert(case, "antlr", ".g4") for case in verdicts]
        for language in ("Java", "Python3"):
            run("antlr4", f"-Dlanguage={language}", "-no-listener", "-o", self.folder, *paths)
        sys.path.insert(0, str(self.folder))
        # The runtime that matches Debian's ANTLR imports a module that Python 3.13 has dropped.
        sys.modules.setdefault("typing.io", typing)
        for path, (case, ours) in zip(paths, verdicts.items(), strict=True):
            self.compare(path, case, ours, [antlr_accepts(case.name, it) for it in case.texts()])


def succeeds(work: Callable[[], object], error: type[Exception]) -> bool:
    try:
        work()
    except error:
        return False
    return True


def antlr_accepts(name: str, text: str) -> bool:
    antlr, errors = importlib.import_module("antlr4"), []

    def make(kind: str, stream: object) -> Any:
        made = getattr(importlib.import_module(name + kind), name + kind)(stream)
        listener = importlib.import_module("antlr4.error.ErrorListener").ErrorListener()
        listener.syntaxError = lambda *details: errors.append(details)
        made.removeErrorListeners()
        made.addErrorListener(listener)
        return made

    parser = make("Parser", antlr.CommonTokenStream(make("Lexer", antlr.InputStream(text))))
    getattr(parser, parser.ruleNames[0])()
    return not errors


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    cases = [*CASES, *random_cases(arguments.seed)]
    with tempfile.TemporaryDirectory() as folder:
        judge = Judge(arguments.binary, Path(folder))
        verdicts = {case: judge.verdicts(case) for case in cases}
        for case, ours in verdicts.items():
            assert any(ours), f"{case.name} accepts none of its texts"
            judge.ask_bison(case)
            judge.ask_lark(case, ours)
            judge.ask_nltk(case, ours)
        judge.ask_antlr(verdicts)
    print(*judge.failures, sep="\n", end="")
    print(f"{len(cases)} grammars, {judge.comparisons} verdicts, {len(judge.failures)} failures")
    return 1 if judge.failures else 0


if __name__ == "__main__":
    sys.exit(main())
