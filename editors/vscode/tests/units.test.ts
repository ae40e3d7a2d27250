// These tests need no editor.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";

import * as oniguruma from "vscode-oniguruma";
import * as textmate from "vscode-textmate";

import manifest from "../package.json";
import { findBinary } from "../src/binary";
import { isPlainlySettings } from "../src/filter";
import { notice, securePage } from "../src/page";
import { withoutIcons, withoutLinks } from "../src/text";
import { readsAsGrammar } from "../src/verdict";

const SERVER = process.env.CFG_LSP ?? "";

function server(...args: string[]): string {
  return spawnSync(SERVER, args, { encoding: "utf8" }).stdout;
}

/** Reads the files as an editor does, without a byte order mark. */
function fixtures(folder: string): [name: string, text: string][] {
  const names = fs.readdirSync(`../fixtures/${folder}`);
  assert.notEqual(names.length, 0);
  const decoder = new TextDecoder();
  return names.map((name) => [
    name,
    decoder.decode(fs.readFileSync(`../fixtures/${folder}/${name}`)),
  ]);
}

test("the first filter rules out plain settings, and nothing else", () => {
  for (const folder of ["settings", "others", "grammars", "borderline"]) {
    for (const [name, text] of fixtures(folder)) {
      assert.equal(isPlainlySettings(text), folder === "settings", name);
    }
  }
});

test("the server tells grammars from other files", async () => {
  for (const folder of ["settings", "others", "grammars"]) {
    for (const [name, text] of fixtures(folder)) {
      assert.equal(await readsAsGrammar(SERVER, text), folder === "grammars", name);
    }
  }
  assert.equal(await readsAsGrammar(SERVER, "S -> a\0\0\0\x01"), false);
});

test("a program that checks nothing gives no verdict", async () => {
  for (const program of ["true", "false", "./no-such-server"]) {
    await assert.rejects(readsAsGrammar(program, "S -> a\n".repeat(100_000)));
  }
});

test("the manifest has the server's version and diagnostic codes", () => {
  assert.equal(server("--version").trim(), `cfg-lsp ${manifest.version}`);
  const { propertyNames } = manifest.contributes.configuration.properties["cfg-lsp.severity"];
  assert.deepEqual(
    propertyNames.enum,
    server("explain")
      .match(/^[a-z][a-z\d-]+/gm)
      ?.sort(),
  );
});

test("the server comes from the setting, else the extension, else PATH", (context) => {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), "cfg-lsp-binary-"));
  context.after(() => {
    fs.rmSync(root, { recursive: true });
  });
  const install = (folder: string) => {
    fs.mkdirSync(path.join(root, folder));
    fs.writeFileSync(path.join(root, folder, "cfg-lsp"), "", { mode: 0o755 });
    return path.join(root, folder, "cfg-lsp");
  };
  const [bundled, onPath] = [install("server"), install("bin")];
  const places = {
    setting: "",
    bundled: path.dirname(bundled),
    workspace: root,
    searchPath: path.dirname(onPath),
  };
  assert.equal(findBinary(places), bundled);
  assert.equal(findBinary({ ...places, bundled: root }), onPath);
  for (const setting of ["cfg-lsp", onPath, "bin/cfg-lsp"]) {
    assert.equal(findBinary({ ...places, setting }), onPath);
  }
  assert.equal(findBinary({ ...places, setting: "bin/cfg-lsp", workspace: undefined }), undefined);
  assert.equal(findBinary({ ...places, setting: "./bin" }), undefined);
  const searchPath = path.relative(".", places.searchPath);
  assert.equal(findBinary({ ...places, setting: "cfg-lsp", searchPath }), undefined);
});

