[
  (rule)
  (block_comment)
] @fold
