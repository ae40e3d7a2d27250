if exists('b:current_syntax') || v:lua.require'cfg-lsp.filetypes'.has_other_owner('bnf')
  finish
endif

runtime syntax/cfg-grammar.vim

let b:current_syntax = 'bnf'
