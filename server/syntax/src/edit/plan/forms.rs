//! Which nonterminals the new text names, and which it writes as EBNF.

use cfg_theory::{Grammar, IdVec, NonterminalId, Origin, Role};
use rustc_hash::FxHashSet;

use crate::edit::Editor;
use crate::edit::names::Namer;

/// How a nonterminal appears in the new text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::edit) enum Form {
    /// The file has it already, by its own name.
    Existing,
    /// An EBNF construct that still means what it did.
    Construct,
    /// It gets a rule, and this new name.
    Named(String),
    /// It is new or a helper, and nothing that is written uses it.
    Unused,
}

pub(super) fn has_same_bodies(old: &Grammar, new: &Grammar, head: NonterminalId) -> bool {
    let (before, after) =
        (old.alternatives(head).map(|old| old.body), new.alternatives(head).map(|new| new.body));
    before.clone().eq(after.clone()) || before.collect::<FxHashSet<_>>() == after.collect()
}

pub(super) fn of(
    namer: &mut Namer<'_>,
    editor: &Editor<'_>,
    old: &Grammar,
    new: &Grammar,
    expands: impl Fn(NonterminalId) -> bool,
) -> IdVec<NonterminalId, Form> {
    let is_written = |nonterminal: NonterminalId| match new.origin(nonterminal) {
        Origin::Written => !editor.map.instances.contains(&nonterminal),
        Origin::Helper => editor.map.atoms.contains(&nonterminal),
        Origin::Derived { .. } => false,
    };
    let mut forms: IdVec<_, _> = new
        .nonterminals()
        .map(|id| if is_written(id) { Form::Existing } else { Form::Unused })
        .collect();
    let mut used = new.per_nonterminal(false);
    let mut pending: Vec<_> =
        new.nonterminals().filter(|&id| is_written(id) || id == new.start()).collect();
    while let Some(head) = pending.pop() {
        if !used[head] {
            used[head] = true;
            pending.extend(
                new.alternatives(head)
                    .flat_map(|production| production.nonterminals())
                    .map(|(inner, _)| inner),
            );
        }
    }
    // A construct, or the use of a template, is written as it was unless something within it changes.
    let shorthands = editor.map.helpers.keys().chain(&editor.map.instances).copied();
    let mut changed = Vec::new();
    for shorthand in shorthands.filter(|&shorthand| used[shorthand]) {
        forms[shorthand] =
            if editor.is_helper(shorthand) { Form::Construct } else { Form::Existing };
        if !has_same_bodies(old, new, shorthand)
            || (editor.is_helper(shorthand) && expands(shorthand))
        {
            changed.push(shorthand);
        }
    }
    while let Some(shorthand) = changed.pop() {
        if std::mem::replace(&mut forms[shorthand], Form::Unused) != Form::Unused {
            let users =
                new.uses(shorthand).iter().map(|place| new.production(place.production).head);
            changed.extend(users.filter(|&user| !is_written(user)));
        }
    }
    // The start symbol gets the first pick: `S'`.
    let is_start =
        |&id: &NonterminalId| matches!(new.origin(id), Origin::Derived { role: Role::Start, .. });
    for nonterminal in new.nonterminals().filter(is_start).chain(new.nonterminals()) {
        if used[nonterminal] && forms[nonterminal] == Form::Unused {
            forms[nonterminal] = Form::Named(namer.name(nonterminal));
        }
    }
    forms
}
