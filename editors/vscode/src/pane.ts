// The one live pane parses what the user types, and draws the rule at the cursor. It follows
// whichever grammar is being edited.

import * as vscode from "vscode";

import { findEditor, isSame, reveal } from "./documents";
import type { FromPanel, Range, ToPanel } from "./messages";
import { notice } from "./page";
import type { Design, Panel, Panels } from "./panels";
import { Refresher } from "./refresher";
import { isGrammar } from "./selectors";
import type { Sentences } from "./sentences";
import type { Server } from "./server";
import { messageOf } from "./text";

const TYPING_PAUSE_MS = 60;
const SEARCH_PAUSE_MS = 400;
/** The very shortest sentences have trees that show little. */
const SAMPLE_RANK = 4;

const DESIGN: Design = {
  viewType: "cfg-lsp.pane",
  title: "Parse",
  script: "pane",
  body: `<div id="pane">
<header>
  <label for="sentence">Sentence or text</label>
  <button id="random" title="Replace it with a random sentence. Undo brings it back">Random</button>
</header>
<div id="field"><div>
  <pre id="backdrop" aria-hidden="true"></pre>
  <textarea id="sentence" spellcheck="false" placeholder="Type a sentence, or paste a program"></textarea>
</div></div>
<div id="parse"></div>
<footer>
  <details id="rule" open><summary>Rule at the cursor</summary><div id="diagram"></div></details>
  <details id="ambiguity" hidden>
    <summary>This rule is ambiguous: see the two trees</summary><div id="trees"></div>
  </details>
</footer>
</div>`,
};

type Part = "sentence" | "trees";

export class Pane implements vscode.Disposable {
  private live: LivePane | undefined;
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly panels: Panels,
    private readonly sentences: Sentences,
  ) {
    this.subscriptions = vscode.Disposable.from(
      panels.onDidRestore(DESIGN, (panel) => this.attach(panel)),
      sentences.onDidMove((grammar) => this.live?.takeSentenceOf(grammar)),
      vscode.window.onDidChangeActiveTextEditor((editor) => this.live?.follow(editor)),
      // A `.cfg` file becomes a grammar only after it has opened.
      vscode.workspace.onDidOpenTextDocument(() =>
        this.live?.follow(vscode.window.activeTextEditor),
      ),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor === vscode.window.activeTextEditor) {
          this.live?.follow(textEditor);
        }
      }),
    );
  }

  /** Opens the pane, ready for typing. */
  parse({ uri }: vscode.TextDocument): void {
    this.open(uri).show("sentence");
  }

  /** Opens the two trees of the ambiguity at a position. */
  async showTrees(uri: vscode.Uri, position: vscode.Position): Promise<void> {
    await reveal(uri, position);
    this.open(uri).show("trees");
  }

  /** Opens the pane with a sentence, and leaves the focus where it is. */
  openWith(grammar: vscode.Uri, sentence: string): void {
    const live = this.open(grammar);
    live.enter(sentence);
    live.panel.view.reveal(undefined, true);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private open(grammar: vscode.Uri): LivePane {
    const live = this.live ?? this.attach(this.panels.create(DESIGN, grammar));
    live.turnTo(grammar);
    return live;
  }

  private attach(panel: Panel): LivePane {
    // A hidden pane is restored only when it is shown, and another may have opened by then.
    this.live?.panel.view.dispose();
    panel.view.onDidDispose(() => (this.live = undefined));
    return (this.live = new LivePane(panel, this.server, this.sentences));
  }
}

class LivePane {
  private readonly parse: Refresher;
  private readonly rule: Refresher;
  private cursor = new vscode.Position(0, 0);
  /** This is to be revealed once the page has loaded. */
  private wanted: Part | undefined;

  constructor(
    readonly panel: Panel,
    private readonly server: Server,
    private readonly sentences: Sentences,
  ) {
    this.parse = new Refresher(panel, (token) => this.fetchParse(token));
    this.rule = new Refresher(panel, (token) => this.fetchRule(token));
    panel.listen((message) => this.receive(message));
    panel.onDidTurn(() => {
      this.fill();
    });
    panel.onDidOutdate(() => {
      this.parse.refresh(TYPING_PAUSE_MS);
      this.rule.refresh(TYPING_PAUSE_MS);
    });
  }

