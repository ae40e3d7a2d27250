//! The runs of the LL(1) parser and of the pushdown automata.

use cfg_theory::automata::{Ll1Ending, Ll1Trace, Move, Pushdown, StackSymbol};
use cfg_theory::{Budget, Lookahead};

use super::{Block, Shown, Speller, first_tree, heading, numbers, of_first_tree, sentence_of};
use crate::features::Snapshot;
use crate::features::sentences::Attempt;
use crate::features::sentences::attempt::one_of;
use crate::features::wording::{listed, lookahead};
use crate::syntax::Source;

pub(super) fn ll1(snapshot: &Snapshot, attempt: &Attempt, room: &mut Budget) -> Shown {
    let (source, sentence) = (&*snapshot.source, sentence_of(attempt)?);
    let trace = Ll1Trace::new(&source.grammar, &snapshot.analysis.lookaheads, &sentence, room)?;
    let (speller, end) = (Speller::new(source), source.spell_lookahead(Lookahead::End));
    let (mut rows, mut used) = (heading(["Input", "Stack", "Rules used"]), Vec::new());
    for configuration in &trace.run {
        if let Some(Move::Expand(production)) = configuration.reached_by {
            used.push(production);
        }
        let input = &sentence[configuration.position..];
        room.spend(input.len() + used.len())?;
        rows.push(vec![
            speller.words(input.iter().map(|&it| source.spell(it)).chain([end])),
            speller.words(configuration.stack.iter().map(|&it| spell(source, it)).chain([end])),
            if used.is_empty() { "ε".to_owned() } else { numbers(used.iter().copied()) },
        ]);
    }
    let read = trace.run.last().map_or(0, |last| last.position);
    let next = lookahead(source, sentence.get(read).map_or(Lookahead::End, |&it| it.into()));
    let ending = match trace.ending {
        Ll1Ending::Accepted => "The input and the stack are empty: accepted.".to_owned(),
        Ll1Ending::Rejected { expected } if expected.is_empty() => {
            format!("The parser has no move on {next}: rejected.")
        }
        Ll1Ending::Rejected { expected } => {
            format!(
                "The parser has no move on {next}, only on {}: rejected.",
                one_of(source, &expected)
            )
        }
        Ll1Ending::Conflict { productions } => {
            let rules = productions.iter().map(|&id| format!("`{}`", speller.rule(id)));
            let rules = listed(rules, productions.len(), 4);
            format!("The grammar is not LL(1): on {next} the parser cannot choose between {rules}.")
        }
    };
    Ok(vec![Block::Table(rows), Block::Text(ending)])
}

pub(super) fn pushdown(
    source: &Source,
    attempt: &Attempt,
    automaton: Pushdown,
    room: &mut Budget,
) -> Shown {
    let (tree, sentence) = (first_tree(attempt)?, sentence_of(attempt)?);
    let speller = Speller::new(source);
    let (stack, ending) = match automaton {
        Pushdown::TopDown => ("Stack, top first", "The input is read and the stack is empty"),
        Pushdown::BottomUp => ("Stack, top last", "The input is read and r is the final state"),
    };
    let mut rows = heading(["State", "Input", stack, "Reached by"]);
    for configuration in automaton.run(&source.grammar, tree, room)? {
        let input = &sentence[configuration.position..];
        room.spend(input.len())?;
        let (state, action) = match configuration.reached_by {
            None => ("q", String::new()),
            Some(Move::Expand(production)) => ("q", format!("expand {}", speller.rule(production))),
            Some(Move::Match(terminal)) => ("q", format!("match {}", source.spell(terminal))),
            Some(Move::Shift(terminal)) => ("q", format!("shift {}", source.spell(terminal))),
            Some(Move::Reduce(production)) => ("q", format!("reduce {}", speller.rule(production))),
            Some(Move::Accept) => ("r", "accept".to_owned()),
        };
        let stack = speller.words(configuration.stack.iter().map(|&it| spell(source, it)));
        rows.push(vec![state.to_owned(), speller.symbols(input), stack, action]);
    }
    of_first_tree(attempt, [Block::Table(rows), Block::Text(format!("{ending}: accepted."))])
}

fn spell(source: &Source, symbol: StackSymbol) -> &str {
    match symbol {
        StackSymbol::Symbol(symbol) => source.spell(symbol),
        StackSymbol::Bottom => source.spell_lookahead(Lookahead::End),
    }
}
