import js from "@eslint/js";

const dsl = ["alias", "choice", "field", "grammar", "optional", "repeat", "repeat1", "seq"];

export default [
  js.configs.recommended,
  { languageOptions: { globals: Object.fromEntries(dsl.map((name) => [name, "readonly"])) } },
];
