//! The one check that an edited text means exactly what it is supposed to: it has the intended
//! grammar, the same lexer, the same attachments, and no new syntax error.

use cfg_base::limits::PATTERN_COMPARISON_STEPS;
use cfg_base::present::Spelling;
use cfg_theory::{Budget, Grammar, IdVec, NonterminalId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Attachment, AttachmentKind, Owner};
use crate::map::Construct;
use crate::{Source, lexer};

/// What the new text is to mean.
pub(crate) struct Intention<'a> {
    /// The file before the edit, whose helpers `grammar` shares.
    pub(crate) source: &'a Source,
    pub(crate) grammar: &'a Grammar,
    /// Tells how each symbol of `grammar` is to be written.
    pub(crate) appearance: &'a dyn Fn(Symbol) -> Appearance<'a>,
}

/// How a symbol of the intended grammar appears in the new text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Appearance<'a> {
    Named(&'a str),
    /// As the EBNF that this helper stands for.
    Construct,
    /// Nowhere.
    Absent,
}

/// An attachment and where it stands, in terms that an edit elsewhere does not change.
#[derive(PartialEq, Eq, Hash)]
struct AttachmentPlace<'s> {
    head: Symbol,
    /// The symbols of its alternative, or `None` if it is attached to the rule.
    body: Option<Vec<Symbol>>,
    /// How many attachments, and how many starts and ends of expressions, precede it there.
    position: (usize, usize),
    kind: AttachmentKind,
    text: &'s str,
}

impl Source {
    /// Whether `edited` has the same grammar, and no new syntax error.
    pub(crate) fn means_the_same(&self, edited: &Self) -> bool {
        if edited.grammar == self.grammar
            && self.ast.attachments.is_empty()
            && edited.ast.attachments.is_empty()
        {
            return edited.problems.len() <= self.problems.len() && self.has_same_lexer(edited);
        }
        let appearance = |symbol| self.appearance(symbol);
        Intention { source: self, grammar: &self.grammar, appearance: &appearance }
            .is_met_by(edited)
    }

    /// Whether `edited` cuts every text into the same terminals. Moving a pattern can change that,
    /// since the earlier of two wins a tie.
    pub(super) fn has_same_lexer(&self, edited: &Self) -> bool {
        // Without patterns, each terminal matches its name, and the names are in the grammar.
        let has_patterns = self.lexer.has_patterns() || edited.lexer.has_patterns();
        !has_patterns
            || lexer::difference(self, edited, &mut Budget::new(PATTERN_COMPARISON_STEPS)).is_none()
    }

    pub(crate) fn appearance(&self, symbol: Symbol) -> Appearance<'_> {
        if self.is_helper(symbol) && !self.is_atom(symbol) && !self.is_marker(symbol) {
            Appearance::Construct
        } else {
            Appearance::Named(self.grammar.name(symbol))
        }
    }

    /// Whether it is an empty helper such as `$@1`, which marks a place in an alternative.
    pub(super) fn is_marker(&self, symbol: Symbol) -> bool {
        self.is_helper(symbol)
            && !self.is_atom(symbol)
            && self.grammar.name(symbol).starts_with('$')
            && symbol.nonterminal().is_some_and(|helper| !self.map.helpers.contains_key(&helper))
    }

    /// Counts each attachment by its place. `intended` gives the symbol that each of the file's means.
    fn attachment_places(
        &self,
        intended: impl Fn(Symbol) -> Option<Symbol>,
    ) -> Option<FxHashMap<AttachmentPlace<'_>, usize>> {
        let mut places = FxHashMap::default();
        if self.ast.attachments.is_empty() {
            return Some(places);
        }
        let mut add = |head, body, position, attachment: &Attachment| {
            let place = AttachmentPlace {
                head,
                body,
                position,
                kind: attachment.kind,
                text: &self[attachment.span],
            };
            *places.entry(place).or_default() += 1;
        };
        for attachment in &self.ast.attachments {
            if let Owner::Rule(head) = attachment.owner {
                let rule = self.map.rule_at(head.start())?;
                add(intended(rule.head.into())?, None, (0, 0), attachment);
            }
        }
        for (alternative, written) in self.map.alternatives.iter().zip(&self.ast.alternatives) {
            let attachments = self.attachments_of(alternative);
            let Some(id) = alternative.production.filter(|_| !attachments.is_empty()) else {
                continue;
            };
            let production = self.grammar.production(id);
            let head = intended(production.head.into())?;
            let body: Vec<_> =
                production.body.iter().map(|&symbol| intended(symbol)).collect::<Option<_>>()?;
            // The end of the first character stands for the start, which an attachment may share.
            let mut bounds = Vec::new();
            for expression in self.ast.body(written)? {
                expression
                    .walk(&mut |inner| bounds.extend([inner.span.start() + 1, inner.span.end()]));
            }
            bounds.sort();
            for (index, attachment) in attachments.iter().enumerate() {
                let before = bounds.partition_point(|&bound| bound <= attachment.span.start());
                add(head, Some(body.clone()), (index, before), attachment);
            }
        }
        Some(places)
    }
}

