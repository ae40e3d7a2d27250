//! How files are read, one habit at a time.

use super::*;
use crate::testing::{plain_form, random_edit, read};

#[track_caller]
fn reads(text: &str, expected: &str) {
    reads_with(text, expected, &[]);
}

#[track_caller]
fn reads_with(text: &str, expected: &str, doubts: &[DoubtKind]) {
    for newline in ["\n", "\r\n", "\r"] {
        let source = read(&text.replace('\n', newline));
        assert_eq!(plain_form(&source).replace('\n', "; "), expected);
        assert_eq!(source.problems, []);
        assert_eq!(source.doubts.iter().map(|it| it.kind).collect::<Vec<_>>(), doubts);
    }
}

#[test]
fn every_arrow() {
    for arrow in ["->", "-->", "→", "⟶", "=>", "::=", ":=", ":==", ":", "="] {
        reads(&format!("Sum{arrow}x Sum|y\n  Two {arrow} Sum"), "Sum -> 'x' Sum | 'y'; Two -> Sum");
    }
    reads("S -> a : b = c\nT → S", "S -> 'a' ':' 'b' '=' 'c'; T -> S");
}

#[test]
fn continuation_lines() {
    reads("S -> a\n| b\n\n  # c\n  c \\\nd", "S -> 'a' | 'b' 'c' 'd'");
    reads(
        "S -> let\n  x = y\n  y = z\n  (1) z",
        "S -> 'let' 'x' '=' 'y' 'y' '=' 'z' '(' '1' ')' 'z'",
    );
    reads(
        "  list\n    : x list\n    | /* none */\n    ;\n  all : list ;",
        "list -> 'x' list | ε; all -> list",
    );
    reads("/* a */ S -> x /* b\n */ y\n/* c */ T -> S", "S -> 'x' 'y'; T -> S");
}

#[test]
fn leading_bars() {
    reads("a ->\n | b\nb ->\n | x\n | y", "a -> b; b -> 'x' | 'y'");
    reads("a -> | b\nb -> x", "a -> ε | b; b -> 'x'");
    reads_with("a ->\n | b\nb -> x", "a -> ε | b; b -> 'x'", &[DoubtKind::LeadingBar]);
}

#[test]
fn terminators() {
    reads("S -> a T.\nT -> b.", "S -> 'a' T; T -> 'b'");
    reads("S -> a T;\nT -> b", "S -> 'a' T ';'; T -> 'b'");
    reads("s : t ';'\nt : 'x' ;\nu : s", "s -> t ';'; t -> 'x'; u -> s");
    reads("s = t t; t = \"x\";", "s -> t t; t -> 'x'");
    reads("s = t*.\nt = \"+\".", "s -> t*; t -> '+'; t* -> t t* | ε");
}

#[test]
fn spellings_of_empty() {
    for empty in ["", "ε", "ϵ", "''", "λ", "Epsilon", "EPS", "%empty", "\\e", "<empty>", "ε ε"]
    {
        reads(&format!("E -> a E | {empty}"), "E -> 'a' E | ε");
    }
    reads("S -> eps | x\neps -> λ y", "S -> eps | 'x'; eps -> 'λ' 'y'");
    reads("S -> aεS | e", "S -> 'a' S | 'e'");
    reads("S -> aSe | e", "S -> 'a' S 'e' | 'e'");
    reads_with("S -> aS | e", "S -> 'a' S | ε", &[DoubtKind::LoneE]);
}

#[test]
fn labels_and_weights() {
    reads(
        "1. S -> a (1) | f(1) | (2) b\n(2) S -> (3)",
        "S -> 'a' | 'f' '(' '1' ')' | '(' '2' ')' 'b' | ε",
    );
    reads("F -> (1) | x", "F -> '(' '1' ')' | 'x'");
    reads("S -> 'a' [2.5e-05] | [1.0]", "S -> 'a' | ε");
}

