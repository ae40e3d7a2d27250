//! The LR item sets, and the action and goto table.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use cfg_base::limits::{PAGE_LR_STEPS, SECTION_LR_STEPS};
use cfg_base::present::pictures::{Edge, Graph, Vertex};
use cfg_base::present::{
    Block, Card, Cell, Formula, Row, Table, Text, Tone, counted, method_name, subscripted, text,
};
use cfg_theory::lr::{Action, Automaton, Conflict, Method, StateId, StateItem};
use cfg_theory::{Id, Lookahead, NonterminalId, Symbol};

use super::ll1::{self, MOST_COLUMNS};
use super::sets;
use crate::lr_grammar::{LrGrammar, TableKind};
use crate::report::context::Context;

/// A larger picture is a tangle.
const MOST_STATES_DRAWN: usize = 20;
const MOST_ARROWS_DRAWN: usize = 36;

pub(super) struct Parser<'g> {
    expanded: &'g LrGrammar<'g>,
    automaton: Automaton<'g>,
    /// They are in the order of their states.
    conflicts: Vec<Conflict>,
    why: &'static str,
}

pub(super) fn items<'s>(
    context: &'s Context<'_>,
    built: &OnceCell<Option<Parser<'s>>>,
) -> Vec<Block> {
    let parser = match parser(context, built, "item sets") {
        Ok(parser) => parser,
        Err(block) => return vec![block],
    };
    let automaton = &parser.automaton;
    let mut introduction = parser.introduction()
        + " It is built from the useful productions and "
        + context.printer_of(parser.expanded).added_rule()
        + ". Each set has its kernel first.";
    if automaton.method() >= Method::Lalr1 {
        introduction += " An item's lookaheads follow it in brackets.";
    }
    let all = (automaton.states())
        .flat_map(|state| automaton.items(state).into_iter().map(move |item| (state, item)));
    let (lines, note) = context
        .fit_shares(2, "items", all, |(state, item)| (state, parser.line(context, state, &item)));
    let mut cards = Vec::new();
    let mut lines = lines.into_iter().peekable();
    while let Some(&(state, _)) = lines.peek() {
        let own = std::iter::from_fn(|| lines.next_if(|it| it.0 == state)).map(|it| it.1);
        let is_in_conflict = !parser.conflicts_in(state).is_empty();
        cards.push(Card {
            anchor: anchor(state),
            title: Text::strong(subscripted("I", state.index())),
            tone: if is_in_conflict { Tone::Conflict } else { Tone::Plain },
            lines: own.collect(),
        });
    }
    let blocks = [
        Some(Block::Paragraph(introduction)),
        drawing(context, parser),
        Some(Block::Cards(cards)),
        note,
    ];
    blocks.into_iter().flatten().collect()
}

pub(super) fn table<'s>(
    context: &'s Context<'_>,
    built: &OnceCell<Option<Parser<'s>>>,
) -> Vec<Block> {
    let parser = match parser(context, built, "table") {
        Ok(parser) => parser,
        Err(block) => return vec![block],
    };
    let legend = text!(
        " Under a lookahead, `s3` shifts and goes to state 3, `r2` reduces by production 2, and \
        `acc` accepts. Under a nonterminal is the state to go to after reducing to it.",
    );
    let mut blocks = vec![Block::Paragraph(parser.introduction() + legend)];
    if !parser.conflicts.is_empty() {
        let verdict = Text::strong(format!("Not {}", method_name(parser.automaton.method())));
        blocks.push(Block::Warning(verdict + ": a marked cell holds more than one action."));
        let table = Table::list(["State", "Conflict", "On", "Between"]);
        blocks.extend(
            context.fill(table, "conflicts", &parser.conflicts, |it| conflict(context, parser, it)),
        );
    }
    let grammar = context.grammar;
    blocks.extend(
        match grammar.terminals().len().max(grammar.nonterminals().len()) > MOST_COLUMNS {
            true => list(context, parser),
            false => grid(context, parser),
        },
    );
    blocks
}

