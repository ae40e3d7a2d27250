//! The parts of a report that are about one rule, for an editor to show as the cursor moves.

use cfg_base::present::Block;
use cfg_theory::ambiguity::Witness;

use super::context::Context;
use super::{Request, sections};
use crate::Snapshot;

pub struct RulePictures {
    pub diagram: Vec<Block>,
    /// The two trees of each ambiguity in the rule are unknown until the search has ended.
    pub trees: Option<Vec<Block>>,
}

impl Request<'_> {
    /// Draws the rule on the line of `offset`, or else the nearest above, or else the first.
    pub fn rule_at(self, snapshot: &Snapshot, offset: usize) -> Option<RulePictures> {
        let (map, line) = (&snapshot.source.map, snapshot.source.line_at(offset));
        let mut written = map.rules.iter().filter(|rule| !snapshot.source.is_imported(rule.span));
        let above = || written.clone().rfind(|it| it.span.start() <= line.end());
        let head = map.rule_at(offset).or_else(above).or_else(|| written.next())?.head;

        let context = Context::new(snapshot, Self { nonterminal: Some(head), ..self });
        let is_in_rule = |witness: &&Witness| {
            let rule_of = |&it| map.rule_at(map.production_span(it).start());
            witness.productions.iter().filter_map(rule_of).any(|it| it.head == head)
        };
        let trees = snapshot.ambiguity.as_ref().map(|findings| {
            let witnesses = findings.witnesses().map(|it| it.0).filter(is_in_rule);
            sections::two_trees(&context, witnesses.collect())
        });
        Some(RulePictures { diagram: sections::diagram(&context), trees })
    }
}
