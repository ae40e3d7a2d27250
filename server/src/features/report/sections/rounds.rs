//! The productive, reachable and nullable sets, as the textbook's iterations find them.

use cfg_theory::{NonterminalId, Production, Symbol};
use indexmap::IndexSet;

use crate::features::report::context::Context;
use crate::present::{Block, Cell, Row, Table, Text, Tone, subscripted};

/// A larger set is written as the one before it and what is new, or the table would be quadratic.
const MOST_MEMBERS_REPEATED: usize = 16;

struct Iteration<'i> {
    title: &'static str,
    rule: &'static str,
    /// The number of the set that a nonterminal first is in.
    round: &'i dyn Fn(NonterminalId) -> Option<u32>,
    /// The production that puts it there.
    reason: &'i dyn Fn(NonterminalId) -> Option<Production<'i>>,
}

pub(super) fn write(context: &Context<'_>) -> Vec<Block> {
    let (grammar, usefulness) = (context.grammar, &context.analysis.usefulness);
    let nullable = &context.analysis.nullable;
    let is_productive_before = |symbol: &Symbol, head| {
        let round = |it| usefulness.productive_round(it).unwrap_or(u32::MAX);
        symbol.nonterminal().is_none_or(|it| round(it) < round(head))
    };
    let productive = Iteration {
        title: "Productive",
        rule: "Each round adds the nonterminals with a right side made only of terminals and \
            members of the set before.",
        round: &|it| usefulness.productive_round(it),
        reason: &|head| {
            (grammar.alternatives(head))
                .find(|it| it.body.iter().all(|symbol| is_productive_before(symbol, head)))
        },
    };
    let reachable = Iteration {
        title: "Reachable",
        rule: "It starts from the start symbol. Each round adds the nonterminals on the right \
            sides of the members of the set before.",
        round: &|it| Some(usefulness.reachable_round(it)? - 1),
        reason: &|reached| {
            let before = usefulness.reachable_round(reached)? - 1;
            let mut users =
                grammar.uses(reached).iter().map(|it| grammar.production(it.production));
            users.find(|it| usefulness.reachable_round(it.head) == Some(before))
        },
    };
    let nullable = Iteration {
        title: "Nullable",
        rule: "Each round adds the nonterminals with a right side that is empty, or made only of \
            members of the set before.",
        round: &|it| nullable.round(it),
        reason: &|it| nullable.reason(grammar, it),
    };
    let mut blocks = productive.write(context);
    blocks.extend(outside(context, "Unproductive: ", |it| !usefulness.is_productive(it)));
    blocks.extend(reachable.write(context));
    blocks.extend(outside(context, "Unreachable: ", |it| !usefulness.is_reachable(it)));
    blocks.extend(outside(context, "Unreachable once the unproductive rules are gone: ", |it| {
        usefulness.is_productive(it) && usefulness.is_reachable(it) && !usefulness.is_useful(it)
    }));
    blocks.extend(nullable.write(context));
    blocks
}

impl Iteration<'_> {
    fn write(&self, context: &Context<'_>) -> Vec<Block> {
        let rounds = context.grammar.nonterminals().filter_map(|it| Some(((self.round)(it)?, it)));
        let mut rounds: Vec<_> = rounds.collect();
        rounds.sort_by_key(|it| it.0);
        let members: Vec<_> = rounds.iter().map(|it| it.1).collect();
        let last = rounds.last().map_or(0, |it| it.0 as usize);
        let size_before = |round: usize| rounds.partition_point(|it| (it.0 as usize) < round);

        let row = |round: usize| {
            let (name, earlier) = (subscripted("N", round), subscripted("N", round.max(1) - 1));
            let (old, all) = (size_before(round), size_before(round + 1));
            if round > last {
                let end = Cell::toned("Nothing is new, so this is the result.", Tone::Quiet);
                return Row::new([Text::strong(name).into(), earlier.into(), end]);
            }
            let set = match all > MOST_MEMBERS_REPEATED && old > 0 {
                true => Text::from(earlier + " ∪ ") + context.set(&members[old..all]),
                false => context.set(&members[..all]),
            };
            let reasons = members[old..all].iter().filter_map(|&it| (self.reason)(it));
            let distinct: IndexSet<_> = reasons.map(|it| it.id).collect();
            let rules = distinct.iter().map(|&it| context.printer().production(it));
            let rules = Text::joined(context.first_of(rules, distinct.len()), Text::line_break());
            Row::new([Text::strong(name), set, rules])
        };
        let mut blocks = vec![Block::Heading(self.title.into()), Block::paragraph(self.rule)];
        let table = Table::list(["Round", "Set", "Added by"]);
        blocks.extend(context.fill(table, "rounds", 0..last + 2, row));
        blocks
    }
}

fn outside(
    context: &Context<'_>,
    label: &str,
    is_outside: impl Fn(NonterminalId) -> bool,
) -> Option<Block> {
    let names: Vec<_> = context.grammar.nonterminals().filter(|&it| is_outside(it)).collect();
    (!names.is_empty()).then(|| Block::Warning(Text::from(label) + context.names(&names) + "."))
}
