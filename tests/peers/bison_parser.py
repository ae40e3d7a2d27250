"""Holds cfg-lsp against the real Bison on random grammars with conflicts and precedence.

Bison's XML report has the tables of the parser that it generates, with its default reductions.
cfg-lsp must give that parser's verdicts and trees, count the same conflicts, call dead whatever
Bison finds useless but nothing that the parser takes, and call no level useless that Bison uses.
"""

import argparse
import itertools
import json
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

TERMINALS = ("'a'", "'b'", "'c'")
TEXTS = ["".join(text) for size in range(5) for text in itertools.product("abc", repeat=size)]
# A table with a cycle reduces for ever, and such a text counts as rejected.
MOST_MOVES = 500


def random_grammar(rng: random.Random) -> list[str]:
    """Gives the lines of a file in which each alternative has one to itself."""
    lines = [f"%define lr.type {rng.choice(['lalr', 'ielr', 'ielr', 'canonical-lr'])}"]
    for terminal in rng.sample(TERMINALS, rng.randrange(4)):
        lines.append(f"%{rng.choice(['left', 'right', 'nonassoc', 'precedence'])} {terminal}")
    lines.append("%%")
    heads = ["s", "x", "y", "z"][: rng.randint(2, 4)]
    for head in heads:
        sizes = rng.choices([0, 1, 1, 2, 2, 3, 3], k=rng.randint(2, 3))
        bodies = {" ".join(rng.choices([*heads, *TERMINALS], k=size)) for size in sizes}
        lines += [f"{head} : {body or '%empty'} ;" for body in sorted(bodies)]
    return lines


class Parser:
    """The parser of a report. Its rules are numbered from 1, in the order of the file."""

    def __init__(self, report: ElementTree.Element) -> None:
        self.rules = {
            int(rule.attrib["number"]): (rule.findtext("lhs", ""), len(rule.findall("rhs/symbol")))
            for rule in report.findall("grammar/rules/rule")
        }
        self.rows: list[dict[str, dict[str, str]]] = []
        for state in report.findall("automaton/state"):
            # An error through %nonassoc overrides the other actions, so it is entered last.
            paths = ["reductions/reduction[@enabled='true']", "transitions/*", "errors/*"]
            actions = [action for path in paths for action in state.findall(f"actions/{path}")]
            self.rows.append({action.attrib["symbol"]: action.attrib for action in actions})

    def run(self, text: str, taken: set[int]) -> list[int] | None:
        """Gives the left parse of a text that it accepts."""
        tokens = [*(f"'{letter}'" for letter in text), "$end"]
        stack: list[tuple[int, list[int]]] = [(0, [])]
        for _ in range(MOST_MOVES):
            row = self.rows[stack[-1][0]]
            action = row.get(tokens[0]) or row.get("$default", {})
            if "state" in action and tokens[0] == "$end":
                taken.update(stack[-1][1])
                return stack[-1][1]
            if "state" in action:
                tokens.pop(0)
                stack.append((int(action["state"]), []))
            elif "rule" in action:
                head, size = self.rules[int(action["rule"])]
                below = len(stack) - size
                children = [rule for _, rules in stack[below:] for rule in rules]
                del stack[below:]
                target = int(self.rows[stack[-1][0]][head]["state"])
                stack.append((target, [int(action["rule"]), *children]))
            else:
                break
        return None


def answer(binary: Path, *arguments: str | Path) -> Any:
    command = [binary, arguments[0], "--format", "json", *arguments[1:]]
    return json.loads(subprocess.run(command, capture_output=True, check=False).stdout)


def differences(binary: Path, folder: Path, lines: list[str]) -> Iterator[str]:
    grammar, report = folder / "g.y", folder / "g.xml"
    grammar.write_text("\n".join(lines) + "\n")
    command = ["bison", "-Wprecedence", f"--xml={report}", "-o", str(folder / "g.c"), str(grammar)]
    bison = subprocess.run(command, capture_output=True, text=True, check=False)
    if bison.returncode != 0 or "useless in grammar" in bison.stderr:
        return
    parser, first_rule = Parser(ElementTree.parse(report).getroot()), lines.index("%%") + 1
    taken: set[int] = set()
    files = [folder / f"{index}.txt" for index in range(len(TEXTS))]
    for text, result in zip(
        TEXTS, answer(binary, "parse", grammar, "--input", *files), strict=True
    ):
        theirs = parser.run(text, taken)
        if (result["left_parse"] if result["accepted"] else None) != theirs:
            yield f"`{text}` has the left parse {theirs}, but: {result['message']}"

    # With a count that cannot be right, a message states the real one.
    grammar.write_text("%expect 999 " + grammar.read_text())
    found = answer(binary, "check", grammar)
    stated = next(entry["message"] for entry in found if "This expects" in entry["message"])
    for kind in ("shift/reduce", "reduce/reduce"):
        counts = [
            re.findall(rf"(\d+) {kind}", text) for text in (bison.stderr, stated.split("has")[1])
        ]
        if counts[0][:1] != counts[1][:1]:
            yield f"Bison counts {counts[0][:1]} {kind} conflicts, but: {stated}"

    def lines_of(code: str) -> set[int]:
        return {entry["range"]["start"]["line"] for entry in found if entry["code"] == code}

    def warned(words: str) -> set[int]:
        return {int(line) for line in re.findall(rf":(\d+)\.\S+ warning: {words}", bison.stderr)}

    dead = lines_of("dead-alternative")
    # A message speaks for all the rules that die of one cause.
    are_grouped = any("also rules out" in entry["message"] for entry in found)
    if (missed := warned("rule useless in parser") - dead) and not are_grouped:
        yield f"the rules in the lines {missed} are dead"
    if alive := {first_rule + rule for rule in taken} & dead:
        yield f"the rules in the lines {alive} are alive"
    if missed := warned("useless precedence") - lines_of("useless-precedence"):
        yield f"the levels in the lines {missed} are useless"


def main() -> int:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("binary", type=Path)
    options.add_argument("--seed", type=int, default=1)
    options.add_argument("--grammars", type=int, default=150)
    arguments = options.parse_args()
    rng, failures = random.Random(arguments.seed), 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for index, text in enumerate(TEXTS):
            (folder / f"{index}.txt").write_text(text)
        for _ in range(arguments.grammars):
            lines = random_grammar(rng)
            if found := list(differences(arguments.binary, folder, lines)):
                failures += 1
                print(*lines, *found[:3], "", sep="\n")
    print(f"{failures} of {arguments.grammars} grammars differ")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
