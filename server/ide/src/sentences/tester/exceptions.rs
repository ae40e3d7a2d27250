//! Holds an accepted text against the exceptions that the grammar takes as their left sides.

use std::ops::Range;

use cfg_base::limits::MAX_FOREST_NODES;
use cfg_base::present::{pasteable, text};
use cfg_theory::{Budget, Node, NonterminalId, Stopped, Symbol, Tree};

use super::Tester;
use crate::sentences::attempt::{Acceptance, Attempt};

impl Tester<'_> {
    /// The grammar accepts too much, so only an acceptance can be wrong. It stands if no exception
    /// rules out any phrase of the first tree.
    pub(super) fn apply_exceptions(
        &self,
        attempt: &mut Attempt,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let Acceptance::Accepted { count, trees } = &attempt.acceptance else { return Ok(()) };
        if self.source.map.inexact.is_empty() {
            return Ok(());
        }
        let is_only = count.as_ref().is_some_and(|it| !it.is_ambiguous());
        let Some(tree) = trees.first() else {
            attempt.acceptance =
                Acceptance::Undecided("the text is too long to hold against the exceptions".into());
            return Ok(());
        };
        for (exception, words) in self.phrases_of_exceptions(tree) {
            let phrase = attempt.text_of(words.clone());
            for &excluded in self.source.map.excluded_by(exception) {
                let is_excluded = self.derives(excluded, phrase, budget)?;
                if is_excluded == Some(false) {
                    continue;
                }
                let printer = self.source.printer();
                let exception = printer.symbol(exception);
                let phrase = match phrase {
                    "" => "the empty text".into(),
                    _ => text!("`{it}`", it = printer.shortened(&pasteable(phrase))),
                };
                attempt.acceptance = match is_only && is_excluded.is_some() {
                    true => Acceptance::Excluded {
                        position: words.start,
                        reason: text!("{exception} excludes {phrase}", exception, phrase),
                    },
                    false => Acceptance::Undecided(text!(
                        "that depends on whether {exception} allows {phrase}",
                        exception,
                        phrase
                    )),
                };
                return Ok(());
            }
        }
        if !is_only {
            attempt.acceptance = Acceptance::Accepted { count: None, trees: vec![tree.clone()] };
        }
        Ok(())
    }

    /// Returns each use of an inexact exception, with the indices of its words.
    fn phrases_of_exceptions(&self, tree: &Tree) -> Vec<(NonterminalId, Range<usize>)> {
        let (grammar, mut leaves_before) = (&self.source.grammar, vec![0]);
        for (index, node) in tree.nodes.iter().enumerate() {
            leaves_before.push(leaves_before[index] + usize::from(matches!(node, Node::Leaf(_))));
        }
        let subtrees = tree.nodes.iter().zip(tree.subtree_ends(grammar)).enumerate();
        let phrases = subtrees.filter_map(|(index, (node, end))| {
            let head =
                node.symbol(grammar).nonterminal().filter(|&it| self.source.map.is_inexact(it))?;
            Some((head, leaves_before[index]..leaves_before[end]))
        });
        phrases.collect()
    }

    /// There is no answer where that depends on another exception.
    fn derives(
        &self,
        symbol: Symbol,
        phrase: &str,
        budget: &mut Budget,
    ) -> Result<Option<bool>, Stopped> {
        let mut scanner = self.scanner();
        let mut lexer = scanner.scan(phrase, &|_| {});
        let root = match symbol {
            Symbol::Nonterminal(root) => root,
            Symbol::Terminal(terminal) => return lexer.is_just(terminal, budget).map(Some),
        };
        let parse = self.parser.parse_lexed(root, &mut lexer, MAX_FOREST_NODES, budget)?;
        let is_inexact = |id| self.source.map.is_inexact(self.source.grammar.production(id).head);
        Ok((!parse.productions().into_iter().any(is_inexact)).then(|| parse.is_accepted()))
    }
}
