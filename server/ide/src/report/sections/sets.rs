//! Nullable, FIRST, FOLLOW and predict sets.

use cfg_base::present::{Block, Cell, Formula, Row, Table, Text, Tone};
use cfg_theory::{Lookahead, NonterminalId, TerminalSet};

use super::reasons::{Member, Set};
use crate::report::context::Context;

pub(super) fn first_and_follow(context: &Context<'_>) -> Vec<Block> {
    let introduction = Text::from(
        "FIRST holds the terminals that can start a nonterminal, and ε if it is nullable. \
        FOLLOW holds those that can come right after it, and ",
    ) + context.printer().lookahead(Lookahead::End)
        + " for the end of input. The reason for each member is further down.";
    let table = Table::list(["Nonterminal", "Nullable", "FIRST", "FOLLOW"]);
    let mut blocks = vec![Block::Paragraph(introduction)];
    blocks.extend(context.fill(table, "nonterminals", context.nonterminals(), |nonterminal| {
        let nullable = match context.analysis.nullable.contains(nonterminal) {
            true => Cell::toned("yes", Tone::Good),
            false => Cell::toned("no", Tone::Quiet),
        };
        let [first, follow] = [Set::First, Set::Follow].map(|it| members(context, it, nonterminal));
        Row::new([
            context.printer().symbol(nonterminal).into(),
            nullable,
            first.into(),
            follow.into(),
        ])
    }));
    blocks
}

pub(super) fn predict(context: &Context<'_>) -> Vec<Block> {
    let mut blocks = vec![Block::paragraph(
        "The lookaheads on which an LL(1) parser picks a production: FIRST of its right side, and \
        FOLLOW of its left side if the right side is nullable.",
    )];
    let table = Table::list(["No.", "Production", "Predict set"]);
    blocks.extend(context.fill(table, "productions", context.productions(), |production| {
        let set = lookaheads(context, &context.analysis.lookaheads.predict(production));
        Row::new([
            context.printer().number(production.id).into(),
            context.printer().production(production.id).into(),
            set,
        ])
    }));
    blocks
}

pub(super) fn lookaheads(context: &Context<'_>, set: &TerminalSet) -> Text {
    let (members, count) = context.printer().members(set);
    context.members(members, count, " ")
}

/// Each leads to the reason for it.
fn members(context: &Context<'_>, set: Set, nonterminal: NonterminalId) -> Text {
    let linked =
        |member: Member| -> Formula { member.formula(context).leading_to(member.anchor()) };
    let members = || set.members(context, nonterminal);
    context.members(members().map(linked), members().count(), " ")
}
