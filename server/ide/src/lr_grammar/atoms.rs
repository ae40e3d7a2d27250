//! Literals and classes, spelled out as the characters that they stand for.
//!
//! An LR parser would have to reduce an atom before it knows which alternative it is in. Each class
//! multiplies its production, so a production with many keeps the later ones.

use cfg_base::limits::MAX_EXPANDED_ATOM_SYMBOLS;
use cfg_syntax::Source;
use cfg_theory::{NonterminalId, Symbol};

use super::Body;

/// One production becomes at most so many. The first that keeps the whole grammar small holds.
const MOST_COPIES: [usize; 5] = [4096, 512, 64, 8, 1];

pub(super) struct Expander<'s> {
    source: &'s Source,
    most_copies: usize,
}

/// Each position has the symbols that can stand there, and its place in the file's production.
type Choices = Vec<(Vec<Symbol>, usize)>;

impl<'s> Expander<'s> {
    /// Precedence speaks of the table of the grammar as lowered, so under it nothing is expanded.
    pub(super) fn new(source: &'s Source) -> Option<Self> {
        if source.map.atoms.is_empty() || source.grammar.has_precedence() {
            return None;
        }
        MOST_COPIES.into_iter().map(|most_copies| Self { source, most_copies }).find(Self::is_small)
    }

    pub(super) fn expand(&self, body: &Body) -> Vec<Body> {
        let mut bodies = vec![Body::new()];
        for (symbols, position) in self.choices(body) {
            let Some((&last, others)) = symbols.split_last() else { continue };
            let mut copies = Vec::new();
            for &symbol in others {
                copies.extend(bodies.iter().map(|it| [&it[..], &[(symbol, position)]].concat()));
            }
            for body in &mut bodies {
                body.push((last, position));
            }
            copies.append(&mut bodies);
            bodies = copies;
        }
        bodies
    }

    fn is_small(&self) -> bool {
        let grammar = &self.source.grammar;
        let (mut size, most) = (0, MAX_EXPANDED_ATOM_SYMBOLS + 2 * grammar.size());
        for production in grammar.productions() {
            let choices = self.choices(&production.body.iter().copied().zip(0..).collect());
            size += choices.iter().map(|it| it.0.len()).product::<usize>() * choices.len();
            if size > most {
                return false;
            }
        }
        true
    }

    fn choices(&self, body: &Body) -> Choices {
        let (mut choices, mut copies) = (Choices::new(), 1);
        for &(whole, position) in body {
            for &symbol in self.row(whole).unwrap_or(&[whole]) {
                let members =
                    self.class(symbol, self.most_copies / copies).unwrap_or_else(|| vec![symbol]);
                copies *= members.len();
                choices.push((members, position));
            }
        }
        choices
    }

    /// Returns the characters and classes of a literal.
    fn row(&self, symbol: Symbol) -> Option<&'s [Symbol]> {
        let mut alternatives = self.source.grammar.alternatives(self.atom(symbol)?);
        alternatives.next().filter(|_| alternatives.len() == 0).map(|it| it.body)
    }

    /// Returns the members of a class, unless it has more than `most`.
    fn class(&self, symbol: Symbol, most: usize) -> Option<Vec<Symbol>> {
        let alternatives = self.source.grammar.alternatives(self.atom(symbol)?);
        if !(1..=most).contains(&alternatives.len()) {
            return None;
        }
        let member = |body: &[Symbol]| match *body {
            [only @ Symbol::Terminal(_)] => Some(only),
            _ => None,
        };
        alternatives.map(|it| member(it.body)).collect()
    }

    fn atom(&self, symbol: Symbol) -> Option<NonterminalId> {
        symbol.nonterminal().filter(|it| self.source.map.atoms.contains(it))
    }
}
