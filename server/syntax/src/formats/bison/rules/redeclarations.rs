//! The declarations that Bison refuses although they can be read, most for contradicting another.

use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::super::declarations::{Declarations, TokenText, Variable};
use super::super::literals::{number, text_of};
use super::super::symbols::Symbols;
use super::super::tokens::Kind;
use crate::problem::Problem;

/// The variables of `%define` that take one of a few words in every skeleton.
const CHOICES: [(&str, &[&str]); 5] = [
    ("lr.type", &["lalr", "ielr", "canonical-lr"]),
    ("lr.default-reduction", &["most", "consistent", "accepting"]),
    ("api.push-pull", &["pull", "push", "both"]),
    ("parse.error", &["simple", "detailed", "verbose", "custom"]),
    ("parse.lac", &["none", "full"]),
];

pub(super) fn check(
    text: &str,
    declarations: &Declarations,
    symbols: &Symbols<'_>,
) -> Vec<Problem> {
    let mut faults = Vec::new();
    let types = declarations.typed.iter().map(|token| ("type", token.span));
    let mut seen = FxHashSet::default();
    for (property, span) in types.chain(declarations.handlers.iter().copied()) {
        let name = span.of(text);
        if !seen.insert((property, name)) {
            faults.push((span, text!("`{name}` has a {property} already", name, property)));
        }
    }
    for &token in declarations.nonterminals.iter().filter(|&&token| symbols.is_terminal(token)) {
        let name = token.span.of(text);
        faults.push((token.span, text!("`{name}` is a token, so `%nterm` cannot list it", name)));
    }
    faults.extend(of_codes(text, declarations, symbols));
    faults.extend(of_variables(text, &declarations.variables));
    let refusal =
        |(span, fault)| Problem::refusal(span, text!("{fault}; Bison refuses that", fault));
    faults.into_iter().map(refusal).collect()
}

/// Checks the numbers in declarations such as `%token NUM 300`.
fn of_codes(text: &str, declarations: &Declarations, symbols: &Symbols<'_>) -> Vec<(Span, Text)> {
    let levels = declarations.levels.iter().flat_map(|level| &level.tokens);
    let mut faults = Vec::new();
    let mut codes = FxHashMap::default();
    let mut owners = FxHashMap::default();
    for &TokenText { symbol, code, .. } in declarations.tokens.iter().chain(levels) {
        let Some((span, identity)) = code.zip(symbols.identity(symbol)) else { continue };
        let (name, code) = (symbol.span.of(text), number(span.of(text)));
        // A character's code is its own, whether or not it is declared.
        let character = u8::try_from(code).ok().map(char::from);
        let fault = if code >= i32::MAX as usize {
            text!("the code of `{name}` is too large", name)
        } else if symbol.is(Kind::Character) {
            if text_of(name).ok() == character.map(String::from) {
                continue;
            }
            text!("`{name}` has the code of its character already", name)
        } else if *codes.entry(identity).or_insert(code) != code {
            text!("`{name}` has another code already", name)
        } else if character.is_some_and(|character| symbols.has_character(character)) {
            text!("the code {code} is that of a character in this grammar", code)
        } else {
            let &mut (owner, other) = owners.entry(code).or_insert((identity, name));
            if owner == identity {
                continue;
            }
            text!("`{other}` has the code {code} already", other, code)
        };
        faults.push((span, fault));
    }
    faults
}

fn of_variables(text: &str, variables: &[Variable]) -> Vec<(Span, Text)> {
    let mut faults = Vec::new();
    let mut values = FxHashMap::default();
    for variable in variables {
        let (name, value) = (variable.name.of(text), variable.value(text));
        let choices = CHOICES.iter().find(|(known, _)| *known == name);
        if *values.entry(name).or_insert(value) != value {
            faults.push((variable.name, text!("`{name}` has another value already", name)));
        } else if let Some((_, choices)) = choices.filter(|(_, choices)| !choices.contains(&value))
        {
            let fault = text!("`{name}` takes only one of {all}", name, all = choices.join(", "));
            faults.push((variable.written.unwrap_or(variable.name), fault));
        }
    }
    faults
}
