// The report and the live pane.

/// <reference lib="dom" />

import assert from "node:assert/strict";
import { test } from "node:test";

import type { Locator } from "playwright-core";

import { closeOtherGroups, code, line } from "./fixture";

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

async function setTheme(name: string): Promise<void> {
  await code.command("Preferences: Color Theme");
  await code.pick(name);
}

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
