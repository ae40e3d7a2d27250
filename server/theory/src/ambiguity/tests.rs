use super::causes::Causes;
use super::phrases::Phrases;
use super::trees::WitnessBuilder;
use super::*;
use crate::lr::Reduced;
use crate::sentences::Parser;
use crate::testing::{grammar, random_grammars, sentences, show, spell};
use crate::{Cancellation, Id};

const STEPS: u64 = 3_000_000;

fn findings(grammar: &Grammar, steps: u64) -> Findings {
    decide(grammar, &[], &mut Budget::new(steps), &mut |_| {}).unwrap().findings
}

#[track_caller]
pub(super) fn witnesses(grammar: &Grammar) -> Vec<Witness> {
    match findings(grammar, STEPS).verdict {
        Verdict::Ambiguous(witnesses) => witnesses,
        other => panic!("{other:?} for\n{}", show(grammar)),
    }
}

#[track_caller]
fn check_causes(text: &str, expected: &[(Cause, &str)]) {
    let grammar = grammar(text);
    let witnesses = witnesses(&grammar);
    let phrases: Vec<_> =
        witnesses.iter().map(|it| spell(&grammar, &it.phrase_terminals())).collect();
    let found: Vec<_> =
        witnesses.iter().zip(&phrases).map(|(it, phrase)| (it.cause, &**phrase)).collect();
    assert_eq!(found, expected);
}

#[track_caller]
fn check_proof(text: &str, proof: Proof) {
    assert_eq!(findings(&grammar(text), STEPS).verdict, Verdict::Unambiguous(proof));
}

fn has_ambiguous_sentence(grammar: &Grammar, max_length: usize) -> bool {
    let (parser, budget) = (Parser::new(grammar), &mut Budget::new(u64::MAX));
    sentences(grammar, max_length).iter().any(|words| {
        let sentence: Vec<_> = words.iter().filter_map(|it| grammar.terminal_named(it)).collect();
        parser.parse(&sentence, budget).unwrap().count(budget).unwrap().is_ambiguous()
    })
}

#[test]
fn each_heuristic_names_its_cause() {
    check_causes("E -> E + E | E * E | i", &[(Cause::BothRecursive, "i + i * i")]);
    check_causes("S -> a S | S a | c", &[(Cause::BothRecursive, "a c a")]);
    check_causes("S -> if S else S | if S | go", &[(Cause::Prefix, "if if go else go")]);
    check_causes("S -> S ! | - S ! | x", &[(Cause::Suffix, "- x ! !")]);
    check_causes("S -> A | B\nA -> ε\nB -> ε", &[(Cause::TwoEmpty, "ε")]);
    check_causes("S -> A | a\nA -> S", &[(Cause::Cycle, "a")]);
    check_causes("S -> a B | A b\nA -> a\nB -> b", &[(Cause::SameString, "a b")]);
    check_causes("S -> A B\nA -> a A | a\nB -> a | ε", &[(Cause::Trade, "a a")]);
}

#[test]
fn heuristics_see_through_other_rules() {
    let operators = "E -> Sum | Product | i\nSum -> E + E\nProduct -> E * E";
    check_causes(operators, &[(Cause::BothRecursive, "i + i * i")]);
    check_causes("S -> If | go\nIf -> if S | if S else S", &[(Cause::Prefix, "if if go else go")]);
}

#[test]
fn independent_causes_come_once_each() {
    check_causes(
        "S -> if S | if S else S | while S | E ;\nE -> E + E | E * E | - E | i",
        &[(Cause::BothRecursive, "i + i * i"), (Cause::Prefix, "if if i ; else i ;")],
    );
    let one_empty_statement = "P -> L | f { L }\nL -> L S | S\nS -> x ; | { L } | ε";
    assert_eq!(witnesses(&grammar(one_empty_statement)).len(), 1);
}

#[test]
fn a_witness_speaks_of_the_grammar_as_given() {
    let grammar = grammar("S -> Stuck | ( E )\nE -> E + E | E * E | E / E | i");
    let [witness] = &witnesses(&grammar)[..] else { panic!("not one cause") };
    assert_eq!(witness.productions.map(Id::index), [3, 2]);
    assert_eq!(witness.related, [ProductionId::new(4)]);
    assert_eq!(spell(&grammar, &witness.sentence_terminals().unwrap()), "( i + i * i )");
}

#[test]
fn the_searches_find_what_no_heuristic_does() {
    let optional_else = "S -> if S T | go\nT -> else S | ε";
    check_causes(optional_else, &[(Cause::Trade, "if if go else go")]);

    // This is Post's correspondence problem for 100/1, 0/100 and 1/0, whose shortest solution has
    // 75 steps.
    let post = grammar(
        "S -> A | B
         A -> 1 0 0 A x | 0 A y | 1 A z | 1 0 0 x | 0 y | 1 z
         B -> 1 B x | 1 0 0 B y | 0 B z | 1 x | 1 0 0 y | 0 z",
    );
    let Verdict::Ambiguous(found) = findings(&post, DEFAULT_STEPS / 4).verdict else {
        panic!("no witness")
    };
    assert!(found[0].phrase_terminals().len() > 150);
}

#[test]
fn each_proof_takes_grammars_that_those_before_do_not() {
    check_proof("S -> S S", Proof::EmptyLanguage);
    check_proof("S -> x | U\nU -> U U | U y", Proof::Ll1);
    check_proof("S -> S [ S ] | ε", Proof::Lr(Method::Slr1));
    check_proof("S -> L = R | R\nL -> * R | id\nR -> L", Proof::Lr(Method::Lalr1));
    check_proof("S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c", Proof::Lr(Method::Lr1));
    check_proof("S -> A x y | B x z\nA -> a\nB -> a", Proof::Lookahead);
    check_proof("S -> a S a | b S b | a | b | ε", Proof::Approximation);
}

