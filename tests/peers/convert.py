"""Has the real Bison, Lark, NLTK and ANTLR judge what `cfg-lsp convert` writes.

Each tool must load each result. Lark, NLTK and ANTLR must then accept just the short texts that
cfg-lsp accepts with the original, and Bison must count the conflicts that cfg-lsp counts. For
grammars of operators, Bison and ANTLR must build the same trees before and after.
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
from xml.etree import ElementTree

Words = tuple[str, ...]

RANDOM_GRAMMARS = 12
OPERATOR_GRAMMARS = 20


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


def operator_cases(seed: int) -> Iterator[tuple[Case, list[str]]]:
    """Each is for Bison or for ANTLR, leaves no conflict, and comes with expressions to try."""
    rng = random.Random(seed)
    shapes = ["e+e", "e-e", "e*e", "-e", "*e", "e!", "e?e:e"]
    for number in range(2 * OPERATOR_GRAMMARS):
        chosen = rng.sample(shapes, rng.randint(2, 5))
        bodies = [" ".join(c if c == "e" else repr(c) for c in shape) for shape in chosen]
        name, signs = f"Operators{number}", rng.sample("+-*!?:", 6)
        if number % 2:
            bodies = [rng.choice(["", "", "<assoc=right> "]) + body for body in bodies]
            text = f"grammar {name};\nstart : e EOF ;\ne : {' | '.join(bodies)} | 'n' ;\n"
        else:
            text = ""
            for sign in signs:
                if not text or rng.random() < 0.6:
                    text += "\n%" + rng.choice(["left"] * 4 + ["right"] * 3 + ["nonassoc"])
                text += f" {sign!r}"
            marks = [f" %prec {rng.choice(signs)!r}" * (rng.random() < 0.15) for _ in bodies]
            text += f"\n%%\ne : {' | '.join(map(str.__add__, bodies, marks))} | 'n' ;\n"
        expressions = {random_expression(rng, chosen) for _ in range(60)}
        yield Case(name, text, (), ".g4" if number % 2 else ".y"), sorted(expressions)


def random_expression(rng: random.Random, shapes: list[str]) -> str:
    text = "e"
    for _ in range(rng.randint(2, 4)):
        place = rng.choice([index for index, c in enumerate(text) if c == "e"])
        text = text[:place] + rng.choice(shapes) + text[place + 1 :]
    return text.replace("e", "n")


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
        self.generate_parsers(paths)
        for path, (case, ours) in zip(paths, verdicts.items(), strict=True):
            theirs = [antlr_tree(case.name, text) is not None for text in case.texts()]
            self.compare(path, case, ours, theirs)

    def ask_for_trees(self, cases: dict[Case, list[str]]) -> None:
        """Each grammar goes from Bison to ANTLR, or back. ANTLR cannot say all that Bison can."""
        pairs = {}
        for case in cases:
            given = self.original(case)
            if case.suffix == ".g4":
                pairs[case] = self.convert(case, "bison", ".y"), given
                continue
            made = given.with_suffix(".g4")
            done = run(self.binary, "convert", given, "--to", "antlr", "-o", made, allowed=(0, 1))
            if done.returncode == 0:
                pairs[case] = given, made
        assert len(pairs) > 0.8 * len(cases), f"only {len(pairs)} grammars were converted"
        self.generate_parsers([for_antlr for _, for_antlr in pairs.values()])
        for case, (for_bison, for_antlr) in pairs.items():
            table = BisonTable(for_bison)
            self.comparisons += len(cases[case])
            for text in cases[case]:
                trees = table.tree(text), antlr_tree(case.name, text)
                if trees[0] != trees[1]:
                    files = for_bison.read_text("utf-8") + for_antlr.read_text("utf-8")
                    self.failures.append(f"Bison and ANTLR give {trees} for {text}:\n{files}")
                    break

    def generate_parsers(self, paths: list[Path]) -> None:
        for language in ("Java", "Python3"):
            run("antlr4", f"-Dlanguage={language}", "-no-listener", "-o", self.folder, *paths)
        sys.path.insert(0, str(self.folder))
        # The runtime that matches Debian's ANTLR imports a module that Python 3.13 has dropped.
        sys.modules.setdefault("typing.io", typing)
        importlib.invalidate_caches()


class BisonTable:
    """The table in Bison's own report, which is run as its parser would."""

    def __init__(self, path: Path) -> None:
        report = path.with_suffix(".xml")
        run("bison", "-Wnone", f"--xml={report}", "--output", path.with_suffix(".c"), path)
        root = ElementTree.parse(report)
        self.rules = [
            (rule.findtext("lhs", ""), len(rule.findall("rhs/symbol")))
            for rule in root.findall("grammar/rules/rule")
        ]
        self.states = [
            {
                action.attrib["symbol"]: action
                for action in state.findall("actions/*/*")
                if action.get("enabled") != "false"
            }
            for state in root.findall("automaton/state")
        ]

    def tree(self, text: str) -> str | None:
        states, trees, ahead = [0], list[str](), [*map(repr, text), "$end"]
        while ahead:
            actions = self.states[states[-1]]
            action = actions.get(ahead[0], actions.get("$default"))
            if action is None or action.tag == "error":
                return None
            if action.tag == "transition":
                states.append(int(action.attrib["state"]))
                trees.append(ahead.pop(0).strip("'"))
                continue
            head, length = self.rules[int(action.attrib["rule"])]
            kept = len(trees) - length
            trees[kept:] = [bracketed(trees[kept:])]
            states[kept + 1 :] = [int(self.states[states[kept]][head].attrib["state"])]
        return trees[0]


def bracketed(children: list[str]) -> str:
    parts = [child for child in children if child]
    return f"({''.join(parts)})" if len(parts) > 1 else "".join(parts)


def succeeds(work: Callable[[], object], error: type[Exception]) -> bool:
    try:
        work()
    except error:
        return False
    return True


def antlr_tree(name: str, text: str) -> str | None:
    antlr, errors = importlib.import_module("antlr4"), []

    def make(kind: str, stream: object) -> Any:
        made = getattr(importlib.import_module(name + kind), name + kind)(stream)
        listener = importlib.import_module("antlr4.error.ErrorListener").ErrorListener()
        listener.syntaxError = lambda *details: errors.append(details)
        made.removeErrorListeners()
        made.addErrorListener(listener)
        return made

    def written(node: Any) -> str:
        if isinstance(node, antlr.TerminalNode):
            return "" if node.symbol.type == antlr.Token.EOF else str(node.getText())
        return bracketed([written(child) for child in node.getChildren()])

    parser = make("Parser", antlr.CommonTokenStream(make("Lexer", antlr.InputStream(text))))
    tree = getattr(parser, parser.ruleNames[0])()
    return None if errors else written(tree)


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
        operators = dict(operator_cases(arguments.seed))
        judge.ask_for_trees(operators)
    print(*judge.failures, sep="\n", end="")
    count = len(cases) + len(operators)
    print(f"{count} grammars, {judge.comparisons} verdicts, {len(judge.failures)} failures")
    return 1 if judge.failures else 0


if __name__ == "__main__":
    sys.exit(main())
