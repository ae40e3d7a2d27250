use cfg_base::limits::TRANSFORMATION_STEPS;
use cfg_base::present::text;
use cfg_syntax::Source;
use cfg_theory::analysis::{Loop, Nullable, Recursion};
use cfg_theory::transform::Tails;
use cfg_theory::transform::local::Change;
use cfg_theory::{NonterminalId, Place, Symbol};

use super::{Collector, Finding, Kind, Severity, loops};
use crate::Snapshot;
use crate::actions::Action;

pub(super) static KIND: Kind = Kind {
    code: "left-recursion",
    severity: Severity::Information,
    summary: "A nonterminal can start with itself",
    explanation: "\
A ⇒⁺ Aα. The recursion is direct if one rule does it, indirect if it passes
through other rules, and hidden if nullable symbols stand before it. A top-down
parser would expand the nonterminal forever without reading anything, so a
left-recursive grammar is not LL(1).

LR and general parsers have no trouble with it. `# cfg: target ll1`, `ll2` or
`ll3` makes this an error, and any other target turns it off.",
    example: "E -> E + T | T\nT -> id\n",
    fixed: Some("E -> T E'\nE' -> + T E' | ε\nT -> id\n"),
    find,
};

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let others = beside_operators(&snapshot.source).filter(|_| !snapshot.is_top_down());
    let recursion = others.as_ref().unwrap_or(&snapshot.analysis.left_recursion);
    for (head, found, span) in loops::each(snapshot, recursion) {
        collector.add(span, || describe(snapshot, head, &found));
    }
}

/// Finds the left recursion that is left once the tool has turned that of operators into loops.
fn beside_operators(source: &Source) -> Option<Recursion> {
    let rest = source.map.operators.without_left_operands(&source.grammar)?;
    Some(Recursion::left(&rest, &Nullable::new(&rest)))
}

fn describe<'s>(snapshot: &'s Snapshot, head: NonterminalId, found: &Loop) -> Finding<'s> {
    let (source, grammar) = (&*snapshot.source, snapshot.grammar());
    let printer = source.printer();
    let hider = found
        .steps
        .iter()
        .find(|it| it.position > 0)
        .map(|it| &grammar.production(it.production).body[..it.position]);
    let manner = match (hider, loops::written_steps(source, found).len()) {
        (Some(_), _) => "hidden",
        (None, ..=1) => "direct",
        (None, _) => "indirect",
    };
    let behind = hider.map(|it| text!(", where {it} can be empty", it = printer.symbols(it)));
    let conflicts = snapshot.analysis.lookaheads.conflicts(grammar, head);
    let spoilt = (!conflicts.is_empty()).then(|| {
        text!(", and cannot pick an alternative on {on}", on = printer.all_of(&conflicts))
    });
    let message = text!(
        "{name} has {manner} left recursion: {path}{behind}. A top-down parser would expand {name} \
        again before it reads anything{spoilt}.",
        name = printer.symbol(head),
        manner,
        path = loops::path(source, found),
        behind,
        spoilt,
    );
    Finding::new(message)
        .about(head)
        .error_if(snapshot.is_top_down())
        .related(loops::places(source, found))
        .fixes(move || fixes(snapshot, head))
}

fn fixes(snapshot: &Snapshot, head: NonterminalId) -> Vec<Action<'_>> {
    let fix = |name, manner: &str, tails| {
        let title =
            format!("Remove the left recursion of `{}`{manner}", snapshot.source.spell(head));
        Action::change(snapshot, name, &title, Change::RemoveLeftRecursion(head, tails))
    };
    let mut fixes = Vec::from_iter(make_direct(snapshot, head));
    fixes.push(fix("remove-left-recursion", "", Tails::EndInEmpty));
    fixes.push(fix(
        "remove-left-recursion-no-epsilon",
        ", adding no empty rule",
        Tails::NeverEmpty,
    ));
    fixes[0].is_preferred = true;
    fixes
}

/// Inlines the other rules of the loop where `head` starts with them, if the tool then takes it.
fn make_direct(snapshot: &Snapshot, head: NonterminalId) -> Option<Action<'_>> {
    let source = &*snapshot.source;
    let group = snapshot.analysis.left_recursion.group(head);
    if group.len() < 2 || !source.tool().refused.contains(&KIND.code) || snapshot.is_top_down() {
        return None;
    }
    let budget = &mut snapshot.budget(TRANSFORMATION_STEPS);
    let mut grammar = source.rewritable().into_owned();
    // Another member's own recursion would keep this going for ever, so the rounds are bounded.
    for _ in 0..group.iter().map(|&member| source.grammar.uses(member).len()).sum() {
        let is_other = |symbol: &Symbol| {
            symbol.nonterminal().is_some_and(|first| first != head && group.contains(&first))
        };
        let next = grammar.alternatives(head).find(|own| own.body.first().is_some_and(is_other));
        let Some(production) = next.map(|own| own.id) else { break };
        grammar =
            Change::InlineUse(Place { production, position: 0 }).apply(&grammar, budget).ok()?;
    }
    let edits = source.editor().ok()?.write(&grammar).ok()?.edits;
    let after = source.edited(&edits);
    let renumbered = after.grammar.nonterminal_named(source.grammar.name(head))?;
    let title = format!("Make the left recursion of `{}` direct", source.spell(head));
    (!beside_operators(&after)?.contains(renumbered))
        .then(|| Action::edit("make-recursion-direct", title, || Ok(edits)))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_action, check_diagnostics};

    #[test]
    fn direct_indirect_and_hidden() {
        let text = "E -> E + A | A\nA -> B x | a\nB -> A y | H\nH -> N H z | h\nN -> ε\n";
        check_diagnostics(
            "left-recursion",
            text,
            expect![[r#"
                information at 1:6 `E`: `E` has direct left recursion: `E -> E + A`. A top-down parser would expand `E` again before it reads anything, and cannot pick an alternative on `a` and `h`.
                information at 2:6 `B`: `A` has indirect left recursion: `A -> B x`, then `B -> A y`. A top-down parser would expand `A` again before it reads anything, and cannot pick an alternative on `a`.
                  and 3:6 `A`: leads to `A`
                information at 3:6 `A`: `B` has indirect left recursion: `B -> A y`, then `A -> B x`. A top-down parser would expand `B` again before it reads anything, and cannot pick an alternative on `h`.
                  and 2:6 `B`: leads to `B`
                information at 4:8 `H`: `H` has hidden left recursion: `H -> N H z`, where `N` can be empty. A top-down parser would expand `H` again before it reads anything, and cannot pick an alternative on `h`.
            "#]],
        );
    }

    #[test]
    fn the_fixes_touch_one_recursion_only() {
        let text = "E -> $0E + T | T\nT -> T * x | x\n";
        check_action("of `E`", text, "E -> T E'\nE' -> + T E' | ε\nT -> T * x | x\n");
        check_action("`E`, adding", text, "E -> T | T E'\nE' -> + T | + T E'\nT -> T * x | x\n");
        check_action(
            "first removes empty rules",
            "S -> N $0S x | y\nN -> n | ε\n",
            "S -> N S x S' | y S'\nS' -> x S' | ε\nN -> n\n",
        );
    }

    #[test]
    fn through_an_ebnf_group() {
        check_diagnostics(
            "left-recursion",
            "sum = [ sum \"+\" ] \"x\"\n",
            expect![[r#"
                information at 1:7 `[ sum "+" ]`: `sum` has direct left recursion: `sum = [ sum "+" ] "x"`. A top-down parser would expand `sum` again before it reads anything.
                  and 1:9 `sum`: leads to `sum`
            "#]],
        );
    }
}
