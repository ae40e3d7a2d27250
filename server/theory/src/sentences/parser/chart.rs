//! Earley's algorithm, with three refinements.
//!
//! - A nullable symbol is stepped over at once (Aycock and Horspool), so whatever completes has read
//!   some input, and all who wait for it are known by then.
//! - Only what can start with the next symbol of the input is predicted or kept waiting.
//! - A chain of completions with no choice in it is taken in one step (Leo), which makes right
//!   recursion linear.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::tables::{Corner, Dot, Openings, Tables};
use super::{Parse, Parser};
use crate::ids::define_id;
use crate::sentences::forest::{Forest, ForkId, Part};
use crate::{Budget, Id, IdVec, Node, NonterminalId, Stopped, Symbol};

pub(super) struct Chart<'p, 'i> {
    parser: &'p Parser<'p>,
    tables: &'p Tables,
    input: &'i [Symbol],
    budget: &'i mut Budget,
    /// Unproductive rules can only take part if the input holds an unproductive symbol.
    needs_unproductive: bool,
    has_nonterminals: bool,
    forest: Forest,
    goals: IdVec<GoalId, Goal>,
    position: usize,
    /// Those of the next symbol.
    openings: Rc<Openings>,
    known_openings: FxHashMap<Symbol, Rc<Openings>>,
    /// The goals that start at this position.
    predicted: FxHashMap<NonterminalId, GoalId>,
    /// The items that end at this position.
    items: FxHashMap<(Dot, GoalId), ForkId>,
    agenda: Vec<Task>,
    /// The items that wait for the next terminal.
    scanning: Vec<Item>,
    wanted: Vec<Symbol>,
}

define_id!(GoalId);

/// A nonterminal that is predicted at some position.
#[derive(Default)]
struct Goal {
    waiting: Vec<Item>,
    /// The last position where it was complete, and its trees up to there.
    completed: Option<(usize, ForkId)>,
    shortcut: Option<Shortcut>,
}

/// Part of a production, read on behalf of a goal.
#[derive(Clone, Copy)]
struct Item {
    dot: Dot,
    goal: GoalId,
    read: Part,
}

/// Completing one goal does nothing but complete `target`, whose trees wrap those of the first.
#[derive(Clone, Copy)]
struct Shortcut {
    target: GoalId,
    before: Part,
    after: Part,
}

enum Task {
    /// A predicted item. Those past its nullable symbols are predicted too.
    Begin(Item),
    Extend(Item),
    Complete(GoalId, ForkId),
}

/// A goal takes about as much memory as this many items.
const GOAL_STEPS: usize = 6;

impl<'p, 'i> Chart<'p, 'i> {
    pub(super) fn new(parser: &'p Parser<'p>, input: &'i [Symbol], budget: &'i mut Budget) -> Self {
        let tables = &parser.tables;
        Self {
            parser,
            tables,
            input,
            budget,
            needs_unproductive: input.iter().any(|&it| !tables.usefulness.is_productive(it)),
            has_nonterminals: input.iter().any(|it| it.nonterminal().is_some()),
            forest: tables.forest.clone(),
            goals: IdVec::default(),
            position: 0,
            openings: Rc::default(),
            known_openings: FxHashMap::default(),
            predicted: FxHashMap::default(),
            items: FxHashMap::default(),
            agenda: Vec::new(),
            scanning: Vec::new(),
            wanted: Vec::new(),
        }
    }