  show(part: Part): void {
    this.wanted = this.panel.isReady ? undefined : part;
    this.panel.view.reveal(undefined, part !== "sentence");
    this.panel.send({ kind: "reveal", part });
  }

  follow(editor: vscode.TextEditor | undefined): void {
    if (editor && isGrammar(editor.document)) {
      this.turnTo(editor.document.uri);
    }
  }

  turnTo(grammar: vscode.Uri): void {
    if (isSame(this.panel.grammar, grammar)) {
      this.rule.refresh(TYPING_PAUSE_MS);
    } else {
      this.panel.turnTo(grammar);
    }
  }

  /** The pane may have followed the editor to a file's new address before its sentence did. */
  takeSentenceOf(grammar: vscode.Uri): void {
    if (isSame(this.panel.grammar, grammar)) {
      this.fill();
    }
  }

  enter(sentence: string): void {
    this.sentences.set(this.panel.grammar, sentence);
    this.fill();
  }

  private fill(): void {
    this.panel.send({ kind: "sentence", sentence: this.sentences.of(this.panel.grammar) ?? "" });
    this.parse.refresh();
    this.rule.refresh();
  }

  private async receive(message: FromPanel): Promise<void> {
    const grammar = this.panel.grammar;
    if (message.kind === "ready") {
      this.fill();
      if (this.wanted) {
        this.show(this.wanted);
      }
    } else if (message.kind === "typed") {
      this.sentences.set(grammar, message.sentence);
      this.parse.refresh(TYPING_PAUSE_MS);
    } else if (message.kind === "pressed") {
      await this.panel.loadGrammar();
      const sentence = await this.generate({ random: true, count: 1 });
      if (isSame(this.panel.grammar, grammar)) {
        this.panel.send({ kind: "type", sentence });
      }
    }
  }

  /** Returns the last of the sentences that the server generates. */
  private async generate(fields: object, token?: vscode.CancellationToken): Promise<string> {
    const { text } = await this.server.execute("generate", this.panel.grammar, fields, token);
    return text.split("\n").at(-2) ?? "";
  }

  private async fetchParse(token: vscode.CancellationToken): Promise<ToPanel> {
    const grammar = this.panel.grammar;
    let sentence = this.sentences.of(grammar);
    try {
      await this.panel.loadGrammar();
      // Until the user types, a short sentence of the grammar shows what the pane is for.
      if (sentence === undefined) {
        sentence = await this.generate({ count: SAMPLE_RANK }, token);
        if (!token.isCancellationRequested) {
          this.panel.send({ kind: "sentence", sentence });
        }
      }
      const { html, stop } = await this.server.execute<{ html: string; stop: Range | null }>(
        "parse",
        grammar,
        { sentence, format: "html" },
        token,
      );
      return { kind: "parse", sentence, html, stop };
    } catch (failure) {
      // If the grammar is gone, so is its rule.
      if (!token.isCancellationRequested) {
        this.rule.refresh();
      }
      const html = notice("Nothing to draw", messageOf(failure));
      return { kind: "parse", sentence: sentence ?? "", html, stop: null };
    }
  }

  private async fetchRule(token: vscode.CancellationToken): Promise<ToPanel> {
    const grammar = this.panel.grammar;
    const { line, character } = (this.cursor =
      findEditor(grammar)?.selection.active ?? this.cursor);
    try {
      await this.panel.loadGrammar();
      const drawn = await this.server.execute<{ diagram: string; trees: string | null }>(
        "drawRule",
        grammar,
        { position: { line, character } },
        token,
      );
      // The server says nothing when a search ends without changing the diagnostics.
      if (drawn.trees === null && !token.isCancellationRequested) {
        setTimeout(() => {
          this.rule.refresh();
        }, SEARCH_PAUSE_MS);
      }
      return { kind: "rule", ...drawn };
    } catch {
      // The part above gives the reason.
      return { kind: "rule", diagram: "", trees: "" };
    }
  }
}
