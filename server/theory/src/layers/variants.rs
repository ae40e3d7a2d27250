//! Finds the variants of each nonterminal, merges those with the same trees, and writes them as rules.

use std::cmp::Reverse;
use std::hash::Hash;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::analysis::Usefulness;
use crate::{Budget, Draft, Grammar, IdVec, NonterminalId, ProductionId, Role, Stopped, Symbol};

/// Finding, hashing and storing one symbol of a variant's alternative costs so much.
const STEPS_OF_A_SYMBOL: usize = 8;

/// A grammar whose rules say what precedence said of another.
///
/// Every symbol keeps its id, and a nonterminal keeps its widest variant. The other variants are
/// new nonterminals, derived from it.
pub struct Layered {
    /// The new rules.
    pub grammar: Grammar,
    /// The production that each one is a copy of, or `None` for a link.
    pub origins: IdVec<ProductionId, Option<ProductionId>>,
}

/// A production, with the context of each symbol of its body. `None` leaves the symbol as it is.
pub(super) type Alternative<Context> = (ProductionId, Vec<Option<Context>>);

/// A nonterminal in one context. Its alternatives refer to other variants by their indices.
struct Variant {
    head: NonterminalId,
    alternatives: Vec<Alternative<usize>>,
}

/// Layers all that the `roots` lead to. `allowed` lists a nonterminal's alternatives in a context.
///
/// A root is the variant that keeps its nonterminal's id. Rules that no root leads to stay as they are.
pub(super) fn layer<Context: Clone + Eq + Hash>(
    grammar: &Grammar,
    roots: Vec<(NonterminalId, Context)>,
    allowed: impl Fn(NonterminalId, &Context, &mut Budget) -> Result<Vec<Alternative<Context>>, Stopped>,
    role: Role,
    budget: &mut Budget,
) -> Result<Layered, Stopped> {
    let root_count = roots.len();
    let mut contexts: IndexSet<_, FxBuildHasher> = roots.into_iter().collect();
    let mut variants = Vec::new();
    while let Some((head, context)) = contexts.get_index(variants.len()).cloned() {
        let mut alternatives = Vec::new();
        for (production, children) in allowed(head, &context, budget)? {
            budget.spend((1 + children.len()) * STEPS_OF_A_SYMBOL)?;
            let body = grammar.production(production).body.iter();
            let index_of = |(symbol, context): (&Symbol, Option<Context>)| {
                Some(contexts.insert_full((symbol.nonterminal()?, context?)).0)
            };
            alternatives.push((production, body.zip(children).map(index_of).collect()));
        }
        variants.push(Variant { head, alternatives });
    }
    drop_unproductive(&mut variants, budget)?;
    merge_equal(&mut variants, budget)?;
    write(grammar, &variants, root_count, role, budget)
}

impl Variant {
    fn children(&self) -> impl Iterator<Item = usize> {
        self.alternatives.iter().flat_map(|(_, children)| children.iter().flatten().copied())
    }
}

/// Drops each alternative that needs a variant without a tree.
fn drop_unproductive(variants: &mut [Variant], budget: &mut Budget) -> Result<(), Stopped> {
    let mut has_tree = vec![false; variants.len()];
    let is_productive = |(_, children): &Alternative<usize>, has_tree: &[bool]| {
        children.iter().flatten().all(|&child| has_tree[child])
    };
    let mut has_grown = true;
    while has_grown {
        has_grown = false;
        // Children are mostly found after their parents, so going backwards takes few rounds.
        for (index, Variant { alternatives, .. }) in variants.iter().enumerate().rev() {
            budget.spend(if has_tree[index] { 1 } else { alternatives.len() })?;
            if !has_tree[index] && alternatives.iter().any(|one| is_productive(one, &has_tree)) {
                has_tree[index] = true;
                has_grown = true;
            }
        }
    }
    for variant in variants {
        variant.alternatives.retain(|alternative| is_productive(alternative, &has_tree));
    }
    Ok(())
}

