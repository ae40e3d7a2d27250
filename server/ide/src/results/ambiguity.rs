//! The verdict on ambiguity.

use cfg_base::limits::SENTENCE_STEPS;
use cfg_syntax::Source;
use cfg_theory::ambiguity::{Decision, Verdict, Witness};
use cfg_theory::{Budget, Id, Symbol};
use serde::Serialize;

use super::symbols::{NamedTree, terminal_names};
use crate::ambiguity::wording;
use crate::sentences::Tester;

#[derive(Serialize)]
#[serde(tag = "verdict", rename_all = "lowercase")]
pub enum AmbiguityResult<'a> {
    Ambiguous {
        /// `None`, like the trees, where every ambiguous sentence found is too long to write down.
        sentence: Option<Vec<&'a str>>,
        /// See [`ambiguous_text`].
        text: Option<String>,
        trees: Option<[NamedTree<'a>; 2]>,
        causes: Vec<Cause<'a>>,
        /// Not 0 if there may be more causes, and `None` if the search could not count them.
        open_conflicts: Option<usize>,
    },
    Unambiguous {
        proof: &'static str,
    },
    Unknown {
        searched: Searched,
    },
}

/// Two productions of one nonterminal that derive the same phrase.
#[derive(Serialize)]
pub struct Cause<'a> {
    pub kind: &'static str,
    pub nonterminal: &'a str,
    pub productions: [usize; 2],
    pub phrase: Vec<&'a str>,
    /// The phrase, bracketed in each of the two ways.
    pub readings: [String; 2],
    pub message: String,
}

/// How far a search without a verdict got.
#[derive(Serialize)]
pub struct Searched {
    /// No sentence up to this length has two trees.
    pub max_length: Option<usize>,
    pub open_conflicts: Option<usize>,
}

impl<'a> AmbiguityResult<'a> {
    pub fn new(source: &'a Source, decision: &'a Decision) -> Self {
        let grammar = &source.grammar;
        match &decision.findings.verdict {
            Verdict::Ambiguous(witnesses) => {
                let first = &witnesses[0];
                let named = |tree| NamedTree::new(grammar, tree);
                Self::Ambiguous {
                    sentence: first.sentence_terminals().map(|ids| terminal_names(grammar, ids)),
                    text: ambiguous_text(source, first),
                    trees: first.sentence.as_ref().map(|trees| trees.each_ref().map(named)),
                    causes: witnesses.iter().map(|witness| Cause::new(source, witness)).collect(),
                    open_conflicts: decision.open_conflicts,
                }
            }
            Verdict::Unambiguous(proof) => Self::Unambiguous {
                proof: wording::proof_name(*proof, decision.rests_on_precedence),
            },
            Verdict::Unknown(searched) => Self::Unknown {
                searched: Searched {
                    max_length: searched.shorter_than.checked_sub(1),
                    open_conflicts: searched.open_conflicts,
                },
            },
        }
    }

    /// No verdict, and no search that counts.
    pub fn unknown() -> Self {
        Self::Unknown { searched: Searched { max_length: None, open_conflicts: None } }
    }
}

impl<'a> Cause<'a> {
    fn new(source: &'a Source, witness: &Witness) -> Self {
        Self {
            kind: wording::cause_name(witness.cause),
            nonterminal: source.grammar.name(witness.nonterminal),
            productions: witness.productions.map(|id| id.index() + 1),
            phrase: terminal_names(&source.grammar, witness.phrase_terminals()),
            readings: wording::readings(source, witness),
            message: wording::witness(source, witness).to_string(),
        }
    }
}

/// Returns real text for the witness's sentence. There is none if a terminal is opaque, or if no
/// text is cut into just these terminals.
pub fn ambiguous_text(source: &Source, witness: &Witness) -> Option<String> {
    let sentence = witness.sentence_terminals()?;
    if sentence.iter().any(|&terminal| source.lexer.opaque.contains(terminal)) {
        return None;
    }
    if other_start(source, witness).is_some() {
        // Only the start symbol's texts can be checked, but characters need no check.
        let lexer = &source.lexer;
        return lexer.is_of_characters().then(|| lexer.text_of(&source.grammar, &sentence, None));
    }
    Tester::new(source).text_for(&sentence, None, &mut Budget::new(SENTENCE_STEPS)).ok()?
}

/// Returns the root of the witness's sentence, unless that is the start symbol.
pub fn other_start(source: &Source, witness: &Witness) -> Option<Symbol> {
    let [tree, _] = witness.sentence.as_ref()?;
    let root = tree.nodes.first()?.symbol(&source.grammar);
    (root != source.grammar.start().into()).then_some(root)
}
