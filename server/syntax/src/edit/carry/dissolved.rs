//! Finds the alternatives that a change may have taken apart, as left-factoring does.
//!
//! Their pieces are in new productions that have no descent, so no code could follow them. It is not
//! enough to look at the alternatives that are gone. From `s : a 'y' | 'x' 'z'` and `a : 'x' { f(); }`
//! comes `s : 'x' s_rest`, which no longer calls `f` although the rule `a` may stay.

use std::collections::BTreeMap;

use cfg_base::present::Text;
use cfg_theory::analysis::Nullable;
use cfg_theory::{NonterminalId, Origin, Production, Role, Symbol};
use rustc_hash::FxHashSet;

use super::Carrier;
use crate::edit::descent::original;

impl Carrier<'_> {
    /// `untraced` has the productions without a descent, by the old nonterminal that they serve.
    pub(super) fn refuse_to_dissolve(
        &self,
        untraced: &BTreeMap<NonterminalId, Vec<Production<'_>>>,
    ) -> Result<(), Text> {
        let editor = self.editor;
        if editor.ast.attachments.is_empty()
            && self.operators.is_empty()
            && editor.ast.imports.is_empty()
        {
            return Ok(());
        }
        let nullable = Nullable::new(self.ancestry.old);
        untraced.iter().try_for_each(|(&head, pieces)| self.refuse_for(head, pieces, &nullable))
    }

    fn refuse_for(
        &self,
        head: NonterminalId,
        pieces: &[Production<'_>],
        nullable: &Nullable,
    ) -> Result<(), Text> {
        let (old, new) = (self.ancestry.old, self.ancestry.new);
        let flat = pieces.iter().flat_map(|piece| self.ancestry.flattened(piece.body));
        let present: FxHashSet<_> = flat.map(|(symbol, _)| symbol).collect();
        let nonterminals = present.iter().filter_map(|symbol| symbol.nonterminal());
        let varied = nonterminals.clone().filter(|&used| original(new, used) != used);
        let varied: FxHashSet<_> = varied.map(|variant| original(new, variant)).collect();

        // Factoring leaves the other alternatives alone, and the rule runs as often as it did.
        let only_factors = nonterminals.chain(pieces.iter().map(|piece| piece.head)).all(
            |used| !matches!(new.origin(used), Origin::Derived { role, .. } if role != Role::Rest),
        );
        let editor = self.editor;
        let names_symbols = editor
            .binding_attachments(head)
            .any(|(code, _)| !editor.extension.references(editor, code).is_empty());
        if let Some(code) = self.rule_code(head).filter(|_| !only_factors || names_symbols) {
            return Err(self.refusal("split the rule that has", code));
        }
        let is_affected = |own: &Production<'_>| !only_factors || !self.ancestry.survives(own.id);
        let mut pending: Vec<_> = old.alternatives(head).filter(is_affected).collect();

        // A nonterminal that was substituted has left the start of each of its alternatives behind.
        let starters = self.starting_with(&present, nullable);
        let has_left_a_trace = |own: Production<'_>| {
            nullable.all(own.body)
                || nullable.corners(own.body).iter().any(|first| starters.contains(first))
        };
        let may_be_substituted = |used: NonterminalId| {
            let is_changed = || old.alternatives(used).any(|own| !self.ancestry.survives(own.id));
            !present.contains(&used.into())
                || varied.contains(&used)
                || (nullable.contains(used) && is_changed())
                || old.alternatives(used).all(has_left_a_trace)
        };
        let mut seen = FxHashSet::from_iter([head]);
        while let Some(dissolved) = pending.pop() {
            if let Some(burden) = self.burden(dissolved.id) {
                return Err(self.refusal("take apart the alternative that has", burden));
            }
            self.refuse_to_shift(dissolved.body.iter().copied())?;
            for (used, _) in dissolved.nonterminals() {
                if seen.insert(used) && may_be_substituted(used) {
                    for inner in old.alternatives(used) {
                        self.refuse_to_leave_rule(inner.id, dissolved.id)?;
                        pending.push(inner);
                    }
                }
            }
        }
        Ok(())
    }

    /// Returns `symbols`, and the old nonterminals that can start with one of them.
    fn starting_with(&self, symbols: &FxHashSet<Symbol>, nullable: &Nullable) -> FxHashSet<Symbol> {
        let old = self.ancestry.old;
        let mut found = symbols.clone();
        let starts_with_one = |own: &Production<'_>| {
            nullable.corners(own.body).iter().any(|first| symbols.contains(first))
        };
        let mut pending: Vec<_> =
            old.productions().filter(starts_with_one).map(|own| own.head).collect();
        while let Some(head) = pending.pop() {
            if found.insert(head.into()) {
                let users = old.uses(head).iter().filter_map(|place| {
                    let user = old.production(place.production);
                    (place.position < nullable.corners(user.body).len()).then_some(user.head)
                });
                pending.extend(users);
            }
        }
        found
    }
}
