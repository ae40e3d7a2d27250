//! Comparing two token grammars: as sequences of terminals, and then by their lexers.

use cfg_base::limits::TEXT_PROBING_FACTOR;
use cfg_base::present::{Text, text, unquoted};
use cfg_syntax::lexer::Pairing;
use cfg_theory::sentences::Which;
use cfg_theory::{Budget, TerminalId};

use super::lexers::Changes;
use super::referee::Referee;
use super::search::{self, Decision, Question};
use super::{Compared, Verdict, Witness, plain, texts};
use crate::sentences::Attempt;

pub(super) fn compare(
    referee: &Referee<'_>,
    max_length: Option<usize>,
    budget: &Budget,
) -> Result<Verdict, Text> {
    let pairing = Pairing::new(referee.sources);
    let decision = by_terminals(referee, &pairing, max_length, budget)?;
    if let Decision::Known(compared @ Compared::Different { .. }) = decision {
        return Ok(Verdict::new(compared, None));
    }
    let doubt = pairing.lexer_difference(budget);
    let in_doubt = doubt.is_some() || matches!(decision, Decision::Unconfirmed(_));
    let Changes { variations, evidence } =
        Changes::new(referee.sources, &pairing, in_doubt, budget);
    // A file without patterns is about terminals alone, as a textbook's grammar is.
    let are_about_text = referee.sources.iter().all(|source| source.lexer.has_patterns());
    if are_about_text && (in_doubt || !variations.words.is_empty()) {
        let budget = &mut budget.beside(budget.remaining().saturating_mul(TEXT_PROBING_FACTOR));
        if let Some(compared) = texts::find(referee, &variations, budget)? {
            return Ok(Verdict::new(compared, None));
        }
    }
    match (decision, evidence) {
        (Decision::Unconfirmed(typed), _) => {
            Err(text!("both files accept `{typed}`, but as different terminals", typed))
        }
        (_, Some(evidence)) => {
            Err(text!("{evidence}, but no whole text was found that shows it", evidence))
        }
        (Decision::Known(compared), None) => Ok(Verdict::new(compared, doubt)),
    }
}

fn by_terminals(
    referee: &Referee<'_>,
    pairing: &Pairing<'_>,
    max_length: Option<usize>,
    budget: &Budget,
) -> Result<Decision, Text> {
    let sources = referee.sources;
    let grammars = [0, 1].map(|side| {
        let name_of = |terminal| pairing.number(side, terminal).to_string();
        plain::grammar(sources[side], sources[1 - side], name_of)
    });
    let spell = |owner: Which, sentence: &[TerminalId]| {
        let grammar = &sources[owner as usize].grammar;
        let names = sentence.iter().map(|&terminal| grammar.name(terminal).to_owned()).collect();
        let typed = referee.testers[owner as usize].lexicon.write(sentence);
        let text = match sentence {
            [] => String::new(),
            _ => unquoted(&typed).unwrap_or_else(|| typed.clone()),
        };
        Witness { names, text, typed, ..Witness::default() }
    };
    let example = |(side, attempt): (Which, Attempt)| {
        let [own, other] = [side, side.other()].map(|which| sources[which as usize]);
        let mut sentence = attempt.terminals()?;
        sentence.pop_if(|last| plain::is_dropped(own, other, *last));
        Some((side, sentence))
    };
    let question = Question {
        grammars: grammars.each_ref(),
        max_length,
        examples: referee.accepted_examples().filter_map(example).collect(),
        example_count: referee.examples().count(),
        spell: &spell,
        confirms: &|owner, text| !referee.accepts(owner.other(), text),
    };
    search::decide(&question, budget)
}
