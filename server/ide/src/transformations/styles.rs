//! Random files in every notation, and what any rewrite of one must keep.

use cfg_syntax::{Source, Usage};
use cfg_theory::testing::{random_grammars, sentences};
use cfg_theory::{Budget, Grammar, NonterminalId, Symbol};

use crate::comparison::{Compared, compare};
use crate::testing::read_as;

/// The templates of one way to write a grammar. Each `@n` becomes a number of its own.
struct Style {
    file_name: &'static str,
    /// It may hold `@heads`, `@terminals` and `@counted-lists`.
    prelude: &'static str,
    /// This and `further` write an alternative, from `@head` and `@body`.
    first: &'static str,
    further: &'static str,
    /// It follows each rule, or each but the last where there is a `last_ending`.
    ending: &'static str,
    last_ending: Option<&'static str>,
    /// This and `terminal` write a symbol, from `@name`.
    nonterminal: &'static str,
    terminal: &'static str,
    space: &'static str,
    empty: &'static str,
}

const PLAIN: Style = Style {
    file_name: "g.cfg",
    prelude: "",
    first: "@head -> @body",
    further: " | @body",
    ending: "\n",
    last_ending: None,
    nonterminal: "@name",
    terminal: "@name",
    space: " ",
    empty: "ε",
};
const TEXTBOOK: Style = Style { first: "@head → @body", space: "", ..PLAIN };
const NLTK: Style = Style { terminal: "'@name'", empty: "", ..PLAIN };
const ISO: Style = Style {
    prelude: "(* Title *)\n",
    first: "@head = @body",
    ending: " ;\n",
    terminal: "\"@name\"",
    space: ", ",
    empty: "",
    ..PLAIN
};
const LATEX: Style =
    Style { first: r"@head \to @body", further: r" \mid @body", empty: r"\varepsilon", ..TEXTBOOK };
const NO_ARROWS: Style =
    Style { first: "@head @body", further: "\n@head @body", empty: "", ..PLAIN };

const GBNF: Style = Style {
    file_name: "g.gbnf",
    prelude: "root ::= S\n",
    first: "@head ::= @body",
    terminal: "\"@name.\"",
    empty: "\"\"",
    ..PLAIN
};

const STYLES: &[Style] = &[
    Style { ending: "  # @n.\n", ..PLAIN },
    Style {
        prelude: "# cfg: notation compact\r",
        first: "@head→@body",
        further: "|@body",
        ending: "\r",
        empty: "λ",
        ..TEXTBOOK
    },
    TEXTBOOK,
    Style {
        prelude: "%start S\n",
        first: "# @n.\n@head -> @body [0.5]",
        further: "\n@head -> @body [0.5]",
        ending: "\n\n",
        ..NLTK
    },
    Style {
        first: "@head ::= @body  // @n.",
        further: "\r\n    | @body  // @n.",
        ending: "\r\n",
        nonterminal: "<@name rule>",
        empty: "<empty>",
        ..PLAIN
    },
    Style {
        first: "@head\n  : @body",
        further: "\n  /* @n. */\n  | @body",
        ending: "\n  ;\n",
        empty: "/* @n. */",
        ..NLTK
    },
    Style {
        first: "@head:\n  | @body",
        further: "\n  | @body",
        nonterminal: "rule-@name",
        empty: "epsilon",
        ..PLAIN
    },
    Style {
        first: "@n. @head --> @body (1)",
        further: " |\n      @body (2)",
        ending: " .\n",
        space: " /* @n. */ ",
        ..PLAIN
    },
    Style {
        prelude: "",
        first: "@head = ( @body",
        further: " ) | [ @body ] ( \"+\"*",
        ending: " ) ;\n",
        space: " ",
        ..ISO
    },
    Style { first: "@head -> ( @body )+", further: " | @body | @head+ '}'?", ..NLTK },
    Style { further: " (* @n. *)\n  | @body", nonterminal: "rule @name", ..ISO },
    Style { further: " | (* @n. *)\n    @body", ending: " ; (* @n. *)\n\n", ..ISO },
    Style { further: " | 2 * ( @body ), { \"+\" }", ending: "; (* @n. *)\n", ..ISO },
    Style {
        prelude: "G = ({@heads}, {@terminals}, P, S)\nP = { ",
        ending: ", ",
        last_ending: Some(" }\n"),
        ..TEXTBOOK
    },
    Style {
        prelude: "G = (N, T, P, S)\nN = {@heads}\nT = {@terminals}\nP = {\n",
        first: "  @head → @body",
        ending: ",\n",
        last_ending: Some("\n}\n"),
        ..TEXTBOOK
    },
    Style {
        prelude: "N = {@heads}\nT = {@terminals}\nP: ",
        ending: "\n   ",
        last_ending: Some("\n"),
        ..PLAIN
    },
    Style { further: ", @head → @body", ending: "; ", last_ending: Some("\n"), ..TEXTBOOK },
    Style { ending: ", ", last_ending: Some(".\n"), ..TEXTBOOK },
    Style { ending: ",\n", last_ending: Some(".\n"), ..TEXTBOOK },
    Style { first: "- @head → @body", last_ending: Some(".\n"), ..TEXTBOOK },
    Style { first: "@n: @head -> @body", further: "\n@n: @head -> @body", ..TEXTBOOK },
    Style { first: r"@head &\to @body", ending: " \\\\\n", last_ending: Some("\n"), ..LATEX },
    Style { first: r"$@head \rightarrow @body", ending: "$ \\\\\n", space: " ", ..LATEX },
    Style { nonterminal: "Rule@name", ..NO_ARROWS },
    Style { prelude: "@counted-lists", ..NO_ARROWS },
    Style { first: "0.5 @head -> @body", further: "\n0.25 @head -> @body", ..PLAIN },
    Style { first: "@head -> @body :0.7", further: " | @body :0.15", ..PLAIN },
    Style {
        first: "@head ⇒ @body", further: " ∣ @body", nonterminal: "⟨@name rule⟩", ..PLAIN
    },
    Style { prelude: "The rules of the game:\n", ending: "\n\nThat is all for now.\n", ..PLAIN },
    GBNF,
    Style { further: " |  # @n\n  @body", terminal: "[@name-c]{1,2}", ending: "  # @n\n", ..GBNF },
    Style { prelude: "# cfg: scannerless\n", terminal: "/@name[b-c]/", ..PLAIN },
    Style { prelude: "%token a /x+/\n%ignore /,/\n", ..PLAIN },
];

