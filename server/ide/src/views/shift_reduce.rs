//! The run of an LR parser, with its stack of states.

use cfg_base::limits::LR_TABLE_STEPS;
use cfg_base::present::{Block, Cell, Formula, Printer, Table, Text, listed, method_name, text};
use cfg_theory::automata::LrConfiguration;
use cfg_theory::lr::{Action, Automaton};
use cfg_theory::{Budget, Id, Lookahead, TerminalSet};

use super::{Missing, Shown, Viewer, input_of, sentence_of};
use crate::lr_grammar::{LrGrammar, TableKind};
use crate::sentences::Attempt;

pub(super) fn trace(viewer: &Viewer<'_>, attempt: &Attempt, room: &mut Budget) -> Shown {
    let (kind, name) = (TableKind::resolved(viewer.table), method_name(viewer.table));
    let too_large = |_| Missing::Because(text!("The {name} table is too large to build.", name));
    let grammar = LrGrammar::to_show(viewer.source, kind, &mut viewer.budget(LR_TABLE_STEPS));
    let automaton = grammar.table(kind, &mut viewer.budget(LR_TABLE_STEPS)).map_err(too_large)?;
    let (printer, mut sentence) = (Printer::new(&grammar).uncut(), sentence_of(attempt)?);
    sentence.pop_if(|&mut last| printer.ends_in_marker(&[last]));
    let run = automaton.trace(&sentence, room)?;

    let words = input_of(viewer.source, attempt)?;
    let mut table = Table::list(["States", "Symbols", "Input", "Action"]);
    for LrConfiguration { states, symbols, position, actions } in &run {
        room.spend(sentence.len() - position)?;
        let states: Vec<_> = states.iter().map(|it| it.index().to_string()).collect();
        let input = words[*position..sentence.len()].iter().cloned();
        table.push([
            Formula::from(states.join(" ")).into(),
            if symbols.is_empty() { Cell::default() } else { printer.symbols(symbols).into() },
            printer.string(input.chain([printer.lookahead(Lookahead::End)])).into(),
            match &actions[..] {
                [] => "error".into(),
                _ => Cell::choices(
                    actions.iter().map(|&it| action(printer, it).into()).collect(),
                    " / ",
                ),
            },
        ]);
    }
    let introduction = text!("The states are those of the {name} table.", name);
    let ending = run.last().map(|last| {
        let next = sentence.get(last.position).map_or(Lookahead::End, |&it| it.into());
        ending(printer, &automaton, last, next, grammar.grammar.terminals().map(Into::into))
    });
    Ok(vec![
        Block::Paragraph(introduction),
        Block::Table(table),
        Block::Paragraph(ending.unwrap_or_default()),
    ])
}

fn action(printer: Printer<'_>, action: Action) -> Formula {
    match action {
        Action::Shift(state) => format!("shift {}", state.index()).into(),
        Action::Reduce(production) => Formula::from("reduce ") + printer.numbered(production),
        Action::Accept => "accept".into(),
    }
}

fn ending(
    printer: Printer<'_>,
    automaton: &Automaton<'_>,
    LrConfiguration { states, actions, .. }: &LrConfiguration,
    next: Lookahead,
    terminals: impl Iterator<Item = Lookahead>,
) -> Text {
    let (state, next) = (states[states.len() - 1], printer.lookahead_in_words(next));
    match actions[..] {
        [] => {
            let has_action = |&it: &Lookahead| !automaton.actions(state, it).is_empty();
            let expected: TerminalSet =
                terminals.chain([Lookahead::End]).filter(has_action).collect();
            let others = (!expected.is_empty())
                .then(|| text!(", only on {it}", it = printer.one_of(&expected)));
            text!(
                "State {state} has no action on {next}{others}: rejected.",
                state = state.index(),
                next,
                others
            )
        }
        [_] => "The parser accepts.".into(),
        _ => text!(
            "The grammar is not {name}: on {next}, state {state} cannot choose between {choices}.",
            name = method_name(automaton.method()),
            next,
            state = state.index(),
            choices = listed(actions.iter().map(|&it| action(printer, it)), actions.len(), 4),
        ),
    }
}
