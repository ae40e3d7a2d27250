// These tests drive the installed extension. The workspace is untrusted until the last test, and
// names a server that does not exist, so every other test shows that this setting is ignored.

import assert from "node:assert/strict";
import fs from "node:fs";
import { after, afterEach, before, test } from "node:test";

import type { FrameLocator, Locator } from "playwright-core";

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
  "typed-bnf.cfg": "<list> ::= <item> <list> | l\n<item> ::= it | i\n| list\n",
  "typed-ebnf.cfg": `list = item | it\nitem = "(" { item } ")" | '"' [ it ] '"' | list\nit = "\\"" | "i"\n`,
  "typed-nltk.cfg": "%start S\nS -> NP VP | N\nNP -> 'she' | N\nVP -> 'saw' N\nN -> 'it' | \n",
  "typed-options.cfg":
    "Sum -> Sum + id | i\n# c\n# cfg: accept i + id\n# cfg: reject \n# cfg: target lr1\n",
};

const code = new Workbench();

before(() =>
  code.start({
    ".vscode/settings.json": JSON.stringify({
      "cfg-lsp.server.path": "./no-such-server",
      "files.associations": { "mine.cfg": "ini" },
    }),
    "expressions.cfg": EXPRESSIONS,
    "grub.cfg": fs.readFileSync("../fixtures/others/grub.cfg", "utf8"),
    "markup.cfg": `S -> '<img src=x>' Rest\nRest -> '</style>' | '$&'\n`,
    "mine.cfg": SUMS,
    "snippets.cfg": "A -> b\n",
    ...Object.fromEntries(Object.keys(TYPED).map((name) => [name, ""])),
    "new.cfg": "",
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

function report(): FrameLocator {
  return code.page.frameLocator("iframe.webview").frameLocator("#active-frame");
}

async function closeOtherGroups(): Promise<void> {
  await code.command("View: Close Editors in Other Groups");
  await code.page.locator("iframe.webview").waitFor({ state: "detached" });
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
  await report().getByRole("heading", { name: "report.cfg" }).waitFor();
  await code.screenshot("report");

  const background = "getComputedStyle(document.querySelector('.monaco-editor')).backgroundColor";
  assert.equal(
    await report().locator("body").evaluate("getComputedStyle(document.body).backgroundColor"),
    await code.page.evaluate(background),
  );

  const position = code.page.locator('[id="status.editor.selection"]', { hasText: "Ln 3," });
  await code.repeatUntil(position, () => report().locator('[data-line="3"]').first().click());
  await code.press("End");
  await code.page.keyboard.insertText(" | number");
  await report().getByText("number", { exact: true }).first().waitFor();
  await code.screenshot("report-edited");
  await closeOtherGroups();
});

test("markup in a grammar stays text in the report", async () => {
  await code.open("markup.cfg");
  await code.expectLanguage("Context-Free Grammar");
  await code.command("Grammar: Show Report");
  await report().getByText("<img src=x>").first().waitFor();
  assert.equal(await report().locator("img").count(), 0);
  const policy = report().locator("meta[http-equiv=Content-Security-Policy]");
  assert.match((await policy.getAttribute("content")) ?? "", /^default-src 'none';(?!.*unsafe)/);
  await closeOtherGroups();
});

test("a sentence is parsed, also after a restart", async () => {
  await code.open("sums.cfg");
  await code.expectLanguage("Context-Free Grammar");
  for (const [sentence, answer] of [
    ["id + id", "Sum"],
    ["id id", "xpected"],
  ] as const) {
    await code.command("Grammar: Restart the Server");
    await code.command("Grammar: Parse a Sentence");
    await code.page.locator(".quick-input-title", { hasText: "Parse a Sentence" }).waitFor();
    await code.page.locator(".quick-input-box input").fill(sentence);
    await code.press("Enter");
    await line(code.editor("Parse"), answer).first().waitFor();
    await code.screenshot(`parse ${sentence}`);
  }
  await closeOtherGroups();
});

test("a transformation is previewed as a diff, then applied", async () => {
  await code.open("sums.cfg");
  await code.expectLanguage("Context-Free Grammar");
  await code.command("Grammar: Transform");
  await code.page.locator(".quick-input-list-entry", { hasText: "cnf" }).waitFor();
  await code.screenshot("transformations");
  await code.pick("Remove all left recursion");
  const diff = code.page.locator(".monaco-diff-editor");
  await line(diff, "+ id Sum'").waitFor();
  assert.equal(await code.page.locator(".tab.dirty", { hasText: "sums.cfg" }).count(), 0);
  await code.screenshot("diff");

  await code.page.locator(".editor-actions").getByLabel("Apply the Previewed").click();
  await diff.waitFor({ state: "hidden" });
  await line(code.editor("sums.cfg"), "+ id Sum'").waitFor();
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

test("a trusted workspace's server path counts, and a missing server gets advice", async () => {
  await code.command("Workspaces: Manage Workspace Trust");
  await code.page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  const advice = code.notification("no-such-server");
  assert.match(await advice.innerText(), /Correct the setting cfg-lsp\.server\.path/);
});