/// The error is what to show in their place.
fn parser<'c, 's>(
    context: &'s Context<'_>,
    built: &'c OnceCell<Option<Parser<'s>>>,
    part: &str,
) -> Result<&'c Parser<'s>, Block> {
    if !context.analysis.usefulness.is_productive(context.grammar.start()) {
        return Err(Block::paragraph("The language is empty, so there is nothing to parse."));
    }
    let steps = if context.is_in_full() { SECTION_LR_STEPS } else { PAGE_LR_STEPS };
    let build = |(method, why)| {
        let (kind, budget) = (TableKind::resolved(method), &mut context.snapshot.budget(steps));
        let expanded = context.lr_grammar.get_or_init(|| {
            LrGrammar::to_show(context.source, kind, &mut context.snapshot.budget(steps))
        });
        let automaton = expanded.table(kind, budget).ok()?;
        let conflicts = automaton.conflicts(&mut context.snapshot.budget(steps)).ok()?;
        Some(Parser { expanded, automaton, conflicts, why })
    };
    let parser = built.get_or_init(|| context.tables().into_iter().find_map(build));
    parser.as_ref().ok_or_else(|| match context.is_in_full() {
        true => Block::Warning(format!("The automaton passes the limit of {steps} steps.").into()),
        false => context.omission(format!("the {part}, since the automaton is slow to build")),
    })
}

impl Parser<'_> {
    fn introduction(&self) -> Text {
        let states = counted(self.automaton.states().len(), "state");
        let method = Text::strong(method_name(self.automaton.method()));
        let mut text =
            Text::from("The ") + method + format!(" automaton has {states}. {}", self.why);
        if !self.automaton.settlements().is_empty() {
            text += " The actions that lose by precedence are left out.";
        }
        if !self.expanded.is_the_files_own() {
            text += " Repeats, literals and classes are expanded as suits this parser. The items show \
                how, and each form has the number of the production that it stands for.";
        }
        text
    }

    fn conflicts_in(&self, state: StateId) -> &[Conflict] {
        let index_of = |index| self.conflicts.partition_point(|it| it.state.index() < index);
        &self.conflicts[index_of(state.index())..index_of(state.index() + 1)]
    }

    fn line(&self, context: &Context<'_>, state: StateId, line: &StateItem) -> Cell {
        let (item, next) = (line.item, line.item.next(&self.expanded.grammar));
        let mut text = Text::from(context.printer_of(self.expanded).item(item));
        if let Some(set) = &line.lookaheads {
            text += Text::from("  [") + sets::lookaheads(context, set) + "]";
        }
        if let Some(target) = next.and_then(|symbol| self.automaton.goto(state, symbol)) {
            text += Text::from("  ") + state_link("goto ", target);
        }
        let takes_part = |conflict: &Conflict| {
            context.charge(conflict.shifts.len() + conflict.reductions.len());
            conflict.shifts.contains(&item)
                || (next.is_none()
                    && item.production.is_some_and(|it| conflict.reductions.contains(&it)))
        };
        let tone = match line.is_kernel {
            _ if self.conflicts_in(state).iter().any(takes_part) => Tone::Conflict,
            true => Tone::Plain,
            false => Tone::Quiet,
        };
        Cell::toned(text, tone)
    }
}

/// The file's own mark for the end of input is not in the automaton's grammar.
fn lookaheads(context: &Context<'_>) -> Vec<Lookahead> {
    let mut columns = ll1::lookaheads(context);
    columns.pop();
    columns.push(Lookahead::End);
    columns
}

fn drawing(context: &Context<'_>, parser: &Parser<'_>) -> Option<Block> {
    let (automaton, printer) = (&parser.automaton, context.printer_of(parser.expanded));
    let arrows = || {
        automaton
            .states()
            .flat_map(|from| automaton.transitions(from).iter().map(move |it| (from, it)))
    };
    if automaton.states().len() > MOST_STATES_DRAWN || arrows().count() > MOST_ARROWS_DRAWN {
        return None;
    }
    let vertex = |state: StateId| Vertex {
        label: subscripted("I", state.index()),
        is_accepting: automaton.actions(state, Lookahead::End).contains(&Action::Accept),
    };
    let edges = arrows().map(|(from, &(symbol, to))| Edge {
        from: from.index(),
        to: to.index(),
        label: printer.symbol(symbol).to_string(),
    });
    let vertices = automaton.states().map(vertex).collect();
    Some(Block::graph(Graph { vertices, initial: 0, edges: edges.collect() }))
}

