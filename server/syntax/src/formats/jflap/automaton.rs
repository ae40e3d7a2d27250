//! A finite or pushdown automaton, as JFLAP's simulator runs it.

use cfg_base::limits::MAX_AUTOMATON_SYMBOLS;
use cfg_base::present::{shortened, text};
use cfg_base::text::Span;
use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::xml::{Field, children, name_span, span_of};
use crate::doubt::Doubt;
use crate::formats::Reading;
use crate::formats::fault::Fault;
use crate::problem::{Problem, ReadFailure};

pub(super) struct Automaton {
    pub(super) has_stack: bool,
    pub(super) states: Vec<State>,
    /// This is an index into `states`.
    pub(super) initial: usize,
    /// This covers `<initial/>`.
    pub(super) initial_mark: Span,
    /// No two are alike.
    pub(super) transitions: Vec<Transition>,
}

pub(super) struct State {
    /// No other state has it.
    pub(super) name: String,
    /// It is empty where the file gives no name.
    pub(super) name_span: Span,
    /// This covers `<final/>`.
    pub(super) final_mark: Option<Span>,
}

#[derive(Clone)]
pub(super) struct Transition {
    pub(super) span: Span,
    pub(super) from: (usize, Span),
    pub(super) to: (usize, Span),
    pub(super) read: Vec<(char, Span)>,
    /// The top of the stack comes first, here and in `push`.
    pub(super) pop: Vec<char>,
    pub(super) push: Vec<char>,
}

/// A state's name is copied into every production that uses it.
const LONGEST_NAME: usize = 100;

/// This has each state's index under its `id`.
type Ids<'a> = FxHashMap<&'a str, usize>;

impl Automaton {
    /// A faulty state or transition is reported and left out.
    pub(super) fn read(
        root: Node<'_, '_>,
        has_stack: bool,
        reading: &mut Reading,
    ) -> Result<Self, Fault> {
        // Early versions have no element round the states.
        let parent = children(root, "automaton").next().unwrap_or(root);
        let (mut ids, mut names) = (Ids::default(), FxHashSet::default());
        let (mut states, mut initial) = (Vec::new(), None);
        for element in children(parent, "state") {
            let Some(id) =
                element.attribute("id").map(str::trim).filter(|it| !ids.contains_key(it))
            else {
                let message = text!("expected an `id` that no other state has");
                reading.problems.push(Problem::new(name_span(element), message));
                continue;
            };
            ids.insert(id, states.len());
            let mark = |name| children(element, name).next().map(span_of);
            initial = mark("initial").map(|it| (states.len(), it)).or(initial);
            let given = element.attribute("name").map(str::trim).filter(|it| !it.is_empty());
            let name = given.map_or_else(|| format!("q{id}"), str::to_owned);
            let mut name = shortened(&name, LONGEST_NAME).to_string();
            while !names.insert(name.clone()) {
                name = format!("{name}_{}", states.len());
            }
            let written = element
                .attribute_node("name")
                .filter(|it| it.namespace().is_none())
                .map(|it| it.range_value())
                .unwrap_or_default();
            let span = Span::new(written.start, written.end);
            states.push(State { name, name_span: span, final_mark: mark("final") });
        }
        let Some((initial, initial_mark)) = initial else {
            return Err(Fault::syntax(name_span(parent), "this automaton has no initial state"));
        };
        let mut automaton =
            Self { has_stack, states, initial, initial_mark, transitions: Vec::new() };
        automaton.add_transitions(parent, &ids, reading)?;
        reading.doubts.extend(
            automaton.doubt_about_acceptance().into_iter().chain(automaton.doubt_about_commas()),
        );
        Ok(automaton)
    }

    /// Without a final state, that is all that a pushdown automaton can be meant to do.
    pub(super) fn accepts_by_empty_stack(&self) -> bool {
        self.has_stack && self.states.iter().all(|it| it.final_mark.is_none())
    }

    fn add_transitions(
        &mut self,
        parent: Node<'_, '_>,
        ids: &Ids<'_>,
        reading: &mut Reading,
    ) -> Result<(), Fault> {
        let (mut seen, mut count) = (FxHashSet::default(), 0);
        for element in children(parent, "transition") {
            let written = match self.transition(element, ids) {
                Ok(written) => written,
                Err(problem) => {
                    reading.problems.push(problem);
                    continue;
                }
            };
            for transition in self.spelled_out(written) {
                count += 1;
                if count > MAX_AUTOMATON_SYMBOLS {
                    return Err(Fault::Limit(ReadFailure::TooManyRuns));
                }
                let Transition { from, to, read, pop, push, .. } = &transition;
                let read: String = read.iter().map(|it| it.0).collect();
                if seen.insert((from.0, to.0, read, pop.clone(), push.clone())) {
                    self.transitions.push(transition);
                }
            }
        }
        Ok(())
    }

    fn transition(&self, element: Node<'_, '_>, ids: &Ids<'_>) -> Result<Transition, Problem> {
        let state = |name: &'static str| {
            let missing =
                || Problem::new(name_span(element), text!("this has no `<{name}>`", name));
            let field = Field::of(element, name).ok_or_else(missing)?;
            match ids.get(field.text.trim()) {
                Some(&index) => Ok((index, field.span)),
                None => Err(Problem::new(field.span, text!("no state has this `id`"))),
            }
        };
        let on_stack = |name| {
            let field = Field::of(element, name).filter(|_| self.has_stack);
            field.map(|it| it.text.chars().collect()).unwrap_or_default()
        };
        Ok(Transition {
            span: span_of(element),
            from: state("from")?,
            to: state("to")?,
            read: Field::of(element, "read").map(Field::characters).unwrap_or_default(),
            pop: on_stack("pop"),
            push: on_stack("push"),
        })
    }

    /// In a finite automaton, the label `[0-9]` reads any one character of its range.
    fn spelled_out(&self, transition: Transition) -> Vec<Transition> {
        match transition.read[..] {
            [('[', opening), (first, _), ('-', _), (last, _), (']', closing)]
                if !self.has_stack =>
            {
                let reading = |it| Transition {
                    read: vec![(it, opening.cover(closing))],
                    ..transition.clone()
                };
                (first..=last).take(MAX_AUTOMATON_SYMBOLS + 1).map(reading).collect()
            }
            _ => vec![transition],
        }
    }

    fn doubt_about_acceptance(&self) -> Option<Doubt> {
        self.accepts_by_empty_stack().then(|| Doubt {
            name: "empty-stack",
            places: vec![self.initial_mark],
            reading: "this automaton is read as accepting by empty stack".into(),
            remark: "It has no final state, and the file does not say how it accepts.".into(),
            fixes: Vec::new(),
        })
    }

    /// Textbooks write `a,b` for two transitions.
    fn doubt_about_commas(&self) -> Option<Doubt> {
        let is_list = |read: &&Vec<(char, Span)>| read.len() > 2 && read[1].0 == ',';
        let lists: Vec<_> = self.transitions.iter().map(|it| &it.read).filter(is_list).collect();
        let label: String = lists.first()?.iter().map(|it| it.0).collect();
        Some(Doubt {
            name: "comma",
            places: lists.iter().map(|it| it[0].1.cover(it[it.len() - 1].1)).collect(),
            reading: text!(
                "`{label}` is read as one string with its comma, as JFLAP does",
                label = shortened(&label, 20)
            ),
            remark: "A choice needs a transition for each symbol.".into(),
            fixes: Vec::new(),
        })
    }
}
