(source_file) @local.scope

(rule
  head: (_) @local.definition)

(token_directive
  (name) @local.definition)

(alternative
  [
    (name)
    (angle_name)
  ] @local.reference)

(start_directive
  [
    (name)
    (angle_name)
  ] @local.reference)
