use std::collections::{HashMap, HashSet};

use super::*;
use crate::analysis::Usefulness;
use crate::testing::{grammar, random_grammars, show, spell};
use crate::{Id, Origin, TerminalId};

fn budget() -> Budget {
    Budget::new(10_000_000)
}

fn words(grammar: &Grammar, text: &str) -> Vec<TerminalId> {
    text.split_whitespace().map(|word| grammar.terminal_named(word).unwrap()).collect()
}

fn strings(alphabet: &[Symbol], max_length: usize) -> Vec<Vec<Symbol>> {
    let mut all = vec![Vec::new()];
    for done in 0.. {
        let Some(shorter) = all.get(done).filter(|it| it.len() < max_length).cloned() else {
            break;
        };
        all.extend(alphabet.iter().map(|&last| [&shorter[..], &[last]].concat()));
    }
    all
}

/// The reference counts trees straight from the definition.
struct Reference<'a> {
    grammar: &'a Grammar,
    derivable: HashSet<Span<'a>>,
    /// A count of `None` is infinite.
    counts: HashMap<Span<'a>, Option<u128>>,
}

type Span<'a> = (Symbol, &'a [Symbol]);

impl<'a> Reference<'a> {
    /// `inputs` must hold every substring of its members, shortest first.
    fn new(grammar: &'a Grammar, inputs: &'a [Vec<Symbol>]) -> Self {
        let mut this = Self { grammar, derivable: HashSet::new(), counts: HashMap::new() };
        for input in inputs {
            if let [only] = input[..] {
                this.derivable.insert((only, input));
            }
            let mut grew = true;
            while grew {
                grew = false;
                for production in grammar.productions() {
                    if !this.splits(production.body, input).is_empty() {
                        grew |= this.derivable.insert((production.head.into(), input));
                    }
                }
            }
        }
        this
    }

