use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use cfg_base::present::{Block, Formula, Table, Text, counted, text};
use cfg_ide::Snapshot;
use cfg_ide::results::{AnalysisResult, FirstResult, NonterminalFacts};
use cfg_ide::sentences::Lexicon;
use cfg_syntax::ReadFailure;
use cfg_theory::{Lookahead, TerminalSet};

use super::input;
use super::output::{self, Failure, Format, HEADING, Outcome, Status, printable};

/// Show how a grammar was read, with its FIRST and FOLLOW sets
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// Show only FIRST of this string of symbols
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    first: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: input::ReadFlags,
}

pub(super) fn run(Arguments { file, first, format, reading }: Arguments) -> Outcome {
    let source = reading.load(&file)?;
    if let Some(failure) = source.failure {
        let reason = format!("{}: {}", input::name_of(&file), source.why_no_rules());
        let has_an_empty_answer = matches!(failure, ReadFailure::NoRules | ReadFailure::Settings);
        if format == Format::Text || !has_an_empty_answer {
            return Err(Failure::Refused(reason));
        }
        output::note(&reason);
    }
    let snapshot = Snapshot::new(source, Arc::default(), None);
    input::warn_of_faults(&file, &snapshot);
    if let Some(symbols) = first {
        return print_first(&snapshot, &symbols, format);
    }
    match format {
        Format::Json => output::json(&AnalysisResult::new(&snapshot))?,
        Format::Text => print_text(&snapshot, &mut output::stdout())?,
    }
    Ok(Status::Fine)
}

fn print_first(snapshot: &Snapshot, typed: &str, format: Format) -> Outcome {
    let Snapshot { source, analysis, .. } = snapshot;
    let symbols = Lexicon::new(source).split(typed).into_iter().map(|word| {
        let unknown = || format!("the grammar has no symbol `{}`", word.span.of(typed));
        word.symbol.ok_or_else(|| Failure::Unusable(unknown()))
    });
    let symbols = symbols.collect::<Result<Vec<_>, _>>()?;
    if format == Format::Json {
        output::json(&FirstResult::new(snapshot, &symbols))?;
        return Ok(Status::Fine);
    }
    let first = analysis.lookaheads.first_of(&symbols);
    let nullable = analysis.nullable.all(&symbols);
    let printer = source.printer().uncut();
    let members = printer.members(&first).0.chain(nullable.then(|| "ε".into()));
    let members = Text::joined(members, ", ").plain();
    let mut out = output::stdout();
    writeln!(
        out,
        "{}",
        printable(&format!("FIRST({}) = {{{members}}}", printer.symbols(&symbols)))
    )?;
    out.flush()?;
    Ok(Status::Fine)
}

fn print_text(snapshot: &Snapshot, out: &mut impl Write) -> io::Result<()> {
    let (source, grammar, analysis) = (&snapshot.source, snapshot.grammar(), &snapshot.analysis);
    if !source.has_rules() {
        return match source.ast.lexer_rules.len() {
            0 => writeln!(out, "The file is empty."),
            count => {
                writeln!(out, "The file has {} and no parser rule.", counted(count, "lexer rule"))
            }
        };
    }
    let written = grammar.nonterminals().filter(|&it| !source.is_helper(it)).count();
    let counts = [counted(written, "nonterminal"), counted(grammar.terminals().len(), "terminal")]
        .join(", ");
    let is_cfg = source.file_format.capabilities.infers_notation;
    let notation = if is_cfg { source.style.notation.name() } else { source.file_format.title };
    let start = printable(source.spell(grammar.start()));
    writeln!(out, "{HEADING}Read as {notation}:{HEADING:#} {counts}, start symbol {start}\n")?;

    let printer = source.printer().uncut().spaced();
    let set = |set: &TerminalSet, has_empty: bool| -> Text {
        let members = printer.members(set).0;
        match set.is_empty() && !has_empty {
            true => Formula::from("∅").into(),
            false => printer.string(members.chain(has_empty.then(|| "ε".into()))).into(),
        }
    };
    let mut productions = Table::list(["#", "Production", "Predicted by"]);
    for it in grammar.productions().filter(|it| !source.map.atoms.contains(&it.head)) {
        let predict = set(&analysis.lookaheads.predict(it), false);
        productions.push([printer.number(it.id).into(), printer.production(it.id).into(), predict]);
    }
    let mut sets = Table::list(["Nonterminal", "FIRST", "FOLLOW", "Notes"]);
    for it in grammar.nonterminals().filter(|it| !source.map.atoms.contains(it)) {
        let facts = NonterminalFacts::new(snapshot, it);
        let notes = [
            facts.defect,
            facts.nullable.then_some("nullable"),
            facts.cyclic.then_some("cyclic"),
            facts.left_recursive.then_some("left-recursive"),
            facts.ll1_conflict.then_some("LL(1) conflict"),
        ];
        sets.push([
            printer.symbol(it).into(),
            set(analysis.lookaheads.first(it), facts.nullable),
            set(analysis.lookaheads.follow(it), false),
            Text::joined(notes.into_iter().flatten(), ", "),
        ]);
    }
    let legend = text!("{end} is the end of input.", end = printer.lookahead(Lookahead::End));
    output::blocks(
        out,
        &[Block::Table(productions), Block::Table(sets), Block::Paragraph(legend)],
    )?;
    out.flush()
}
