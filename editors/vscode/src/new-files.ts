// A new `.cfg` file has the language of settings until it holds a rule. There Enter would take a
// suggested word, and turn `%start S` into `%start start`. So `package.json` binds Enter to a line
// end while the context key below is set.

import * as vscode from "vscode";

import { isPlainlySettings } from "./filter";
import { hasCfgExtension, LANGUAGE } from "./language";

const CONTEXT_KEY = "cfg-lsp.mayBecomeGrammar";

export function watchNewFiles(): vscode.Disposable {
  const newFiles = new WeakSet<vscode.TextDocument>();
  let isSet = false;

  function update(): void {
    const document = vscode.window.activeTextEditor?.document;
    if (document && hasCfgExtension(document.uri.path) && isBlank(document)) {
      newFiles.add(document);
    }
    const mayBecomeGrammar =
      document !== undefined &&
      newFiles.has(document) &&
      document.languageId !== LANGUAGE &&
      !isPlainlySettings(document.getText());
    if (mayBecomeGrammar !== isSet) {
      isSet = mayBecomeGrammar;
      void vscode.commands.executeCommand("setContext", CONTEXT_KEY, isSet);
    }
  }

  update();
  return vscode.Disposable.from(
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.workspace.onDidChangeTextDocument(update),
    // A change of language opens the document again.
    vscode.workspace.onDidOpenTextDocument(update),
  );
}

export function isBlank(document: vscode.TextDocument): boolean {
  return document.lineCount <= 2 && document.getText().trim() === "";
}
