import { execFileSync } from "node:child_process";
import { type Browser, chromium, type Page } from "playwright-core";

export const TEXTBOOK = `E -> E + T | T
T -> T * F | F
F -> ( E ) | id
# cfg: accept id + id * id
`;

export const AMBIGUOUS = "S -> if c S | if c S else S | x\n";

/** Terminals that mean something in HTML or in Markdown. */
export const HOSTILE_WORDS = [
  "</script>",
  "a|`b",
  "<img/src=//x>",
  "&amp;",
  "**",
  "</svg></style>",
];

/** Right-linear and ambiguous, so that the words reach every kind of picture. */
export const HOSTILE = `S -> ${HOSTILE_WORDS.map((word) => `'${word}' S`).join(" | ")} | A | 'z'
A -> 'z'
# cfg: accept ${HOSTILE_WORDS.join(" ")} z
`;

/** Shaped like a grammar of natural language: long names, many words, and much ambiguity. */
export function large(): string {
  const phrase = (index: number) => `NOUN_PHRASE_OF_KIND_${index % 400}`;
  const rule = (_: unknown, index: number) =>
    `${phrase(index)} -> 'word${index}' | ${phrase(index + 1)} ${phrase(index * 7)} | 'the' ${phrase(index * 3)}\n`;
  return `# cfg: target any\n${Array.from({ length: 400 }, rule).join("")}`;
}

export function report(grammar: string, ...options: string[]): string {
  return execFileSync(required("CFG_LSP"), ["report", "-", ...options], {
    input: grammar,
    encoding: "utf8",
    maxBuffer: 1 << 26,
  });
}

export function launch(): Promise<Browser> {
  return chromium.launch({
    executablePath: required("CHROMIUM"),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--host-resolver-rules=MAP * ~NOTFOUND",
    ],
  });
}

/** The least contrast, as WCAG defines it, of any text against the colour behind it. */
export function leastContrast(page: Page): Promise<number> {
  return page.evaluate(() => {
    const canvas = new OffscreenCanvas(1, 1).getContext("2d") as OffscreenCanvasRenderingContext2D;
    const known = new Map<string, number>();
    const luminance = (colour: string): number => {
      if (!known.has(colour)) {
        canvas.fillStyle = colour;
        canvas.fillRect(0, 0, 1, 1);
        const [red = 0, green = 0, blue = 0] = [...canvas.getImageData(0, 0, 1, 1).data].map(
          (byte) => (byte <= 10 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4),
        );
        known.set(colour, 0.2126 * red + 0.7152 * green + 0.0722 * blue);
      }
      return known.get(colour) as number;
    };
    const behind = (element: Element | null): string => {
      const colour = element ? getComputedStyle(element).backgroundColor : "white";
      return element && colour === "rgba(0, 0, 0, 0)" ? behind(element.parentElement) : colour;
    };
    const contrasts = [...document.querySelectorAll("body *")].map((element) => {
      const style = getComputedStyle(element);
      const ink = luminance(element.tagName === "text" ? style.fill : style.color) + 0.05;
      const paper = luminance(behind(element)) + 0.05;
      return Math.max(ink / paper, paper / ink);
    });
    return Math.min(...contrasts);
  });
}

function required(variable: string): string {
  const value = process.env[variable];
  if (!value) throw new Error(`${variable} is not set; start these tests with tests/report/run`);
  return value;
}
