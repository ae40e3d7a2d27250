//! The writer alone, on changes that are spelled out by hand.

use cfg_base::text::apply_edits;
use cfg_theory::Symbol;

use cfg_base::present::Text;

use crate::testing::{changed, read};

fn rewritten(text: &str, rules: &str) -> Result<String, Text> {
    let source = read(text);
    Ok(apply_edits(text, &source.editor()?.write(&changed(&source, rules))?.edits))
}

#[track_caller]
fn check(text: &str, rules: &str, expected: &str) {
    assert_eq!(rewritten(text, rules).map_err(|it| it.to_string()).as_deref(), Ok(expected));
}

#[test]
fn a_new_rule_looks_like_its_neighbour() {
    let change = "S -> b N; N -> a N | ε";
    check("S → Sa|b", change, "S → bS'\nS' → aS'|ε");
    check("S -> S 'a'\nS -> 'b'\n", change, "S -> 'b' S_tail\nS_tail -> 'a' S_tail\nS_tail ->\n");
    check("<S> ::= <S> a | b\r\n", change, "<S> ::= b <S_tail>\r\n<S_tail> ::= a <S_tail> | ε\r\n");
    check(
        "S\n  : S a\n  | b\n  ;\n",
        change,
        "S\n  : b S_tail\n  ;\nS_tail\n  : a S_tail\n  | %empty\n  ;\n",
    );
    check(
        "S    -> S a  # one\n     |  b    # two\n\nLong -> S\n",
        change,
        "S    -> b S'    # two\n\nS'   -> a S'  # one\n     |  ε\n\nLong -> S\n",
    );
}

#[test]
fn alternatives_that_stay_are_not_touched() {
    check("S ->  a  b (1) | c (2) | d\n", "S -> a b | d | d d", "S ->  a  b (1) | d | d d\n");
    check("S -> a\n   | b  # b\n", "S -> b | a a", "S -> b  # b\n   | a a\n");
    check("S -> a  # a\n   | b\n", "S -> b", "S ->   # a\n     b\n");
}

#[test]
fn a_deletion_does_not_change_how_the_rest_is_read() {
    check("S -> ab | A\nA -> aA\n", "S -> a b; A ->", "# cfg: notation compact\nS -> ab\n");
    check("S -> e A | x\nA -> ε\n", "S -> e | x; A ->", "# cfg: empty none\nS -> e | x\n");
    check("S -> A\nB -> b\nS -> B\nA -> A\n", "S -> B; A ->", "%start S\nB -> b\nS -> B\n");
    check("S -> x ;\nA -> y\n", "A ->", "# cfg: terminator none\nS -> x ;\n");
    check(
        "top -> a | Z\nA -> b\n",
        "A ->",
        "# cfg: bare-names nonterminals\n# cfg: tokens a\ntop -> a | Z\n",
    );
    check("%token a b\nS -> a | A\nA -> b A\n", "S -> a; A ->", "%token a\nS -> a\n");
}

#[test]
fn a_change_brings_no_new_doubt_and_silences_nothing() {
    check("S -> A\n   | 'x'\nA ->\n", "S -> ε | x; A ->", "S -> ε\n   | 'x'\n");
    check("S -> x\nA -> A  # cfg: allow cycle\n", "A ->", "S -> x\n# # cfg: allow cycle\n");
}

#[test]
fn ebnf_stays_ebnf() {
    check(
        "S = S \"+\" a* | a ;\na = \"x\" ;\n",
        "S -> a N; N -> + a* N | ε",
        "S = a S_tail ;\nS_tail = \"+\" a* S_tail | ε ;\na = \"x\" ;\n",
    );
    check(
        "S = \"+\" a* ;\na = \"x\" ;\n",
        "a* -> a | a a*",
        "S = \"+\" a_list ;\na_list = a | a a_list ;\na = \"x\" ;\n",
    );
}

#[test]
fn only_a_broken_rule_is_refused() {
    let text = "S -> A | 'a'\nA -> 'b' | 'c\n";
    assert!(
        rewritten(text, "A -> a")
            .unwrap_err()
            .to_string()
            .contains("`A`, which has a syntax error")
    );
    check(text, "S -> A", "S -> A\nA -> 'b' | 'c\n");
}

#[test]
fn a_rename_keeps_the_sets_of_a_header_true() {
    let source = read("G = (N, T, P, S)\nN = {S, A}\nT = {a, b}\nP = { S → aA, A → bS | b }\n");
    let renamed = |symbol: Symbol, name| {
        let occurrences: Vec<_> = source.occurrences().of(symbol).copied().collect();
        source.edited(&source.editor().unwrap().rename(symbol, &occurrences, name).unwrap()).text
    };
    assert_eq!(
        renamed(source.grammar.start().into(), "Z"),
        "G = (N, T, P, Z)\nN = {Z, A}\nT = {a, b}\nP = { Z → aA, A → bZ | b }\n"
    );
    assert_eq!(
        renamed(source.grammar.terminal_named("b").unwrap().into(), "c"),
        "G = (N, T, P, S)\nN = {S, A}\nT = {a, c}\nP = { S → aA, A → cS | c }\n"
    );
}

#[test]
fn an_option_does_not_close_a_comment_that_was_left_open() {
    let source = read("S -> A /* one\nA -> a\n");
    let edit = source.editor().unwrap().add_trailing_option(source.text.len() - 2, "allow cycle");
    assert_eq!(edit.unwrap().text, "  # cfg: allow cycle");
}

#[test]
fn patterns_keep_their_order_where_it_settles_a_tie() {
    let expanded = |text: &str| {
        let source = read(text);
        let rewrite = source.editor().unwrap().write_expanding(&source.rewritable(), |_| true);
        apply_edits(text, &rewrite.unwrap().edits)
    };
    for (first, option) in [
        ("[0-9]+", "# cfg: token [0-9]+ /[0-9]+/\n"),
        ("/[0-9]+/", "# cfg: token /[0-9]+/ /[0-9]+/\n"),
        ("/[0-9 ]+/", "# cfg: token \"/[0-9 ]+/\" /"),
        ("[A-Z]+", "item ::="),
    ] {
        let result = expanded(&format!("item ::= ({first} \"*\")? [a-z0-9]+ \";\"\n"));
        assert!(result.starts_with(option), "{result}");
    }
}

#[test]
fn a_file_that_is_valid_gbnf_stays_so() {
    check(
        "root ::= root \"a\" | \"b\"\n",
        "root -> b N; N -> a N | ε",
        "root ::= \"b\" root-tail\nroot-tail ::= \"a\" root-tail | \"\"\n",
    );
}

#[test]
fn a_further_start_symbol_keeps_its_rule() {
    let refusal = rewritten("# cfg: start S, A\nS -> A\nA -> a\n", "S -> a; A ->").unwrap_err();
    assert_eq!(refusal.to_string(), "it would remove `A`, which is a start symbol");
}
