" These colours serve when the tree-sitter parser is not built. The server colours the symbols.
if exists('b:current_syntax')
  finish
endif

" Of two items that start at one place, the later wins.
syntax match cfgGrammarOperator /--\=>\|[→⟶⇒]\|=>\|::=\=\||/
syntax match cfgGrammarDirective /^\s*\zs%\%(start\|token\|ignore\|left\|right\|nonassoc\|precedence\)\>/
syntax match cfgGrammarDirective /%\%(prec\|empty\)\>/
syntax match cfgGrammarString /"\%(\\.\|[^"]\)*"\|\%(\k\|'\)\@4<!'\%(\\'\ze\%(\s\||\|$\)\|\%(\\.\|[^']\)*'\)/

syntax match cfgGrammarComment /\%(^\|\s\)\@3<=\%(#\|\/\/\|;;\).*/ contains=cfgGrammarOption,@Spell
syntax match cfgGrammarComment /^\s*\%(-->\@!\|===\|;\s*\%((\*\)\@![^ \t#\/]\).*/ contains=cfgGrammarOption,@Spell
syntax region cfgGrammarComment start=/\/\*/ end=/\*\// keepend contains=cfgGrammarOption,@Spell
" A comment of several lines must start its line or follow a terminator, or a textbook's `(* E )`
" would hide the rest of the file. In `(*)` and `(*|+)` the star is a terminal.
syntax region cfgGrammarComment matchgroup=cfgGrammarComment
      \ start=/^(\*\%(\s*[|)]\)\@!/ start=/\%(\%(^\|[;.]\)\s*\)\@80<=(\*\%(\s*|\|[^(]*)\)\@!/
      \ end=/\*)/ contains=cfgGrammarInnerComment,cfgGrammarOption,@Spell
syntax match cfgGrammarInnerComment /(\*)\@!.\{-}\*)/ contained
syntax match cfgGrammarComment /(\*\%(\s*[|)]\)\@!\%((\*.\{-}\*)\|.\)\{-}\*)/ contains=cfgGrammarOption,@Spell
syntax match cfgGrammarOption /\%(\%(#\|\/[/*]\|(\*\|--\|;\)\s*\)\@80<=cfg:.\{-}\ze\%(\*[/)]\|$\)/ contained

syntax match cfgGrammarPattern /.\@4<=#x\x\+\>/
" A class is negated or holds a range. Anything else may be EBNF's option.
syntax match cfgGrammarPattern /\[\^\%(\\.\|[^]]\)\+\][*+?]\=/
syntax match cfgGrammarPattern /\[\%([^][:alnum:]]*\%(\l-\l\|\u-\u\|\d-\d\|#x\x\+\)\)\+[^][:alnum:]]*\][*+?]\=/
syntax match cfgGrammarPattern /[ \t=>|([{,]\@1<=\/[ \t/|*]\@!\%(\\.\|\[\%(\\.\|[^]\\]\)*\]\|[^/[\\]\)\+\s\@1<!\/[ism]*\k\@!/
" After an operand, a question mark is an operator.
syntax match cfgGrammarPattern /\%(\%(^\|[=|([{,→]\|->\)\s*\)\@80<=?\%(\s*[|?]\)\@![^?]\+?/

highlight default link cfgGrammarOperator Operator
highlight default link cfgGrammarDirective Keyword
highlight default link cfgGrammarOption PreProc
highlight default link cfgGrammarString String
highlight default link cfgGrammarPattern String
highlight default link cfgGrammarComment Comment
highlight default link cfgGrammarInnerComment Comment

let b:current_syntax = 'cfg-grammar'
