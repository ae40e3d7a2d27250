use cfg_syntax::DIALECTS;

use super::*;
use crate::testing::read_as;

/// A text may start with the extension of its format, and a space.
fn file(text: &str) -> Source {
    let (extension, text) =
        text.strip_prefix('.').and_then(|it| it.split_once(' ')).unwrap_or(("cfg", text));
    read_as(&format!("g.{extension}"), text)
}

fn compared(first: &str, second: &str) -> String {
    let verdict = match compare([&file(first), &file(second)], 6, &mut Budget::new(1_000_000)) {
        Ok(verdict) => verdict,
        Err(reason) => return reason.to_string(),
    };
    let found = match verdict.compared {
        Compared::Equal(_) => "equal".to_owned(),
        Compared::SameUpTo { .. } => "same".to_owned(),
        Compared::Different { only_in, .. } => {
            only_in.each_ref().map(|it| it.typed().unwrap_or("none")).join(", ")
        }
    };
    found + &verdict.lexer_difference.map(|it| format!(", but {it}")).unwrap_or_default()
}

const NESTED: &str = "S -> aSb | ε";

#[test]
fn character_grammars_are_compared_by_their_characters() {
    assert_eq!(compared(".gbnf root ::= [a-c]+", ".gbnf root ::= (\"a\" | [b-c]) root?"), "equal");
    assert_eq!(
        compared(".gbnf root ::= \"x\" [a-d]", ".gbnf root ::= \"xa\" | \"x\" [b-c]"),
        "xd, none"
    );
    assert_eq!(
        compared(".lark start: /a{2,3}|b+/", ".gbnf root ::= \"aa\" \"a\"? | \"b\"+"),
        "equal"
    );
}

#[test]
fn each_direction_gets_its_own_shortest_sentence() {
    assert_eq!(compared("S -> aSb | ab", "S -> aSb | b"), "a b, b");
    assert_eq!(compared("S -> aSb | ab", NESTED), "none, ε");
}

#[test]
fn equality_is_qualified_where_the_lexers_differ() {
    let spaced = ".lark start: \"a\" \"b\"\n%ignore \" \"";
    for (first, second, reason) in [
        ("%token N /[0-9]+/\nS -> N", "S -> \"N\"", "what `N` matches"),
        (
            ".g4 grammar g; s: A; A: [a-z]+; K: 'if';",
            ".g4 grammar g; s: A; K: 'if'; A: [a-z]+;",
            "may choose differently",
        ),
        (spaced, ".lark start: \"a\" \"b\"", "what they pass over"),
        (spaced, ".gbnf root ::= \"ab\"", "only one file passes over"),
        (".lark start: /a+/ \"a\"", ".gbnf root ::= \"a\"+ \"a\"", "only one file has a lexer"),
    ] {
        let found = compared(first, second);
        assert!(found.starts_with("equal, but") && found.contains(reason), "{found}");
        assert_eq!(compared(first, first), "equal");
    }
    let [digits, fewer] = ["0", "1"].map(|it| format!("%token N /[{it}-9]+/\nS -> N"));
    assert!(compared(&digits, &fewer).contains("another pattern"));
}

#[test]
fn no_sentence_is_missing_from_a_file_that_accepts_it() {
    assert_eq!(
        compared("S -> a b", ".gbnf root ::= \"a\" \" \"? \"b\"").split_once(", ").unwrap().1,
        "none"
    );
    assert_eq!(compared(NESTED, ".gbnf root ::= \"ab\" | \"\""), "aabb, none");
    assert_eq!(compared("S -> 'ab'", "S -> 'a' 'b'"), "none, a b");
    assert!(compared("S -> 'ab' | 'a' 'b'", "S -> 'a' 'b'").contains("both files accept `ab`"));
}

#[test]
fn terminals_are_paired_by_what_they_match() {
    assert!(compared(NESTED, ".lark start: A start B |\nA: \"a\"\nB: \"b\"").starts_with("equal"));
    assert_eq!(compared(".y %token IF \"if\"\n%%\ns: IF;", "s -> \"if\""), "equal");
    assert_eq!(compared("%token N /[0-9]+/\nS -> N", "S -> [0-9]+"), "equal");
    assert_eq!(
        compared(".lark start: A B\nA: \"a\"\nB: \"b\"", ".lark start: A B\nA: \"b\"\nB: \"a\""),
        "ab, ba"
    );
}

#[test]
fn a_written_end_of_input_is_no_part_of_a_sentence() {
    assert_eq!(compared("Z -> S $\nS -> aSb | ε", NESTED), "equal");
    assert!(compared(".g4 grammar g; t: s EOF; s: 'a' s 'b' | ;", NESTED).starts_with("equal"));
    assert_eq!(compared("S -> a $", "S -> a T\nT -> $"), "equal");
    assert_eq!(compared(".gbnf root ::= \"a\" \"$\"", ".gbnf root ::= \"a\""), "a$, a");
    let inner = compared(".g4 grammar g; s: t 'b'; t: 'a' EOF;", ".g4 grammar g; s: 'a' 'b';");
    assert!(!inner.starts_with("equal"), "{inner}");
}

#[test]
fn a_grammar_equals_its_conversions() {
    for text in [NESTED, "S -> id", "%token num /[0-9]+/\nS -> '(' S ')' | num"] {
        for (name, extension) in [("antlr", "g4"), ("lark", "lark"), ("gbnf", "gbnf")] {
            let dialect = DIALECTS.iter().find(|it| it.name == name).unwrap();
            let converted =
                file(text).convert(dialect, "g", &Default::default()).ok().unwrap().text;
            let found = compared(text, &format!(".{extension} {converted}"));
            let is_run_together = text == NESTED && name == "gbnf";
            assert!(
                found == "equal" || (is_run_together && found.starts_with("equal")),
                "{converted}{found}"
            );
        }
    }
}
