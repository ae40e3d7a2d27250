//! The sentence that was asked for and the `accept` lines, each with every view of its parse.

use cfg_theory::Budget;
use cfg_theory::sentences::TreeCount;

use crate::features::report::context::Context;
use crate::features::report::model::{Block, Cell, Figure, Row, Shape, Table, Tone};
use crate::features::report::pictures::Picture;
use crate::features::report::text::{Formula, Text};
use crate::features::sentences::{
    self, Attempt, Drawing, Missing, SENTENCE_STEPS, Tester, Verdict, View, refusal,
};

const MOST_TREES: usize = 3;
/// Of one view.
const MOST_SYMBOLS: u64 = 10_000;
const MOST_SYMBOLS_IN_FULL: u64 = 2_000_000;
/// The size of the largest grammar that a page converts for the CYK table.
const LARGEST_CONVERTED: usize = 25_000;
/// In bytes.
const ORDINARY_NAME: u64 = 100;
/// A longer sentence is not repeated in a command.
const LONGEST_QUOTED: usize = 300;

pub(super) fn write(context: &Context<'_>) -> Vec<Block> {
    let Context { source, request, .. } = context;
    let examples = source.options.examples.iter().filter(|it| it.should_accept);
    let examples = examples.map(|it| (&source[it.sentence], Some(context.line_of(it.comment))));
    let sentences: Vec<_> =
        request.sentence.map(|it| (it, None)).into_iter().chain(examples).collect();
    if sentences.is_empty() {
        let hint = "There are none. Add a line `# cfg: accept SENTENCE`, or give `--sentence`.";
        return Vec::from_iter(context.is_in_full().then(|| Block::Paragraph(Text::message(hint))));
    }
    let (tester, sentences) = (Tester::new(context.snapshot), sentences.into_iter().enumerate());
    let (parts, note) = context.fit_shares(4, "sentences", sentences, |entry| {
        let (index, (sentence, line)) = entry;
        let title =
            if sentence.trim().is_empty() { "ε".into() } else { context.shortened(sentence) };
        let mut blocks = vec![Block::Heading(Formula { line, ..title.into() }.into())];
        blocks.extend(parse(context, &tester, sentence, index == 0));
        blocks
    });
    parts.into_iter().flatten().chain(note).collect()
}

pub(super) fn tree_figure(caption: impl Into<Text>, drawing: Drawing) -> Figure {
    Figure { caption: caption.into(), line: None, picture: Picture::Tree(drawing) }
}

fn parse(context: &Context<'_>, tester: &Tester<'_>, sentence: &str, is_open: bool) -> Vec<Block> {
    let budget = &mut Budget::new(SENTENCE_STEPS);
    let attempt = tester.attempt(sentence, MOST_TREES, budget);
    context.charge((SENTENCE_STEPS - budget.remaining()) as usize);
    let Ok(attempt) = attempt else {
        return vec![Block::Warning(format!("There is no verdict: {}.", refusal()).into())];
    };
    let verdict = context.message(&attempt.explanation(context.source));
    let mut blocks = match attempt.is_accepted() {
        true => vec![Block::Paragraph(verdict)],
        false => vec![Block::Warning(verdict)],
    };
    // About what filling the CYK table takes.
    let splits = attempt.words.len().saturating_pow(3) / 6;
    let steps = splits.saturating_mul(context.grammar.productions().len());
    context.charge(steps.min(SENTENCE_STEPS as usize));
    for view in View::ALL {
        // The other views follow a tree. These two show how a sentence is rejected.
        if !attempt.is_accepted() && !matches!(view, View::Cyk | View::Ll1) {
            continue;
        }
        let shown = show(context, tester, &attempt, view);
        match view {
            View::Tree => blocks.extend(shown.into_iter().chain(other_trees(context, &attempt))),
            _ => blocks.push(Block::Fold { title: view.title(), is_open, blocks: shown }),
        }
    }
    blocks
}

