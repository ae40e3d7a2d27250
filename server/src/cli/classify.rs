use std::io::{self, Write};
use std::path::PathBuf;

use cfg_theory::classes::Classes;
use serde::{Serialize, Serializer};

use super::output::{self, Format, Outcome, Status};
use super::{input, json};
use crate::features::{Snapshot, classes};
use crate::present::{Block, Text};

/// Tell which classes a grammar belongs to, and the rule that keeps it out of the others
#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: input::Reading,
}

struct Fields<'c>(&'c Classes);

pub(super) fn run(Arguments { file, format, reading }: Arguments) -> Outcome {
    let snapshot = reading.load_grammar(&file)?;
    let classes = classes::classify(&snapshot);
    match format {
        Format::Json => json::print(&Fields(&classes))?,
        Format::Text => print_text(&snapshot, &classes, &mut output::stdout())?,
    }
    Ok(Status::Fine)
}

fn print_text(snapshot: &Snapshot, found: &Classes, out: &mut impl Write) -> io::Result<()> {
    output::blocks(out, &[Block::Table(classes::table(snapshot, found, |_| Text::default()))])?;
    out.flush()
}

impl Serialize for Fields<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer
            .collect_map(self.0.iter().map(|(class, it)| (classes::names(class).0, it.holds())))
    }
}
