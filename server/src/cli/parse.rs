use std::io::{self, Write};
use std::path::PathBuf;

use cfg_theory::{Budget, Grammar, Id, Lookahead};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use indicatif::ProgressBar;
use serde::Serialize;

use self::blocks::print_blocks;
use super::input;
use super::json::{self, JsonTree};
use super::output::{self, BAD, Failure, Format, GOOD, HEADING, Outcome, Status, printable};
use crate::features::sentences::{Attempt, SENTENCE_STEPS, Tester, Verdict, View, refusal};
use crate::features::wording::counted;
use crate::source::{MAX_FILE_BYTES, Source};

mod blocks;

/// Parse sentences, count their trees, and show the work
#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    /// Terminals, and nonterminals too for a sentential form; "" is the empty sentence
    #[arg(required_unless_present = "sentences", allow_hyphen_values = true)]
    sentence: Option<String>,
    /// Parse each line of this file
    #[arg(long, value_name = "FILE", conflicts_with = "sentence")]
    sentences: Option<PathBuf>,
    /// What to show, separated by commas [default for one sentence: tree]
    #[arg(long, value_name = "VIEW", value_delimiter = ',', value_parser = views())]
    show: Vec<Vec<View>>,
    /// How many trees of an ambiguous sentence to draw
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..=1000))]
    trees: u16,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// Bounds the size of one view.
const MOST_SYMBOLS_SHOWN: u64 = 2_000_000;

#[derive(Default, Serialize)]
struct Entry<'a> {
    /// `None` for a sentence past the step limit.
    accepted: Option<bool>,
    trees: Option<String>,
    tree: Option<JsonTree<'a>>,
    left_parse: Option<Vec<usize>>,
    sentential_form: bool,
    #[serde(flatten)]
    rejection: Option<Rejection<'a>>,
    message: String,
}

#[derive(Serialize)]
struct Rejection<'a> {
    position: usize,
    expected: Vec<&'a str>,
    expected_end: bool,
    unknown: Option<&'a str>,
    nearest: Option<&'a str>,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let mut views = arguments.show.concat();
    if arguments.format == Format::Json && !views.is_empty() {
        return Err(Failure::Unusable(
            "`--show` is for text; it cannot go with `--format json`".to_owned(),
        ));
    }
    let sentences = sentences(&arguments)?;
    let snapshot = input::load_grammar(&arguments.file)?;
    let (source, tester) = (&*snapshot.source, Tester::new(&snapshot));
    let is_batch = arguments.sentences.is_some();
    if views.is_empty() && !is_batch && arguments.format == Format::Text {
        views.push(View::Tree);
    }
    let most_trees = match arguments.format {
        Format::Text if views.contains(&View::Tree) => arguments.trees.into(),
        Format::Text if views.is_empty() => 0,
        _ => 1,
    };

    let progress =
        if is_batch { ProgressBar::new(sentences.len() as u64) } else { ProgressBar::hidden() };
    let (mut out, mut accepted, mut lacks_a_view) = (output::stdout(), 0, false);
    for (index, sentence) in sentences.iter().enumerate() {
        let attempt = tester.attempt(sentence, most_trees, &mut Budget::new(SENTENCE_STEPS)).ok();
        accepted += usize::from(attempt.as_ref().is_some_and(Attempt::is_accepted));
        let mut text = Vec::new();
        match (arguments.format, &attempt) {
            (Format::Json, _) => {
                text.push(if index == 0 { b'[' } else { b',' });
                let entry = attempt.as_ref().map_or_else(refused, |it| entry(source, it));
                serde_json::to_writer(&mut text, &entry).map_err(io::Error::from)?;
            }
            (Format::Text, None) if !is_batch => {
                return Err(Failure::Refused(format!("the sentence is refused: {}", refusal())));
            }
            (Format::Text, None) => writeln!(text, "{}: {}", index + 1, refused().message)?,
            (Format::Text, Some(attempt)) => {
                let number = if is_batch { format!("{}: ", index + 1) } else { String::new() };
                let style = if attempt.is_accepted() { GOOD } else { BAD };
                let explanation = attempt.explanation(source);
                writeln!(text, "{number}{style}{}{style:#}", printable(&explanation))?;
                lacks_a_view |=
                    !print_views(&mut text, &tester, attempt, &views, !arguments.show.is_empty())?;
                text.extend((is_batch && !views.is_empty()).then_some(b'\n'));
            }
        }
        progress.suspend(|| out.write_all(&text).and_then(|()| out.flush()))?;
        progress.inc(1);
    }
    progress.finish_and_clear();
    match arguments.format {
        Format::Json => writeln!(out, "{}]", if sentences.is_empty() { "[" } else { "" })?,
        Format::Text if is_batch => {
            writeln!(out, "Accepted {accepted} of {}.", counted(sentences.len(), "sentence"))?;
        }
        Format::Text => {}
    }
    out.flush()?;
    Ok(if accepted == sentences.len() && !lacks_a_view { Status::Fine } else { Status::Found })
}

