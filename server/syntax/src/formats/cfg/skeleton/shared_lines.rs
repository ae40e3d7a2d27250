//! Several rules on one line, as in `a = "x"; b = "y";` and `S → aA, A → b`.

use cfg_base::text::{Span, is_space, is_word_character};

use super::{Builder, RuleText};
use crate::formats::cfg::lines::Line;
use crate::formats::cfg::tokens::Token;
use crate::formats::cfg::words::{PRIMES, Word};

impl Builder<'_> {
    /// Splits the last rule wherever another starts within `line`.
    pub(super) fn split_shared_line(&mut self, line: &Line) {
        let (text, mut depth) = (self.lines.text, 0_usize);
        for index in line.tokens.clone() {
            let token = self.lines.tokens[index];
            if !token.kind.may_hold_marks() {
                continue;
            }
            let Some(body) = self.skeleton.rules.last().map(|it| it.body) else { return };
            match token.span.of(text) {
                _ if !body.touches(token.span) || token.span.end() == body.start() => {}
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth = depth.saturating_sub(1),
                _ => self.split_within(line, index, depth > 0),
            }
        }
    }

    fn split_within(&mut self, line: &Line, index: usize, is_in_brackets: bool) {
        let (text, token) = (self.lines.text, self.lines.tokens[index]);
        for (offset, _) in token.span.of(text).char_indices() {
            let at = token.span.start() + offset;
            let Some(length) = self.conventions.arrow.length_in(&text[at..]) else { continue };
            let arrow = Span::at(at, length);
            let Some(rule) = self.skeleton.rules.last().filter(|it| it.body.contains(arrow)) else {
                continue;
            };
            let from = rule.body.start().max(line.span.start());
            let previous = index.checked_sub(1).map(|it| self.lines.tokens[it]);
            let Some(head) = head_before(text, Span::new(from, at), previous) else { continue };
            let before = &text[from..head.span.start()];
            let rest = before.trim_end_matches(is_space);
            let ends_line = |mark: char| self.lines.last_text_of(line).ends_with(mark);
            let is_strong = !self.conventions.arrow.is_weak();
            let separator = match rest.chars().next_back() {
                Some(mark @ (';' | '.'))
                    if ends_line(mark) && (is_strong || arrow == token.span) =>
                {
                    mark
                }
                _ if is_in_brackets || !is_strong || rest.ends_with('|') => continue,
                Some(mark @ (',' | ';')) => mark,
                Some(_) if before.ends_with("  ") || before.ends_with('\t') => ' ',
                _ => continue,
            };
            let Some(rule) = self.skeleton.rules.last_mut() else { return };
            let (body, tokens) = (Span::new(arrow.end(), rule.body.end()), index..rule.tokens.end);
            rule.body = Span::new(rule.body.start(), from + rest.len());
            (rule.tokens.end, rule.separator) = (index + 1, Some(separator));
            self.skeleton.lists_rules |= separator == ',';
            self.skeleton.rules.push(RuleText {
                label: None,
                head,
                arrow,
                body,
                tokens,
                separator: None,
            });
        }
    }
}

/// Finds the name at the end of `span`. `previous` is the token before the arrow's.
fn head_before(text: &str, span: Span, previous: Option<Token>) -> Option<Word> {
    let before = span.of(text).trim_end_matches(is_space);
    let end = span.start() + before.len();
    let whole =
        previous.map(Word::from).filter(|it| it.span.end() == end && span.contains(it.span));
    if let Some(word) = whole.filter(|it| it.can_be_head(text)) {
        return Some(word);
    }
    let rest = before.trim_end_matches(|c| is_word_character(c) || PRIMES.contains(&c));
    Some(Word::at(Span::new(span.start() + rest.len(), end), text))
        .filter(|it| it.can_be_head(text))
}
