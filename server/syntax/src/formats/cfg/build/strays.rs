//! The lines that are no rules: prose, rules that are not context-free, and broken ones.

use cfg_base::text::Span;

use super::Builder;
use crate::ast::{BrokenText, NameKind, Reference};
use crate::formats::cfg::bodies::{Piece, span_of, stray_pieces};
use crate::formats::cfg::evidence::Evidence;
use crate::formats::cfg::hierarchy::{self, GeneralRule};
use crate::formats::cfg::meaning::{Dictionary, Meaning};
use crate::formats::cfg::skeleton::Stray;
use crate::style::Notation;

impl Builder<'_> {
    /// Returns the prose.
    pub(super) fn add_strays(&mut self) -> Vec<Span> {
        let (mut prose, mut general_rules) = (Vec::new(), Vec::new());
        for stray in &self.evidence.skeleton.strays {
            if self.dictionary.conventions.prose && self.is_prose(stray) {
                prose.push(stray.span);
            } else if let Some(rule) = self.add_general_rule(stray) {
                general_rules.push(rule);
            } else {
                self.add_broken_line(stray);
            }
        }
        self.problems.extend(hierarchy::problem(self.evidence.text, self.ast, &general_rules));
        prose
    }

    /// A line that starts with one of the grammar's nonterminals may be a rule without its arrow.
    fn is_prose(&self, stray: &Stray) -> bool {
        let Evidence { text, names, bodies, .. } = self.evidence;
        let first = stray.first.span.of(text);
        let is_nonterminal = |kind| {
            matches!(
                self.dictionary.look_up(kind, first)[..],
                [(_, Meaning::Symbol(NameKind::Nonterminal, _))]
            )
        };
        let has_rule = names.has_rule(&stray.first.name(text)) && is_nonterminal(stray.first.kind);
        let lacks_rule = bodies.spellings.get(first).is_some_and(|&kind| is_nonterminal(kind));
        // A name with no rule is also what a list of tokens starts its lines with.
        let is_alone = stray.span == stray.first.span && self.evidence.skeleton.strays.len() > 2;
        !(stray.has_notation || has_rule || (lacks_rule && !is_alone))
    }

    /// It counts as a broken rule of each nonterminal on its left side.
    fn add_general_rule(&mut self, stray: &Stray) -> Option<GeneralRule> {
        let (Evidence { text, tokens, names, .. }, arrow) = (self.evidence, stray.late_arrow?);
        let mut conventions = self.dictionary.conventions.clone();
        // A left side such as `aB` shows that the whole line is written without spaces.
        if !stray.joined_heads(text).is_empty() {
            conventions.notation = Notation::Compact;
        }
        let dictionary = Dictionary { names, conventions: &conventions };
        let pieces = stray_pieces(text, tokens, stray, names, &conventions);
        let before = &pieces[..pieces.partition_point(|it| it.span.end() <= arrow.start())];
        let after = &pieces[pieces.partition_point(|it| it.span.start() < arrow.end())..];
        let left = self.mentions(dictionary, before);
        let is_nonterminal = |it: &Reference| self.ast.name(it.name).kind == NameKind::Nonterminal;
        let heads: Vec<_> = left.iter().copied().filter(is_nonterminal).collect();
        if left.len() < 2 || heads.is_empty() {
            return None;
        }
        let bodies: Vec<_> =
            after.split(Piece::is_bar).map(|body| self.mentions(dictionary, body)).collect();
        let is_contracting = bodies.iter().any(|it| it.len() < left.len());
        let mut mentions = [left, bodies.concat()].concat();
        for head in heads {
            let (span, mentions) = (stray.span, std::mem::take(&mut mentions));
            self.ast.broken.push(BrokenText {
                span,
                head: Some(head),
                starts_rule: false,
                mentions,
            });
        }
        Some(GeneralRule { left: span_of(before)?, is_contracting })
    }

    fn add_broken_line(&mut self, stray: &Stray) {
        let Evidence { text, tokens, names, .. } = self.evidence;
        self.problems.push(stray.problem.clone());
        let pieces = stray_pieces(text, tokens, stray, names, self.dictionary.conventions);
        let mentions = self.mentions(self.dictionary, &pieces);
        let head = stray
            .first
            .can_be_head(text)
            .then(|| self.reference(stray.first, NameKind::Nonterminal));
        self.ast.broken.push(BrokenText {
            span: stray.span,
            head,
            starts_rule: stray.starts_rule,
            mentions,
        });
    }
}
