//! The one check that an edited text means exactly what it is supposed to: it has the intended
//! grammar, the same lexer, the same attachments, and no new syntax error.

use cfg_base::limits::PATTERN_COMPARISON_STEPS;
use cfg_base::present::{Spelling, Text, text};
use cfg_theory::analysis::{Nullable, Recursion};
use cfg_theory::{Budget, Grammar, IdVec, NonterminalId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Editor;
use crate::ast::AttachmentKind;
use crate::map::Construct;
use crate::{Problem, Source, lexer};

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

/// The attachments that an edit writes anew, by the head and the body that they are to have. Those
/// of a rule have no body.
pub(super) type Rewritten<'a> =
    Vec<(NonterminalId, Option<&'a [Symbol]>, Vec<(AttachmentKind, String)>)>;

/// The attachments of each rule and alternative, by its head and body as in [`Rewritten`].
type Attached<'s> = FxHashMap<(Symbol, Option<Vec<Symbol>>), Vec<PlacedAttachment<'s>>>;

/// An attachment and where it stands, in terms that an edit elsewhere does not change.
#[derive(PartialEq)]
struct PlacedAttachment<'s> {
    /// How many starts and ends of expressions precede it in its alternative.
    position: usize,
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
        if self.is_helper(symbol) && !self.is_atom(symbol) {
            Appearance::Construct
        } else {
            Appearance::Named(self.grammar.name(symbol))
        }
    }

    /// Whether it is an empty helper such as `$@1`, which marks a place in an alternative.
    pub fn is_marker(&self, nonterminal: NonterminalId) -> bool {
        self.map.helpers.get(&nonterminal).is_some_and(|construct| {
            construct.marks.is_none()
                && !construct.is_parenthesised
                && construct.alternatives == [[]]
        })
    }

    /// Whether it is a helper such as ANTLR's `.` or `~A`, which stands for a choice between terminals.
    pub(super) fn is_wildcard(&self, nonterminal: NonterminalId) -> bool {
        let is_choice =
            |construct: &Construct| construct.is_parenthesised && construct.marks.is_none();
        self.map.helpers.get(&nonterminal).is_some_and(is_choice)
            && self.spell(nonterminal).starts_with(['.', '~'])
    }

    /// Returns `construct` in a form that an edit elsewhere does not change. The terminals of a
    /// wildcard come in the order of their first uses.
    fn comparable(&self, helper: NonterminalId, mut construct: Construct) -> Construct {
        if self.is_wildcard(helper) {
            construct.alternatives.sort();
        }
        construct
    }

    /// `intended` gives the symbol that each of the file's means.
    fn attached(&self, intended: impl Fn(Symbol) -> Option<Symbol>) -> Option<Attached<'_>> {
        let mut attached = Attached::default();
        // No edit changes the text of a template, whose uses come and go.
        let rules = self.own_rules().iter().filter(|rule| !self.map.instances.contains(&rule.head));
        for rule in rules.filter(|_| !self.ast.attachments.is_empty()) {
            let head = intended(rule.head.into())?;
            for found in self.attachments_of_rule(rule) {
                let placed =
                    PlacedAttachment { position: 0, kind: found.kind, text: &self[found.span] };
                let of_head = attached.entry((head, None)).or_default();
                if !of_head.contains(&placed) {
                    of_head.push(placed);
                }
            }
            for index in rule.alternatives.clone() {
                let alternative = &self.map.alternatives[index];
                let attachments = self.attachments_of(alternative);
                let Some(id) = alternative.production.filter(|_| !attachments.is_empty()) else {
                    continue;
                };
                let body = self.grammar.production(id).body.iter().map(|&symbol| intended(symbol));
                // The end of the first character stands for the start, which an attachment may share.
                let mut bounds = Vec::new();
                for expression in self.ast.body(&self.ast.alternatives[index])? {
                    expression.walk(&mut |inner| {
                        bounds.extend([inner.span.start() + 1, inner.span.end()])
                    });
                }
                bounds.sort();
                let placed = attachments.iter().map(|found| PlacedAttachment {
                    position: bounds.partition_point(|&bound| bound <= found.span.start()),
                    kind: found.kind,
                    text: &self[found.span],
                });
                attached
                    .entry((head, Some(body.collect::<Option<_>>()?)))
                    .or_default()
                    .extend(placed);
            }
        }
        Some(attached)
    }

    /// Finds a nonterminal whose left recursion the format's tool does not take.
    fn refused_left_recursion(&self) -> Option<NonterminalId> {
        if !self.tool().refused.contains(&"left-recursion") {
            return None;
        }
        let without_operators = self.map.operators.without_left_operands(&self.grammar);
        let grammar = without_operators.as_ref().unwrap_or(&self.grammar);
        let recursion = Recursion::left(grammar, &Nullable::new(grammar));
        self.grammar.nonterminals().find(|&head| recursion.contains(head))
    }
}

