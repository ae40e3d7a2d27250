//! The cures for an LR conflict that do not depend on a witness.

use cfg_base::limits::TRANSFORMATION_STEPS;
use cfg_base::present::{Text, listed};
use cfg_theory::transform::local::Change;
use cfg_theory::{Grammar, NonterminalId};

use super::Action;
use crate::ambiguity::Levels;
use crate::{Snapshot, precedence, transformations};

const MOST_NAMED: usize = 4;

pub fn declare_precedence<'s>(snapshot: &'s Snapshot, levels: &'s Levels) -> Option<Action<'s>> {
    let source = &*snapshot.source;
    let terminals: Vec<_> = levels.iter().flat_map(|it| it.1.clone()).collect();
    let anchor = source.map.home_of(*terminals.first()?);
    let names = terminals.iter().map(|&it| Text::from(source.printer().symbol(it)));
    let order = if levels.len() > 1 { ", loosest first" } else { "" };
    let title =
        format!("Declare the precedence of {}{order}", listed(names, terminals.len(), MOST_NAMED));
    let declare = move || {
        let edits = source.editor()?.add_levels(levels)?;
        let budget = &mut snapshot.budget(TRANSFORMATION_STEPS);
        precedence::check_sentences(&source.grammar, &source.edited(&edits).grammar, budget)?;
        Ok(edits)
    };
    Some(Action::edit("declare-precedence", title, declare).anchored(anchor))
}

pub fn inline<'s>(snapshot: &'s Snapshot, heads: &'s [NonterminalId]) -> Option<Action<'s>> {
    let source = &*snapshot.source;
    let anchor = source.map.home_of(*heads.first()?);
    let names = heads.iter().map(|&it| Text::from(source.printer().symbol(it)));
    let title = format!(
        "Inline {}, so that the parser decides later",
        listed(names, heads.len(), MOST_NAMED)
    );
    let change = move |base: &Grammar| {
        let (mut changed, budget) = (base.clone(), &mut snapshot.budget(TRANSFORMATION_STEPS));
        for &head in heads {
            let inlined = Change::InlineAll(head).apply(&changed, budget);
            changed = inlined.map_err(|it| transformations::reason(source, it))?;
        }
        precedence::check_kept(source, &changed, budget)?;
        Ok(changed)
    };
    Some(Action::rewrite(source, "inline-reduced", title, change).anchored(anchor))
}
