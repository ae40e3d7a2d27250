//! The whole-grammar transformations by name, as both the command line and the editor offer them.

use cfg_theory::analysis::{Analysis, Usefulness};
use cfg_theory::transform::{self, Refusal, Step, Tails, Transformation};
use cfg_theory::{Budget, Grammar, Id, Lookahead};

use super::wording::{self, listed};
use crate::syntax::Source;
use crate::syntax::writer::{self, Rewrite};

pub(crate) struct Named {
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    /// `None` changes only how the grammar is written.
    transformation: Option<Transformation>,
}

pub(crate) static ALL: [Named; 15] = [
    named("remove-useless", "Remove useless symbols", Transformation::RemoveUseless),
    named("remove-unproductive", "Remove unproductive symbols", Transformation::RemoveUnproductive),
    named("remove-unreachable", "Remove unreachable symbols", Transformation::RemoveUnreachable),
    named("remove-epsilon", "Remove empty rules", Transformation::RemoveEpsilon),
    named("remove-unit", "Remove unit rules", Transformation::RemoveUnit),
    named("remove-cycles", "Remove cycles", Transformation::RemoveCycles),
    named("proper", "Make the grammar proper", Transformation::Proper),
    named(
        "remove-left-recursion",
        "Remove all left recursion",
        Transformation::RemoveLeftRecursion(Tails::EndInEmpty),
    ),
    named(
        "remove-left-recursion-no-epsilon",
        "Remove all left recursion, adding no empty rule",
        Transformation::RemoveLeftRecursion(Tails::NeverEmpty),
    ),
    named("left-factor", "Left-factor all rules", Transformation::LeftFactor),
    named("ll1", "Convert to LL(1)", Transformation::Ll1),
    named("cnf", "Convert to Chomsky normal form", Transformation::Cnf),
    named("gnf", "Convert to Greibach normal form", Transformation::Gnf),
    named("regular", "Convert to a regular grammar", Transformation::Regular),
    Named { name: "expand-ebnf", title: "Expand all EBNF into plain rules", transformation: None },
];

const fn named(name: &'static str, title: &'static str, transformation: Transformation) -> Named {
    Named { name, title, transformation: Some(transformation) }
}

impl Named {
    pub(crate) fn called(name: &str) -> Option<&'static Self> {
        ALL.iter().find(|it| it.name == name)
    }

    pub(crate) fn rewrite(&self, source: &Source) -> Result<Rewrite, String> {
        let base = writer::base(source);
        let Some(transformation) = self.transformation else {
            self.obstacle(source, &base, &Usefulness::new(&base)).map_or(Ok(()), Err)?;
            return Ok(writer::write_expanding(source, &base, |_| true)?);
        };
        let changed =
            transformation.apply(&base, &mut budget()).map_err(|it| reason(source, it))?;
        Ok(writer::write(source, &changed)?)
    }

    /// The text after each step that changes the grammar, with what the step did.
    pub(crate) fn stages(&self, source: &Source) -> Result<Vec<(&'static str, Rewrite)>, String> {
        let Some(transformation) = self.transformation else {
            return Ok(vec![("expands EBNF", self.rewrite(source)?)]);
        };
        let stages = transformation
            .stages(&writer::base(source), &mut budget())
            .map_err(|it| reason(source, it))?;
        let grammars: Vec<_> = stages.iter().map(|it| &it.1).collect();
        Ok(stages
            .iter()
            .map(|it| describe(it.0))
            .zip(writer::write_each(source, &grammars)?)
            .collect())
    }

    /// `grammar` is the writer's base, here and in the next two.
    pub(crate) fn would_change(
        &self,
        source: &Source,
        grammar: &Grammar,
        analysis: &Analysis,
    ) -> bool {
        self.transformation
            .map_or(!source.map.helpers.is_empty(), |it| !it.is_reached(grammar, analysis))
    }

    pub(crate) fn obstacle(
        &self,
        source: &Source,
        grammar: &Grammar,
        usefulness: &Usefulness,
    ) -> Option<String> {
        let refusal = match self.transformation {
            Some(transformation) => transformation.obstacle(grammar, usefulness),
            None => (!usefulness.is_productive(grammar.start())).then_some(Refusal::EmptyLanguage),
        };
        refusal.map(|it| reason(source, it))
    }

    pub(crate) fn full_title(&self, grammar: &Grammar, analysis: &Analysis) -> String {
        with_prerequisites(
            self.title,
            &self.transformation.map(|it| it.prerequisites(grammar, analysis)).unwrap_or_default(),
        )
    }
}

pub(crate) fn budget() -> Budget {
    Budget::new(transform::DEFAULT_STEPS)
}

/// "Remove cycles (first removes empty rules)"
pub(crate) fn with_prerequisites(title: &str, steps: &[Step]) -> String {
    let mut removed: Vec<_> =
        steps.iter().filter_map(|&it| describe(it).strip_prefix("removes ")).collect();
    if removed.starts_with(&["unproductive symbols", "unreachable symbols"]) {
        removed.splice(..2, ["useless symbols"]);
    }
    match (steps.first(), removed.len()) {
        (None, _) => title.to_owned(),
        (Some(&step), 0) => format!("{title} (first {})", describe(step)),
        (Some(_), count) => format!("{title} (first removes {})", listed(removed, count, count)),
    }
}

pub(crate) fn reason(source: &Source, refusal: Refusal) -> String {
    let spelled = |id| {
        source
            .grammar
            .productions()
            .find(|it| it.id == id)
            .map_or("a broken rule".to_owned(), |it| format!("`{}`", source.spell_production(it)))
    };
    match refusal {
        Refusal::EmptyLanguage => format!(
            "the language is empty: the start symbol `{}` derives no sentence",
            source.spell(source.grammar.start())
        ),
        Refusal::TooLarge => {
            format!("the result would pass the limit of {} symbols", transform::MAX_SIZE)
        }
        Refusal::Cancelled => "it was cancelled".to_owned(),
        Refusal::NotLinear([one, other]) if one == other => {
            format!("{} is neither left-linear nor right-linear", spelled(one))
        }
        Refusal::NotLinear([one, other]) => format!(
            "{} is not right-linear, and {} is not left-linear",
            spelled(one),
            spelled(other)
        ),
        // The terminal that stands for broken text is none of the file's.
        Refusal::Conflict(head, Lookahead::Terminal(it))
            if it.index() >= source.grammar.terminals().len() =>
        {
            format!(
                "a syntax error hides what `{}` can start with; fix that first",
                source.spell(head)
            )
        }
        Refusal::Conflict(head, lookahead) => format!(
            "an LL(1) conflict remains in `{}`, on {}, however far it substitutes and factors",
            source.spell(head),
            wording::lookahead(source, lookahead)
        ),
    }
}

fn describe(step: Step) -> &'static str {
    match step {
        Step::RemoveUnproductive => "removes unproductive symbols",
        Step::RemoveUnreachable => "removes unreachable symbols",
        Step::SplitOptional => "splits alternatives with many nullable symbols",
        Step::RemoveEmpty => "removes empty rules",
        Step::RemoveUnits => "removes unit rules",
        Step::RemoveCycles => "removes cycles",
        Step::RemoveLeftRecursion => "removes left recursion",
        Step::LeftCorners => "applies the left-corner transform",
        Step::LeftFactor => "factors out common prefixes",
        Step::Substitute => "substitutes nonterminals",
        Step::IsolateTerminals => "gives terminals rules of their own",
        Step::SplitLong => "splits long alternatives",
        Step::Mirror => "turns left-linear rules round",
    }
}

#[cfg(test)]
mod tests;
