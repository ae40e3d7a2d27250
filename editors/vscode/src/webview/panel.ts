// The scripts of all panels share this: their state, the theme's colours, and clicks on rules.

import type { FromPanel, PanelState, ToPanel } from "../messages";

const editor = acquireVsCodeApi<PanelState>();
export const state = editor.getState() ?? {};
const shown = new WeakMap<Element, string>();

export function remember(change: PanelState): void {
  editor.setState(Object.assign(state, change));
}

export function send(message: FromPanel): void {
  editor.postMessage(message);
}

export function element(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) {
    throw new Error(`The page has no element “${id}”.`);
  }
  return found;
}

/** Tells whether anything changed. The same HTML again leaves scrolling and selection alone. */
export function fill(target: HTMLElement, html: string): boolean {
  const isNew = shown.get(target) !== html;
  if (isNew) {
    shown.set(target, html);
    target.innerHTML = html;
  }
  return isNew;
}

export function start(receive: (message: ToPanel) => void): void {
  addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
    if (data.kind === "context") {
      remember({ grammar: data.grammar });
      for (const name of ["nonterminal", "terminal"] as const) {
        document.body.style.setProperty(`--${name}`, data.colours[name] ?? null);
      }
    }
    receive(data);
  });
  addEventListener("click", ({ target }) => {
    const clicked = target instanceof Element ? target.closest("button, [data-line]") : null;
    if (clicked instanceof HTMLButtonElement) {
      send({ kind: "pressed", name: clicked.id });
    } else if (clicked && !isSelected(clicked)) {
      send({ kind: "goTo", line: Number(clicked.getAttribute("data-line")) });
    }
  });
  send({ kind: "ready" });
}

/** A drag that selects text also ends in a click. */
function isSelected(node: Node): boolean {
  const selection = getSelection();
  return selection?.type === "Range" && selection.containsNode(node, true);
}
