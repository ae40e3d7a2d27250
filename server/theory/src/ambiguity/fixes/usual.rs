//! The levels and groupings that well-known operators have in mathematics and in most languages.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::{Grammar, Grouping, NonterminalId, Production, Symbol};

/// Where an operator stands among its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fixity {
    Infix,
    Prefix,
    Postfix,
}

use Fixity::{Infix, Postfix, Prefix};
use Grouping::{Left, Right};

/// Each level has its signs and the names of their tokens. The loosest comes first.
///
/// `=` is listed as a comparison and `^` as a power, and [`sense`] tells when they are not.
const LEVELS: &[(Fixity, Grouping, &str)] = &[
    (Infix, Left, ", comma"),
    (Infix, Right, ":= += -= *= /= %= <- ← assign"),
    (Infix, Right, "? question"),
    (Infix, Left, "<-> <=> ↔ ⇔ iff"),
    (Infix, Right, "-> => → ⇒ implies"),
    (Infix, Left, "|| ∨ or oror lor"),
    (Infix, Left, "&& ∧ and andand land"),
    (Prefix, Right, "¬ not"),
    (Infix, Left, "| bitor bor pipe"),
    (Infix, Left, "⊕ xor bitxor bxor"),
    (Infix, Left, "& bitand band amp ampersand"),
    (Infix, Left, "= == === != !== <> ≠ eq eqeq equal equals ne neq notequal"),
    (Infix, Left, "< > <= >= ≤ ≥ lt gt le ge leq geq lte gte less greater"),
    (Infix, Left, "<< >> >>> shl shr lshift rshift"),
    (Infix, Left, "+ - − plus minus add sub"),
    (
        Infix,
        Left,
        "* / // % × ÷ · times star mul mult multiply div divide slash mod modulo percent",
    ),
    (Prefix, Right, "+ - − ! ~ ++ -- plus minus neg bang tilde inc dec"),
    (Infix, Right, "^ ** ↑ pow power caret"),
    (Postfix, Left, "! ++ -- * + ? ' [ ( . bang inc dec star plus lbracket lparen dot"),
    (Infix, Left, ". dot"),
];

/// What the names of tokens often start with, as in `T_PLUS`.
const NAME_PREFIXES: [&str; 5] = ["t_", "tk_", "tok_", "token_", "op_"];

/// An alternative of two or more symbols that starts or ends with its own head.
#[derive(Clone, Copy)]
pub(super) struct Operator<'g> {
    pub(super) production: Production<'g>,
    pub(super) fixity: Fixity,
    /// Its index in [`LEVELS`], if it is well known.
    level: Option<usize>,
}

impl Operator<'_> {
    /// How it usually groups, if it is well known.
    pub(super) fn grouping(self) -> Option<Grouping> {
        self.level.map(|level| LEVELS[level].1)
    }
}

/// Lists the operators of `head` as they are written.
pub(super) fn operators(grammar: &Grammar, head: NonterminalId) -> Vec<Operator<'_>> {
    let mut found = Vec::new();
    for production in grammar.alternatives(head) {
        let &[first, .., last] = production.body else { continue };
        let (fixity, sign) = match (first == head.into(), last == head.into()) {
            (true, true) => (Infix, production.body[1]),
            (true, false) => (Postfix, production.body[1]),
            (false, true) => (Prefix, first),
            (false, false) => continue,
        };
        found.push((production, fixity, spellings(grammar, sign)));
    }
    let infixes = found.iter().filter(|(_, fixity, _)| *fixity == Infix);
    let infixes: FxHashSet<&str> =
        infixes.flat_map(|(_, _, signs)| signs.iter().map(String::as_str)).collect();
    let level_of = |fixity, sign: &str| {
        let sign = sense(sign, &infixes);
        LEVELS.iter().position(|&(its_fixity, _, signs)| {
            its_fixity == fixity && signs.split(' ').any(|known| known == sign)
        })
    };
    let operator = |&(production, fixity, ref signs): &(_, _, Vec<String>)| {
        let mut levels = signs.iter().map(|sign| level_of(fixity, sign));
        let level = levels.next().flatten().filter(|&one| levels.all(|other| other == Some(one)));
        Operator { production, fixity, level }
    };
    found.iter().map(operator).collect()
}

/// Sorts `operators` into levels, the loosest first.
///
/// The well-known ones trade places among themselves, and the others stay where they are written.
/// So `*`, `@`, `+`, `-` gives `+ -`, `@`, `*`. Unknown unary neighbours of one fixity share a level.
pub(super) fn levels<'g>(operators: &[Operator<'g>]) -> Vec<Vec<Operator<'g>>> {
    let mut known = BTreeMap::<usize, Vec<_>>::new();
    // `None` keeps a place for one of the well-known levels.
    let mut places: Vec<Option<Vec<Operator<'g>>>> = Vec::new();
    for &operator in operators {
        match (operator.level, places.last_mut()) {
            (Some(level), _) => {
                let peers = known.entry(level).or_default();
                if peers.is_empty() {
                    places.push(None);
                }
                peers.push(operator);
            }
            (None, Some(Some(last)))
                if operator.fixity != Infix && last[0].fixity == operator.fixity =>
            {
                last.push(operator);
            }
            (None, _) => places.push(Some(vec![operator])),
        }
    }
    let mut known = known.into_values();
    places.into_iter().filter_map(|place| place.or_else(|| known.next())).collect()
}

/// Tells the senses of a sign apart, by the `infixes` of its rule.
fn sense<'s>(sign: &'s str, infixes: &FxHashSet<&str>) -> &'s str {
    let has = |other| infixes.contains(other);
    match sign {
        "=" if has("==") => "assign",
        "/=" if !has("*=") => "neq",
        "^" if has("**") || (has("&") && has("|")) => "xor",
        _ => sign,
    }
}

/// Gives the signs that `symbol` stands for, as [`LEVELS`] spells them. A nonterminal such as
/// `( '+' | '-' )` has one for each alternative.
fn spellings(grammar: &Grammar, symbol: Symbol) -> Vec<String> {
    let spell = |symbol: Symbol| {
        let name = grammar.name(symbol).to_lowercase();
        let name = NAME_PREFIXES.iter().find_map(|start| name.strip_prefix(start)).unwrap_or(&name);
        let unquoted =
            ['\'', '"'].iter().find_map(|&mark| name.strip_prefix(mark)?.strip_suffix(mark));
        unquoted.unwrap_or(name).replace('_', "")
    };
    let Symbol::Nonterminal(head) = symbol else { return vec![spell(symbol)] };
    let signs = grammar.alternatives(head).map(|production| match *production.body {
        [only] => Some(spell(only)),
        _ => None,
    });
    signs.collect::<Option<_>>().unwrap_or_default()
}
