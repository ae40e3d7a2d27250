//! The CYK table, for the grammar in Chomsky normal form.

use cfg_base::limits::SENTENCE_STEPS;
use cfg_base::present::{
    Block, Cell, Figure, Formula, Printer, Shape, Spelling, Table, Tone, counted, millions, text,
};
use cfg_theory::sentences::{CykSplit, CykTable};
use cfg_theory::{Budget, Grammar};

use super::normal_form::NormalForm;
use super::{Missing, Shown, Viewer, input_of, sentence_of};
use crate::sentences::Attempt;

const MOST_RULES_SHOWN: usize = 60;

pub(super) fn table(viewer: &Viewer<'_>, attempt: &Attempt, room: &mut Budget) -> Shown {
    let (source, sentence) = (viewer.source, sentence_of(attempt)?);
    room.spend(sentence.len().saturating_mul(sentence.len()) / 2)?;
    let convert = || NormalForm::new(source, viewer.analysis, viewer.cancellation);
    let form = viewer.normal_form.get_or_init(convert).as_ref().map_err(|reason| {
        Missing::Because(text!(
            "The grammar cannot be put in Chomsky normal form: {reason}.",
            reason
        ))
    })?;
    let (grammar, printer) = (form.grammar(), Printer::new(form).uncut());
    let mut blocks = if form.is_the_files_own() { Vec::new() } else { rules(grammar, printer) };

    let words = match source.lexer.is_of_characters() {
        true => input_of(source, attempt)?,
        false => sentence.iter().map(|&it| source.grammar.name(it).into()).collect(),
    };
    let sentence = form.sentence(attempt, &sentence);
    let table = CykTable::new(grammar, &sentence, &mut viewer.budget(SENTENCE_STEPS));
    let table = table.map_err(|_| {
        let limit = millions(SENTENCE_STEPS);
        Missing::Because(text!("Filling it takes more than the limit of {limit} steps.", limit))
    })?;
    if !words.is_empty() {
        blocks.push(Block::Table(triangle(printer, &table, &words, room)?));
        let splits = splits(printer, &table, &input_of(source, attempt)?, room)?;
        blocks.extend((!splits.rows.is_empty()).then_some(Block::Table(splits)));
    }

    let tree = table.tree(grammar);
    let start = printer.symbol(grammar.start());
    blocks.push(Block::Paragraph(match (words.is_empty(), tree.is_some()) {
        (true, true) => {
            text!("The empty sentence needs no table: {start} has an empty rule.", start)
        }
        (true, false) => {
            text!("The empty sentence needs no table: {start} has no empty rule.", start)
        }
        (false, true) => text!("{start} is in the top cell: accepted. The tree, read back:", start),
        (false, false) => text!("{start} is not in the top cell: rejected.", start),
    }));
    blocks.extend(tree.map(|it| Block::Figures(vec![Figure::tree("", printer.tree(&it))])));
    Ok(blocks)
}

/// The longest stretch is on top, and the words are underneath.
fn triangle(
    printer: Printer<'_>,
    table: &CykTable,
    words: &[Formula],
    room: &mut Budget,
) -> Result<Table, Missing> {
    let starts = (1..=words.len()).map(|start| format!("from {start}").into());
    let heading = ["Length".into()].into_iter().chain(starts);
    let mut triangle = Table { shape: Shape::Triangle, ..Table::grid(heading) };
    for length in (1..=words.len()).rev() {
        let mut cells = vec![Cell::toned(length.to_string(), Tone::Quiet)];
        for start in 0..=words.len() - length {
            room.spend(table.cell(start, length).count())?;
            let members = table.cell(start, length).map(|it| printer.symbol(it));
            cells.push(match members.reduce(|set, member| set + "," + member) {
                None => Cell::toned(Formula::from("∅"), Tone::Quiet),
                Some(members) => (Formula::from("{") + members + "}").into(),
            });
        }
        triangle.push(cells);
    }
    triangle.push([Formula::default()].iter().chain(words).cloned());
    Ok(triangle)
}

/// Lists the entries in the order in which they are found, each with the first split that gives it.
fn splits(
    printer: Printer<'_>,
    table: &CykTable,
    sentence: &[Formula],
    room: &mut Budget,
) -> Result<Table, Missing> {
    let mut splits = Table::list(["Length", "From", "By", "Split"]);
    let string = |words: &[Formula]| printer.string(words.iter().cloned());
    for length in 2..=sentence.len() {
        for start in 0..=sentence.len() - length {
            for CykSplit { production, left_length } in table.splits(start, length) {
                room.spend(length)?;
                let (left, right) = sentence[start..start + length].split_at(left_length);
                splits.push([
                    length.to_string().into(),
                    (start + 1).to_string().into(),
                    printer.production(production).at(None),
                    string(left) + " · " + string(right),
                ]);
            }
        }
    }
    Ok(splits)
}

fn rules(grammar: &Grammar, printer: Printer<'_>) -> Vec<Block> {
    let size = grammar.productions().len();
    if size > MOST_RULES_SHOWN {
        return vec![Block::Paragraph(text!(
            "The table is for the grammar in Chomsky normal form, which has {size}; \
            `cfg-lsp transform cnf` prints it.",
            size = counted(size, "production"),
        ))];
    }
    let note = "The table is for this grammar in Chomsky normal form:";
    vec![Block::paragraph(note), Block::lines(printer.rules())]
}
