// This runs in the panels of the report and of a transformation's steps. Each edit replaces their
// content, so the reader's place and folds are kept as state.

import { element, fill, remember, start, state } from "./panel";

const content = element("content");
const folds = state.folds ?? {};

function restoreFolds(): void {
  for (const section of content.querySelectorAll("section")) {
    const seen = new Map<string, number>();
    for (const fold of section.querySelectorAll("details")) {
      const title = fold.querySelector("summary")?.textContent ?? "";
      const rank = seen.get(title) ?? 0;
      seen.set(title, rank + 1);
      keep(fold, fold.matches(".section") ? section.id : [section.id, title, rank].join(" "));
    }
    // A section that the reader has before them must not fold because it has grown.
    if (!section.querySelector("details.section")) {
      folds[section.id] = true;
    }
  }
}

function keep(fold: HTMLDetailsElement, key: string): void {
  let wasOpen = (fold.open = folds[key] ?? fold.open);
  fold.addEventListener("toggle", () => {
    if (fold.open !== wasOpen) {
      wasOpen = folds[key] = fold.open;
      remember({ folds });
    }
  });
}

/** VS Code scrolls to a link's target by itself, but does not unfold it. */
function unfoldTarget({ target }: MouseEvent): void {
  const link = target instanceof Element ? target.closest("a") : null;
  const goal = link && document.getElementById(link.hash.slice(1));
  const fold = goal?.closest("details") ?? goal?.querySelector<HTMLDetailsElement>(".section");
  if (fold) {
    fold.open = true;
  }
}

addEventListener("click", unfoldTarget, { capture: true });
addEventListener("scroll", () => {
  remember({ scroll: scrollY });
});

start((message) => {
  if (message.kind === "content" && fill(content, message.html)) {
    restoreFolds();
    scrollTo(0, state.scroll ?? 0);
  }
});
