//! What the editor needs for a Bison file, beyond its spelling.

use cfg_theory::Symbol;
use rustc_hash::FxHashMap;

use super::{listings, references};
use crate::Source;
use crate::ast::{Attachment, AttachmentKind};
use crate::edit::{CodeReference, Explicitness, Extension, Patch, Plan};

pub(super) struct Editing;

impl Extension for Editing {
    fn references<'s>(&self, source: &'s Source, code: &Attachment) -> Vec<CodeReference<'s>> {
        match code.kind {
            AttachmentKind::Action | AttachmentKind::Predicate => {
                references::in_code(&source.text, code.span)
            }
            _ => Vec::new(),
        }
    }

    fn numbers_symbols(&self) -> bool {
        true
    }

    fn value_types<'s>(&self, source: &'s Source) -> FxHashMap<Symbol, &'s str> {
        listings::value_types(source)
    }

    /// A rule has only its label, and `$$` can stand in for that.
    fn binding_part<'s>(&self, _label: &'s str) -> &'s str {
        ""
    }

    fn update_declarations(&self, plan: &Plan<'_>, _: Explicitness, patch: &mut Patch<'_>) {
        listings::update(plan, patch);
    }
}