#[test]
fn primes_and_quotes() {
    reads("E->TE'|TE'x\nE'->+TE'|ε\nT->a", "E -> T E' | T E' 'x'; E' -> '+' T E' | ε; T -> 'a'");
    reads("S -> NP'.' | NP\"!\"\nNP -> 'a b'", "S -> NP '.' | NP '!'; NP -> 'a b'");
    reads("E’ -> E’ x | o'clock", "E’ -> E’ 'x' | 'o'clock'");
    reads(r#"S -> '\'' | '\' | "\\" | "a\""#, r"S -> ''' | '\' | 'a\'");
}

#[test]
fn inner_marks() {
    reads(
        "Sum -> Sum-Term | Term/x | left-hand\nTerm -> a<=b",
        "Sum -> Sum '-' Term | Term '/' 'x' | 'left-hand'; Term -> 'a' '<=' 'b'",
    );
    reads(
        "S->NP- A<B VP^<S-TOP>\nNP- -> 'a'\nA<B -> 'b'\nVP^<S-TOP>->'c'",
        "S -> NP- A<B VP^<S-TOP>; NP- -> 'a'; A<B -> 'b'; VP^<S-TOP> -> 'c'",
    );
    reads(
        "<a b> ::= if<a b>x-y<c>|i<<2\n<c> ::= c",
        "a b -> 'if' a b 'x' '-' 'y' c | 'i' '<<' '2'; c -> 'c'",
    );
}

#[test]
fn compact_files() {
    reads("S -> aS1b | id:=num\nS1 -> S0", "S -> 'a' S1 'b' | 'id' ':' '=' 'num'; S1 -> S '0'");
    reads("%token if a\nS -> ifS | a", "S -> 'if' S | 'a'");
    reads("S -> IF S | big", "S -> 'IF' S | 'big'");
}

#[test]
fn other_scripts_and_accents() {
    reads("S -> ¬S∧S | ❤️ x", "S -> '¬' S '∧' S | '❤️' 'x'");
    reads("Ve\u{30c}ta -> a Věta | 'e\u{301}'", "Věta -> a Věta | 'é'");
    reads("\u{feff}Start\u{3000}->\u{200b}x\u{a0}y", "Start -> 'x' 'y'");
}

#[test]
fn ebnf_constructs_are_named_by_their_text_and_shared() {
    reads(
        "s = \"(\" t+ | t* ;\nt = \"x\" ;",
        "s -> '(' t+ | t*; t -> 'x'; t* -> t t* | ε; t+ -> t t*",
    );
    reads(
        "s ::= [ \"+\" | else-part ]\nelse-part ::= (epsilon | s)",
        "s -> [ \"+\" | else-part ]; else-part -> ( ε | s ); [ \"+\" | else-part ] -> '+' | else-part | ε; ( ε | s ) -> ε | s",
    );
}

#[test]
fn a_half_typed_line_costs_that_line_only() {
    for broken in ["B", "B -", "B = y", "B -> 'y", "B y"] {
        let source = read(&format!("S -> A B\n{broken}\nA -> 'x'\n"));
        assert_eq!(plain_form(&source), "S -> A B\nA -> 'x'");
        assert_eq!((source.problems.len(), source.map.broken.len()), (1, 1), "{broken}");
    }
}

#[test]
fn settings_are_left_alone() {
    for text in [
        "[a]\nx = y\ny = x",
        "[a]\nx =\n  b -> c\n  c -> b",
        "<?xml?>\n<!--\nnote\n-->",
        "x = 1\ny = 2",
        "x: x\nboot\nhalt",
    ] {
        assert_eq!(read(text).unread, Some(Unread::Settings));
        assert_eq!(read(&format!("# cfg: notation spaced\n{text}")).unread, None);
    }
    assert_eq!((read("# x").unread, read(" \n").unread), (Some(Unread::NoRules), None));
}

#[test]
fn any_text_is_read_and_every_place_is_in_order() {
    let mut rng = fastrand::Rng::with_seed(2);
    for start in
        ["S -> aSb | ε\nB -> b\n", "a = \"(\" b* ;\nb = [ a ] ;\n", "<a> ::= <a> x\n | y\n"]
            .repeat(40)
    {
        let mut source = read(start);
        for _ in 0..50 {
            source = source.reread(random_edit(&mut rng, &source.text));
            let spans: Vec<_> = source.map.occurrences.iter().map(|it| it.span).collect();
            assert!(
                spans.windows(2).all(|pair| pair[0].end() <= pair[1].start()),
                "{:?}",
                source.text
            );
            assert!(spans.iter().all(|&span| !source[span].is_empty()), "{:?}", source.text);
        }
    }
}
