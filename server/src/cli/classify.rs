use std::io::{self, Write};
use std::path::PathBuf;

use cfg_theory::classes::{Class, Classes, Membership};
use serde::{Serialize, Serializer};

use super::output::{self, Format, Outcome, Status};
use super::{input, json};
use crate::features::{Snapshot, classes};

/// Tell which classes a grammar belongs to, and the rule that keeps it out of the others
#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

struct Fields<'c>(&'c Classes);

pub(super) fn run(Arguments { file, format }: Arguments) -> Outcome {
    let snapshot = input::load_grammar(&file)?;
    let classes = classes::classify(&snapshot);
    match format {
        Format::Json => json::print(&Fields(&classes))?,
        Format::Text => print_text(&snapshot, &classes, &mut output::stdout())?,
    }
    Ok(Status::Fine)
}

fn print_text(snapshot: &Snapshot, found: &Classes, out: &mut impl Write) -> io::Result<()> {
    let row = |(class, membership): (Class, &Membership)| {
        let (answer, reason) = match membership {
            Membership::Yes => ("yes", String::new()),
            Membership::No(breach) => ("no", classes::breach(snapshot, class, breach)),
            Membership::Unknown => ("unknown", "the automaton is too large to build".to_owned()),
        };
        vec![classes::names(class).1.to_owned(), answer.to_owned(), reason]
    };
    let heading = ["Class", "Holds", "Why not"].map(String::from).to_vec();
    let rows: Vec<_> = std::iter::once(heading).chain(found.iter().map(row)).collect();
    output::table(out, &rows)?;
    out.flush()
}

impl Serialize for Fields<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer
            .collect_map(self.0.iter().map(|(class, it)| (classes::names(class).0, it.holds())))
    }
}
