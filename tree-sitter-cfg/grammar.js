/**
 * @file Context-free grammars in `.cfg` files.
 *
 * Every text has a tree without ERROR nodes: a line that is no rule is a `stray_line`. So a
 * half-typed line costs that line only, and an incremental parse always equals a fresh one.
 *
 * What depends on the whole file is left to the reader of the tree: which arrow is the file's own,
 * whether `aSb` is one symbol or three, whether a bracket is a terminal or EBNF. A reader that finds
 * `(* … *)` or `/…/` to be terminals in some file can turn those tokens off; see `src/scanner.c`.
 */

// @ts-check

export default grammar({
  name: "cfg",

  // Most tokens depend on their place in the line. The order matches `src/scanner.c`.
  externals: ($) => [
    $._batch_start,
    $._batch_end,
    $._section_start,
    $._section_end,
    $._item_start,
    $._continuation,
    $._first_name,
    $.name,
    $.angle_name,
    $.string,
    $.unclosed_string,
    $.character_class,
    $.pattern,
    $.special_sequence,
    $.punctuation,
    $.label,
    $.weight,
    $.arrow,
    "|",
    "%start",
    "%token",
    $.comment,
    $.option,
    $.block_comment,
    $.unclosed_comment,
  ],

  extras: ($) => [
    /[\s\u0085\u00a0\u1680\u2000-\u200b\u2028\u2029\u202f\u205f\u3000\ufdd0-\ufdef\ufeff]/,
    $._continuation,
    $.comment,
    $.option,
    $.block_comment,
    $.unclosed_comment,
  ],

  inline: ($) => [$._item, $._head, $._symbol, $._anything],

  rules: {
    source_file: ($) => repeat($._section),

    // tree-sitter rebuilds a repetition element by element on every edit. Items are therefore
    // gathered into hidden batches, and those into sections. An edit reuses all but its own.
    // Each has a token at either end, since a node that starts or ends in a repetition is not reused.
    _section: ($) => seq($._section_start, repeat1($._batch), $._section_end),

    _batch: ($) =>
      seq($._batch_start, $._item, repeat(seq($._item_start, $._item)), $._batch_end),

    _item: ($) => choice($.rule, $.start_directive, $.token_directive, $.stray_line),

    rule: ($) =>
      seq(
        optional($.label),
        field("head", $._head),
        $.arrow,
        optional($.alternative),
        repeat(seq("|", optional($.alternative))),
      ),

    alternative: ($) => repeat1($._symbol),

    start_directive: ($) => seq("%start", repeat($._anything)),

    token_directive: ($) => seq("%token", repeat($._anything)),

    stray_line: ($) =>
      choice(
        seq($.label, repeat($._anything)),
        seq(optional($.label), alias($._first_name, $.name), repeat($._anything)),
        repeat1($._anything),
      ),

    _head: ($) => choice(alias($._first_name, $.name), $.angle_name),

    _symbol: ($) =>
      choice(
        $.name,
        $.angle_name,
        $.string,
        $.unclosed_string,
        $.character_class,
        $.pattern,
        $.special_sequence,
        $.punctuation,
        $.weight,
      ),

    _anything: ($) => choice($._symbol, "|"),
  },
});
