// These are the formats that the server reads, and the languages that `package.json` gives them.

/** This is the language of `.cfg` files, and of whatever else the server reads as it does those. */
export const LANGUAGE = "cfg-grammar";

export interface Format {
  /** A file with one of these is a grammar, whatever it holds. So `cfg` is not among them. */
  extensions: string[];
  /** A file gets this language, unless another extension has given it one. */
  language: string;
  /** The server can rewrite such a file in place. */
  isWritable: boolean;
}

export const FORMATS: Format[] = [
  { extensions: ["bnf", "ebnf"], language: LANGUAGE, isWritable: true },
  { extensions: ["gbnf"], language: "cfg-gbnf", isWritable: true },
  { extensions: ["abnf"], language: "cfg-abnf", isWritable: false },
  { extensions: ["y", "yy"], language: "cfg-bison", isWritable: false },
  { extensions: ["g4"], language: "cfg-antlr", isWritable: false },
  { extensions: ["lark"], language: "cfg-lark", isWritable: false },
  { extensions: ["jff"], language: "xml", isWritable: false },
];

export const EXTENSIONS = FORMATS.flatMap(({ extensions }) => extensions);

export function extensionOf(path: string): string {
  return /\.([^./]+)$/.exec(path)?.[1]?.toLowerCase() ?? "";
}

export function hasCfgExtension(path: string): boolean {
  return extensionOf(path) === "cfg";
}

export function formatOf(path: string): Format | undefined {
  return FORMATS.find(({ extensions }) => extensions.includes(extensionOf(path)));
}

/** The pattern matches these extensions in any case, as the server does. */
export function globOf(extensions: string[]): string {
  const inAnyCase = (it: string) =>
    it.replace(/[a-z]/g, (small) => `[${small}${small.toUpperCase()}]`);
  return `**/*.{${extensions.map(inAnyCase).join(",")}}`;
}
