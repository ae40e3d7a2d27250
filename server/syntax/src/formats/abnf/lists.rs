//! HTTP's lists (RFC 9110, section 5.6.1): `1#name` is `name *( OWS "," OWS name )`.

use cfg_base::limits::MAX_COUNTED_BYTES;
use cfg_base::text::Span;

use super::Reader;
use crate::ast::{Count, Expression, ExpressionKind, Marks, NameKind, Repeat};
use crate::formats::fault::Fault;
use crate::lexer::Pattern;
use crate::problem::ReadFailure;

/// A comma with optional white space, as ABNF writes it and as a regular expression.
const SEPARATOR: (&str, &str) = (r#"*WSP "," *WSP"#, r"[ \t]*,[ \t]*");

impl Reader<'_> {
    /// Writes out `count` elements with commas between them. `first` and `further` are two readings
    /// of the same element, and `bounds` is the `1#` before it.
    pub(super) fn list(
        &mut self,
        bounds: Span,
        count: Count,
        [first, further]: [Expression; 2],
    ) -> Result<Expression, Fault> {
        let span = bounds.cover(first.span);
        if count.most == Some(0) {
            return Ok(Expression { span, kind: ExpressionKind::Empty });
        }
        let group =
            |sequence| Expression { span, kind: ExpressionKind::Group(Box::new([sequence])) };
        let mut sequence = vec![first];
        if let Some(count) = count.after_one() {
            let pattern = Pattern::Regex(SEPARATOR.1.to_owned());
            let comma = self.assembly.terminal(bounds, SEPARATOR.0, NameKind::Pattern, pattern);
            let repeat =
                Repeat { operand: group(vec![comma.into(), further]), count, marks: Marks::Bounds };
            sequence.push(self.assembly.repeats.make(span, repeat)?);
        }
        let operand = group(sequence);
        if count.least > 0 {
            return Ok(operand);
        }
        self.assembly
            .repeats
            .make(span, Repeat { operand, count: Count::OPTIONAL, marks: Marks::Brackets })
    }

    /// Counts an element that is read twice against the limit, since nested lists double it each time.
    pub(super) fn count_copy(&mut self, element: Span) -> Result<(), Fault> {
        self.copied_bytes += element.len() + SEPARATOR.0.len();
        if self.copied_bytes > MAX_COUNTED_BYTES {
            return Err(Fault::Limit(ReadFailure::TooManyRepeats(element)));
        }
        Ok(())
    }
}
