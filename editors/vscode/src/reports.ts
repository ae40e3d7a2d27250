// The report is shown in a panel beside its grammar.

import { randomUUID } from "node:crypto";
import path from "node:path";

import * as vscode from "vscode";

import { notice, securePage } from "./page";
import type { Server } from "./server";
import { messageOf } from "./text";

const PAUSE_MS = 300;

export class Reports implements vscode.Disposable {
  private readonly panels = new Map<string, Panel>();
  private readonly subscription: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly extension: vscode.Uri,
  ) {
    this.subscription = server.onDidAnalyse((uri) => this.panels.get(uri.toString())?.outdate());
  }

  async show({ uri }: vscode.TextDocument): Promise<void> {
    const key = uri.toString();
    let panel = this.panels.get(key);
    if (panel) {
      panel.view.reveal(undefined, true);
    } else {
      panel = new Panel(this.server, uri, this.extension);
      panel.view.onDidDispose(() => this.panels.delete(key));
      this.panels.set(key, panel);
    }
    await panel.refresh();
  }

  /** Adds the sentence's derivations and parser runs to the report, if that is open. */
  showSentence({ uri }: vscode.TextDocument, sentence: string): void {
    const panel = this.panels.get(uri.toString());
    if (panel) {
      panel.sentence = sentence;
      panel.outdate();
    }
  }

  dispose(): void {
    this.subscription.dispose();
    for (const panel of this.panels.values()) {
      panel.view.dispose();
    }
  }
}

class Panel {
  readonly view: vscode.WebviewPanel;
  sentence: string | undefined;
  private readonly nonce = randomUUID();
  private readonly column = vscode.window.activeTextEditor?.viewColumn;
  private state: "idle" | "fetching" | "closed" = "idle";
  private isOutdated = true;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly server: Server,
    private readonly grammar: vscode.Uri,
    private readonly extension: vscode.Uri,
  ) {
    this.view = vscode.window.createWebviewPanel(
      "cfg-lsp.report",
      `Report: ${path.posix.basename(grammar.path)}`,
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      {
        enableScripts: true,
        enableForms: false,
        enableFindWidget: true,
        localResourceRoots: ["dist", "media"].map((it) => vscode.Uri.joinPath(extension, it)),
      },
    );
    this.view.onDidChangeViewState(() => this.refresh());
    this.view.onDidDispose(() => (this.state = "closed"));
    this.view.webview.onDidReceiveMessage((line: unknown) => this.goTo(line));
  }

  outdate(): void {
    this.isOutdated = true;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh(), PAUSE_MS);
  }

  /** Sends one request at a time, since a large grammar's report takes longer than a keystroke. */
  async refresh(): Promise<void> {
    if (this.state !== "idle" || !this.isOutdated || !this.view.visible) {
      return;
    }
    // The last report stays when the grammar is closed.
    const key = this.grammar.toString();
    if (!vscode.workspace.textDocuments.some(({ uri }) => uri.toString() === key)) {
      return;
    }
    [this.state, this.isOutdated] = ["fetching", false];
    const report = await this.server
      .execute<{ content: string }>("cfg-lsp.report", this.grammar, { sentence: this.sentence })
      .then(
        ({ content }) => content,
        (failure: unknown) => notice(messageOf(failure)),
      );
    this.display(report);
    await this.refresh();
  }

  private display(report: string): void {
    if (this.state === "closed") {
      return;
    }
    this.state = "idle";
    const asset = (file: string) =>
      this.view.webview.asWebviewUri(vscode.Uri.joinPath(this.extension, file)).toString();
    this.view.webview.html = securePage(report, {
      nonce: this.nonce,
      script: asset("dist/report.js"),
      style: asset("media/report.css"),
    });
  }

  private async goTo(line: unknown): Promise<void> {
    if (typeof line !== "number" || !Number.isInteger(line) || line < 1) {
      return;
    }
    const key = this.grammar.toString();
    const shown = vscode.window.visibleTextEditors.find((it) => it.document.uri.toString() === key);
    await vscode.window.showTextDocument(this.grammar, {
      viewColumn: shown?.viewColumn ?? this.column,
      selection: new vscode.Range(line - 1, 0, line - 1, 0),
    });
  }
}
