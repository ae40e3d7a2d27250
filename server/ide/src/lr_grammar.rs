//! The grammar that LR tables are built from.
//!
//! Lowering makes choices that the author did not: repeats are right-recursive, and the literals and
//! classes of a character grammar are nonterminals. Neither may cause a conflict of its own. This
//! grammar has the same symbols and sentences as the file's, and as many trees for each.

mod atoms;
mod repeats;

use std::borrow::Cow;

use cfg_base::present::Spelling;
use cfg_syntax::Source;
use cfg_syntax::ast::Count;
use cfg_theory::lr::{Automaton, Conflict, Item, Method};
use cfg_theory::{
    Budget, Grammar, Id, IdVec, NonterminalId, Origin, Place, Production, ProductionId, Stopped,
    Symbol, TerminalId,
};
use rustc_hash::FxHashSet;

pub struct LrGrammar<'s> {
    source: &'s Source,
    pub grammar: Cow<'s, Grammar>,
    /// This is empty where the grammar is the file's own.
    originals: IdVec<ProductionId, Original>,
    /// The file's own augmentation stands in for the rule that an automaton adds.
    augmentation: Option<ProductionId>,
}

/// The kind of table that is wanted.
#[derive(Clone, Copy)]
pub struct TableKind {
    pub method: Method,
    pub has_precedence: bool,
}

/// A production stands for this one of the file's.
struct Original {
    production: ProductionId,
    /// Each symbol of the body comes from this position.
    positions: Vec<usize>,
    /// Of two reductions in one cell, that with the higher priority is made.
    priority: i64,
}

/// Each symbol comes with its position in the file's production.
type Body = Vec<(Symbol, usize)>;

impl TableKind {
    pub fn resolved(method: Method) -> Self {
        Self { method, has_precedence: true }
    }
}

impl<'s> LrGrammar<'s> {
    /// Keeps every repeat right-recursive.
    pub fn new(source: &'s Source) -> Self {
        Self::turning(source, &[])
    }

    /// Expands each repeat the way that suits the table, as far as the budget goes.
    pub fn suited(
        source: &'s Source,
        kind: TableKind,
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        Self::suited_from(source, source.grammar.start(), kind, budget)
    }

    /// Does what [`Self::suited`] does, for one of the file's start symbols.
    pub(crate) fn suited_from(
        source: &'s Source,
        start: NonterminalId,
        kind: TableKind,
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        repeats::best(source, start, kind, budget)
    }

    /// Returns the grammar of the file's tool, if that has its own way to expand EBNF. It merges
    /// equal bodies, so a sentence may have fewer trees there.
    pub(crate) fn of_tool(source: &'s Source, start: NonterminalId) -> Option<Self> {
        let multiplied = source.multiplied()?;
        let originals = multiplied.origins.values().map(|origin| Original {
            production: origin.production,
            positions: origin.positions.clone(),
            priority: origin.priority,
        });
        let grammar = Cow::Owned(multiplied.grammar.with_start(start));
        Some(Self { source, grammar, originals: originals.collect(), augmentation: None })
    }

    pub(crate) fn starting_at(self, start: NonterminalId) -> Self {
        Self { grammar: Cow::Owned(self.grammar.with_start(start)), ..self }
    }

    /// Makes the grammar for tables and traces. It does not augment again or end the input again
    /// where the file does so itself, so that the states are those of the lecture.
    pub fn to_show(source: &'s Source, kind: TableKind, budget: &mut Budget) -> Self {
        let suited = Self::suited(source, kind, budget).unwrap_or_else(|_| Self::new(source));
        let (augmentation, marker) = (source.lecture().augmentation, source.lecture().end_marker);
        if augmentation.is_none() && marker.is_none() {
            return suited;
        }
        let mut builder = suited.grammar.rebuild();
        for Production { head, body, .. } in suited.grammar.productions() {
            let unmarked = marker.and_then(|it| body.strip_suffix(&[it.into()]));
            builder.production(head, unmarked.unwrap_or(body));
        }
        let start = augmentation.and_then(|it| source.grammar.production(it).body[0].nonterminal());
        let grammar = Cow::Owned(builder.finish(start.unwrap_or(source.grammar.start())));
        Self { grammar, augmentation, ..suited }
    }

    pub fn is_the_files_own(&self) -> bool {
        self.originals.is_empty()
    }

