//! FIRSTₖ, FOLLOWₖ and the LL(k) table.

use std::collections::BTreeSet;

use cfg_base::limits::LOOKAHEAD_STEPS;
use cfg_base::present::{Block, Cell, Row, Table, Text, subscripted, text};
use cfg_syntax::Target;
use cfg_theory::analysis::{LlRow, LlSets, LookaheadString};
use cfg_theory::{NonterminalId, ProductionId};

use crate::lookahead::{self, Least};
use crate::report::context::Context;

/// With more lookaheads, the cells are listed instead.
const MOST_COLUMNS: usize = 40;

pub(super) fn write(context: &Context<'_>) -> Vec<Block> {
    let of_target = context.snapshot.target().and_then(Target::lookahead).filter(|&k| k > 1);
    let asked = context.request.lookahead.or(of_target);
    if asked.is_none() && !context.is_in_full() && context.is_large() {
        return Vec::new();
    }
    let least = Least::of(context.snapshot);
    let Some(k) = asked.or(least.k().filter(|&k| k > 1)).or(context.is_in_full().then_some(2))
    else {
        return Vec::new();
    };
    let mut blocks = vec![Block::Paragraph(least.describe())];
    let budget = &mut context.snapshot.budget(LOOKAHEAD_STEPS);
    let found = LlSets::new(context.grammar, &context.analysis.usefulness, k, budget)
        .and_then(|it| Ok((it.table(budget)?, it)));
    let Ok((mut rows, sets)) = found else {
        blocks.push(Block::Warning(text!("The sets for k = {k} are too large to build.", k)));
        return blocks;
    };
    rows.retain(|row| context.request.nonterminal.is_none_or(|it| it == row.head));
    let writer = Writer { context, k };
    blocks.extend(writer.sets(&sets));
    blocks.push(Block::Heading(format!("LL({k}) table").into()));
    if rows.iter().any(|it| it.context.is_some()) {
        blocks.push(Block::Paragraph(text!(
            "Where {follow} does not tell its alternatives apart, a nonterminal has one row for \
            each set of strings that can follow it in one place.",
            follow = subscripted("FOLLOW", k),
        )));
    }
    if rows.iter().any(LlRow::has_conflict) {
        let verdict = Text::strong(format!("Not LL({k})"));
        blocks.push(Block::Warning(verdict + ": a marked cell holds more than one production."));
    }
    blocks.extend(writer.table(&rows));
    blocks
}

struct Writer<'c, 's> {
    context: &'c Context<'s>,
    k: usize,
}

impl Writer<'_, '_> {
    fn sets(&self, sets: &LlSets<'_>) -> Vec<Block> {
        let Self { context, k } = *self;
        let is_useful = |&it: &NonterminalId| context.analysis.usefulness.is_useful(it);
        let heading = ["Nonterminal".to_owned(), subscripted("FIRST", k), subscripted("FOLLOW", k)];
        let useful = context.nonterminals().into_iter().filter(is_useful);
        context.fill(Table::list(heading), "nonterminals", useful, |it| {
            let first = sets.first(it).iter().map(|it| context.printer().symbols(it.terminals()));
            let first = context.members(first, sets.first(it).len(), ", ");
            Row::new([context.printer().symbol(it).into(), first, self.strings(sets.follow(it))])
        })
    }

    fn table(&self, rows: &[LlRow]) -> Vec<Block> {
        let context = self.context;
        let columns: BTreeSet<_> = rows.iter().flat_map(|it| it.cells.keys()).collect();
        if columns.len() > MOST_COLUMNS {
            let cells = rows.iter().flat_map(|row| row.cells.iter().map(move |cell| (row, cell)));
            let table = Table::list(["Nonterminal", "Lookahead", "Productions"]);
            return context.fill(table, "cells", cells, |(row, (string, productions))| {
                Row::new([
                    self.name(row).into(),
                    self.string(string).into(),
                    self.cell(productions),
                ])
            });
        }
        let heading = [Text::default()].into_iter().chain(columns.iter().map(|it| self.string(it)));
        context.fill(Table::grid(heading), "rows", rows, |row| {
            let cell = |&string| row.cells.get(string).map(|it| self.cell(it)).unwrap_or_default();
            Row::new([self.name(row).into()].into_iter().chain(columns.iter().map(cell)))
        })
    }

    fn name(&self, row: &LlRow) -> Text {
        let place = row.context.as_ref().map(|it| text!(" before {{{it}}}", it = self.strings(it)));
        Text::from(self.context.printer().symbol(row.head)) + place.unwrap_or_default()
    }

    fn cell(&self, productions: &[ProductionId]) -> Cell {
        let numbers = productions.iter().map(|&it| self.context.printer().number(it));
        Cell::choices(self.context.first_of(numbers, productions.len()), " / ")
    }

    fn strings(&self, strings: &BTreeSet<LookaheadString>) -> Text {
        self.context.members(strings.iter().map(|it| self.string(it)), strings.len(), ", ")
    }

    fn string(&self, string: &LookaheadString) -> Text {
        lookahead::spell(self.context.printer(), string, self.k).into()
    }
}
