use cfg_theory::analysis::{FollowReason, first_reason, follow_reason};
use cfg_theory::transform::local::{Change, can_left_factor};
use cfg_theory::{Lookahead, NonterminalId, Place, Production, Symbol, TerminalSet};

use super::{Finding, Kind, Report, Severity};
use crate::features::actions::{Action, QUICK_FIX};
use crate::features::wording::{self, listed, listed_lookaheads};
use crate::features::{Snapshot, transformations};
use crate::syntax::{Source, Target};

pub(super) static KIND: Kind = Kind {
    code: "ll1-conflict",
    severity: Severity::Information,
    summary: "One token of lookahead cannot pick an alternative",
    explanation: "\
An LL(1) parser picks an alternative by the next token alone. A token predicts
an alternative if it can start it, or if the alternative can be empty and the
token can follow the nonterminal. In a conflict, one token predicts two:

- FIRST/FIRST: both can start with it, or both can be empty. Left factoring
  often helps.
- FIRST/FOLLOW: one can start with it, and the other can be empty. Rewrite the
  rule that puts the token after the nonterminal.

In the input that the message shows, `•` marks where the parser must choose.
`# cfg: target ll1` makes this an error, and any other target turns it off.",
    example: "S -> A a\nA -> a | ε\n",
    fixed: "S -> a A\nA -> a | ε\n",
    find,
};

const LONGEST_INPUT: usize = 20;
const MOST_STEPS: usize = 4;

/// The first alternative that is predicted by a lookahead of an earlier one, and that earlier one.
#[derive(Clone, Copy)]
struct Conflict<'s> {
    lookahead: Lookahead,
    earlier: Production<'s>,
    later: Production<'s>,
}

fn find<'s>(snapshot: &'s Snapshot, report: &mut Report<'s>) {
    let Snapshot { source, analysis, .. } = snapshot;
    let is_checked = |&it: &NonterminalId| {
        !analysis.left_recursion.contains(it) && snapshot.once_mended.is_productive(it)
    };
    for head in source.grammar.nonterminals().filter(is_checked) {
        let Some(later) = analysis.lookaheads.first_conflicting(&source.grammar, head) else {
            continue;
        };
        let span = match source.is_helper(head) {
            true => source.map.place_span(blamed_use(snapshot, later)),
            false => source.map.production_span(later.id),
        };
        report.add(span, || {
            Conflict::ending_at(snapshot, later)
                .map_or_else(|| Finding::new(KIND.summary), |it| it.describe(snapshot))
        });
    }
}

/// Equal EBNF constructs share a helper, but a FIRST/FOLLOW conflict belongs to one of them.
fn blamed_use(snapshot: &Snapshot, later: Production<'_>) -> Place {
    let grammar = snapshot.grammar();
    let reason = Conflict::ending_at(snapshot, later).and_then(|it| it.follow_reason(snapshot));
    let steps = reason.iter().flat_map(|it| &it.steps);
    let mut uses = steps.chain(grammar.uses(later.head)).copied();
    let outside = uses.find(|it| grammar.production(it.production).head != later.head);
    outside.unwrap_or(Place { production: later.id, position: 0 })
}

impl<'s> Conflict<'s> {
    fn ending_at(snapshot: &'s Snapshot, later: Production<'s>) -> Option<Self> {
        let lookaheads = &snapshot.analysis.lookaheads;
        let predict = lookaheads.predict(later);
        snapshot.grammar().alternatives(later.head).find_map(|earlier| {
            let lookahead = lookaheads.predict(earlier).intersection(&predict).iter().next()?;
            Some(Self { lookahead, earlier, later })
        })
    }

