//! Shrinks a sentence while it keeps some property, as property-based testers do.
//!
//! Deleting words seldom leaves a sentence, so most candidates come from a parse tree. A phrase is
//! replaced by the shortest of its nonterminal or by a like phrase within it, or is moved into the
//! shortest context of its nonterminal.

use std::collections::BTreeSet;
use std::ops::Range;

use super::side::Side;
use crate::{Budget, Node, NonterminalId, Stopped, Symbol, TerminalId};

/// Runs of up to this many words are deleted, which takes out a short optional part.
const LONGEST_DELETION: usize = 3;

/// A nonterminal of a tree, with the words that it derives.
type Phrase = (NonterminalId, Range<usize>);

/// Replaces `sentence` by shorter ones for which `holds`, until no candidate is left. It stays a
/// valid result if the steps run out.
pub(super) fn shrink(
    side: &Side<'_>,
    sentence: &mut Vec<TerminalId>,
    mut holds: impl FnMut(&[TerminalId], &mut Budget) -> Result<bool, Stopped>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    'rounds: loop {
        for (_, candidate) in candidates(side, sentence, budget)? {
            if holds(&candidate, budget)? {
                *sentence = candidate;
                continue 'rounds;
            }
        }
        return Ok(());
    }
}

/// Lists shorter strings, each after its length so that the shortest come first.
fn candidates(
    side: &Side<'_>,
    sentence: &[TerminalId],
    budget: &mut Budget,
) -> Result<BTreeSet<(usize, Vec<TerminalId>)>, Stopped> {
    let phrases = phrases(side, sentence, budget)?;
    let mut found = BTreeSet::new();
    let mut offer = |candidate: Option<Vec<TerminalId>>| {
        let shorter = candidate.filter(|words| words.len() < sentence.len());
        found.extend(shorter.map(|words| (words.len(), words)));
        budget.spend(sentence.len())
    };
    let spliced = |range: &Range<usize>, filler: &[TerminalId]| {
        [&sentence[..range.start], filler, &sentence[range.end..]].concat()
    };
    let shortest =
        |form: &[Symbol]| side.cover.shortest().sentence(side.grammar, form, sentence.len());
    for (index, (head, range)) in phrases.iter().enumerate() {
        offer(shortest(&[(*head).into()]).map(|filler| spliced(range, &filler)))?;
        let words = Vec::from_iter(sentence[range.clone()].iter().copied().map(Symbol::from));
        offer(shortest(&side.cover.in_context(*head, &words)))?;
        // In preorder, the phrases within this one come straight after it.
        let within = phrases[index + 1..].iter().take_while(|(_, inner)| inner.start < range.end);
        for (_, inner) in within.filter(|(inner_head, _)| inner_head == head) {
            offer(Some(spliced(range, &sentence[inner.clone()])))?;
        }
    }
    for start in 0..sentence.len() {
        for end in start + 1..=sentence.len().min(start + LONGEST_DELETION) {
            offer(Some(spliced(&(start..end), &[])))?;
        }
    }
    Ok(found)
}

/// Lists the nonempty phrases of one tree, in preorder. Any tree serves, so precedence is ignored.
fn phrases(
    side: &Side<'_>,
    sentence: &[TerminalId],
    budget: &mut Budget,
) -> Result<Vec<Phrase>, Stopped> {
    let parse = side.parser.parse_from(side.grammar.start(), sentence, budget)?;
    let Some(tree) = parse.trees(1, budget)?.pop() else { return Ok(Vec::new()) };
    let mut words_before = vec![0];
    for (index, node) in tree.nodes.iter().enumerate() {
        words_before.push(words_before[index] + usize::from(matches!(node, Node::Leaf(_))));
    }
    let subtrees = tree.nodes.iter().zip(tree.subtree_ends(side.grammar)).enumerate();
    let phrases = subtrees.filter_map(|(index, (node, end))| {
        Some((node.symbol(side.grammar).nonterminal()?, words_before[index]..words_before[end]))
    });
    Ok(phrases.filter(|(_, words)| !words.is_empty()).collect())
}
