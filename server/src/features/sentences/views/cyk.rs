//! The CYK table, for the grammar in Chomsky normal form.

use cfg_theory::Budget;
use cfg_theory::sentences::CykTable;

use super::{Block, Missing, Shown, Speller, heading, sentence_of};
use crate::features::Snapshot;
use crate::features::sentences::{Attempt, Drawing, SENTENCE_STEPS, Tester};
use crate::features::transformations::Named;
use crate::features::wording::counted;
use crate::syntax::Source;

const MOST_RULES_SHOWN: usize = 60;

pub(super) fn table(tester: &Tester<'_>, attempt: &Attempt, room: &mut Budget) -> Shown {
    let (original, sentence) = (&*tester.snapshot.source, sentence_of(attempt)?);
    room.spend(sentence.len().saturating_mul(sentence.len()) / 2)?;
    let converted =
        tester.converted.get_or_init(|| convert(tester.snapshot)).as_ref().map_err(|reason| {
            Missing::Because(format!("The grammar cannot be put in Chomsky normal form: {reason}."))
        })?;
    let source = converted.as_ref().unwrap_or(original);
    let mut blocks = converted.as_ref().map(rules).unwrap_or_default();

    // The conversion drops the terminals of useless rules. They get new ids that nothing derives.
    let mut builder = source.grammar.rebuild();
    let words: Vec<_> = sentence.iter().map(|&it| original.grammar.name(it).to_owned()).collect();
    let sentence: Vec<_> = words.iter().map(|word| builder.terminal(word)).collect();
    let table = CykTable::new(&source.grammar, &sentence, &mut Budget::new(SENTENCE_STEPS));
    let table = table.map_err(|_| {
        let limit = SENTENCE_STEPS / 1_000_000;
        Missing::Because(format!("Filling it takes more than the limit of {limit} million steps."))
    })?;

    let mut rows = Vec::new();
    for length in 1..=words.len() {
        let cell = |start| {
            let members: Vec<_> = table.cell(start, length).map(|it| source.spell(it)).collect();
            room.spend(members.len())?;
            Ok(if members.is_empty() {
                "∅".to_owned()
            } else {
                format!("{{{}}}", members.join(","))
            })
        };
        rows.push((0..=words.len() - length).map(cell).collect::<Result<_, Missing>>()?);
    }
    let (start, tree) = (source.spell(source.grammar.start()), table.tree(&source.grammar));
    let conclusion = match (words.is_empty(), tree.is_some()) {
        (true, true) => format!("The empty sentence needs no table: `{start}` has an empty rule."),
        (true, false) => format!("The empty sentence needs no table: `{start}` has no empty rule."),
        (false, true) => format!("`{start}` is in the top cell: accepted. The tree, read back:"),
        (false, false) => format!("`{start}` is not in the top cell: rejected."),
    };
    blocks.extend((!words.is_empty()).then_some(Block::Triangle { words, rows }));
    blocks.push(Block::Text(conclusion));
    blocks.extend(tree.map(|tree| Block::Tree(Drawing::new(source, &tree))));
    Ok(blocks)
}

/// Goes through the file's text, so that the new names are those that `transform cnf` gives.
fn convert(snapshot: &Snapshot) -> Result<Option<Source>, String> {
    let Snapshot { source, analysis, .. } = snapshot;
    (Named::called("cnf").filter(|it| it.would_change(source, &source.grammar, analysis)))
        .map(|cnf| Ok(source.edited(&cnf.rewrite(source)?.edits)))
        .transpose()
}

fn rules(source: &Source) -> Vec<Block> {
    let (grammar, speller) = (&source.grammar, Speller::new(source));
    let size = grammar.productions().len();
    if size > MOST_RULES_SHOWN {
        return vec![Block::Text(format!(
            "The table is for the grammar in Chomsky normal form, which has {}; \
            `cfg-lsp transform cnf` prints it.",
            counted(size, "production")
        ))];
    }
    let mut rows = heading(["Nonterminal", "Alternatives"]);
    for head in grammar.nonterminals().filter(|&it| grammar.is_defined(it)) {
        let bodies: Vec<_> =
            grammar.alternatives(head).map(|it| speller.symbols(it.body)).collect();
        rows.push(vec![source.spell(head).to_owned(), bodies.join(" | ")]);
    }
    let note = "The table is for this grammar in Chomsky normal form:";
    vec![Block::Text(note.to_owned()), Block::Table(rows)]
}
