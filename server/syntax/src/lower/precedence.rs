//! The levels of terminals and alternatives.

use cfg_theory::{Precedence, Symbol};
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::ast::{ExpressionKind, OwnLevel};

impl Lowering<'_> {
    /// All the alternatives must have their productions by now.
    pub(super) fn add_precedence(&mut self) {
        let declared = &self.ast.precedence;
        if declared.levels.is_empty() && declared.alternatives.is_empty() {
            return;
        }
        let precedence_at = |index: usize| {
            Some(Precedence { level: index as u32, grouping: declared.levels.get(index)?.grouping })
        };
        let mut levels = FxHashMap::default();
        for (index, level) in declared.levels.iter().enumerate() {
            for &member in &level.terminals {
                let symbol = self.symbol_in_declaration(member);
                let (Symbol::Terminal(terminal), Some(own)) = (symbol, precedence_at(index)) else {
                    continue;
                };
                self.builder
                    .set_terminal_precedence(terminal, *levels.entry(symbol).or_insert(own));
            }
        }
        let mut stated = FxHashMap::default();
        for &(index, own) in &declared.alternatives {
            let precedence = match own {
                OwnLevel::Like(name) => levels.get(&self.symbol_in_declaration(name)).copied(),
                OwnLevel::None => None,
            };
            // An alternative that repeats an earlier one leaves that one's level as it is.
            if let Some(alternative) = self.map.alternatives.get(index)
                && let Some(production) = alternative.production
                && self.map.production_span(production) == alternative.visible_span()
            {
                self.builder.set_production_precedence(production, precedence);
                stated.insert(index, precedence);
            }
        }
        // A marker is reduced in place of its copy, and so needs that one's level.
        for copy in self.map.copies.clone() {
            let body = self.ast.body(&self.ast.alternatives[copy.index]).unwrap_or_default();
            let last = body.iter().rev().find_map(|it| match it.kind {
                ExpressionKind::Symbol(name) => self.map.symbols[name.0 as usize]?.terminal(),
                _ => None,
            });
            let implied = last.and_then(|it| levels.get(&it.into()).copied());
            let precedence = stated.get(&copy.index).copied().unwrap_or(implied);
            let production = self.builder.production(copy.marker, &[]);
            self.builder.set_production_precedence(production, precedence);
        }
    }
}
