//! Finding the start symbol of a grammar that is not written from the top down.

use cfg_syntax::{PRIMES, Source};
use cfg_theory::{Grammar, IdVec, NonterminalId};

/// Each of these is tried with a walk through the whole grammar.
const MOST_CANDIDATES: usize = 16;

/// A head that reaches the first, and this many times its rules, shows a file written upwards.
const TIMES_THE_REACH: usize = 4;

/// Proposes a head that reaches most rules, or the first head and many more, where the first head
/// reaches under half. One with a name such as `program` need only reach the first head.
pub(super) fn propose(
    source: &Source,
    grammar: &Grammar,
    reached: impl Fn(NonterminalId) -> bool,
) -> Option<NonterminalId> {
    let has_rule = |&it: &NonterminalId| source.map.has_rule(it);
    let heads = grammar.nonterminals().filter(has_rule);
    let total = heads.clone().count();
    if source.map.states_start || is_named_as_start(grammar.name(grammar.start())) {
        return None;
    }
    let is_whole = |&it: &NonterminalId| !reached(it) && is_named_as_whole(grammar.name(it));
    if let Some(whole) = heads.clone().find(is_whole)
        && reaching(grammar, grammar.start()).contains(&whole)
    {
        return Some(whole);
    }
    let first_reach = heads.clone().filter(|&it| reached(it)).count();
    if first_reach * 2 >= total {
        return None;
    }
    // A head that an earlier one reaches can reach no more than that one does.
    let (mut seen, mut roots) = (grammar.per_nonterminal(false), Vec::new());
    for head in heads {
        if !seen[head] {
            roots.push((mark_from(grammar, head, &mut seen).filter(has_rule).count(), head));
        }
    }
    let is_unused = |it: NonterminalId| {
        grammar.uses(it).iter().all(|place| grammar.production(place.production).head == it)
    };
    roots.sort_by_key(|&(count, head)| std::cmp::Reverse((is_unused(head), count, head)));
    let (last, others) =
        (roots.iter().map(|it| it.1).max(), roots.iter().map(|it| it.1).take(MOST_CANDIDATES));
    let reach = |head| {
        (
            mark_from(grammar, head, &mut grammar.per_nonterminal(false)).filter(has_rule).count(),
            head,
        )
    };
    let (count, best) = others.chain(last).map(reach).max()?;
    let likeliest = |&it: &NonterminalId| (likeness_to_start(grammar.name(it)), it);
    let equals = reaching(grammar, best).into_iter().filter(has_rule);
    let is_far_above_first = || {
        count >= first_reach * TIMES_THE_REACH && reaching(grammar, grammar.start()).contains(&best)
    };
    equals.max_by_key(likeliest).filter(|_| count * 2 > total || is_far_above_first())
}

/// Marks what is reached from the rules, besides the start symbol, that the format's tool starts at.
pub(super) fn reached_from_others(
    source: &Source,
    grammar: &Grammar,
) -> IdVec<NonterminalId, bool> {
    let mut seen = grammar.per_nonterminal(false);
    for &other in source.map.starts.iter().filter(|&&it| it != grammar.start()) {
        drop(mark_from(grammar, other, &mut seen));
    }
    seen
}

/// Such a first head is meant, as in an exercise on unreachable symbols.
fn is_named_as_start(name: &str) -> bool {
    let stem = name.trim_end_matches(PRIMES).trim_end_matches(['0', '₀', '_']);
    stem == "S" || ["start", "root", "goal"].iter().any(|it| it.eq_ignore_ascii_case(stem))
}

fn is_named_as_whole(name: &str) -> bool {
    let usual = ["start", "root", "goal", "prog", "program", "programa", "programme"];
    usual.iter().any(|it| it.eq_ignore_ascii_case(name))
}

/// The wider the thing that a name usually stands for, the higher it ranks.
fn likeness_to_start(name: &str) -> Option<usize> {
    let usual = ["expr", "expression", "stmt", "statement", "file", "root", "program", "start"];
    usual.iter().position(|it| it.eq_ignore_ascii_case(name))
}

/// Returns `head` and the nonterminals that reach it. Of those, a file written upwards has the
/// start symbol last.
fn reaching(grammar: &Grammar, head: NonterminalId) -> Vec<NonterminalId> {
    let (mut seen, mut found, mut next) = (grammar.per_nonterminal(false), vec![head], 0);
    seen[head] = true;
    while let Some(&used) = found.get(next) {
        next += 1;
        for user in grammar.uses(used).iter().map(|it| grammar.production(it.production).head) {
            if !seen[user] {
                seen[user] = true;
                found.push(user);
            }
        }
    }
    found
}

/// Returns the nonterminals that `root` reaches and that were not yet seen.
fn mark_from(
    grammar: &Grammar,
    root: NonterminalId,
    seen: &mut IdVec<NonterminalId, bool>,
) -> impl Iterator<Item = NonterminalId> + use<> {
    let (mut found, mut next) = (vec![root], 0);
    seen[root] = true;
    while let Some(&head) = found.get(next) {
        next += 1;
        for (used, _) in grammar.alternatives(head).flat_map(|it| it.nonterminals()) {
            if !seen[used] {
                seen[used] = true;
                found.push(used);
            }
        }
    }
    found.into_iter()
}
