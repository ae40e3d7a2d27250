use std::io::{self, Write};
use std::path::PathBuf;

use cfg_base::limits::{MAX_EFFORT, SENTENCE_STEPS};
use cfg_base::present::{Block, Figure, Text, counted, pasteable, text};
use cfg_ide::ambiguity::{self, wording};
use cfg_ide::sentences::{Lexicon, Tester};
use cfg_syntax::Source;
use cfg_theory::ambiguity::{Decision, Verdict, Witness};
use cfg_theory::{Budget, Id, ProductionId, Symbol};
use indicatif::{ProgressBar, ProgressFinish};
use serde::Serialize;

use super::input;
use super::json::{self, JsonTree};
use super::output::{self, BAD, Failure, Format, GOOD, HEADING, Outcome, Status};

/// Find a sentence with two parse trees, or prove that there is none
///
/// The verdict is ambiguous, unambiguous or unknown, and never a guess. The exit status is 0 for
/// all three; `check --strict` fails on ambiguity.
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// Multiply the search's budget; each unit is a second at most
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_EFFORT)))]
    effort: u32,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: input::ReadFlags,
}

#[derive(Serialize)]
#[serde(tag = "verdict", rename_all = "lowercase")]
enum Answer<'a> {
    Ambiguous {
        /// Null, like the trees, where every ambiguous sentence found is too long to write down.
        sentence: Option<Vec<&'a str>>,
        /// Null where a terminal is opaque, or no text is cut into just these terminals.
        text: Option<String>,
        trees: Option<[JsonTree<'a>; 2]>,
        causes: Vec<Cause<'a>>,
        /// Not 0 if there may be more causes, and null if the search could not count them.
        open_conflicts: Option<usize>,
    },
    Unambiguous {
        proof: &'static str,
    },
    Unknown {
        searched: Searched,
    },
}

#[derive(Serialize)]
struct Cause<'a> {
    kind: &'static str,
    nonterminal: &'a str,
    productions: [usize; 2],
    phrase: Vec<&'a str>,
    readings: [String; 2],
    message: String,
}

#[derive(Serialize)]
struct Searched {
    max_length: Option<usize>,
    open_conflicts: Option<usize>,
}

const MOST_PRINTED: usize = 10;
const MOST_NODES_DRAWN: usize = 300;

pub(super) fn run(Arguments { file, effort, format, reading }: Arguments) -> Outcome {
    let snapshot = reading.load_context_free(&file)?;
    let source = &*snapshot.source;
    let bar = if effort > 1 { ProgressBar::new(100) } else { ProgressBar::hidden() };
    let bar = bar.with_finish(ProgressFinish::AndClear);
    let mut progress = move |done: f64| bar.set_position((done * 100.0) as u64);
    let decision =
        ambiguity::decide(source, &mut Budget::new(ambiguity::steps(effort)), &mut progress)
            .map_err(|stopped| Failure::Refused(stopped.to_string()))?;
    drop(progress);
    match format {
        Format::Json => json::print(&answer(source, &decision))?,
        Format::Text => print_text(source, &input::name_of(&file), effort, &decision)?,
    }
    Ok(Status::Fine)
}

fn answer<'a>(source: &'a Source, decision: &'a Decision) -> Answer<'a> {
    let grammar = &source.grammar;
    let cause = |witness: &Witness| Cause {
        kind: wording::cause_name(witness.cause),
        nonterminal: grammar.name(witness.nonterminal),
        productions: witness.productions.map(|it| it.index() + 1),
        phrase: json::names(grammar, witness.phrase_terminals()),
        readings: wording::readings(source, witness),
        message: wording::witness(source, witness).to_string(),
    };
    match &decision.findings.verdict {
        Verdict::Ambiguous(witnesses) => Answer::Ambiguous {
            sentence: witnesses[0].sentence_terminals().map(|it| json::names(grammar, it)),
            text: real_text(source, &witnesses[0]),
            trees: witnesses[0]
                .sentence
                .as_ref()
                .map(|both| both.each_ref().map(|it| json::tree(grammar, it))),
            causes: witnesses.iter().map(cause).collect(),
            open_conflicts: decision.open_conflicts,
        },
        Verdict::Unambiguous(proof) => {
            Answer::Unambiguous { proof: wording::proof_name(*proof, decision.rests_on_precedence) }
        }
        Verdict::Unknown(searched) => Answer::Unknown {
            searched: Searched {
                max_length: searched.shorter_than.checked_sub(1),
                open_conflicts: searched.open_conflicts,
            },
        },
    }
}

