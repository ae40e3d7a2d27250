// This runs in the report's panel. Each edit loads a new page, so the reader's place is kept as state.

interface Place {
  scroll: number;
  /** This tells whether each fold that the reader clicked is open. */
  folds: Record<string, boolean>;
}

const editor = acquireVsCodeApi<Place>();
const place = editor.getState() ?? { scroll: 0, folds: {} };

for (const fold of document.querySelectorAll("details")) {
  const summary = fold.querySelector("summary");
  // Titles hold counts, which edits change.
  const title = summary?.textContent.replace(/\d/g, "");
  const key = [fold.closest("section")?.id, title].join(" ");
  fold.open = place.folds[key] ?? fold.open;
  summary?.addEventListener("click", () => {
    place.folds[key] = !fold.open;
    editor.setState(place);
  });
}

scrollTo(0, place.scroll);
addEventListener("scroll", () => {
  place.scroll = scrollY;
  editor.setState(place);
});

addEventListener("click", ({ target }) => {
  const rule = target instanceof Element ? target.closest("[data-line]") : null;
  // A drag that selects text also ends in a click.
  if (rule && getSelection()?.type !== "Range") {
    editor.postMessage(Number(rule.getAttribute("data-line")));
  }
});
