// These tests drive the installed extension. The workspace is untrusted until the last test, and
// names a server that does not exist, so every other test shows that this setting is ignored.

/// <reference lib="dom" />

import assert from "node:assert/strict";
import fs from "node:fs";
import { after, afterEach, before, test } from "node:test";

import type { Locator } from "playwright-core";

import { Workbench } from "./workbench";

const EXPRESSIONS = `Expr   -> Expr + Term | Term
Term   -> Factor * Term | Factor
Factor -> ( Expr ) | id

# cfg: accept id + id * id
`;
const SUMS = "Sum -> Sum + id | id\n";

/** Most lines end in a word for which something else is suggested. */
const TYPED = {
  "typed-spaced.cfg": "S -> A B\nA -> b A | a\nB -> c B | b\nB -> Rest r\nRest -> t\nRest -> e\n",
  "typed-compact.cfg": "S → aSb | T\nT → cT | e\nT → s\n",
  "typed.bnf": "<list> ::= <item> <list> | l\n<item> ::= it | i\n| list\n",
  "typed-ebnf.cfg": `list = item | it\nitem = "(" { item } ")" | '"' [ it ] '"' | list\nit = "\\"" | "i"\n`,
  "typed-nltk.cfg": "%start S\nS -> NP VP | N\nNP -> 'she' | N\nVP -> 'saw' N\nN -> 'it' | \n",
  "typed-options.cfg":
    "Sum -> Sum + id | i\n# c\n# cfg: accept i + id\n# cfg: reject \n# cfg: target lr1\n",
};

const FORMATS = {
  "list.ebnf": 'list = "(" , { item } , ")" ;\nitem = "a" | list | missing ;\n',
  "sum.y":
    "%token NUMBER\n%%\nsum : sum '+' sum { $$ = $1 + $3; }\n    | NUMBER ;\n%%\nint main() {}\n",
  "sum.gbnf": 'root ::= root "+" digit | digit\ndigit ::= [0-9]\n',
  "owned.yy": "%%\nsum : sum '+' sum | 'n' ;\n",
  "Words.g4": "parser grammar Words;\noptions { tokenVocab = Letters; }\nword : 'a' 'b' EOF ;\n",
  "Letters.g4": "lexer grammar Letters;\nA : 'a' ;\n",
};

const REWRITES = ["Transform…", "Rename Symbol", "Format Document"];

const code = new Workbench();

before(() =>
  code.start({
    ".vscode/settings.json": JSON.stringify({
      "cfg-lsp.server.path": "./no-such-server",
      "files.associations": { "mine.cfg": "ini" },
    }),
    "expressions.cfg": EXPRESSIONS,
    ...FORMATS,
    "else.cfg": "Stmt -> if Cond Stmt | if Cond Stmt else Stmt | go\nCond -> yes | no\n",
    "empty.cfg": "",
    "grub.cfg": fs.readFileSync("../fixtures/others/grub.cfg", "utf8"),
    "markup.cfg": `S -> '<img src=x>' Rest\nRest -> '</style>' | '$&'\n`,
    "mine.cfg": SUMS,
    "snippets.cfg": "A -> b\n",
    ...Object.fromEntries(Object.keys(TYPED).map((name) => [name, ""])),
    "new.cfg": "",
    "notes.md": "```cfg\nSum -> 'id' /* open\n```\n\nafter\n",
    "pane.cfg": EXPRESSIONS,
    "report.cfg": EXPRESSIONS,
    "setup.cfg": fs.readFileSync("../fixtures/settings/setup.cfg", "utf8"),
    "sums.cfg": SUMS,
    "tangled.cfg": "S -> S S | a S b | a | b\n",
  }),
);
afterEach(async (context) => {
  await code.screenshot(context.name.replace(/\W+/g, "-"));
  await code.press("Escape");
});
after(() => code.stop());

function line(editor: Locator, text: string): Locator {
  return editor.locator(".view-line", { hasText: text });
}

/** Waits until the pane's first tree has these leaves. */
async function expectLeaves(leaves: string): Promise<void> {
  const drawn = code.panel().locator("#parse .tree").first().locator(".leaf");
  await code.until(
    `the leaves are ${leaves}`,
    async () => (await drawn.allTextContents()).join(" ") === leaves,
  );
}

async function expectDiagram(head: string): Promise<void> {
  await code.panel().locator("#diagram figcaption").getByText(head, { exact: true }).waitFor();
}

