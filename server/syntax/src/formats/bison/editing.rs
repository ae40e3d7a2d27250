//! What the editor needs for a Bison file, beyond its spelling.

use cfg_base::text::Edit;
use cfg_theory::lr::ConflictTotals;
use cfg_theory::{Symbol, TerminalId};
use rustc_hash::FxHashMap;

use super::directives::Directives;
use super::{listings, references};
use crate::ast::{Attachment, AttachmentKind};
use crate::edit::{CodeReference, Editor, Explicitness, Extension, Patch, Plan};
use crate::{Source, Target};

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

    fn remove_declaration(&self, editor: &Editor<'_>, terminal: TerminalId) -> Vec<Edit> {
        Directives::of(editor).remove_token(terminal)
    }

    fn declare_terminals(&self, editor: &Editor<'_>, names: &[Symbol]) -> (Vec<Edit>, Vec<Symbol>) {
        (vec![Directives::of(editor).add_tokens(names)], Vec::new())
    }

    fn place_for_levels(&self, editor: &Editor<'_>) -> Option<usize> {
        Some(Directives::of(editor).end())
    }

    fn set_start(&self, editor: &Editor<'_>, name: &str) -> Option<Edit> {
        Directives::of(editor).set_start(name)
    }

    fn set_target(&self, editor: &Editor<'_>, target: Target) -> Option<Edit> {
        Directives::of(editor).set_target(target)
    }

    fn is_generalized(&self, editor: &Editor<'_>) -> bool {
        Directives::of(editor).is_glr()
    }

    fn expect_conflicts(&self, editor: &Editor<'_>, totals: ConflictTotals) -> Option<Vec<Edit>> {
        Directives::of(editor).expect_conflicts(totals)
    }

    fn update_declarations(&self, plan: &Plan<'_>, _: Explicitness, patch: &mut Patch<'_>) {
        listings::update(plan, patch);
    }
}
