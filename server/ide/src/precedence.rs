//! What precedence is responsible for, and whether a change to the grammar keeps that.

use cfg_base::limits::{PRECEDENCE_CHECK_STEPS, QUICK_STEPS};
use cfg_base::present::{Text, shortened, text};
use cfg_syntax::Source;
use cfg_theory::ambiguity::MissingPrecedence;
use cfg_theory::lr::{Automaton, Method, Settlement};
use cfg_theory::sentences::{Comparer, Comparison, Parser, Probe, Probed, Which, compare};
use cfg_theory::{Budget, Grammar, Id, NonterminalId, Origin, Role, Stopped, Symbol, TerminalSet};
use rustc_hash::FxHashSet;

/// Whether some sentence would start with the `rejected` symbols if there were no precedence.
pub fn rules_out(grammar: &Grammar, rejected: &[Symbol]) -> bool {
    let plain = grammar.without_precedence();
    let parser = Parser::new(&plain);
    parser
        .parse(rejected, &mut Budget::new(QUICK_STEPS))
        .is_ok_and(|it| it.position() == rejected.len())
}

/// Refuses a change after which precedence would not choose as it did. `changed` has the ids of
/// [`Source::rewritable`].
pub fn check_kept(source: &Source, changed: &Grammar, budget: &mut Budget) -> Result<(), Text> {
    if !source.grammar.has_precedence() {
        return Ok(());
    }
    let old = source.rewritable();
    let lost = lost_settlement(&old, changed, budget)
        .map_err(|_| "the LR tables are too large to check that the precedence is kept")?;
    if let Some(Settlement { production, terminal, .. }) = lost {
        return Err(text!(
            "it would lose the precedence of {terminal} in {head}; layer the operators first",
            terminal = source.printer().symbol(terminal),
            head = source.printer().symbol(old.production(production).head),
        ));
    }
    check_sentences(&old, changed, budget)
}

/// Precedence can rule sentences out, so a change that is right without it may be wrong with it.
fn check_sentences(old: &Grammar, changed: &Grammar, budget: &mut Budget) -> Result<(), Text> {
    match budget.lend(PRECEDENCE_CHECK_STEPS, |budget| compare(old, changed, usize::MAX, budget)) {
        Ok(Comparison::SameUpTo { .. }) => Ok(()),
        Ok(Comparison::Different { .. }) => {
            Err("with the precedence, the result would have other sentences".into())
        }
        Err(stopped) => Err(stopped.to_string().into()),
    }
}

/// Also tries a sentence through each alternative of `old`, since one that a new level rules out is
/// often too long for the search by length.
pub(crate) fn check_none_lost(
    old: &Grammar,
    changed: &Grammar,
    budget: &mut Budget,
) -> Result<(), Text> {
    check_sentences(old, changed, budget)?;
    let probe = Probe {
        owners: &[Which::First],
        max_length: usize::MAX,
        examples: &[],
        random_steps: PRECEDENCE_CHECK_STEPS,
        is_real: &|_, _| true,
    };
    let probed = Comparer::new([old, changed], budget).and_then(|both| both.probe(&probe, budget));
    match probed.map_err(|stopped| stopped.to_string())? {
        Probed::Same(_) => Ok(()),
        Probed::Different(_, sentence) => {
            let words: Vec<_> = sentence.iter().map(|&terminal| old.name(terminal)).collect();
            Err(text!(
                "it would rule out the sentence `{lost}`",
                lost = shortened(&words.join(" "), 200)
            ))
        }
    }
}

/// Finds the levels that the operators of `head` lack. `grammar` has the terminals of `source`.
pub(crate) fn of_operators(
    source: &Source,
    grammar: &Grammar,
    head: NonterminalId,
    method: Method,
    budget: &mut Budget,
) -> Result<Option<MissingPrecedence>, Stopped> {
    let all = Automaton::resolved(grammar, method, budget)?.conflicts(budget)?;
    let mut own = all.clone();
    own.retain(|conflict| conflict.productions().all(|id| grammar.production(id).head == head));
    let texts = &|terminal| source.lexer.literal_of(&source.grammar, terminal);
    Ok(MissingPrecedence::new(grammar, &own, &all, texts)
        .filter(MissingPrecedence::ranks_operators))
}

