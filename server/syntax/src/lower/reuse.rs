//! After an edit, only the rules that it changed are lowered. The others keep their productions.
//!
//! Ids are dense and in file order, so what is taken over is renumbered on the way.

use std::ops::Range;

use cfg_theory::{Grammar, Id, IdVec, NonterminalId, ProductionId, Renaming};

use super::Lowering;
use crate::map::{Site, SourceMap};

/// What another version of the file was lowered to.
pub(crate) struct EarlierLowering<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) map: &'a SourceMap,
    /// See [`crate::formats::Reading::changed_rules`].
    pub(crate) changed_rules: Range<usize>,
}

impl Lowering<'_> {
    /// Gives the result of [`Self::add_productions`] for all the rules.
    pub(super) fn add_productions_after(
        &mut self,
        earlier: &EarlierLowering<'_>,
        heads: &[NonterminalId],
    ) {
        // Without helpers, symbols are numbered in the order of their first use.
        for expression in &self.ast.expressions {
            expression.each_reference(&mut |it| _ = self.symbol(it));
        }
        let pairs = earlier.map.symbols.iter().zip(&self.map.symbols);
        let renaming = Renaming::new(earlier.grammar, pairs.filter_map(|(old, new)| old.zip(*new)));

        let may_duplicate = self.heads_that_may_duplicate(earlier, heads, &renaming);
        let is_alike = |&one: &_, &next: &_| may_duplicate[one] == may_duplicate[next];
        // No stretch reaches across the edit, since the rules after it have moved.
        let (before, rest) = heads.split_at(earlier.changed_rules.start);
        let mut rules = 0..0;
        for stretch in before.chunk_by(is_alike).chain(rest.chunk_by(is_alike)) {
            rules = rules.end..rules.end + stretch.len();
            if may_duplicate[stretch[0]] {
                self.add_productions(rules.clone(), heads);
                continue;
            }
            let old_start = match rules.start < before.len() {
                true => rules.start,
                false => earlier.map.rules.len() - (heads.len() - rules.start),
            };
            self.copy_productions(rules.clone(), earlier, old_start, &renaming);
        }
    }

    /// Marks the heads of the changed rules, and those that had an alternative twice before. For any
    /// other head, each alternative is still a production of its own.
    fn heads_that_may_duplicate(
        &self,
        earlier: &EarlierLowering<'_>,
        heads: &[NonterminalId],
        renaming: &Renaming,
    ) -> IdVec<NonterminalId, bool> {
        let mut may_duplicate = IdVec::filled(self.map.nonterminals.len(), false);
        for &head in &heads[earlier.changed_rules.clone()] {
            may_duplicate[head] = true;
        }
        for &(_, production) in &earlier.map.duplicates {
            // A head that is gone is not renamed. To mark another in its place does no harm.
            let head = renaming.nonterminal(earlier.grammar.production(production).head);
            if head.index() < may_duplicate.len() {
                may_duplicate[head] = true;
            }
        }
        may_duplicate
    }

    /// These `rules` were the earlier ones from `old_start` on.
    fn copy_productions(
        &mut self,
        rules: Range<usize>,
        earlier: &EarlierLowering<'_>,
        old_start: usize,
        renaming: &Renaming,
    ) {
        let (rules, old_rule) = (&self.ast.rules[rules], &earlier.map.rules[old_start]);
        let count = rules[rules.len() - 1].alternatives.end - rules[0].alternatives.start;
        let first = earlier.map.alternatives[old_rule.alternatives.start].production;
        let first = first.expect("a rule with a syntax error counts as changed");
        self.builder.copy_productions(earlier.grammar, first, count, renaming);

        let ids = self.map.productions.len()..self.map.productions.len() + count;
        self.productions.extend(ids.map(|it| Some(ProductionId::new(it))));

        let shift = rules[0].span.start() as isize - old_rule.span.start() as isize;
        let (sites, later) =
            earlier.map.productions.values().as_slice()[first.index()..].split_at(count);
        let (start, new_start) = (sites[0].first_place, self.map.places.len() as u32);
        let end = later.first().map_or(earlier.map.places.len(), |it| it.first_place as usize);
        for &Site { span, first_place } in sites {
            let first_place = first_place - start + new_start;
            self.map.productions.push(Site { span: span.moved(shift), first_place });
        }
        let places = &earlier.map.places[start as usize..end];
        self.map.places.extend(places.iter().map(|it| it.moved(shift)));
    }
}
