use std::io::Write;

use cfg_base::present::{Block, Table};
use cfg_ide::diagnostics::{KINDS, Kind};

use super::output::{self, Failure, HEADING, Outcome, Status};

/// Say what a diagnostic means, with an example and its fix
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Such as `left-recursion`. Without one, every code is listed
    code: Option<String>,
}

pub(super) fn run(Arguments { code }: Arguments) -> Outcome {
    let mut out = output::stdout();
    if let Some(code) = code {
        let kind = Kind::named(&code)
            .ok_or_else(|| Failure::Unusable(Kind::unknown(&code).to_string()))?;
        let indented =
            |text: &str| text.lines().map(|line| format!("    {line}\n")).collect::<String>();
        writeln!(
            out,
            "{HEADING}{code}{HEADING:#} ({}): {}\n\n{}\n",
            kind.severity.name(),
            kind.summary,
            kind.explanation
        )?;
        write!(out, "{HEADING}Example{HEADING:#}\n\n{}", indented(kind.example))?;
        if let Some(fixed) = kind.fixed {
            write!(out, "\n{HEADING}Fixed{HEADING:#}\n\n{}", indented(fixed))?;
        }
    } else {
        let mut table = Table::list(["Code", "Severity", "Meaning"]);
        for kind in KINDS {
            table.push([kind.code, kind.severity.name(), kind.summary]);
        }
        output::blocks(&mut out, &[Block::Table(table)])?;
    }
    out.flush()?;
    Ok(Status::Fine)
}
