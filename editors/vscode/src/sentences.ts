// This module runs the command "Parse a Sentence".

import * as vscode from "vscode";

import type { Reports } from "./reports";
import { Scratch } from "./scratch";
import type { Server } from "./server";

export class Sentences implements vscode.Disposable {
  private readonly results = new Scratch("cfg-lsp-parse");
  private readonly latest = new WeakMap<vscode.TextDocument, string>();

  constructor(
    private readonly server: Server,
    private readonly reports: Reports,
  ) {}

  async parse(grammar: vscode.TextDocument): Promise<void> {
    const sentence = await vscode.window.showInputBox({
      title: "Parse a Sentence",
      prompt: "Terminals parted by spaces, or nothing for the empty sentence.",
      value: this.latest.get(grammar),
    });
    if (sentence === undefined) {
      return;
    }
    this.latest.set(grammar, sentence);
    const { text } = await this.server.execute<{ text: string }>("cfg-lsp.parse", grammar.uri, {
      sentence,
    });
    this.reports.showSentence(grammar, sentence);
    const result = await this.results.open("Parse", wrapped(text), "cfg-lsp-parse");
    await vscode.window.showTextDocument(result, {
      viewColumn: vscode.ViewColumn.Beside,
      preserveFocus: true,
    });
  }

  dispose(): void {
    this.results.dispose();
  }
}

/** Breaks the verdict, which is the first line. The editor's own wrapping would break the trees too. */
function wrapped(text: string): string {
  return text.replace(/^.*/, (verdict) => verdict.replace(/(?=.{49})(.{1,48}) /g, "$1\n"));
}