    fn describe(self, snapshot: &'s Snapshot) -> Finding<'s> {
        let Snapshot { source, analysis, .. } = snapshot;
        let (head, token) = (self.later.head, wording::lookahead(source, self.lookahead));
        let (name, pair) = (source.spell(head), [self.earlier, self.later]);
        let reason = self.follow_reason(snapshot);
        let follows = format!(
            "{token} can follow `{name}`{}",
            reason.as_ref().map(|it| self.why_it_follows(source, it)).unwrap_or_default()
        );
        let (class, cause) = match pair.map(|it| self.way_to_start(snapshot, it)) {
            [Some(one), Some(other)] if one == other => {
                ("FIRST/FIRST", format!("Both can start with {token}{one}"))
            }
            [Some(one), Some(other)] => (
                "FIRST/FIRST",
                format!("The first can start with {token}{one}, and so can the second{other}"),
            ),
            [Some(way), None] => (
                "FIRST/FOLLOW",
                format!(
                    "The first can start with {token}{way}. The second can be empty, and {follows}"
                ),
            ),
            [None, Some(way)] => (
                "FIRST/FOLLOW",
                format!(
                    "The second can start with {token}{way}. The first can be empty, and {follows}"
                ),
            ),
            [None, None] => ("FIRST/FIRST", format!("Both can be empty, and {follows}")),
        };
        let [earlier, later] = pair.map(|it| choice(source, it));
        let mut message = format!(
            "`{name}` has a {class} conflict: on {token}, both {earlier} and {later} apply. {cause}."
        );
        let prefix = match &reason {
            Some(reason) => reason.prefix(&source.grammar, analysis, LONGEST_INPUT),
            None if self.needs_follow(snapshot) => None,
            None => analysis.prefixes.symbols(&source.grammar, head, LONGEST_INPUT),
        };
        if let Some(input) = prefix.and_then(|it| self.input(snapshot, &it)) {
            message += &format!(" The input `{input}` reaches this choice.");
        }
        let others: TerminalSet = analysis
            .lookaheads
            .conflicts(&source.grammar, head)
            .iter()
            .filter(|&it| it != self.lookahead)
            .collect();
        if !others.is_empty() {
            message +=
                &format!(" Alternatives also conflict on {}.", listed_lookaheads(source, &others));
        }
        let alternatives = pair.into_iter().filter(|_| !source.is_helper(head)).map(|it| it.id);
        Finding::new(message)
            .about(head)
            .fixes(move || fixes(snapshot, head))
            .error_if(snapshot.target() == Some(Target::Ll1))
            .related(
                alternatives
                    .map(|it| (source.map.production_span(it), format!("also applies on {token}"))),
            )
            .related(
                reason
                    .and_then(|it| it.follower)
                    .map(|it| (source.map.place_span(it), format!("puts {token} after `{name}`"))),
            )
    }

    fn starting_corner(self, snapshot: &Snapshot, production: Production<'_>) -> Option<Symbol> {
        let corners = snapshot.analysis.nullable.corners(production.body);
        corners
            .iter()
            .copied()
            .find(|&it| snapshot.analysis.lookaheads.can_start(it, self.lookahead))
    }

    fn needs_follow(self, snapshot: &Snapshot) -> bool {
        [self.earlier, self.later].iter().any(|&it| self.starting_corner(snapshot, it).is_none())
    }

    fn follow_reason(self, snapshot: &Snapshot) -> Option<FollowReason> {
        let search = || {
            follow_reason(
                snapshot.grammar(),
                &snapshot.analysis,
                self.later.head,
                self.lookahead,
                &mut snapshot.reason_budget(),
            )
        };
        self.needs_follow(snapshot).then(search).flatten()
    }

    /// The rules that lead down to the lookahead; `None` if `production` cannot start with it.
    fn way_to_start(self, snapshot: &Snapshot, production: Production<'_>) -> Option<String> {
        let Snapshot { source, analysis, .. } = snapshot;
        let corner = self.starting_corner(snapshot, production)?;
        let (Symbol::Nonterminal(corner), Lookahead::Terminal(terminal)) = (corner, self.lookahead)
        else {
            return Some(String::new());
        };
        Some(
            match first_reason(
                &source.grammar,
                analysis,
                corner,
                terminal,
                &mut snapshot.reason_budget(),
            ) {
                Some(steps) if !source.is_helper(corner) => {
                    format!(" (by {})", rules(source, &steps))
                }
                _ => format!(" (by way of `{}`)", source.spell(corner)),
            },
        )
    }

    fn why_it_follows(self, source: &Source, reason: &FollowReason) -> String {
        let is_written =
            |it: &Place| !source.is_helper(source.grammar.production(it.production).head);
        let mut steps: Vec<_> = reason.steps.iter().copied().filter(is_written).rev().collect();
        steps.dedup_by_key(|it| it.production);
        match reason.follower.map(|it| source.grammar.symbol_at(it)) {
            None if reason.steps.is_empty() => " because it is the start symbol".to_owned(),
            _ if steps.is_empty() => " when it repeats".to_owned(),
            Some(Symbol::Nonterminal(follower)) => {
                format!(
                    " because of {}, where `{}` can start with it",
                    rules(source, &steps),
                    source.spell(follower)
                )
            }
            _ => format!(" because of {}", rules(source, &steps)),
        }
    }

    fn input(self, snapshot: &Snapshot, prefix: &[Symbol]) -> Option<String> {
        let source = &snapshot.source;
        let read = snapshot.analysis.shortest.sentence(&source.grammar, prefix, LONGEST_INPUT)?;
        let next = self.lookahead.terminal().map(|it| source.grammar.name(it));
        Some(
            read.iter()
                .map(|&it| source.grammar.name(it))
                .chain(["•"])
                .chain(next)
                .collect::<Vec<_>>()
                .join(" "),
        )
    }
}

fn fixes(snapshot: &Snapshot, head: NonterminalId) -> Vec<Action<'_>> {
    const MOST_PRODUCTIONS_TRIED: usize = 300;
    let (grammar, change) = (snapshot.grammar(), Change::LeftFactor(head));
    // Only trying tells whether a hidden prefix ends.
    let may_work = || {
        grammar.productions().len() > MOST_PRODUCTIONS_TRIED
            || change.apply(grammar, &mut transformations::budget()).is_ok()
    };
    if !can_left_factor(grammar, &snapshot.analysis, head) || !may_work() {
        return Vec::new();
    }
    vec![
        Action::change(
            snapshot,
            QUICK_FIX,
            format!("Left-factor `{}`", snapshot.source.spell(head)),
            change,
        )
        .preferred(),
    ]
}

