use cfg_theory::ambiguity::{Diagnosis, Proof, Verdict};
use cfg_theory::lr::Method;
use cfg_theory::{Place, ProductionId};

use super::{Collector, Finding, Kind, Severity};
use crate::features::actions::Action;
use crate::features::actions::ambiguity::{cures, search_deeper};
use crate::features::ambiguity::{ExplainedConflict, wording};
use crate::features::{Snapshot, classes};
use crate::present::{Text, method_name, text};
use crate::syntax::{Source, Target};
use crate::text::Span;

pub(super) static KIND: Kind = Kind {
    code: "lr-conflict",
    severity: Severity::Error,
    summary: "The target's LR table has two actions in one cell",
    explanation: "\
Under `# cfg: target slr1`, `lalr1` or `lr1`, the parser must know from the next
terminal alone whether to shift it or to reduce, and by which alternative. The
message gives an input that reaches the choice, and the items that compete.

It also tells the two kinds of conflict apart. If the grammar is ambiguous
there, no parser can choose, and the rules must say which tree is meant. If the
parser only sees too little, take a stronger target, or put off the choice by
moving what follows into the alternatives that compete.",
    example: "# cfg: target lalr1\nS -> A x y | B x z\nA -> a\nB -> a\n",
    fixed: "# cfg: target lalr1\nS -> A y | B z\nA -> a x\nB -> a x\n",
    find,
};

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let Some(conflicts) = snapshot.ambiguity.as_ref().and_then(|it| it.conflicts.as_ref()) else {
        return;
    };
    let (source, method) = (&*snapshot.source, conflicts.method);
    let Some(found) = &conflicts.found else {
        let span =
            source.options.target.map_or(source.map.home_of(source.grammar.start()), |it| it.1);
        return collector.add(span, || {
            Finding::new(format!(
                "The {} table is too large to check for conflicts.",
                method_name(method)
            ))
            .fixes(|| Vec::from_iter(search_deeper(snapshot)))
        });
    };
    for explained in found {
        let span = reduction_span(source, explained, explained.conflict.reductions[0]);
        collector.add(span, || describe(snapshot, method, explained));
    }
}

fn describe<'s>(
    snapshot: &'s Snapshot,
    method: Method,
    explained: &'s ExplainedConflict,
) -> Finding<'s> {
    let source = &*snapshot.source;
    let ExplainedConflict { conflict, prefix, diagnosis, fixes, .. } = explained;
    let stronger = stronger_method(snapshot, method);
    let reason = match (diagnosis, stronger) {
        (Diagnosis::Ambiguous(witness), _) => {
            Text::from("This is real ambiguity: ") + wording::two_readings(source, witness) + "."
        }
        (Diagnosis::Lookahead, Some(stronger)) => text!(
            "This is no ambiguity: {weaker} judges the lookahead too coarsely, and the grammar is \
            {stronger}.",
            weaker = method_name(method),
            stronger = method_name(stronger),
        ),
        (Diagnosis::Lookahead, None) => {
            "This is no ambiguity: the parser has too little lookahead to choose.".into()
        }
        (Diagnosis::Unknown, _) => {
            "The search could not tell whether this is ambiguity or too little lookahead.".into()
        }
    };
    let kind = if conflict.shifts.is_empty() { "reduce/reduce" } else { "shift/reduce" };
    let choice = classes::conflict(snapshot, conflict, prefix);
    let reductions = conflict
        .reductions
        .iter()
        .map(|&it| (reduction_span(source, explained, it), "could be reduced"));
    let shifts = conflict.shifts.iter().filter_map(|item| {
        let place = Place { production: item.production?, position: item.dot };
        let place = construct_use(explained, place.production).unwrap_or(place);
        Some((source.map.place_span(place), "could be shifted"))
    });
    let table = method_name(method);
    Finding::new(text!("{table} {kind} conflict: {choice}. {reason}", table, kind, choice, reason))
        .about(source.grammar.production(conflict.reductions[0]).head)
        .related(reductions.chain(shifts))
        .fixes(move || match diagnosis {
            Diagnosis::Ambiguous(witness) => cures(snapshot, witness, fixes),
            Diagnosis::Lookahead => Vec::from_iter(stronger.map(|it| retarget(snapshot, it))),
            Diagnosis::Unknown => Vec::from_iter(search_deeper(snapshot)),
        })
}

fn reduction_span(source: &Source, explained: &ExplainedConflict, reduced: ProductionId) -> Span {
    construct_use(explained, reduced)
        .map_or_else(|| source.map.production_span(reduced), |it| source.map.place_span(it))
}

fn construct_use(explained: &ExplainedConflict, production: ProductionId) -> Option<Place> {
    explained.uses.iter().find(|it| it.0 == production).map(|it| it.1)
}

/// Finds a method that is known to take the grammar.
fn stronger_method(snapshot: &Snapshot, method: Method) -> Option<Method> {
    let known = match snapshot.ambiguity.as_ref()?.verdict.as_ref()? {
        Verdict::Unambiguous(Proof::Lr(known)) => *known,
        Verdict::Unambiguous(Proof::Ll1) => Method::Lr1,
        _ => return None,
    };
    (known > method).then_some(known)
}

