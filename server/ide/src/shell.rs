//! The command lines that a report names for what it leaves out, ready to paste into a shell.

use cfg_syntax::Target;
use cfg_theory::lr::Method;

use crate::report::{Format, Sequel, Topic};

/// `path` is as one would give it to a command, so `-` stands for standard input. `flags` say how
/// it is read.
pub fn command_line(path: &str, flags: &[String], sequel: Sequel<'_>) -> String {
    let (name, arguments): (_, Vec<String>) = match sequel {
        Sequel::Check => ("check", vec!["--fast".into()]),
        Sequel::Analyze => ("analyze", Vec::new()),
        Sequel::Ambiguity { effort: 1 } => ("ambiguity", Vec::new()),
        Sequel::Ambiguity { effort } => ("ambiguity", vec!["--effort".into(), effort.to_string()]),
        Sequel::View { sentence, view, table } => {
            let others = ["--show", view.name(), "--", sentence].map(String::from);
            ("parse", table_flag(table).into_iter().chain(others).collect())
        }
        Sequel::Trees { sentence, count } => {
            ("parse", ["--trees", &count.to_string(), "--", sentence].map(String::from).into())
        }
        Sequel::Section { topic, format, symbol, sentence, table, lookahead, skip } => {
            let mut arguments = vec!["--section".to_owned(), topic.name().to_owned()];
            arguments.extend(symbol.map(|name| format!("--symbol={name}")));
            arguments.extend(sentence.map(|text| format!("--sentence={text}")));
            arguments.extend(table_flag(table));
            arguments.extend(lookahead.map(|k| format!("--lookahead={k}")));
            if skip > 0 {
                arguments.push(format!("--skip={skip}"));
            }
            // Markdown reads well in a terminal, but has the lesser pictures.
            arguments.extend(match (format, topic) {
                (Format::Html, Topic::Diagrams | Topic::Finite) => {
                    ["-o".to_owned(), format!("{}.html", topic.name())]
                }
                (Format::Latex, _) => ["--format", "latex"].map(String::from),
                _ => ["--format", "markdown"].map(String::from),
            });
            ("report", arguments)
        }
    };
    let guard = if path.starts_with('-') && path != "-" { "./" } else { "" };
    let path = format!("{guard}{path}");
    let arguments = flags.iter().chain(&arguments).map(String::as_str);
    let words = ["cfg-lsp", name, &path].into_iter().chain(arguments);
    words.map(quoted).collect::<Vec<_>>().join(" ")
}

fn table_flag(table: Option<Method>) -> Option<String> {
    let target =
        Target::ALL.into_iter().find(|target| table.is_some() && target.lr_method() == table)?;
    Some(format!("--table={}", target.name()))
}

/// A line end would let a paste run half of the command, and NUL cannot be quoted at all.
fn quoted(word: &str) -> String {
    let word = word.replace(['\n', '\r', '\0'], " ");
    let quote = |text| shlex::try_quote(text).unwrap_or_default();
    // `shlex` would put all of `--table=lr1` in quotes, for its `=`.
    match word.split_once('=').filter(|(flag, _)| flag.starts_with("--") && !flag.contains(' ')) {
        Some((flag, value)) => format!("{}={}", quote(flag), quote(value)),
        None => quote(&word).into_owned(),
    }
}
