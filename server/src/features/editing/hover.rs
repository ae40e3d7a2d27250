//! The sets behind a symbol or an alternative.

use cfg_theory::{Id, Lookahead, NonterminalId, Production, Symbol, TerminalId, TerminalSet};

use crate::features::markup::Markup;
use crate::features::wording::counted;
use crate::features::{Snapshot, examples};
use crate::syntax::{Source, TokenKind};
use crate::text::Span;

pub(crate) struct Hover {
    pub(crate) span: Span,
    pub(crate) markup: Markup,
}

impl Hover {
    pub(crate) fn markdown(&self) -> String {
        self.markup.markdown().to_owned()
    }

    pub(crate) fn plain(&self) -> String {
        self.markup.plain().to_owned()
    }
}

const LANGUAGE: &str = "cfg-grammar";
const MOST_SET_MEMBERS: usize = 30;
const MOST_LINES: usize = 12;
const LONGEST_SENTENCE: usize = 24;

pub(crate) fn at(snapshot: &Snapshot, offset: usize) -> Option<Hover> {
    let map = &snapshot.source.map;
    let occurrence = map.occurrence_at(offset);
    let is_on = |span: Span| span.start() <= offset && offset < span.end();
    let mut markup = Markup::default();
    if let Some(alternative) =
        map.alternative_at(offset).filter(|it| is_on(it.lead) || is_on(it.span))
        && !occurrence.is_some_and(|it| is_on(it.span))
    {
        describe_alternative(
            snapshot,
            snapshot.grammar().production(alternative.production?),
            &mut markup,
        );
        return Some(Hover { span: alternative.lead.cover(alternative.span), markup });
    }
    let Some(occurrence) = occurrence else { return examples::hover(snapshot, offset) };
    match occurrence.symbol {
        Symbol::Terminal(terminal) => describe_terminal(snapshot, terminal, &mut markup),
        Symbol::Nonterminal(nonterminal) => {
            describe_nonterminal(snapshot, nonterminal, &mut markup)
        }
    }
    Some(Hover { span: occurrence.span, markup })
}

fn describe_nonterminal(snapshot: &Snapshot, nonterminal: NonterminalId, markup: &mut Markup) {
    let Snapshot { source, analysis, .. } = snapshot;
    let is_nullable = analysis.nullable.contains(nonterminal);
    let traits = [
        (!source.grammar.is_defined(nonterminal), "undefined"),
        (nonterminal == source.grammar.start(), "start symbol"),
        (is_nullable, "nullable"),
        (!is_nullable, "not nullable"),
        (analysis.left_recursion.contains(nonterminal), "left-recursive"),
        (!analysis.usefulness.is_reachable(nonterminal), "unreachable"),
    ];
    let traits: Vec<_> = traits.into_iter().filter(|it| it.0).map(|it| it.1).collect();
    markup.code(source.spell(nonterminal)).text(&format!(": nonterminal, {}", traits.join(", ")));
    set_line(source, "FIRST", analysis.lookaheads.first(nonterminal), is_nullable, markup);
    set_line(source, "FOLLOW", analysis.lookaheads.follow(nonterminal), false, markup);
    markup.bold("Shortest sentence").text(": ");
    match analysis.shortest.sentence(&source.grammar, &[nonterminal.into()], LONGEST_SENTENCE) {
        Some(sentence) => markup.code(&source.spell_sentence(&sentence)),
        None => markup.text(&match analysis.shortest.length(nonterminal) {
            None => "none, since it is unproductive".to_owned(),
            Some(u64::MAX) => "over 10¹⁹ terminals".to_owned(),
            Some(length) => format!("{length} terminals"),
        }),
    };
    let productions = source.grammar.alternatives(nonterminal);
    productions_block(
        source,
        comment_above(source, nonterminal),
        productions.len(),
        productions,
        markup,
    );
}

fn describe_terminal(snapshot: &Snapshot, terminal: TerminalId, markup: &mut Markup) {
    let Snapshot { source, analysis, .. } = snapshot;
    let users = source.grammar.productions().filter(|it| it.body.contains(&terminal.into()));
    let count = users.clone().count();
    markup
        .code(source.spell(terminal))
        .text(&format!(": terminal, used in {}", counted(count, "alternative")));
    let follow =
        analysis.lookaheads.follow_of_terminal(&source.grammar, &analysis.usefulness, terminal);
    set_line(source, "FOLLOW", &follow, false, markup);
    productions_block(source, Vec::new(), count, users, markup);
}

