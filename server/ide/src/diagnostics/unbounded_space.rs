use cfg_base::present::text;
use cfg_base::text::{Edit, Span};
use cfg_syntax::Source;
use cfg_theory::analysis::Recursion;
use cfg_theory::{NonterminalId, Symbol};
use rustc_hash::FxHashSet;

use super::{Collector, Finding, Kind, Severity};
use crate::Snapshot;
use crate::actions::Action;

pub(super) static KIND: Kind = Kind {
    code: "unbounded-space",
    severity: Severity::Information,
    summary: "A model may write white space for ever",
    explanation: "\
A GBNF grammar repeats white space without a bound. A model that would rather
write something that the grammar forbids often picks a space or a line end
instead, again and again, until it runs out of tokens. A count ends that.",
    example: "root ::= \"{\" gap \"}\"\ngap  ::= [ \\t\\n]*\n",
    fixed: Some("root ::= \"{\" gap \"}\"\ngap  ::= [ \\t\\n]{0,20}\n"),
    find,
};

/// The bound that the fix writes, which llama.cpp's own grammar for JSON has too.
const MOST_ROUNDS: u32 = 20;

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let source = &*snapshot.source;
    if !source.tool().steers_a_model || !source.has_rules() {
        return;
    }
    let grammar = &source.grammar;
    let blank = blank_nonterminals(source);
    let recursion = Recursion::new(grammar, |production| {
        0..if blank.contains(&production.head) { production.body.len() } else { 0 }
    });
    let is_endless = |&head: &NonterminalId| {
        recursion.contains(head) && snapshot.analysis.usefulness.is_reachable(head)
    };
    let mut reported = FxHashSet::default();
    for head in grammar.nonterminals().filter(is_endless) {
        let group = recursion.group(head);
        if !source.is_helper(head) {
            // A rule that recurses through many others is not simple, and looking would be quadratic.
            let fix = (group.len() <= 4).then(|| bounded_rule(snapshot, head, group)).flatten();
            report(source, collector, source.map.home_of(head), fix);
        } else if group.len() == 1 {
            // Equal repeats share a helper, so each place is found from what uses it.
            for (span, least) in repeats_ending_in(source, head) {
                if reported.insert(span) {
                    report(source, collector, span, bounded_repeat(source, span, least));
                }
            }
        }
    }
}

fn report<'s>(source: &'s Source, collector: &mut Collector<'s>, span: Span, fix: Option<Edit>) {
    let action = move |edit: Edit| {
        let title = format!("Allow at most {MOST_ROUNDS} rounds of white space");
        let edits = move || {
            let edits = vec![edit];
            if source.edited(&edits).problems.len() > source.problems.len() {
                return Err("within the repeat round it, that would pass llama.cpp's limit".into());
            }
            Ok(edits)
        };
        Action::edit("bound-space", title, edits).preferred()
    };
    collector.add(span, || {
        let message = text!(
            "`{written}` lets a model write white space for ever, until it runs out of tokens.",
            written = cfg_base::present::shortened(&source[span], 40)
        );
        Finding::new(message).fixes(move || fix.map(action).into_iter().collect())
    });
}

/// Returns the nonterminals that derive white space, and no other character.
fn blank_nonterminals(source: &Source) -> FxHashSet<NonterminalId> {
    let grammar = &source.grammar;
    let is_space = |terminal| {
        source.lexer.characters_of(terminal).is_some_and(|set| {
            set.iter().flat_map(|range| range.start()..=range.end()).all(char::is_whitespace)
        })
    };
    let spaces: FxHashSet<_> = grammar.terminals().filter(|&terminal| is_space(terminal)).collect();
    let mut with_spaces = Vec::new();
    let mut with_others: Vec<_> =
        grammar.nonterminals().filter(|&head| !grammar.is_defined(head)).collect();
    for production in grammar.productions() {
        for terminal in production.body.iter().filter_map(|symbol| symbol.terminal()) {
            let heads =
                if spaces.contains(&terminal) { &mut with_spaces } else { &mut with_others };
            heads.push(production.head);
        }
    }
    let users = |used| {
        grammar.uses(used).iter().map(|place| grammar.production(place.production).head).collect()
    };
    &closure(with_spaces, users) - &closure(with_others, users)
}

/// Returns `seeds`, and all that `next` leads to from them.
fn closure(
    seeds: Vec<NonterminalId>,
    next: impl Fn(NonterminalId) -> Vec<NonterminalId>,
) -> FxHashSet<NonterminalId> {
    let mut pending = seeds;
    let mut found = FxHashSet::default();
    while let Some(item) = pending.pop() {
        if found.insert(item) {
            pending.extend(next(item));
        }
    }
    found
}

/// Lists the written repeats that are lowered to the loop `helper`, each with its least count.
/// `x{2,}` is `x x+`, and `x+` is `x x*`.
fn repeats_ending_in(source: &Source, helper: NonterminalId) -> Vec<(Span, u32)> {
    let grammar = &source.grammar;
    let round_of = |head| source.map.helpers.get(&head).map(|repeat| &repeat.alternatives);
    let mut repeats = Vec::new();
    let mut pending = vec![helper];
    while let Some(repeat) = pending.pop() {
        let least = source.map.helpers.get(&repeat).map_or(0, |repeat| repeat.count.least);
        let mut longer = None;
        for &place in grammar.uses(repeat) {
            let head = grammar.production(place.production).head;
            if round_of(head) != round_of(helper) {
                repeats.push((source.map.place_span(place), least));
            } else if head != repeat {
                longer = Some(head);
            }
        }
        pending.extend(longer);
    }
    repeats
}

/// Replaces the `*`, `+` or `{2,}` that ends `span`.
fn bounded_repeat(source: &Source, span: Span, least: u32) -> Option<Edit> {
    let suffix = source[span].rfind(['*', '+', '{'])?;
    let count = format!("{{{least},{MOST_ROUNDS}}}");
    (least < MOST_ROUNDS)
        .then(|| Edit::replace(Span::new(span.start() + suffix, span.end()), count))
}

/// Rewrites a rule that repeats one symbol by recursion, as `gap ::= ([ \t] gap)?` does, as a count.
fn bounded_rule(snapshot: &Snapshot, head: NonterminalId, group: &[NonterminalId]) -> Option<Edit> {
    let source = &*snapshot.source;
    let grammar = &source.grammar;
    let is_member = |symbol: Symbol| symbol.nonterminal().is_some_and(|id| group.contains(&id));
    let bodies = group.iter().flat_map(|&member| grammar.alternatives(member));
    let mut rounds = bodies
        .map(|production| {
            production.body.iter().copied().filter(|&symbol| !is_member(symbol)).collect::<Vec<_>>()
        })
        .filter(|round| !round.is_empty());
    let round = rounds.next()?;
    let [symbol] = round[..] else { return None };
    let alternatives = source.map.alternatives_of(source.map.rules_of(head).next()?);
    let body = alternatives.first()?.span.cover(alternatives.last()?.span);
    let is_simple = rounds.all(|other| other == round)
        && group.iter().all(|&member| member == head || source.is_helper(member))
        && source.comments_in(body).is_empty();
    let least = u32::from(!snapshot.analysis.nullable.contains(head));
    let lead = alternatives[0].lead.end();
    let space = if body.start() == lead { " " } else { "" };
    let count = format!("{space}{}{{{least},{MOST_ROUNDS}}}", source.spell(symbol));
    is_simple.then(|| Edit::replace(body, count))
}
