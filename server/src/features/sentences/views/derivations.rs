//! Derivations and phrases.

use cfg_theory::Budget;
use cfg_theory::sentences::{self, Direction, Phrase};

use super::{Block, Shown, Speller, first_tree, heading, numbers, of_first_tree};
use crate::features::sentences::Attempt;
use crate::syntax::Source;

pub(super) fn derivation(
    source: &Source,
    attempt: &Attempt,
    direction: Direction,
    room: &mut Budget,
) -> Shown {
    let steps = sentences::derivation(&source.grammar, first_tree(attempt)?, direction, room)?;
    let speller = Speller::new(source);
    let mut rows = heading(["", "Sentential form", "Rule"]);
    rows.push(vec![String::new(), speller.symbols(&[source.grammar.start()]), String::new()]);
    for step in &steps {
        rows.push(vec!["⇒".to_owned(), speller.symbols(&step.form), speller.rule(step.production)]);
    }
    let used = steps.iter().map(|step| step.production);
    let parse = match direction {
        _ if steps.is_empty() => "No rule is used.".to_owned(),
        Direction::Leftmost => format!("The left parse is {}.", numbers(used)),
        Direction::Rightmost => {
            format!("The right parse, these rules in reverse, is {}.", numbers(used.rev()))
        }
    };
    of_first_tree(attempt, [Block::Table(rows), Block::Text(parse)])
}

pub(super) fn phrases(source: &Source, attempt: &Attempt, room: &mut Budget) -> Shown {
    let (tree, speller) = (first_tree(attempt)?, Speller::new(source));
    let (phrases, leaves) =
        (sentences::phrases(&source.grammar, tree), Vec::from_iter(tree.leaves()));
    let Some(handle) = phrases.first() else {
        let note = "The start symbol alone has no phrase and no handle.";
        return Ok(vec![Block::Text(note.to_owned())]);
    };
    let spell = |phrase: &Phrase| speller.symbols(&leaves[phrase.leaves.clone()]);
    let mut rows = heading(["Phrase", "Of", "Position", "Kind"]);
    for (index, phrase) in phrases.iter().enumerate() {
        room.spend(1 + phrase.leaves.len())?;
        let head = source.spell(source.grammar.production(phrase.production).head);
        let position = match (phrase.leaves.start, phrase.leaves.end) {
            (0, 0) => "at the start".to_owned(),
            (start, end) if start == end => format!("after {end}"),
            (start, end) if start + 1 == end => end.to_string(),
            (start, end) => format!("{}–{end}", start + 1),
        };
        let kind = match (index, phrase.is_simple) {
            (0, _) => "simple, the handle",
            (_, true) => "simple",
            (_, false) => "",
        };
        rows.push(vec![spell(phrase), head.to_owned(), position, kind.to_owned()]);
    }
    let conclusion = format!(
        "The handle is the leftmost simple phrase, `{}`, and is reduced by `{}`.",
        spell(handle),
        source.spell_production(source.grammar.production(handle.production)),
    );
    of_first_tree(attempt, [Block::Table(rows), Block::Text(conclusion)])
}
