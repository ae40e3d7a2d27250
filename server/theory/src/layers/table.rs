//! The contexts that the resolved LALR(1) table gives.
//!
//! Whether the table can build a phrase depends on the state under it, and on the terminal after it.
//! If a nonterminal comes next, that terminal is its first. So a context can also limit how its
//! phrase starts, and an alternative may be split into one for each start that matters.
//!
//! Terminals before which precedence forbids the same reductions form a *class*, for which the first
//! of them stands. The end of input stands for all those before which it forbids none.

use rustc_hash::FxHashMap;

use super::variants::{self, Alternative, Layered};
use crate::analysis::Nullable;
use crate::graph::{Graph, close_sets};
use crate::lr::{Automaton, Method, StateId};
use crate::{
    Budget, Grammar, Id, IdVec, Lookahead, NonterminalId, Production, Role, Stopped, Symbol,
    TerminalId, TerminalSet,
};

const HARMLESS: Lookahead = Lookahead::End;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Context {
    /// The state under the phrase.
    state: StateId,
    start: Start,
    /// The class of the terminal after the phrase.
    next: Lookahead,
}

/// How a phrase must start.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Start {
    Anyhow,
    Empty,
    /// With a terminal of one of these classes.
    With(Vec<Lookahead>),
}

/// The contexts of a body's symbols so far, and what they ask of the rest.
struct Prefix {
    children: Vec<Option<Context>>,
    /// The next terminal must be of one of these classes.
    allowed: TerminalSet,
    /// That terminal must be within the body.
    must_read: bool,
}

struct Contexts<'a> {
    table: &'a Automaton<'a>,
    nullable: Nullable,
    classes: IdVec<TerminalId, Lookahead>,
    /// The classes that each nonterminal can start with.
    first: IdVec<NonterminalId, TerminalSet>,
    /// The classes before which some reduction at a nonterminal's right edge is forbidden.
    sensitive: IdVec<NonterminalId, TerminalSet>,
}

/// Gives a grammar without precedence that has just the trees which `grammar` has with it, or `None`
/// if the precedence settles nothing. A conflict that it leaves keeps both its trees.
pub fn by_table(grammar: &Grammar, budget: &mut Budget) -> Result<Option<Layered>, Stopped> {
    let table = Automaton::resolved(grammar, Method::Lalr1, budget)?;
    if table.settlements().is_empty() {
        return Ok(None);
    }
    let contexts = Contexts::new(&table);
    let whole = Context { state: StateId::new(0), start: Start::Anyhow, next: HARMLESS };
    let allowed = |head, context: &Context, budget: &mut Budget| {
        let mut alternatives = Vec::new();
        for production in grammar.alternatives(head) {
            alternatives.extend(contexts.admit(production, context, budget)?);
        }
        Ok(alternatives)
    };
    let roots = vec![(grammar.start(), whole)];
    variants::layer(&grammar.without_precedence(), roots, allowed, Role::Level, budget).map(Some)
}

impl<'a> Contexts<'a> {
    fn new(table: &'a Automaton<'a>) -> Self {
        let grammar = table.grammar();
        let mut forbidden = IdVec::filled(grammar.terminals().len(), Vec::new());
        for state in table.states() {
            for &(production, terminal) in table.overruled(state) {
                forbidden[terminal].push((state, production));
            }
        }
        let mut firsts = FxHashMap::from_iter([(&[][..], HARMLESS)]);
        let classes: IdVec<TerminalId, _> = (forbidden.iter())
            .map(|(terminal, reductions)| *firsts.entry(reductions).or_insert(terminal.into()))
            .collect();

        let nullable = Nullable::new(grammar);
        let mut sensitive = grammar.per_nonterminal(TerminalSet::default());
        for (terminal, reductions) in forbidden.iter() {
            for &(_, production) in reductions {
                sensitive[grammar.head(production)].insert(classes[terminal]);
            }
        }
        let mut right_edges = Vec::new();
        for Production { head, body, .. } in grammar.productions() {
            let solid = body.iter().rposition(|&symbol| !nullable.contains(symbol));
            let edge = body[solid.unwrap_or(0)..].iter().filter_map(|symbol| symbol.nonterminal());
            right_edges.extend(edge.map(|last| (head, last)));
        }
        close_sets(&Graph::new(sensitive.len(), &right_edges), &mut sensitive);

        let first_of = |head| table.lookaheads().first(head).terminals().map(|one| classes[one]);
        let first = grammar.nonterminals().map(|head| first_of(head).collect()).collect();
        Self { table, nullable, classes, first, sensitive }
    }

