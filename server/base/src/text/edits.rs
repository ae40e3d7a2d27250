//! The edits that lead from one text to another.

use similar::{DiffTag, TextDiff};

use super::{Edit, Span};

/// Returns edits of whole lines that turn `old` into `new`, in order.
pub fn edits_between(old: &str, new: &str) -> Vec<Edit> {
    let diff = TextDiff::from_lines(old, new);
    let [old_starts, new_starts] = [old, new].map(|text| {
        let lines = similar::DiffableStr::tokenize_lines(text);
        let ends = lines.into_iter().scan(0, |end, line| {
            *end += line.len();
            Some(*end)
        });
        [0].into_iter().chain(ends).collect::<Vec<_>>()
    });
    let changes = diff.ops().iter().map(|op| op.as_tag_tuple());
    changes
        .filter(|(tag, ..)| *tag != DiffTag::Equal)
        .map(|(_, gone, added)| {
            let text = &new[new_starts[added.start]..new_starts[added.end]];
            Edit::replace(Span::new(old_starts[gone.start], old_starts[gone.end]), text)
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::edits_between;
    use crate::text::apply_edits;

    #[test]
    fn the_edits_give_the_new_text() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut text = || -> String {
            (0..rng.usize(..20)).map(|_| ["a", "é", "\n", "\r\n", "\r"][rng.usize(..5)]).collect()
        };
        for _ in 0..2000 {
            let [old, new] = [text(), text()];
            assert_eq!(apply_edits(&old, &edits_between(&old, &new)), new);
        }
    }
}