    pub fn table(&self, kind: TableKind, budget: &mut Budget) -> Result<Automaton<'_>, Stopped> {
        let mut automaton = Automaton::new(&self.grammar, kind.method, budget)?;
        if self.originals.values().any(|original| original.priority != 0) {
            automaton =
                automaton.prioritize(|production| self.originals[production].priority, budget)?;
        }
        if kind.has_precedence { automaton.resolve(budget) } else { Ok(automaton) }
    }

    pub fn original(&self, production: ProductionId) -> ProductionId {
        self.originals.get(production).map_or(production, |it| it.production)
    }

    pub fn original_place(&self, place: Place) -> Place {
        let Some(Original { production, positions, .. }) = self.originals.get(place.production)
        else {
            return place;
        };
        Place { production: *production, position: positions[place.position] }
    }

    /// Tells the conflict in the file's own productions.
    pub fn original_conflict(&self, conflict: &Conflict) -> Conflict {
        let (mut shifts, mut seen) = (Vec::new(), FxHashSet::default());
        for &item in &conflict.shifts {
            let place = item
                .production
                .map(|production| self.original_place(Place { production, position: item.dot }));
            let item =
                place.map_or(item, |it| Item { production: Some(it.production), dot: it.position });
            if seen.insert(item) {
                shifts.push(item);
            }
        }
        let mut reductions: Vec<_> =
            conflict.reductions.iter().map(|&it| self.original(it)).collect();
        reductions.sort();
        Conflict { shifts, reductions, ..conflict.clone() }
    }

    pub fn original_symbols(&self, symbols: &[Symbol]) -> Vec<Symbol> {
        let written = symbols.iter().filter(|&&symbol| !self.is_marker(symbol));
        let original = |&symbol: &Symbol| match self.first_round(symbol) {
            Some(round) => self.original_symbols(round),
            None => vec![symbol],
        };
        written.flat_map(original).collect()
    }

    /// In a tool's grammar `x*` stands for at least one round, though in the file it may be empty.
    fn first_round(&self, symbol: Symbol) -> Option<&[Symbol]> {
        let list = symbol.nonterminal()?;
        let is_list = self.source.map.helpers.get(&list)?.count == Count::ANY;
        let round = self.grammar.alternatives(list).next()?.body;
        (is_list && !round.contains(&symbol)).then_some(round)
    }

    /// Whether it may come only from an atom that could not be expanded.
    pub fn is_doubtful(&self, conflict: &Conflict) -> bool {
        let is_of_atom =
            |&it: &ProductionId| self.source.map.atoms.contains(&self.grammar.production(it).head);
        conflict.reductions.iter().any(is_of_atom)
    }

    /// Whether another expansion might be without it.
    pub fn may_avoid(&self, conflict: &Conflict) -> bool {
        self.is_doubtful(conflict)
            || repeats::involved(self.source, &self.original_conflict(conflict)).next().is_some()
    }

    fn turning(source: &'s Source, loops: &[NonterminalId]) -> Self {
        let (own, mut originals) = (&source.grammar, IdVec::default());
        let expander = atoms::Expander::new(source);
        if loops.is_empty() && expander.is_none() {
            return Self { source, grammar: Cow::Borrowed(own), originals, augmentation: None };
        }
        let mut builder = own.rebuild();
        for production in own.productions() {
            let turned = repeats::turned(source, production, loops);
            let is_turned = turned.is_some();
            let mut bodies =
                turned.unwrap_or_else(|| vec![production.body.iter().copied().zip(0..).collect()]);
            if let Some(expander) = &expander {
                bodies = bodies.iter().flat_map(|it| expander.expand(it)).collect();
            }
            for body in bodies {
                let (mut symbols, mut positions): (Vec<_>, Vec<_>) = body.into_iter().unzip();
                let mut id = builder.production(production.head, &symbols);
                // Two productions that have become equal are an ambiguity, so a marker keeps both.
                if id.index() < originals.len() {
                    let marker = builder
                        .nonterminal(&format!("\n{}", production.id.index()), Origin::Helper);
                    if builder.production(marker, &[]).index() == originals.len() {
                        originals.push(Original {
                            production: production.id,
                            positions: Vec::new(),
                            priority: 0,
                        });
                    }
                    symbols.push(marker.into());
                    positions.push(production.body.len().saturating_sub(1));
                    id = builder.production(production.head, &symbols);
                }
                if id.index() == originals.len() {
                    originals.push(Original { production: production.id, positions, priority: 0 });
                }
                // What the author did not write takes no level from its last terminal.
                if is_turned {
                    builder.set_production_precedence(id, None);
                }
            }
        }
        Self {
            source,
            grammar: Cow::Owned(builder.finish(own.start())),
            originals,
            augmentation: None,
        }
    }

    fn is_marker(&self, symbol: Symbol) -> bool {
        symbol
            .nonterminal()
            .is_some_and(|it| it.index() >= self.source.grammar.nonterminals().len())
    }
}

