//! Takes out the weights that a dialect cannot have.

use super::dialect::{Dialect, Weights};
use super::document::{Document, Rule};

/// NLTK allows the probabilities of a rule to miss 1 by less than this.
const TOLERANCE: f64 = 0.01;

/// The document must have all its rules by now.
pub(super) fn adapt(dialect: &Dialect, document: &mut Document) {
    let adds_up = |rule: &Rule| {
        let sum: Option<f64> = rule.alternatives.iter().map(|it| it.weight).sum();
        rule.alternatives.is_empty() || sum.is_some_and(|it| (it - 1.0).abs() < TOLERANCE)
    };
    let note = match dialect.abilities.weights {
        Weights::Any => return,
        Weights::Probabilities if document.rules.iter().all(adds_up) => return,
        Weights::Probabilities => "the weights are left out, since not every rule's add up to 1",
        Weights::None => "the weights are left out",
    };
    document.note(note);
    document.rules.iter_mut().flat_map(|it| &mut it.alternatives).for_each(|it| it.weight = None);
}
