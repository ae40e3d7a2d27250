//! A file as the formatter sees it: tokens, each in a line and a column, with white space between.

use std::ops::Range;

use cfg_base::text::Span;
use unicode_width::UnicodeWidthChar;

use crate::spell::house_style::{HouseStyle, Outline, Token, TokenKind};

pub(super) struct Page<'t> {
    pub(super) text: &'t str,
    pub(super) words: Vec<Word<'t>>,
    pub(super) rules: Vec<PageRule>,
    /// The width of a tab, as far as the file shows it.
    pub(super) tab: usize,
}

/// A token in its place.
pub(super) struct Word<'t> {
    pub(super) span: Span,
    pub(super) kind: TokenKind,
    /// The text between the token before and this one.
    pub(super) gap: &'t str,
    pub(super) starts_line: bool,
    /// The number of its line, counting only those that start with a token.
    pub(super) line: usize,
    pub(super) column: usize,
    /// How many brackets are open round it.
    pub(super) depth: usize,
}

/// A rule, by the indices of its words.
#[derive(PartialEq)]
pub(super) struct PageRule {
    pub(super) words: Range<usize>,
    pub(super) arrow: usize,
    pub(super) is_lexical: bool,
}

impl<'t> Page<'t> {
    /// The error is the place of a faulty token or a lone bracket. What looks like a rule beyond
    /// that may be code or a literal.
    pub(super) fn read(text: &'t str, style: &HouseStyle) -> Result<Self, Span> {
        let Outline { mut tokens, rules } = (style.outline)(text);
        tokens.sort_by_key(|token| token.span.start());
        let words = words_of(text, &tokens)?;
        let index_at = |offset| words.partition_point(|word| word.span.start() < offset);
        let rules = rules.iter().filter_map(|rule| {
            let range = index_at(rule.span.start())..index_at(rule.span.end());
            let arrow = range.clone().skip(1).find(|&at| words[at].kind == TokenKind::Arrow)?;
            Some(PageRule { words: range, arrow, is_lexical: rule.is_lexical })
        });
        let rules = rules.collect();
        let mut page = Self { text, words, rules, tab: 0 };
        page.take_comments_for_empty_alternatives();
        // The right width of a tab is the one at which more things line up.
        let has_tabs = page.words.iter().any(|word| word.gap.contains('\t'));
        let is_wide = has_tabs && page.measure(8) > page.measure(4);
        page.measure(if is_wide { 8 } else { 4 });
        Ok(page)
    }

    pub(super) fn text_of(&self, index: usize) -> &'t str {
        self.words[index].span.of(self.text)
    }

    pub(super) fn kind_at(&self, index: usize) -> Option<TokenKind> {
        self.words.get(index).map(|word| word.kind)
    }

    pub(super) fn spans_lines(&self, index: usize) -> bool {
        self.text_of(index).contains(['\n', '\r'])
    }

    /// Whether it has the same tokens, in the same rules.
    pub(super) fn says_the_same(&self, other: &Page<'_>) -> bool {
        self.rules == other.rules
            && self.words.len() == other.words.len()
            && (0..self.words.len()).all(|index| self.text_of(index) == other.text_of(index))
    }

    /// Lays `/* empty */` out as a symbol, where it is all that an alternative has.
    fn take_comments_for_empty_alternatives(&mut self) {
        use TokenKind::{Action, Arrow, Bar, Terminator};
        for index in 1..self.words.len() {
            if self.text_of(index).starts_with("/*")
                && !self.spans_lines(index)
                && matches!(self.kind_at(index - 1), Some(Arrow | Bar))
                && matches!(self.kind_at(index + 1), Some(Bar | Terminator | Action))
            {
                self.words[index].kind = TokenKind::Other;
            }
        }
    }

    /// Sets the columns for this width of a tab. Returns how many marks then stand in the column
    /// of the last of their kind.
    fn measure(&mut self, tab: usize) -> usize {
        self.tab = tab;
        let mut column = 0;
        let mut last_mark = None;
        let mut last_action = None;
        let mut aligned = 0;
        for word in &mut self.words {
            word.column = column_after(column, word.gap, tab);
            column = column_after(word.column, word.span.of(self.text), tab);
            let last = match word.kind {
                TokenKind::Arrow | TokenKind::Bar | TokenKind::Terminator => &mut last_mark,
                TokenKind::Action | TokenKind::Tag => &mut last_action,
                _ => continue,
            };
            aligned += usize::from(last.replace(word.column) == Some(word.column));
        }
        aligned
    }
}

impl<'t> Word<'t> {
    /// Returns the indentation if it starts a line, or else the whole gap.
    pub(super) fn blanks(&self) -> &'t str {
        let blanks = self.gap.rsplit(['\n', '\r']).next().unwrap_or_default();
        blanks.trim_start_matches('\u{feff}')
    }

    /// Whether more than one space sets it off from the token before it on its line.
    pub(super) fn is_padded(&self) -> bool {
        !self.starts_line && !matches!(self.gap, "" | " ")
    }

    pub(super) fn follows_blank_line(&self) -> bool {
        self.gap.matches('\n').count().max(self.gap.matches('\r').count()) > 1
    }
}

fn words_of<'t>(text: &'t str, tokens: &[Token]) -> Result<Vec<Word<'t>>, Span> {
    let mut words = Vec::with_capacity(tokens.len());
    let mut open_brackets = Vec::new();
    let mut end = 0;
    let mut line = 0;
    for &Token { span, kind } in tokens {
        if kind == TokenKind::Invalid || (kind == TokenKind::Close && open_brackets.pop().is_none())
        {
            return Err(span);
        }
        let gap = &text[end..span.start()];
        let starts_line = words.is_empty() || gap.contains(['\n', '\r']);
        line += usize::from(starts_line);
        words.push(Word {
            span,
            kind,
            gap,
            starts_line,
            line,
            column: 0,
            depth: open_brackets.len(),
        });
        open_brackets.extend((kind == TokenKind::Open).then_some(span));
        end = span.end();
    }
    open_brackets.first().map_or(Ok(words), |&unclosed| Err(unclosed))
}

/// Returns the column at the end of `text`, if that starts in `column`.
pub(super) fn column_after(column: usize, text: &str, tab: usize) -> usize {
    let line_start = text.rfind(['\n', '\r']).map(|line_end| line_end + 1);
    let start = if line_start.is_some() { 0 } else { column };
    text[line_start.unwrap_or(0)..].chars().fold(start, |column, c| match c {
        '\t' => (column / tab + 1) * tab,
        _ => column + c.width().unwrap_or(0),
    })
}
