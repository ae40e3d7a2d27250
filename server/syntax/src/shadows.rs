//! Finds the terminals that a lexer never makes, at all or at some place.
//!
//! Each finding is proved. Whatever cannot be told exactly, as with code or look-around, gives none.

use std::cell::OnceCell;

use cfg_theory::analysis::Lookaheads;
use cfg_theory::{Budget, Grammar, NonterminalId, Place, Stopped, Symbol, TerminalId};
use regex_syntax::hir::{ClassUnicode, Hir, HirKind, Look};
use rustc_hash::FxHashSet;

use crate::Source;
use crate::ast::Definition;
use crate::lexer::automaton::COST_OF_AN_AUTOMATON;
use crate::lexer::characters::{first_of, meet, positions};
use crate::lexer::product::is_covered;
use crate::lexer::samples::{fills, matches_all_of, sample};
use crate::lexer::{Extent, Lexer, Mode, Pattern, Rule, regex};

/// A rule of the lexer whose text another one takes.
pub struct Shadow<'s> {
    pub terminal: TerminalId,
    pub hidden: &'s Definition,
    /// The rule that takes `text`.
    pub taker: &'s Definition,
    /// What the parser gets in its place, or `None` if it is skipped.
    pub read_as: Option<TerminalId>,
    pub text: String,
    pub reach: Reach,
}

/// Where a [`Shadow`] holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// The rule never matches, but another one still makes its terminal.
    Rule,
    /// The terminal never comes.
    Everywhere,
    /// The taker can come wherever the terminal can at this place, and wins the tie.
    Beside(Place),
    /// The taker stands before the terminal at this place, and runs on into it.
    After(Place),
}

struct Lexeme<'s> {
    rule: &'s Rule,
    definition: &'s Definition,
    /// Its pattern, with any trailing context.
    hir: Hir,
    first: ClassUnicode,
    /// Its characters, if it is just so many in a row. Most rules of a large lexer are keywords.
    positions: OnceCell<Option<Vec<ClassUnicode>>>,
}

/// A place is followed up through so many rules that start with it.
const MOST_RULES_ABOVE: usize = 4;

impl Source {
    /// Lists the shadows that are found within the budget. `lookaheads` is asked only if needed.
    pub fn shadows<'a>(
        &self,
        lookaheads: &dyn Fn() -> &'a Lookaheads,
        budget: &mut Budget,
    ) -> Vec<Shadow<'_>> {
        let Lexer { policy, rules, .. } = &self.lexer;
        let mut found = Vec::new();
        let has_regex = || rules.iter().any(|rule| matches!(rule.pattern, Pattern::Regex(_)));
        if policy.is_scannerless
            || self.lexer.obstacle().is_some()
            || (policy.asks_parser && !has_regex())
        {
            return found;
        }
        let lexemes = lexemes_of(self);
        let mut search = || {
            if !policy.asks_parser {
                found.extend(dead_rules(&self.lexer, &lexemes, budget)?);
            } else if policy.literals_win_ties && policy.extent == Extent::Longest {
                lost_ties(&self.grammar, &lexemes, lookaheads, &mut found, budget)?;
            }
            swallowed(self, &lexemes, &mut found, budget)
        };
        // What was found before the steps ran out still holds.
        let _: Result<(), Stopped> = search();
        found
    }
}

fn lexemes_of<'s>(source: &'s Source) -> Vec<Lexeme<'s>> {
    let Source { ast, grammar, lexer, .. } = source;
    // The rules are in the order of the definitions, though some definitions have none.
    let mut definitions = ast.definitions.iter();
    let lexeme = |rule: &'s Rule| {
        let name = rule.terminal.map(|terminal| grammar.name(terminal));
        let definition =
            definitions.find(|written| written.terminal.map(|id| ast.name(id).text) == name)?;
        let hir = rule.pattern_in_context().or_else(|| rule.pattern.hir())?;
        Some(Lexeme { rule, definition, first: first_of(&hir), hir, positions: OnceCell::new() })
    };
    lexer.rules.iter().filter_map(lexeme).collect()
}

