//! A file's grammar in Chomsky normal form, with the names that `transform cnf` gives.

use std::borrow::Cow;

use cfg_base::limits::TRANSFORMATION_STEPS;
use cfg_base::present::{Spelling, Text};
use cfg_syntax::{DEFAULT_FORMAT, DIALECTS, FileInfo, Source};
use cfg_theory::analysis::Analysis;
use cfg_theory::transform::{Choices, Transformation};
use cfg_theory::{
    Budget, Cancellation, Grammar, Id, NonterminalId, ProductionId, Symbol, TerminalId,
};

use crate::sentences::Attempt;
use crate::transformations::{NamedTransformation, reason};

pub(super) struct NormalForm<'s> {
    original: &'s Source,
    /// There is none if the file is in that form as it stands.
    rewritten: Option<Source>,
    /// A rewrite keeps the literals and classes of a character grammar whole, but CYK reads single
    /// characters. So this has them in normal form too.
    spelled_out: Option<Grammar>,
}

impl<'s> NormalForm<'s> {
    pub(super) fn new(
        original: &'s Source,
        analysis: &Analysis,
        cancellation: &Cancellation,
    ) -> Result<Self, Text> {
        let budget = &mut Budget::cancellable(TRANSFORMATION_STEPS, cancellation);
        let cnf = NamedTransformation::called("cnf");
        let Some(cnf) = cnf.filter(|it| it.would_change(original, &original.grammar, analysis))
        else {
            return Ok(Self { original, rewritten: None, spelled_out: None });
        };
        let mut rewrite =
            |source: &Source| cnf.rewrite(source, budget).map(|found| source.edited(&found.edits));
        let rewritten = rewrite(original).or_else(|reason| {
            bare_copy(original, cancellation).map_or(Err(reason), |copy| rewrite(&copy))
        })?;
        let spelled_out = (!rewritten.map.atoms.is_empty())
            .then(|| Transformation::Cnf.apply(&rewritten.grammar, &Choices::default(), budget))
            .transpose()
            .map_err(|it| reason(&rewritten, it))?;
        Ok(Self { original, rewritten: Some(rewritten), spelled_out })
    }

    pub(super) fn is_the_files_own(&self) -> bool {
        self.rewritten.is_none()
    }

    /// Gives a sentence of the file in this grammar's terminals. The conversion drops those of
    /// useless rules, and they get new ids that nothing derives.
    pub(super) fn sentence(&self, attempt: &Attempt, own: &[TerminalId]) -> Vec<TerminalId> {
        let (source, mut builder) = (self.source(), self.grammar().rebuild());
        let terminal = |(index, &own): (usize, &TerminalId)| {
            let character = attempt.text_of(index..index + 1).chars().next();
            let block = character.and_then(|c| source.lexer.block_of(&source.grammar, c));
            block.unwrap_or_else(|| builder.terminal(self.original.grammar.name(own)))
        };
        own.iter().enumerate().map(terminal).collect()
    }

    fn source(&self) -> &Source {
        self.rewritten.as_ref().unwrap_or(self.original)
    }

    /// Returns the file, unless its productions are not the ones in use.
    fn exact_source(&self) -> Option<&Source> {
        self.spelled_out.is_none().then(|| self.source())
    }
}

/// Returns just the rules, as `.cfg`, for a file whose code or format stands in the way of the normal
/// form. There is none unless the terminals keep their names.
fn bare_copy(source: &Source, cancellation: &Cancellation) -> Option<Source> {
    let is_other = source.file_format.name != DEFAULT_FORMAT.name;
    let dialect =
        DIALECTS.iter().find(|dialect| is_other && dialect.name == DEFAULT_FORMAT.name)?;
    let copy =
        Source::read(source.convert(dialect, "", cancellation).ok()?.text, FileInfo::default());
    let is_kept = |terminal| copy.grammar.terminal_named(source.grammar.name(terminal)).is_some();
    source.grammar.terminals().all(is_kept).then_some(copy)
}

impl Spelling for NormalForm<'_> {
    fn grammar(&self) -> &Grammar {
        self.spelled_out.as_ref().unwrap_or(&self.source().grammar)
    }

    fn spelled(&self, symbol: Symbol) -> Cow<'_, str> {
        let known = self.source().grammar.nonterminals().len();
        match symbol.nonterminal().filter(|it| it.index() >= known) {
            Some(new) => self.grammar().name(new).into(),
            // An atom has a rule here, and must not look like the terminal in it.
            None if self.source().is_atom(symbol) => {
                format!("<{}>", self.source().spell(symbol)).into()
            }
            None => self.source().spelled(symbol),
        }
    }

    fn arrow(&self) -> &str {
        self.source().arrow()
    }

    fn separator(&self, before: &str, next: &str) -> &str {
        self.source().separator(before, next)
    }

    fn line_of_rule(&self, head: NonterminalId) -> Option<usize> {
        self.exact_source()?.line_of_rule(head)
    }

    fn line_of_production(&self, production: ProductionId) -> Option<usize> {
        self.exact_source()?.line_of_production(production)
    }

    fn sample(&self, sentence: &[TerminalId]) -> Option<String> {
        self.source().sample(sentence).filter(|_| !self.source().lexer.is_of_characters())
    }
}