fn show(context: &Context<'_>, tester: &Tester<'_>, attempt: &Attempt, view: View) -> Vec<Block> {
    let omission = |what: &str| {
        vec![match parse_command(context, attempt, ["--show", view.name()]) {
            Some(command) => Block::Omission { what: what.to_owned(), command },
            None => context.omission(what),
        }]
    };
    if view == View::Cyk && context.grammar.size() > LARGEST_CONVERTED && !context.is_in_full() {
        return omission("this view, since Chomsky normal form is slow to reach");
    }
    match tester.show(attempt, view, most_symbols(context)) {
        Ok(blocks) if view == View::Tree => vec![side_by_side(blocks)],
        Ok(blocks) => blocks.into_iter().map(convert).collect(),
        Err(Missing::TooLarge) if !context.is_in_full() => {
            omission("this view, which is too large")
        }
        Err(reason) => vec![Block::Paragraph(Text::message(&reason.to_string()))],
    }
}

/// Fewer where a name is very long, since a view spells each one out every time.
fn most_symbols(context: &Context<'_>) -> u64 {
    let grammar = context.grammar;
    let names = grammar.terminals().map(|it| grammar.name(it));
    let names = names.chain(grammar.nonterminals().map(|it| grammar.name(it)));
    let longest = names.map(|it| it.len() as u64).fold(ORDINARY_NAME, u64::max);
    let most = if context.is_in_full() { MOST_SYMBOLS_IN_FULL } else { MOST_SYMBOLS };
    most * ORDINARY_NAME / longest
}

fn other_trees(context: &Context<'_>, attempt: &Attempt) -> Option<Block> {
    let Verdict::Accepted { count: Some(count), trees } = &attempt.verdict else { return None };
    let (what, wanted) = match count {
        TreeCount::Finite(count) if *count <= trees.len().into() => return None,
        TreeCount::Finite(count) if *count <= 1000_u32.into() => {
            ("the other trees", count.to_string())
        }
        _ => ("further trees", "100".to_owned()),
    };
    let command = parse_command(context, attempt, ["--trees", &wanted])?;
    Some(Block::Omission { what: what.to_owned(), command })
}

fn parse_command(context: &Context<'_>, attempt: &Attempt, option: [&str; 2]) -> Option<String> {
    let arguments = [option[0], option[1], "--", &attempt.text];
    (attempt.text.len() <= LONGEST_QUOTED).then(|| context.command("parse", &arguments))
}

fn side_by_side(blocks: Vec<sentences::Block>) -> Block {
    let (mut figures, mut caption) = (Vec::new(), String::new());
    for block in blocks {
        match block {
            sentences::Block::Text(text) => caption = text,
            sentences::Block::Tree(it) => {
                figures.push(tree_figure(caption.trim_end_matches(':'), it))
            }
            sentences::Block::Table(_) | sentences::Block::Triangle { .. } => {}
        }
    }
    Block::Figures(figures)
}

fn convert(block: sentences::Block) -> Block {
    match block {
        sentences::Block::Text(message) => Block::Paragraph(Text::message(&message)),
        sentences::Block::Tree(drawing) => Block::Figures(vec![tree_figure("", drawing)]),
        sentences::Block::Table(rows) => {
            let mut rows = rows.into_iter();
            let table = Table::list(rows.next().unwrap_or_default());
            let rows = rows.map(|cells| Row::new(cells.into_iter().map(Formula::from)));
            Block::Table(Table { rows: rows.collect(), ..table })
        }
        sentences::Block::Triangle { words, rows } => Block::Table(triangle(words, rows)),
    }
}

fn triangle(words: Vec<String>, rows: Vec<Vec<String>>) -> Table {
    let starts = (1..=words.len()).map(|start| format!("from {start}").into());
    let table = Table::grid(["Length".into()].into_iter().chain(starts));
    let row = |name: String, cells: Vec<String>| {
        let cell = |set: String| {
            let tone = if set == "∅" { Tone::Quiet } else { Tone::Plain };
            Cell::toned(Formula::from(set), tone)
        };
        Row::new([Cell::toned(name, Tone::Quiet)].into_iter().chain(cells.into_iter().map(cell)))
    };
    let rows =
        rows.into_iter().enumerate().rev().map(|(index, it)| row((index + 1).to_string(), it));
    let rows = rows.chain([row(String::new(), words)]).collect();
    Table { shape: Shape::Triangle, rows, ..table }
}
