//! What the editor needs for an ABNF file, beyond its spelling.

use crate::edit::{Explicitness, Extension, Patch, Plan};

pub(super) struct Editing;

impl Extension for Editing {
    /// `=/` adds to a rule. Where that rule goes, the first addition that stays takes over its `=`.
    fn update_declarations(&self, plan: &Plan<'_>, _: Explicitness, patch: &mut Patch<'_>) {
        let source = plan.editor.source();
        for head in source.grammar.nonterminals() {
            let mut rules = source.map.rules_of(head);
            if let Some(first) = rules.next().filter(|first| plan.deletes(first))
                && let Some(heir) = rules.find(|rule| !plan.deletes(rule))
            {
                patch.replace(heir.arrow, source[first.arrow].to_owned());
            }
        }
    }
}
