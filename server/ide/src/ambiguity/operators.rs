//! Carries what was found among the chains of operators over to the grammar as it is written.

use cfg_syntax::Chains;
use cfg_theory::ambiguity::{Findings, Verdict, Witness};
use cfg_theory::{Grammar, Tree};

pub(super) fn restore(written: &Grammar, chains: &Chains, findings: &mut Findings) {
    findings.suspicions.retain(|it| it.productions.iter().all(|&it| chains.is_written(it)));
    if let Verdict::Ambiguous(witnesses) = &mut findings.verdict {
        witnesses.iter_mut().for_each(|it| restore_witness(written, chains, it));
    }
}

fn restore_witness(written: &Grammar, chains: &Chains, witness: &mut Witness) {
    // A link is no alternative of the file, so the one below it is blamed.
    for production in witness.productions.iter_mut().filter(|it| !chains.is_written(**it)) {
        let starts_with_it = |it: &&Tree| it.left_parse().next() == Some(*production);
        let tree = witness.phrase.iter().find(starts_with_it).unwrap_or(&witness.phrase[0]);
        *production = tree.left_parse().find(|&it| chains.is_written(it)).unwrap_or(*production);
    }
    witness.nonterminal = written.production(witness.productions[0]).head;
    witness.related.retain(|&it| chains.is_written(it));
    for tree in witness.phrase.iter_mut().chain(witness.sentence.iter_mut().flatten()) {
        *tree = chains.restore(tree);
    }
}
