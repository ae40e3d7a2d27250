use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use cfg_theory::{Id, Lookahead, NonterminalId, TerminalSet};
use serde::Serialize;

use super::input;
use super::json::{self, JsonSymbol};
use super::output::{self, Failure, Format, HEADING, Outcome, Status, printable};
use crate::features::wording::counted;
use crate::features::{Snapshot, diagnostics};
use crate::syntax::Unread;

/// Show how a grammar was read, with its FIRST and FOLLOW sets
#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Serialize)]
struct Analysis<'s> {
    notation: &'static str,
    start: Option<&'s str>,
    terminals: Vec<&'s str>,
    productions: Vec<Production<'s>>,
    nonterminals: Vec<Facts<'s>>,
}

#[derive(Serialize)]
struct Production<'s> {
    head: &'s str,
    body: Vec<JsonSymbol<'s>>,
}

#[derive(Serialize)]
struct Facts<'s> {
    name: &'s str,
    synthetic: bool,
    defined: bool,
    productive: bool,
    reachable: bool,
    useless: bool,
    nullable: bool,
    cyclic: bool,
    left_recursive: bool,
    ll1_conflict: bool,
    first: Vec<&'s str>,
    follow: Vec<&'s str>,
    follow_end: bool,
}

pub(super) fn run(Arguments { file, format }: Arguments) -> Outcome {
    let source = input::load(&file)?;
    if let Some(unread) = source.unread {
        let reason = format!("{}: {}", input::name_of(&file), diagnostics::describe_unread(unread));
        if format == Format::Text || matches!(unread, Unread::TooLarge | Unread::TooDeep(_)) {
            return Err(Failure::Refused(reason));
        }
        output::note(&reason);
    }
    input::warn_of_faults(&file, &source);
    let snapshot = Snapshot::new(source, Arc::default(), None);
    match format {
        Format::Json => json::print(&analysis(&snapshot))?,
        Format::Text => print_text(&snapshot, &mut output::stdout())?,
    }
    Ok(Status::Fine)
}

fn nonterminals(snapshot: &Snapshot) -> impl Iterator<Item = NonterminalId> {
    snapshot.grammar().nonterminals().filter(|_| snapshot.source.has_rules())
}

fn analysis(snapshot: &Snapshot) -> Analysis<'_> {
    let grammar = snapshot.grammar();
    let productions = grammar.productions().map(|it| Production {
        head: grammar.name(it.head),
        body: it.body.iter().map(|&symbol| json::symbol(grammar, symbol)).collect(),
    });
    Analysis {
        notation: snapshot.source.habits.notation.name(),
        start: snapshot.source.has_rules().then(|| grammar.name(grammar.start())),
        terminals: json::names(grammar, grammar.terminals()),
        productions: productions.collect(),
        nonterminals: nonterminals(snapshot).map(|it| facts(snapshot, it)).collect(),
    }
}

fn facts(snapshot: &Snapshot, it: NonterminalId) -> Facts<'_> {
    let (source, grammar, analysis) = (&snapshot.source, snapshot.grammar(), &snapshot.analysis);
    Facts {
        name: grammar.name(it),
        synthetic: source.is_helper(it),
        defined: !source.map.is_undefined(grammar, it),
        productive: analysis.usefulness.is_productive(it),
        reachable: analysis.usefulness.is_reachable(it),
        useless: !analysis.usefulness.is_useful(it),
        nullable: analysis.nullable.contains(it),
        cyclic: analysis.cycles.contains(it),
        left_recursive: analysis.left_recursion.contains(it),
        ll1_conflict: analysis.lookaheads.has_conflict(grammar, it),
        first: json::names(grammar, analysis.lookaheads.first(it).terminals()),
        follow: json::names(grammar, analysis.lookaheads.follow(it).terminals()),
        follow_end: analysis.lookaheads.follow(it).contains(Lookahead::End),
    }
}

fn print_text(snapshot: &Snapshot, out: &mut impl Write) -> io::Result<()> {
    let (source, grammar, analysis) = (&snapshot.source, snapshot.grammar(), &snapshot.analysis);
    if !source.has_rules() {
        return writeln!(out, "The file is empty.");
    }
    let written = nonterminals(snapshot).filter(|&it| !source.is_helper(it)).count();
    let counts = [counted(written, "nonterminal"), counted(grammar.terminals().len(), "terminal")]
        .join(", ");
    let (notation, start) =
        (source.habits.notation.name(), printable(source.spell(grammar.start())));
    writeln!(out, "{HEADING}Read as {notation}:{HEADING:#} {counts}, start symbol {start}\n")?;

    let set = |set: &TerminalSet, has_empty: bool| {
        let members: Vec<_> = set
            .iter()
            .map(|it| source.spell_lookahead(it))
            .chain(has_empty.then_some("ε"))
            .collect();
        if members.is_empty() { "∅".to_owned() } else { members.join(" ") }
    };
    let mut rows = vec![["#", "Production", "Predicted by"].map(String::from).to_vec()];
    rows.extend(grammar.productions().map(|it| {
        vec![
            (it.id.index() + 1).to_string(),
            source.spell_whole_production(it),
            set(&analysis.lookaheads.predict(it), false),
        ]
    }));
    output::table(out, &rows)?;
    writeln!(out)?;

    let mut rows = vec![["Nonterminal", "FIRST", "FOLLOW", "Notes"].map(String::from).to_vec()];
    rows.extend(nonterminals(snapshot).map(|it| {
        let facts = facts(snapshot, it);
        let notes = [
            (!facts.defined, "undefined"),
            (facts.defined && !facts.productive, "unproductive"),
            (facts.productive && facts.useless, "unreachable"),
            (facts.nullable, "nullable"),
            (facts.cyclic, "cyclic"),
            (facts.left_recursive, "left-recursive"),
            (facts.ll1_conflict, "LL(1) conflict"),
        ];
        let notes: Vec<_> = notes.into_iter().filter(|it| it.0).map(|it| it.1).collect();
        let (first, follow) = (analysis.lookaheads.first(it), analysis.lookaheads.follow(it));
        vec![
            source.spell(it).to_owned(),
            set(first, facts.nullable),
            set(follow, false),
            notes.join(", "),
        ]
    }));
    output::table(out, &rows)?;
    writeln!(out, "\n{} is the end of input.", source.spell_lookahead(Lookahead::End))?;
    out.flush()
}
