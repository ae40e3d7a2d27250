//! The words in the code that a grammar embeds, be it C, Java, Python or their like.
//!
//! A token's name is a constant in the generated parser, so the author's code uses it too. That code
//! is not parsed. The neighbours of a word tell enough: `t == NUM` has the constant, while
//! `node->NUM`, `int NUM` and `NUM(x)` have something else of that name.

use cfg_base::text::{Span, is_word_character};
use rustc_hash::FxHashMap;

/// A piece of code, cut into words and marks. Its strings and comments are left out.
pub(super) struct Code<'t> {
    text: &'t str,
    pieces: Vec<Span>,
}

/// A word of some [`Code`].
#[derive(Clone, Copy)]
pub(super) struct Word<'c> {
    code: &'c Code<'c>,
    index: usize,
    pub(super) span: Span,
    pub(super) text: &'c str,
}

/// The words that may stand beside a value. Beside any other, a word is a type or is being declared.
const BESIDE_A_VALUE: [&str; 12] =
    ["return", "case", "else", "do", "throw", "yield", "if", "and", "or", "not", "in", "is"];

impl<'t> Code<'t> {
    pub(super) fn new(text: &'t str, within: Span) -> Self {
        let (mut pieces, mut at) = (Vec::new(), within.start());
        while let Some(first) = text[at..within.end()].chars().next() {
            let rest = &text[at..within.end()];
            let is_in_word = |c: char| c == '_' || is_word_character(c);
            let skipped = length_of_comment(rest).or_else(|| length_of_string(rest));
            let length = if let Some(length) = skipped {
                length
            } else if is_in_word(first) {
                rest.find(|c| !is_in_word(c)).unwrap_or(rest.len())
            } else if ["->", "::", "##", "<=", ">="].iter().any(|mark| rest.starts_with(mark)) {
                2
            } else {
                first.len_utf8()
            };
            if skipped.is_none() && !first.is_whitespace() {
                pieces.push(Span::at(at, length));
            }
            at += length;
        }
        Self { text, pieces }
    }

    /// Lists the offsets of the marks that are one of these, as `$` is.
    pub(super) fn marks(&self, wanted: &[&str]) -> impl Iterator<Item = usize> {
        let pieces = self.pieces.iter().filter(|piece| wanted.contains(&piece.of(self.text)));
        pieces.map(|piece| piece.start())
    }

    pub(super) fn words(&self) -> impl Iterator<Item = Word<'_>> {
        self.all().filter(|piece| is_word(piece.text))
    }

    /// Lists the words that may be constants: not those that are called, or that the code declares.
    pub(super) fn constants(&self) -> Vec<Word<'_>> {
        let mut found = Vec::new();
        // The declared names, for each block that is open, and how many of those declare each.
        let mut blocks = vec![Vec::new()];
        let mut declared: FxHashMap<&str, usize> = FxHashMap::default();
        for piece in self.all() {
            match piece.text {
                "{" => blocks.push(Vec::new()),
                "}" => blocks.pop().into_iter().flatten().for_each(|name| {
                    declared.entry(name).and_modify(|count| *count -= 1);
                }),
                name if !is_word(name) || piece.is_attribute() || piece.before(2) == "#" => {}
                name if piece.is_declared() => {
                    blocks.last_mut().into_iter().for_each(|block| block.push(name));
                    *declared.entry(name).or_default() += 1;
                }
                name => {
                    let is_hidden = piece.owner().is_none()
                        && declared.get(name).is_some_and(|&count| count > 0);
                    if !is_hidden && piece.after(1) != "(" {
                        found.push(piece);
                    }
                }
            }
        }
        found
    }

    fn all(&self) -> impl Iterator<Item = Word<'_>> {
        let pieces = self.pieces.iter().enumerate();
        pieces.map(|(index, &span)| Word { code: self, index, span, text: span.of(self.text) })
    }
}

