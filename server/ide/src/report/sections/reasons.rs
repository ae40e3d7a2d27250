//! For each member of a FIRST or FOLLOW set, the chain of rules that puts it there.

use cfg_base::limits::CHAIN_STEPS;
use cfg_base::present::{Block, Formula, Row, Table, Text, text};
use cfg_theory::analysis::{first_reason, follow_reason};
use cfg_theory::{Budget, Id, Lookahead, NonterminalId, Place};
use indexmap::IndexSet;

use crate::report::context::Context;
use crate::report::{FollowUp, Format, Topic};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Set {
    First,
    Follow,
}

#[derive(Clone, Copy)]
pub(super) struct Member {
    set: Set,
    owner: NonterminalId,
    /// `None` is ε.
    lookahead: Option<Lookahead>,
}

pub(super) fn write(context: &Context<'_>) -> Vec<Block> {
    let introductions = [
        (
            Set::First,
            "Each rule can start with the left side of the next, and the last with the member.",
        ),
        (
            Set::Follow,
            "The first rule puts the member after a nonterminal. Each later rule hands it on, from \
            its left side to a nonterminal that can end it.",
        ),
    ];
    let mut blocks = Vec::new();
    for (set, introduction) in introductions {
        blocks.extend([Block::Heading(set.name().into()), Block::paragraph(introduction)]);
        let members = context.nonterminals().into_iter().flat_map(|it| set.members(context, it));
        let table = Table::list(["Member", "Chain of rules"]);
        blocks.extend(context.fill(table, "chains", members, |member| {
            let owner = context.printer().symbol(member.owner);
            let claim = member.formula(context) + format!(" ∈ {}(", set.name()) + owner + ")";
            Row::new([claim.into(), member.reason(context)]).named(member.anchor())
        }));
    }
    if blocks.iter().any(|block| matches!(block, Block::Omission { .. })) {
        let (topic, format) = (Topic::Reasons, Format::Markdown);
        let follow_up = FollowUp::Section {
            topic,
            format,
            symbol: Some("NAME"),
            sentence: None,
            table: None,
            lookahead: None,
            skip: 0,
        };
        let command = context.command(follow_up);
        blocks
            .push(Block::Paragraph(text!("For one nonterminal alone, run `{command}`.", command)));
    }
    blocks
}

impl Set {
    pub(super) fn members<'s>(
        self,
        context: &Context<'s>,
        owner: NonterminalId,
    ) -> impl Iterator<Item = Member> + use<'s> {
        let analysis = context.analysis;
        let (lookaheads, has_empty) = match self {
            Self::First => (analysis.lookaheads.first(owner), analysis.nullable.contains(owner)),
            Self::Follow => (analysis.lookaheads.follow(owner), false),
        };
        let lookaheads = lookaheads.iter().map(Some).chain(has_empty.then_some(None));
        lookaheads.map(move |lookahead| Member { set: self, owner, lookahead })
    }

    fn name(self) -> &'static str {
        match self {
            Self::First => "FIRST",
            Self::Follow => "FOLLOW",
        }
    }
}

impl Member {
    pub(super) fn formula(self, context: &Context<'_>) -> Formula {
        self.lookahead.map_or_else(|| "ε".into(), |it| context.printer().lookahead(it))
    }

    pub(super) fn anchor(self) -> String {
        let member = self.lookahead.and_then(Lookahead::terminal).map_or(0, |it| it.index() + 1);
        format!("{}-{}-{member}", self.set.name().to_lowercase(), self.owner.index())
    }

    fn reason(self, context: &Context<'_>) -> Text {
        let budget = &mut context.snapshot.budget(CHAIN_STEPS);
        let reason = match (self.set, self.lookahead) {
            (_, None) => Some(emptiness(context, self.owner)),
            (Set::First, Some(lookahead)) => start(context, self.owner, lookahead, budget),
            (Set::Follow, Some(lookahead)) => follow_up(context, self.owner, lookahead, budget),
        };
        context.charge((CHAIN_STEPS - budget.remaining()) as usize);
        reason.unwrap_or_else(|| {
            format!("The search passed its limit of {CHAIN_STEPS} steps.").into()
        })
    }
}

/// Lists the rules of the lowest tree that derives ε, each once.
fn emptiness(context: &Context<'_>, owner: NonterminalId) -> Text {
    let (mut heads, mut rules) = (IndexSet::from([owner]), Vec::new());
    while let Some(&head) = heads.get_index(rules.len()) {
        let Some(rule) = context.analysis.nullable.reason(context.grammar, head) else { break };
        context.charge(context.grammar.alternatives(head).len() + rule.body.len());
        heads.extend(rule.nonterminals().map(|it| it.0));
        rules.push(rule);
    }
    context.members(
        rules.iter().map(|it| context.printer().production(it.id)),
        rules.len(),
        Text::line_break(),
    )
}

fn start(
    context: &Context<'_>,
    owner: NonterminalId,
    lookahead: Lookahead,
    budget: &mut Budget,
) -> Option<Text> {
    let terminal = lookahead.terminal()?;
    let steps = first_reason(context.grammar, context.analysis, owner, terminal, budget)?;
    Some(chain(context, &steps, None))
}

fn follow_up(
    context: &Context<'_>,
    owner: NonterminalId,
    lookahead: Lookahead,
    budget: &mut Budget,
) -> Option<Text> {
    let Context { grammar, analysis, .. } = context;
    let mut reason = follow_reason(grammar, analysis, owner, lookahead, budget)?;
    reason.steps.reverse();
    let Some(follower) = reason.follower else {
        let start =
            reason.steps.last().map_or(owner, |top| grammar.production(top.production).head);
        let article = if start == grammar.start() { "the" } else { "a" };
        let origin =
            Text::from(context.printer().symbol(start)) + format!(" is {article} start symbol");
        let rules = (!reason.steps.is_empty()).then(|| chain(context, &reason.steps, None));
        return Some(Text::joined([origin].into_iter().chain(rules), Text::line_break()));
    };
    let rules = chain(context, &reason.steps, Some(follower));
    let Some(follower) = grammar.symbol_at(follower).nonterminal() else { return Some(rules) };
    let member = Member { set: Set::First, owner: follower, lookahead: Some(lookahead) };
    let claim = member.formula(context) + " ∈ FIRST(" + context.printer().symbol(follower) + ")";
    Some(Text::from(claim.leading_to(member.anchor())) + Text::line_break() + rules)
}

/// `follower` stands in the first rule.
fn chain(context: &Context<'_>, steps: &[Place], follower: Option<Place>) -> Text {
    let rules = (steps.iter().enumerate()).map(|(index, &place)| {
        context.printer().production_at(place, follower.filter(|_| index == 0))
    });
    context.members(rules, steps.len(), Text::line_break())
}