/** Waits until the symbols of an editor and of the panel have the same colours. */
async function expectSameColours(editor: Locator, nonterminal: string, terminal: string) {
  const style = (element: Locator, property: string) =>
    element.first().evaluate((it, name) => getComputedStyle(it).getPropertyValue(name), property);
  for (const [symbol, node] of [
    [nonterminal, ".branch"],
    [terminal, ".leaf"],
  ] as const) {
    const written = editor.locator(".view-line span span").getByText(symbol, { exact: true });
    await code.until(
      `${symbol} has one colour`,
      async () =>
        (await style(written, "color")) === (await style(code.panel().locator(node), "fill")),
    );
  }
}

/** Waits until the editor's context menu has just these of the entries that are for grammars. */
async function expectMenu(wanted: string[]): Promise<void> {
  const entries = code.page.locator(".monaco-menu .action-label");
  await code.until(`the menu has ${wanted.join(", ")}`, async () => {
    await code.repeatUntil(entries.first(), () => code.press("Shift+F10"));
    const titles = await entries.allInnerTexts();
    await code.press("Escape");
    return ["Parse a Sentence", ...REWRITES].every(
      (it) => titles.includes(it) === wanted.includes(it),
    );
  });
}

async function setTheme(name: string): Promise<void> {
  await code.command("Preferences: Color Theme");
  await code.pick(name);
}

async function closeOtherGroups(): Promise<void> {
  await code.page.locator(".editor-group-container").first().locator(".tab.active").click();
  await code.command("View: Close Editors in Other Groups");
  await code.until(
    "no panel is left",
    async () => (await code.page.locator("iframe.webview").count()) === 0,
  );
}

test("see a fault, hover, fix it from the light bulb and undo", async () => {
  const editor = await code.open("expressions.cfg");
  await code.expectLanguage("Context-Free Grammar");
  await editor.locator(".squiggly-info").first().waitFor();

  const hover = editor.locator(".monaco-hover", { hasText: "FOLLOW" });
  await code.repeatUntil(hover, () => code.press("Control+K", "Control+I"));
  assert.match(await hover.innerText(), /FIRST.*id[^]*FOLLOW.*\+/);
  await code.screenshot("hover");

  await code.press("Escape", "Control+Home", ...Array<string>(11).fill("ArrowRight"));
  // Until the bulb shows a preferred fix, it is still the one for the cursor's earlier place.
  const bulb = editor.locator("[class*=codicon-][class*=bulb][class*=auto]").first();
  const fix = code.page.locator(".action-widget .focused", { hasText: "the left recursion of" });
  await code.repeatUntil(fix, async () => {
    await code.press("Escape");
    await bulb.click();
  });
  await code.screenshot("fixes");
  await code.press("Enter");
  await line(editor, "Expr' -> + Term Expr' | ε").waitFor();
  await editor.locator(".codelens-decoration").waitFor();
  await code.screenshot("fixed");

  await code.press("Control+Z");
  await line(editor, "Expr -> Expr + Term | Term").waitFor();
  await code.page.locator(".tab.active:not(.dirty)", { hasText: "expressions.cfg" }).waitFor();
});

test("settings files, and files that the user gave a language, stay as they were", async () => {
  for (const [name, language] of [
    ["setup.cfg", "Properties"],
    ["mine.cfg", "Ini"],
    ["grub.cfg", "Properties"],
  ] as const) {
    await code.open(name);
    // Once a later file has its lens, the extension has seen this one.
    await (await code.open("sums.cfg")).locator(".codelens-decoration").waitFor();
    const editor = await code.open(name);
    await code.expectLanguage(language);
    assert.equal(await editor.locator("[class*=squiggly]").count(), 0);
  }
});

test("a new file is taken once it holds a rule", async () => {
  const editor = await code.open("new.cfg");
  await code.page.keyboard.insertText("name = name");
  await code.expectLanguage("Context-Free Grammar");
  await code.page.keyboard.insertText("less");
  await code.expectLanguage("Properties");

  await code.press("Control+A");
  await code.page.keyboard.insertText("S -> a Missing | Other\nOther -> b");
  await code.expectLanguage("Context-Free Grammar");
  await editor.locator(".squiggly-error").waitFor();
});

for (const [name, text] of Object.entries(TYPED)) {
  test(`typing ${name} key by key gives just that text`, async () => {
    await code.open(name);
    const endOfFirstRule = text.indexOf("\n", text.search(/[>→=]/)) + 1;
    await code.type(text.slice(0, endOfFirstRule));
    await code.expectLanguage("Context-Free Grammar");
    await code.type(text.slice(endOfFirstRule));
    assert.equal(await code.save(name), text);
  });
}

