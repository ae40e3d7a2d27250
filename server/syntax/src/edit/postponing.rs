//! Moving an action that stands in the middle of an alternative.

use cfg_base::present::{Text, text};
use cfg_base::text::{Edit, Span, is_space};
use cfg_theory::Place;

use super::{Editor, Referent};
use crate::Source;
use crate::ast::AttachmentKind;

impl Source {
    /// Whether the symbol at `place` stands for an action in the middle of its alternative.
    pub fn is_action_at(&self, place: Place) -> bool {
        let span = self.map.place_span(place);
        let is_action = |found: &crate::ast::Attachment| {
            found.kind == AttachmentKind::Action && found.span == span
        };
        self.ast.attachments_in(span).iter().any(is_action)
    }
}

impl Editor<'_> {
    /// Moves the action at `place` past the next `distance` symbols, and renumbers the later `$n`.
    ///
    /// `a {x} b c {$3}` becomes `a b {x} c {$2}`.
    pub fn postpone_action(&self, place: Place, distance: usize) -> Result<Vec<Edit>, Text> {
        let action = self.map.place_span(place);
        let passed = self.map.place_span(Place { position: place.position + distance, ..place });
        let alternative = self.map.alternative_at(action.start()).ok_or("it is in no rule")?;
        let mut later = self.attachments_of(alternative).to_vec();
        later.retain(|attachment| attachment.span.start() >= action.end());
        let line = self.line_number(action);
        if later.iter().any(|attachment| attachment.kind == AttachmentKind::Label) {
            return Err(text!("it would part a label from its symbol in line {line}", line));
        }
        let is_last = passed.end() == alternative.span.end();
        if is_last && later.iter().all(|attachment| attachment.kind != AttachmentKind::Action) {
            return Err(text!("the action in line {line} would give the rule its value", line));
        }

        let before = self.text[..action.start()].trim_end_matches(is_space).len();
        let gap = Span::new(before, action.start());
        // After a comment the line end must stay.
        let is_after_comment = self.comment_at(before.saturating_sub(1)).is_some();
        let removed = if is_after_comment { action } else { gap.cover(action) };
        let mut edits = vec![
            Edit::delete(removed),
            Edit::insert(passed.end(), self[gap.cover(action)].to_owned()),
        ];
        let own = place.position as isize + 1;
        let last = own + distance as isize;
        for reference in later.iter().flat_map(|code| self.extension.references(self, code)) {
            let number = match reference.target {
                Referent::Number(number) if number == own => last,
                Referent::Number(number) if own < number && number <= last => number - 1,
                _ => continue,
            };
            edits.push(Edit::replace(reference.span, number.to_string()));
        }
        Ok(edits)
    }
}
