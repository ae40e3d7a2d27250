// The commands of the palette.

import assert from "node:assert/strict";
import { test } from "node:test";

import { closeOtherGroups, code, line } from "./fixture";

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
