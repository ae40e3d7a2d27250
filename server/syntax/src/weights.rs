//! The weights of a file as numbers.

use cfg_theory::{IdVec, NonterminalId, ProductionId};

use super::{Alternative, Source};

impl Source {
    /// Returns the probability of each production, if the file has weights.
    ///
    /// They are as written, unless one of a head's is above 1. Then that head's are counts, and are
    /// scaled to add up to 1. Alternatives without a weight share what is left.
    pub fn probabilities(&self) -> Option<IdVec<ProductionId, f64>> {
        if !self.map.has_weights {
            return None;
        }
        let mut written: IdVec<ProductionId, Option<f64>> =
            IdVec::filled(self.grammar.productions().len(), None);
        for alternative in &self.map.alternatives {
            if let Some((production, weight)) =
                alternative.production.zip(self.weight_of(alternative))
            {
                *written[production].get_or_insert(0.0) += weight;
            }
        }
        let mut probabilities = IdVec::filled(written.len(), 1.0);
        for head in self.grammar.nonterminals().filter(|&it| !self.is_helper(it)) {
            let weights = self.grammar.alternatives(head).map(|it| written[it.id]);
            let (sum, unweighted) = (
                weights.clone().flatten().sum::<f64>(),
                weights.clone().filter(Option::is_none).count(),
            );
            let scale = if weights.flatten().any(|it| it > 1.0) { sum } else { 1.0 };
            for production in self.grammar.alternatives(head) {
                let share = || (1.0 - sum).max(0.0) / unweighted as f64;
                probabilities[production.id] =
                    written[production.id].map_or_else(share, |it| it / scale);
            }
        }
        Some(probabilities)
    }

    /// Returns the weight of each of the head's alternatives, in file order.
    pub fn weights_of(&self, head: NonterminalId) -> impl Iterator<Item = Option<f64>> + Clone {
        let alternatives = self.map.rules_of(head).flat_map(|it| self.map.alternatives_of(it));
        alternatives.map(|it| self.weight_of(it))
    }

    fn weight_of(&self, alternative: &Alternative) -> Option<f64> {
        let number = self[alternative.weight()?].trim_matches(['[', ']', '(', ')', ':', ' ']);
        // The limit keeps any sum finite.
        Some(number.parse::<f64>().ok()?.min(1e100))
    }
}
