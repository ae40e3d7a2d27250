"""Has the real Bison, Flex, C compiler, ANTLR and Lark judge the files that cfg-lsp has edited.

Each sample gets every refactoring and transformation that the server offers for it. The tool must
take each result, and the parser that it builds must then compute for each text what it did before.
"""

import argparse
import importlib
import json
import re
import subprocess
import sys
import tempfile
import typing
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from convert import run

# For each text, what the parser computes, or None if it rejects the text.
Results = list[str | None]


@dataclass(frozen=True)
class Sample:
    suffix: str
    text: str
    inputs: tuple[str, ...]
    # Each pair is the text of a cursor's or a selection's place, and a part of an action's title.
    # The whole grammar is transformed at the first.
    must_work: tuple[tuple[str, str], ...]
    selections: tuple[str, ...] = ()


SCANNER = r"""%option noyywrap
%{
#include "parser.h"
%}
%%
[0-9]+  { yylval.n = atoi(yytext); return NUM; }
[ \n]   ;
.       return yytext[0];
"""
BISON = Sample(
    ".y",
    r"""%{
#include <stdio.h>
int yylex(void);
void yyerror(const char *message) {}
%}
%union { int n; }
%token <n> NUM
%type <n> sum atom
%type <n> first
%destructor { (void) $$; } atom
%left '+' '-'
%left '*'
%precedence NEG
%%
lines : lines line | line ;
line : marks { printf("["); } sum ';' { printf("%d]", $3); }
     | first ';' { printf("%d", $first); }
     | '?' '!' '!' NUM ';' { printf("%d?", $4); }
     ;
marks : %empty | '=' '=' ;
first : '#' ':' NUM { $$ = $3; } ;
// Sums.
sum[all] : sum '*' sum { $$ = $1 * $3; }
    | sum '+' sum { $$ = $1 + $3; /* $2 */ }
    | sum[a] '-' sum[b] { $all = $a - $b; }
    | '-' sum %prec NEG { $$ = -$2; }
    | atom ;
atom : NUM | '(' sum ')' { $atom = $2; } ;
%%
int main(void) { return yyparse(); }
""",
    ("1+2*3; 9-3-2; == -2*-(3+4);", "#:7; ?!!5;", "1+;", "=1;"),
    (("sum[all]", "Layer"), ("atom ;", "Inline"), ("marks {", "Inline"), ("'!' '!'", "Extract")),
    ("'!' '!'", "'#' ':'", "NUM ';'"),
)
ANTLR = Sample(
    ".g4",
    """grammar NAME;
start returns [v] : marks left=expr (',' expr)* ends EOF {$v = $left.text};
marks : '=' '=' | '=' '!' | ;
ends : ends '.' | ';' ;
expr : expr '*' expr # Times // Tightest.
    | <assoc=right> expr '^' expr # Power
    | '(' sign expr ')' # Group
    | N # Number
    ;
sign : '+' | '-' ;
N : [0-9] ;
""",
    ("1*2^3^4;", "==(-1)*2,3;..", "=!(+1);", "=1;", "1"),
    (("sign expr", "Inline"), ("marks left", "Inline"), ("'(' sign", "Extract")),
    ("'(' sign", "'=' '!'"),
)
LARK = Sample(
    ".lark",
    """?start: _marks sum
_marks: "=" "=" | "=" "!" |
?sum: sum "+" product -> add  // Loosest.
    | product
?product: product "*" atom -> multiply
    | atom
?atom: N -> number
    | "[" pair{N} "]" -> both
pair{x}: x "," x
N: /[0-9]/
""",
    ("1+2*3", "==[1,2]*3+4", "=!1", "=1", "1+"),
    (("start:", "Left-factor all"), ("atom\n?atom", "Inline"), ('"+" product', "Extract")),
    ('"+" product', '"=" "!"'),
)


class Server:
    """A language server with one grammar open."""

    def __init__(self, binary: Path, path: Path) -> None:
        self.process = subprocess.Popen(
            [binary, "--stdio"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.uri, self.text = path.as_uri(), path.read_text("utf-8")
        actions = {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["refactor"]}}}
        self.ask("initialize", {"capabilities": {"textDocument": {"codeAction": actions}}})
        self.send({"method": "initialized", "params": {}})
        document = {"uri": self.uri, "languageId": "cfg", "version": 1, "text": self.text}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})

    def send(self, message: dict[str, Any]) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def ask(self, method: str, parameters: object) -> Any:
        assert self.process.stdout
        self.send({"id": method, "method": method, "params": parameters})
        while True:
            header = b"".join(iter(self.process.stdout.readline, b"\r\n"))
            message = json.loads(self.process.stdout.read(int(header.split()[1])))
            if message.get("id") == method:
                return message["result"]

    def edits(self, start: int, end: int, kinds: list[str]) -> Iterator[tuple[str, str]]:
        """Gives the title and the result of each refactoring there that is not refused."""
        parameters = {
            "textDocument": {"uri": self.uri},
            "range": {"start": self.position(start), "end": self.position(end)},
            "context": {"diagnostics": [], "only": kinds},
        }
        for action in self.ask("textDocument/codeAction", parameters) or []:
            if "edit" in action:
                text = self.text
                for edit in reversed(action["edit"]["changes"][self.uri]):
                    first, last = (self.offset(edit["range"][side]) for side in ("start", "end"))
                    text = text[:first] + edit["newText"] + text[last:]
                yield action["title"], text

    def position(self, offset: int) -> dict[str, int]:
        lines = self.text[:offset].split("\n")
        return {"line": len(lines) - 1, "character": len(lines[-1])}

    def offset(self, position: dict[str, int]) -> int:
        above = self.text.split("\n")[: position["line"]]
        return sum(len(line) + 1 for line in above) + position["character"]


