// The pane and the report follow their grammar to a new name, and say when it is gone.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";

import { code, expectLeaves, openPane, SUMS } from "./fixture";

const SENTENCE = "id + id + id + id + id + id";

async function openUnsaved(): Promise<void> {
  await code.host.call(async ({ window, workspace, ViewColumn }, content) => {
    const document = await workspace.openTextDocument({ language: "cfg-grammar", content });
    await window.showTextDocument(document, ViewColumn.One);
  }, SUMS);
  await code.expectServed();
}

async function focusGrammar(): Promise<void> {
  await code.command("workbench.action.focusFirstEditorGroup");
  await code.expectServed();
}

/** Saves the unsaved grammar, renames it and then its folder, and calls `check` after each. */
async function moveAround(folder: string, check: (name: string) => Promise<void>): Promise<void> {
  await focusGrammar();
  await code.commandSaving("workbench.action.files.save", "grammar.cfg");
  await check("grammar.cfg");
  await code.move("grammar.cfg", `${folder}/renamed.cfg`);
  await check("renamed.cfg");
  await code.move(folder, `${folder}-moved`);
  // The name is the same, so only an edit shows which file the panel is about.
  await code.openGrammar(`${folder}-moved/renamed.cfg`);
  await code.replaceText(SUMS.replaceAll("Sum", "Total"));
  await code.panel().getByText("Total", { exact: true }).first().waitFor();
  await check("renamed.cfg");
  await code.command("workbench.action.files.save");
}

async function expectNoGrammar(reason: string): Promise<void> {
  await code
    .panel()
    .locator(".omission", { hasText: "there is no grammar" })
    .filter({ hasText: reason })
    .waitFor();
  await code.expect(() => code.panel().locator("svg:visible").count(), 0);
}

test("the pane's text follows a grammar that is saved and renamed, until it is deleted", async () => {
  await openUnsaved();
  const field = await openPane();
  await field.fill(SENTENCE);
  await expectLeaves(SENTENCE);
  await moveAround("parsed", async (name) => {
    await code.expect(() => code.tabs(), [[name], [`Parse: ${name}`]]);
    await code.expectServed();
    await expectLeaves(SENTENCE);
    assert.equal(await field.inputValue(), SENTENCE);
  });
  await code.move("parsed-moved/renamed.cfg");
  await expectNoGrammar("deleted");
  assert.equal(await field.inputValue(), SENTENCE);
});

test("the report follows a grammar that is saved and renamed, until it is deleted", async () => {
  await openUnsaved();
  await code.command("cfg-lsp.showReport");
  await code.panel().getByRole("heading", { name: "Untitled" }).waitFor();
  await moveAround("reported", async (name) => {
    await code.panel().getByRole("heading", { name }).waitFor();
    await code.expect(() => code.tabs(), [[name], [`Report: ${name}`]]);
  });
  await code.move("reported-moved");
  await expectNoGrammar("deleted");
});

test("the pane's text follows Save As", async () => {
  code.write("first.bnf", SUMS);
  await code.openGrammar("first.bnf");
  const field = await openPane();
  await field.fill(SENTENCE);
  await expectLeaves(SENTENCE);
  await focusGrammar();
  await code.commandSaving("workbench.action.files.saveAs", "first.bnf", "second.bnf");
  await code.expect(() => code.tabs(), [["second.bnf"], ["Parse: second.bnf"]]);
  await code.expect(() => field.inputValue(), SENTENCE);
  await expectLeaves(SENTENCE);
});

test("the pane has no grammar once that is closed unsaved", async () => {
  await openUnsaved();
  await openPane();
  await focusGrammar();
  await code.command("workbench.action.revertAndCloseActiveEditor");
  await expectNoGrammar("closed without being saved");
});

test("the pane has no grammar while the only arrow is broken", async () => {
  code.write("arrow.cfg", "");
  await code.open("arrow.cfg");
  await code.replaceText("S -> a\n");
  await code.expectServed();
  await openPane();
  await focusGrammar();
  await code.replaceText("S - a\n");
  await expectNoGrammar("does not read as one");
  await code.replaceText("S -> a\n");
  await expectLeaves("a");
});

test("the pane goes by the file on disk once its tab is closed, while there is one", async () => {
  code.write("closed.bnf", SUMS);
  await code.open("closed.bnf");
  await code.replaceText("Sum -> unsaved\n");
  await code.expectServed();
  const field = await openPane();
  await field.fill("id");
  await code.panel().locator("#parse .warning").waitFor();
  await focusGrammar();
  await code.command("workbench.action.revertAndCloseActiveEditor");
  await expectLeaves("id");
  fs.rmSync(code.path("closed.bnf"));
  await field.fill("id + id");
  await expectNoGrammar("deleted");
});

test("Random can be undone", async () => {
  code.write("random.bnf", "S -> only\n");
  await code.openGrammar("random.bnf");
  const field = await openPane();
  await field.fill("what I typed");
  await code.panel().getByRole("button", { name: "Random" }).click();
  await code.expect(() => field.inputValue(), "only");
  await expectLeaves("only");
  await code.press("Control+Z");
  await code.expect(() => field.inputValue(), "what I typed");
  await code.panel().locator("#parse .warning").waitFor();
});