fn views() -> impl TypedValueParser<Value = Vec<View>> {
    let named = View::ALL.map(|view| PossibleValue::new(view.name()).help(view.title()));
    PossibleValuesParser::new(named.into_iter().chain([PossibleValue::new("all")])).map(|name| {
        View::ALL.into_iter().filter(|view| name == "all" || name == view.name()).collect()
    })
}

fn sentences(arguments: &Arguments) -> Result<Vec<String>, Failure> {
    let Some(path) = &arguments.sentences else {
        return Ok(Vec::from_iter(arguments.sentence.clone()));
    };
    if input::is_standard_input(path) && input::is_standard_input(&arguments.file) {
        return Err(Failure::Unusable(
            "standard input can hold the grammar or the sentences, not both".to_owned(),
        ));
    }
    let Some((text, _)) =
        input::read_text(path).map_err(|error| input::unreadable(path, &error))?
    else {
        let (name, limit) = (input::name_of(path), MAX_FILE_BYTES >> 20);
        return Err(Failure::Refused(format!("{name} is larger than the limit of {limit} MiB")));
    };
    Ok(text.replace("\r\n", "\n").split_terminator(['\n', '\r']).map(String::from).collect())
}

/// Whether every view could be shown.
fn print_views(
    out: &mut impl Write,
    tester: &Tester<'_>,
    attempt: &Attempt,
    views: &[View],
    has_titles: bool,
) -> io::Result<bool> {
    let mut is_whole = true;
    for &view in views.iter().filter(|_| has_titles || attempt.is_accepted()) {
        if has_titles {
            writeln!(out, "\n{HEADING}{}{HEADING:#}", view.title())?;
        }
        match tester.view(attempt, view, MOST_SYMBOLS_SHOWN) {
            Ok(blocks) => print_blocks(out, &blocks)?,
            Err(reason) => {
                is_whole &= !has_titles;
                writeln!(out, "\n{}", printable(&reason))?;
            }
        }
    }
    Ok(is_whole)
}

fn entry<'a>(source: &'a Source, attempt: &'a Attempt) -> Entry<'a> {
    let (grammar, tree): (&Grammar, _) = (&source.grammar, attempt.trees().first());
    let (trees, rejection) = match &attempt.verdict {
        Verdict::Accepted { count, .. } => (count.as_ref().map(ToString::to_string), None),
        Verdict::Rejected { position, expected } => {
            let unknown = attempt.unknown_word(source);
            let rejection = Rejection {
                position: *position,
                expected: json::names(grammar, expected.terminals()),
                expected_end: expected.contains(Lookahead::End),
                unknown: unknown.map(|it| it.0.of(&attempt.text)),
                nearest: unknown.and_then(|it| it.1),
            };
            (Some("0".to_owned()), Some(rejection))
        }
    };
    Entry {
        accepted: Some(attempt.is_accepted()),
        trees,
        tree: tree.map(|tree| json::tree(grammar, tree)),
        left_parse: tree.map(|tree| tree.left_parse().map(|id| id.index() + 1).collect()),
        sentential_form: attempt.has_nonterminals(),
        rejection,
        message: attempt.explanation(source),
    }
}

fn refused<'a>() -> Entry<'a> {
    Entry { message: format!("Refused: {}.", refusal()), ..Entry::default() }
}
