; Whether a bare name is a terminal depends on the whole file. The server's semantic tokens say so.
(name) @variable

(angle_name) @type

((name) @type
  (#match? @type "^[A-Z]"))

(rule
  head: (_) @type.definition)

((name) @constant.builtin
  (#any-of? @constant.builtin "ε" "ϵ"))

[
  (string)
  (unclosed_string)
] @string

[
  (character_class)
  (pattern)
] @string.regexp

(special_sequence) @string.special

(punctuation) @punctuation.special

[
  (arrow)
  "|"
] @operator

[
  (label)
  (weight)
] @number

[
  "%start"
  "%token"
  (option)
] @keyword.directive

; The other directives are a sign and a name in the tree.
((punctuation) @keyword.directive @_sign
  .
  (name) @keyword.directive @_word
  (#eq? @_sign "%")
  (#any-of? @_word "left" "right" "nonassoc" "precedence" "prec" "ignore" "empty"))

[
  (comment)
  (block_comment)
  (unclosed_comment)
] @comment
