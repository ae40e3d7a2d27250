"""Builds random lexers and grammars with the real Flex and Bison, and has them read random texts.

cfg-lsp must find the same tokens in the same start conditions, and give the same verdicts. Each
rule that it calls shadowed must be one of which Flex says that it cannot be matched.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

CONDITIONS = ("", "", "", "<*>", "<ONE>", "<TWO>", "<INITIAL,TWO>")
PATTERNS = (
    *("a", '"ab"', "b+", "[ab]+", "[^a\\n]", "{LETTER}{2}", "a|bc", "(ab?){1,2}", "c.", "\\n", "A"),
    *("^a", "^{LETTER}+", "b$", "a/b", "a+/c", "c/[ab]+", "[[:upper:]]+", "[a-c]{-}[b]", "(?i:c)"),
)
ACTIONS = (
    "return X;",
    "{ return(Y); }",
    "{ /* } */ count++; return 'a'; }",
    "return yytext[0];",
    "GIVE(Y);",
    "|",
    ";",
    "BEGIN(ONE);",
    "{ BEGIN INITIAL; return X; }",
    "{\n  yy_push_state(TWO);\n  return Y;\n}",
    "{ yy_push_state(ONE); yy_pop_state(); }",
    "{ yyless(1); return X; }",
    "yyterminate();",
)
# No grammar has a conflict, so the language alone decides.
GRAMMARS = (
    "s : %empty | s X | s Y | s 'a' | s 'b' ;",
    "s : X s Y | 'a' | 'b' s | %empty ;",
    "s : t | s Y t ;\nt : X | 'a' 'b' | 'b' ;",
)
LEXER = """%option noyywrap stack {options}
%s ONE
%x TWO
LETTER [a-c]
%{{
#include "parser.h"
#define YY_DECL int scan(void)
#define YY_USER_ACTION condition = YY_START;
#define ECHO
#define GIVE(token) return token
int count, condition;
%}}
%%
{rules}
%%
int yylex(void) {{
  condition = YY_START; /* Flex leaves YY_USER_ACTION out of some rules with a bar. */
  int token = scan();
  const char *name = token == X ? "X" : token == Y ? "Y" : token == 'a' ? "a" : "b";
  if (token == X || token == Y || token == 'a' || token == 'b')
    printf("%s:%d:%d ", name, condition, (int) yyleng);
  return token;
}}
int main(int count, char **texts) {{
  while (*++texts) {{
    YY_BUFFER_STATE buffer = yy_scan_string(*texts);
    BEGIN(INITIAL);
    puts(yyparse() ? "rejected" : "accepted");
    yy_delete_buffer(buffer);
  }}
}}
"""
PARSER = "%{\nint yylex(void); void yyerror(const char *message) {}\n%}\n%token X Y\n%%\n"
MODES = ("INITIAL", "ONE", "TWO")
TEXTS = 60


def random_lexer(rng: random.Random) -> str:
    patterns = rng.sample(PATTERNS, 7)
    rules = [f"{rng.choice(CONDITIONS)}{pattern}  {rng.choice(ACTIONS)}" for pattern in patterns]
    rules.append(f"{rng.choice(CONDITIONS)}[ab]  return yytext[0];")
    return LEXER.format(options=rng.choice(["", "", "caseless"]), rules="\n".join(rules))


def run(folder: Path, *command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def described(result: dict[str, Any]) -> str:
    """Puts a result as the generated program does, which stops at the token that it refuses."""
    tokens = result["tokens"] if result["accepted"] else result["tokens"][: result["position"] + 1]
    words = [
        f"{token['terminal']}:{MODES.index(token['mode'])}:{len(token['text'])}"
        for token in tokens
        if token["terminal"]
    ]
    verdict = {True: "accepted", False: "rejected", None: "no verdict"}[result["accepted"]]
    return " ".join([*words, verdict])


def differences(server: str, folder: Path, rng: random.Random) -> Iterator[str]:
    (folder / "lexer.l").write_text(random_lexer(rng))
    (folder / "parser.y").write_text(f"{PARSER}{rng.choice(GRAMMARS)}\n")
    warnings = run(folder, "flex", "-o", "lexer.c", "lexer.l").stderr
    run(folder, "bison", "-d", "-o", "parser.c", "parser.y").check_returncode()
    run(folder, "cc", "-w", "-o", "program", "lexer.c", "parser.c").check_returncode()
    texts = ["".join(rng.choices("aaabbbcA\n", k=rng.randrange(7))) for _ in range(TEXTS)]
    names = [f"{index}.txt" for index in range(TEXTS)]
    for name, text in zip(names, texts, strict=True):
        (folder / name).write_text(text)

    theirs = run(folder, "./program", *texts).stdout.splitlines()
    parse = [server, "parse", "--format", "json", "--show", "tokens", "parser.y", "--input", *names]
    ours = map(described, json.loads(run(folder, *parse).stdout))
    for text, own, wanted in zip(texts, ours, theirs, strict=True):
        if own != wanted:
            yield f"{text!r}: `{own}`, and not `{wanted}`"

    # Flex does not look for such rules once a trailing context has no fixed length.
    if "made variable" in warnings:
        return
    unmatchable = re.findall(r":(\d+): warning, rule cannot be matched", warnings)
    lines = (folder / "lexer.l").read_text().splitlines()
    for found in json.loads(run(folder, server, "check", "--format", "json", "lexer.l").stdout):
        line = found["range"]["start"]["line"]
        # Flex names the last line of an action, and miscounts beside `|`.
        is_near = any(-1 <= int(number) - line <= 3 for number in unmatchable)
        if found["code"] != "shadowed-token" or not is_near:
            yield f"`{lines[line - 1]}`: {found['message']}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("server", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--lexers", type=int, default=15)
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    failures = 0
    for _ in range(arguments.lexers):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            found = list(differences(str(arguments.server.resolve()), folder, rng))
            if found:
                failures += 1
                files = [folder / "lexer.l", folder / "parser.y"]
                rules = [file.read_text().split("%%")[1] for file in files]
                print(*found[:3], *rules, sep="\n")
    print(f"{arguments.lexers - failures} of {arguments.lexers} lexers agree with Flex and Bison")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
