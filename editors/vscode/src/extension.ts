import * as vscode from "vscode";

import { detectGrammars } from "./detection";
import { watchNewFiles } from "./new-files";
import { Reports } from "./reports";
import { Sentences } from "./sentences";
import { isGrammar, Server, showFailure } from "./server";
import { suggestSnippets } from "./snippets";
import { Transformations } from "./transformations";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context));
  const reports = new Reports(server, context.extensionUri);
  const sentences = new Sentences(server, reports);
  const transformations = new Transformations(server);
  context.subscriptions.push(
    reports,
    sentences,
    transformations,
    detectGrammars(server),
    watchNewFiles(),
    suggestSnippets(),
    command("showReport", async (uri) => reports.show(await grammarAt(uri))),
    command("parseSentence", async (uri) => sentences.parse(await grammarAt(uri))),
    command("transform", async (uri) => transformations.pick(await grammarAt(uri))),
    command("applyTransformation", () => transformations.apply()),
    command("restartServer", () => server.restart()),
  );
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** Menus pass the file that they belong to; the command palette passes nothing. */
function command(name: string, run: (uri: unknown) => Promise<void>): vscode.Disposable {
  return vscode.commands.registerCommand(`cfg-lsp.${name}`, (uri: unknown) =>
    run(uri).catch(showFailure),
  );
}

async function grammarAt(uri: unknown): Promise<vscode.TextDocument> {
  const document =
    uri instanceof vscode.Uri
      ? await vscode.workspace.openTextDocument(uri)
      : vscode.window.activeTextEditor?.document;
  if (!document || !isGrammar(document)) {
    throw new Error("Open a grammar first.");
  }
  return document;
}
