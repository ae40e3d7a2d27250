//! Bytes that could not be decoded. They are harmless in a comment. Anywhere else they could merge
//! two symbols, or hide an arrow or `ε`, so the file is not read at all.

use cfg_base::text::encoding::Charset;
use cfg_base::text::{Span, line_and_column};

use super::Reading;
use crate::options::Options;
use crate::problem::{Problem, ReadFailure};

const REPLACEMENT: &str = "\u{fffd}";

/// Returns the refusal that takes the place of `reading`, if its grammar depends on lost bytes.
pub(super) fn refusal(text: &str, charset: Charset, reading: &Reading) -> Option<Reading> {
    // A file without rules may have lost its arrows. Other failures owe nothing to the encoding.
    if !charset.is_lossy() || reading.failure.is_some_and(|failure| failure != ReadFailure::NoRules)
    {
        return None;
    }
    let remarks = reading.ast.comments.iter().filter(|&&c| Options::text_of(text, c).is_none());
    let mut harmless: Vec<Span> = remarks.map(|comment| comment.span).collect();
    harmless.extend(&reading.embedded_code);
    harmless.sort();
    let is_harmless = |offset: usize| {
        let before = &harmless[..harmless.partition_point(|span| span.start() <= offset)];
        before.last().is_some_and(|span| offset < span.end())
    };
    let offset = memchr::memmem::find_iter(text.as_bytes(), REPLACEMENT)
        .find(|&offset| !is_harmless(offset))?;
    let (line, _) = line_and_column(text, offset);
    let failure = ReadFailure::Undecodable { line, encoding: charset.name() };
    let problems = vec![Problem::new(Span::at(offset, REPLACEMENT.len()), failure)];
    Some(Reading { problems, ..Reading::failed(failure) })
}

#[cfg(test)]
mod tests {
    use cfg_base::text::encoding::decode;

    use crate::{FileInfo, ReadFailure, Source};

    fn refused_line(name: &str, bytes: &[u8]) -> Option<usize> {
        let (text, charset) = decode(bytes, None);
        match Source::read(text, FileInfo::new(name, charset)).failure? {
            ReadFailure::Undecodable { line, .. } => Some(line),
            _ => None,
        }
    }

    #[test]
    fn lost_bytes_are_harmless_in_comments_code_and_settings() {
        for (name, bytes) in [
            ("g.cfg", &b"# Gr\xf6\xdfe\nS -> a # \xe9\n"[..]),
            ("g.y", b"%{ /* Ren\xe9 */ %}\n%%\ns : 'a' { f(\"\xe9\"); } ;\n%%\n// \xe9\n"),
            ("g.g4", b"grammar G;\n@header { /* Ren\xe9 */ }\ns : A ;\nA : 'a' // \xe9\n ;\n"),
            ("setup.cfg", b"[metadata]\nauthor = Ren\xe9\n"),
            ("g.cfg", "S -> '\u{fffd}'\n".as_bytes()),
        ] {
            assert_eq!(refused_line(name, bytes), None, "{}", bytes.escape_ascii());
        }
    }

    #[test]
    fn lost_bytes_are_refused_where_the_grammar_depends_on_them() {
        for (name, bytes) in [
            ("g.cfg", &b"# \xe9\nS -> a S b | \xe5\n"[..]),
            ("g.cfg", b"\nS \xa1\xfa aSb\n"),
            ("g.cfg", b"S -> a\n# cfg: accept \xe9\n"),
            ("g.y", b"%%\ns : \"\xe9\" ;\n"),
            ("g.g4", b"grammar G; s : A ;\nA : [\xe0-\xff] ;\n"),
        ] {
            assert_eq!(refused_line(name, bytes), Some(2), "{}", bytes.escape_ascii());
        }
    }
}