impl Editor<'_> {
    /// Refuses a result that the format's tool would, unless that refuses the file as it is.
    pub(super) fn refuse_what_the_tool_would(&self, written: &Source) -> Result<(), Text> {
        let is_new = |problem: &&Problem| {
            problem.is_refusal && self.problems.iter().all(|old| old.message != problem.message)
        };
        let left_recursion = || {
            let head = written
                .refused_left_recursion()
                .filter(|_| self.refused_left_recursion().is_none())?;
            Some(text!("{name} would be left-recursive", name = written.printer().symbol(head)))
        };
        if let Some(problem) = written.problems.iter().find(is_new) {
            return Err(Text::from("in the result, ") + problem.message.clone());
        }
        match self.extension.objection(self, written).or_else(left_recursion) {
            Some(reason) => Err(text!(
                "{tool} would refuse the result: {reason}",
                tool = self.tool().name,
                reason
            )),
            None => Ok(()),
        }
    }
}

impl Intention<'_> {
    pub(crate) fn is_met_by(&self, written: &Source) -> bool {
        self.is_met_with(written, &Rewritten::new())
    }

    pub(super) fn is_met_with(&self, written: &Source, rewritten: &Rewritten<'_>) -> bool {
        written.failure.is_none()
            && written.problems.len() <= self.source.problems.len()
            && self.has_same_rules(written, rewritten).unwrap_or(false)
            && self.source.has_same_lexer(written)
    }

    /// Compares the productions, their attachments, the precedence and the start symbol. There is no
    /// answer where the text has a symbol that was not intended.
    fn has_same_rules(&self, written: &Source, rewritten: &Rewritten<'_>) -> Option<bool> {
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

        let own_construct =
            |id: NonterminalId| self.source.comparable(id, self.source.map.helpers[&id].clone());
        let helpers = self.source.map.helpers.keys();
        let by_construct: FxHashMap<_, _> =
            helpers.map(|&id| (own_construct(id), Symbol::from(id))).collect();
        for (&helper, construct) in &written.map.helpers {
            let alternatives = construct.alternatives.iter().map(|body| translate(body, &meant));
            let alternatives = alternatives.collect::<Option<_>>()?;
            let excluded = translate(&construct.excluded, &meant)?;
            let translated = Construct { alternatives, excluded, ..*construct };
            meant[helper] = by_construct.get(&written.comparable(helper, translated)).copied();
        }

        let intended_for =
            |symbol: Symbol| symbol.nonterminal().map_or_else(|| named(symbol), |id| meant[id]);
        // All markers are alike, and their numbers shift with any edit, so one stands for them all.
        let unified = |symbol: Symbol| {
            let marker = symbol.nonterminal().filter(|&id| self.source.is_marker(id));
            marker.map_or(symbol, |id| by_construct[&own_construct(id)])
        };
        if !self.has_same_attachments(written.attached(intended_for)?, rewritten, unified)? {
            return Some(false);
        }

        let placeholder = self.source.placeholder();
        let expected = intended.productions().filter(|production| {
            (self.appearance)(production.head.into()) != Appearance::Absent
                && !placeholder.stands_in(production.body)
                && !self.source.map.atoms.contains(&production.head)
                && !self.source.is_marker(production.head)
        });
        let expected_count = expected.clone().count();
        let all_unified = |body: &[Symbol]| body.iter().copied().map(unified).collect::<Vec<_>>();
        let expected: FxHashSet<_> = expected
            .map(|wanted| {
                (
                    Symbol::from(wanted.head),
                    all_unified(wanted.body),
                    intended.production_precedence(wanted.id),
                )
            })
            .collect();
        // An alternative that has moved has its `%prec` with it, which the intended grammar lacks.
        let moved: FxHashSet<_> = rewritten
            .iter()
            .filter_map(|&(head, body, _)| Some((Symbol::from(head), all_unified(body?))))
            .collect();
        // An atom's name tells all that it derives, in however many blocks.
        let found = read.productions().filter(|production| {
            !written.map.atoms.contains(&production.head) && !written.is_marker(production.head)
        });
        for production in found.clone() {
            let (head, body) = (meant[production.head]?, translate(production.body, &meant)?);
            if !moved.contains(&(head, body.clone()))
                && !expected.contains(&(head, body, read.production_precedence(production.id)))
            {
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
            found.count() == expected_count && meant[read.start()] == Some(intended.start().into()),
        )
    }

    /// What was rewritten must be as planned, and all else as it was.
    fn has_same_attachments(
        &self,
        mut found: Attached<'_>,
        rewritten: &Rewritten<'_>,
        unified: impl Fn(Symbol) -> Symbol,
    ) -> Option<bool> {
        let key = |head: NonterminalId, body: Option<&[Symbol]>| {
            (
                Symbol::from(head),
                body.map(|body| body.iter().copied().map(&unified).collect::<Vec<_>>()),
            )
        };
        let mut expected = self.source.attached(|symbol| Some(unified(symbol)))?;
        if !expected.is_empty() {
            let sides = self.grammar.productions();
            let staying: FxHashSet<_> = sides
                .flat_map(|own| [key(own.head, None), key(own.head, Some(own.body))])
                .collect();
            expected.retain(|owner, _| staying.contains(owner));
        }
        let mut planned: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (head, body, attachments) in rewritten {
            let texts = attachments.iter().map(|(kind, text)| (*kind, text.as_str()));
            planned.entry(key(*head, *body)).or_default().extend(texts);
        }
        let is_as_planned = planned.into_iter().all(|(owner, planned)| {
            expected.remove(&owner);
            let read = found.remove(&owner).unwrap_or_default();
            read.len() == planned.len()
                && read.iter().all(|placed| planned.contains(&(placed.kind, placed.text)))
        });
        Some(is_as_planned && found == expected)
    }
}