/// Finds the rules of an independent lexer whose every text an earlier rule matches.
fn dead_rules<'s>(
    lexer: &Lexer,
    lexemes: &[Lexeme<'s>],
    budget: &mut Budget,
) -> Result<Vec<Shadow<'s>>, Stopped> {
    let mut dead = Vec::new();
    let mut live_spans = FxHashSet::default();
    for (index, lexeme) in lexemes.iter().enumerate() {
        let Rule { terminal: Some(terminal), modes, .. } = lexeme.rule else { continue };
        let text = sample(&lexeme.hir, None);
        let mut takers = Vec::new();
        for &mode in modes {
            takers.push(taker_in(mode, lexeme, &text, &lexemes[..index], budget)?);
        }
        match takers.into_iter().collect::<Option<Vec<_>>>().as_deref() {
            Some([taker, ..]) => dead.push((lexeme.rule, lexeme.shadow(*terminal, taker, text))),
            _ => _ = live_spans.insert(lexeme.definition.span),
        }
    }
    let is_dead = |rule: &Rule| dead.iter().any(|(own, _)| std::ptr::eq(*own, rule));
    let live_rules = lexer.rules.iter().filter(|rule| !is_dead(rule));
    let live: FxHashSet<_> = live_rules.filter_map(|rule| rule.terminal).collect();
    // One written rule may make several terminals, as Flex's `. return yytext[0];` does.
    let settle = |(_, shadow): (_, Shadow<'s>)| {
        if !live.contains(&shadow.terminal) {
            return Some(shadow);
        }
        let matters =
            !live_spans.contains(&shadow.hidden.span) && shadow.read_as != Some(shadow.terminal);
        matters.then_some(Shadow { reach: Reach::Rule, ..shadow })
    };
    Ok(dead.into_iter().filter_map(settle).collect())
}

/// Returns the rule that takes the sample `text` of `lexeme`, if the `earlier` ones take all its texts.
fn taker_in<'a, 's>(
    mode: Mode,
    lexeme: &Lexeme<'s>,
    text: &str,
    earlier: &'a [Lexeme<'s>],
    budget: &mut Budget,
) -> Result<Option<&'a Lexeme<'s>>, Stopped> {
    budget.spend(1 + earlier.len() / 8)?;
    let competes = |other: &&Lexeme<'_>| {
        meet(&other.first, &lexeme.first)
            && other.rule.modes.contains(&mode)
            && other.can_hide(lexeme)
    };
    let rivals: Vec<_> = earlier.iter().filter(competes).collect();
    let mut taker = None;
    for &rival in &rivals {
        if rival.matches(text, budget)? {
            taker = Some(rival);
            break;
        }
    }
    let Some(taker) = taker.filter(|_| !text.is_empty()) else { return Ok(None) };
    if matches!(lexeme.hir.kind(), HirKind::Literal(_)) || lexeme.is_within(&taker.hir, budget)? {
        return Ok(Some(taker));
    }
    let all = Hir::alternation(rivals.iter().map(|rival| rival.hir.clone()).collect());
    Ok((rivals.len() > 1 && lexeme.is_within(&all, budget)?).then_some(taker))
}

/// Finds the patterns that lose to an earlier one at some place, in a lexer that asks the parser.
fn lost_ties<'a, 's>(
    grammar: &Grammar,
    lexemes: &[Lexeme<'s>],
    lookaheads: &dyn Fn() -> &'a Lookaheads,
    found: &mut Vec<Shadow<'s>>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let is_pattern = |lexeme: &&Lexeme<'_>| matches!(lexeme.rule.pattern, Pattern::Regex(_));
    let patterns = lexemes.iter().filter(is_pattern);
    let patterns: Vec<_> =
        patterns.filter_map(|lexeme| Some((lexeme.rule.terminal?, lexeme))).collect();
    for (index, &(terminal, lexeme)) in patterns.iter().enumerate() {
        let text = sample(&lexeme.hir, None);
        for &(rival, taker) in &patterns[..index] {
            budget.spend(1)?;
            let competes = meet(&taker.first, &lexeme.first) && taker.can_hide(lexeme);
            if !competes
                || !taker.matches(&text, budget)?
                || !lexeme.is_within(&taker.hir, budget)?
            {
                continue;
            }
            let rivalry = Rivalry { grammar, lookaheads: lookaheads(), rival };
            let mut places = uses_of(grammar, terminal.into(), budget)?.into_iter();
            if let Some(place) =
                places.find(|&place| rivalry.holds_at(place, 0, budget) == Ok(true))
            {
                let shadow = lexeme.shadow(terminal, taker, text);
                found.push(Shadow { reach: Reach::Beside(place), ..shadow });
                break;
            }
        }
    }
    Ok(())
}

/// Tells where the parser is sure to expect one terminal.
struct Rivalry<'a> {
    grammar: &'a Grammar,
    lookaheads: &'a Lookaheads,
    rival: TerminalId,
}

impl Rivalry<'_> {
    /// It holds if another alternative goes the same way and then on with the rival. At the start of
    /// an alternative, it also does if it holds at every use of the head.
    fn holds_at(&self, place: Place, depth: usize, budget: &mut Budget) -> Result<bool, Stopped> {
        let own = self.grammar.production(place.production);
        let before = &own.body[..place.position];
        let mut siblings = self.grammar.alternatives(own.head).filter(|other| other.id != own.id);
        let goes_on = |rest: &[Symbol]| self.lookaheads.first_of(rest).contains(self.rival);
        if siblings.any(|other| other.body.strip_prefix(before).is_some_and(goes_on)) {
            return Ok(true);
        }
        if !before.is_empty() || depth == MOST_RULES_ABOVE || own.head == self.grammar.start() {
            return Ok(false);
        }
        self.holds_at_each_use(own.head, depth + 1, budget)
    }

    fn holds_at_each_use(
        &self,
        head: NonterminalId,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let uses = uses_of(self.grammar, head.into(), budget)?;
        for &place in &uses {
            if !self.holds_at(place, depth, budget)? {
                return Ok(false);
            }
        }
        Ok(!uses.is_empty())
    }
}

