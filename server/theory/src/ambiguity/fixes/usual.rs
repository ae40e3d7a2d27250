//! The levels and groupings that well-known operators have in mathematics and in most languages.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use crate::{Grammar, Grouping, NonterminalId, Production, Symbol, TerminalId};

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
    (Infix, Left, "= == === != !== <> ≠ eq eqeq equal equals ne neq notequal ceq cne"),
    (
        Infix,
        Left,
        "< > <= >= ≤ ≥ lt gt le ge leq geq lte gte less greater lessthan greaterthan lessequal \
        greaterequal clt cle cgt cge rel cmp compare",
    ),
    (Infix, Left, "<< >> >>> shl shr lshift rshift"),
    (Infix, Left, "+ - − plus minus add sub"),
    (
        Infix,
        Left,
        "* / // % × ÷ · times star mul mult multiply div divide slash mod modulo percent",
    ),
    (
        Prefix,
        Right,
        "+ - − ! ~ ++ -- * & ( plus minus add sub neg bang tilde inc dec star amp lparen sizeof",
    ),
    (Infix, Right, "^ ** ↑ pow power caret"),
    (Postfix, Left, "! ++ -- * + ? ' [ ( . bang inc dec star plus lbracket lparen dot"),
    (Infix, Left, ". dot"),
];

/// The signs that assign in `x = E`, where they cannot compare.
const ASSIGNMENTS: &str = "= := += -= *= /= %= <- ← assign eq equal equals";

/// What the names of tokens often start with, as in `T_PLUS` and `TPLUS`.
const NAME_PREFIXES: [&str; 8] = ["", "t", "tk", "tok", "token", "op", "oper", "kw"];
/// What they often end with, as in `ADD_OP`.
const NAME_SUFFIXES: [&str; 7] = ["", "op", "tok", "token", "sym", "to", "sign"];

/// Gives the one text that a token stands for, if that is known: `!` for a token `NOT`.
pub type TokenTexts<'t> = &'t dyn Fn(TerminalId) -> Option<&'t str>;

/// An alternative of two or more symbols that starts or ends with its own head.
#[derive(Clone, Copy)]
pub(super) struct Operator<'g> {
    pub(super) production: Production<'g>,
    pub(super) fixity: Fixity,
    /// Its index in [`LEVELS`], if it is well known.
    pub(super) level: Option<usize>,
    /// Its sign is a nonterminal whose alternatives usually have different levels.
    is_mixed: bool,
}

impl Operator<'_> {
    /// How it usually groups, if it is well known.
    pub(super) fn grouping(self) -> Option<Grouping> {
        self.level.map(|level| LEVELS[level].1)
    }

    /// How a new level for it should group.
    pub(super) fn likely_grouping(self) -> Grouping {
        match self.level.map(|level| LEVELS[level]) {
            Some((Infix, grouping, _)) => grouping,
            _ if self.fixity != Infix => Grouping::Unspecified,
            _ if self.production.body.len() == 3 => Left,
            _ => Right,
        }
    }

    /// Lists the terminals that can follow its left operand, or that start it if it has none.
    pub(super) fn signs(self, grammar: &Grammar) -> Vec<TerminalId> {
        terminals_of(grammar, self.production.body[usize::from(self.fixity != Prefix)])
    }

    /// Whether it is a phrase such as `let x in E`, and no sign of arithmetic.
    pub(super) fn is_open_ended(self) -> bool {
        self.fixity == Prefix && self.level.is_none() && self.production.body.len() > 2
    }

    /// Whether one level suits all its signs. That is not so for `E op E` with `op -> + | *`.
    pub(super) fn has_one_level(self, grammar: &Grammar) -> bool {
        let signs = self.signs(grammar);
        let declared: Vec<_> =
            signs.iter().filter_map(|&sign| grammar.terminal_precedence(sign)).collect();
        let agree = declared.windows(2).all(|pair| pair[0] == pair[1]);
        agree && (!self.is_mixed || declared.len() == signs.len())
    }
}

