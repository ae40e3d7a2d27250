//! The command lines that a report names for what it leaves out, ready to paste into a shell.

use std::borrow::Cow;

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
            arguments.extend(symbol.map(|it| format!("--symbol={it}")));
            arguments.extend(sentence.map(|it| format!("--sentence={it}")));
            arguments.extend(table_flag(table));
            arguments.extend(lookahead.map(|it| format!("--lookahead={it}")));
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
    let target = Target::ALL.into_iter().find(|it| table.is_some() && it.lr_method() == table)?;
    Some(format!("--table={}", target.name()))
}

fn quoted(word: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./=:".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.into();
    }
    format!("'{}'", word.replace(['\n', '\r'], " ").replace('\'', r"'\''")).into()
}
