//! A railroad diagram for each rule, with EBNF's groups, options and repeats drawn in place.

use cfg_base::present::pictures::{Picture, Track};
use cfg_base::present::{Block, Figure, Text};
use cfg_syntax::Source;
use cfg_theory::{NonterminalId, Production, Symbol};

use crate::report::FollowUp;
use crate::report::context::Context;

/// A longer rule takes several diagrams.
const MOST_ALTERNATIVES: usize = 16;
const MOST_SYMBOLS: usize = 100;
/// A deeper or longer EBNF construct is one box, and has a diagram of its own.
const DEEPEST_NESTING: usize = 8;
const LONGEST_CONSTRUCT: usize = 400;

pub(super) fn write(context: &Context<'_>) -> Vec<Block> {
    let Context { grammar, source, .. } = context;
    let mut heights = grammar.per_nonterminal(0);
    for (&helper, construct) in &source.map.helpers {
        let inner = construct.alternatives.iter().flatten().filter_map(|it| it.nonterminal());
        heights[helper] = 1 + inner.map(|it| heights[it]).max().unwrap_or(0);
    }
    let is_drawn_in_place = |it: NonterminalId| {
        source.map.helpers.get(&it).is_some_and(|it| it.is_plain())
            && heights[it] <= DEEPEST_NESTING
            && grammar.name(it).len() <= LONGEST_CONSTRUCT
    };
    let tracks = Tracks { source, is_drawn_in_place: &is_drawn_in_place };

    let heads = context.nonterminals().into_iter().filter(|&it| !is_drawn_in_place(it));
    let rules: Vec<Vec<_>> = heads.map(|it| grammar.alternatives(it).collect()).collect();
    let parts = rules.iter().flat_map(|rule| {
        let parts = rule.chunks(MOST_ALTERNATIVES).enumerate();
        parts.map(move |(index, part)| (index * MOST_ALTERNATIVES, part, rule.len()))
    });
    let (figures, note) =
        context.fit("diagrams", Vec::from_iter(parts), |(before, part, total)| {
            let mut caption = Text::from(context.printer().symbol(part[0].head));
            if part.len() < total {
                caption +=
                    format!(", alternatives {}–{} of {total}", before + 1, before + part.len());
            }
            let line = Some(context.line_of_production(part[0].id));
            Figure { caption, line, picture: Picture::Railroad(tracks.rule(part)) }
        });
    let mut blocks = Vec::from_iter((!figures.is_empty()).then_some(Block::Figures(figures)));
    blocks.extend(note);
    if rules.iter().flatten().any(|it| it.body.len() > MOST_SYMBOLS) {
        let what = format!("the symbols of an alternative after the first {MOST_SYMBOLS}");
        blocks.push(Block::Omission { what, command: context.command(FollowUp::Analyze) });
    }
    blocks
}

struct Tracks<'c> {
    source: &'c Source,
    is_drawn_in_place: &'c dyn Fn(NonterminalId) -> bool,
}

impl Tracks<'_> {
    fn rule(&self, alternatives: &[Production<'_>]) -> Track {
        self.choice(alternatives.iter().map(|it| it.body))
    }

    fn choice<'b>(&self, bodies: impl Iterator<Item = &'b [Symbol]>) -> Track {
        let sequence = |body: &[Symbol]| {
            let rest = (body.len() > MOST_SYMBOLS).then_some(Track::Ellipsis);
            let tracks = body.iter().take(MOST_SYMBOLS).map(|&it| self.symbol(it));
            Track::Sequence(tracks.chain(rest).collect())
        };
        let mut tracks: Vec<_> = bodies.map(sequence).collect();
        if tracks.len() == 1 { tracks.remove(0) } else { Track::Choice(tracks) }
    }

    fn symbol(&self, symbol: Symbol) -> Track {
        let source = self.source;
        let Symbol::Nonterminal(nonterminal) = symbol else {
            return Track::terminal(source.spell(symbol));
        };
        let construct = source.map.helpers.get(&nonterminal);
        let Some(construct) = construct.filter(|_| (self.is_drawn_in_place)(nonterminal)) else {
            return Track::nonterminal(source.spell(symbol));
        };
        let mut track = self.choice(construct.alternatives.iter().map(Vec::as_slice));
        if construct.count.most.is_none() {
            track = Track::Repeat(Box::new(track));
        }
        if construct.count.least == 0 {
            track = Track::Optional(Box::new(track));
        }
        track
    }
}
