//! Everything that is known of a file, as text that two readings of it can be compared by.

use std::fmt::Write;

use cfg_theory::{Place, Production};

use crate::{Snapshot, diagnostics};

/// It spells out each name, since the names that an edit has put out of use shift the ids.
pub fn transcript(snapshot: &Snapshot) -> String {
    let source = &*snapshot.source;
    let names: Vec<_> = source.ast.names.iter().collect();
    let ast = format!("{:?}", source.ast).replacen(&format!("{:?}", source.ast.names), "", 1);
    let mut all = String::new();
    for part in ast.split("NameId(") {
        let name = |(id, rest): (&str, _)| Some((names.get(id.parse::<usize>().ok()?)?, rest));
        _ = match part.split_once(')').and_then(name) {
            Some((name, rest)) => write!(all, "{name:?}{rest}"),
            None => write!(all, "{part}"),
        };
    }
    let (grammar, map) = (&source.grammar, &source.map);
    let terminals: Vec<_> =
        grammar.terminals().map(|it| (grammar.name(it), map.home_of(it))).collect();
    let nonterminals: Vec<_> =
        grammar.nonterminals().map(|it| (grammar.name(it), map.home_of(it))).collect();
    let located = |it: Production<'_>| {
        let place = |position| map.place_span(Place { production: it.id, position });
        let places: Vec<_> = (0..it.body.len()).map(place).collect();
        format!("{it:?} {:?} {places:?}", map.production_span(it.id))
    };
    let productions: Vec<_> = grammar.productions().map(located).collect();
    let doubts: Vec<_> = source.doubts.iter().map(|it| (it.name, &it.places)).collect();
    let reading = (&source.style, &source.options, &source.problems, doubts, source.failure);
    let places = (&map.rules, &map.alternatives, &source.occurrences()[..], source.lines());
    _ = write!(all, "\n{reading:?}\n{terminals:?}\n{nonterminals:?}\n{productions:?}\n{places:?}");
    for it in diagnostics::all(snapshot, None) {
        _ = write!(all, "\n{} {:?} {} {:?}", it.kind.code, it.span, it.message, it.related);
    }
    all
}
