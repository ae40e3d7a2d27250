if exists('b:current_syntax') || v:lua.require'cfg-lsp.filetypes'.has_other_owner('lark')
  finish
endif

" Of two items that start at one place, the later wins.
syntax match cfgLarkOperator /->\|\.\.\|[:|*+?~!]/
syntax match cfgLarkHead /\%(^\s*[?!]*\)\@80<=\h\w*\ze\%({[^}]*}\)\=\%(\.-\=\d\+\)\=\s*:/
syntax match cfgLarkDirective /^\s*\zs%\%(import\|ignore\|declare\|override\|extend\)\>/
syntax match cfgLarkTerminal /"\%(\\.\|[^"\\]\)*"i\=\|\/\%(\\.\|[^/\\]\)\+\/[imslux]*/
syntax match cfgLarkComment /\%(\/\/\|#\).*/ contains=cfgLarkOption,@Spell
syntax match cfgLarkOption /\%(\%(\/\/\|#\)\s*\)\@80<=cfg:.*/ contained

highlight default link cfgLarkHead Function
highlight default link cfgLarkOperator Operator
highlight default link cfgLarkDirective Keyword
highlight default link cfgLarkTerminal String
highlight default link cfgLarkComment Comment
highlight default link cfgLarkOption PreProc

let b:current_syntax = 'lark'
