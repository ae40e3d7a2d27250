// These commands generate sentences, compare two grammars, and convert one to another notation.

import * as vscode from "vscode";

import { columnBeside, fileName, findOpen, isSame, sibling } from "./documents";
import { EXTENSIONS, formatOf, globOf, LANGUAGE } from "./language";
import { NOTATIONS } from "./notations";
import { Scratch } from "./scratch";
import { isGrammar } from "./selectors";
import type { Server } from "./server";
import { withoutIcons, withoutLinks } from "./text";

/** The scheme and the language of the tabs that hold answers share this name. */
const ANSWERS = "cfg-lsp-parse";
const SENTENCES = 30;
const MOST_LISTED_FILES = 500;

interface Noted {
  text: string;
  notes: string[];
}

export class Tools implements vscode.Disposable {
  private readonly answers = new Scratch(ANSWERS);

  constructor(private readonly server: Server) {}

  async generate({ uri }: vscode.TextDocument): Promise<void> {
    const orders = [
      { label: "The shortest sentences", random: false },
      { label: "Random sentences", random: true },
    ];
    const order = await vscode.window.showQuickPick(orders, { title: "Generate Sentences" });
    if (order) {
      const fields = { random: order.random, count: SENTENCES };
      const { text, notes } = await this.ask<Noted>("Generating", "generate", uri, fields);
      await this.show("Sentences", [text, ...notes.map((it) => `(${it})\n`)].join("\n"), uri);
    }
  }

  async compare({ uri }: vscode.TextDocument): Promise<void> {
    const other = await pickOther(uri);
    if (other) {
      const fields = { other: other.toString() };
      const { text } = await this.ask<{ text: string }>("Comparing", "compare", uri, fields);
      await this.show("Comparison", `${fileName(uri)} and ${fileName(other)}\n\n${text}`, uri);
    }
  }

  async convert({ uri }: vscode.TextDocument): Promise<void> {
    const items = NOTATIONS.map((it) => ({ ...it, description: `.${it.extension}` }));
    const options = { title: "Convert to Another Notation", matchOnDescription: true };
    const notation = await vscode.window.showQuickPick(items, options);
    if (!notation) {
      return;
    }
    const { text, notes } = await this.ask<Noted>("Converting", "convert", uri, {
      to: notation.name,
    });
    const result = await newFile(uri, notation.extension, text);
    await vscode.window.showTextDocument(result, columnBeside(uri));
    if (notes.length > 0) {
      const message = withoutLinks(`Converted, with these remarks: ${notes.join("; ")}.`);
      void vscode.window.showInformationMessage(message, "Close");
    }
  }

  dispose(): void {
    this.answers.dispose();
  }

  private ask<Result>(title: string, command: string, uri: vscode.Uri, fields: object) {
    return vscode.window.withProgress({ location: vscode.ProgressLocation.Window, title }, () =>
      this.server.execute<Result>(command, uri, fields),
    );
  }

  private async show(title: string, text: string, grammar: vscode.Uri): Promise<void> {
    await vscode.window.showTextDocument(await this.answers.open(title, text, ANSWERS), {
      viewColumn: columnBeside(grammar),
      preserveFocus: true,
    });
  }
}

/** Lists the open grammars first, and then those that the workspace may hold. */
async function pickOther(grammar: vscode.Uri): Promise<vscode.Uri | undefined> {
  const open = vscode.workspace.textDocuments.filter(isGrammar).map(({ uri }) => uri);
  const glob = globOf(["cfg", ...EXTENSIONS]);
  const found = await vscode.workspace.findFiles(glob, undefined, MOST_LISTED_FILES);
  const closed = found.filter((it) => !findOpen(it)).sort((a, b) => a.path.localeCompare(b.path));
  const files = [...open, ...closed]
    .filter((uri) => !isSame(uri, grammar))
    .map((uri) => ({ label: withoutIcons(vscode.workspace.asRelativePath(uri)), uri }));
  const title = `Compare ${fileName(grammar)} with`;
  const browse = { label: "$(folder-opened) Browse…", uri: undefined };
  const picked = await vscode.window.showQuickPick([...files, browse], {
    title: withoutIcons(title),
  });
  return picked === browse ? (await vscode.window.showOpenDialog({ title }))?.[0] : picked?.uri;
}

/** Opens a file that is not saved yet, under a name beside the grammar that no other has. */
async function newFile(
  grammar: vscode.Uri,
  extension: string,
  content: string,
): Promise<vscode.TextDocument> {
  for (let number = 1; ; number++) {
    const file = sibling(grammar, `${number > 1 ? `-${String(number)}` : ""}.${extension}`);
    if (!file) {
      const language =
        formatOf(`.${extension}`)?.language ?? (extension === "tex" ? "latex" : LANGUAGE);
      return vscode.workspace.openTextDocument({ content, language });
    }
    const uri = file.with({ scheme: "untitled" });
    if (!findOpen(uri) && !(await exists(file))) {
      const document = await vscode.workspace.openTextDocument(uri);
      const edit = new vscode.WorkspaceEdit();
      edit.insert(uri, new vscode.Position(0, 0), content);
      await vscode.workspace.applyEdit(edit);
      return document;
    }
  }
}

function exists(file: vscode.Uri): Thenable<boolean> {
  return vscode.workspace.fs.stat(file).then(
    () => true,
    () => false,
  );
}
