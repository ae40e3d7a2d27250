if exists('b:current_syntax') || v:lua.require'cfg-lsp.filetypes'.has_other_owner('gbnf')
  finish
endif

syntax match cfgGbnfHead /^\s*\zs[[:alnum:]-]\+\ze\s*::=/
syntax match cfgGbnfOperator /::=\|[|*+?]\|{[0-9, ]*}/
syntax match cfgGbnfTerminal /"\%(\\.\|[^"\\]\)*"\|\[\%(\\.\|[^]\\]\)*\]\|!\=<[^>]*>/
syntax match cfgGbnfComment /#.*/ contains=cfgGbnfOption,@Spell
syntax match cfgGbnfOption /\%(#\s*\)\@80<=cfg:.*/ contained

highlight default link cfgGbnfHead Function
highlight default link cfgGbnfOperator Operator
highlight default link cfgGbnfTerminal String
highlight default link cfgGbnfComment Comment
highlight default link cfgGbnfOption PreProc

let b:current_syntax = 'gbnf'