impl<'c> Word<'c> {
    /// Returns the word or mark that stands so many places before it, or nothing.
    pub(super) fn before(self, places: usize) -> &'c str {
        self.index
            .checked_sub(places)
            .map_or("", |index| self.code.pieces[index].of(self.code.text))
    }

    pub(super) fn after(self, places: usize) -> &'c str {
        self.code.pieces.get(self.index + places).map_or("", |piece| piece.of(self.code.text))
    }

    /// Returns what it is a member of: `node` in `node.kind`, `node->kind` and `node::kind`.
    pub(super) fn owner(self) -> Option<&'c str> {
        [".", "->", "::"].contains(&self.before(1)).then(|| self.before(2))
    }

    /// Returns the span of `rest`, with which it ends.
    pub(super) fn span_of_end(self, rest: &str) -> Span {
        Span::new(self.span.end() - rest.len(), self.span.end())
    }

    /// Whether it is the tool's to replace, as in `$sum`, `@sum` and `$[sum]`.
    fn is_attribute(self) -> bool {
        let is_mark = |text| ["$", "@"].contains(&text);
        is_mark(self.before(1)) || (self.before(1) == "[" && is_mark(self.before(2)))
    }

    /// Whether it follows a type, as in `int n` and `char *s`. In `#define A B`, `A` is no type.
    fn is_declared(self) -> bool {
        let before = self.before(1);
        let is_type = before == "*" || (is_word(before) && !BESIDE_A_VALUE.contains(&before));
        is_type && self.before(2) != "define" && !self.gap_before(self.index).contains('\n')
    }

    /// Tells `String s`, `(String) s`, `List<String>` and `String.of` from values.
    pub(super) fn is_type(self) -> bool {
        let (before, after) = (self.before(1), self.after(1));
        let gap = self.gap_before(self.index + 1);
        let declares = is_word(after) && !BESIDE_A_VALUE.contains(&after) && !gap.contains('\n');
        let is_cast = (before, after) == ("(", ")")
            && !is_word(self.before(2))
            && (is_word(self.after(2)) || self.after(2) == "$");
        let is_generic = (["<", ">"].contains(&after) && gap.is_empty())
            || (before == "<" && self.gap_before(self.index).is_empty() && after == ",");
        declares
            || is_cast
            || is_generic
            || ([".", "::", "->", "["].contains(&after) && !gap.contains('\n'))
    }

    /// Returns what stands between a piece and the one before it.
    fn gap_before(self, index: usize) -> &'c str {
        match self.code.pieces.get(index.saturating_sub(1)..=index) {
            Some(&[earlier, later]) => earlier.gap_to(later).of(self.code.text),
            _ => "",
        }
    }
}

/// Measures the comment that `code` starts with, if it does.
pub(super) fn length_of_comment(code: &str) -> Option<usize> {
    let end = match code.as_bytes() {
        [b'/', b'/', ..] => code.find(['\r', '\n']),
        [b'/', b'*', ..] => code[2..].find("*/").map(|inside| inside + 4),
        _ => return None,
    };
    Some(end.unwrap_or(code.len()))
}

/// Measures the string or character that `code` starts with. One that is not closed ends with its line.
fn length_of_string(code: &str) -> Option<usize> {
    let quote = code.chars().next().filter(|first| ['"', '\''].contains(first))?;
    let mut is_escaped = true;
    let end = code.find(|c| {
        let ends = !is_escaped && (c == quote || c == '\n');
        is_escaped = !is_escaped && c == '\\';
        ends
    });
    Some(end.map_or(code.len(), |end| end + 1))
}

fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c == '_' || c.is_alphabetic())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_constant_is_told_from_other_things_of_its_name() {
        for (code, uses) in [
            ("if (t == N) return N; else f(N, (N));", 4),
            ("switch (t) { case N: return t < N; }", 2),
            ("#undef N\n#define M N\n", 1),
            ("t = N\nself.f(N if a else N)", 3),
            ("puts(\"N \\\" N\"); /* N */ 'N' // N", 0),
            ("$N + @N + $[N] + N_1 + N(1)", 0),
            ("N s = (N) $x; List<N> l; Map<N, int> m; N.of(s);", 0),
            ("{ char *N = s; f(N); } f(N);", 1),
        ] {
            let pieces = Code::new(code, Span::at(0, code.len()));
            let found =
                pieces.constants().into_iter().filter(|word| word.text == "N" && !word.is_type());
            assert_eq!(found.count(), uses, "{code}");
        }
    }
}