#[test]
fn a_sentence_too_long_to_write_leaves_the_phrase() {
    let doubling: String = (0..100).map(|n| format!("A{n} -> A{0} A{0}\n", n + 1)).collect();
    let grammar = grammar(&format!("{doubling}A100 -> x | B\nB -> x"));
    let [witness] = &witnesses(&grammar)[..] else { panic!("not one cause") };
    assert_eq!((grammar.name(witness.nonterminal), &witness.sentence), ("A100", &None));
}

#[test]
fn a_heuristic_without_witness_or_proof_is_a_suspicion() {
    let doubling: String = (0..100).map(|n| format!("A{n} -> A{0} A{0}\n", n + 1)).collect();
    let found = findings(&grammar(&format!("E -> E + E | A0\n{doubling}A100 -> x")), STEPS);
    assert!(matches!(found.verdict, Verdict::Unknown(_)));
    let productions = [ProductionId::new(0); 2];
    assert_eq!(found.suspicions, [Suspicion { cause: Cause::BothRecursive, productions }]);
}

#[test]
fn running_out_is_a_verdict_and_cancellation_is_not() {
    let grammar = grammar("S -> a S a | a");
    let nothing = Searched { shorter_than: 0, open_conflicts: None };
    assert_eq!(findings(&grammar, 0).verdict, Verdict::Unknown(nothing));

    let cancellation = Cancellation::default();
    let mut budget = Budget::cancellable(u64::MAX, &cancellation);
    assert_eq!(
        decide(&grammar, &[], &mut budget, &mut |_| cancellation.cancel()),
        Err(Stopped::Cancelled)
    );
}

#[test]
fn conflicts_are_told_apart() {
    let grammar = grammar("S -> A x y | B x z | if S | if S else S\nA -> a\nB -> a");
    let budget = &mut Budget::new(STEPS);
    let automaton = Automaton::new(&grammar, Method::Lalr1, budget).unwrap();
    let diagnoses = diagnose(&automaton, &automaton.conflicts(budget).unwrap(), budget).unwrap();
    assert!(matches!(diagnoses[..], [Diagnosis::Lookahead, Diagnosis::Ambiguous(_)]));
}

#[test]
fn a_diagnosis_names_a_witness_that_parts_at_its_conflict() {
    let grammar = grammar("E -> E + E | T\nT -> try E | T ! | n");
    let budget = &mut Budget::new(STEPS);
    let automaton = Automaton::new(&grammar, Method::Lalr1, budget).unwrap();
    let conflicts = automaton.conflicts(budget).unwrap();
    assert_eq!(conflicts.len(), 3);
    for (conflict, diagnosis) in
        conflicts.iter().zip(diagnose(&automaton, &conflicts, budget).unwrap())
    {
        let Diagnosis::Ambiguous(witness) = diagnosis else { panic!("{conflict:?}") };
        let parting = Parting::of(&grammar, &witness).unwrap();
        assert!(parting.is_choice_of(conflict));
        assert_eq!(parting.state_in(&automaton), Some(conflict.state));
    }
}

#[test]
fn verdicts_are_right_and_short_witnesses_are_found() {
    for grammar in random_grammars(4).take(1500) {
        let verdict = findings(&grammar, 400_000).verdict;
        let Verdict::Ambiguous(witnesses) = verdict else {
            assert!(!has_ambiguous_sentence(&grammar, 5), "{verdict:?} for\n{}", show(&grammar));
            continue;
        };
        for [one, other] in witnesses.into_iter().map(|it| it.sentence.unwrap()) {
            assert!(one != other && one.leaves().eq(other.leaves()));
            assert!([one, other].iter().all(|it| it.derives_from(&grammar, grammar.start())));
        }
    }
}

/// In a whole search, earlier methods would hide the faults of later ones.
#[test]
fn each_method_is_right_on_its_own() {
    for whole in random_grammars(5).take(600) {
        let reduced = Reduced::new(&whole);
        let (grammar, text) = (&*reduced.grammar, show(&whole));
        let is_ambiguous = has_ambiguous_sentence(grammar, 5);
        let budget = || Budget::new(STEPS / 4);

        let is_proved = approximation::proves(&reduced, &mut budget()) == Ok(true);
        assert!(!(is_proved && is_ambiguous), "{text}");

        let automaton = Automaton::new(grammar, Method::Lalr1, &mut budget()).unwrap();
        let conflicts = automaton.conflicts(&mut budget()).unwrap();
        let diagnoses = diagnose(&automaton, &conflicts, &mut budget()).unwrap();
        assert!(
            !(is_ambiguous && diagnoses.iter().all(|it| *it == Diagnosis::Lookahead)),
            "{text}"
        );

        let witness_builder = WitnessBuilder::new(grammar);
        let (mut causes, mut phrases) = (Causes::new(&witness_builder), Phrases::new(&reduced));
        (0..=5).for_each(|_| phrases.lengthen(&mut causes, &mut budget()).unwrap());
        assert!(!is_ambiguous || phrases.clear_below() <= 5, "{text}");
        assert!(
            !(1..=5).contains(&phrases.clear_below()) || !causes.witnesses.is_empty(),
            "{text}"
        );

        if let Ok(Some((root, form))) = rewriting::common_form(&reduced, &mut Budget::new(20_000)) {
            assert!(
                witness_builder.parse_twice(root, &form, &mut budget()).unwrap().is_some(),
                "{text}"
            );
        }
    }
}
