//! Keeps the witnesses found so far, one for each independent cause.
//!
//! A cause takes the blame for the productions where its trees part, for the empty ones that one
//! tree uses more often than the other, and for those that its pattern names. A witness that would
//! blame a production again has the same cause.

use std::collections::BTreeMap;

use super::trees::WitnessBuilder;
use super::{Cause, Suspicion, Witness};
use crate::{Budget, IdVec, ProductionId, Stopped, Tree};

const MOST_CAUSES: usize = 100;

pub(super) struct Causes<'e> {
    pub(super) witness_builder: &'e WitnessBuilder<'e>,
    pub(super) witnesses: Vec<Witness>,
    pub(super) suspicions: Vec<Suspicion>,
    blamed: IdVec<ProductionId, bool>,
}

impl<'e> Causes<'e> {
    pub(super) fn new(witness_builder: &'e WitnessBuilder<'e>) -> Self {
        let blamed = IdVec::filled(witness_builder.grammar.productions().len(), false);
        Self { witness_builder, witnesses: Vec::new(), suspicions: Vec::new(), blamed }
    }

    pub(super) fn is_full(&self) -> bool {
        self.witnesses.len() >= MOST_CAUSES
    }

    /// Tells whether a witness that parts at these productions would be kept.
    pub(super) fn would_be_new(&self, productions: &[ProductionId]) -> bool {
        !self.is_full() && !productions.iter().any(|&it| self.blamed[it])
    }

    /// Takes the trees that a search found. Returns whether they are evidence, new or not.
    pub(super) fn offer(
        &mut self,
        trees: &[Tree; 2],
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let Some(witness) = self.witness_builder.witness(None, trees, budget)? else {
            return Ok(false);
        };
        self.keep(witness, &[]);
        Ok(true)
    }

    /// Takes the trees that a pattern built. It stays a suspicion if they are no evidence.
    pub(super) fn offer_pattern(
        &mut self,
        pattern: Suspicion,
        trees: &[Tree; 2],
        related: &[ProductionId],
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        match self.witness_builder.witness(Some(pattern.cause), trees, budget)? {
            Some(witness) => self.keep(witness, related),
            None => self.suspect(pattern.cause, pattern.productions),
        }
        Ok(())
    }

    pub(super) fn suspect(&mut self, cause: Cause, productions: [ProductionId; 2]) {
        self.suspicions.push(Suspicion { cause, productions });
    }

    /// Keeps the first suspicion at each production, unless a witness has settled it.
    pub(super) fn drop_settled_suspicions(&mut self) {
        let mut taken = self.blamed.clone();
        for suspicion in std::mem::take(&mut self.suspicions) {
            let [one, other] = suspicion.productions;
            if !taken[one] && !taken[other] {
                (taken[one], taken[other]) = (true, true);
                self.suspicions.push(suspicion);
            }
        }
        self.suspicions.truncate(MOST_CAUSES);
    }

    fn keep(&mut self, mut witness: Witness, related: &[ProductionId]) {
        let empties = self.uneven_empties(&witness.phrase);
        if !self.would_be_new(&witness.productions) || !self.would_be_new(&empties) {
            return;
        }
        witness.productions.iter().for_each(|&it| self.blamed[it] = true);
        for &production in related.iter().chain(&empties) {
            if !self.blamed[production] {
                self.blamed[production] = true;
                witness.related.push(production);
            }
        }
        witness.related.sort_unstable();
        self.witnesses.push(witness);
    }

    fn uneven_empties(&self, trees: &[Tree; 2]) -> Vec<ProductionId> {
        let is_empty =
            |it: &ProductionId| self.witness_builder.grammar.production(*it).body.is_empty();
        let mut counts = BTreeMap::<_, [usize; 2]>::new();
        for (side, tree) in trees.iter().enumerate() {
            tree.left_parse()
                .filter(is_empty)
                .for_each(|it| counts.entry(it).or_default()[side] += 1);
        }
        counts.into_iter().filter(|(_, [one, other])| one != other).map(|(it, _)| it).collect()
    }
}
