//! LaTeX.

/// Makes any text safe within `\texttt` and its like.
pub(crate) fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' | ' ' => escaped.extend(['\\', c]),
            '\\' => escaped += r"\textbackslash{}",
            '^' => escaped += r"\textasciicircum{}",
            '~' => escaped += r"\textasciitilde{}",
            '<' => escaped += r"\textless{}",
            '>' => escaped += r"\textgreater{}",
            '|' => escaped += r"\textbar{}",
            // The braces keep these out of ligatures.
            '-' | '\'' if escaped.ends_with(c) => escaped.extend(['{', '}', c]),
            '`' => escaped += "{}`",
            _ if c.is_control() => escaped += r"\ ",
            _ => escaped.push(c),
        }
    }
    escaped
}
