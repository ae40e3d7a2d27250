//! `cargo bench --features internals`. The argument is about the number of productions.

use std::fmt::Write;

use cfg_lsp::internals::{self, Document};
use cfg_theory::analysis::{Lookaheads, Nullable, Prefixes, Recursion, Shortest, Usefulness};
use cfg_theory::sentences::Parser;
use cfg_theory::{Budget, ambiguity};
use divan::Bencher;

const SIZES: [usize; 3] = [1_000, 10_000, 100_000];

fn main() {
    divan::main();
}

/// An LL(1) language with one dialect of statements and expressions for every 25 productions.
fn statements(productions: usize) -> String {
    let mut text = "Program -> Statement Program | ε\n".to_owned();
    for n in 0..productions / 25 {
        _ = writeln!(text, "Statement -> 'in{n}' Body{n}");
        _ = writeln!(
            text,
            "Body{n} -> 'say' E{n}_0 ';' | 'if' E{n}_0 Statement | '{{' Program '}}'"
        );
        for level in 0..6 {
            let (operand, rest) = (format!("E{n}_{}", level + 1), format!("Rest{n}_{level}"));
            _ = writeln!(text, "E{n}_{level} -> {operand} {rest}");
            _ = writeln!(text, "{rest} -> 'op{level}' {operand} {rest} | ε");
        }
        _ = writeln!(text, "E{n}_6 -> 'name' | 'number' | '(' E{n}_0 ')'");
    }
    text
}

#[divan::bench(args = SIZES, sample_count = 10)]
fn reading(bencher: Bencher, size: usize) {
    let text = statements(size);
    bencher.bench_local(|| internals::read(&text));
}

/// The argument is the format's extension, and each grammar has about 10,000 productions.
#[divan::bench(args = ["y", "g4", "lark", "gbnf", "abnf", "jff"], sample_count = 10)]
fn reading_a_format(bencher: Bencher, extension: &str) {
    let converted = |to| Document::open(&statements(10_000)).converted(to).unwrap();
    let each = |line: fn(usize) -> String| (0..5_000).map(line).collect::<String>();
    let text = match extension {
        "y" => converted("bison"),
        "g4" => converted("antlr"),
        "lark" => converted("lark"),
        "gbnf" => {
            each(|n| format!("r{n} ::= \"(\" r{} \")\" | [a-z]\n", (n + 1) % 5_000))
                + "root ::= r0\n"
        }
        "abnf" => each(|n| format!("r{n} = \"(\" r{} \")\" / ALPHA\n", (n + 1) % 5_000)),
        _ => {
            let rule = |n| format!("<production><left>S</left><right>{n}S</right></production>");
            let rules: String = (0..10_000).map(rule).collect();
            format!("<structure><type>grammar</type>{rules}</structure>")
        }
    };
    let name = format!("grammar.{extension}");
    assert!(internals::read_as(&name, &text).productions().len() > 5_000);
    bencher.bench_local(|| internals::read_as(&name, &text));
}

/// Each keystroke adds or removes an undefined symbol in the middle of the file.
#[divan::bench(args = SIZES, sample_count = 30)]
fn keystroke(bencher: Bencher, size: usize) {
    let sound = statements(size);
    let head = format!("\nE{}_0 ->", size / 50);
    let versions = [sound.replacen(&head, &format!("{head} Z"), 1), sound];
    let (mut document, mut typed) = (Document::open(&versions[1]), versions.iter().cycle());
    bencher.bench_local(|| typed.next().map(|text| document.change(text)));
}

#[divan::bench_group(sample_count = 20)]
mod analysis {
    use cfg_theory::Grammar;
    use cfg_theory::analysis::Analysis;

    use super::*;

    /// An analysis is made when it is first asked something, so each piece of `work` asks.
    fn measure<T>(bencher: Bencher, size: usize, work: fn(&Grammar, &Analysis) -> T) {
        let grammar = internals::read(&statements(size));
        let done = Analysis::new(&grammar);
        work(&grammar, &done);
        bencher.bench_local(|| work(&grammar, &done));
    }

    #[divan::bench(args = SIZES)]
    fn nullable(bencher: Bencher, size: usize) {
        measure(bencher, size, |grammar, _| Nullable::new(grammar));
    }

    #[divan::bench(args = SIZES)]
    fn usefulness(bencher: Bencher, size: usize) {
        measure(bencher, size, |grammar, _| Usefulness::new(grammar).is_useful(grammar.start()));
    }

    #[divan::bench(args = SIZES)]
    fn left_recursion(bencher: Bencher, size: usize) {
        measure(bencher, size, |grammar, done| {
            Recursion::left(grammar, &done.nullable).contains(grammar.start())
        });
    }

    #[divan::bench(args = SIZES)]
    fn cycles(bencher: Bencher, size: usize) {
        measure(bencher, size, |grammar, done| {
            Recursion::cycles(grammar, &done.nullable).contains(grammar.start())
        });
    }

    #[divan::bench(args = SIZES)]
    fn first_and_follow(bencher: Bencher, size: usize) {
        measure(bencher, size, |grammar, done| {
            Lookaheads::new(grammar, &done.nullable, &done.usefulness).follow(grammar.start()).len()
        });
    }

    #[divan::bench(args = SIZES)]
    fn ll1_conflicts(bencher: Bencher, size: usize) {
        measure(bencher, size, |grammar, done| {
            grammar.nonterminals().any(|it| done.lookaheads.has_conflict(grammar, it))
        });
    }

    #[divan::bench(args = SIZES)]
    fn shortest_sentences_and_prefixes(bencher: Bencher, size: usize) {
        measure(bencher, size, |grammar, done| {
            Prefixes::new(grammar, &Shortest::new(grammar), &done.usefulness)
                .length(grammar.start())
        });
    }
}

/// The argument is the length of the sentence.
#[divan::bench(args = [1_000, 10_000], sample_count = 10)]
fn parsing(bencher: Bencher, length: usize) {
    let grammar = internals::read(&statements(1_000));
    let words = "in0 say ( name op0 number ) op5 name ;".split(' ').cycle().take(length);
    let sentence: Vec<_> = words.filter_map(|word| grammar.terminal_named(word)).collect();
    let parser = Parser::new(&grammar);
    bencher.bench_local(|| {
        let budget = &mut Budget::new(u64::MAX);
        parser.parse(&sentence, budget).and_then(|parse| parse.count(budget))
    });
}

/// The argument is about the length of the text in bytes.
#[divan::bench(args = [100_000, 1_000_000], sample_count = 10)]
fn parsing_text(bencher: Bencher, length: usize) {
    let json = Document::open(
        "%token STRING /\"[^\"]*\"/\n%token NUMBER /[0-9]+/\n\
        value -> '{' (pair (',' pair)*)? '}' | '[' (value (',' value)*)? ']' | STRING | NUMBER\n\
        pair -> STRING ':' value\n",
    );
    let item = r#"{"id": 12345, "name": "an item", "tags": ["a", 7]}"#;
    let text = format!("[{}]", vec![item; length / item.len()].join(",\n"));
    bencher.bench_local(|| assert!(json.accepts(&text)));
}

/// One extra rule makes the first dialect's expressions ambiguous.
#[divan::bench(args = [100, 1_000], sample_count = 5)]
fn ambiguity_search(bencher: Bencher, size: usize) {
    let grammar = internals::read(&(statements(size) + "E0_6 -> '(' 'name' 'op3' 'number' ')'\n"));
    bencher.bench_local(|| {
        ambiguity::decide(&grammar, &[], &mut Budget::new(ambiguity::DEFAULT_STEPS), &mut |_| {})
    });
}
