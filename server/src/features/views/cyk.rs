//! The CYK table, for the grammar in Chomsky normal form.

use cfg_theory::sentences::{CykSplit, CykTable};
use cfg_theory::{Budget, TerminalId};

use super::{Missing, Shown, Viewer, printer, sentence_of};
use crate::features::sentences::Attempt;
use crate::features::transformations::NamedTransformation;
use crate::limits::{SENTENCE_STEPS, TRANSFORMATION_STEPS};
use crate::present::{
    Block, Cell, Figure, Formula, Shape, Table, Text, Tone, counted, millions, text,
};
use crate::syntax::Source;

const MOST_RULES_SHOWN: usize = 60;

pub(super) fn table(viewer: &Viewer<'_>, attempt: &Attempt, room: &mut Budget) -> Shown {
    let (original, sentence) = (viewer.source, sentence_of(attempt)?);
    room.spend(sentence.len().saturating_mul(sentence.len()) / 2)?;
    let converted =
        viewer.converted.get_or_init(|| convert(viewer)).as_ref().map_err(|reason| {
            Missing::Because(text!(
                "The grammar cannot be put in Chomsky normal form: {reason}.",
                reason
            ))
        })?;
    let source = converted.as_ref().unwrap_or(original);
    let mut blocks = converted.as_ref().map(rules).unwrap_or_default();

    // The conversion drops the terminals of useless rules. They get new ids that nothing derives.
    let mut builder = source.grammar.rebuild();
    let words: Vec<_> = sentence.iter().map(|&it| original.grammar.name(it)).collect();
    let sentence: Vec<_> = words.iter().map(|word| builder.terminal(word)).collect();
    let table = CykTable::new(&source.grammar, &sentence, &mut viewer.budget(SENTENCE_STEPS));
    let table = table.map_err(|_| {
        let limit = millions(SENTENCE_STEPS);
        Missing::Because(text!("Filling it takes more than the limit of {limit} steps.", limit))
    })?;
    if !words.is_empty() {
        blocks.push(Block::Table(triangle(source, &table, &words, room)?));
        let splits = splits(source, &table, &sentence, room)?;
        blocks.extend((!splits.rows.is_empty()).then_some(Block::Table(splits)));
    }

    let tree = table.tree(&source.grammar);
    let start = printer(source).symbol(source.grammar.start());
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
    blocks.extend(tree.map(|it| Block::Figures(vec![Figure::tree("", printer(source).tree(&it))])));
    Ok(blocks)
}

/// The longest stretch is on top, and the words are underneath.
fn triangle(
    source: &Source,
    table: &CykTable,
    words: &[&str],
    room: &mut Budget,
) -> Result<Table, Missing> {
    let starts = (1..=words.len()).map(|start| format!("from {start}").into());
    let heading = ["Length".into()].into_iter().chain(starts);
    let mut triangle = Table { shape: Shape::Triangle, ..Table::grid(heading) };
    for length in (1..=words.len()).rev() {
        let mut cells = vec![Cell::toned(length.to_string(), Tone::Quiet)];
        for start in 0..=words.len() - length {
            room.spend(table.cell(start, length).count())?;
            let members = table.cell(start, length).map(|it| printer(source).symbol(it));
            cells.push(match members.reduce(|set, member| set + "," + member) {
                None => Cell::toned(Formula::from("∅"), Tone::Quiet),
                Some(members) => (Formula::from("{") + members + "}").into(),
            });
        }
        triangle.push(cells);
    }
    triangle.push([""].iter().chain(words).map(Formula::from));
    Ok(triangle)
}

/// Lists the entries in the order in which they are found, each with the first split that gives it.
fn splits(
    source: &Source,
    table: &CykTable,
    sentence: &[TerminalId],
    room: &mut Budget,
) -> Result<Table, Missing> {
    let (printer, mut splits) = (printer(source), Table::list(["Length", "From", "By", "Split"]));
    for length in 2..=sentence.len() {
        for start in 0..=sentence.len() - length {
            for CykSplit { production, left_length } in table.splits(start, length) {
                room.spend(length)?;
                let (left, right) = sentence[start..start + length].split_at(left_length);
                splits.push([
                    length.to_string().into(),
                    (start + 1).to_string().into(),
                    printer.production(production).at(None),
                    printer.symbols(left) + " · " + printer.symbols(right),
                ]);
            }
        }
    }
    Ok(splits)
}

/// Goes through the file's text, so that the new names are those that `transform cnf` gives.
fn convert(viewer: &Viewer<'_>) -> Result<Option<Source>, Text> {
    let Viewer { source, analysis, .. } = viewer;
    let cnf = NamedTransformation::called("cnf");
    let Some(cnf) = cnf.filter(|it| it.would_change(source, &source.grammar, analysis)) else {
        return Ok(None);
    };
    let copy = source.editable_copy();
    let source = copy.as_ref().unwrap_or(source);
    let rewrite = cnf.rewrite(source, &mut viewer.budget(TRANSFORMATION_STEPS))?;
    Ok(Some(source.edited(&rewrite.edits)))
}

fn rules(source: &Source) -> Vec<Block> {
    let (grammar, printer) = (&source.grammar, printer(source));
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
