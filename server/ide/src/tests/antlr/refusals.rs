//! ANTLR 4.13 refuses each grammar in `refused.txt` and builds each in `built.txt`, as
//! `tests/peers/antlr.py` checks.

use expect_test::expect;

use super::searched;
use crate::diagnostics;
use crate::settings::Severity;
use crate::testing::read_as;

/// Gives each error with its place. A line of the two files is a whole grammar.
fn errors(grammar: &str) -> String {
    let snapshot = searched(read_as("G.g4", grammar));
    let found = diagnostics::all(&snapshot, None).into_iter();
    found
        .filter(|found| found.severity == Severity::Error)
        .map(|found| format!("{}: {}\n", &snapshot.source[found.span], found.message))
        .collect()
}

#[test]
fn what_antlr_refuses_is_an_error() {
    let found = Vec::from_iter(include_str!("refused.txt").lines().map(errors));
    assert_eq!(found.iter().position(String::is_empty), None);
    expect![[r#"
        \": ANTLR refuses the escape `\"`; leave out the backslash.
        \': ANTLR refuses the escape `\'`; leave out the backslash.
        [\p{L}-z]: ANTLR refuses a range that starts at a Unicode property.
        mode: ANTLR refuses its keyword `mode` as a name.
        tokens: ANTLR refuses its keyword `tokens` as a name.
        s: ANTLR refuses `public`, `private` or `protected` before a rule.
        @: ANTLR refuses a second `@members`; merge the two.
        parser: ANTLR refuses its keyword `parser` as a name.
        x: ANTLR refuses a label in a lexer rule.
        t: ANTLR refuses `fragment` before a parser rule; the name of a lexer rule starts with a capital.
        SKIP: ANTLR refuses a rule named `SKIP`, which it reserves.
        a: ANTLR refuses a token whose name starts with no capital.
        tokens: ANTLR refuses a second `tokens`; merge the two.
        options: ANTLR refuses `options` below the first rule.
        @: ANTLR refuses a second `@members`; merge the two.
        channels: ANTLR refuses `channels` in a combined grammar; move the lexer rules into a file that starts with `lexer grammar`.
        mode: ANTLR refuses `mode` in a combined grammar; move the lexer rules into a file that starts with `lexer grammar`.
        s: ANTLR refuses labels on just some alternatives of `s`; label all or none.
        T: ANTLR refuses the label `T` beside a rule `t`.
        same: ANTLR refuses the label `same` here, since `s` has it too.
        t: ANTLR refuses the label `t`, since a rule or a token has that name.
        A: ANTLR refuses the label `A`, since a rule or a token has that name.
        x: ANTLR refuses the label `x` on brackets that are not a choice between single tokens.
        x: ANTLR refuses the label `x` on brackets that are not a choice between single tokens.
        x: ANTLR refuses the label `x` on brackets that are not a choice between single tokens.
        x: ANTLR refuses the label `x` for things of two types in one rule.
        x: ANTLR refuses the label `x` for things of two types in one rule.
        x: ANTLR refuses the label `x` for things of two types in one rule.
        t: ANTLR refuses `t` without arguments, since its rule has parameters.
        t: ANTLR refuses arguments for `t`, since its rule has no parameters.
        e: ANTLR refuses left recursion with arguments.
        'a': ANTLR refuses `'a'` here, since both `A` and `B` are just that; write one of those names.
        NOTES: ANTLR refuses `NOTES`, which is no channel; use `HIDDEN`, or in a lexer grammar list it in `channels { … }`.
        B: ANTLR refuses `B`, which is no token; give it a rule, or in a lexer grammar list it in `tokens { … }`.
        { print($text); }: ANTLR refuses an attribute such as `$text` in the code of a lexer rule.
        M: ANTLR refuses `M`, which is no mode.
        B: ANTLR refuses `B`, which is no token; give it a rule, or in a lexer grammar list it in `tokens { … }`.
        M: ANTLR refuses a mode without a rule that makes a token.
        A: ANTLR refuses a mode named `A`, since a token has that name.
        MORE: ANTLR refuses a mode named `MORE`, since it reserves that name.
        A: ANTLR refuses a channel named `A`, since a token has that name.
        M: ANTLR refuses a channel named `M`, since a mode has that name.
        HIDDEN: ANTLR refuses a channel named `HIDDEN`, since it reserves that name.
        B*: ANTLR refuses a loop over what can be empty.
        ('a' | EOF)+: ANTLR refuses a loop over what can start with `EOF`.
        A: ANTLR refuses the lexer rule `A`, which can start with itself.
        B: ANTLR refuses the lexer rule `B`, which can start with itself.
        line*: ANTLR refuses a loop over what can start with `EOF`.
        EOF: ANTLR refuses a loop over what can start with `EOF`.
        e: ANTLR refuses `e`, since each of its alternatives starts with `e`.
        ('a'?)*: `( 'a'? )*` derives just itself: it repeats something that can be empty. So a sentence that uses it has infinitely many trees. ANTLR refuses such a grammar.
        ('a'?)*: `( 'a'? )*` has hidden left recursion: it repeats something that can be empty, where `'a'?` can be empty. A top-down parser would expand `( 'a'? )*` again before it reads anything, and cannot pick an alternative on the end of input. ANTLR refuses such a grammar.
        e: `e` derives just itself: `e : e 'a'?`, where the other symbols can be empty. So a sentence that uses it has infinitely many trees. ANTLR refuses such a grammar.
        ->: a rule with commands has one alternative; put these in brackets
    "#]].assert_eq(&found.concat());
}

#[test]
fn what_antlr_builds_has_no_error() {
    for grammar in include_str!("built.txt").lines() {
        assert_eq!(errors(grammar), "", "{grammar}");
    }
}
