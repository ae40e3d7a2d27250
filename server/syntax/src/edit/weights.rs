//! Edits to weights. A file keeps all of them or none, so that its other readers still load it.

use cfg_base::text::{Edit, Span};

use super::Editor;
use crate::Alternative;

/// Returns the weight of a head's only alternative, if the file has weights in brackets.
pub(super) fn certainty(editor: &Editor<'_>) -> &'static str {
    match editor.map.alternatives.iter().find_map(Alternative::weight).map(|span| &editor[span]) {
        Some(weight) if weight.starts_with('[') => "[1.0]",
        Some(weight) if weight.starts_with('(') => "(1.0)",
        Some(weight) if weight.starts_with(':') => ":1.0",
        _ => "",
    }
}

/// Returns the text that goes with a weight: the space before it, or after it if it is a label.
pub(super) fn with_space(editor: &Editor<'_>, weight: Span, alternative: &Alternative) -> Span {
    if weight < alternative.lead {
        Span::new(
            weight.start(),
            editor.text.len() - editor.text[weight.end()..].trim_start_matches([' ', '\t']).len(),
        )
    } else {
        Span::new(alternative.span.end(), weight.end())
    }
}

/// Adds the `others` to the weight `kept`.
pub(super) fn add_up(editor: &Editor<'_>, kept: Span, others: &[Span]) -> Option<Edit> {
    let number_in = |weight: Span| {
        let rest = editor[weight].trim_start_matches(['[', '(', ':', ' ']);
        Span::at(weight.end() - rest.len(), rest.trim_end_matches([']', ')', ':']).len())
    };
    let values = [kept]
        .into_iter()
        .chain(others.iter().copied())
        .map(|weight| editor[number_in(weight)].parse::<f64>().ok());
    // NLTK reads no exponent, and twelve places hide the error of binary fractions.
    let sum = format!("{:.12}", values.sum::<Option<f64>>()?);
    let short = sum.trim_end_matches('0');
    Some(Edit::replace(
        number_in(kept),
        if short.ends_with('.') { format!("{short}0") } else { short.to_owned() },
    ))
}
