//! The runs of the LL(1) parser and of the pushdown automata.

use cfg_base::present::{Block, Formula, Table, listed, text};
use cfg_syntax::Source;
use cfg_theory::automata::{Ll1Ending, Ll1Trace, Move, Pushdown, StackSymbol};
use cfg_theory::{Budget, Lookahead};

use super::{Shown, Viewer, first_tree, input_of, of_first_tree, printer, sentence_of};
use crate::sentences::Attempt;

pub(super) fn ll1(viewer: &Viewer<'_>, attempt: &Attempt, room: &mut Budget) -> Shown {
    let (printer, sentence) = (printer(viewer.source), sentence_of(attempt)?);
    let trace =
        Ll1Trace::new(&viewer.source.grammar, &viewer.analysis.lookaheads, &sentence, room)?;
    let words = input_of(viewer.source, attempt)?;
    let (mut table, mut used) = (Table::list(["Input", "Stack", "Rules used"]), Vec::new());
    for configuration in &trace.run {
        if let Some(Move::Expand(production)) = configuration.reached_by {
            used.push(production);
        }
        let input = &words[configuration.position..];
        room.spend(input.len() + used.len())?;
        // A file that marks the end itself has its mark in the input and on the stack.
        let has_own_mark = printer.ends_in_marker(&sentence);
        let (end, bottom) =
            (!has_own_mark).then_some((Lookahead::End, StackSymbol::Bottom)).unzip();
        let input = input.iter().cloned().chain(end.map(|it| printer.lookahead(it)));
        table.push([
            printer.string(input),
            printer.stack(configuration.stack.iter().copied().chain(bottom)),
            if used.is_empty() {
                "ε".into()
            } else {
                printer.numbers(used.iter().copied()).into()
            },
        ]);
    }
    let read = trace.run.last().map_or(0, |last| last.position);
    let next =
        printer.lookahead_in_words(sentence.get(read).map_or(Lookahead::End, |&it| it.into()));
    let ending = match trace.ending {
        Ll1Ending::Accepted => "The input and the stack are empty: accepted.".into(),
        Ll1Ending::Rejected { expected } => {
            let others = printer.one_of(&expected);
            let others = (!others.is_empty()).then(|| text!(", only on {others}", others));
            text!("The parser has no move on {next}{others}: rejected.", next, others)
        }
        Ll1Ending::Conflict { productions } => text!(
            "The grammar is not LL(1): on {next} the parser cannot choose between {rules}.",
            next,
            rules =
                listed(productions.iter().map(|&it| printer.numbered(it)), productions.len(), 4),
        ),
    };
    Ok(vec![Block::Table(table), Block::Paragraph(ending)])
}

pub(super) fn pushdown(
    source: &Source,
    attempt: &Attempt,
    automaton: Pushdown,
    room: &mut Budget,
) -> Shown {
    let (tree, words, printer) =
        (first_tree(attempt)?, input_of(source, attempt)?, printer(source));
    let (stack, ending) = match automaton {
        Pushdown::TopDown => ("Stack, top first", "The input is read and the stack is empty"),
        Pushdown::BottomUp => ("Stack, top last", "The input is read and r is the final state"),
    };
    let mut table = Table::list(["State", "Input", stack, "Reached by"]);
    for configuration in automaton.run(&source.grammar, tree, room)? {
        let input = &words[configuration.position..];
        room.spend(input.len())?;
        let (state, action, object) = match configuration.reached_by {
            None => ("q", "", Formula::default()),
            Some(Move::Expand(production)) => ("q", "expand ", printer.numbered(production)),
            Some(Move::Match(terminal)) => ("q", "match ", printer.symbol(terminal)),
            Some(Move::Shift(terminal)) => ("q", "shift ", printer.symbol(terminal)),
            Some(Move::Reduce(production)) => ("q", "reduce ", printer.numbered(production)),
            Some(Move::Accept) => ("r", "accept", Formula::default()),
        };
        let stack = printer.stack(configuration.stack);
        table.push([
            state.into(),
            printer.string(input.iter().cloned()),
            stack,
            Formula::from(action) + object,
        ]);
    }
    of_first_tree(attempt, [Block::Table(table), Block::paragraph(format!("{ending}: accepted."))])
}