fn real_text(source: &Source, witness: &Witness) -> Option<String> {
    let sentence = witness.sentence_terminals()?;
    if sentence.iter().any(|&it| source.lexer.opaque.contains(it)) {
        return None;
    }
    if other_start(source, witness).is_some() {
        // Only the start symbol's texts can be checked, but characters need no check.
        return source
            .lexer
            .is_of_characters()
            .then(|| source.lexer.text_of(&source.grammar, &sentence, None));
    }
    Tester::new(source).text_for(&sentence, None, &mut Budget::new(SENTENCE_STEPS)).ok()?
}

/// Returns the root of the witness's sentence, unless that is the start symbol.
fn other_start(source: &Source, witness: &Witness) -> Option<Symbol> {
    let [tree, _] = witness.sentence.as_ref()?;
    let root = tree.nodes.first()?.symbol(&source.grammar);
    (root != source.grammar.start().into()).then_some(root)
}

fn print_text(source: &Source, file: &str, effort: u32, decision: &Decision) -> io::Result<()> {
    let Decision { findings, rests_on_precedence, .. } = decision;
    let (mut out, mut blocks) = (output::stdout(), Vec::new());
    let place = |productions: [ProductionId; 2]| {
        let [one, other] = productions.map(|it| source.map.production_span(it));
        let offset = one.min(other).start();
        let within = source.file_at(offset);
        let name = within.path.map_or_else(|| file.to_owned(), input::name_of);
        Block::Heading(format!("{name}:{}", within.line_index(offset) + 1).into())
    };
    match &findings.verdict {
        Verdict::Ambiguous(witnesses) => {
            writeln!(out, "{BAD}ambiguous{BAD:#}: {} found", counted(witnesses.len(), "cause"))?;
            if let Some(note) = wording::unfinished(decision.open_conflicts) {
                writeln!(out, "{note}")?;
                suggest_effort(&mut out, effort)?;
            }
            for witness in witnesses.iter().take(MOST_PRINTED) {
                blocks.push(place(witness.productions));
                blocks.extend(explain(source, witness));
            }
            if let Some(rest @ 1..) = witnesses.len().checked_sub(MOST_PRINTED) {
                let note = text!("{rest} more are left out; `--format json` lists them all.", rest);
                blocks.push(Block::Paragraph(note));
            }
        }
        Verdict::Unambiguous(proof) => {
            writeln!(
                out,
                "{GOOD}unambiguous{GOOD:#}: {}",
                wording::proof_name(*proof, *rests_on_precedence)
            )?;
            writeln!(out, "Proved unambiguous. {}", wording::proof(*proof, *rests_on_precedence))?;
        }
        Verdict::Unknown(searched) => {
            writeln!(out, "{HEADING}unknown{HEADING:#}\n{}", wording::searched(*searched))?;
            suggest_effort(&mut out, effort)?;
        }
    }
    for suspicion in findings.suspicions.iter().take(MOST_PRINTED) {
        blocks.push(place(suspicion.productions));
        blocks.push(Block::Paragraph(wording::suspicion(source, suspicion)));
    }
    if !blocks.is_empty() {
        writeln!(out)?;
        output::blocks(&mut out, &blocks)?;
    }
    out.flush()
}

fn suggest_effort(out: &mut impl Write, effort: u32) -> io::Result<()> {
    if effort < MAX_EFFORT {
        writeln!(out, "`--effort {}` searches deeper.", MAX_EFFORT.min(effort * 10))?;
    }
    Ok(())
}

fn explain(source: &Source, witness: &Witness) -> [Block; 2] {
    let text = source.lexer.has_patterns().then(|| real_text(source, witness)).flatten();
    let of_start = other_start(source, witness).map(|root| format!(" of {}", source.spell(root)));
    let label = format!("Whole sentence{}", of_start.unwrap_or_default());
    let sentence = match (text.filter(|it| !it.is_empty()), witness.sentence_terminals()) {
        (Some(text), _) => format!("{label}: {}", pasteable(&text)),
        (None, Some(sentence)) => {
            format!("{label}: {}", Lexicon::new(source).write_names(&sentence))
        }
        (None, None) => "Every sentence round this phrase is too long to write down.".to_owned(),
    };
    let lines = [
        wording::two_readings(source, witness) + ".",
        wording::cause(source, witness) + ".",
        sentence.into(),
    ];
    let trees = if witness.phrase.iter().any(|tree| tree.nodes.len() > MOST_NODES_DRAWN) {
        Block::paragraph("The trees are too large to draw.")
    } else {
        let figure = |tree| Figure::tree("", source.printer().tree(tree));
        Block::Figures(witness.phrase.iter().map(figure).collect())
    };
    [Block::Paragraph(Text::joined(lines, Text::line_break())), trees]
}