fn describe_alternative(snapshot: &Snapshot, production: Production<'_>, markup: &mut Markup) {
    let Snapshot { source, analysis, .. } = snapshot;
    let predict = analysis.lookaheads.predict(production);
    markup.code(&source.spell_production(production));
    markup.text(&format!(": production {}", production.id.index() + 1));
    set_line(source, "PREDICT", &predict, false, markup);
    if analysis.nullable.all(production.body) {
        markup.text("It can be empty, so whatever follows ").code(source.spell(production.head));
        markup.text(" predicts it too.").paragraph();
    }
    let shared =
        predict.intersection(&analysis.lookaheads.conflicts(&source.grammar, production.head));
    if !shared.is_empty() {
        set_line(source, "Shared with another alternative", &shared, false, markup);
    }
}

fn set_line(source: &Source, label: &str, set: &TerminalSet, has_empty: bool, markup: &mut Markup) {
    markup.paragraph().bold(label).text(":");
    for terminal in set.terminals().take(MOST_SET_MEMBERS) {
        markup.text(" ").code(source.spell(terminal));
    }
    let left_out = set.terminals().count().saturating_sub(MOST_SET_MEMBERS);
    if left_out > 0 {
        markup.text(&format!(" … {left_out} more"));
    }
    if set.contains(Lookahead::End) {
        markup.text(" ").code(source.spell_lookahead(Lookahead::End)).text(" (end of input)");
    }
    markup
        .text(if has_empty {
            " ε (empty)"
        } else if set.is_empty() {
            " nothing"
        } else {
            ""
        })
        .paragraph();
}

fn productions_block<'g>(
    source: &Source,
    mut lines: Vec<String>,
    count: usize,
    productions: impl Iterator<Item = Production<'g>>,
    markup: &mut Markup,
) {
    lines.extend(productions.take(MOST_LINES).map(|it| source.spell_production(it)));
    lines.extend((count > MOST_LINES).then(|| format!("# … {} more", count - MOST_LINES)));
    if !lines.is_empty() {
        markup.code_block(LANGUAGE, &lines.join("\n"));
    }
}

/// The comment lines right above the first rule of `head`.
fn comment_above(source: &Source, head: NonterminalId) -> Vec<String> {
    let Some(rule) = source.map.rules_of(head).next() else { return Vec::new() };
    let line_of = |offset| source.lines().index_at(offset);
    let mut below = line_of(rule.span.start());
    let above =
        source.tokens_in(Span::new(0, rule.span.start())).iter().rev().take_while(|token| {
            let is_alone = source.margin_before(token.span).is_some();
            let is_adjacent = line_of(token.span.end()) + 1
                >= std::mem::replace(&mut below, line_of(token.span.start()));
            token.kind.is_comment() && is_alone && is_adjacent
        });
    let comments: Vec<_> =
        above.filter(|it| it.kind != TokenKind::Option).take(MOST_LINES).collect();
    comments
        .iter()
        .rev()
        .flat_map(|it| source[it.span].lines())
        .take(MOST_LINES)
        .map(str::to_owned)
        .collect()
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use crate::testing::fixture;

    fn check(text: &str, expected: Expect) {
        let (snapshot, cursor) = fixture(text);
        expected.assert_eq(super::at(&snapshot, cursor.start()).unwrap().markup.plain());
    }

    #[test]
    fn on_a_nonterminal() {
        check(
            "S -> $0A b | c A  # not about A\n# Some a's\nA -> a A | ε\n",
            expect![[r#"
            A: nonterminal, nullable
            FIRST: a ε (empty)
            FOLLOW: b $ (end of input)
            Shortest sentence: ε
            # Some a's
            A -> a A
            A -> ε"#]],
        );
    }

    #[test]
    fn on_a_terminal() {
        check(
            "S -> $0a S b | a\n",
            expect![[r#"
            a: terminal, used in 2 alternatives
            FOLLOW: a b $ (end of input)
            S -> a S b
            S -> a"#]],
        );
    }

    #[test]
    fn on_a_bar() {
        check(
            "S -> A a\nA -> a $0| ε\n",
            expect![[r#"
            A -> ε: production 3
            PREDICT: a
            It can be empty, so whatever follows A predicts it too.
            Shared with another alternative: a"#]],
        );
    }

    #[test]
    fn long_sets_and_rules_are_cut() {
        let words: Vec<_> = (0..40).map(|n| format!("t{n}")).collect();
        let (snapshot, _) = fixture(&format!("$0S -> {}\n", words.join(" | ")));
        let shown = super::at(&snapshot, 0).unwrap().markup;
        assert!(
            shown.plain().contains("t29 … 10 more\n") && shown.plain().ends_with("# … 28 more")
        );
    }
}
