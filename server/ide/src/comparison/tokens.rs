//! Comparing two token grammars, as sequences of terminals.

use cfg_base::present::{Text, text, unquoted};
use cfg_syntax::Source;
use cfg_syntax::lexer::Pairing;
use cfg_theory::sentences::Which;
use cfg_theory::{Budget, TerminalId};

use super::search::{self, Compared, Surplus};
use super::{Verdict, plain};
use crate::sentences::Lexicon;

pub(super) fn compare(
    sources @ [first, second]: [&Source; 2],
    max_length: usize,
    budget: &mut Budget,
) -> Result<Verdict, Text> {
    let pairing = Pairing::new(sources)?;
    let grammars = [
        plain::grammar(first, second, |it| pairing.number(0, it).to_string()),
        plain::grammar(second, first, |it| pairing.number(1, it).to_string()),
    ];
    let spell = |only_in: Which, sentence: &[TerminalId]| {
        let owner = sources[only_in as usize];
        let names = sentence.iter().map(|&it| owner.grammar.name(it).to_owned()).collect();
        let typed = Lexicon::new(owner).write(sentence);
        let text = match sentence {
            [] => String::new(),
            _ => unquoted(&typed).unwrap_or_else(|| typed.clone()),
        };
        Surplus::Sentence { names, text, typed }
    };
    let compared = search::decide(grammars.each_ref(), &spell, max_length, budget)?;
    if let Compared::Different { .. } = compared {
        let is_real = |side: usize, text: &str| !search::accepts(sources[1 - side], text);
        let compared = compared.confirmed(is_real).map_err(|typed| {
            text!("both files accept `{typed}`, but as different terminals", typed)
        })?;
        return Ok(Verdict { compared, lexer_difference: None });
    }
    Ok(Verdict { compared, lexer_difference: pairing.lexer_difference(budget) })
}