fn retarget(snapshot: &Snapshot, method: Method) -> Action<'_> {
    let target = if method == Method::Lr1 { Target::Lr1 } else { Target::Lalr1 };
    let title = format!("Set `target {}`, which has no conflict", target.name());
    super::silence::set_target(&snapshot.source, target, title)
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use crate::testing::{check_action, check_diagnostics};

    const ASSIGNMENTS: &str = "S -> L = R | R\nL -> * R | id\nR -> L\n";

    fn check(target: &str, text: &str, expected: Expect) {
        check_diagnostics("lr-conflict", &format!("# cfg: target {target}\n{text}"), expected);
    }

    #[test]
    fn ambiguity_is_told_from_too_little_lookahead() {
        check(
            "lr1",
            "S -> if S | if S else S | A x y | B x z\nA -> a\nB -> a\n",
            expect![[r#"
                error at 2:6 `if S`: LR(1) shift/reduce conflict: after `if if a x y`, with `else` next, the parser can reduce by `S -> if S •` or shift for `S -> if S • else S`. This is real ambiguity: `S` has two trees for `if if a x y else a x y`: `if (if a x y) else a x y` and `if (if a x y else a x y)`.
                  and 2:18 `else`: could be shifted
                error at 3:6 `a`: LR(1) reduce/reduce conflict: after `a`, with `x` next, the parser can reduce by each of `A -> a •` and `B -> a •`. This is no ambiguity: the parser has too little lookahead to choose.
                  and 4:6 `a`: could be reduced
            "#]],
        );
    }

    #[test]
    fn each_target_has_its_own_table() {
        check(
            "slr1",
            ASSIGNMENTS,
            expect![[r#"
                error at 4:6 `L`: SLR(1) shift/reduce conflict: after `id`, with `=` next, the parser can reduce by `R -> L •` or shift for `S -> L • = R`. This is no ambiguity: SLR(1) judges the lookahead too coarsely, and the grammar is LALR(1).
                  and 2:8 `=`: could be shifted
            "#]],
        );
        check("lalr1", ASSIGNMENTS, expect![]);
        check("ll1", "S -> S S | a\n", expect![]);
    }

    #[test]
    fn a_cycle_competes_with_accepting() {
        check(
            "lalr1",
            "S -> S | a\n",
            expect![[r#"
                error at 2:6 `S`: LALR(1) shift/reduce conflict: after `a`, with the end of input next, the parser can reduce by `S -> S •` or accept. This is real ambiguity: `S` has two trees for `a`: `[S: a]` and `a`.
            "#]],
        );
    }

    #[test]
    fn the_worst_state_speaks_for_a_clash() {
        check(
            "lalr1",
            "S -> A a | y A A\nA -> a | ε\n",
            expect![[r#"
            error at 3:10 `ε`: LALR(1) shift/reduce conflict: after `y`, with `a` next, the parser can reduce by `A -> •` or shift for `A -> • a`. This is real ambiguity: `S` has two trees for `y a`: `y [A: ε] [A: a]` and `y [A: a] [A: ε]`.
              and 3:6 `a`: could be shifted
        "#]],
        );
    }

    #[test]
    fn the_construct_where_it_happens_is_blamed() {
        check(
            "lalr1",
            "s -> 'p' [','] ';'\n   | 'q' [','] [',']\n",
            expect![[r#"
            error at 3:10 `[',']`: LALR(1) shift/reduce conflict: after `q`, with `','` next, the parser can reduce by `[ ',' ] -> •` or shift for `[ ',' ] -> • ','`. This is real ambiguity: `s` has two trees for `q ,`: `q [[ ',' ]: ε] [[ ',' ]: ,]` and `q [[ ',' ]: ,] [[ ',' ]: ε]`.
        "#]],
        );
    }

    #[test]
    fn a_repeat_is_expanded_the_way_that_suits_the_parser() {
        let lists = "s -> 'v' (',' 'v')* ','? | '(' ('a' ';')+ 'a' | '[' 'x'* | '[' 'x' 'y'\n";
        for target in ["slr1", "lalr1", "lr1"] {
            check(target, lists, expect![]);
        }
        check(
            "lalr1",
            "s -> 'v' (',' 'v')* ','? | '(' 'x'? 'x'? ')'\n",
            expect![[r#"
            error at 2:32 `'x'?`: LALR(1) shift/reduce conflict: after `(`, with `'x'` next, the parser can reduce by `'x'? -> •` or shift for `'x'? -> • 'x'`. This is real ambiguity: `s` has two trees for `( x )`: `( ['x'?: ε] ['x'?: x] )` and `( ['x'?: x] ['x'?: ε] )`.
        "#]],
        );
    }

    #[test]
    fn the_fix_is_a_target_that_takes_the_grammar() {
        let before = format!("# cfg: target slr1\n{}", ASSIGNMENTS.replace("R -> L", "R -> $0L"));
        check_action("no conflict", &before, &format!("# cfg: target lalr1\n{ASSIGNMENTS}"));
    }
}