/// Lets every alternative refer to the first of the variants that have the same trees.
///
/// As in Moore's minimisation of automata, the variants of a nonterminal start in one class, and a
/// class is split until its members have the same alternatives over the same classes.
fn merge_equal(variants: &mut [Variant], budget: &mut Budget) -> Result<(), Stopped> {
    let over = |classes: &[usize], variant: &Variant| {
        let renamed = |(production, children): &Alternative<usize>| -> Alternative<usize> {
            (*production, children.iter().map(|&child| Some(classes[child?])).collect())
        };
        let mut alternatives: Vec<_> = variant.alternatives.iter().map(renamed).collect();
        alternatives.sort_unstable();
        alternatives.dedup();
        alternatives
    };
    let mut classes = vec![0; variants.len()];
    loop {
        let mut firsts = FxHashMap::default();
        let mut split = Vec::with_capacity(variants.len());
        for (index, variant) in variants.iter().enumerate() {
            budget.spend((1 + variant.alternatives.len()) * STEPS_OF_A_SYMBOL)?;
            split.push(*firsts.entry((variant.head, over(&classes, variant))).or_insert(index));
        }
        if split == classes {
            break;
        }
        classes = split;
    }
    for variant in variants {
        variant.alternatives = over(&classes, variant);
    }
    Ok(())
}

fn write(
    grammar: &Grammar,
    variants: &[Variant],
    root_count: usize,
    role: Role,
    budget: &mut Budget,
) -> Result<Layered, Stopped> {
    let mut used: IndexSet<usize, FxBuildHasher> = (0..root_count).collect();
    let mut done = 0;
    while let Some(&index) = used.get_index(done) {
        used.extend(variants[index].children());
        done += 1;
    }
    let mut families = grammar.per_nonterminal(Vec::new());
    used.into_iter().for_each(|index| families[variants[index].head].push(index));

    // The widest variant comes first, so that a tower is named from its top.
    let mut draft = Draft::of(grammar);
    let mut names = FxHashMap::default();
    for head in grammar.nonterminals() {
        let width = |index: usize| variants[index].alternatives.len();
        families[head].sort_by_key(|&index| (index >= root_count, Reverse(width(index))));
        for (rank, &index) in families[head].iter().enumerate() {
            names.insert(index, if rank == 0 { head } else { draft.fresh(head, role) });
        }
    }

    let usefulness = Usefulness::new(grammar);
    let mut rules = FxHashMap::default();
    for (head, family) in families.iter() {
        for &index in family {
            let own = &variants[index].alternatives;
            budget.spend(family.len() * own.len())?;
            let linked = widest_part(variants, family, index);
            let mut bodies = IndexMap::<Vec<Symbol>, _, FxBuildHasher>::default();
            for alternative @ (production, children) in own {
                if linked.is_some_and(|part| has(&variants[part], alternative)) {
                    continue;
                }
                let symbols = grammar.production(*production).body.iter().zip(children);
                let body = symbols.map(|(&old, child)| child.map_or(old, |new| names[&new].into()));
                bodies.insert(body.collect(), Some(*production));
            }
            bodies.extend(linked.map(|part| (vec![names[&part].into()], None)));
            if names[&index] == head {
                // An alternative that has no tree at all is unfinished, and is the author's to mend.
                let unfinished = grammar.alternatives(head).filter(|production| {
                    !production.body.iter().all(|&symbol| usefulness.is_productive(symbol))
                        && !own.iter().any(|(copied, _)| *copied == production.id)
                });
                bodies.extend(unfinished.map(|kept| (kept.body.to_vec(), Some(kept.id))));
            }
            let (bodies, origins): (_, Vec<_>) = bodies.into_iter().unzip();
            draft[names[&index]] = bodies;
            rules.insert(names[&index], origins);
        }
    }

    // A draft numbers its productions head by head.
    let origins_of = |head| {
        let as_written = || grammar.alternatives(head).map(|kept| Some(kept.id)).collect();
        rules.remove(&head).unwrap_or_else(as_written)
    };
    let origins = draft.nonterminals().flat_map(origins_of).collect();
    Ok(Layered { grammar: draft.finish(), origins })
}

/// Finds the widest variant of the `family` that has only some of the alternatives of `whole`.
fn widest_part(variants: &[Variant], family: &[usize], whole: usize) -> Option<usize> {
    let whole = &variants[whole];
    family.iter().copied().find(|&part| {
        let alternatives = &variants[part].alternatives;
        alternatives.len() < whole.alternatives.len()
            && alternatives.iter().all(|alternative| has(whole, alternative))
    })
}

fn has(variant: &Variant, alternative: &Alternative<usize>) -> bool {
    variant.alternatives.binary_search(alternative).is_ok()
}
