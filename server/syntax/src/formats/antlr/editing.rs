//! What the editor needs for an ANTLR file, beyond its spelling.

use cfg_base::text::Span;

use super::identifiers::in_code;
use crate::Source;
use crate::ast::{Attachment, AttachmentKind};
use crate::edit::{CodeReference, Extension, Referent};

pub(super) struct Editing;

impl Extension for Editing {
    /// Code reaches a symbol as `$sum` or `$ctx.sum()`, and its own rule's class as `$ctx`.
    fn references<'s>(&self, source: &'s Source, code: &Attachment) -> Vec<CodeReference<'s>> {
        if code.kind == AttachmentKind::Label {
            return Vec::new();
        }
        let names = in_code(&source.text, code.span).into_iter().map(|name| name.span);
        let contexts = source[code.span].match_indices("ctx");
        let contexts = contexts.map(|(at, word)| Span::at(code.span.start() + at, word.len()));
        let reference = |span| CodeReference { span, target: Referent::Name(&source[span]) };
        names.chain(contexts).map(reference).collect()
    }
}