/// A helper's productions are not in the file, so they are named by what they do.
fn choice(source: &Source, production: Production<'_>) -> String {
    match production.body {
        _ if !source.is_helper(production.head) => {
            format!("`{}`", source.spell_production(production))
        }
        [] => "reading no more of it".to_owned(),
        body => format!(
            "reading `{}`",
            source.spell_body(body.strip_suffix(&[production.head.into()]).unwrap_or(body))
        ),
    }
}

fn rules(source: &Source, steps: &[Place]) -> String {
    let spelled = steps.iter().map(|it| {
        format!("`{}`", source.spell_production(source.grammar.production(it.production)))
    });
    listed(spelled, steps.len(), MOST_STEPS)
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_action, check_diagnostics};

    #[test]
    fn first_follow() {
        check_diagnostics(
            "ll1-conflict",
            "S -> A a\nA -> a | ε\n",
            expect![[r#"
            information at `ε`: `A` has a FIRST/FOLLOW conflict: on `a`, both `A -> a` and `A -> ε` apply. The first can start with `a`. The second can be empty, and `a` can follow `A` because of `S -> A a`. The input `• a` reaches this choice.
        "#]],
        );
        check_diagnostics(
            "ll1-conflict",
            "S -> if S Else | go\nElse -> else S | ε\n",
            expect![[r#"
                information at `ε`: `Else` has a FIRST/FOLLOW conflict: on `else`, both `Else -> else S` and `Else -> ε` apply. The first can start with `else`. The second can be empty, and `else` can follow `Else` because of `S -> if S Else`, where `Else` can start with it. The input `if if go • else` reaches this choice.
            "#]],
        );
    }

    #[test]
    fn first_first() {
        check_diagnostics(
            "ll1-conflict",
            "P -> go S\nS -> x y | B | z\nB -> C | z\nC -> x z\n",
            expect![[r#"
                information at `B`: `S` has a FIRST/FIRST conflict: on `x`, both `S -> x y` and `S -> B` apply. The first can start with `x`, and so can the second (by `B -> C` and `C -> x z`). The input `go • x` reaches this choice. Alternatives also conflict on `z`.
            "#]],
        );
        check_diagnostics(
            "ll1-conflict",
            "S -> A | ε\nA -> a | ε\n",
            expect![[r#"
            information at `ε`: `S` has a FIRST/FIRST conflict: on the end of input, both `S -> A` and `S -> ε` apply. Both can be empty, and the end of input can follow `S` because it is the start symbol. The input `•` reaches this choice.
        "#]],
        );
    }

    #[test]
    fn the_fix_finds_a_prefix_behind_a_nonterminal() {
        check_action("Left-factor `S`", "S -> x y | $0B\nB -> x z\n", "S -> x S'\nS' -> y | z\n");
    }

    #[test]
    fn ebnf_points_at_the_construct_to_blame() {
        check_diagnostics(
            "ll1-conflict",
            "s = \"(\" \"x\"* \")\" | \"y\" \"x\"* \"x\"\n",
            expect![[r#"
                information at `"x"*`: `"x"*` has a FIRST/FOLLOW conflict: on `"x"`, both reading `"x"` and reading no more of it apply. The first can start with `"x"`. The second can be empty, and `"x"` can follow `"x"*` because of `s = "y" "x"* "x"`. The input `y • x` reaches this choice.
            "#]],
        );
    }
}