def all_edits(binary: Path, sample: Sample, folder: Path) -> dict[str, str]:
    """Returns each text that an action gives, with that action's title."""
    path = folder / f"NAME{sample.suffix}"
    path.write_text(sample.text, "utf-8")
    server, found = Server(binary, path), {}
    heads = re.findall(r"^\??(\w+)", sample.text, re.MULTILINE)
    places = [(use.start(), use.start()) for use in re.finditer("|".join(heads), sample.text)]
    for selected in sample.selections:
        places.append((sample.text.index(selected), sample.text.index(selected) + len(selected)))
    titles: dict[int, str] = {}
    first = sample.text.index(sample.must_work[0][0])
    for start, end in places:
        # The transformations are the same anywhere, and take the most time.
        kinds = ["refactor"] if start == first else ["refactor.inline", "refactor.extract"]
        for title, text in server.edits(start, end, kinds):
            found[text] = title
            titles[start] = titles.get(start, "") + title
    server.process.kill()
    server.process.wait()
    for place, title in sample.must_work:
        if title not in titles.get(sample.text.index(place), ""):
            sys.exit(f"`{title}` is not offered at `{place}` in the {sample.suffix} sample")
    return found


def run_bison(texts: list[str], folder: Path) -> Iterator[Results]:
    (folder / "scanner.l").write_text(SCANNER, "utf-8")
    grammar, parser, program = folder / "parser.y", folder / "parser.c", folder / "parser"
    run("flex", "-o", folder / "scanner.c", folder / "scanner.l")
    for number, text in enumerate(texts):
        grammar.write_text(text, "utf-8")
        run("bison", "-Werror", "-d", "-o", parser, grammar)
        # No edit changes a token, so the first scanner serves all the parsers.
        if number == 0:
            run("cc", "-c", "-o", folder / "scanner.o", folder / "scanner.c")
        run("cc", "-o", program, parser, folder / "scanner.o")
        runs = [
            subprocess.run([program], input=typed, capture_output=True, text=True, check=False)
            for typed in BISON.inputs
        ]
        yield [None if done.returncode else done.stdout for done in runs]


def run_antlr(texts: list[str], folder: Path) -> Iterator[Results]:
    """The result is the start rule's value, and the text of each labelled alternative."""
    paths = [folder / f"G{number}.g4" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text.replace("NAME", path.stem), "utf-8")
    run("antlr4", "-Dlanguage=Python3", "-no-listener", "-o", folder, *paths)
    sys.path.insert(0, str(folder))
    # The runtime that matches Debian's ANTLR imports a module that Python 3.13 has dropped.
    sys.modules.setdefault("typing.io", typing)
    antlr = importlib.import_module("antlr4")

    def labelled(node: Any) -> str:
        inner = "".join(map(labelled, getattr(node, "children", None) or []))
        label = type(node).__name__.removesuffix("Context")
        is_labelled = f"# {label}" in ANTLR.text
        return f"{label}({node.getText()} {inner})" if is_labelled else inner

    def result(name: str, typed: str) -> str | None:
        lexer, parser = (
            getattr(importlib.import_module(name + kind), name + kind)
            for kind in ("Lexer", "Parser")
        )
        parser = parser(antlr.CommonTokenStream(lexer(antlr.InputStream(typed))))
        parser.removeErrorListeners()
        parser._errHandler = antlr.BailErrorStrategy()
        try:
            tree = parser.start()
        except antlr.error.Errors.ParseCancellationException:
            return None
        return f"{tree.v} {labelled(tree)}"

    for path in paths:
        yield [result(path.stem, typed) for typed in ANTLR.inputs]


def run_lark(texts: list[str], _folder: Path) -> Iterator[Results]:
    """The result is the tree, without the nodes that have no alias."""
    lark = importlib.import_module("lark")

    def aliased(node: Any) -> str:
        if not isinstance(node, lark.Tree):
            return str(node)
        inner = "".join(map(aliased, node.children))
        return f"{node.data}({inner})" if f"-> {node.data}" in LARK.text else inner

    def result(parser: Any, typed: str) -> str | None:
        try:
            return aliased(parser.parse(typed))
        except lark.UnexpectedInput:
            return None

    for parser in map(lark.Lark, texts):
        yield [result(parser, typed) for typed in LARK.inputs]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    binary = parser.parse_args().binary.resolve()
    tools: dict[Sample, Callable[[list[str], Path], Iterator[Results]]]
    tools = {BISON: run_bison, ANTLR: run_antlr, LARK: run_lark}
    failures = 0
    for sample, tool in tools.items():
        with tempfile.TemporaryDirectory() as folder:
            edited = all_edits(binary, sample, Path(folder))
            before, *others = tool([sample.text, *edited], Path(folder))
        assert None in before and any(before), f"the inputs tell nothing apart: {before}"
        for (text, title), after in zip(edited.items(), others, strict=True):
            if after != before:
                failures += 1
                print(f"After `{title}` the parser gives {after}, and not {before}:\n{text}")
        print(f"{sample.suffix}: {len(edited)} edited files")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