impl Intention<'_> {
    pub(crate) fn is_met_by(&self, written: &Source) -> bool {
        written.failure.is_none()
            && written.problems.len() <= self.source.problems.len()
            && self.has_same_rules(written).unwrap_or(false)
            && self.source.has_same_lexer(written)
    }

    /// Compares the productions, their attachments, the precedence and the start symbol. There is no
    /// answer where the text has a symbol that was not intended.
    fn has_same_rules(&self, written: &Source) -> Option<bool> {
        let (intended, read) = (self.grammar, &written.grammar);
        // Find the intended symbol for each one that was read: by its name, or a helper by its EBNF.
        let mut by_name = FxHashMap::default();
        let symbols =
            intended.terminals().map(Symbol::from).chain(intended.nonterminals().map(Symbol::from));
        for symbol in symbols {
            if let Appearance::Named(name) = (self.appearance)(symbol) {
                by_name.insert((name, symbol.terminal().is_some()), symbol);
            }
        }
        let named = |symbol: Symbol| {
            by_name.get(&(read.name(symbol), symbol.terminal().is_some())).copied()
        };
        let mut meant: IdVec<NonterminalId, _> =
            read.nonterminals().map(|nonterminal| named(nonterminal.into())).collect();
        let translate = |body: &[Symbol], meant: &IdVec<NonterminalId, Option<Symbol>>| {
            let one = |&symbol: &Symbol| {
                symbol.nonterminal().map_or_else(|| named(symbol), |id| meant[id])
            };
            body.iter().map(one).collect::<Option<Vec<_>>>()
        };

        let helpers = self.source.map.helpers.iter();
        let by_construct: FxHashMap<_, _> =
            helpers.map(|(&id, construct)| (construct, Symbol::from(id))).collect();
        for (&helper, construct) in &written.map.helpers {
            let alternatives = construct.alternatives.iter().map(|body| translate(body, &meant));
            let alternatives = alternatives.collect::<Option<_>>()?;
            let excluded = translate(&construct.excluded, &meant)?;
            meant[helper] =
                by_construct.get(&Construct { alternatives, excluded, ..*construct }).copied();
        }

        let intended_for =
            |symbol: Symbol| symbol.nonterminal().map_or_else(|| named(symbol), |id| meant[id]);
        if self.source.attachment_places(Some)? != written.attachment_places(intended_for)? {
            return Some(false);
        }

        let placeholder = self.source.placeholder();
        let expected = intended.productions().filter(|production| {
            (self.appearance)(production.head.into()) != Appearance::Absent
                && !placeholder.stands_in(production.body)
                && !self.source.map.atoms.contains(&production.head)
        });
        let expected: FxHashSet<_> = expected
            .map(|wanted| {
                (Symbol::from(wanted.head), wanted.body, intended.production_precedence(wanted.id))
            })
            .collect();
        // An atom's name tells all that it derives, in however many blocks.
        let found =
            read.productions().filter(|production| !written.map.atoms.contains(&production.head));
        for production in found.clone() {
            let (head, body) = (meant[production.head]?, translate(production.body, &meant)?);
            if !expected.contains(&(head, &body[..], read.production_precedence(production.id))) {
                return Some(false);
            }
            for terminal in production.body.iter().filter_map(|symbol| symbol.terminal()) {
                if read.has_precedence()
                    && read.terminal_precedence(terminal)
                        != intended.terminal_precedence(named(terminal.into())?.terminal()?)
                {
                    return Some(false);
                }
            }
        }
        Some(
            found.count() == expected.len() && meant[read.start()] == Some(intended.start().into()),
        )
    }
}
