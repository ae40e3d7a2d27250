use std::io::{self, Write};
use std::path::PathBuf;

use cfg_theory::ambiguity::{Findings, Verdict, Witness};
use cfg_theory::{Cancellation, Id, ProductionId, Tree};
use indicatif::{ProgressBar, ProgressFinish};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::input;
use super::json::{self, JsonTree};
use super::output::{self, BAD, Failure, Format, GOOD, HEADING, Outcome, Status, printable};
use crate::features::ambiguity::{self, MAX_EFFORT, wording};
use crate::features::sentences::{Drawing, Lexicon};
use crate::features::wording::counted;
use crate::syntax::Source;

/// Find a sentence with two parse trees, or prove that there is none
///
/// The verdict is ambiguous, unambiguous or unknown, and never a guess. The exit status is 0 for
/// all three; `check --strict` fails on ambiguity.
#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    /// Multiply the search's budget; each unit is a second at most
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_EFFORT)))]
    effort: u32,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Serialize)]
#[serde(tag = "verdict", rename_all = "lowercase")]
enum Answer<'a> {
    Ambiguous {
        /// Null, like the trees, where every ambiguous sentence found is too long to write down.
        sentence: Option<Vec<&'a str>>,
        trees: Option<[JsonTree<'a>; 2]>,
        causes: Vec<Cause<'a>>,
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
const WIDTH: usize = 100;
const GAP: usize = 6;

pub(super) fn run(Arguments { file, effort, format }: Arguments) -> Outcome {
    let snapshot = input::load_grammar(&file)?;
    let source = &*snapshot.source;
    let bar = if effort > 1 { ProgressBar::new(100) } else { ProgressBar::hidden() };
    let bar = bar.with_finish(ProgressFinish::AndClear);
    let mut progress = move |done: f64| bar.set_position((done * 100.0) as u64);
    let findings =
        ambiguity::decide(&source.grammar, effort, &Cancellation::default(), &mut progress)
            .map_err(|stopped| Failure::Refused(stopped.to_string()))?;
    drop(progress);
    match format {
        Format::Json => json::print(&answer(source, &findings.verdict))?,
        Format::Text => {
            let printer = Printer { source, file: input::name_of(&file), effort };
            printer.print(&findings, &mut output::stdout())?;
        }
    }
    Ok(Status::Fine)
}

fn answer<'a>(source: &'a Source, verdict: &'a Verdict) -> Answer<'a> {
    let grammar = &source.grammar;
    let cause = |witness: &Witness| Cause {
        kind: wording::cause_name(witness.cause),
        nonterminal: grammar.name(witness.nonterminal),
        productions: witness.productions.map(|it| it.index() + 1),
        phrase: json::names(grammar, witness.phrase_terminals()),
        readings: wording::readings(source, witness),
        message: wording::witness(source, witness),
    };
    match verdict {
        Verdict::Ambiguous(witnesses) => Answer::Ambiguous {
            sentence: witnesses[0].sentence_terminals().map(|it| json::names(grammar, it)),
            trees: witnesses[0]
                .sentence
                .as_ref()
                .map(|both| both.each_ref().map(|it| json::tree(grammar, it))),
            causes: witnesses.iter().map(cause).collect(),
        },
        Verdict::Unambiguous(proof) => Answer::Unambiguous { proof: wording::proof_name(*proof) },
        Verdict::Unknown(searched) => Answer::Unknown {
            searched: Searched {
                max_length: searched.shorter_than.checked_sub(1),
                open_conflicts: searched.open_conflicts,
            },
        },
    }
}

struct Printer<'s> {
    source: &'s Source,
    file: String,
    effort: u32,
}

impl Printer<'_> {
    fn print(
        &self,
        Findings { verdict, suspicions }: &Findings,
        out: &mut impl Write,
    ) -> io::Result<()> {
        match verdict {
            Verdict::Ambiguous(witnesses) => {
                writeln!(
                    out,
                    "{BAD}ambiguous{BAD:#}: {} found",
                    counted(witnesses.len(), "cause")
                )?;
                witnesses
                    .iter()
                    .take(MOST_PRINTED)
                    .try_for_each(|it| self.print_witness(it, out))?;
                if witnesses.len() > MOST_PRINTED {
                    let rest = witnesses.len() - MOST_PRINTED;
                    writeln!(out, "\n{rest} more are left out; `--format json` lists them all.")?;
                }
            }
            Verdict::Unambiguous(proof) => {
                writeln!(out, "{GOOD}unambiguous{GOOD:#}: {}", wording::proof_name(*proof))?;
                writeln!(out, "{}", wording::proof(*proof))?;
            }
            Verdict::Unknown(searched) => {
                writeln!(out, "{HEADING}unknown{HEADING:#}\n{}", wording::searched(*searched))?;
                if self.effort < MAX_EFFORT {
                    writeln!(
                        out,
                        "`--effort {}` searches deeper.",
                        MAX_EFFORT.min(self.effort * 10)
                    )?;
                }
            }
        }
        for suspicion in suspicions.iter().take(MOST_PRINTED) {
            self.print_at(suspicion.productions, &wording::suspicion(self.source, suspicion), out)?;
        }
        out.flush()
    }

    fn print_witness(&self, witness: &Witness, out: &mut impl Write) -> io::Result<()> {
        let source = self.source;
        let mut text = format!(
            "{}.\n{}.\n",
            wording::two_readings(source, witness),
            wording::cause(source, witness)
        );
        text += &match witness.sentence_terminals() {
            Some(sentence) => format!("Whole sentence: {}", Lexicon::new(source).write(&sentence)),
            None => "Every sentence round this phrase is too long to write down.".to_owned(),
        };
        self.print_at(witness.productions, &text, out)?;
        writeln!(out, "\n{}", printable(&self.draw(&witness.phrase)))
    }

    fn print_at(
        &self,
        productions: [ProductionId; 2],
        text: &str,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let [one, other] = productions.map(|it| self.source.map.production_span(it).start());
        let line = self.source.lines().index_at(one.min(other)) + 1;
        writeln!(out, "\n{HEADING}{}:{line}{HEADING:#}\n{}", printable(&self.file), printable(text))
    }

    /// Side by side where they fit.
    fn draw(&self, trees: &[Tree; 2]) -> String {
        if trees.iter().any(|tree| tree.nodes.len() > MOST_NODES_DRAWN) {
            return "The trees are too large to draw.".to_owned();
        }
        let [left, right] = trees.each_ref().map(|it| Drawing::new(self.source, it).text(WIDTH));
        let width_of = |text: &str| text.lines().map(str::width).max().unwrap_or(0);
        let column = width_of(&left) + GAP;
        if column + width_of(&right) > WIDTH {
            return format!("{left}\n\n{right}");
        }
        let height = left.lines().count().max(right.lines().count());
        let [lefts, rights] = [&left, &right].map(|text| text.lines().chain(std::iter::repeat("")));
        let join = |(left, right): (&str, &str)| {
            format!("{left}{}{right}", " ".repeat(column - left.width())).trim_end().to_owned()
        };
        lefts.zip(rights).take(height).map(join).collect::<Vec<_>>().join("\n")
    }
}
