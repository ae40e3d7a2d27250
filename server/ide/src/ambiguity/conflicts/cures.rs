//! Changes that remove a conflict. Each is tried before it is offered.

use cfg_base::limits::if_affordable;
use cfg_theory::ambiguity::missing_levels;
use cfg_theory::lr::{Automaton, Conflict, ConflictTotals, Method};
use cfg_theory::transform::Refusal;
use cfg_theory::transform::local::Change;
use cfg_theory::{
    Budget, Grammar, Grouping, NonterminalId, Origin, Precedence, Stopped, TerminalId,
};

/// The loosest comes first, and all are tighter than those that the file has.
pub type Levels = Vec<(Grouping, Vec<TerminalId>)>;

/// The trials for all causes share one budget. They fail only when cancelled.
pub(super) struct Trials<'g> {
    grammar: &'g Grammar,
    method: Method,
    budget: Budget,
    /// So many conflicts are there to begin with.
    before: Option<usize>,
}

impl<'g> Trials<'g> {
    pub(super) fn new(grammar: &'g Grammar, method: Method, budget: Budget) -> Self {
        Self { grammar, method, budget, before: None }
    }

    pub(super) fn levels(&mut self, conflicts: &[Conflict]) -> Result<Levels, Stopped> {
        let (grammar, levels) = (self.grammar, missing_levels(self.grammar, conflicts));
        if levels.is_empty() || self.budget.remaining() == 0 {
            return Ok(Levels::new());
        }
        let mut builder = grammar.rebuild();
        for production in grammar.productions() {
            builder.production(production.head, production.body);
        }
        // No file has so many levels that its own would reach these.
        for (level, (grouping, terminals)) in (u32::MAX / 2..).zip(&levels) {
            for &terminal in terminals {
                builder
                    .set_terminal_precedence(terminal, Precedence { level, grouping: *grouping });
            }
        }
        Ok(if self.helps(&builder.finish(grammar.start()))? { levels } else { Levels::new() })
    }

    /// A rule that is inlined need not be reduced, so the parser decides later and has seen more.
    pub(super) fn inlining(&mut self, conflict: &Conflict) -> Result<Vec<NonterminalId>, Stopped> {
        let grammar = self.grammar;
        let mut heads: Vec<_> =
            conflict.reductions.iter().map(|&it| grammar.production(it).head).collect();
        heads.sort();
        heads.dedup();
        heads.retain(|&head| {
            let is_recursive =
                grammar.uses(head).iter().any(|it| grammar.production(it.production).head == head);
            head != grammar.start() && grammar.origin(head) != Origin::Helper && !is_recursive
        });
        let mut changed = None;
        for &head in &heads {
            if self.budget.remaining() == 0 {
                return Ok(Vec::new());
            }
            match Change::InlineAll(head)
                .apply(changed.as_ref().unwrap_or(grammar), &mut self.budget)
            {
                Ok(inlined) => changed = Some(inlined),
                Err(Refusal::Cancelled) => return Err(Stopped::Cancelled),
                Err(_) => return Ok(Vec::new()),
            }
        }
        Ok(if changed.map_or(Ok(false), |it| self.helps(&it))? { heads } else { Vec::new() })
    }

    fn helps(&mut self, changed: &Grammar) -> Result<bool, Stopped> {
        if self.before.is_none() {
            self.before = self.count(self.grammar)?;
        }
        Ok(self.count(changed)?.zip(self.before).is_some_and(|(after, before)| after < before))
    }

    fn count(&mut self, grammar: &Grammar) -> Result<Option<usize>, Stopped> {
        let table = Automaton::resolved(grammar, self.method, &mut self.budget);
        let Some(table) = if_affordable(table)? else { return Ok(None) };
        let ConflictTotals { shift_reduce, reduce_reduce } = table.conflict_totals();
        Ok(Some(shift_reduce + reduce_reduce))
    }
}