test("Enter ends a line, Tab takes a suggestion, and snippets start a line", async () => {
  await code.open("snippets.cfg");
  await code.expectLanguage("Context-Free Grammar");
  await code.editor("snippets.cfg").locator(".codelens-decoration").waitFor();
  await code.press("Control+End");
  await code.type("A -> b A | a");
  await code.suggest("A");
  assert.equal(await code.suggestions().filter({ hasText: "accept" }).count(), 0);
  await code.press("Enter");
  await code.type("A -> eps");
  await code.suggest("ε");
  await code.press("Tab", "Enter");
  await code.type("acc");
  await code.suggest("accept");
  await code.press("Tab");
  await code.type("b\n");
  await code.command("Snippets: Insert Snippet");
  await code.pick("A rule with two alternatives");
  assert.equal(
    await code.save("snippets.cfg"),
    "A -> b\nA -> b A | a\nA -> ε\n# cfg: accept b\nHead -> first | second",
  );
});

test("the lens opens the report, which is themed, leads to rules and follows edits", async () => {
  const editor = await code.open("report.cfg");
  await editor.locator(".codelens-decoration a", { hasText: "unambiguous" }).click();
  await code.panel().getByRole("heading", { name: "report.cfg" }).waitFor();
  await code.screenshot("report");

  const background = "getComputedStyle(document.querySelector('.monaco-editor')).backgroundColor";
  assert.equal(
    await code.panel().locator("body").evaluate("getComputedStyle(document.body).backgroundColor"),
    await code.page.evaluate(background),
  );

  const fold = code.panel().locator("details.section").first();
  await fold.locator("summary").first().click();
  await code.repeatUntil(code.cursorAt(3), () =>
    code.panel().locator('[data-line="3"]').first().click(),
  );
  await code.press("End");
  await code.page.keyboard.insertText(" | number");
  await code.panel().getByText("number", { exact: true }).first().waitFor();
  assert.notEqual(await fold.getAttribute("open"), null);
  await code.screenshot("report-edited");

  await code.panel().getByRole("heading", { name: "report.cfg" }).click();
  await code.command("Grammar: Export the Report");
  const target = code.page.locator(".quick-input-box input");
  await code.until("a name is proposed", async () =>
    (await target.inputValue()).endsWith("report.html"),
  );
  await code.press("Enter");
  await code.until("the report is saved", () =>
    /^<!DOCTYPE[^]*number/.test(code.read("report.html")),
  );
  await closeOtherGroups();
});

test("markup in a grammar stays text in the report and the pane", async () => {
  await code.open("markup.cfg");
  await code.expectLanguage("Context-Free Grammar");
  await code.command("Grammar: Show Report");
  await code.panel().getByText("<img src=x>").first().waitFor();
  assert.equal(await code.panel().locator("img").count(), 0);
  const policy = code.panel().locator("meta[http-equiv=Content-Security-Policy]");
  assert.match((await policy.getAttribute("content")) ?? "", /^default-src 'none';(?!.*unsafe)/);
  await closeOtherGroups();

  await code.command("Grammar: Parse a Sentence");
  await code.panel().locator("#sentence").fill("<img src=x> <img src=y>");
  await code.panel().locator("#parse .warning", { hasText: "<img" }).waitFor();
  assert.equal(await code.panel().locator("img").count(), 0);
  await closeOtherGroups();
});

test("the pane follows the sentence, the grammar and the cursor, and outlives a reload", async () => {
  const editor = await code.open("pane.cfg");
  await code.command("Grammar: Parse a Sentence");
  const field = code.panel().locator("#sentence");
  await code.panel().locator("#parse .tree").waitFor();
  await code.panel().locator("#sentence:focus").waitFor();
  await code.type("id + 7 * id");
  await code.panel().locator("#backdrop mark", { hasText: "7" }).waitFor();
  await expectDiagram("Expr");
  await code.screenshot("pane-stop");

  await line(editor, "Factor -> (").click();
  await expectDiagram("Factor");
  await code.press("End");
  await code.type(" | 7");
  await expectLeaves("id + 7 * id");
  await code.repeatUntil(code.cursorAt(2), () =>
    code.panel().locator(".branch", { hasText: "Term" }).last().click(),
  );
  await expectDiagram("Term");
  await expectSameColours(editor, "Factor", "id");
  await code.save("pane.cfg");
  await code.screenshot("pane");

  await code.command("Grammar: Restart the Server");
  await field.fill("( 7 )");
  await expectLeaves("( 7 )");
  await code.reload();
  await expectLeaves("( 7 )");
  assert.equal(await field.inputValue(), "( 7 )");
});

