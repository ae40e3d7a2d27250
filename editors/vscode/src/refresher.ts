import * as vscode from "vscode";

import { findOpen } from "./documents";
import type { ToPanel } from "./messages";
import type { Panel } from "./panels";
import { isGrammar } from "./selectors";

/** This keeps one part of a panel up to date. A newer request cancels the one before. */
export class Refresher {
  private timer: NodeJS.Timeout | undefined;
  private running: vscode.CancellationTokenSource | undefined;
  private latest: ToPanel | undefined;

  /** `fetch` must not fail. */
  constructor(
    private readonly panel: Panel,
    private readonly fetch: (token: vscode.CancellationToken) => Promise<ToPanel>,
  ) {
    panel.view.onDidDispose(() => {
      this.cancel();
    });
  }

  refresh(pauseMs = 0): void {
    this.cancel();
    this.timer = setTimeout(() => void this.run(), pauseMs);
  }

  private cancel(): void {
    clearTimeout(this.timer);
    this.running?.cancel();
  }

  private async run(): Promise<void> {
    const grammar = findOpen(this.panel.grammar);
    // The last answer stays when the grammar is closed.
    if (this.panel.isReady && grammar && isGrammar(grammar)) {
      const { token } = (this.running = new vscode.CancellationTokenSource());
      const answer = await this.fetch(token);
      if (token.isCancellationRequested) {
        return;
      }
      this.latest = answer;
    }
    if (this.latest) {
      this.panel.send(this.latest);
    }
  }
}
