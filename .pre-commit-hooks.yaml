# pre-commit's Rust support cannot install from a workspace, so the hooks use cfg-lsp from PATH.
- id: cfg-lsp-check
  name: Check context-free grammars
  entry: cfg-lsp check --only-grammars
  language: system
  files: (?i)\.(cfg|pcfg|bnf|ebnf|gbnf|abnf|y|yy|g4|lark|jff)$
- id: cfg-lsp-fmt
  name: Format context-free grammars
  entry: cfg-lsp fmt --only-grammars
  language: system
  files: \.cfg$