    pub(super) fn parse(mut self, root: NonterminalId) -> Result<Parse<'p>, Stopped> {
        self.find_openings()?;
        self.wanted.push(root.into());
        let root_goal = self.predict(root)?;
        loop {
            while let Some(task) = self.agenda.pop() {
                match task {
                    Task::Begin(item) => self.wait(item)?,
                    Task::Extend(item) => self.extend(item)?,
                    Task::Complete(goal, trees) => self.complete(goal, Part::Fork(trees))?,
                }
            }
            if !self.scan()? {
                break;
            }
        }
        let root = match self.position {
            0 => self.tables.empty_trees[root],
            position => (root_goal.and_then(|goal| self.goals[goal].completed))
                .and_then(|(end, trees)| (end == position).then_some(trees)),
        };
        let Self { parser, forest, position, input, wanted, .. } = self;
        Ok(Parse { parser, forest, position, is_at_end: position == input.len(), root, wanted })
    }

    /// Moves past the next symbol, unless there is none or nothing waits for it.
    fn scan(&mut self) -> Result<bool, Stopped> {
        let Some(&symbol) = self.input.get(self.position) else { return Ok(false) };
        let goal = symbol.nonterminal().and_then(|it| self.predicted.get(&it).copied());
        if self.scanning.is_empty() && goal.is_none() {
            return Ok(false);
        }
        self.position += 1;
        self.items.clear();
        self.predicted.clear();
        self.wanted.clear();
        self.find_openings()?;
        let leaf = Part::Node(Node::Leaf(symbol));
        if let Some(goal) = goal {
            self.reach(goal, [leaf, Part::Nothing]);
        }
        for item in std::mem::take(&mut self.scanning) {
            self.advance(item, leaf);
        }
        Ok(true)
    }

    fn find_openings(&mut self) -> Result<(), Stopped> {
        self.openings = match self.input.get(self.position).map(|&it| self.known_openings.entry(it))
        {
            None => Rc::default(),
            Some(Entry::Occupied(known)) => Rc::clone(known.get()),
            Some(Entry::Vacant(slot)) => {
                let openings = self.tables.openings(*slot.key(), self.needs_unproductive);
                self.budget.spend(openings.values().map(|it| GOAL_STEPS + it.len()).sum())?;
                Rc::clone(slot.insert(Rc::new(openings)))
            }
        };
        Ok(())
    }

    /// `None` if the nonterminal cannot start with the next symbol.
    fn predict(&mut self, nonterminal: NonterminalId) -> Result<Option<GoalId>, Stopped> {
        if let Some(&goal) = self.predicted.get(&nonterminal) {
            return Ok(Some(goal));
        }
        let Some(corners) = self.openings.get(&nonterminal) else { return Ok(None) };
        self.budget.spend(GOAL_STEPS)?;
        let goal = self.goals.push(Goal::default());
        self.predicted.insert(nonterminal, goal);
        let item = |corner: &Corner| Item { dot: corner.dot, goal, read: corner.before };
        self.agenda.extend(corners.iter().rev().map(item).map(Task::Begin));
        Ok(Some(goal))
    }

    fn wait(&mut self, item: Item) -> Result<(), Stopped> {
        match self.tables.next[item.dot] {
            Some(Symbol::Nonterminal(next)) => {
                if let Some(goal) = self.predict(next)? {
                    self.goals[goal].waiting.push(item);
                }
            }
            next if next.as_ref() == self.input.get(self.position) => self.scanning.push(item),
            _ => {}
        }
        self.budget.spend(1)
    }

    fn extend(&mut self, item: Item) -> Result<(), Stopped> {
        let next = self.tables.next[item.dot].and_then(Symbol::nonterminal);
        if let Some(empty) = next.and_then(|it| self.tables.empty_trees[it]) {
            self.advance(item, Part::Fork(empty));
        }
        self.budget.spend(1)?;
        self.wait(item)
    }

    fn complete(&mut self, goal: GoalId, trees: Part) -> Result<(), Stopped> {
        if let Some(Shortcut { target, before, after }) = self.shortcut(goal) {
            let rest = self.forest.join(trees, after);
            self.reach(target, [before, rest]);
            return self.budget.spend(1);
        }
        let waiting = std::mem::take(&mut self.goals[goal].waiting);
        self.budget.spend(waiting.len())?;
        waiting.iter().for_each(|&item| self.advance(item, trees));
        self.goals[goal].waiting = waiting;
        Ok(())
    }

    /// Moves the dot over a symbol that has the given trees.
    #[inline]
    fn advance(&mut self, item: Item, trees: Part) {
        let (dot, goal) = (item.dot.advanced(), item.goal);
        let Some(next) = self.tables.next[dot] else {
            return self.reach(goal, [item.read, trees]);
        };
        self.wanted.push(next);
        let can_go_on = match next {
            Symbol::Terminal(_) => self.input.get(self.position) == Some(&next),
            Symbol::Nonterminal(it) => {
                self.openings.contains_key(&it) || self.tables.nullable.contains(it)
            }
        };
        if !can_go_on {
            return;
        }
        let fork = match self.items.entry((dot, goal)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(slot) => {
                let fork = *slot.insert(self.forest.fork());
                self.agenda.push(Task::Extend(Item { dot, goal, read: Part::Fork(fork) }));
                fork
            }
        };
        self.forest.add(fork, [item.read, trees]);
    }

    /// Records one more way in which `goal` ends at this position.
    fn reach(&mut self, goal: GoalId, parts: [Part; 2]) {
        let fork = match self.goals[goal].completed {
            Some((end, fork)) if end == self.position => fork,
            _ => {
                let fork = self.forest.fork();
                self.goals[goal].completed = Some((self.position, fork));
                self.agenda.push(Task::Complete(goal, fork));
                fork
            }
        };
        self.forest.add(fork, parts);
    }

    fn shortcut(&mut self, goal: GoalId) -> Option<Shortcut> {
        // A goal's only item belongs to an older goal, so this climb ends.
        let (mut top, mut climbed) = (goal, Vec::new());
        while self.goals[top].shortcut.is_none()
            && let Some(step) = self.only_step(top)
        {
            climbed.push((top, step));
            top = step.target;
        }
        for (below, step) in climbed.into_iter().rev() {
            self.goals[below].shortcut = Some(match self.goals[step.target].shortcut {
                None => step,
                Some(above) => Shortcut {
                    target: above.target,
                    before: self.forest.join(above.before, step.before),
                    after: self.forest.join(step.after, above.after),
                },
            });
        }
        self.goals[goal].shortcut
    }

    /// Where `goal` leads if just one item waits for it, and needs no more input after it.
    fn only_step(&self, goal: GoalId) -> Option<Shortcut> {
        let is_root = goal.index() == 0;
        let (false, [item]) = (is_root, &self.goals[goal].waiting[..]) else { return None };
        let after = self.tables.silent_rest[item.dot.advanced()]?;
        // In a sentential form, even a symbol that derives only ε can stand for itself.
        let is_final = after == Part::Nothing || !self.has_nonterminals;
        is_final.then_some(Shortcut { target: item.goal, before: item.read, after })
    }
}
