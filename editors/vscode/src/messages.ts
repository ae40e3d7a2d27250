// The extension and its panels exchange these. All the HTML in them is the server's, and escaped.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

/** A theme that gives symbols no colour of their own leaves these out. */
export interface Colours {
  nonterminal?: string;
  terminal?: string;
}

export type ToPanel =
  | { kind: "context"; grammar: string; colours: Colours }
  | { kind: "content"; html: string }
  | { kind: "sentence"; sentence: string }
  /** This replaces the sentence as if the user had typed it, so that they can undo it. */
  | { kind: "type"; sentence: string }
  | { kind: "parse"; sentence: string; html: string; stop: Range | null }
  /** The trees are `null` until the search for ambiguity has ended. */
  | { kind: "rule"; diagram: string; trees: string | null }
  | { kind: "reveal"; part: "sentence" | "trees" };

export type FromPanel =
  | { kind: "ready" }
  | { kind: "goTo"; line: number }
  | { kind: "typed"; sentence: string }
  /** The name is the id of a button. */
  | { kind: "pressed"; name: string };

/** VS Code keeps this while a panel is hidden, and over a reload of the window. */
export interface PanelState {
  grammar?: string;
  scroll?: number;
  /** This tells whether each fold that the reader has had open or closed is open. */
  folds?: Record<string, boolean>;
}
