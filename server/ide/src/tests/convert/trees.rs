//! A conversion keeps the trees, names and chains of single children aside.

use std::collections::BTreeSet;

use cfg_base::present::Text;
use cfg_syntax::{ConversionRefusal, Source};
use cfg_theory::testing::{random_operator_text, sentences};
use cfg_theory::{Budget, Symbol, Tree};
use expect_test::expect;
use fastrand::Rng;

use super::{check, dialect};
use crate::sentences::{Acceptance, Tester};
use crate::testing::{read, read_as};

/// Gives every tree of `text`, with brackets round each node of a rule that has several children.
fn bracketings(tester: &Tester<'_>, source: &Source, text: &str) -> BTreeSet<String> {
    let attempt = tester.attempt_text(text, 100, &|_| {}, &mut Budget::new(u64::MAX)).unwrap();
    let Acceptance::Accepted { trees, .. } = attempt.acceptance else { return BTreeSet::new() };
    let grammar = &source.grammar;
    let bracketed = |tree: &Tree| {
        // Going backwards, the children of a node are the last ones on the stack.
        let mut stack: Vec<Vec<String>> = Vec::new();
        for node in tree.nodes.iter().rev() {
            let children = stack.split_off(stack.len() - node.arity(grammar));
            let parts: Vec<_> = children.into_iter().rev().flatten().collect();
            stack.push(match node.symbol(grammar) {
                Symbol::Terminal(end) if source.lexer.is_end(end) => Vec::new(),
                Symbol::Terminal(_) => vec![".".to_owned()],
                symbol if parts.len() < 2 || source.is_helper(symbol) => parts,
                _ => vec![format!("({})", parts.concat())],
            });
        }
        stack.concat().concat()
    };
    trees.iter().map(bracketed).collect()
}

/// Holds the result in each of the `dialects` against the source, on every short sentence that the
/// rules alone have. Returns how many took it.
fn check_trees(source: &Source, dialects: &[&str]) -> usize {
    let tester = Tester::new(source);
    let text_of = |words: &Vec<String>| words.concat().replace('\'', "");
    let texts: Vec<_> = sentences(&source.grammar, 6).iter().map(text_of).collect();
    let expected: Vec<_> = texts.iter().map(|text| bracketings(&tester, source, text)).collect();
    assert!(expected.iter().any(|trees| !trees.is_empty()), "{}", source.text);
    let mut converted = 0;
    for dialect in dialects.iter().map(|name| dialect(name)) {
        let written = match source.convert(dialect, "G", &Default::default()) {
            Ok(conversion) => conversion.text,
            Err(ConversionRefusal::Impossible(_)) if dialect.name == "antlr" => continue,
            Err(refusal) => panic!("{}\n{}", Text::from(refusal), source.text),
        };
        let result = read_as(&format!("g.{}", dialect.extension.unwrap()), &written);
        let tester = Tester::new(&result);
        for (text, expected) in texts.iter().zip(&expected) {
            let found = bracketings(&tester, &result, text);
            // Where the source leaves a choice, ANTLR makes one.
            let has_chosen =
                dialect.name == "antlr" && !found.is_empty() && found.is_subset(expected);
            assert!(found == *expected || has_chosen, "{text}\n{}\n{written}", source.text);
        }
        converted += 1;
    }
    converted
}

#[test]
fn declared_precedence_keeps_its_trees() {
    let rng = &mut Rng::with_seed(5);
    let sources = (0..60).map(|_| read(&random_operator_text(rng)));
    let converted: usize = sources.map(|source| check_trees(&source, &["antlr", "lark"])).sum();
    assert!(converted > 105, "{converted}");
}

#[test]
fn the_order_of_operators_keeps_its_trees() {
    let rng = &mut Rng::with_seed(6);
    for _ in 0..30 {
        let mut bodies =
            ["e ('+' | '-') e", "<assoc=right> e '*' e", "'-' e", "e '!'", "e '?' e ':' e"];
        rng.shuffle(&mut bodies);
        let text = format!("grammar G;\ne : {} | 'n' ;\n", bodies[..3].join(" | "));
        assert_eq!(check_trees(&read_as("g.g4", &text), &["antlr", "bison", "ebnf"]), 3);
    }
}

#[test]
fn only_what_the_order_cannot_say_is_layered() {
    let text = "%right if else\n%left + -\n%left *\n\
        S -> if E S | if E S else S | go\nE -> E + E | E - E | E * E | - E | n\n";
    check(
        &read(text),
        "antlr lark",
        expect![[r#"
        == antlr
        grammar G;

        start : s EOF ;
        s : 'if' e s | 'if' e s_2 'else' s | 'go' ;
        s_2 : 'if' e s_2 'else' s_2 | 'go' ;
        e : e '*' e | '-' e | e ('+' | '-') e | 'n' ;

        IGNORED : [\t\n\r ]+ -> skip ;
        note: the precedence in `S` is written into new rules
        note: a word can follow the word `if`, so a lexer has to choose; the sentences are the same, but ANTLR may cut a text into other terminals
        note: renamed `S` to `s` and `E` to `e`
        == lark
        start: s
        s: "if" e s | "if" e s_2 "else" s | "go"
        s_2: "if" e s_2 "else" s_2 | "go"
        e: e "+" e_2 | e "-" e_2 | e_2
        e_2: e_3 "*" e_4 | e_4
        e_3: e_3 "*" e_5 | e_5
        e_4: "-" e_2 | e_5
        e_5: "n"

        %ignore /[\t\n\r ]+/
        note: the precedence in `S` and `E` is written into new rules
        note: a word can follow the word `if`, so a lexer has to choose; the sentences are the same, but Lark may cut a text into other terminals
        note: renamed `S` to `s` and `E` to `e`
    "#]],
    );
    check(
        &read("%nonassoc <\nE -> E < E # Once.\n  | n\n"),
        "antlr",
        expect![[r#"
        == antlr
        grammar G;

        start : e EOF ;
        e : e_2 '<' e_2  // Once.
          | e_2 ;
        e_2 : 'n' ;

        IGNORED : [\t\n\r ]+ -> skip ;
        note: the precedence in `E` is written into new rules
        note: renamed `E` to `e`
    "#]],
    );
}

#[test]
fn a_construct_that_precedence_acts_on_gets_rules() {
    check(
        &read("%left '+'\ne ::= e ('+' | '-') e %prec '+' | 'n' '!'?\n"),
        "lark",
        expect![[r#"
        == lark
        start: e
        e: e e_2 e_3 | "n" "!"?
        e_2: "+" | e_4
        e_3: e_3 e_4 e_3 | "n" "!"?
        e_4: "-"

        %ignore /[\t\n\r ]+/
        note: the precedence in `e` is written into new rules
    "#]],
    );
}

#[test]
fn a_list_that_can_be_empty_stays_left_recursive_in_antlr() {
    let source = read("%right if else\nL -> L S | ε\nS -> if S | if S else S | { L }\n");
    check(
        &source,
        "antlr",
        expect![[r#"
        == antlr
        grammar G;

        start : l EOF ;
        l : l s | ;
        s : 'if' s | 'if' s_2 'else' s | '{' l '}' ;
        s_2 : 'if' s_2 'else' s_2 | '{' l '}' ;

        IGNORED : [\t\n\r ]+ -> skip ;
        note: the precedence in `S` is written into new rules
        note: a word can follow the word `if`, so a lexer has to choose; the sentences are the same, but ANTLR may cut a text into other terminals
        note: renamed `L` to `l` and `S` to `s`
    "#]],
    );
}
