import * as vscode from "vscode";

import type { ToPanel } from "./messages";
import type { Panel } from "./panels";

/** Keeps one part of a panel up to date. A newer request cancels the one before. */
export class Refresher {
  private timer: NodeJS.Timeout | undefined;
  private running: vscode.CancellationTokenSource | undefined;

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
    // A hidden panel asks again when it is back.
    if (!this.panel.isReady) {
      return;
    }
    const { token } = (this.running = new vscode.CancellationTokenSource());
    const answer = await this.fetch(token);
    if (!token.isCancellationRequested) {
      this.panel.send(answer);
    }
  }
}
