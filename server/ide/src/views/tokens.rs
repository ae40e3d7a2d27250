//! The list of the tokens of a text.

use cfg_base::present::{Block, Table, Text, pasteable, shortened, text};
use cfg_base::text::{Lines, Locator, Unit};
use cfg_syntax::Source;
use cfg_theory::Budget;

use super::{Missing, Shown};
use crate::sentences::Attempt;

const MOST_CHARACTERS_SHOWN: usize = 60;

pub(super) fn list(source: &Source, attempt: &Attempt, room: &mut Budget) -> Shown {
    room.spend(attempt.words.len())?;
    let tokens = attempt
        .tokens(source)
        .ok_or(Missing::Because("The text was not cut into tokens.".into()))?;
    room.spend(tokens.len().saturating_sub(attempt.words.len()))?;
    if tokens.is_empty() {
        return Ok(vec![Block::paragraph("There are none.")]);
    }
    let has_modes = source.ast.modes.len() > 1;
    let mut table =
        Table::list(["Place", "Text", "Terminal"].into_iter().chain(has_modes.then_some("Mode")));
    let lines = Lines::new(&attempt.text);
    let mut locator = Locator::new(&attempt.text, &lines, Unit::Character);
    for token in tokens {
        let (line, column) = locator.locate(token.word.span.start());
        let written = shortened(token.word.span.of(&attempt.text), MOST_CHARACTERS_SHOWN);
        let cells: [Text; 3] = [
            format!("{}:{}", line + 1, column + 1).into(),
            if written.is_empty() {
                "the end".into()
            } else {
                text!("`{written}`", written = pasteable(&written))
            },
            token
                .word
                .symbol
                .map_or("none".into(), |symbol| source.printer().symbol(symbol).into()),
        ];
        let mode = token.mode.filter(|_| has_modes).map(|mode| text!("`{mode}`", mode));
        table.push(cells.into_iter().chain(mode));
    }
    Ok(vec![Block::Table(table)])
}