/// Finds a choice that the new table does not make, or whose terminal has a conflict only there.
fn lost_settlement(
    old: &Grammar,
    new: &Grammar,
    budget: &mut Budget,
) -> Result<Option<Settlement>, Stopped> {
    let before = Automaton::resolved(old, Method::Lalr1, budget)?;
    if before.settlements().is_empty() {
        return Ok(None);
    }
    let after = Automaton::resolved(new, Method::Lalr1, budget)?;
    let mut is_layered = old.per_nonterminal(false);
    for added in new.nonterminals().skip(old.nonterminals().len()) {
        if let Origin::Derived { from, role: Role::Level } = new.origin(added)
            && from.index() < is_layered.len()
        {
            is_layered[from] = true;
        }
    }
    let mut kept = FxHashSet::default();
    for settlement in after.settlements() {
        let production = new.production(settlement.production);
        let precedence = new.production_precedence(production.id);
        kept.insert((production.head, production.body, precedence, settlement.terminal));
    }
    let (was_open, is_open) = (open_terminals(&before, budget)?, open_terminals(&after, budget)?);
    Ok(before.settlements().iter().copied().find(|it| {
        let production = old.production(it.production);
        let choice = (
            production.head,
            production.body,
            old.production_precedence(production.id),
            it.terminal,
        );
        (is_open.contains(it.terminal) && !was_open.contains(it.terminal))
            || !(is_layered[production.head] || kept.contains(&choice))
    }))
}

fn open_terminals(table: &Automaton<'_>, budget: &mut Budget) -> Result<TerminalSet, Stopped> {
    Ok(table.conflicts(budget)?.iter().flat_map(|it| it.lookaheads.terminals()).collect())
}

#[cfg(test)]
mod tests {
    use cfg_theory::Budget;
    use cfg_theory::ambiguity::Verdict;
    use cfg_theory::classes::Class;

    use crate::classes::classify;
    use crate::sentences::Tester;
    use crate::testing::{accepts, after_action, check_action, read, snapshot};

    const SUMS: &str = "%nonassoc <\n%left -\n%precedence NEG\n";
    const RULES: &str = "E -> E < E | E - E | - E %prec NEG | A\nA -> n | ( E )\n";

    #[test]
    fn what_precedence_settles_is_unambiguous_and_what_it_rules_out_is_rejected() {
        let text = format!("{SUMS}{RULES}");
        let findings = snapshot(&text).ambiguity.unwrap();
        assert!(matches!(findings.verdict, Some(Verdict::Unambiguous(_))));
        assert_eq!(findings.labels(), ["unambiguous by precedence"]);
        assert!(accepts(&read(&text), "n < n - - n") && !accepts(&read(&text), "n < n < n"));
    }

    #[test]
    fn it_can_make_a_language_finite() {
        let is_finite = |text| classify(&snapshot(text)).get(Class::Finite).holds();
        assert_eq!(is_finite("%nonassoc <\nE -> E < E | n\n"), Some(true));
        assert_eq!(is_finite("%left <\nE -> E < E | n\n"), Some(false));
    }

    #[test]
    fn a_rejection_tells_if_it_is_to_blame() {
        let source = read(&format!("{SUMS}{RULES}"));
        let explanation = |typed| {
            let attempt = Tester::new(&source).attempt(typed, 0, &mut Budget::new(u64::MAX));
            attempt.unwrap().explanation(&source).to_string()
        };
        assert!(explanation("n < n < n").contains("precedence rules it out"));
        assert!(!explanation("n < < n").contains("precedence"));
    }

    #[test]
    fn a_change_that_would_lose_it_refuses() {
        for title in ["Chomsky", "Remove all left recursion", "Left-factor all"] {
            let refusal = after_action(title, &format!("{SUMS}$0{RULES}")).unwrap_err();
            assert!(refusal.contains("would lose the precedence"), "{refusal}");
        }
    }

    #[test]
    fn a_change_that_keeps_it_keeps_the_marks() {
        check_action(
            "Inline all",
            &format!("{SUMS}{}", RULES.replace("\nA", "\n$0A")),
            &format!("{SUMS}E -> E < E | E - E | - E %prec NEG | n | ( E )\n"),
        );
        check_action("useless", &format!("{SUMS}$0{RULES}U -> u\n"), &format!("{SUMS}{RULES}"));
    }

    #[test]
    fn layers_follow_it() {
        check_action(
            "declared precedence",
            "%left +\n%right ^\n$0E -> E ^ E | E + E | n\n",
            "%left +\n%right ^\nE -> E + T | T\nT -> F ^ T | F\nF -> n\n",
        );
    }
}
