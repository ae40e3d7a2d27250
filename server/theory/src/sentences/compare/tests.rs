use super::*;
use crate::testing::{
    grammar, random_grammars, random_texts_with_precedence, sentences, show, spell,
};

fn without_production(grammar: &Grammar, dropped: usize) -> Grammar {
    let mut builder = grammar.rebuild();
    for (_, kept) in grammar.productions().enumerate().filter(|&(index, _)| index != dropped) {
        builder.production(kept.head, kept.body);
    }
    builder.finish(grammar.start())
}

fn check_search(first: &Grammar, second: &Grammar, steps: u64) {
    let case = format!("{}and\n{}", show(first), show(second));
    let languages = [first, second].map(|grammar| sentences(grammar, 5));
    let comparer = Comparer::new([first, second], &Budget::new(0)).unwrap();
    for owners in [&Which::BOTH[..], &[Which::First], &[Which::Second]] {
        let only_in = |&side: &Which| &languages[side as usize] - &languages[side.other() as usize];
        let least = owners.iter().flat_map(only_in).map(|words| words.len()).min();
        match comparer.search(owners, 5, &mut Budget::new(steps)).unwrap() {
            Comparison::SameUpTo { length } => {
                assert!(least.is_none_or(|least| length < least), "{case}");
                assert!(length == 5 || steps < u64::MAX, "{case}");
            }
            Comparison::Different { only_in: owner, sentence } => {
                let name =
                    |&word: &TerminalId| [first, second][owner as usize].name(word).to_owned();
                let names: Vec<_> = sentence.iter().map(name).collect();
                assert!(owners.contains(&owner) && only_in(&owner).contains(&names), "{case}");
                assert_eq!(Some(names.len()), least, "{case}");
            }
        }
    }
}

#[test]
fn finds_a_shortest_difference_or_says_truly_how_far_it_looked() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (first, unrelated) in random_grammars(1).zip(random_grammars(2)).take(200) {
        let similar = without_production(&first, rng.usize(..first.productions().len()));
        check_search(&first, &unrelated, u64::MAX);
        check_search(&first, &similar, u64::MAX);
        check_search(&similar, &first, rng.u64(..300));
    }
}

#[test]
fn reaches_lengths_with_far_too_many_sentences_to_list() {
    let left = grammar("S -> S a | S b | S c | ε");
    let right = grammar("S -> c S | b S | a S | ε");
    let found = compare(&left, &right, 100, &mut Budget::new(100_000));
    assert_eq!(found, Ok(Comparison::SameUpTo { length: 100 }));
}

fn probe_with(
    grammars: [&Grammar; 2],
    examples: &[(Which, Vec<TerminalId>)],
    steps: u64,
) -> Probed {
    let probe = Probe {
        owners: &Which::BOTH,
        max_length: usize::MAX,
        examples,
        random_steps: steps / 10,
        is_real: &|_, _| true,
    };
    let budget = &mut Budget::new(steps);
    Comparer::new(grammars, budget).unwrap().probe(&probe, budget).unwrap()
}

/// Gives the owner and the sentence that a probe finds.
fn probed(first: &str, second: &str) -> Option<(Which, String)> {
    let grammars = [first, second].map(grammar);
    match probe_with(grammars.each_ref(), &[], 2_000_000) {
        Probed::Different(owner, words) => Some((owner, spell(&grammars[owner as usize], &words))),
        Probed::Same(_) => None,
    }
}

#[test]
fn a_probe_finds_only_real_differences_and_misses_no_short_one() {
    let mut rng = fastrand::Rng::with_seed(1);
    let with_precedence = random_texts_with_precedence(4).map(|text| grammar(&text));
    for whole in random_grammars(3).take(150).chain(with_precedence.take(150)) {
        let less = without_production(&whole, rng.usize(..whole.productions().len()));
        let case = format!("{}and\n{}", show(&whole), show(&less));
        let budget = &mut Budget::new(u64::MAX);
        match probe_with([&whole, &less], &[], 3_000_000) {
            Probed::Different(owner, sentence) => {
                let accepted = [&whole, &less].map(|grammar| {
                    let parser = crate::sentences::Parser::new(grammar);
                    parser.parse(&sentence, budget).unwrap().is_accepted()
                });
                assert_eq!(accepted, Which::BOTH.map(|side| side == owner), "{case}");
            }
            Probed::Same(_) => {
                let searched = compare(&whole, &less, 4, budget);
                assert_eq!(searched, Ok(Comparison::SameUpTo { length: 4 }), "{case}");
            }
        }
    }
}

#[test]
fn a_pair_shows_what_no_single_production_does() {
    let anywhere = "S -> a E | b b E\nE -> n | ( n )";
    let only_first = "S -> a E | b b n\nE -> n | ( n )";
    assert_eq!(probed(only_first, anywhere), Some((Which::Second, "b b ( n )".to_owned())));
}

#[test]
fn a_probe_follows_precedence() {
    let [left, none] = ["%left", "%nonassoc"].map(|kind| format!("{kind} <\nE -> E < E | n"));
    assert_eq!(probed(&none, &left), Some((Which::Second, "n < n < n".to_owned())));
    assert_eq!(probed(&none, "E -> n < n | n"), None);
}

#[test]
fn a_long_example_is_shrunk() {
    let any = grammar("S -> ε | S T\nT -> a | b");
    let no_three = grammar("S -> R | R b S\nR -> ε | a | a a");
    let word = |name| any.terminal_named(name).unwrap();
    let example = "b a b b a a b a a a a b a b".split(' ').map(word).collect();
    let found = probe_with([&any, &no_three], &[(Which::First, example)], 1_000_000);
    assert_eq!(found, Probed::Different(Which::First, vec![word("a"); 3]));
}

#[test]
fn a_probe_says_when_it_left_something_out() {
    let grammars = ["S -> a S | b", "T -> b | a T"].map(grammar);
    let is_unfinished = |steps| match probe_with(grammars.each_ref(), &[], steps) {
        Probed::Same(tried) => tried.is_unfinished,
        different => panic!("{different:?}"),
    };
    assert_eq!([10, 100_000].map(is_unfinished), [true, false]);
}
