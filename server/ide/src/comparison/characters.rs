//! Comparing a character grammar with another grammar, by their texts.

use cfg_base::limits::MAX_ATOM_SYMBOLS;
use cfg_base::present::{Text, pasteable, text};
use cfg_syntax::Source;
use cfg_syntax::lexer::characters::{Partition, positions, sets_in};
use cfg_syntax::lexer::plainest_member;
use cfg_theory::{Budget, Grammar, GrammarBuilder, Id, NonterminalId, Origin, Symbol, TerminalId};
use indexmap::IndexMap;
use regex_syntax::hir::{Hir, HirKind, Repetition};

use super::search::{self, Compared, Surplus};
use super::{Verdict, plain};

/// One of the grammars, with the texts of the terminals that its rules use.
struct Side {
    grammar: Grammar,
    patterns: IndexMap<TerminalId, Hir>,
    skipped: Vec<Hir>,
}

/// Builds a grammar whose terminals are the blocks. Its nonterminals are named by numbers.
struct Speller<'p> {
    builder: GrammarBuilder,
    partition: &'p Partition,
    count: usize,
}

/// A token grammar may be meant with its terminals run together, as a textbook's are, or with all
/// that its lexer passes over. The first is tried first, since its differences say more.
pub(super) fn compare(
    sources @ [first, second]: [&Source; 2],
    max_length: usize,
    budget: &mut Budget,
) -> Result<Verdict, Text> {
    if sources.iter().any(|it| it.grammar.has_precedence()) {
        return Err("one is a character grammar, and precedence cannot be followed there".into());
    }
    let sides = [Side::new(first, second)?, Side::new(second, first)?];
    let lexed = sources.into_iter().find(|it| !it.lexer.is_of_characters());
    let choice = lexed.and_then(|it| it.lexer_choice(it.lexer.policy.has_keywords, budget));
    let choice = choice.map(|it| text!("{it}, and only one file has a lexer", it));
    let mut attempt = |has_gaps: bool, lexer_difference: Option<Text>| -> Result<_, Text> {
        let compared = by_blocks(&sides, has_gaps, max_length, budget)?;
        if lexed.is_none() || !matches!(compared, Compared::Different { .. }) {
            return Ok(Ok(Verdict { compared, lexer_difference }));
        }
        let is_real = |side: usize, text: &str| {
            search::accepts(sources[side], text) && !search::accepts(sources[1 - side], text)
        };
        let compared = if lexer_difference.is_some() { compared.unbounded() } else { compared };
        Ok(compared.confirmed(is_real).map(|compared| Verdict { compared, lexer_difference: None }))
    };
    if sides.iter().any(|it| !it.skipped.is_empty())
        && let Ok(verdict) =
            attempt(false, Some("only one file passes over text between terminals".into()))?
    {
        return Ok(verdict);
    }
    attempt(true, choice)?.map_err(|typed| {
        text!("one is a character grammar, and the other's lexer decides about `{typed}`", typed)
    })
}

fn by_blocks(
    sides: &[Side; 2],
    has_gaps: bool,
    max_length: usize,
    budget: &mut Budget,
) -> Result<Compared, Text> {
    let patterns = sides.iter().flat_map(|it| it.patterns.values().chain(it.gap(has_gaps)));
    let partition = Partition::new(&Vec::from_iter(patterns.flat_map(sets_in)), MAX_ATOM_SYMBOLS)
        .ok_or("the files tell too many sets of characters apart")?;
    let grammars = sides.each_ref().map(|it| Speller::new(&partition).grammar(it, has_gaps));
    let spell = |_, sentence: &[TerminalId]| {
        let members =
            sentence.iter().filter_map(|it| plainest_member(&partition.blocks[it.index()]));
        let text: String = members.collect();
        let typed = if text.is_empty() { "ε".to_owned() } else { pasteable(&text).into_owned() };
        Surplus::Sentence { names: text.chars().map(String::from).collect(), text, typed }
    };
    search::decide(grammars.each_ref(), &spell, max_length, budget)
}

