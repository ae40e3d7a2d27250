// Each snippet is a whole line or more, so it is suggested only at the start of one. VS Code would
// suggest a snippet with a `prefix` anywhere. Those in `snippets.json` therefore have none, and are
// suggested here by name.

import * as vscode from "vscode";

import snippets from "../snippets.json";
import { LANGUAGE } from "./language";

export function suggestSnippets(): vscode.Disposable {
  return vscode.languages.registerCompletionItemProvider(LANGUAGE, {
    provideCompletionItems(document, position) {
      const line = document.lineAt(position).text;
      if (line.slice(position.character).trim() !== "") {
        return [];
      }
      // The case counts, so that the head `S` does not suggest `separated`.
      const typed = line.slice(0, position.character).trimStart();
      return Object.entries(snippets)
        .filter(([name]) => name.startsWith(typed))
        .map(([label, { body, description }]) => {
          const kind = vscode.CompletionItemKind.Snippet;
          const item = new vscode.CompletionItem({ label, description }, kind);
          item.insertText = new vscode.SnippetString(body.join("\n"));
          return item;
        });
    },
  });
}
