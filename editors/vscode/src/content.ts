// Tells grammars from settings files. It is the server's test in brief, as is `content.lua` in the
// Neovim plugin; `editors/fixtures` holds the three together.

export type Verdict = "grammar" | "settings" | "no rules";

interface Line {
  /** Without its indent. */
  text: string;
  indent: number;
  rule: { head: string; arrow: string; body: string } | undefined;
}

/** In the order in which they win a tie. */
const ARROWS = ["->", "::=", ":=", ":==", ":", "="];
/** Settings files use these too. */
const WEAK_ARROWS = [":=", ":", "="];
const MOST_LINES = 500;
const MOST_LINE_LENGTH = 1000;

const WORD = String.raw`[\p{L}\p{N}\p{M}_]`;
const NAME = String.raw`${WORD}[\p{L}\p{N}\p{M}_'′’/^<>-]`;
const ANGLE_NAME = `<${WORD}[^<>|"]*>`;
const LABEL = String.raw`\d+[.)]|[(\[]\d+[)\]]`;
const ARROW = "->|::=|:==|:=|:(?!:)|=(?!=)";
const RULE = new RegExp(`^(?:${LABEL})?\\s*(${ANGLE_NAME}|${NAME}*?)\\s*(${ARROW})(.*)`, "u");
const SYMBOL = new RegExp(`${ANGLE_NAME}|${NAME}*`, "gu");
const COMMENT = /^(?:#|\/\/|--|===|;\s*[^\s#/])/;
const NOT_SYMBOLS = /"[^"]*"?|(?<![\w'])'[^']*'?|\|\||\s(?:#|\/\/).*/g;

/** Takes the text of a file, or its beginning. */
export function judge(source: string): Verdict {
  if (source.trimStart().startsWith("<?xml")) {
    return "settings";
  }
  const lines = read(source);
  const arrow = mostUsedArrow(lines);
  if (arrow === undefined) {
    return "no rules";
  }
  const hasOption = /(?<!\S)(?:#|\/\/)[ \t]*cfg:/.test(source);
  const mayBeSettings = WEAK_ARROWS.includes(arrow) && !hasOption;
  return mayBeSettings && isSettings(lines, arrow) ? "settings" : "grammar";
}

/** The first lines that hold code. */
function read(source: string): Line[] {
  const lines: Line[] = [];
  const uncommented = source.replace(/^\uFEFF/, "").replace(/^([ \t]*)\/\*[^]*?\*\//gm, "$1");
  for (const written of uncommented.split(/[\r\n]+/)) {
    const text = written
      .slice(0, MOST_LINE_LENGTH)
      .replace(/-->|=>|→|⟶/g, "->")
      .trim();
    if (text === "" || COMMENT.test(text)) {
      continue;
    }
    // The arrow may start the line after its head.
    const previous = lines.at(-1);
    const joined =
      previous && !previous.rule && lineOf(`${previous.text} ${text}`, previous.indent);
    if (joined && joined.rule) {
      lines[lines.length - 1] = joined;
    } else if (lines.push(lineOf(text, written.search(/\S/))) === MOST_LINES) {
      break;
    }
  }
  return lines;
}

function lineOf(text: string, indent: number): Line {
  const [, head, arrow, body = ""] = RULE.exec(text) ?? [];
  return { text, indent, rule: head && arrow ? { head, arrow, body } : undefined };
}

function isSection(line: Line): boolean {
  return !line.rule && line.indent === 0 && /^\[.*\]/.test(line.text);
}

function mostUsedArrow(lines: Line[]): string | undefined {
  const votes = new Map<string, number>();
  let outer: Line | undefined;
  let inSection = false;
  for (const line of lines) {
    inSection ||= isSection(line);
    const arrow = line.rule?.arrow;
    // `id = Value` under a rule, or `a -> b` under a setting, belongs to the line above.
    const isNested = outer && line.indent > outer.indent && arrow !== outer.rule?.arrow;
    if (arrow && !(isNested && (WEAK_ARROWS.includes(arrow) || inSection))) {
      votes.set(arrow, (votes.get(arrow) ?? 0) + 1);
      outer = line;
    }
  }
  const most = Math.max(...votes.values());
  return ARROWS.find((arrow) => votes.get(arrow) === most);
}

function isSettings(lines: Line[], arrow: string): boolean {
  const heads: string[] = [];
  const bodies: string[] = [];
  let broken = 0;
  let open: "rule" | "other" | undefined;
  for (const line of lines) {
    const continues = line.indent > 0 || /^\||^[;.]$/.test(line.text);
    if (line.rule?.arrow === arrow) {
      heads.push(line.rule.head);
      bodies.push(line.rule.body);
      open = "rule";
    } else if (/^%(?:start|token)/.test(line.text)) {
      open = "other";
    } else if (open === "rule" && (continues || bodies.at(-1)?.endsWith("\\"))) {
      bodies.push(line.text);
    } else if (isSection(line)) {
      return true;
    } else if (!(open && continues)) {
      broken += 1;
      open = "other";
    }
  }
  return broken > heads.length || !isGrammatical(bodies, heads);
}

/** Whether some body holds a `|` or a head. */
function isGrammatical(bodies: string[], heads: string[]): boolean {
  const code = bodies.map((body) => body.replace(NOT_SYMBOLS, " ")).join(" ");
  if (code.includes("|")) {
    return true;
  }
  if (heads.every((head) => /^\p{Lu}\d*['′’]*$/u.test(head))) {
    return heads.some((head) => code.includes(head));
  }
  const symbols = new Set(code.match(SYMBOL));
  return heads.some((head) => symbols.has(head));
}
