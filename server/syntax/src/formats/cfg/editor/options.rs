//! Edits to the options, which are written in the file's own style of comment.

use cfg_base::present::Text;
use cfg_base::text::{Edit, Span};

use super::Editor;
use crate::Doubt;
use crate::formats::Retained;
use crate::formats::cfg::arrow::Arrow;
use crate::formats::cfg::comments::marks_of;
use crate::formats::cfg::conventions::{Choice, Stated};
use crate::formats::cfg::tokens::TokenKind;
use crate::{BareNames, Source, Target};

/// The name and the value of an option that states a convention.
type Statement<'a> = (&'static str, &'a str);

impl Editor<'_> {
    /// Adds a line with `cfg: …` at the top of the file.
    pub fn add_option(&self, option: &str) -> Edit {
        let top = self.text.len() - self.text.trim_start_matches('\u{feff}').len();
        Edit::insert(top, spell_option(self.comment_marks(), option) + self.newline())
    }

    /// Adds `cfg: …` at the end of the line at `offset`, unless a comment is there already.
    pub fn add_trailing_option(&self, offset: usize, option: &str) -> Option<Edit> {
        let line = self.line_at(offset);
        let is_taken = !self.comments_in(line).is_empty() || self[line].trim_end().ends_with('\\');
        // NLTK takes a comment only on a line of its own.
        if is_taken || self.is_nltk_style() {
            return None;
        }
        let marks = Some(self.comment_marks())
            .filter(|it| !it.0.starts_with(['-', ';']))
            .unwrap_or(("#", ""));
        Some(Edit::insert(line.end(), format!("  {}", spell_option(marks, option))))
    }

    pub fn set_target(&self, target: Target) -> Edit {
        self.set_option("target", self.options.target.map(|it| it.1), target.name())
    }

    /// `name` is as the file spells it.
    pub fn set_start(&self, name: &str) -> Edit {
        self.set_option("start", self.options.start, name)
    }

    /// Adds `accept` lines below the last example, or else at the end of the file.
    pub fn add_examples(&self, sentences: &[String]) -> Result<Vec<Edit>, Text> {
        let (newline, marks) = (self.newline(), self.comment_marks());
        let line = |sentence: &String| {
            newline.to_owned() + &spell_option(marks, format!("accept {sentence}").trim_end())
        };
        let lines: String = sentences.iter().map(line).collect();
        let (above, lines) = match self.options.examples.last() {
            Some(last) => (last.comment.end(), lines),
            None => (self.text.trim_end().len(), format!("{newline}{lines}")),
        };
        let edits = vec![Edit::insert(self.line_at(above).end(), lines)];
        let after = self.edited(&edits);
        let has_all = after.options.examples.len() == self.options.examples.len() + sentences.len();
        match has_all && self.means_the_same(&after) {
            true => Ok(edits),
            false => Err("the new lines would be misread at the end of this file".into()),
        }
    }

    /// Completes edits that are meant to change how one place is read, so that they change no other.
    ///
    /// The first quote in a file, say, would make every bare word an undefined nonterminal.
    pub fn settle(&self, edits: Vec<Edit>) -> Vec<Edit> {
        let mut kept = Stated::default();
        let with = |kept: &Stated| [self.state(kept), edits.clone()].concat();
        let after = self.edited(&edits);
        let doubts_marks =
            |it: &Source| it.doubts.iter().any(|doubt| doubt.name == Doubt::BARE_PUNCTUATION);
        if after.style.notation != self.style.notation
            || after.failure.is_some()
            || (doubts_marks(&after) && !doubts_marks(self))
        {
            kept.notation = Some(self.style.notation);
        }
        let after = self.edited(&with(&kept));
        let is_undefined_now = |name| {
            after.grammar.nonterminal_named(name).is_some_and(|it| !after.grammar.is_defined(it))
        };
        let mut bare = self
            .grammar
            .terminals()
            .map(|it| self.spell(it))
            .filter(|it| self.grammar.nonterminal_named(it).is_none());
        if bare.any(is_undefined_now) {
            kept.bare_names = Some(self.style.bare_names);
        }
        if after.style.separator != self.style.separator {
            kept.commas = Some(self.conventions.commas);
        }
        with(&kept)
    }

    pub(in crate::formats::cfg) fn state(&self, stated: &Stated) -> Vec<Edit> {
        self.statements(&stated.options())
    }

    /// Adds the fewest options that keep the file's conventions, and make `written` as intended.
    pub(super) fn with_options_needed(
        &self,
        edits: Vec<Edit>,
        mut written: Source,
        is_intended: impl Fn(&Source) -> bool,
    ) -> Option<Vec<Edit>> {
        let with =
            |statements: &[Statement<'_>]| [self.statements(statements), edits.clone()].concat();
        let mut statements: Vec<Statement<'_>> = Vec::new();
        while !is_intended(&written) {
            let Some(Retained::Cfg(file)) = &written.format else { return None };
            let (own, known) = (self.conventions.options(), statements.len());
            let pairs = own.into_iter().zip(file.conventions.options());
            let lost = pairs.filter(|(own, new)| own != new).map(|(own, _)| own);
            // Any option keeps a file from being taken for settings.
            let any = written.failure.map(|_| ("notation", self.conventions.notation.word()));
            let strict = self
                .has_lost_undefined_names(&written)
                .then_some(("bare-names", BareNames::Nonterminals.word()));
            for statement in any.into_iter().chain(strict).chain(lost) {
                if !statements.iter().any(|it| it.0 == statement.0) {
                    statements.push(statement);
                }
            }
            if statements.len() == known {
                return None;
            }
            written = self.edited(&with(&statements));
        }
        for index in (0..statements.len()).rev() {
            let fewer = [&statements[..index], &statements[index + 1..]].concat();
            if !fewer.is_empty() && is_intended(&self.edited(&with(&fewer))) {
                statements = fewer;
            }
        }
        Some(with(&statements))
    }

    /// A name without a rule becomes a terminal once no head that looks like it is left.
    fn has_lost_undefined_names(&self, written: &Source) -> bool {
        let old = &self.grammar;
        let mut undefined =
            old.nonterminals().filter(|&it| !old.is_defined(it)).map(|it| old.name(it));
        undefined.any(|it| {
            written.grammar.terminal_named(it).is_some() && old.terminal_named(it).is_none()
        })
    }

    fn statements(&self, statements: &[Statement<'_>]) -> Vec<Edit> {
        let existing =
            |name| self.options.conventions.iter().find(|it| it.name == name).map(|it| it.value);
        statements
            .iter()
            .map(|&(name, value)| self.set_option(name, existing(name), value))
            .collect()
    }

    fn set_option(&self, name: &str, existing: Option<Span>, value: &str) -> Edit {
        existing.map_or_else(
            || self.add_option(&format!("{name} {value}")),
            |span| Edit::replace(span, value),
        )
    }

    /// These are the marks of the file's first comment, or else those that its other readers know.
    fn comment_marks(&self) -> (&'static str, &'static str) {
        // A closing mark would end a comment that was left open, and with it swallow rules.
        if self.file.tokens().iter().any(|it| it.kind == TokenKind::UnclosedComment) {
            return ("#", "");
        }
        let own = self.ast.comments.iter().find_map(|it| marks_of(&self[it.span]));
        let is_iso = self.conventions.commas
            || (self.conventions.arrow == Arrow::Equals && self.conventions.free_layout);
        own.unwrap_or(if is_iso && self.conventions.iso_comments {
            ("(*", "*)")
        } else {
            ("#", "")
        })
    }
}

fn spell_option((opening, closing): (&str, &str), option: &str) -> String {
    format!("{opening} cfg: {option} {closing}").trim_end().to_owned()
}
