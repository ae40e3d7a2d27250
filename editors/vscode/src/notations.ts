/** The server converts to these, by their `name`. */
export const NOTATIONS = [
  { name: "cfg", label: "Plain grammar", extension: "cfg" },
  { name: "ebnf", label: "W3C EBNF", extension: "ebnf" },
  { name: "nltk", label: "NLTK", extension: "cfg" },
  { name: "bison", label: "Bison", extension: "y" },
  { name: "antlr", label: "ANTLR", extension: "g4" },
  { name: "lark", label: "Lark", extension: "lark" },
  { name: "gbnf", label: "GBNF", extension: "gbnf" },
  { name: "jflap", label: "JFLAP", extension: "jff" },
  { name: "latex", label: "LaTeX", extension: "tex" },
];