/// Lists the operators of `head` as they are written.
pub(super) fn operators<'g>(
    grammar: &'g Grammar,
    head: NonterminalId,
    texts: TokenTexts<'_>,
) -> Vec<Operator<'g>> {
    let signs_of = |symbol: Symbol| -> Vec<_> {
        let terminals = terminals_of(grammar, symbol).into_iter();
        terminals.map(|terminal| spelling(grammar.name(terminal), texts(terminal))).collect()
    };
    let mut found = Vec::new();
    for production in grammar.alternatives(head) {
        let &[first, .., last] = production.body else { continue };
        let fixity = match (first == head.into(), last == head.into()) {
            (true, true) => Infix,
            (true, false) => Postfix,
            (false, true) => Prefix,
            (false, false) => continue,
        };
        let is_assignment = |sign: &String| ASSIGNMENTS.split(' ').any(|known| known == sign);
        let (role, signs) = match *production.body {
            [_, .., sign, _] if fixity == Prefix && signs_of(sign).iter().any(is_assignment) => {
                (Infix, vec!["assign".to_owned()])
            }
            // `E + T` and `T + E` are binary too.
            [Symbol::Nonterminal(_), sign, Symbol::Nonterminal(_)] => (Infix, signs_of(sign)),
            _ if fixity == Prefix => (Prefix, signs_of(first)),
            _ => (fixity, signs_of(production.body[1])),
        };
        found.push((production, fixity, role, signs));
    }
    let infixes = found.iter().filter(|(_, fixity, ..)| *fixity == Infix);
    let infixes: FxHashSet<&str> =
        infixes.flat_map(|(.., signs)| signs.iter().map(String::as_str)).collect();
    let operator = |&(production, fixity, role, ref signs): &(_, _, _, Vec<String>)| {
        let mut levels: BTreeSet<_> =
            signs.iter().map(|sign| level_of(role, sense(sign, &infixes))).collect();
        // A rule that holds all comparisons means them to bind alike.
        if levels.contains(&level_of(Infix, "<")) {
            levels.remove(&level_of(Infix, "=="));
        }
        let is_mixed = levels.len() > 1;
        let level = levels.pop_first().flatten().filter(|_| !is_mixed);
        Operator { production, fixity, level, is_mixed }
    };
    found.iter().map(operator).collect()
}

fn level_of(fixity: Fixity, sign: &str) -> Option<usize> {
    LEVELS.iter().position(|&(its_fixity, _, signs)| {
        its_fixity == fixity && signs.split(' ').any(|known| known == sign)
    })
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
        "=" if has("==") || has("eq") || has("eqeq") => "assign",
        "/=" if !has("*=") => "neq",
        "^" if has("**") || (has("&") && has("|")) => "xor",
        _ => sign,
    }
}

/// Lists the terminals that `symbol` stands for. A nonterminal such as `( '+' | '-' )` has one for
/// each alternative, and any other has none.
fn terminals_of(grammar: &Grammar, symbol: Symbol) -> Vec<TerminalId> {
    let head = match symbol {
        Symbol::Terminal(terminal) => return vec![terminal],
        Symbol::Nonterminal(head) => head,
    };
    let terminals = grammar.alternatives(head).map(|production| match *production.body {
        [Symbol::Terminal(only)] => Some(only),
        _ => None,
    });
    terminals.collect::<Option<_>>().unwrap_or_default()
}

/// Spells a token as [`LEVELS`] does, by its `text` or else by its `name`.
fn spelling(name: &str, text: Option<&str>) -> String {
    let is_known =
        |sign: &&str| [Infix, Prefix, Postfix].iter().any(|&at| level_of(at, sign).is_some());
    if let Some(text) = text.filter(is_known) {
        return text.to_owned();
    }
    let unquoted = ['\'', '"'].iter().find_map(|&mark| name.strip_prefix(mark)?.strip_suffix(mark));
    let name = unquoted.unwrap_or(name).to_lowercase().replace('_', "");
    let rests = NAME_PREFIXES.iter().filter_map(|prefix| name.strip_prefix(prefix));
    let mut stems =
        rests.flat_map(|rest| NAME_SUFFIXES.iter().filter_map(|end| rest.strip_suffix(end)));
    stems.find(is_known).unwrap_or(&name).to_owned()
}
