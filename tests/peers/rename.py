"""Renames through the server, and has the real tools build and run the grammar before and after."""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlparse

import lark

BISON = {
    "sums.y": r"""%{
#include <stdio.h>
int yylex(void);
void yyerror(const char *message) { puts(message); }
%}
%code { static int is_number(int kind) { return kind == T_NUM; } }
%locations
%define api.token.prefix {T_}
%define api.value.type union
%token <int> NUM
%token MINUS "-"
%type <int> sum
%left MINUS
%destructor { (void) $$; } sum
%start line
%%
sum : sum[left] "-" sum[right] { $sum = $left - $right; }
    | MINUS sum[inner] %prec MINUS { $[sum] = -$inner; }
    | NUM { $$ = $NUM * is_number(T_NUM); } ;
line : sum { printf("$sum NUM %d %d\n", $sum, @sum.first_line); } ;
%%
int main(void) { return yyparse(); }
""",
    "sums.l": r"""%option noyywrap
%{
#include "parser.h"
%}
%%
[0-9]+ { yylval.T_NUM = atoi(yytext); return T_NUM; }
-|MINUS return T_MINUS;
""",
}
ANTLR = {
    "Shop.g4": """parser grammar Shop;
options { tokenVocab = Words; }
import Fruit;
cart : fruit {count($fruit.text);} (AND WORD {count($WORD.text);})* EOF ;
""",
    "Fruit.g4": "parser grammar Fruit;\nfruit : WORD | NUMBER fruit ;\n",
    "Words.g4": """lexer grammar Words;
tokens { NUMBER }
AND : 'and' ;
WORD : LETTER+ ;
DIGITS : [0-9]+ -> type(NUMBER) ;
fragment LETTER : [a-z] ;
""",
}
LARK = {
    "lists.lark": """start: many{item}
many{x}: x ("," x)*
item: INT | WORD | pair
%extend item: "(" item ")"
%import common (INT, WS)
%import common.CNAME -> WORD
%import .pairs.pair
%ignore WS
""",
    "pairs.lark": 'pair: "<" MARK MARK ">"\nMARK: "!"\n',
}


def rename(server: str, path: Path, old: str, new: str) -> None:
    """Renames at the first word `old` of the file, and writes every file that changes."""
    text = path.read_text()
    found = re.search(rf"(?<![A-Za-z]){old}\b", text)
    assert found, old
    lines = text[: found.start()].split("\n")
    document = {"uri": path.as_uri()}
    opened = {**document, "languageId": "", "version": 1, "text": text}
    position = {"line": len(lines) - 1, "character": len(lines[-1])}
    with subprocess.Popen([server], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:

        def send(method: str, params: Any, **rest: int) -> Any:
            assert process.stdin and process.stdout
            body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **rest})
            process.stdin.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
            process.stdin.flush()
            while rest:
                length = int(process.stdout.readline().split(b":")[1])
                process.stdout.readline()
                if "method" not in (message := json.loads(process.stdout.read(length))):
                    return message

        send("initialize", {"capabilities": {}}, id=1)
        send("textDocument/didOpen", {"textDocument": opened})
        params = {"textDocument": document, "position": position, "newName": new}
        answer = send("textDocument/rename", params, id=2)
        process.kill()
    assert "error" not in answer, f"{old}: {answer}"
    for uri, edits in answer["result"]["changes"].items():
        changed = Path(unquote(urlparse(uri).path))
        lines = changed.read_text().split("\n")
        for edit in reversed(edits):
            start, end = edit["range"]["start"], edit["range"]["end"]
            line = lines[start["line"]]
            kept = line[: start["character"]], line[end["character"] :]
            lines[start["line"]] = edit["newText"].join(kept)
        changed.write_text("\n".join(lines))


def run(folder: Path, command: str, text: str = "") -> str:
    words = command.split()
    done = subprocess.run(
        words, cwd=folder, input=text, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, f"{command}: {done.stdout}{done.stderr}"
    return done.stdout


def with_bison(folder: Path) -> str:
    run(folder, "bison -d -o parser.c sums.y")
    run(folder, "flex -o lexer.c sums.l")
    run(folder, "cc -o sums parser.c lexer.c")
    return run(folder, "./sums", "9-3MINUS-2")


def with_antlr(folder: Path) -> str:
    """Gives the tables of the lexer and the parser, with their names."""
    run(folder, "antlr4 -Werror Words.g4 Shop.g4")
    return "".join((folder / f"{name}.interp").read_text() for name in ("Words", "Shop"))


def with_lark(folder: Path) -> str:
    return str(lark.Lark.open(str(folder / "lists.lark")).parse("1, (a), <!!>").pretty())


def check(server: str, files: dict[str, str], build: Callable[[Path], str], places: str) -> None:
    """Each of `places` is a file and a name in it."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, text in files.items():
            (folder / name).write_text(text)
        before = build(folder)
        for place in places.split():
            name, old = place.split(":")
            rename(server, folder / name, old, old + ("_NEW" if old.isupper() else "_new"))
            assert "_new" in (folder / name).read_text().lower(), place
        after = re.sub("_new|_NEW", "", build(folder))
        assert after == before, f"{before}\nbecame\n{after}"


def main() -> None:
    server = sys.argv[1]
    check(server, BISON, with_bison, "sums.y:sum sums.y:line sums.y:MINUS sums.l:NUM")
    antlr_places = "Shop.g4:WORD Fruit.g4:fruit Words.g4:NUMBER Words.g4:LETTER Words.g4:AND"
    check(server, ANTLR, with_antlr, antlr_places)
    lark_places = "lists.lark:many lists.lark:item lists.lark:INT lists.lark:WORD pairs.lark:pair"
    check(server, LARK, with_lark, f"{lark_places} lists.lark:WS pairs.lark:MARK")


if __name__ == "__main__":
    main()
