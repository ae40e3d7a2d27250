//! Removes the left recursion that a tool refuses. A repeat of what can be empty is some too.

use cfg_base::limits::TRANSFORMATION_STEPS;
use cfg_base::present::{Text, listed, text};
use cfg_theory::analysis::{Nullable, Recursion};
use cfg_theory::transform::{Choices, Refusal, Tails, Transformation};
use cfg_theory::{Grammar, GrammarBuilder, Id, NonterminalId, Origin, Role, Symbol, TerminalId};
use indexmap::IndexMap;

use super::MOST_NAMED;
use super::dialect::{Dialect, LeftRecursion};
use super::document::{Construct, Document, Item, Rule};
use super::repeats;
use crate::ast::Count;

/// The document as plain productions. Rules and terminals keep their numbers.
struct Lowered {
    grammar: Grammar,
    /// These are the nonterminals after the rules, each with a rule that has it. An inner one is first.
    constructs: IndexMap<Construct, usize>,
}

pub(super) fn adapt(dialect: &Dialect, document: &mut Document) -> Result<(), Text> {
    let ability = dialect.abilities.left_recursion;
    if ability == LeftRecursion::Any {
        return Ok(());
    }
    let mut is_kept = vec![false; document.rules.len()];
    let grammar = lower(document, &is_kept).grammar;
    let nullable = Nullable::new(&grammar);
    let recursion = Recursion::left(&grammar, &nullable);
    let can_stay = |head: NonterminalId| {
        ability == LeftRecursion::Direct
            && grammar.origin(head) == Origin::Written
            && recursion.group(head).len() == 1
            && is_plain(&grammar, &nullable, head)
    };
    // Removing the recursion of one rule can take the empty alternative from another, so a rule
    // that has one stays only if all do.
    let mut recursive = grammar.nonterminals().filter(|&head| recursion.contains(head));
    if recursive.all(can_stay) {
        return Ok(());
    }
    let mut changed = Vec::new();
    for (rule, head) in grammar.nonterminals().take(document.rules.len()).enumerate() {
        if !recursion.contains(head) {
            continue;
        }
        let is_direct = recursion.group(head).len() == 1;
        is_kept[rule] = can_stay(head) && !nullable.contains(head);
        if !is_kept[rule] && ability == LeftRecursion::Direct && document.rules[rule].is_settled {
            let owner = document.rules[rule].owner.unwrap_or(rule);
            return Err(text!(
                "the precedence in `{name}` needs left recursion of a kind that {title} refuses",
                name = document.rules[owner].name,
                title = dialect.title,
            ));
        }
        if !is_kept[rule] {
            changed.push(text!("`{name}`", name = document.rules[rule].name));
        }
        if is_direct && !is_kept[rule] {
            make_loop(document, rule);
        }
    }
    if !changed.is_empty() {
        let names = listed(changed.iter().cloned(), changed.len(), MOST_NAMED);
        document.note(text!(
            "the left recursion of {names} is removed, which changes the trees",
            names
        ));
    }
    let grammar = lower(document, &is_kept).grammar;
    let recursion = Recursion::left(&grammar, &Nullable::new(&grammar));
    if !grammar.nonterminals().any(|it| recursion.contains(it)) {
        return Ok(());
    }
    if changed.is_empty() {
        document.note("a repeat of what can be empty is rewritten, which changes the trees");
    }
    repeats::unroll(document, |_| true);
    // Then a rule's alternatives and its productions match one for one.
    document.rules.iter_mut().for_each(Rule::merge_duplicates);
    is_kept.resize(document.rules.len(), false);
    let lowered = lower(document, &is_kept);
    let transformation = Transformation::RemoveLeftRecursion(Tails::EndInEmpty);
    match transformation.apply(
        &lowered.grammar,
        &Choices::default(),
        &mut document.budget(TRANSFORMATION_STEPS),
    ) {
        Ok(result) => raise(document, &lowered, &result),
        Err(Refusal::EmptyLanguage) => return Err("the grammar has no sentence".into()),
        Err(_) => return Err("without its left recursion the grammar would be too large".into()),
    }
    Ok(())
}

/// Whether the rule recurses only as the first symbol, and before something that cannot be empty.
fn is_plain(grammar: &Grammar, nullable: &Nullable, head: NonterminalId) -> bool {
    let mut has_base = false;
    for body in grammar.alternatives(head).map(|it| it.body) {
        match body.split_first() {
            Some((&first, rest)) if first == head.into() => {
                // In `a : a a 'x' | ;` the second `a` starts the rule too.
                let recurses_again =
                    nullable.contains(head) && nullable.corners(rest).contains(&first);
                if nullable.all(rest) || recurses_again {
                    return false;
                }
            }
            _ if nullable.corners(body).contains(&head.into()) => return false,
            _ => has_base = true,
        }
    }
    has_base
}

/// `A -> A x | y` becomes `A -> y x*`.
fn make_loop(document: &mut Document, rule: usize) {
    let (head, rule) = (Item::Rule(rule), &mut document.rules[rule]);
    let recurses = |items: &[Item]| items.first() == Some(&head);
    let count = rule.alternatives.iter().filter(|it| recurses(&it.items)).count();
    if count == 0 || count == rule.alternatives.len() {
        return;
    }
    let (rounds, bases): (Vec<_>, Vec<_>) =
        rule.take_bodies().into_iter().partition(|it| recurses(it));
    let rounds: Vec<_> =
        rounds.iter().map(|it| it[1..].to_vec()).filter(|it| !it.is_empty()).collect();
    let mut items = Item::repeat(bases, Count::ONCE);
    if !rounds.is_empty() {
        items.extend(Item::repeat(rounds, Count::ANY));
    }
    rule.alternatives = Item::choices_of(items).into_iter().map(Into::into).collect();
}

