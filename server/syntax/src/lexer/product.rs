//! Compares two patterns, by running their automata side by side.

use cfg_base::limits::MAX_ATOM_SYMBOLS;
use cfg_theory::{Budget, Stopped};
use indexmap::IndexSet;
use regex_automata::hybrid::LazyStateID;
use regex_syntax::hir::{ClassUnicode, Hir};

use super::characters::{Partition, contains, first_of, meet, sets_in};
use super::{Automaton, Extent};

/// A pattern, and which of its matches counts.
type Matching<'a> = (&'a Hir, Extent);

/// Two automata that read the same text.
struct Product {
    automata: [Automaton; 2],
    /// One character of each kind that the patterns tell apart.
    members: Vec<char>,
}

/// The state of each automaton, or `None` once it can match no more.
type States = [Option<LazyStateID>; 2];

/// Whether the two take the same match at the start of any text.
pub(crate) fn match_alike(
    one: Matching<'_>,
    other: Matching<'_>,
    budget: &mut Budget,
) -> Result<bool, Stopped> {
    if one.0 == other.0 && one.1.takes_first(one.0) == other.1.takes_first(other.0) {
        return Ok(true);
    }
    let differs = Product::new([one, other], &ClassUnicode::empty())?
        .any(budget, |product, states| {
            product.accepts(0, states[0]) != product.accepts(1, states[1])
        })?;
    Ok(!differs)
}

/// Whether `rival` can go on past a match of `one` with a character of `next`, or, if `ties_count`,
/// match the very same text.
pub(crate) fn rivalry(
    one: &Hir,
    rival: &Hir,
    next: &ClassUnicode,
    ties_count: bool,
    budget: &mut Budget,
) -> Result<bool, Stopped> {
    let mut product = Product::new([(one, Extent::Longest), (rival, Extent::Longest)], next)?;
    let next: Vec<_> = product.members.iter().copied().filter(|&c| contains(next, c)).collect();
    product.any(budget, |product, [own, other]| {
        product.accepts(0, own)
            && ((ties_count && product.accepts(1, other))
                || next.iter().any(|&c| product.goes_on(1, other, c)))
    })
}

/// Whether some text matches both.
pub(crate) fn share_a_text(one: &Hir, other: &Hir, budget: &mut Budget) -> Result<bool, Stopped> {
    budget.spend(COST_OF_A_STATE)?;
    let can_be_empty = |hir: &Hir| hir.properties().minimum_len() == Some(0);
    if !meet(&first_of(one), &first_of(other)) {
        return Ok(can_be_empty(one) && can_be_empty(other));
    }
    rivalry(one, other, &ClassUnicode::empty(), true, budget)
}

/// Whether `whole` matches every text that `part` does.
pub(crate) fn is_covered(part: &Hir, whole: &Hir, budget: &mut Budget) -> Result<bool, Stopped> {
    let patterns = [(part, Extent::Longest), (whole, Extent::Longest)];
    let escapes = Product::new(patterns, &ClassUnicode::empty())?
        .any(budget, |product, states| {
            product.accepts(0, states[0]) && !product.accepts(1, states[1])
        })?;
    Ok(!escapes)
}

impl Product {
    fn new(patterns: [Matching<'_>; 2], extra: &ClassUnicode) -> Result<Self, Stopped> {
        let sets = [sets_in(patterns[0].0), sets_in(patterns[1].0), vec![extra.clone()]].concat();
        let partition = Partition::new(&sets, MAX_ATOM_SYMBOLS).ok_or(Stopped::OutOfSteps)?;
        let members = partition.blocks.iter().map(|it| it.ranges()[0].start()).collect();
        match patterns.map(|(hir, extent)| Automaton::under(extent, hir)) {
            [Some(one), Some(other)] => Ok(Self { automata: [one, other], members }),
            _ => Err(Stopped::OutOfSteps),
        }
    }

    /// Whether any text leads to states that pass the test.
    fn any(
        &mut self,
        budget: &mut Budget,
        mut test: impl FnMut(&mut Self, States) -> bool,
    ) -> Result<bool, Stopped> {
        let mut found = IndexSet::from([self.automata.each_mut().map(|it| it.start(None))]);
        let mut done = 0;
        while let Some(&states) = found.get_index(done) {
            done += 1;
            budget.spend(COST_OF_A_STATE + self.members.len())?;
            let passes = test(self, states);
            for index in 0..self.members.len() {
                let c = self.members[index];
                found.insert([0, 1].map(|side| self.after(side, states[side], c)));
            }
            if self.automata.iter().any(Automaton::has_forgotten) {
                return Err(Stopped::OutOfSteps);
            }
            if passes {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The states of an automaton that has forgotten them must not be used.
    fn after(&mut self, side: usize, state: Option<LazyStateID>, c: char) -> Option<LazyStateID> {
        let automaton = &mut self.automata[side];
        automaton.after(state.filter(|_| !automaton.has_forgotten())?, c)
    }

    fn accepts(&mut self, side: usize, state: Option<LazyStateID>) -> bool {
        let automaton = &mut self.automata[side];
        state.is_some_and(|it| !automaton.has_forgotten() && automaton.accepts(it))
    }

    /// An automaton goes one character past a match, only to tell of that match.
    fn goes_on(&mut self, side: usize, state: Option<LazyStateID>, c: char) -> bool {
        let state = self.after(side, state, c);
        self.accepts(side, state)
            || (0..self.members.len()).any(|it| self.after(side, state, self.members[it]).is_some())
    }
}

/// Making a state takes about as long as this many steps between known ones.
const COST_OF_A_STATE: usize = 50;

#[cfg(test)]
mod tests {
    use super::*;

    fn hir(regex: &str) -> Hir {
        regex_syntax::parse(regex).unwrap()
    }

    #[test]
    fn the_first_match_is_the_longest_unless_a_choice_hides_a_longer_one() {
        let is_same = |regex| {
            let (hir, budget) = (&hir(regex), &mut Budget::new(u64::MAX));
            match_alike((hir, Extent::First), (hir, Extent::Longest), budget).unwrap()
        };
        assert_eq!(["ab|a", "a|ab", "a?(ab)?", "é.*?é"].map(is_same), [true, false, false, true]);
    }

    #[test]
    fn a_rival_runs_on_only_into_what_can_follow() {
        let has_rival = |[one, rival, next]: [&str; 3]| {
            let next = &sets_in(&hir(next))[0];
            rivalry(&hir(one), &hir(rival), next, one != rival, &mut Budget::new(u64::MAX)).unwrap()
        };
        let cases = [
            ["<", "<=", "="],
            ["<", "<=", "a"],
            ["a+", "a+", "a"],
            ["a+", "a+", "b"],
            ["if", "[a-z]+", " "],
        ];
        assert_eq!(cases.map(has_rival), [true, false, true, false, true]);
    }
}