test("an ambiguity's warning opens its two trees, in the colours of any theme", async () => {
  await code.page.locator(".editor-group-container").first().locator(".tab.active").click();
  const editor = await code.open("else.cfg");
  await editor.locator(".squiggly-warning").first().waitFor();
  await code.press(...Array<string>(10).fill("ArrowRight"));
  const link = editor.locator(".monaco-hover a", { hasText: "Show the two trees" });
  await code.repeatUntil(link, () => code.press("Control+K", "Control+I"));
  await code.screenshot("ambiguity-hover");
  await link.click();
  const trees = code.panel().locator("#trees .tree");
  await trees.nth(1).waitFor();
  const [one, other] = [await trees.nth(0).boundingBox(), await trees.nth(1).boundingBox()];
  assert.ok(one && other && one.x < other.x && other.y < one.y + one.height);
  assert.equal(await code.page.locator("iframe.webview").count(), 1);
  await code.screenshot("two-trees");

  for (const theme of ["Solarized Light", "Light Modern"]) {
    await setTheme(theme);
    await code.panel().locator("body.vscode-light").waitFor();
    await expectSameColours(editor, "Cond", "go");
  }
  await code.screenshot("two-trees-light");

  await code.press("Control+Home", ...Array<string>(10).fill("ArrowRight"));
  const fix = code.page.locator(".action-widget .focused", { hasText: "nearest" });
  await code.repeatUntil(fix, () => code.press("Escape", "Control+."));
  await code.page.locator(".action-widget", { hasText: "Show the two trees" }).waitFor();
  await code.press("Enter");
  await code.panel().locator("#ambiguity").waitFor({ state: "hidden" });
  await closeOtherGroups();
});

test("an empty file offers starters, and the pane takes a pasted program", async () => {
  const editor = await code.open("empty.cfg");
  await editor.locator(".codelens-decoration a", { hasText: "example" }).click();
  await code.pick("Small language");
  await code.expectLanguage("Context-Free Grammar");
  await code.panel().locator("#parse .matched", { hasText: "3" }).waitFor();
  await code.screenshot("starter");

  const program = "x = 1;\nwhile x {\n  x = x - (y + 2);\n}\n".repeat(5);
  await code.panel().locator("#sentence").fill(program);
  await code.panel().locator("#parse .outline").waitFor();
  await code.screenshot("program");
  await code.panel().locator("#sentence").fill(`${program}y = ;`);
  await code.panel().locator("#parse .warning", { hasText: "line 21" }).waitFor();
  assert.equal(await code.panel().locator("#backdrop mark").textContent(), ";");
  await code.screenshot("program-stop");

  await code.panel().getByRole("button", { name: "Random" }).click();
  await code.panel().locator("#parse .tree").waitFor();
  await closeOtherGroups();
});

test("each format opens by itself, and offers only what it can do", async () => {
  for (const [name, language, isWritable] of [
    ["list.ebnf", "Context-Free Grammar", true],
    ["sum.gbnf", "GBNF Grammar", true],
    ["sum.y", "Bison Grammar", false],
    ["owned.yy", "Other Yacc", false],
  ] as const) {
    const editor = await code.open(name);
    await code.expectLanguage(language);
    await editor.locator(".squiggly-error, .squiggly-warning").first().waitFor();
    const tokens = editor.locator(".view-line > span > span[class^=mtk]:not(.mtk1)");
    await code.until(
      "the colours are its own",
      async () => (await tokens.count()) > 0 === (name !== "owned.yy"),
    );
    await code.screenshot(name);
    await expectMenu(["Parse a Sentence", ...(isWritable ? REWRITES : [])]);
  }
});

test("a grammar in a Markdown fence has colours, which end with the fence", async () => {
  const editor = await code.open("notes.md");
  const token = (text: string) =>
    editor.locator(".view-line span span").getByText(text, { exact: true });
  await token("Sum").and(editor.locator(":not(.mtk1)")).waitFor();
  await token("after").and(editor.locator(".mtk1")).waitFor();
});

test("a change to a lexer grammar on disk refreshes its parser grammar", async () => {
  const editor = await code.open("Words.g4");
  await code.expectLanguage("ANTLR Grammar");
  const fault = editor.locator(".squiggly-error, .squiggly-warning").first();
  await fault.waitFor();
  // VS Code starts to watch a folder some time after it has opened it.
  await code.repeatUntil(
    editor.filter({ hasNot: code.page.locator(".squiggly-error, .squiggly-warning") }),
    () => {
      code.write("Letters.g4", `${FORMATS["Letters.g4"]}B : 'b' ;\n`);
      return Promise.resolve();
    },
  );
});

