//! The chart follows Earley's "An efficient context-free parsing algorithm" (1970), with three
//! refinements.
//!
//! - A nullable symbol is stepped over at once (Aycock and Horspool), so whatever completes has
//!   read some input, and all who wait for it are known by then.
//! - Only what can start with the next symbol of the input is predicted or kept waiting.
//! - A chain of completions that cannot branch is taken in one step (Leo), which makes right
//!   recursion linear.
//!
//! The first is from "Practical Earley parsing" (2002), and the last from "A general context-free
//! parsing algorithm running in linear time on every LR(k) grammar without using lookahead" (1991).

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::tables::{Corner, Dot, Predictions, Tables};
use super::{Parse, Parser};
use crate::ids::define_id;
use crate::sentences::forest::{ChoiceId, Forest, Segment};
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
    /// These are the predictions for the next symbol.
    predictions: Rc<Predictions>,
    known_predictions: FxHashMap<Symbol, Rc<Predictions>>,
    /// These goals start at this position.
    predicted: FxHashMap<NonterminalId, GoalId>,
    /// These items end at this position.
    items: FxHashMap<(Dot, GoalId), ChoiceId>,
    agenda: Vec<Task>,
    /// These items wait for the next terminal.
    scanning: Vec<Item>,
    wanted: Vec<Symbol>,
}

define_id!(GoalId);

/// A goal is a nonterminal that is predicted at some position.
#[derive(Default)]
struct Goal {
    waiting: Vec<Item>,
    /// This is the last position where it was complete, with its trees up to there.
    completed: Option<(usize, ChoiceId)>,
    leo_item: Option<LeoItem>,
}

/// An item is the beginning of a production, read on behalf of a goal.
#[derive(Clone, Copy)]
struct Item {
    dot: Dot,
    goal: GoalId,
    read: Segment,
}

/// Completing one goal does nothing but complete `target`, whose trees wrap those of the first.
#[derive(Clone, Copy)]
struct LeoItem {
    target: GoalId,
    before: Segment,
    after: Segment,
}

enum Task {
    /// The item is predicted. Those past its nullable symbols are predicted too.
    Begin(Item),
    Extend(Item),
    Complete(GoalId, ChoiceId),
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
            predictions: Rc::default(),
            known_predictions: FxHashMap::default(),
            predicted: FxHashMap::default(),
            items: FxHashMap::default(),
            agenda: Vec::new(),
            scanning: Vec::new(),
            wanted: Vec::new(),
        }
    }

    pub(super) fn parse(mut self, root: NonterminalId) -> Result<Parse<'p>, Stopped> {
        self.find_predictions()?;
        self.wanted.push(root.into());
        let root_goal = self.predict(root)?;
        loop {
            while let Some(task) = self.agenda.pop() {
                match task {
                    Task::Begin(item) => self.wait(item)?,
                    Task::Extend(item) => self.extend(item)?,
                    Task::Complete(goal, trees) => self.complete(goal, Segment::Choice(trees))?,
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
        self.find_predictions()?;
        let leaf = Segment::Node(Node::Leaf(symbol));
        if let Some(goal) = goal {
            self.reach(goal, [leaf, Segment::Nothing]);
        }
        for item in std::mem::take(&mut self.scanning) {
            self.advance(item, leaf);
        }
        Ok(true)
    }

    fn find_predictions(&mut self) -> Result<(), Stopped> {
        self.predictions =
            match self.input.get(self.position).map(|&it| self.known_predictions.entry(it)) {
                None => Rc::default(),
                Some(Entry::Occupied(known)) => Rc::clone(known.get()),
                Some(Entry::Vacant(slot)) => {
                    let predictions = self.tables.predictions(*slot.key(), self.needs_unproductive);
                    self.budget
                        .spend(predictions.values().map(|it| GOAL_STEPS + it.len()).sum())?;
                    Rc::clone(slot.insert(Rc::new(predictions)))
                }
            };
        Ok(())
    }

    /// Returns the nonterminal's goal at this position, or `None` if it cannot start with the next
    /// symbol.
    fn predict(&mut self, nonterminal: NonterminalId) -> Result<Option<GoalId>, Stopped> {
        if let Some(&goal) = self.predicted.get(&nonterminal) {
            return Ok(Some(goal));
        }
        let Some(corners) = self.predictions.get(&nonterminal) else { return Ok(None) };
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
            self.advance(item, Segment::Choice(empty));
        }
        self.budget.spend(1)?;
        self.wait(item)
    }

    fn complete(&mut self, goal: GoalId, trees: Segment) -> Result<(), Stopped> {
        if let Some(LeoItem { target, before, after }) = self.leo_item(goal) {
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
    fn advance(&mut self, item: Item, trees: Segment) {
        let (dot, goal) = (item.dot.advanced(), item.goal);
        let Some(next) = self.tables.next[dot] else {
            return self.reach(goal, [item.read, trees]);
        };
        self.wanted.push(next);
        let can_go_on = match next {
            Symbol::Terminal(_) => self.input.get(self.position) == Some(&next),
            Symbol::Nonterminal(it) => {
                self.predictions.contains_key(&it) || self.tables.nullable.contains(it)
            }
        };
        if !can_go_on {
            return;
        }
        let choice = match self.items.entry((dot, goal)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(slot) => {
                let choice = *slot.insert(self.forest.new_choice());
                self.agenda.push(Task::Extend(Item { dot, goal, read: Segment::Choice(choice) }));
                choice
            }
        };
        self.forest.add(choice, [item.read, trees]);
    }

    /// Records one more way in which `goal` ends at this position.
    fn reach(&mut self, goal: GoalId, segments: [Segment; 2]) {
        let choice = match self.goals[goal].completed {
            Some((end, choice)) if end == self.position => choice,
            _ => {
                let choice = self.forest.new_choice();
                self.goals[goal].completed = Some((self.position, choice));
                self.agenda.push(Task::Complete(goal, choice));
                choice
            }
        };
        self.forest.add(choice, segments);
    }

    fn leo_item(&mut self, goal: GoalId) -> Option<LeoItem> {
        // A goal's only item belongs to an older goal, so this climb ends.
        let (mut top, mut climbed) = (goal, Vec::new());
        while self.goals[top].leo_item.is_none()
            && let Some(completion) = self.sole_completion(top)
        {
            climbed.push((top, completion));
            top = completion.target;
        }
        for (below, completion) in climbed.into_iter().rev() {
            self.goals[below].leo_item = Some(match self.goals[completion.target].leo_item {
                None => completion,
                Some(above) => LeoItem {
                    target: above.target,
                    before: self.forest.join(above.before, completion.before),
                    after: self.forest.join(completion.after, above.after),
                },
            });
        }
        self.goals[goal].leo_item
    }

    /// Tells where `goal` leads if just one item waits for it, and needs no more input after it.
    fn sole_completion(&self, goal: GoalId) -> Option<LeoItem> {
        let is_root = goal.index() == 0;
        let (false, [item]) = (is_root, &self.goals[goal].waiting[..]) else { return None };
        let after = self.tables.empty_rest[item.dot.advanced()]?;
        // In a sentential form, even a symbol that derives only ε can stand for itself.
        let is_final = after == Segment::Nothing || !self.has_nonterminals;
        is_final.then_some(LeoItem { target: item.goal, before: item.read, after })
    }
}
