// This runs in the live pane.

import type { Position, Range } from "../messages";
import { element, fill, remember, send, start, state } from "./panel";

/** A tree shrinks to fit, but no further than this, and then scrolls. */
const LEAST_SCALE = 0.6;

const sentence = element("sentence") as HTMLTextAreaElement;
const rule = element("rule") as HTMLDetailsElement;
const ambiguity = element("ambiguity") as HTMLDetailsElement;
/** While the user types, the field stays where their cursor is. */
let isTyping = false;

/** A text area cannot mark a part of its text, so a copy behind it does, and gives it its height. */
function markStop(stop: Range | null): void {
  const text = sentence.value;
  const [from, to] = stop ? [offsetOf(stop.start), offsetOf(stop.end)] : [text.length, text.length];
  const mark = document.createElement("mark");
  mark.textContent = text.slice(from, to);
  const parts = [text.slice(0, from), ...(stop ? [mark] : []), `${text.slice(to)}\n`];
  element("backdrop").replaceChildren(...parts);
  if (stop && !isTyping) {
    mark.scrollIntoView({ block: "nearest" });
  }
}

/** What the user types next replaces it. What they have typed meanwhile is newer, and stays. */
function replaceSentence(text: string): void {
  if (!isTyping && sentence.value !== text) {
    sentence.value = text;
    markStop(null);
    sentence.setSelectionRange(0, text.length);
  }
}

function typeSentence(text: string): void {
  sentence.focus();
  sentence.select();
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- No other edit can be undone.
  document.execCommand("insertText", false, text);
  sentence.select();
  isTyping = false;
}

function offsetOf({ line, character }: Position): number {
  return sentence.value.split("\n", line).reduce((sum, text) => sum + text.length + 1, character);
}

function draw(target: HTMLElement, html: string): void {
  if (!fill(target, html)) {
    return;
  }
  const trees = target.querySelectorAll<SVGSVGElement>(".tree:not(.outline)");
  for (const tree of trees) {
    const least = `${String(LEAST_SCALE * Number(tree.getAttribute("width")))}px`;
    tree.closest("figure")?.style.setProperty("--least-width", least);
  }
  for (const { parentElement: frame } of trees) {
    frame?.scrollTo((frame.scrollWidth - frame.clientWidth) / 2, 0);
  }
}

sentence.addEventListener("input", (event) => {
  isTyping = event.inputType !== "insertFromPaste";
  ambiguity.open = false;
  markStop(null);
  send({ kind: "typed", sentence: sentence.value });
});
sentence.addEventListener("blur", () => (isTyping = false));
// VS Code hands the focus to the page, some time after the command that asks for it.
addEventListener("focus", () => {
  if (document.activeElement === document.body) {
    sentence.focus();
  }
});

rule.open = state.folds?.rule ?? true;
rule.addEventListener("toggle", () => {
  remember({ folds: { rule: rule.open } });
});

start((message) => {
  switch (message.kind) {
    case "sentence":
      replaceSentence(message.sentence);
      break;
    case "type":
      typeSentence(message.sentence);
      break;
    case "parse":
      draw(element("parse"), message.html);
      markStop(message.sentence === sentence.value ? message.stop : null);
      break;
    case "rule":
      rule.hidden = message.diagram === "";
      fill(element("diagram"), message.diagram);
      ambiguity.classList.toggle("outdated", message.trees === null);
      if (message.trees !== null) {
        ambiguity.hidden = message.trees === "";
        draw(element("trees"), message.trees);
      }
      break;
    case "reveal":
      ambiguity.open = message.part === "trees";
      if (message.part === "sentence") {
        sentence.focus();
        sentence.select();
      }
      break;
  }
});
