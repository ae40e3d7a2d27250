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

[
  (comment)
  (block_comment)
  (unclosed_comment)
] @comment
