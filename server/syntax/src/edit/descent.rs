//! Finds the old production that each new one is made from.
//!
//! A transformation hands over only a grammar, so this is worked out afterwards. A new body is read as
//! a sentential form of the old grammar, in which a *variant* such as `sum_level` stands for its
//! origin `sum`, and a *part* for the symbols that were extracted into it. Its tree then tells which
//! alternative was copied, and which others were inlined there.

use cfg_base::limits::{MAX_NESTING, TRANSFORMATION_STEPS};
use cfg_theory::sentences::Parser;
use cfg_theory::{
    Budget, Grammar, IdVec, Node, NonterminalId, Origin, Production, ProductionId, Role, Symbol,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// An old production, and what became of each of its symbols in a new one.
pub(super) struct Descent {
    pub(super) origin: ProductionId,
    pub(super) fates: Vec<Fate>,
}

pub(super) enum Fate {
    /// It stands at this position of the new body, itself or as a variant.
    Stays(usize),
    /// It is within the part at this position of the new body.
    Extracted(usize),
    /// One of its alternatives has taken its place.
    Inlined(Descent),
}

/// Relates a changed grammar to the old one, whose ids it shares.
pub(super) struct Ancestry<'a> {
    pub(super) old: &'a Grammar,
    pub(super) new: &'a Grammar,
    by_sides: FxHashMap<(NonterminalId, &'a [Symbol]), ProductionId>,
    /// The old productions that the new grammar has too.
    surviving: FxHashSet<ProductionId>,
}

impl Descent {
    /// Visits this descent and all within it.
    pub(super) fn walk<'d>(&'d self, visit: &mut impl FnMut(&'d Self)) {
        visit(self);
        for fate in &self.fates {
            if let Fate::Inlined(inner) = fate {
                inner.walk(visit);
            }
        }
    }

    /// Whether the new body has just the old symbols, or their variants.
    pub(super) fn is_copy(&self) -> bool {
        self.fates.iter().all(|fate| matches!(fate, Fate::Stays(_)))
    }
}

impl Fate {
    /// Lists the positions in the new body that the old symbol has come to.
    pub(super) fn positions(&self) -> Vec<usize> {
        match self {
            Self::Stays(position) | Self::Extracted(position) => vec![*position],
            Self::Inlined(inner) => inner.fates.iter().flat_map(Self::positions).collect(),
        }
    }
}

impl<'a> Ancestry<'a> {
    pub(super) fn new(old: &'a Grammar, new: &'a Grammar) -> Self {
        let by_sides: FxHashMap<_, _> =
            old.productions().map(|old| ((old.head, old.body), old.id)).collect();
        let surviving = new.productions().filter_map(|new| by_sides.get(&(new.head, new.body)));
        Self { old, new, surviving: surviving.copied().collect(), by_sides }
    }

    pub(super) fn budget() -> Budget {
        Budget::new(TRANSFORMATION_STEPS)
    }

    /// Whether the old grammar has this very production.
    pub(super) fn is_old(&self, new: Production<'_>) -> bool {
        self.by_sides.contains_key(&(new.head, new.body))
    }

    pub(super) fn survives(&self, old: ProductionId) -> bool {
        self.surviving.contains(&old)
    }

    /// Whether it only leads from one variant to another, as `sum : sum_level` does.
    pub(super) fn is_link(&self, new: Production<'_>) -> bool {
        matches!(*new.body, [Symbol::Nonterminal(only)]
            if only != new.head && original(self.new, only) == original(self.new, new.head))
    }

    /// Returns the symbols that a nonterminal stands for, if it is a part.
    pub(super) fn part(&self, nonterminal: NonterminalId) -> Option<&'a [Symbol]> {
        let is_part = matches!(
            self.new.origin(nonterminal),
            Origin::Derived { role: Role::Part | Role::Terminal(_), .. }
        );
        let mut alternatives = self.new.alternatives(nonterminal);
        Some(alternatives.next()?.body).filter(|_| is_part && alternatives.len() == 0)
    }

    /// Writes out the parts in a new body. Each symbol comes with the position that it is from.
    pub(super) fn flattened(&self, body: &[Symbol]) -> Vec<(Symbol, usize)> {
        let mut flat = Vec::new();
        let mut pending: Vec<_> = body.iter().copied().zip(0..body.len()).rev().collect();
        while let Some((symbol, position)) = pending.pop() {
            match symbol.nonterminal().and_then(|nonterminal| self.part(nonterminal)) {
                Some(inner) => pending.extend(inner.iter().rev().map(|&inner| (inner, position))),
                None => flat.push((symbol, position)),
            }
        }
        flat
    }

    /// There is no descent for a body that is not a sentential form, such as one with a tail.
    pub(super) fn descent(&self, new: Production<'_>, budget: &mut Budget) -> Option<Descent> {
        let head = self.as_old(new.head.into())?.nonterminal()?;
        let flat = self.flattened(new.body);
        let form: Vec<_> =
            flat.iter().map(|&(symbol, _)| self.as_old(symbol)).collect::<Option<_>>()?;
        let mut fates = flat.iter().map(|&(symbol, position)| {
            if new.body[position] == symbol {
                Fate::Stays(position)
            } else {
                Fate::Extracted(position)
            }
        });
        if let Some(&origin) = self.by_sides.get(&(head, &form[..])) {
            return Some(Descent { origin, fates: fates.collect() });
        }
        // The smallest tree is the likeliest, and a production that is gone was likelier used.
        let likelihood = |old: Production<'_>| if self.survives(old.id) { 0.3 } else { 0.5 };
        let likelihoods: IdVec<_, _> = self.old.productions().map(likelihood).collect();
        let rooted = self.old.without_precedence().with_start(head);
        let parser = Parser::new(&rooted);
        let (tree, _) =
            parser.parse(&form, budget).ok()?.most_probable(&likelihoods, budget).ok()??;
        match self.fate(&mut tree.nodes.into_iter(), &mut fates, 0)? {
            Fate::Inlined(descent) => Some(descent),
            Fate::Stays(_) | Fate::Extracted(_) => None,
        }
    }

    /// Takes one subtree from `nodes`, and the fates of its leaves from `leaves`.
    fn fate(
        &self,
        nodes: &mut impl Iterator<Item = Node>,
        leaves: &mut impl Iterator<Item = Fate>,
        depth: usize,
    ) -> Option<Fate> {
        let origin = match nodes.next().filter(|_| depth <= MAX_NESTING)? {
            Node::Leaf(_) => return leaves.next(),
            Node::Branch(origin) => origin,
        };
        let body = self.old.production(origin).body.iter();
        let fates = body.map(|_| self.fate(nodes, leaves, depth + 1)).collect::<Option<_>>()?;
        Some(Fate::Inlined(Descent { origin, fates }))
    }

    /// Returns the old symbol that a new one is, or is a variant of.
    fn as_old(&self, symbol: Symbol) -> Option<Symbol> {
        let Some(nonterminal) = symbol.nonterminal() else { return Some(symbol) };
        let original = original(self.new, nonterminal);
        let is_derived = matches!(self.new.origin(original), Origin::Derived { .. });
        (!is_derived).then_some(original.into())
    }
}

/// Returns the nonterminal that this is a variant of, or else itself. A variant has some of the trees
/// of its origin, and no others.
pub(super) fn original(grammar: &Grammar, mut nonterminal: NonterminalId) -> NonterminalId {
    while let Origin::Derived {
        from,
        role: Role::Start | Role::Base | Role::NonEmpty | Role::Level | Role::Closed | Role::Open,
    } = grammar.origin(nonterminal)
    {
        nonterminal = from;
    }
    nonterminal
}

/// Returns the old nonterminal that this was made for, in whatever role, or else itself.
pub(super) fn ancestor(grammar: &Grammar, mut nonterminal: NonterminalId) -> NonterminalId {
    while let Origin::Derived { from, .. } = grammar.origin(nonterminal) {
        nonterminal = from;
    }
    nonterminal
}