fn grid(context: &Context<'_>, parser: &Parser<'_>) -> Vec<Block> {
    let (automaton, printer) = (&parser.automaton, context.printer_of(parser.expanded));
    let actions = lookaheads(context);
    let transitions = automaton.states().flat_map(|it| automaton.transitions(it));
    let gotos: BTreeSet<_> = transitions.filter_map(|it| it.0.nonterminal()).collect();
    let heading = (actions.iter().map(|&it| context.printer().lookahead(it)))
        .chain(gotos.iter().map(|&it| printer.symbol(it)))
        .map(Text::from);
    let (rows, note) = context.fit_shares(4, "states", automaton.states(), |state| {
        let actions = actions.iter().map(|&it| action_cell(context, parser, state, it));
        let goto = |&it| automaton.goto(state, it).map(|it| state_link("", it)).unwrap_or_default();
        let gotos = gotos.iter().map(|it: &NonterminalId| goto(it).into());
        Row::new([state_link("", state).into()].into_iter().chain(actions).chain(gotos))
    });
    let groups = vec![("", 1), ("Action", actions.len()), ("Goto", gotos.len())];
    let table = Table { groups, rows, ..Table::grid(["State".into()].into_iter().chain(heading)) };
    [Block::Table(table)].into_iter().chain(note).collect()
}

/// Makes one row for each state, with only the cells that are filled.
fn list(context: &Context<'_>, parser: &Parser<'_>) -> Vec<Block> {
    let (automaton, printer) = (&parser.automaton, context.printer_of(parser.expanded));
    let columns = lookaheads(context);
    let table = Table::list(["State", "Action", "Goto"]);
    context.fill(table, "states", automaton.states(), |state| {
        let cells = columns.iter().map(|&it| (it, action_cell(context, parser, state, it)));
        let cells: Vec<_> = cells.filter(|it| !it.1.text.is_empty()).collect();
        context.charge(10 * columns.len());
        let is_in_conflict = cells.iter().any(|it| it.1.tone == Tone::Conflict);
        let total = cells.len();
        let actions = (cells.into_iter()).map(|(lookahead, cell)| {
            Text::from(context.printer().lookahead(lookahead)) + " " + cell.text
        });
        let gotos = automaton.transitions(state).iter().filter(|it| it.0.nonterminal().is_some());
        let goto = |&(symbol, target): &(Symbol, StateId)| {
            Text::from(printer.symbol(symbol)) + " " + state_link("", target)
        };
        let tone = if is_in_conflict { Tone::Conflict } else { Tone::Plain };
        Row::new([
            state_link("", state).into(),
            Cell::toned(context.members(actions, total, ", "), tone),
            context.members(gotos.clone().map(goto), gotos.count(), ", ").into(),
        ])
    })
}

fn action_cell(
    context: &Context<'_>,
    parser: &Parser<'_>,
    state: StateId,
    lookahead: Lookahead,
) -> Cell {
    let actions = parser.automaton.actions(state, lookahead);
    let spell = |action: &Action| match *action {
        Action::Shift(target) => state_link("s", target),
        Action::Reduce(it) => context.printer().number_after("r", parser.expanded.original(it)),
        Action::Accept => "acc".into(),
    };
    context.charge(actions.len());
    Cell::choices(context.first_of(actions.iter().map(spell), actions.len()), " / ")
}

fn conflict(context: &Context<'_>, parser: &Parser<'_>, conflict: &Conflict) -> Row {
    let Conflict { state, lookaheads, shifts, reductions } = conflict;
    let printer = context.printer_of(parser.expanded);
    let completed = reductions.iter().map(|&it| printer.completed_item(it));
    let items = shifts.iter().map(|&it| printer.item(it)).chain(completed);
    Row::new([
        state_link("", *state).into(),
        if shifts.is_empty() { "reduce/reduce" } else { "shift/reduce" }.into(),
        sets::lookaheads(context, lookaheads),
        context.members(items, shifts.len() + reductions.len(), Text::line_break()),
    ])
}

fn state_link(prefix: &str, state: StateId) -> Formula {
    Formula::from(format!("{prefix}{}", state.index())).leading_to(anchor(state))
}

fn anchor(state: StateId) -> String {
    format!("state-{}", state.index())
}
