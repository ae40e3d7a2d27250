// Editing a grammar, and which files are taken for one.

import assert from "node:assert/strict";
import { test } from "node:test";

import { code, line, TYPED } from "./fixture";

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