impl Side {
    fn new(source: &Source, other: &Source) -> Result<Self, Text> {
        let lexer = &source.lexer;
        let grammar = plain::grammar(source, other, |it| source.grammar.name(it).to_owned());
        let definitions = lexer.patterns_by_terminal(&grammar);
        let pattern_of = |terminal| match &definitions[terminal][..] {
            [] => lexer.literal_of(&grammar, terminal).map(|it| Hir::literal(it.as_bytes())),
            all => all.iter().map(|it| it.hir()).collect::<Option<_>>().map(Hir::alternation),
        };
        let mut patterns = IndexMap::new();
        for terminal in grammar.productions().flat_map(|it| it.body).filter_map(|it| it.terminal())
        {
            if patterns.contains_key(&terminal) {
                continue;
            }
            let pattern = pattern_of(terminal).ok_or_else(|| {
                let name = source.printer().symbol(terminal);
                text!(
                    "one is a character grammar, and {name} cannot be spelled out in characters",
                    name
                )
            })?;
            patterns.insert(terminal, pattern);
        }
        Ok(Self { grammar, patterns, skipped: source.skipped() })
    }

    fn gap(&self, has_gaps: bool) -> &[Hir] {
        if has_gaps { &self.skipped } else { &[] }
    }
}

impl<'p> Speller<'p> {
    fn new(partition: &'p Partition) -> Self {
        let mut builder = GrammarBuilder::default();
        for block in 0..partition.blocks.len() {
            builder.terminal(&block.to_string());
        }
        Self { builder, partition, count: 0 }
    }

    /// A gap stands at the start, and after each terminal.
    fn grammar(mut self, side: &Side, has_gaps: bool) -> Grammar {
        let nonterminals: Vec<_> = side.grammar.nonterminals().map(|_| self.fresh()).collect();
        let gap = Some(side.gap(has_gaps)).filter(|it| !it.is_empty()).map(|skipped| {
            let round = self.pattern(&Hir::alternation(skipped.to_vec()));
            self.any_number_of(round)
        });
        let terminals: IndexMap<_, _> =
            side.patterns.iter().map(|(&terminal, hir)| (terminal, self.pattern(hir))).collect();
        for production in side.grammar.productions() {
            let body = production.body.iter().flat_map(|symbol| match symbol {
                Symbol::Terminal(it) => [Some(terminals[it]), gap],
                Symbol::Nonterminal(it) => [Some(nonterminals[it.index()].into()), None],
            });
            let head = nonterminals[production.head.index()];
            self.builder.production(head, &Vec::from_iter(body.flatten()));
        }
        let start = self.fresh();
        let own_start = nonterminals[side.grammar.start().index()].into();
        self.builder.production(start, &Vec::from_iter(gap.into_iter().chain([own_start])));
        self.builder.finish(start)
    }

    /// The parser of regular expressions limits how deep they nest, and so this recursion.
    fn pattern(&mut self, hir: &Hir) -> Symbol {
        if let Some(row) = positions(hir) {
            let partition = self.partition;
            let body = row.iter().map(|set| {
                let blocks = partition.blocks_in(set).into_iter();
                self.rule(blocks.map(|it| vec![TerminalId::new(it).into()]))
            });
            let body = body.collect();
            return self.rule([body]);
        }
        let parts: Vec<_> = hir.kind().subs().iter().map(|it| self.pattern(it)).collect();
        match hir.kind() {
            HirKind::Alternation(_) => self.rule(parts.into_iter().map(|it| vec![it])),
            HirKind::Repetition(repeat) => self.repeat(parts[0], repeat),
            _ => self.rule([parts]),
        }
    }

    fn repeat(&mut self, round: Symbol, &Repetition { min, max, .. }: &Repetition) -> Symbol {
        let rest = match max {
            None => self.any_number_of(round),
            Some(max) => {
                let none = self.rule([Vec::new()]);
                (min..max).fold(none, |rest, _| self.rule([vec![round, rest], Vec::new()]))
            }
        };
        self.rule([[vec![round; min as usize], vec![rest]].concat()])
    }

    fn any_number_of(&mut self, round: Symbol) -> Symbol {
        let head = self.fresh();
        self.builder.production(head, &[round, head.into()]);
        self.builder.production(head, &[]);
        head.into()
    }

    fn rule(&mut self, bodies: impl IntoIterator<Item = Vec<Symbol>>) -> Symbol {
        let head = self.fresh();
        for body in bodies {
            self.builder.production(head, &body);
        }
        head.into()
    }

    fn fresh(&mut self) -> NonterminalId {
        self.count += 1;
        self.builder.nonterminal(&self.count.to_string(), Origin::Helper)
    }
}