    fn splits(&self, body: &[Symbol], input: &'a [Symbol]) -> Vec<Vec<Span<'a>>> {
        let Some((&first, rest)) = body.split_first() else {
            return if input.is_empty() { vec![Vec::new()] } else { Vec::new() };
        };
        (0..=input.len())
            .filter(|&cut| self.derivable.contains(&(first, &input[..cut])))
            .flat_map(|cut| {
                let tails = self.splits(rest, &input[cut..]).into_iter();
                tails.map(move |tail| [vec![(first, &input[..cut])], tail].concat())
            })
            .collect()
    }

    fn count(&mut self, span @ (symbol, input): Span<'a>) -> Option<u128> {
        if let Some(&known) = self.counts.get(&span) {
            return known;
        }
        self.counts.insert(span, None);
        let mut sum = u128::from(input == [symbol]);
        for production in symbol.nonterminal().iter().flat_map(|&it| self.grammar.alternatives(it))
        {
            for split in self.splits(production.body, input) {
                sum += split.into_iter().map(|it| self.count(it)).product::<Option<u128>>()?;
            }
        }
        self.counts.insert(span, Some(sum));
        Some(sum)
    }
}

fn check_counts_and_trees(grammar: &Grammar, inputs: &[Vec<Symbol>]) {
    let (parser, mut reference) = (Parser::new(grammar), Reference::new(grammar, inputs));
    for (input, root) in inputs.iter().flat_map(|it| grammar.nonterminals().map(move |a| (it, a))) {
        let case = || format!("{} from {root:?} in\n{}", spell(grammar, input), show(grammar));
        let count = reference.count((root.into(), input));
        let parse = parser.parse_from(root, input, &mut budget()).unwrap();
        let expected = count.map_or(TreeCount::Infinite, |it| TreeCount::Finite(it.into()));
        assert_eq!(parse.count(&mut budget()), Ok(expected), "{}", case());
        let trees: HashSet<Tree> = parse.trees(5, &mut budget()).unwrap().into_iter().collect();
        assert_eq!(trees.len() as u128, count.unwrap_or(5).min(5), "{}", case());
        for tree in trees {
            assert!(tree.derives_from(grammar, root), "{}", case());
            assert!(tree.leaves().eq(input.iter().copied()), "{}", case());
        }
    }
}

#[test]
fn counts_and_builds_the_trees_of_sentences() {
    for grammar in random_grammars(1).take(300) {
        let terminals: Vec<Symbol> = grammar.terminals().map(Symbol::from).collect();
        check_counts_and_trees(&grammar, &strings(&terminals, 4));
    }
}

#[test]
fn counts_and_builds_the_trees_of_sentential_forms() {
    for grammar in random_grammars(2).take(100) {
        let nonterminals = grammar.nonterminals().map(Symbol::from);
        let symbols: Vec<_> = grammar.terminals().map(Symbol::from).chain(nonterminals).collect();
        check_counts_and_trees(&grammar, &strings(&symbols, 3));
    }
}

/// Builds a grammar of the prefixes of the sentences of `grammar`.
fn prefixes_of(grammar: &Grammar) -> Grammar {
    let (mut builder, usefulness) = (grammar.rebuild(), Usefulness::new(grammar));
    let prefix: Vec<_> = (grammar.nonterminals())
        .map(|it| builder.nonterminal(&format!("{}…", grammar.name(it)), Origin::Written))
        .collect();
    for production in grammar.productions().filter(|&it| usefulness.is_useful_production(it)) {
        let head = prefix[production.head.index()];
        builder.production(production.head, production.body);
        for cut in 0..=production.body.len() {
            let (whole, rest) = production.body.split_at(cut);
            builder.production(head, whole);
            if let Some(Symbol::Nonterminal(next)) = rest.first() {
                builder.production(head, &[whole, &[prefix[next.index()].into()]].concat());
            }
        }
    }
    builder.finish(prefix[grammar.start().index()])
}

#[test]
fn stops_after_the_longest_viable_prefix_and_knows_what_can_follow() {
    for grammar in random_grammars(3).take(300) {
        let prefixes = prefixes_of(&grammar);
        let (parser, of_prefixes) = (Parser::new(&grammar), Parser::new(&prefixes));
        let accepts = |parser: &Parser, input: &[Symbol]| {
            parser.parse(input, &mut budget()).unwrap().is_accepted()
        };
        let terminals: Vec<Symbol> = grammar.terminals().map(Symbol::from).collect();
        for input in strings(&terminals, 3) {
            let viable = (0..=input.len()).rfind(|&end| accepts(&of_prefixes, &input[..end]));
            let read = &input[..viable.unwrap_or(0)];
            let next = (grammar.terminals())
                .filter(|&it| accepts(&of_prefixes, &[read, &[it.into()]].concat()))
                .map(Lookahead::from)
                .chain(accepts(&parser, read).then_some(Lookahead::End));
            let parse = parser.parse(&input, &mut budget()).unwrap();
            let found = (parse.position(), parse.expected());
            assert_eq!(found, (read.len(), next.collect()), "{input:?} in\n{}", show(&grammar));
        }
    }
}

#[test]
fn lists_take_a_linear_number_of_steps() {
    for text in [
        "L -> L x | x",
        "L -> x L | x",
        "L -> x L | ε",
        "S -> L x\nL -> x L | x",
        "L -> I R\nR -> L | ε\nI -> x",
        "L -> x L N | x\nN -> ε",
    ] {
        let grammar = grammar(text);
        let (parser, input) = (Parser::new(&grammar), words(&grammar, &"x ".repeat(20_000)));
        let mut budget = Budget::new(60 * 20_000);
        let parse = parser.parse(&input, &mut budget).expect(text);
        assert_eq!(parse.count(&mut budget), Ok(1.into()), "{text}");
        let trees = parse.trees(2, &mut budget).expect(text);
        assert!(trees.len() == 1 && trees[0].derives_from(&grammar, grammar.start()), "{text}");
    }
}

#[test]
fn a_long_chain_of_rules_takes_a_linear_number_of_steps() {
    let chain: String = (0..10_000).map(|it| format!("A{it} -> A{} y x\n", it + 1)).collect();
    let grammar = grammar(&format!("{chain}A10000 -> x"));
    let input = words(&grammar, &format!("x {}", "y x ".repeat(10_000)));
    assert!(Parser::new(&grammar).parse(&input, &mut Budget::new(300_000)).unwrap().is_accepted());
}

#[test]
fn counts_past_64_bits() {
    let grammar = grammar("E -> E + E | i");
    let parser = Parser::new(&grammar);
    let parse = parser.parse(&words(&grammar, &["i"; 61].join(" + ")), &mut budget()).unwrap();
    let sixtieth_catalan_number = "1583850964596120042686772779038896";
    assert_eq!(parse.count(&mut budget()).unwrap().to_string(), sixtieth_catalan_number);
}

#[test]
fn a_count_or_tree_too_large_to_hold_runs_out_of_steps() {
    let doubling: String = (0..200).map(|it| format!("A{it} -> A{0} A{0}\n", it + 1)).collect();
    let grammar = grammar(&format!("{doubling}A200 -> B | ε\nB -> ε"));
    let parser = Parser::new(&grammar);
    let parse = parser.parse(&words(&grammar, ""), &mut budget()).unwrap();
    assert!(parse.is_accepted());
    assert_eq!(parse.count(&mut Budget::new(100_000)), Err(Stopped::OutOfSteps));
    assert_eq!(parse.trees(1, &mut Budget::new(100_000)), Err(Stopped::OutOfSteps));
}
