//! The whole-grammar transformations, offered anywhere in a file that they would change.

use std::borrow::Cow;

use cfg_base::limits::TRANSFORMATION_STEPS;
use cfg_theory::analysis::Analysis;

use super::{Action, Effect};
use crate::{Snapshot, transformations};

pub(super) const KIND: &str = "refactor.rewrite";

pub(super) fn actions<'s>(snapshot: &'s Snapshot, wants: &dyn Fn(&str) -> bool) -> Vec<Action<'s>> {
    let source = &*snapshot.source;
    let grammar = source.rewritable();
    let analysis = match &grammar {
        Cow::Borrowed(_) => Cow::Borrowed(&*snapshot.analysis),
        Cow::Owned(with_broken_lines) => Cow::Owned(Analysis::new(with_broken_lines)),
    };
    let mut actions = Vec::new();
    for named in &transformations::ALL {
        let kind = format!("{KIND}.{}", named.name);
        if !wants(&kind) || !named.would_change(source, &grammar, &analysis) {
            continue;
        }
        let rewrite = move || named.rewrite(source, &mut snapshot.budget(TRANSFORMATION_STEPS));
        let action = match named.obstacle(source, &grammar, &analysis.usefulness) {
            Some(reason) => Action::new(named.name, named.title, Effect::Refused(reason)),
            None => {
                Action::written(source, named.name, named.full_title(&grammar, &analysis), rewrite)
            }
        };
        actions.push(action.of_kind(kind));
    }
    actions
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{after_action, snapshot};

    #[test]
    fn titles_name_what_comes_first_and_what_is_lost() {
        let snapshot = snapshot("S -> A S 'x' [0.5] | 'y' [0.5]\nA -> 'a' |\nU -> 'u'\n");
        let titles: Vec<_> =
            super::actions(&snapshot, &|_| true).into_iter().map(|it| it.title + "\n").collect();
        expect![[r#"
            Remove useless symbols
            Remove unreachable symbols
            Remove empty rules; drops all weights
            Make the grammar proper; drops all weights
            Remove all left recursion (first removes empty rules); drops all weights
            Remove all left recursion, adding no empty rule (first removes empty rules); drops all weights
            Convert to LL(1) (first removes unreachable symbols and left recursion)
            Convert to Chomsky normal form (first removes unreachable symbols and empty rules); drops all weights
            Convert to Greibach normal form (first removes unreachable symbols, empty rules and left recursion); drops all weights
            Convert to a regular grammar
        "#]].assert_eq(&titles.concat());
    }

    #[test]
    fn refusals_give_their_reason() {
        let refusal = |title, text| after_action(title, text).unwrap_err();
        assert!(refusal("Chomsky", "$0S -> S x").contains("the language is empty"));
        assert!(refusal("useless", "%strat S\n$0A -> 'a'\nS -> A").contains("line 1 has a syntax"));
        assert!(
            refusal("Chomsky", "$0S -> 'a' 'b' | 'c").contains("`S`, which has a syntax error")
        );
        assert!(refusal("regular", "$0S -> a S b | c").contains("`S -> a S b` is neither"));
    }
}
