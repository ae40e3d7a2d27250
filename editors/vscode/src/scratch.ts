import * as vscode from "vscode";

import { allTabs, shownIn } from "./documents";

/** These read-only documents share a scheme, and the extension supplies their text. */
export class Scratch implements vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly registration: vscode.Disposable;

  constructor(private readonly scheme: string) {
    this.registration = vscode.workspace.registerTextDocumentContentProvider(scheme, {
      onDidChange: this.changed.event,
      provideTextDocumentContent: (uri) => this.texts.get(uri.toString()) ?? "",
    });
    // The texts do not outlive a reload, but VS Code brings back their tabs, empty.
    const isLeftOver = (tab: vscode.Tab) => shownIn(tab).some((uri) => uri.scheme === scheme);
    void vscode.window.tabGroups.close(allTabs().filter(isLeftOver));
  }

  /** A new `edition` makes a new document under the same name. */
  async open(
    name: string,
    text: string,
    language: string,
    edition = "",
  ): Promise<vscode.TextDocument> {
    const uri = vscode.Uri.from({ scheme: this.scheme, path: `/${name}`, query: edition });
    this.texts.set(uri.toString(), text);
    this.changed.fire(uri);
    const document = await vscode.workspace.openTextDocument(uri);
    return vscode.languages.setTextDocumentLanguage(document, language);
  }

  forget(uri: vscode.Uri): void {
    this.texts.delete(uri.toString());
  }

  dispose(): void {
    this.registration.dispose();
    this.changed.dispose();
  }
}
