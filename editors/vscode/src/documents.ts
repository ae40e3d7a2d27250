// These are small helpers for documents and the editors that show them.

import path from "node:path";

import * as vscode from "vscode";

export function isSame(one: vscode.Uri | undefined, other: vscode.Uri): boolean {
  return one?.toString() === other.toString();
}

export function fileName(uri: vscode.Uri): string {
  return path.posix.basename(uri.path);
}

/** Names a file beside a grammar, after the grammar. One that was never saved has no such place. */
export function sibling(grammar: vscode.Uri, ending: string): vscode.Uri | undefined {
  const { dir, name } = path.posix.parse(grammar.path);
  return dir === ""
    ? undefined
    : grammar.with({ scheme: "file", path: path.posix.join(dir, name + ending) });
}

export function findOpen(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((it) => isSame(it.uri, uri));
}

export function findEditor(uri: vscode.Uri): vscode.TextEditor | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  return [activeTextEditor, ...visibleTextEditors].find((it) => isSame(it?.document.uri, uri));
}

/** Shows a document where it has a tab already, so that it does not cover the panel beside it. */
export async function reveal(uri: vscode.Uri, cursor?: vscode.Position): Promise<void> {
  const showsIt = ({ input }: vscode.Tab) =>
    input instanceof vscode.TabInputText && isSame(input.uri, uri);
  const groups = vscode.window.tabGroups.all;
  const group =
    groups.find(({ tabs }) => tabs.some(showsIt)) ??
    groups.find(({ activeTab }) => !(activeTab?.input instanceof vscode.TabInputWebview));
  await vscode.window.showTextDocument(uri, {
    viewColumn: findEditor(uri)?.viewColumn ?? group?.viewColumn ?? vscode.ViewColumn.Beside,
    selection: cursor && new vscode.Range(cursor, cursor),
  });
}

/** Whatever is about a grammar opens to its right, also when the focus is there already. */
export function columnBeside(grammar: vscode.Uri): vscode.ViewColumn {
  const groups = vscode.window.tabGroups.all
    .map(({ viewColumn }) => viewColumn)
    .sort((a, b) => a - b);
  const own = findEditor(grammar)?.viewColumn;
  return groups.find((column) => own !== undefined && column > own) ?? vscode.ViewColumn.Beside;
}
