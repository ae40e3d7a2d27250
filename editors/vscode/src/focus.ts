// A command is about the grammar in the active editor, or else that of the active panel.

import * as vscode from "vscode";

import { findOpen } from "./documents";
import type { Panels } from "./panels";
import { ATTACH_SETTING, isGrammar, isWritable } from "./selectors";

/** It is `writable` or `readOnly`, and `package.json` offers commands by it. */
const CONTEXT_KEY = "cfg-lsp.grammar";

/** Menus pass the file that they belong to; the command palette passes nothing. */
export async function grammarAt(argument: unknown, panels: Panels): Promise<vscode.TextDocument> {
  const isFile = argument instanceof vscode.Uri && argument.scheme !== "webview-panel";
  const uri = isFile ? argument : focused(panels);
  const document = uri && (await vscode.workspace.openTextDocument(uri));
  if (!document || !isGrammar(document)) {
    throw new Error("Open a grammar first.");
  }
  return document;
}

export function watchFocus(panels: Panels): vscode.Disposable {
  function update(): void {
    const uri = focused(panels);
    const document = uri && findOpen(uri);
    const kind =
      document && isGrammar(document) && (isWritable(document) ? "writable" : "readOnly");
    void vscode.commands.executeCommand("setContext", CONTEXT_KEY, kind);
  }

  update();
  return vscode.Disposable.from(
    panels.onDidChangeFocus(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    // A change of language opens the document again.
    vscode.workspace.onDidOpenTextDocument(update),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(ATTACH_SETTING)) {
        update();
      }
    }),
  );
}

/** The walkthrough is no editor, and its links are about a grammar beside it or behind it. */
function focused(panels: Panels): vscode.Uri | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const nearby = [
    ...vscode.workspace.textDocuments,
    ...visibleTextEditors.map((it) => it.document),
  ];
  return panels.activeGrammar() ?? (activeTextEditor?.document ?? nearby.findLast(isGrammar))?.uri;
}
