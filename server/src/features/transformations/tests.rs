//! The transformations through the writer: on the manual's examples, and on random files of every style.

use cfg_theory::Symbol;
use cfg_theory::testing::{random_grammars, sentences};

use super::*;
use crate::syntax::FileInfo;
use crate::testing::read;
use crate::text::encoding;

/// `H` stands for the head, `B` for a body, `T` for a terminal's name and `N` for a comment's number.
struct Style {
    prelude: &'static str,
    first: &'static str,
    further: &'static str,
    ending: &'static str,
    nonterminal: &'static str,
    terminal: &'static str,
    space: &'static str,
    empty: &'static str,
}

const SPACED: Style = Style {
    prelude: "",
    first: "H -> B",
    further: " | B",
    ending: "  # N.\n",
    nonterminal: "H",
    terminal: "T",
    space: " ",
    empty: "ε",
};

const STYLES: [Style; 9] = [
    SPACED,
    Style {
        prelude: "# cfg: notation compact\r",
        first: "H→B",
        further: "|B",
        ending: "\r",
        space: "",
        empty: "λ",
        ..SPACED
    },
    Style { first: "H → B", ending: "\n", space: "", ..SPACED },
    Style {
        prelude: "%start S\n",
        first: "# N.\nH -> B [0.5]",
        further: "\nH -> B [0.5]",
        ending: "\n\n",
        terminal: "'T'",
        empty: "",
        ..SPACED
    },
    Style {
        first: "H ::= B  // N.",
        further: "\r\n    | B  // N.",
        ending: "\r\n",
        nonterminal: "<H rule>",
        empty: "<empty>",
        ..SPACED
    },
    Style {
        first: "H\n  : B",
        further: "\n  /* N. */\n  | B",
        ending: "\n  ;\n",
        terminal: "'T'",
        empty: "/* N. */",
        ..SPACED
    },
    Style {
        first: "H:\n  | B",
        further: "\n  | B",
        ending: "\n",
        nonterminal: "rule-H",
        empty: "epsilon",
        ..SPACED
    },
    Style {
        first: "N. H --> B (1)",
        further: " |\n      B (2)",
        ending: " .\n",
        space: " /* N. */ ",
        ..SPACED
    },
    Style {
        first: "H = ( B",
        further: " ) | [ B ] ( \"+\"*",
        ending: " ) ;\n",
        terminal: "\"T\"",
        empty: "",
        ..SPACED
    },
];

impl Style {
    fn write(&self, grammar: &Grammar) -> String {
        let symbol = |&it: &Symbol| match it {
            Symbol::Terminal(_) => self.terminal.replace('T', grammar.name(it)),
            Symbol::Nonterminal(_) => self.nonterminal.replace('H', grammar.name(it)),
        };
        let mut text = self.prelude.to_owned();
        for head in grammar.nonterminals() {
            for (index, production) in grammar.alternatives(head).enumerate() {
                let body = production.body.iter().map(symbol).collect::<Vec<_>>().join(self.space);
                let pattern = if index == 0 { self.first } else { self.further };
                text += &pattern
                    .replace('B', if body.is_empty() { self.empty } else { &body })
                    .replace('H', &symbol(&head.into()));
            }
            text += self.ending;
        }
        text.split('N')
            .enumerate()
            .map(
                |(number, part)| {
                    if number == 0 { part.to_owned() } else { format!("{number}{part}") }
                },
            )
            .collect()
    }
}

fn budget() -> Budget {
    Budget::new(crate::limits::TRANSFORMATION_STEPS)
}

fn comments(source: &Source) -> Vec<&str> {
    let all = source.ast.comments.iter().map(|it| &source[it.span]);
    let mut comments: Vec<_> = all.filter(|it| !it.contains("cfg:")).collect();
    comments.sort();
    comments
}

#[test]
fn each_keeps_sentences_and_comments_in_every_style_and_then_changes_nothing() {
    let mut grammars = random_grammars(5);
    for (named, style, round) in ALL.iter().flat_map(|named| {
        STYLES.iter().flat_map(move |it| (0..4).map(move |round| (named, it, round)))
    }) {
        let text = style.write(&grammars.next().unwrap());
        let old = read(if round == 0 { text.trim_end() } else { &text });
        if !old.has_rules() || !Usefulness::new(&old.grammar).is_productive(old.grammar.start()) {
            continue;
        }
        let new = match named.rewrite(&old, &mut budget()) {
            Ok(rewrite) => old.edited(&rewrite.edits),
            Err(reason)
                if ["conflict remains", "-linear"].iter().any(|it| reason.plain().contains(it)) =>
            {
                continue;
            }
            Err(reason) => panic!("{} refused {:?}: {reason}", named.name, old.text),
        };
        let context = format!("{} of\n{}\ngave\n{}", named.name, old.text, new.text);
        assert_eq!(sentences(&old.grammar, 3), sentences(&new.grammar, 3), "{context}");
        assert_eq!(comments(&old), comments(&new), "{context}");
        assert!(!named.would_change(&new, &new.grammar, &Analysis::new(&new.grammar)), "{context}");
        assert_eq!(named.rewrite(&new, &mut budget()).unwrap().edits, [], "{context}");
    }
}

#[test]
fn the_manual_shows_what_each_one_does() {
    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/transformations.md"))
            .unwrap();
    for named in &ALL {
        let section = manual
            .split(&format!("### `{}`\n", named.name))
            .nth(1)
            .unwrap_or_else(|| panic!("{} is missing", named.name));
        let blocks: Vec<_> = section.split("```\n").collect();
        let source = read(blocks[1]);
        assert_eq!(
            source.edited(&named.rewrite(&source, &mut budget()).unwrap().edits).text,
            blocks[3],
            "{}",
            named.name
        );
    }
}

#[test]
fn a_legacy_file_gets_no_character_that_it_cannot_hold() {
    let (text, charset) = encoding::decode(b"Ma\xdf -> Ma\xdf s\xfc\xdf | gr\xf6\xdfe\n").unwrap();
    let source = Source::read(text, FileInfo::new("g.cfg", charset));
    let edits = NamedTransformation::called("remove-left-recursion")
        .unwrap()
        .rewrite(&source, &mut budget())
        .unwrap()
        .edits;
    assert_eq!(source.edited(&edits).text, "Maß -> größe Maß'\nMaß' -> süß Maß' | epsilon\n");
}

#[test]
fn a_refusal_names_its_real_cause() {
    let refusal = |name, text| {
        let named = NamedTransformation::called(name).unwrap();
        named.rewrite(&read(text), &mut budget()).unwrap_err().to_string()
    };
    assert!(refusal("cnf", "S -> 'a' price\n").starts_with("`price` has no rule, so"));
    assert!(refusal("ll1", "S -> i S | i S e S | x\n").contains("`S` has two trees for"));
    assert!(
        refusal("ll1", "S -> a S a | b S b | ε\n").ends_with("may still have an LL(1) grammar")
    );
}
