// With "Transform", the user picks a transformation, looks at its diff, and applies it.

import { randomUUID } from "node:crypto";

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import { TextDocument } from "vscode-languageserver-textdocument";

import { LANGUAGE } from "./language";
import { Scratch } from "./scratch";
import type { Server } from "./server";
import { withoutIcons, withoutLinks } from "./text";

const KIND = lsp.CodeActionKind.RefactorRewrite;

interface Preview {
  uri: vscode.Uri;
  grammar: vscode.TextDocument;
  /** The edit is for this version of the grammar. */
  version: number;
  edit: vscode.WorkspaceEdit;
}

export class Transformations implements vscode.Disposable {
  private readonly results = new Scratch("cfg-lsp-preview");
  private preview: Preview | undefined;

  constructor(private readonly server: Server) {}

  async pick(grammar: vscode.TextDocument): Promise<void> {
    const client = await this.server.client();
    const version = grammar.version;
    const action = await choose(client, grammar);
    if (!action) {
      return;
    }
    if (action.disabled) {
      throw new Error(`${action.title}: ${action.disabled.reason}`);
    }
    const resolved = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title: withoutIcons(action.title) },
      () => client.sendRequest(lsp.CodeActionResolveRequest.type, action),
    );
    const edit = await client.protocol2CodeConverter.asWorkspaceEdit(resolved.edit ?? {});
    const before = TextDocument.create("", LANGUAGE, version, grammar.getText());
    const after = TextDocument.applyEdits(before, edit.get(grammar.uri));

    await this.discard();
    const { uri } = await this.results.open(nameOf(action), after, LANGUAGE, randomUUID());
    const preview = (this.preview = { uri, grammar, version, edit });
    await vscode.commands.executeCommand("vscode.diff", grammar.uri, uri, action.title, {
      preview: false,
    });
    void this.ask(action.title, preview);
  }

  async apply(): Promise<void> {
    const preview = this.preview;
    if (!preview) {
      throw new Error("No transformation is being previewed.");
    }
    const { grammar, version, edit } = preview;
    const isCurrent = !grammar.isClosed && grammar.version === version;
    const isApplied = isCurrent && (await vscode.workspace.applyEdit(edit));
    await vscode.window.showTextDocument(grammar);
    await this.discard();
    if (!isApplied) {
      throw new Error("The grammar has changed since the preview. Pick the transformation again.");
    }
  }

  dispose(): void {
    this.results.dispose();
  }

  private async ask(title: string, preview: Preview): Promise<void> {
    const question = withoutLinks(`${title}?`);
    const answer = await vscode.window.showInformationMessage(question, "Apply", "Discard");
    if (this.preview !== preview) {
      return;
    }
    if (answer === "Apply") {
      await vscode.commands.executeCommand("cfg-lsp.applyTransformation");
    } else if (answer === "Discard") {
      await this.discard();
    }
  }

  private async discard(): Promise<void> {
    const uri = this.preview?.uri;
    if (!uri) {
      return;
    }
    this.preview = undefined;
    const showsIt = ({ input }: vscode.Tab) =>
      input instanceof vscode.TabInputTextDiff && input.modified.toString() === uri.toString();
    const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
    await vscode.window.tabGroups.close(tabs.filter(showsIt));
    this.results.forget(uri);
  }
}

async function choose(
  client: lsp.LanguageClient,
  grammar: vscode.TextDocument,
): Promise<lsp.CodeAction | undefined> {
  // Some rewrites are of the rule under the cursor.
  const editor = vscode.window.activeTextEditor;
  const line = editor?.document === grammar ? editor.selection.active.line : 0;
  const offered = await client.sendRequest(lsp.CodeActionRequest.type, {
    textDocument: { uri: grammar.uri.toString() },
    range: lsp.Range.create(line, 0, line, 0),
    context: { diagnostics: [], only: [KIND] },
  });
  const items = (offered ?? [])
    .filter((action): action is lsp.CodeAction => "kind" in action)
    .map((action) => ({
      label: withoutIcons(action.title),
      description: nameOf(action),
      detail: action.disabled && `$(circle-slash) ${withoutIcons(action.disabled.reason)}`,
      action,
    }));
  if (items.length === 0) {
    void vscode.window.showInformationMessage("No transformation would change this file.");
    return undefined;
  }
  const options = { placeHolder: "Pick a transformation to preview", matchOnDescription: true };
  return (await vscode.window.showQuickPick(items, options))?.action;
}

/** Returns the name that the transformation has on the command line. */
function nameOf(action: lsp.CodeAction): string {
  return action.kind?.slice(KIND.length + 1) ?? "";
}