fn uses_of(grammar: &Grammar, symbol: Symbol, budget: &mut Budget) -> Result<Vec<Place>, Stopped> {
    budget.spend(grammar.size())?;
    let places = grammar.productions().flat_map(|production| {
        let indices =
            (0..production.body.len()).filter(move |&index| production.body[index] == symbol);
        indices.map(move |index| Place { production: production.id, position: index })
    });
    Ok(places.collect())
}

/// Finds each `A B` where `A` ends in a greedy repeat of characters that hold all that `B` and
/// skipped text can start with. After the match of `A`, neither can then start.
fn swallowed<'s>(
    source: &Source,
    lexemes: &[Lexeme<'s>],
    found: &mut Vec<Shadow<'s>>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let Source { grammar, lexer, .. } = source;
    if lexer.has_state() || lexer.why_irregular().is_some() {
        return Ok(());
    }
    let mut skipped = ClassUnicode::empty();
    source.skipped().iter().for_each(|hir| skipped.union(&first_of(hir)));
    let patterns = lexer.patterns_by_terminal(grammar);
    for taker in lexemes {
        let Some((before, run)) = taker.rule.terminal.zip(final_run(&taker.hir)) else { continue };
        if patterns[before].len() > 1 || !is_subset(&skipped, &run) {
            continue;
        }
        for Place { production, position } in uses_of(grammar, before.into(), budget)? {
            let next = grammar.production(production).body.get(position + 1);
            let Some(terminal) = next.and_then(|symbol| symbol.terminal()) else { continue };
            let hir = match patterns[terminal][..] {
                [only] => only.hir(),
                [] => lexer.literal_of(grammar, terminal).map(|text| Hir::literal(text.as_bytes())),
                _ => None,
            };
            let is_swallowed = |hir: &Hir| {
                hir.properties().minimum_len() > Some(0) && is_subset(&first_of(hir), &run)
            };
            let Some(hir) = hir.filter(is_swallowed) else { continue };
            let text = sample(&taker.hir, None) + &sample(&hir, None);
            let reach = Reach::After(Place { production, position: position + 1 });
            found.push(Shadow { reach, ..taker.shadow(terminal, taker, text) });
        }
    }
    Ok(())
}

/// Returns `[a-z]` for a pattern that ends in `[a-z]+` or `[a-z]*`, and always takes all it can.
fn final_run(hir: &Hir) -> Option<ClassUnicode> {
    let last = match hir.kind() {
        HirKind::Concat(parts) => parts.last()?,
        _ => hir,
    };
    positions(regex::run_of(last).filter(|_| !regex::is_lazy(hir))?)?.pop()
}

fn is_subset(part: &ClassUnicode, whole: &ClassUnicode) -> bool {
    let mut outside = part.clone();
    outside.difference(whole);
    outside.ranges().is_empty()
}

impl<'s> Lexeme<'s> {
    fn shadow(&self, terminal: TerminalId, taker: &Self, text: String) -> Shadow<'s> {
        Shadow {
            terminal,
            hidden: self.definition,
            taker: taker.definition,
            read_as: taker.rule.terminal,
            text,
            reach: Reach::Everywhere,
        }
    }

    /// Whether it surely wins over `later` on each text of its pattern. Code might refuse a match.
    fn can_hide(&self, later: &Self) -> bool {
        let is_anchored = |hir: &Hir| hir.properties().look_set_prefix().contains(Look::StartLF);
        let mut looks = self.hir.properties().look_set();
        if is_anchored(&self.hir) && is_anchored(&later.hir) {
            looks = looks.remove(Look::StartLF);
        }
        looks.is_empty()
            && later.hir.properties().look_set().remove(Look::StartLF).is_empty()
            && !self.rule.command.has_code
            && !regex::is_lazy(&self.hir)
    }

    fn matches(&self, text: &str, budget: &mut Budget) -> Result<bool, Stopped> {
        if let Some(sets) = self.positions.get_or_init(|| positions(&self.hir)) {
            budget.spend(1)?;
            return Ok(fills(sets, text));
        }
        budget.spend(COST_OF_AN_AUTOMATON)?;
        Ok(matches_all_of(&Pattern::Regex(self.hir.clone()), text))
    }

    fn is_within(&self, other: &Hir, budget: &mut Budget) -> Result<bool, Stopped> {
        is_covered(&regex::greedy(&self.hir), other, budget)
    }
}
