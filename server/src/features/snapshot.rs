//! One version of one file, with everything that is known about it so far.

use std::sync::Arc;

use cfg_theory::analysis::{
    Analysis, Lookaheads, Nullable, Prefixes, Recursion, Shortest, Usefulness,
};
use cfg_theory::{Budget, Cancellation, Grammar, NonterminalId, Stopped};

use super::settings::Settings;
use super::{ambiguity, examples};
use crate::syntax::{Source, Target, writer};

/// Cheap to clone. A search makes a new snapshot, and never changes one.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(crate) source: Arc<Source>,
    pub(crate) analysis: Arc<Analysis>,
    pub(crate) settings: Arc<Settings>,
    /// What would be useless even if every undefined name and broken line were mended. Judging by
    /// this keeps one cause to one diagnostic.
    pub(crate) once_mended: Arc<Usefulness>,
    pub(crate) examples: Option<Arc<examples::Checked>>,
    pub(crate) ambiguity: Option<Arc<ambiguity::Findings>>,
    cancellation: Cancellation,
}

impl Snapshot {
    /// Takes over from `earlier` whatever an edit has left true, so that it does not flicker.
    pub(crate) fn new(
        source: impl Into<Arc<Source>>,
        settings: Arc<Settings>,
        earlier: Option<&Self>,
    ) -> Self {
        let source = source.into();
        let earlier = earlier.filter(|it| it.source.grammar == source.grammar);
        let (analysis, once_mended) = match earlier {
            Some(earlier) => (earlier.analysis.clone(), usefulness_once_mended(&source)),
            None => analyse(&source),
        };
        let mut snapshot = Self {
            source,
            analysis,
            settings,
            once_mended: Arc::new(once_mended),
            examples: None,
            ambiguity: None,
            cancellation: Cancellation::default(),
        };
        if let Some(earlier) = earlier {
            snapshot.examples =
                earlier.examples.clone().filter(|_| earlier.sentences().eq(snapshot.sentences()));
            let is_same_search = earlier.target() == snapshot.target()
                && earlier.settings.effort >= snapshot.settings.effort;
            snapshot.ambiguity = earlier.ambiguity.clone().filter(|_| is_same_search);
        }
        snapshot
    }

    /// A copy for one request or search, whose budgets all stop when `cancellation` does.
    pub(crate) fn cancellable(&self, cancellation: &Cancellation) -> Self {
        Self { cancellation: cancellation.clone(), ..self.clone() }
    }

    /// Every budget of a feature comes from here, so that none outlives its request.
    pub(crate) fn budget(&self, steps: u64) -> Budget {
        Budget::cancellable(steps, &self.cancellation)
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        &self.source.grammar
    }

    pub(crate) fn target(&self) -> Option<Target> {
        self.source.options.target.map(|it| it.0).or(self.settings.target)
    }

    /// The nonterminals that the user gave a rule, in file order.
    pub(crate) fn heads(&self) -> impl Iterator<Item = NonterminalId> + Clone {
        self.grammar().nonterminals().filter(|&it| self.source.map.rules_of(it).next().is_some())
    }

    /// For explaining one fact about one nonterminal. Explaining all of them stays linear.
    pub(crate) fn reason_budget(&self) -> Budget {
        self.budget(
            (20_000_000 / (1 + self.grammar().productions().len() as u64)).clamp(400, 50_000),
        )
    }

    pub(crate) fn with_examples(mut self) -> Result<Self, Stopped> {
        if self.examples.is_none() {
            self.examples = Some(Arc::new(examples::check(&self, &self.cancellation)?));
        }
        Ok(self)
    }

    /// `progress` hears how much of the budget is spent, from 0 to 1.
    pub(crate) fn with_ambiguity(mut self, progress: &mut dyn FnMut(f64)) -> Result<Self, Stopped> {
        if self.ambiguity.is_none() {
            self.ambiguity =
                Some(Arc::new(ambiguity::search(&self, &self.cancellation, progress)?));
        }
        Ok(self)
    }

    pub(crate) fn searched(self) -> Result<Self, Stopped> {
        self.with_examples()?.with_ambiguity(&mut |_| {})
    }

    fn sentences(&self) -> impl Iterator<Item = (bool, &str)> {
        self.source.options.examples.iter().map(|it| (it.should_accept, &self.source[it.sentence]))
    }
}

/// Two halves that need nothing of each other, side by side where that repays starting a thread.
fn analyse(source: &Source) -> (Arc<Analysis>, Usefulness) {
    const FEWEST_PRODUCTIONS_SHARED: usize = 2_000;
    let grammar = &source.grammar;
    let nullable = Nullable::new(grammar);
    let second_half = || {
        let shortest = Shortest::new(grammar);
        (
            Prefixes::new(grammar, &shortest),
            shortest,
            Recursion::cycles(grammar, &nullable),
            usefulness_once_mended(source),
        )
    };
    std::thread::scope(|scope| {
        let is_large = grammar.productions().len() >= FEWEST_PRODUCTIONS_SHARED;
        let thread = is_large
            .then(|| std::thread::Builder::new().spawn_scoped(scope, second_half).ok())
            .flatten();
        let usefulness = Usefulness::new(grammar);
        let lookaheads = Lookaheads::new(grammar, &nullable, &usefulness);
        let left_recursion = Recursion::left(grammar, &nullable);
        let (prefixes, shortest, cycles, once_mended) =
            thread.and_then(|it| it.join().ok()).unwrap_or_else(second_half);
        let nullable = nullable.clone();
        (
            Arc::new(Analysis {
                nullable,
                usefulness,
                left_recursion,
                cycles,
                lookaheads,
                shortest,
                prefixes,
            }),
            once_mended,
        )
    })
}

fn usefulness_once_mended(source: &Source) -> Usefulness {
    let is_unfinished = |it| !source.grammar.is_defined(it) || source.map.broken.contains_key(&it);
    Usefulness::assuming_productive(&writer::base(source), is_unfinished)
}