test("sentences are generated, and grammars compared and converted", async () => {
  await code.open("sums.cfg");
  await code.command("Grammar: Generate Sentences");
  await code.pick("shortest");
  await line(code.editor("Sentences"), "id + id + id").first().waitFor();

  await code.command("Grammar: Compare With");
  await code.page.locator(".quick-input-title", { hasText: "Compare" }).waitFor();
  await code.page.keyboard.insertText("expressions");
  await code.pick("expressions.cfg");
  await line(code.editor("Comparison"), "Different").waitFor();
  await code.screenshot("comparison");

  await code.command("Grammar: Convert To");
  await code.pick("Lark");
  await code.expectLanguage("Lark Grammar");
  await code.editor("sums.lark").locator(".codelens-decoration").waitFor();
  await code.screenshot("converted");
  await code.press("Control+S");
  await code.until("the conversion is saved", () => code.read("sums.lark").includes('"+"'));
  await closeOtherGroups();
});

test("a transformation is previewed with its steps, then applied or discarded", async () => {
  await code.open("sums.cfg");
  await code.expectLanguage("Context-Free Grammar");
  await code.command("Grammar: Transform");
  await code.page.locator(".quick-input-list-entry", { hasText: "cnf" }).waitFor();
  await code.screenshot("transformations");
  await code.pick("Remove all left recursion");
  const diff = code.page.locator(".monaco-diff-editor");
  await line(diff, "+ id Sum'").waitFor();
  assert.equal(await code.page.locator(".tab.dirty", { hasText: "sums.cfg" }).count(), 0);
  await code.panel().locator("#content", { hasText: "Sum'" }).waitFor();
  await code.screenshot("diff");

  await code.page.locator(".editor-actions").getByLabel("Apply the Previewed").click();
  await diff.waitFor({ state: "hidden" });
  await line(code.editor("sums.cfg"), "+ id Sum'").waitFor();
  await code.page.locator("iframe.webview").waitFor({ state: "detached" });
  assert.equal(await code.notification("Apply").count(), 0);

  await code.command("Grammar: Transform");
  await code.pick("Chomsky");
  await code.panel().locator("#content h3").first().waitFor();
  await code.screenshot("steps");
  await code.panel().getByRole("button", { name: "Discard" }).click();
  await diff.waitFor({ state: "hidden" });
  await code.page.locator("iframe.webview").waitFor({ state: "detached" });
  assert.match(await code.save("sums.cfg"), /^Sum +-> id Sum'\n/);
});

test("a transformation that cannot be done says why", async () => {
  await code.open("tangled.cfg");
  await code.expectLanguage("Context-Free Grammar");
  await code.command("Grammar: Transform");
  await code.pick("ll1");
  await code.notification("conflict").waitFor();
});

test("settings apply without a restart, and the log's variable holds until one is set", async () => {
  await code.expectLog("configured");
  assert.doesNotMatch(code.log(), /DEBUG/);
  await code.command("Preferences: Open Workspace Settings (JSON)");
  await line(code.editor("settings.json"), "no-such-server").first().click();
  await code.press("Control+Home", "ArrowRight");
  await code.page.keyboard.insertText('"cfg-lsp.target": "ll1", "cfg-lsp.log": "debug",');
  await code.press("Control+S");
  await (await code.open("expressions.cfg")).locator(".squiggly-error").first().waitFor();
  await code.expectLog("analysed");
});

test("a setting leaves alone the files of other extensions", async () => {
  await (await code.open("owned.yy")).locator(".codelens-decoration").waitFor();
  await code.command("Preferences: Open Workspace Settings (JSON)");
  await line(code.editor("settings.json"), "no-such-server").first().click();
  await code.press("Control+Home", "ArrowRight");
  await code.page.keyboard.insertText('"cfg-lsp.attachToOtherLanguages": false,');
  await code.press("Control+S");
  const editor = await code.open("owned.yy");
  await expectMenu([]);
  await editor.locator("[class*=squiggly]").first().waitFor({ state: "detached" });
  await (await code.open("sum.y")).locator(".squiggly-warning").first().waitFor();
});

test("a trusted workspace's server path counts, and a missing server gets advice", async () => {
  await code.command("Workspaces: Manage Workspace Trust");
  await code.page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  const advice = code.notification("no-such-server");
  assert.match(await advice.innerText(), /Correct the setting cfg-lsp\.server\.path/);
});
