//! Whether a backslash escapes the mark after it. In W3C's and ISO's notations and in NLTK it never does.

use cfg_base::text::is_word_character;

use crate::formats::cfg::tokens::{Token, TokenKind};

/// It does, unless something shows a plain backslash and no line needs an escape to pair its quotes.
pub(super) fn has_escapes(text: &str, tokens: &[Token]) -> bool {
    let mut shows_plain_backslash = false;
    let mut line_end = 0;
    // Most files have no backslash, or few.
    for offset in memchr::memchr_iter(b'\\', text.as_bytes()) {
        let index = tokens.partition_point(|token| token.span.end() <= offset);
        let Some(token) = tokens.get(index).filter(|_| offset >= line_end) else { continue };
        if !matches!(token.kind, TokenKind::Quoted | TokenKind::CharacterClass) {
            continue;
        }
        let length = tokens[index + 1..].iter().take_while(|next| !next.starts_line).count();
        let rest_of_line = &tokens[index..=index + length];
        line_end = rest_of_line[length].span.end();
        let classes = rest_of_line.iter().filter(|token| token.kind == TokenKind::CharacterClass);
        // `[^<>\]-[a-z]` is a class that ends in a backslash, less another class.
        shows_plain_backslash |= classes
            .map(|class| class.span.of(text))
            .any(|class| class.contains(r"\]-[") || ends_in_backslash(class));

        let code = without_classes_and_comments(text, rest_of_line);
        match [true, false].map(|escapes| pairs_its_quotes(&code, escapes)) {
            [true, false] => return true,
            [false, true] => shows_plain_backslash = true,
            _ => {}
        }
    }
    !shows_plain_backslash
}

/// Whether the `]` of a class follows a backslash that is not itself escaped, as in `[^"\]`.
fn ends_in_backslash(class: &str) -> bool {
    let inside = class.trim_end_matches(['*', '+', '?']).strip_suffix(']').unwrap_or_default();
    (inside.len() - inside.trim_end_matches('\\').len()) % 2 == 1
}

fn without_classes_and_comments(text: &str, tokens: &[Token]) -> String {
    let mut code = String::new();
    let mut end = tokens[0].span.start();
    for token in tokens {
        let is_left_out = token.kind.is_comment()
            || matches!(
                token.kind,
                TokenKind::CharacterClass | TokenKind::Pattern | TokenKind::SpecialSequence
            );
        code += &text[end..token.span.start()];
        code += if is_left_out { " " } else { token.span.of(text) };
        end = token.span.end();
    }
    code
}

/// Whether each string in the line is closed, and touches no word or backslash after it.
fn pairs_its_quotes(line: &str, escapes: bool) -> bool {
    let mut characters = line.chars().peekable();
    let mut open = None;
    let mut previous = ' ';
    while let Some(character) = characters.next() {
        match (open, character) {
            (Some(_), '\\') if escapes => drop(characters.next()),
            (Some(quote), _) if character == quote => {
                if characters.peek().is_some_and(|&next| is_word_character(next) || next == '\\') {
                    return false;
                }
                open = None;
            }
            (None, '\'') if is_word_character(previous) => continue,
            (None, '\'' | '"') => open = Some(character),
            // Only at the end of a line does a bare backslash mean something.
            (None, '\\') if characters.peek().is_some_and(|next| "'\"".contains(*next)) => {
                return false;
            }
            _ => {}
        }
        previous = character;
    }
    open.is_none()
}

#[cfg(test)]
mod tests {
    use crate::formats::cfg::tests::reads;

    #[test]
    fn a_backslash_is_plain_where_only_that_pairs_the_quotes() {
        reads(r"S -> 'a\' | 'b'", r"S -> 'a\' | 'b'");
        reads(r#"s = "\", "\", s | "a" ;"#, r"s -> '\' '\' s | 'a'");
        reads(r"S -> 'it\'s' | 'b'", "S -> 'it's' | 'b'");
        reads("S -> '\\' T\nT -> 'x' \"\\\"a\"", "S -> '\\' T; T -> 'x' '\"a'");
    }
}