    /// Lists the ways in which the table can build `production` in `context`. They share no tree.
    fn admit(
        &self,
        production: Production<'_>,
        context: &Context,
        budget: &mut Budget,
    ) -> Result<Vec<Alternative<Context>>, Stopped> {
        let body = production.body;
        budget.spend(1 + body.len())?;
        let mut states = vec![context.state];
        for &symbol in body {
            let Some(next) = self.table.goto(states[states.len() - 1], symbol) else {
                return Ok(Vec::new());
            };
            states.push(next);
        }
        let overruled = self.table.overruled(states[body.len()]);
        if context.next.terminal().is_some_and(|next| overruled.contains(&(production.id, next))) {
            return Ok(Vec::new());
        }

        let ahead = self.classes_ahead(body, context.next);
        let (allowed, must_read) = match &context.start {
            Start::Anyhow => (ahead[0].clone(), false),
            Start::With(classes) => (classes.iter().copied().collect(), true),
            Start::Empty => {
                let empty = |(&symbol, &state): (&Symbol, _)| {
                    let head = symbol.nonterminal().filter(|&head| self.nullable.contains(head))?;
                    Some(Some(self.child(head, state, Start::Empty, context.next)))
                };
                let children: Option<_> = body.iter().zip(&states).map(empty).collect();
                return Ok(Vec::from_iter(children.map(|children| (production.id, children))));
            }
        };
        let mut prefixes = vec![Prefix { children: Vec::new(), allowed, must_read }];
        for (position, &symbol) in body.iter().enumerate() {
            for prefix in std::mem::take(&mut prefixes) {
                budget.spend(1 + position + ahead[position + 1].len())?;
                let [here, after] = [&ahead[position], &ahead[position + 1]];
                self.extend(&prefix, symbol, states[position], [here, after], &mut prefixes);
            }
        }
        prefixes.retain(|whole| !whole.must_read && whole.allowed.contains(context.next));
        Ok(prefixes.into_iter().map(|whole| (production.id, whole.children)).collect())
    }

    /// Finds the classes that can come at each position of `body`, and at its end.
    fn classes_ahead(&self, body: &[Symbol], next: Lookahead) -> Vec<TerminalSet> {
        let mut ahead = vec![TerminalSet::from_iter([next]); body.len() + 1];
        for (position, &symbol) in body.iter().enumerate().rev() {
            let mut classes = match symbol {
                Symbol::Terminal(terminal) => TerminalSet::from_iter([self.classes[terminal]]),
                Symbol::Nonterminal(head) => self.first[head].clone(),
            };
            if self.nullable.contains(symbol) {
                classes.union_with(&ahead[position + 1]);
            }
            ahead[position] = classes;
        }
        ahead
    }

    /// Adds to `longer` each way to go on from `prefix` with `symbol`. The classes `here` can come
    /// before that symbol is read, and those `after` once it is.
    fn extend(
        &self,
        prefix: &Prefix,
        symbol: Symbol,
        state: StateId,
        [here, after]: [&TerminalSet; 2],
        longer: &mut Vec<Prefix>,
    ) {
        let mut add = |child, allowed, must_read| {
            let children = prefix.children.iter().cloned().chain([child]).collect();
            longer.push(Prefix { children, allowed, must_read });
        };
        let head = match symbol {
            Symbol::Nonterminal(head) => head,
            Symbol::Terminal(terminal) if prefix.allowed.contains(self.classes[terminal]) => {
                return add(None, after.clone(), false);
            }
            Symbol::Terminal(_) => return,
        };
        let is_nullable = self.nullable.contains(head);
        let is_free =
            prefix.allowed.intersection(here) == *here && !(is_nullable && prefix.must_read);
        let starts: Vec<_> = prefix.allowed.intersection(&self.first[head]).iter().collect();

        // The symbol has one variant for each class that matters to it, and one for all the others.
        let (matter, others): (Vec<_>, Vec<_>) =
            after.iter().partition(|&class| self.sensitive[head].contains(class));
        let singles = matter.into_iter().map(|class| (class, TerminalSet::from_iter([class])));
        let rest = (!others.is_empty()).then(|| (HARMLESS, TerminalSet::from_iter(others)));
        for (next, group) in singles.chain(rest) {
            let child = |start| Some(self.child(head, state, start, next));
            if is_free {
                add(child(Start::Anyhow), group, false);
                continue;
            }
            // What is asked of the next terminal passes over an empty phrase.
            let passed_on = group.intersection(&prefix.allowed);
            if !starts.is_empty() {
                add(child(Start::With(starts.clone())), group, false);
            }
            if is_nullable && !passed_on.is_empty() {
                add(child(Start::Empty), passed_on, prefix.must_read);
            }
        }
    }

    /// Forgets a class that does not matter to `head`, so that there are fewer contexts.
    fn child(&self, head: NonterminalId, state: StateId, start: Start, next: Lookahead) -> Context {
        let next = if self.sensitive[head].contains(next) { next } else { HARMLESS };
        Context { state, start, next }
    }
}
