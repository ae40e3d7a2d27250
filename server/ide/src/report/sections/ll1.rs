//! The LL(1) table.

use cfg_base::present::{Block, Cell, Row, Table, Text};
use cfg_theory::{Lookahead, NonterminalId, Production};

use crate::report::context::Context;

/// With more, a parser's table is nearly all gaps, so its cells are listed instead.
pub(super) const MOST_COLUMNS: usize = 300;
/// Past either, the cells hold only the numbers of the productions.
const MOST_COLUMNS_OF_RULES: usize = 10;
const LONGEST_RULE: usize = 28;

pub(super) fn write(context: &Context<'_>) -> Vec<Block> {
    let Context { grammar, analysis, .. } = context;
    let conflicting: Vec<_> = grammar
        .nonterminals()
        .filter(|&it| analysis.lookaheads.has_conflict(grammar, it))
        .collect();
    let verdict = match conflicting.is_empty() {
        true => Block::paragraph("No cell holds two productions, so the grammar is LL(1)."),
        false => Block::Warning(
            Text::strong("Not LL(1)")
                + ": a marked cell holds more than one production. The conflicts are in "
                + context.names(&conflicting)
                + ".",
        ),
    };
    let columns = lookaheads(context);
    let table = if columns.len() > MOST_COLUMNS { list(context) } else { grid(context, &columns) };
    [
        Block::paragraph(
            "A cell gives, by its number, the production for that nonterminal and lookahead.",
        ),
        verdict,
    ]
    .into_iter()
    .chain(table)
    .collect()
}

/// Returns every terminal, then the end of input or the file's own mark for it.
pub(super) fn lookaheads(context: &Context<'_>) -> Vec<Lookahead> {
    let marker = context.source.lecture().end_marker;
    let others = context.grammar.terminals().filter(|&it| Some(it) != marker);
    others.map(Lookahead::from).chain([marker.map_or(Lookahead::End, Into::into)]).collect()
}

fn grid(context: &Context<'_>, columns: &[Lookahead]) -> Vec<Block> {
    let heading = columns.iter().map(|&it| context.printer().lookahead(it).into());
    let table = Table::grid([Text::default()].into_iter().chain(heading));
    let is_short = |it: Production<'_>| {
        context.source.printer().production(it.id).as_str().chars().count() <= LONGEST_RULE
    };
    let has_rules =
        columns.len() <= MOST_COLUMNS_OF_RULES && context.grammar.productions().all(is_short);
    context.fill(table, "rows", context.nonterminals(), |head| {
        let cells = columns.iter().map(|&lookahead| cell(context, head, lookahead, has_rules));
        Row::new([context.printer().symbol(head).into()].into_iter().chain(cells))
    })
}

fn list(context: &Context<'_>) -> Vec<Block> {
    let analysis = context.analysis;
    let filled = context.nonterminals().into_iter().flat_map(|head| {
        let mut row = analysis.lookaheads.first(head).clone();
        if analysis.nullable.contains(head) {
            row.union_with(analysis.lookaheads.follow(head));
        }
        row.iter().map(|lookahead| (head, lookahead)).collect::<Vec<_>>()
    });
    let table = Table::list(["Nonterminal", "Lookahead", "Productions"]);
    context.fill(table, "cells", filled, |(head, lookahead)| {
        let cell = cell(context, head, lookahead, false);
        Row::new([
            context.printer().symbol(head).into(),
            context.printer().lookahead(lookahead).into(),
            cell,
        ])
    })
}

fn cell(context: &Context<'_>, head: NonterminalId, lookahead: Lookahead, has_rules: bool) -> Cell {
    let (nullable, lookaheads) = (&context.analysis.nullable, &context.analysis.lookaheads);
    // Asks for one lookahead, since whole predict sets can be quadratic in a large rule.
    let is_predicted = |production: &Production<'_>| {
        let corners = nullable.corners(production.body);
        context.charge(1 + corners.len());
        corners.iter().any(|&corner| lookaheads.can_start(corner, lookahead))
            || (nullable.all(corners) && lookaheads.follow(head).contains(lookahead))
    };
    let predicted: Vec<_> = context.grammar.alternatives(head).filter(is_predicted).collect();
    let entries = predicted.iter().map(|it| match has_rules {
        true => context.printer().numbered(it.id),
        false => context.printer().number(it.id),
    });
    let separator = if has_rules { Text::line_break() } else { " / ".into() };
    Cell::choices(context.first_of(entries, predicted.len()), separator)
}