/// Yields `rounds` files in each style. Those of the first round lack a final line end.
pub(crate) fn random_files(seed: u64, rounds: usize) -> impl Iterator<Item = Source> {
    let styles = (0..rounds).flat_map(|round| STYLES.iter().map(move |style| (round, style)));
    let files = styles.zip(random_grammars(seed)).map(|((round, style), grammar)| {
        let text = style.write(&grammar);
        read_as(style.file_name, if round == 0 { text.trim_end() } else { &text })
    });
    files.filter(Source::has_rules)
}

/// Checks the sentences, the comments, the syntax and the lists of symbols.
#[track_caller]
pub(crate) fn assert_nothing_is_lost(old: &Source, new: &Source, change: &str) {
    let context = format!("{change} of\n{}\ngave\n{}", old.text, new.text);
    if old.lexer.is_of_characters() {
        let compared =
            compare([old, new], Some(4), &Budget::new(1_000_000)).map(|found| found.compared);
        assert!(
            matches!(compared, Ok(Compared::Equal(_) | Compared::SameUpTo { .. })),
            "{context}"
        );
    } else {
        assert_eq!(sentences(&old.grammar, 3), sentences(&new.grammar, 3), "{context}");
    }
    assert_eq!(comments(old), comments(new), "{context}");
    assert!(new.problems.len() <= old.problems.len(), "{context}");
    assert!(lists_its_heads(new) || !lists_its_heads(old), "{context}");
}

fn comments(source: &Source) -> Vec<&str> {
    let all = source.ast.comments.iter().map(|it| &source[it.span]);
    let mut comments: Vec<_> = all.filter(|it| !it.contains("cfg:")).collect();
    comments.sort();
    comments
}

/// Whether a header names exactly the nonterminals that the rules have.
fn lists_its_heads(source: &Source) -> bool {
    let has_usage =
        |it: NonterminalId, usage| source.occurrences().of(it).any(|it| it.usage == usage);
    let is_in_rules = |it| has_usage(it, Usage::Head) || has_usage(it, Usage::Body);
    source.grammar.nonterminals().all(|it| has_usage(it, Usage::Listing) == is_in_rules(it))
}

impl Style {
    fn write(&self, grammar: &Grammar) -> String {
        let mut text = self.prelude(grammar);
        let last = grammar.nonterminals().last();
        for head in grammar.nonterminals() {
            for (index, production) in grammar.alternatives(head).enumerate() {
                let symbols: Vec<_> =
                    production.body.iter().map(|&it| self.symbol(grammar, it)).collect();
                let body = symbols.join(self.space);
                let template = if index == 0 { self.first } else { self.further };
                text += &template
                    .replace("@body", if body.is_empty() { self.empty } else { &body })
                    .replace("@head", &self.symbol(grammar, head.into()));
            }
            text += self.last_ending.filter(|_| Some(head) == last).unwrap_or(self.ending);
        }
        for number in 1..=text.matches("@n").count() {
            text = text.replacen("@n", &number.to_string(), 1);
        }
        text
    }

    fn prelude(&self, grammar: &Grammar) -> String {
        let heads: Vec<_> = grammar.nonterminals().map(|it| grammar.name(it)).collect();
        let terminals: Vec<_> = grammar.terminals().map(|it| grammar.name(it)).collect();
        let counted = |names: &[&str]| {
            names.iter().fold(format!("{}\n", names.len()), |lines, name| lines + name + "\n")
        };
        let rule_count = grammar.productions().len();
        let lists = format!("{}{}S\n{rule_count}\n", counted(&terminals), counted(&heads));
        self.prelude
            .replace("@heads", &heads.join(", "))
            .replace("@terminals", &terminals.join(", "))
            .replace("@counted-lists", &lists)
    }

    fn symbol(&self, grammar: &Grammar, symbol: Symbol) -> String {
        let template = if symbol.terminal().is_some() { self.terminal } else { self.nonterminal };
        template.replace("@name", grammar.name(symbol))
    }
}

#[test]
fn most_files_of_each_style_are_read_without_an_error() {
    for style in STYLES {
        let files =
            random_grammars(3).take(10).map(|it| read_as(style.file_name, &style.write(&it)));
        let (sound, broken): (Vec<_>, Vec<_>) =
            files.partition(|it| it.has_rules() && it.problems.is_empty());
        assert!(sound.len() > broken.len(), "{}", broken[0].text);
    }
}
