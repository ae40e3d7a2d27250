// Other tools' files, and grammars in Markdown.

import { test } from "node:test";

import { code, expectMenu, FORMATS, REWRITES } from "./fixture";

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
