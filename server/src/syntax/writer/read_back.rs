//! Checks that new text means exactly the grammar that was planned.

use cfg_theory::{IdVec, NonterminalId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::{Form, Plan};
use crate::syntax::Source;
use crate::syntax::ebnf::Construct;

pub(super) fn matches(plan: &Plan<'_>, written: &Source) -> bool {
    written.unread.is_none()
        && written.problems.len() <= plan.source.problems.len()
        && has_same_productions(plan, written).unwrap_or(false)
}

/// `None` where the text has a symbol that the plan lacks.
fn has_same_productions(plan: &Plan<'_>, written: &Source) -> Option<bool> {
    let read = &written.grammar;
    let by_name: FxHashMap<&str, NonterminalId> = (plan.forms.iter())
        .filter_map(|(id, form)| match form {
            Form::Existing => Some((plan.grammar.name(id), id)),
            Form::Named(name) => Some((name.as_str(), id)),
            Form::Construct | Form::Unused => None,
        })
        .collect();
    let by_construct: FxHashMap<&Construct, NonterminalId> =
        plan.source.map.helpers.iter().map(|(&id, it)| (it, id)).collect();

    let mut planned: IdVec<NonterminalId, _> =
        read.nonterminals().map(|it| by_name.get(read.name(it)).copied()).collect();
    let translate = |body: &[Symbol],
                     planned: &IdVec<NonterminalId, Option<NonterminalId>>|
     -> Option<Vec<Symbol>> {
        let one = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(terminal) => {
                plan.grammar.terminal_named(read.name(terminal)).map(Symbol::from)
            }
            Symbol::Nonterminal(nonterminal) => planned[nonterminal].map(Symbol::from),
        };
        body.iter().map(one).collect()
    };
    for (&helper, construct) in &written.map.helpers {
        let alternatives = construct
            .alternatives
            .iter()
            .map(|body| translate(body, &planned))
            .collect::<Option<_>>()?;
        planned[helper] = by_construct.get(&Construct { alternatives, ..*construct }).copied();
    }

    let expected: FxHashSet<_> = plan.productions().map(|it| (it.head, it.body)).collect();
    for production in read.productions() {
        if !expected
            .contains(&(planned[production.head]?, &translate(production.body, &planned)?[..]))
        {
            return Some(false);
        }
    }
    Some(
        read.productions().len() == expected.len()
            && planned[read.start()] == Some(plan.grammar.start()),
    )
}
