//! What is kept of a `.cfg` file once it has been read.

use cfg_base::text::Difference;

use super::bodies::CutBodies;
use super::build::BuiltRules;
use super::conventions::{Conventions, Stated};
use super::evidence::Evidence;
use super::lines::Line;
use super::listings::Listings;
use super::skeleton::RuleText;
use super::tokens::{Parse, Token};
use crate::Source;
use crate::formats::{Earlier, Retained};

pub(crate) struct CfgFile {
    /// This parse has the usual kinds of token.
    pub(super) usual: Parse,
    /// This one has the file's own kinds, if those differ.
    pub(super) own: Option<Parse>,
    pub(super) conventions: Conventions,
    pub(super) stated: Stated,
    pub(super) survey: Survey,
    pub(super) listings: Listings,
    /// The next version starts from these, if there are any.
    pub(super) lines: Vec<Line>,
    pub(super) memory: Option<Memory>,
}

/// What one version hands to the next. Only a file of plain rules, as in NLTK's, has it.
pub(super) struct Memory {
    pub(super) rules: Vec<RuleText>,
    pub(super) cut: CutBodies,
    pub(super) built: BuiltRules,
}

/// Facts about the file that new text should fit in with.
#[derive(Clone, Copy, Default)]
pub(super) struct Survey {
    pub(super) has_angle_heads: bool,
    pub(super) has_letter_heads: bool,
    pub(super) quotes_letters: bool,
    /// The rules are the members of one list, as in `P = { S -> aA, A -> b }`.
    pub(super) lists_rules: bool,
}

impl CfgFile {
    pub(super) fn new(
        usual: Parse,
        own: Option<Parse>,
        conventions: Conventions,
        stated: Stated,
    ) -> Self {
        let (survey, listings, lines) = Default::default();
        Self { usual, own, conventions, stated, survey, listings, lines, memory: None }
    }

    pub(super) fn tokens(&self) -> &[Token] {
        &self.own.as_ref().unwrap_or(&self.usual).tokens
    }
}

impl Source {
    /// Returns what the reader kept, if this is a `.cfg` file.
    pub(super) fn cfg_file(&self) -> Option<&CfgFile> {
        self.format.as_ref().map(|Retained::Cfg(file)| file)
    }
}

impl<'a> Earlier<'a> {
    pub(super) fn file(self) -> &'a CfgFile {
        let Retained::Cfg(file) = self.retained;
        file
    }

    /// Gives what [`Parse::new`] needs in order to start from one of this version's parses.
    pub(super) fn parse(
        self,
        which: impl FnOnce(&CfgFile) -> Option<&Parse>,
    ) -> Option<(&'a Parse, &'a str, Difference)> {
        Some((which(self.file())?, self.text, self.difference))
    }
}

impl Survey {
    pub(super) fn of(evidence: &Evidence<'_>) -> Self {
        Self {
            has_angle_heads: evidence.names.has_angle_heads,
            has_letter_heads: evidence.names.has_letter_heads,
            quotes_letters: evidence.quoting.letters,
            lists_rules: evidence.skeleton.lists_rules,
        }
    }
}
