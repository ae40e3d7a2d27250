import * as vscode from "vscode";

import { addressAfter, type Move, type Moves } from "./moves";

const KEY = "sentences";
/** The workspace's state is loaded with every window, so it holds only so much. */
const MOST_KEPT = 20;
const LONGEST_KEPT = 200_000;

/** This holds what the user last typed in the pane for each grammar, also over a reload. */
export class Sentences implements vscode.Disposable {
  private readonly typed: Map<string, string>;
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private readonly moved = new vscode.EventEmitter<vscode.Uri>();
  /** This fires with a file's new address, once its sentence is there. */
  readonly onDidMove = this.moved.event;
  private readonly subscription: vscode.Disposable;

  constructor(
    private readonly state: vscode.Memento,
    moves: Moves,
  ) {
    this.subscription = moves.onDidMove((move) => {
      this.follow(move);
    });
    this.typed = new Map(state.get<[string, string][]>(KEY));
  }

  of(grammar: vscode.Uri): string | undefined {
    return this.typed.get(grammar.toString());
  }

  set(grammar: vscode.Uri, sentence: string): void {
    this.typed.delete(grammar.toString());
    this.typed.set(grammar.toString(), sentence);
    const kept = [...this.typed].filter(([, text]) => text.length <= LONGEST_KEPT);
    void this.state.update(KEY, kept.slice(-MOST_KEPT));
    this.changed.fire(grammar);
  }

  dispose(): void {
    this.changed.dispose();
    this.moved.dispose();
    this.subscription.dispose();
  }

  /** The old address keeps its sentence too, since Save As leaves a file there. */
  private follow(move: Move): void {
    for (const [grammar, sentence] of [...this.typed]) {
      const moved = addressAfter(move, vscode.Uri.parse(grammar));
      if (moved) {
        this.set(moved, sentence);
        this.moved.fire(moved);
      }
    }
  }
}
