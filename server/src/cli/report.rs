use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use cfg_theory::NonterminalId;
use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::input;
use super::output::{self, Failure, Outcome, Status, printable};
use crate::features::report::{Format, Request, Topic};
use crate::shell;
use crate::syntax::Source;
use crate::text::{nearest, normalized};

/// Write a page of tables, automata and pictures that show the work
#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    /// Also show every view of this sentence's parse
    #[arg(long, allow_hyphen_values = true)]
    sentence: Option<String>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// [default: markdown if OUT ends in .md, else html]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Show this section alone, in full
    #[arg(long, value_enum, value_name = "NAME")]
    section: Option<Topic>,
    /// Show productions, diagrams and sets for this nonterminal alone
    #[arg(long, value_name = "NAME")]
    symbol: Option<String>,
    /// Pass over the first N entries, to go on with a section that is too long for one page
    #[arg(long, value_name = "N", requires = "section")]
    skip: Option<usize>,
    #[command(flatten)]
    reading: input::Reading,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let Arguments { file, sentence, output, format, section, symbol, skip, reading } = arguments;
    let output = output.filter(|path| path.as_os_str() != "-");
    if let Some(output) = output.as_ref().filter(|it| input::is_same_file(it, &file)) {
        let name = output.display();
        return Err(Failure::Unusable(format!("{name} is the grammar itself; name another file")));
    }
    let snapshot = reading.load_grammar(&file)?;
    let name = file.file_name().filter(|_| !input::is_standard_input(&file));
    let title = name.map_or("Grammar".into(), |it| it.to_string_lossy());
    let request = Request {
        title: &title,
        command_for: &|sequel| shell::command_line(&file.to_string_lossy(), sequel),
        sentence: sentence.as_deref(),
        format: format.or_else(|| format_of(output.as_deref()?)).unwrap_or_default(),
        section,
        skip: skip.unwrap_or(0),
        nonterminal: symbol.map(|name| nonterminal(&snapshot.source, &name)).transpose()?,
    };
    let page = request.render(&snapshot).map_err(Failure::Refused)?;
    let page = printable(&page);
    if let Some(path) = output {
        let failure =
            |error| Failure::Unusable(format!("cannot write {}: {error}", path.display()));
        return fs::write(&path, page.as_bytes()).map(|()| Status::Fine).map_err(failure);
    }
    let mut out = output::stdout();
    out.write_all(page.as_bytes())?;
    out.flush()?;
    if request.format == Format::Html && io::stdout().is_terminal() {
        output::note("`-o report.html` saves this page; `--format markdown` reads better here");
    }
    Ok(Status::Fine)
}

fn nonterminal(source: &Source, name: &str) -> Result<NonterminalId, Failure> {
    let (grammar, name) = (&source.grammar, normalized(name));
    let spelled = || grammar.nonterminals().find(|&it| source.spell(it) == name);
    grammar.nonterminal_named(&name).or_else(spelled).ok_or_else(|| {
        let near = nearest(&name, grammar.nonterminals().map(|it| grammar.name(it)));
        let hint = near.map(|it| format!("; the nearest is `{it}`")).unwrap_or_default();
        Failure::Unusable(format!("there is no nonterminal `{name}`{hint}"))
    })
}

fn format_of(output: &Path) -> Option<Format> {
    let extension = output.extension()?.to_ascii_lowercase();
    (extension == "md" || extension == "markdown").then_some(Format::Markdown)
}

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Html, Self::Markdown]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(match self {
            Self::Html => "html",
            Self::Markdown => "markdown",
        }))
    }
}

impl ValueEnum for Topic {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}
