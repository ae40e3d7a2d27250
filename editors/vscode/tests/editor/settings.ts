// Settings, and trust in the workspace.

import assert from "node:assert/strict";
import { test } from "node:test";

import { code, expectMenu, line } from "./fixture";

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
