//! The pushdown automata of any grammar, and the finite automaton of a one-sided linear one.

use std::collections::BTreeMap;

use cfg_base::present::pictures::{Edge, Graph, Vertex};
use cfg_base::present::{Block, Cell, Formula, Row, Table, Text, Tone, subscripted};
use cfg_theory::Lookahead;
use cfg_theory::automata::{FiniteAutomaton, FiniteState, Move, Pushdown, Transition};

use crate::report::context::Context;

/// A larger picture is a tangle.
const MOST_STATES_DRAWN: usize = 40;
const MOST_EDGES_DRAWN: usize = 80;
const MOST_LABELS_DRAWN: usize = 6;
const MOST_MOVES_DRAWN: usize = 14;

pub(super) fn pushdown(context: &Context<'_>) -> Vec<Block> {
    let start = context.printer().symbol(context.grammar.start());
    let bottom = context.printer().lookahead(Lookahead::End);
    let top_down = Text::from(Formula::from("M = ({q}, T, N ∪ T, δ, q, ") + start + ", ∅)")
        + " has one state and accepts by empty stack. It expands the nonterminal on top of the \
        stack, or matches a terminal there with the input. The top of the stack is on the left.";
    let tuple = Formula::from("M = ({q, r}, T, N ∪ T ∪ {") + bottom.clone() + "}, δ, q, ";
    let bottom_up = Text::from(tuple + bottom + ", {r})")
        + " accepts by its final state r. It shifts a terminal onto the stack, or reduces a right \
        side on top of the stack to its left side. The top of the stack is on the right.";
    let mut blocks = Vec::new();
    for (automaton, title, definition) in
        [(Pushdown::TopDown, "Top-down", top_down), (Pushdown::BottomUp, "Bottom-up", bottom_up)]
    {
        blocks.extend([Block::Heading(title.into()), Block::Paragraph(definition)]);
        let (table, moves) =
            (Table::list(["Move", "Transition"]), automaton.moves(context.grammar));
        blocks.extend((moves.len() <= MOST_MOVES_DRAWN).then(|| pushdown_drawing(context, &moves)));
        blocks.extend(context.fill(table, "transitions", moves, |it| transition(context, it)));
    }
    blocks
}

pub(super) fn finite(context: &Context<'_>) -> Vec<Block> {
    let Some(automaton) = FiniteAutomaton::new(context.grammar) else {
        let reason = "The grammar is neither left-linear nor right-linear, so it has none.";
        return Vec::from_iter(context.is_in_full().then(|| Block::paragraph(reason)));
    };
    let names = StateNames::new(context);
    let accepting = automaton.accepting.iter().map(|&it| names.of(it));
    let construction = match automaton.initial {
        FiniteState::Outer => "left-linear: a rule A → B w leads from B to A",
        _ => "right-linear: a rule A → w B leads from A to B",
    };
    let introduction = Text::from(format!("The grammar is {construction}, reading w. "))
        + "The initial state is "
        + names.of(automaton.initial)
        + ". Accepting: "
        + context.members(accepting, automaton.accepting.len(), ", ")
        + ".";
    let mut blocks = vec![Block::Paragraph(introduction), drawing(&automaton, &names)];
    let mut function = BTreeMap::<_, Vec<_>>::new();
    for arrow in &automaton.arrows {
        function.entry((arrow.from, arrow.read)).or_default().push(arrow.to);
    }
    let table = Table::list(["State", "Reads", "Next states"]);
    blocks.extend(context.fill(table, "transitions", function, |((from, read), targets)| {
        let read = read.map_or_else(|| "ε".into(), |it| context.printer().symbol(it));
        let next = context.members(targets.iter().map(|&it| names.of(it)), targets.len(), ", ");
        Row::new([names.of(from).into(), read.into(), next])
    }));
    blocks
}