impl Spelling for LrGrammar<'_> {
    fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    fn spelled(&self, symbol: Symbol) -> Cow<'_, str> {
        if self.is_marker(symbol) { "(ε)".into() } else { self.source.spelled(symbol) }
    }

    fn arrow(&self) -> &str {
        self.source.arrow()
    }

    fn separator(&self, before: &str, next: &str) -> &str {
        self.source.separator(before, next)
    }

    fn number_of(&self, production: ProductionId) -> String {
        self.source.number_of(self.original(production))
    }

    fn end_marker(&self) -> Option<TerminalId> {
        self.source.end_marker()
    }

    fn augmentation(&self) -> Option<Production<'_>> {
        self.augmentation.map(|it| self.source.grammar.production(it))
    }

    fn line_of_rule(&self, head: NonterminalId) -> Option<usize> {
        self.source.line_of_rule(head)
    }

    fn line_of_production(&self, production: ProductionId) -> Option<usize> {
        self.source.line_of_production(self.original(production))
    }
}

#[cfg(test)]
mod tests {
    use cfg_theory::classes::Class;
    use cfg_theory::sentences::{Parser, ShortestSentences};

    use super::*;
    use crate::classes::classify;
    use crate::testing::{read, snapshot};

    const LR: [Class; 4] = [Class::Lr0, Class::Slr1, Class::Lalr1, Class::Lr1];

    fn holds(text: &str) -> [Option<bool>; 4] {
        let classes = classify(&snapshot(text));
        LR.map(|it| classes.get(it).holds())
    }

    #[test]
    fn atoms_cause_no_conflict_of_their_own() {
        let holds = |rules| holds(&format!("# cfg: scannerless\n{rules}"));
        assert_eq!(holds(r#"s -> "a" "b" "c" | [a-z] "b" "d""#), [Some(true); 4]);
        assert_eq!(holds(r#"s -> "ab" "cd" | "abc" "e""#), [Some(true); 4]);
        assert_eq!(holds(r#"s -> [a-z] | "a""#), [Some(false); 4]);
        assert_eq!(holds(r#"s -> "ab" | "a" "b""#), [Some(false); 4]);
        assert_eq!(holds(r#"s -> /a+/ "ab""#), [None; 4]);
    }

    #[test]
    fn the_classes_take_repeats_as_the_target_does() {
        assert_eq!(
            holds("l -> 'v' (',' 'v')* ','?"),
            [Some(false), Some(true), Some(true), Some(true)]
        );
    }

    #[test]
    fn every_sentence_keeps_its_number_of_trees() {
        const PARTS: [&str; 9] =
            ["\"a\"", "\"b\"", "\"ab\"", "[ab]", "[a-c]", "t", "\"a\"*", "[bc]+", "t?"];
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), &mut Budget::new(u64::MAX));
        for _ in 0..100 {
            let mut body = || {
                (0..rng.usize(1..4)).map(|_| PARTS[rng.usize(..9)]).collect::<Vec<_>>().join(" ")
            };
            let text = format!(
                "# cfg: scannerless\ns -> {} | {}\nt -> {} | \"c\"",
                body(),
                body(),
                body()
            );
            let source = read(&text);
            let loops: Vec<_> = source.map.helpers.keys().copied().collect();
            let variant = LrGrammar::turning(&source, &loops);
            let parsers = [Parser::new(&source.grammar), Parser::new(&variant.grammar)];
            for parser in &parsers {
                let mut sentences = ShortestSentences::new(parser.grammar(), 3);
                while let Some(sentence) = sentences.next(budget).unwrap() {
                    let [own, other] = parsers
                        .each_ref()
                        .map(|it| it.parse(&sentence, budget).unwrap().count(budget));
                    assert_eq!(own, other, "{text}");
                }
            }
        }
    }
}
