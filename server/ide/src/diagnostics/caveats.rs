//! What an answer about a grammar rests on, in one line.

use cfg_base::present::{Text, counted, listed, text};
use cfg_syntax::Doubt;
use cfg_theory::NonterminalId;

use super::silence::Silence;
use super::{notation, start_symbol};
use crate::Snapshot;
use crate::defects::Defect;

const MOST_NAMED: usize = 3;

/// Returns the likelier start symbol, unless that warning is silenced.
pub fn heard_start(snapshot: &Snapshot) -> Option<NonterminalId> {
    let silence = Silence::of(snapshot, &start_symbol::KIND);
    snapshot.defects.likely_start.filter(|&it| !silence.covers(snapshot.source.map.home_of(it)))
}

pub fn heard_doubts(snapshot: &Snapshot) -> impl Iterator<Item = &Doubt> {
    let silence = Silence::of(snapshot, &notation::KIND);
    snapshot.source.doubts.iter().filter(move |it| !silence.covers(it.places[0]))
}

/// Lists the doubtful readings and the faults that are not silenced, as clauses.
pub fn caveats(snapshot: &Snapshot) -> Option<Text> {
    let (source, printer) = (&*snapshot.source, snapshot.printer());
    let mut clauses = Vec::new();
    if let Some(likely) = heard_start(snapshot) {
        let [first, likely] = [source.grammar.start(), likely].map(|it| printer.symbol(it));
        clauses.push(text!(
            "{first} is taken as the start symbol rather than {likely}",
            first,
            likely
        ));
    }
    if let Some((number, span)) = source.chomsky_type() {
        clauses.push(text!(
            "the grammar is of Chomsky type {number} (line {line}), and only its context-free rules are read",
            number = usize::from(number),
            line = source.line_number(span)
        ));
    }
    let mut errors = source.problems.iter().filter(|it| it.chomsky_type.is_none());
    if let Some(first) = errors.next() {
        let line = source.line_number(first.span);
        clauses.push(match errors.count() {
            0 => text!("line {line} has a syntax error", line),
            more => text!(
                "line {line} and {more} have syntax errors",
                line,
                more = counted(more, "more place")
            ),
        });
    }
    let undefined = snapshot.defects.having(Defect::Undefined).filter(|_| source.has_rules());
    match undefined.clone().count() {
        0 => {}
        count => {
            let names = listed(undefined.map(|it| printer.symbol(it)), count, MOST_NAMED);
            clauses.push(names + if count == 1 { " has no rule" } else { " have no rule" });
        }
    }
    for doubt in heard_doubts(snapshot) {
        clauses.push(text!(
            "{reading} (line {line})",
            reading = doubt.reading,
            line = source.line_number(doubt.places[0])
        ));
    }
    if let Some(first) = source.ast.guarded.first() {
        let line = source.line_number(source.map.alternatives[*first].span);
        clauses.push(text!("predicates are taken to be true (line {line})", line));
    }
    (!clauses.is_empty()).then(|| Text::joined(clauses, "; "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::snapshot;

    #[test]
    fn each_is_named_unless_it_is_allowed() {
        let said = |text| caveats(&snapshot(text)).map(|it| it.to_string());
        assert_eq!(
            said("S -> aSB | e").unwrap(),
            "`B` has no rule; `e` is read as ε (line 1); `aSB` is read as several symbols (line 1)"
        );
        assert_eq!(said("# cfg: allow notation\nS -> aS | e"), None);
    }
}