/// A rule that `is_kept` starts with a terminal in place of itself, so that it is left alone. A count
/// is taken for `+` or `*`, which has the same left recursion or more.
fn lower(document: &Document, is_kept: &[bool]) -> Lowered {
    let mut builder = GrammarBuilder::default();
    for index in 0..document.terminals.len() + document.rules.len() {
        builder.terminal(&format!("t{index}"));
    }
    for index in 0..document.rules.len() {
        builder.nonterminal(&format!("r{index}"), Origin::Written);
    }
    let mut lowering =
        Lowering { builder, constructs: IndexMap::new(), rules: document.rules.len() };
    for (index, rule) in document.rules.iter().enumerate() {
        for alternative in &rule.alternatives {
            let mut body = lowering.body(&alternative.items, index);
            if is_kept[index] && alternative.items.first() == Some(&Item::Rule(index)) {
                body[0] = TerminalId::new(document.terminals.len() + index).into();
            }
            lowering.builder.production(NonterminalId::new(index), &body);
        }
    }
    let grammar = lowering.builder.finish(NonterminalId::new(document.start));
    Lowered { grammar, constructs: lowering.constructs }
}

struct Lowering {
    builder: GrammarBuilder,
    constructs: IndexMap<Construct, usize>,
    rules: usize,
}

impl Lowering {
    fn body(&mut self, items: &[Item], rule: usize) -> Vec<Symbol> {
        let symbol = |item: &Item| match item {
            &Item::Rule(it) => NonterminalId::new(it).into(),
            &Item::Terminal(it) => TerminalId::new(it).into(),
            Item::Construct(construct) => self.helper(construct, rule).into(),
        };
        items.iter().map(symbol).collect()
    }

    fn helper(&mut self, construct: &Construct, rule: usize) -> NonterminalId {
        if let Some(index) = self.constructs.get_index_of(construct) {
            return NonterminalId::new(self.rules + index);
        }
        let rounds: Vec<_> = construct.choices.iter().map(|it| self.body(it, rule)).collect();
        let head = self.builder.nonterminal(&format!("c{}", self.constructs.len()), Origin::Helper);
        self.constructs.insert(construct.clone(), rule);
        let Count { least, most } = construct.count;
        for round in rounds {
            if least > 0 || most == Some(1) {
                self.builder.production(head, &round);
            }
            if most != Some(1) {
                self.builder.production(head, &[&round[..], &[head.into()]].concat());
            }
        }
        if least == 0 {
            self.builder.production(head, &[]);
        }
        head
    }
}

/// Takes over the rules that have changed. A construct stays one unless something in it has.
fn raise(document: &mut Document, lowered: &Lowered, result: &Grammar) {
    let (before, rules, terminals) =
        (&lowered.grammar, document.rules.len(), document.terminals.len());
    let mut items: Vec<_> = (0..rules).map(Item::Rule).collect();
    let mut changed = Vec::new();
    for head in result.nonterminals() {
        let is_rule_now = |it: NonterminalId| {
            it.index() >= rules && matches!(items.get(it.index()), Some(Item::Rule(_)))
        };
        let mut used = result.alternatives(head).flat_map(|it| it.nonterminals());
        let is_same = head.index() < before.nonterminals().len()
            && before
                .alternatives(head)
                .map(|it| it.body)
                .eq(result.alternatives(head).map(|it| it.body))
            && (head.index() < rules || !used.any(|it| is_rule_now(it.0)));
        let construct =
            head.index().checked_sub(rules).and_then(|it| lowered.constructs.get_index(it));
        match (construct, result.origin(head)) {
            (Some((construct, _)), _) if is_same => {
                items.push(Item::Construct(Box::new(construct.clone())))
            }
            (Some((construct, &rule)), _) => {
                let name = repeats::name_for(document, rule, construct);
                items.push(Item::Rule(document.add_rule(&name, Some(rule), Vec::new())));
            }
            (None, Origin::Derived { from, role }) => {
                let owner = match items.get(from.index()) {
                    Some(&Item::Rule(rule)) => rule,
                    _ => document.start,
                };
                let name = format!("{}_{}", document.rules[owner].name, word_for(role));
                items.push(Item::Rule(document.add_rule(&name, Some(owner), Vec::new())));
            }
            (None, _) => {}
        }
        changed.push(!is_same);
    }
    let item_for = |&symbol: &Symbol| match symbol {
        Symbol::Nonterminal(it) => items[it.index()].clone(),
        Symbol::Terminal(it) if it.index() >= terminals => Item::Rule(it.index() - terminals),
        Symbol::Terminal(it) => Item::Terminal(it.index()),
    };
    for head in result.nonterminals() {
        let Item::Rule(rule) = items[head.index()] else { continue };
        let rule = &mut document.rules[rule];
        let bodies =
            result.alternatives(head).map(|it| it.body.iter().map(item_for).collect::<Vec<_>>());
        if changed[head.index()] {
            rule.take_bodies();
            rule.alternatives = bodies.map(Into::into).collect();
        } else {
            rule.alternatives.iter_mut().zip(bodies).for_each(|(it, body)| it.items = body);
        }
    }
    if let Item::Rule(start) = items[result.start().index()] {
        document.start = start;
    }
}

fn word_for(role: Role) -> &'static str {
    match role {
        Role::Start => "start",
        Role::NonEmpty => "nonempty",
        Role::Base => "base",
        Role::Part => "part",
        _ => "tail",
    }
}
