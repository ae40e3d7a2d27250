//! Ambiguity through terminals that match the same text, under a lexer that offers the parser each.
//!
//! With `NAME: /[a-z]+/`, the text `print a` has two trees in `"print" NAME | NAME NAME`. To find
//! that, the search gets a grammar in which `NAME` gives way to a choice: `NAME | "print"`.

use cfg_base::limits::{QUICK_STEPS, if_affordable};
use cfg_base::present::pasteable;
use cfg_syntax::lexer::{common_text, homonyms};
use cfg_syntax::{Source, same_symbols};
use cfg_theory::ambiguity::{self, Decision, Searched, Verdict, Witness};
use cfg_theory::{Budget, Grammar, Id, Node, Origin, Stopped, Symbol, TerminalId, Tree};
use rustc_hash::FxHashMap;

/// Takes a decision that found no witness among the strings of terminals, and looks among the texts.
/// Fails only when cancelled.
pub(super) fn reconsider(
    source: &Source,
    decision: &mut Decision,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let is_proved = matches!(decision.findings.verdict, Verdict::Unambiguous(_));
    match if_affordable(search(source, budget))? {
        Some(None) => {}
        Some(Some(witnesses)) if !witnesses.is_empty() => {
            decision.findings.verdict = Verdict::Ambiguous(witnesses);
            decision.findings.suspicions.clear();
        }
        _ if is_proved => {
            let searched = Searched { shorter_than: 0, open_conflicts: None };
            decision.findings.verdict = Verdict::Unknown(searched);
        }
        _ => {}
    }
    Ok(())
}

/// Returns the terminals of a witness's two trees, if they differ.
pub(super) fn two_cuts(trees: &[Tree; 2]) -> Option<[Vec<TerminalId>; 2]> {
    let cuts = trees.each_ref().map(terminals_of);
    (cuts[0] != cuts[1]).then_some(cuts)
}

/// Returns a text that has both cuts, as one would type it.
pub(super) fn shared_text(source: &Source, [one, other]: &[Vec<TerminalId>; 2]) -> Option<String> {
    let text = common_text(source, [one, other], &mut Budget::new(QUICK_STEPS)).ok()??;
    Some(pasteable(&text).into_owned())
}

/// Returns the witnesses that some text confirms, or `None` if it is proved that there are none.
fn search(source: &Source, budget: &mut Budget) -> Result<Option<Vec<Witness>>, Stopped> {
    let shared = budget.lend(budget.remaining() / 2, |budget| homonyms(source, budget))?;
    if shared.is_empty() {
        return Ok(None);
    }
    let widened = widened(&source.grammar, &shared);
    let decision = budget.lend(budget.remaining() / 2, |budget| {
        ambiguity::decide(&widened, &source.map.starts, budget, &mut |_| {})
    })?;
    let found = match decision.findings.verdict {
        Verdict::Ambiguous(found) => found,
        Verdict::Unambiguous(_) => return Ok(None),
        Verdict::Unknown(_) => {
            let proof = super::written_out::prove(source, &widened, budget)?;
            return Ok(proof.is_none().then(Vec::new));
        }
    };
    let mut confirmed = Vec::new();
    for mut witness in found {
        restore(source, &widened, &mut witness);
        let [one, other] =
            witness.sentence.as_ref().unwrap_or(&witness.phrase).each_ref().map(terminals_of);
        if if_affordable(common_text(source, [&one, &other], budget))?.flatten().is_some() {
            confirmed.push(witness);
        }
    }
    Ok(Some(confirmed))
}

/// The file's productions keep their ids. Each choice has its own terminal first.
fn widened(grammar: &Grammar, shared: &[(TerminalId, Vec<TerminalId>)]) -> Grammar {
    let mut builder = same_symbols(grammar);
    let mut choices = FxHashMap::default();
    for &(terminal, _) in shared {
        let name = format!("\nlike {}", grammar.name(terminal));
        choices.insert(Symbol::from(terminal), builder.nonterminal(&name, Origin::Helper));
    }
    for production in grammar.productions() {
        let widen = |symbol: &Symbol| choices.get(symbol).map_or(*symbol, |&choice| choice.into());
        builder.production(production.head, &Vec::from_iter(production.body.iter().map(widen)));
    }
    for (terminal, others) in shared {
        for &choice in [terminal].into_iter().chain(others) {
            builder.production(choices[&Symbol::from(*terminal)], &[choice.into()]);
        }
    }
    builder.finish(grammar.start())
}

/// Turns each choice back into its terminal. The tree with more literals comes first, since a
/// witness is shown by the terminals of that one.
fn restore(source: &Source, widened: &Grammar, witness: &mut Witness) {
    let is_own = |production: cfg_theory::ProductionId| {
        production.index() < source.grammar.productions().len()
    };
    for tree in witness.phrase.iter_mut().chain(witness.sentence.iter_mut().flatten()) {
        let mut nodes = std::mem::take(&mut tree.nodes).into_iter();
        while let Some(node) = nodes.next() {
            match node {
                Node::Branch(production) if !is_own(production) => {
                    let own = widened.alternatives(widened.production(production).head).next();
                    tree.nodes.extend(own.map(|own| Node::Leaf(own.body[0])));
                    nodes.next();
                }
                _ => tree.nodes.push(node),
            }
        }
    }
    witness.related.retain(|&production| is_own(production));
    let is_literal =
        |terminal: &TerminalId| source.lexer.literal_of(&source.grammar, *terminal).is_some();
    let literals = witness
        .phrase
        .each_ref()
        .map(|tree| terminals_of(tree).into_iter().filter(is_literal).count());
    if literals[1] > literals[0] {
        witness.phrase.reverse();
        witness.productions.reverse();
        witness.sentence.iter_mut().for_each(|trees| trees.reverse());
    }
}

fn terminals_of(tree: &Tree) -> Vec<TerminalId> {
    tree.leaves().filter_map(Symbol::terminal).collect()
}
