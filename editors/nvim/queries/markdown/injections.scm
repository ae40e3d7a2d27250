; extends

; The parser is not registered as `cfg`, since that is also the file type of settings.
((fenced_code_block
  (info_string
    (language) @_name)
  (code_fence_content) @injection.content)
  (#any-of? @_name "cfg" "bnf" "ebnf" "gbnf")
  (#set! injection.language "cfg_grammar"))
