//! Puts the levels of precedence, and the marks that name them, into the `Ast`.

use cfg_base::present::text;
use cfg_base::text::{Span, is_space};
use rustc_hash::FxHashSet;

use crate::ast::{Ast, Definition, Level, NameKind, OwnLevel, Reference};
use crate::formats::cfg::bodies::Piece;
use crate::formats::cfg::names::Names;
use crate::formats::cfg::patterns;
use crate::formats::cfg::precedence::{LevelText, MARK};
use crate::formats::cfg::tokens::TokenKind;
use crate::formats::cfg::words::Word;
use crate::problem::Problem;

/// The cutter makes one piece of a mark. That is of a weight's kind, since it is no symbol either.
pub(super) fn is_mark(text: &str, piece: &Piece) -> bool {
    piece.kind == TokenKind::Weight && piece.span.of(text).starts_with(MARK)
}

/// Adds the levels and marks to the `Ast`, and finds their faults.
pub(super) struct Declarer<'a> {
    pub(super) text: &'a str,
    pub(super) names: &'a Names<'a>,
    pub(super) ast: &'a mut Ast,
    pub(super) problems: &'a mut Vec<Problem>,
}

impl Declarer<'_> {
    /// Each mark comes with the index of its alternative.
    pub(super) fn declare(&mut self, levels: &[LevelText], marks: &[(usize, Span)]) {
        let (text, mut declared) = (self.text, FxHashSet::default());
        for &LevelText { span, grouping, terminals: ref words } in levels {
            if words.is_empty() {
                let message = text!("expected the terminals of this level, as in `%left '+' '-'`");
                self.complain(Problem::new(span, message));
            }
            let mut terminals = Vec::new();
            for &word in words {
                terminals.extend(self.terminal(word));
                if !declared.insert(word.name(text)) {
                    let message = text!(
                        "`{name}` has a precedence already, and the first holds",
                        name = word.span.of(text)
                    );
                    self.complain(Problem::new(word.span, message));
                }
            }
            self.ast.precedence.levels.push(Level { span, grouping, terminals });
        }
        for &(alternative, mark) in marks {
            let name = mark.of(text)[MARK.len()..].trim_start_matches(is_space);
            if name.is_empty() {
                self.complain(Problem::new(mark, text!("expected a terminal after `%prec`")));
                continue;
            }
            let word = Word::at(Span::at(mark.end() - name.len(), name.len()), text);
            let Some(terminal) = self.terminal(word) else { continue };
            if !declared.contains(&word.name(text)) {
                let message = text!(
                    "`{name}` has no precedence; give it one, as with `%precedence {name}`",
                    name
                );
                self.complain(Problem::new(word.span, message));
            }
            self.ast.precedence.alternatives.push((alternative, OwnLevel::Like(terminal)));
        }
    }

    fn terminal(&mut self, word: Word) -> Option<Reference> {
        let (name, written) = (word.name(self.text), word.span.of(self.text));
        let is_quoted = word.kind == TokenKind::Quoted;
        let message = if !is_quoted && self.names.has_rule(written.trim_matches(['<', '>'])) {
            text!("`{written}` has a rule, and only a terminal can have a precedence", written)
        } else if name.is_empty() {
            text!("expected a terminal, but this is empty")
        } else if is_quoted && self.ast.lexing.is_scannerless && name.chars().count() > 1 {
            text!("in a character grammar, only a single character can have a precedence")
        } else {
            // A name that no rule uses stands for no text.
            let is_name =
                !is_quoted && name.chars().count() > 1 && name.starts_with(char::is_alphabetic);
            let kind = if is_name { NameKind::Opaque } else { NameKind::Terminal };
            // An escape means here what it means in a rule.
            let matcher = patterns::matcher(word.kind, written, &name).filter(|_| is_quoted);
            let (span, name) = (word.span, self.ast.add_name(&name, kind));
            self.ast
                .definitions
                .extend(matcher.map(|matcher| Definition::new(Some(name), span, matcher)));
            return Some(Reference { span, name });
        };
        self.complain(Problem::new(word.span, message));
        None
    }

    /// None of these faults can change a production.
    fn complain(&mut self, problem: Problem) {
        self.problems.push(Problem { is_harmless: true, ..problem });
    }
}
