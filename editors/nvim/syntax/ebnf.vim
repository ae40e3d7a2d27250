if exists('b:current_syntax') || v:lua.require'cfg-lsp.filetypes'.has_other_owner('ebnf')
  finish
endif

runtime syntax/cfg-grammar.vim

let b:current_syntax = 'ebnf'
