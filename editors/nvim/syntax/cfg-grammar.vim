" These colours serve when the tree-sitter parser is not built. The server colours the symbols.
if exists('b:current_syntax')
  finish
endif

syntax match cfgGrammarOperator /--\=>\|→\|⟶\|=>\|::=\||/
syntax match cfgGrammarDirective /^\s*%\%(start\|token\)\>/
syntax match cfgGrammarString /"\%(\\.\|[^"]\)*"\|\%(\k\|'\)\@4<!'\%(\\'\ze\%(\s\||\|$\)\|\%(\\.\|[^']\)*'\)/
syntax match cfgGrammarComment /\%(^\|\s\)\@3<=\%(#\|\/\/\).*/ contains=cfgGrammarOption,@Spell
syntax match cfgGrammarComment /^\s*\%(-->\@!\|===\|;\s*[^ \t#\/]\).*/ contains=@Spell
syntax region cfgGrammarComment start=/\/\*/ end=/\*\// contains=@Spell
syntax match cfgGrammarOption /\%(#\|\/\/\)\s*cfg:.*/ contained

highlight default link cfgGrammarOperator Operator
highlight default link cfgGrammarDirective PreProc
highlight default link cfgGrammarOption PreProc
highlight default link cfgGrammarString String
highlight default link cfgGrammarComment Comment

let b:current_syntax = 'cfg-grammar'