test("users' text does not become markup", () => {
  assert.doesNotMatch(withoutLinks("[a](command:b) [c](command:d)"), /\]\(/);
  assert.doesNotMatch(withoutIcons("$(add)"), /\$\(/);
  const page = securePage(notice("<style></head>"), { nonce: "n", script: "$&", style: "s" });
  assert.match(page, /src="\$&#38;"><\/script><\/head><body><p>No report: &#60;style&#62;/);
});

async function loadTextMateGrammar(): Promise<textmate.IGrammar> {
  await oniguruma.loadWASM(fs.readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
  const file = "syntaxes/cfg-grammar.json";
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: () =>
      Promise.resolve(textmate.parseRawGrammar(fs.readFileSync(file, "utf8"), file)),
  });
  const grammar = await registry.loadGrammar("source.cfg-grammar");
  assert.ok(grammar);
  return grammar;
}

/** Writes each coloured token as `kind{token}`. */
function coloured(grammar: textmate.IGrammar, text: string): string {
  let state = textmate.INITIAL;
  const lines: string[] = [];
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const shown = tokens.map(({ startIndex, endIndex, scopes }) => {
      const kind = scopes.slice(1).at(-1)?.split(".")[0];
      const token = line.slice(startIndex, endIndex);
      return kind ? `${kind}{${token}}` : token;
    });
    lines.push(shown.join(""));
  }
  return lines.join("\n");
}

test("the TextMate grammar colours every notation", async () => {
  const grammar = await loadTextMateGrammar();
  for (const [text, expected] of Object.entries({
    "E'->+ T E'|ε": "entity{E'}keyword{->}+ entity{T} entity{E'}keyword{|}constant{ε}",
    "<a b> ::= x || <c> # d": "entity{<a b>} keyword{::=} x || entity{<c>} comment{# d}",
    "NP^<S> --> '#' [0.5]": "entity{NP^<S>} keyword{-->} string{'#'} constant{[0.5]}",
    '1. a = "|" b /* c */':
      'constant{1.} entity{a} keyword{=} string{"|"} b comment{/*}comment{ c }comment{*/}',
    "  | '\\' 'a'": "  keyword{|} string{'\\'} string{'a'}",
    "# cfg: target ll1": "comment{# }keyword{cfg: target}comment{ ll1}",
    ";; cfg: start s": "comment{;; }keyword{cfg: start}comment{ s}",
    "-- cfg: start s": "comment{-- }keyword{cfg: start}comment{ s}",
    "/* cfg: start s */": "comment{/* }keyword{cfg: start}comment{ s }comment{*/}",
    "(* cfg: start s *)": "comment{(* }keyword{cfg: start}comment{ s *)}",
    "⟨a b⟩ ⇒ x⟨c⟩": "entity{⟨a b⟩} keyword{⇒} xentity{⟨c⟩}",
    "a :: b ;; c": "entity{a} keyword{::} b comment{;; c}",
    "S \\to a": "entity{S} keyword{\\to} a",
    "a b = c (* d (* e *) *) f": "entity{a b} keyword{=} c comment{(* d (* e *) *)} f",
    "(* a\n(* b *) c\n*) d": "comment{(*}comment{ a}\ncomment{(* b *)}comment{ c}\ncomment{*)} d",
    "  ; (* a\nb *) c": "  ;comment{ (*}comment{ a}\ncomment{b }comment{*)} c",
    'a = ? " ?, b? c?': 'entity{a} keyword{=} string{? " ?}, b? c?',
    'a = #x20 [^"]* [a-z_] [b-part]':
      'entity{a} keyword{=} string{#x20} string{[^"]*} string{[a-z_]} [b-part]',
    "a = /[/'#]+/i b / c / d": "entity{a} keyword{=} string{/[/'#]+/i} b / c / d",
  })) {
    assert.equal(coloured(grammar, text), expected);
  }
});

test("a textbook's stars and brackets open no comment", async () => {
  const grammar = await loadTextMateGrammar();
  for (const body of ["E * (E)", "( *)", "(*)", "(*|+) E", "(* E )", "a ; (* E)", "a\n  (* E)"]) {
    assert.doesNotMatch(coloured(grammar, `E -> ${body}\nT -> (T *)`), /comment/, body);
  }
});
