//! These tests hold the proofs against the sentences that the grammars have.

use super::*;
use crate::analysis::Analysis;
use crate::sentences::Comparer;
use crate::testing::{grammar, random_grammars, sentences, show};
use crate::transform::local::Change;
use crate::{Draft, Symbol};

fn proof(first: &Grammar, second: &Grammar) -> Option<Proof> {
    let budget = &mut Budget::new(100_000);
    Comparer::new([first, second], budget).unwrap().prove_equal(budget).unwrap()
}

#[track_caller]
fn check(first: &str, second: &str, expected: Option<Proof>) {
    let (first, second) = (grammar(first), grammar(second));
    assert_eq!([proof(&first, &second), proof(&second, &first)], [expected; 2]);
}

#[test]
fn each_method_proves_its_own_kind() {
    check("S -> S S | a S b | ε", "X -> Y | ε | X X\nY -> a X b", Some(Proof::SameRules));
    check("S -> T\nT -> T T | a", "S -> a | S S", Some(Proof::SameRules));
    check("S -> A A\nA -> a | b", "S -> a A | b B\nA -> a | b\nB -> b | a", Some(Proof::SameRules));
    check("S -> a b S | a", "S -> S b a | a", Some(Proof::Regular));
    check("S -> a S b S | ε", "S -> a B S | ε\nB -> b | a B B", Some(Proof::Bisimulation));
    check("S -> a S b | a b", "S -> a T\nT -> a T b | b", Some(Proof::Bisimulation));
    check(
        "E -> E + T | T\nT -> ( E ) | a",
        "E -> T X\nX -> + E | ε\nT -> ( E ) | a",
        Some(Proof::Bisimulation),
    );
    check(
        "S -> a S a | b S b | ε",
        "Z -> S | ε\nS -> a S a | b S b | a a | b b",
        Some(Proof::SameRulesSimplified),
    );
}

#[test]
fn a_finite_language_is_proved_without_listing_it() {
    let by_letter = format!("S ->{}\nA -> a | b", " A".repeat(40));
    let by_pair = format!("S ->{}\nB -> a a | a b | b a | b b", " B".repeat(20));
    check(&by_letter, &by_pair, Some(Proof::Finite));
}

#[test]
fn precedence_that_takes_sentences_away_is_no_equal() {
    check("%nonassoc <\nE -> E < E | a", "E -> E < E | a", None);
}

/// One symbol is changed, added or taken away, in a grammar that has another shape too.
#[test]
fn no_proof_is_false() {
    let (mut rng, mut proofs) = (fastrand::Rng::with_seed(1), 0);
    for first in random_grammars(1).take(1500) {
        let reshaping = Transformation::ALL[rng.usize(..Transformation::ALL.len())];
        let Ok(reshaped) = reshaping.apply(&first, &Choices::default(), &mut Budget::new(3000))
        else {
            continue;
        };
        let production = reshaped.productions().nth(rng.usize(..reshaped.productions().len()));
        let (mut draft, production) = (Draft::of(&reshaped), production.unwrap());
        let symbols: Vec<Symbol> = reshaped.productions().flat_map(|it| it.body).copied().collect();
        let bodies = &mut draft[production.head];
        let index = rng.usize(..bodies.len());
        let from = rng.usize(..=bodies[index].len());
        let to = bodies[index].len().min(from + rng.usize(..2));
        bodies[index].splice(from..to, rng.choice(symbols).filter(|_| rng.bool()));
        let second = draft.finish();
        if let Some(proof) = prove_equal(&first, &second, &mut Budget::new(20_000)).unwrap() {
            let case = format!("{proof:?} for\n{}and\n{}", show(&first), show(&second));
            assert_eq!(sentences(&first, 6), sentences(&second, 6), "{case}");
            proofs += 1;
        }
    }
    assert!(proofs > 200, "{proofs}");
}

#[test]
fn two_ll1_grammars_of_one_language_are_proved_equal() {
    let is_ll1 = |it: &Grammar| Transformation::Ll1.is_reached(it, &Analysis::new(it));
    let mut tried = 0;
    for first in random_grammars(2).filter(is_ll1).take(400) {
        let budget = &mut Budget::new(100_000);
        let greibach = Transformation::Gnf.apply(&first, &Choices::default(), budget);
        let Ok(second) =
            greibach.and_then(|it| Transformation::Ll1.apply(&it, &Choices::default(), budget))
        else {
            continue;
        };
        assert!(proof(&first, &second).is_some(), "{}and\n{}", show(&first), show(&second));
        tried += 1;
    }
    assert!(tried > 100, "{tried}");
}

#[test]
fn inlining_a_rule_is_seen_through() {
    for first in random_grammars(3).take(300) {
        let is_flat = |&it: &_| {
            it != first.start()
                && first.alternatives(it).all(|own| !own.body.contains(&Symbol::from(it)))
        };
        let Some(inlined) = first.nonterminals().find(is_flat) else { continue };
        let Ok(second) = Change::InlineAll(inlined).apply(&first, &mut Budget::new(1000)) else {
            continue;
        };
        assert!(proof(&first, &second).is_some(), "{}and\n{}", show(&first), show(&second));
    }
}