fn transition(context: &Context<'_>, action: Move) -> Row {
    let Transition { read, pop, push } = action.transition(context.grammar);
    let stack = |symbols| context.printer().stack(symbols);
    let (name, production, next) = match action {
        Move::Expand(production) => ("expand", Some(production), "q"),
        Move::Reduce(production) => ("reduce", Some(production), "q"),
        Move::Match(_) => ("match", None, "q"),
        Move::Shift(_) => ("shift", None, "q"),
        Move::Accept => ("accept", None, "r"),
    };
    let read = read.map_or_else(|| "ε".into(), |it| context.printer().symbol(it));
    let from = Formula::from("δ(q, ") + read + ", " + stack(pop);
    let formula = from + format!(") ∋ ({next}, ") + stack(push) + ")";
    let line = production.map(|it| context.line_of_production(it));
    let number =
        production.map(|it| Text::from(" ") + context.printer().number(it)).unwrap_or_default();
    Row::new([Cell::toned(Text::from(name) + number, Tone::Quiet), formula.at(line).into()])
}

/// A label `a, X → Y` reads a, pops X and pushes Y.
fn pushdown_drawing(context: &Context<'_>, moves: &[Move]) -> Block {
    let label = |action: &Move| {
        let Transition { read, pop, push } = action.transition(context.grammar);
        let read = read.map_or_else(|| "ε".into(), |it| context.printer().symbol(it));
        format!("{read}, {} → {}", context.printer().stack(pop), context.printer().stack(push))
    };
    let (last, others): (Vec<_>, Vec<_>) = moves.iter().partition(|&&it| it == Move::Accept);
    let mut vertices = vec![Vertex { label: "q".to_owned(), is_accepting: false }];
    let mut edges = vec![Edge {
        from: 0,
        to: 0,
        label: others.iter().map(label).collect::<Vec<_>>().join("\n"),
    }];
    if let Some(accept) = last.first() {
        vertices.push(Vertex { label: "r".to_owned(), is_accepting: true });
        edges.push(Edge { from: 0, to: 1, label: label(accept) });
    }
    Block::graph(Graph { vertices, initial: 0, edges })
}

fn drawing(automaton: &FiniteAutomaton, names: &StateNames<'_, '_>) -> Block {
    let context = names.context;
    let mut labels = BTreeMap::<_, Vec<_>>::new();
    for arrow in &automaton.arrows {
        let label = arrow.read.map_or("ε", |it| context.source.spell(it));
        labels.entry((arrow.from, arrow.to)).or_default().push(label);
    }
    if automaton.states.len() > MOST_STATES_DRAWN || labels.len() > MOST_EDGES_DRAWN {
        return Block::paragraph(format!(
            "It is too large to draw: the limits are {MOST_STATES_DRAWN} states and \
            {MOST_EDGES_DRAWN} arrows."
        ));
    }
    let index = |state| automaton.states.binary_search(&state).unwrap_or_default();
    let vertices = automaton.states.iter().map(|&state| Vertex {
        label: names.of(state).to_string(),
        is_accepting: automaton.accepting.contains(&state),
    });
    let edges = labels.into_iter().map(|((from, to), mut labels)| {
        if labels.len() > MOST_LABELS_DRAWN {
            labels.splice(MOST_LABELS_DRAWN / 2..labels.len() - 1, ["…"]);
        }
        Edge { from: index(from), to: index(to), label: labels.join(", ") }
    });
    let initial = index(automaton.initial);
    Block::graph(Graph { vertices: vertices.collect(), initial, edges: edges.collect() })
}

/// The added states are q₀, q₁ and so on, with another letter where the grammar has such names.
struct StateNames<'c, 's> {
    context: &'c Context<'s>,
    stem: String,
}

impl<'c, 's> StateNames<'c, 's> {
    fn new(context: &'c Context<'s>) -> Self {
        let names = context.grammar.nonterminals().map(|it| context.grammar.name(it));
        let is_free = |&letter: &char| !names.clone().any(|name| name.starts_with(letter));
        Self { context, stem: "qpstu".chars().find(is_free).unwrap_or('#').to_string() }
    }

    fn of(&self, state: FiniteState) -> Formula {
        match state {
            FiniteState::Nonterminal(nonterminal) => self.context.printer().symbol(nonterminal),
            FiniteState::Outer => subscripted(&self.stem, 0).into(),
            FiniteState::Inner(number) => subscripted(&self.stem, number).into(),
        }
    }
}
