// Gives `.cfg` files that are grammars their language. Claiming the extension in `package.json`
// would also take every settings file.

import * as vscode from "vscode";

import { judge } from "./content";

export const LANGUAGE = "cfg-grammar";

const SAMPLE = new vscode.Range(0, 0, 2000, 0);

/** A file that was no grammar when it was opened. Its language follows its text. */
interface Provisional {
  original: string;
  /** If the file has another language than this, the user chose it, and it stays. */
  expected: string;
}

export function detectGrammars(): vscode.Disposable {
  // A change of language closes and opens the same document object.
  const seen = new WeakSet<vscode.TextDocument>();
  const provisional = new WeakMap<vscode.TextDocument, Provisional>();

  function onOpen(document: vscode.TextDocument): void {
    if (seen.has(document) || !/\.cfg$/i.test(document.uri.path) || isAssociated(document)) {
      return;
    }
    seen.add(document);
    if (judge(document.getText(SAMPLE)) === "grammar") {
      void vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
    } else {
      provisional.set(document, { original: document.languageId, expected: document.languageId });
    }
  }

  // A half-typed setting can look like a rule, so a file that turns out to hold settings goes back.
  async function reconsider(document: vscode.TextDocument): Promise<void> {
    const state = provisional.get(document);
    if (state?.expected !== document.languageId) {
      return;
    }
    const languages = { grammar: LANGUAGE, settings: state.original, "no rules": state.expected };
    const wanted = languages[judge(document.getText(SAMPLE))];
    if (wanted !== state.expected) {
      state.expected = wanted;
      await vscode.languages.setTextDocumentLanguage(document, wanted);
      // The user may have typed on meanwhile.
      await reconsider(document);
    }
  }

  vscode.workspace.textDocuments.forEach(onOpen);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(onOpen),
    vscode.workspace.onDidChangeTextDocument(({ document }) => reconsider(document)),
  );
}

/** Whether the user's `files.associations` settle the file's language. */
function isAssociated(document: vscode.TextDocument): boolean {
  const setting = vscode.workspace.getConfiguration("files").inspect<object>("associations");
  return Object.keys({ ...setting?.globalValue, ...setting?.workspaceValue }).some((glob) => {
    const pattern = glob.includes("/") ? glob : `**/${glob}`;
    return vscode.languages.match({ pattern }, document) > 0;
  });
}
