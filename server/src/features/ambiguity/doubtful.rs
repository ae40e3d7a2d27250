//! Two trees of the grammar are not always an ambiguity of the file. Such a witness is not shown.

use cfg_theory::ambiguity::Witness;
use cfg_theory::{Budget, Stopped, Tree};

use crate::features::sentences::Tester;
use crate::syntax::Source;

/// Tells how much of a search's budget to keep for [`remove`].
pub(super) fn steps(source: &Source, budget: &Budget) -> u64 {
    if source.alphabet.has_independent_lexer() { budget.remaining() / 32 } else { 0 }
}

/// Fails only when cancelled.
pub(super) fn remove(
    source: &Source,
    witnesses: &mut Vec<Witness>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    witnesses.retain(|it| !has_a_lazy_repeat(source, it));
    if !source.alphabet.has_independent_lexer() {
        return Ok(());
    }
    let tester = Tester::new(source);
    for witness in std::mem::take(witnesses) {
        let phrase = witness.phrase_terminals();
        let sentence = witness.sentence_terminals().unwrap_or(phrase.clone());
        let is_end = |it: &_| source.alphabet.is_end(*it);
        let ends_early = !sentence.iter().skip_while(|it| !is_end(it)).all(is_end);
        match tester.can_lex(&phrase, budget) {
            Ok(true) if !ends_early => witnesses.push(witness),
            Err(Stopped::Cancelled) => return Err(Stopped::Cancelled),
            Ok(_) | Err(Stopped::OutOfSteps) => {}
        }
    }
    Ok(())
}

/// The author has said which tree is meant.
fn has_a_lazy_repeat(source: &Source, witness: &Witness) -> bool {
    let helpers = witness.phrase.iter().flat_map(Tree::left_parse);
    helpers
        .filter_map(|it| source.map.helpers.get(&source.grammar.production(it).head))
        .any(|it| it.is_lazy())
}
