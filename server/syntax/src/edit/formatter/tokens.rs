//! Cuts a rule into the pieces that the formatter may put spaces between.
//!
//! The `Ast` tells where the head, the bars, the symbols, the attachments and the comments are. What
//! lies between them, such as brackets and `%prec`, is cut at white space.

use cfg_base::text::{Span, is_space, is_word_character, trimmed};

use crate::Rule;
use crate::ast::{Expression, ExpressionKind};
use crate::edit::Editor;
use crate::spell::house_style::{Token, TokenKind};

/// Returns the tokens of a rule and of the rest of its last line, or `None` if it is left alone.
pub(super) fn of_rule(editor: &Editor<'_>, rule: &Rule) -> Option<Vec<Token>> {
    if !is_plain(editor, rule) {
        return None;
    }
    let whole = Span::new(rule.span.start(), editor.line_at(rule.span.end()).end());
    let mut tokens = Vec::new();
    let mut done = whole.start();
    for known in known_tokens(editor, rule, whole) {
        // One that lies within another, as a label's comment does, is part of that.
        if known.span.start() >= done {
            add_words(editor, Span::new(done, known.span.start()), &mut tokens);
            tokens.push(known);
            done = known.span.end();
        }
    }
    add_words(editor, Span::new(done, whole.end().max(done)), &mut tokens);
    // The columns after a token of several lines are not known.
    tokens.iter().all(|token| editor.is_on_one_line(token.span)).then_some(tokens)
}

/// A rule is left alone if it is broken, is a table's row, or shares a line.
fn is_plain(editor: &Editor<'_>, rule: &Rule) -> bool {
    let mut alternatives = editor.map.alternatives_of(rule).iter();
    let is_sound =
        alternatives.all(|written| written.production.is_some() && !written.lead.is_empty());
    is_sound
        && !editor[rule.head_span.gap_to(rule.arrow)].contains('&')
        && editor[margin(editor, rule.span.start())].chars().all(is_space)
        && editor.has_only_comments_in(editor.rest_of_line(rule.span.end()))
}

/// Lists the tokens within `whole` that the `Ast` knows, in file order.
fn known_tokens(editor: &Editor<'_>, rule: &Rule, whole: Span) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut add =
        |span: Span, kind| tokens.extend((!span.is_empty()).then_some(Token { span, kind }));
    add(label_of(editor, rule), TokenKind::Label);
    add(rule.head_span, TokenKind::Other);
    add(rule.arrow, TokenKind::Arrow);
    for alternative in &editor.ast.alternatives[rule.alternatives.clone()] {
        if alternative.lead != rule.arrow {
            add(alternative.lead, TokenKind::Bar);
        }
        if let Some(tag) = alternative.tag.filter(|tag| !editor[tag.span].starts_with('%')) {
            add(tag.span, TokenKind::Other);
        }
        for expression in editor.ast.body(alternative).unwrap_or_default() {
            expression.walk(&mut |inner| {
                if is_indivisible(editor, inner) {
                    add(inner.span, TokenKind::Other);
                }
            });
        }
    }
    for attachment in editor.ast.attachments_in(whole) {
        add(attachment.span, TokenKind::Other);
    }
    for comment in editor.comments_in(whole) {
        add(comment.span, TokenKind::Comment);
    }
    tokens.sort_by_key(|token| token.span.start());
    tokens
}

/// Whether a space or a bar within it is part of its text. A bare name such as `whole sum` is words.
fn is_indivisible(editor: &Editor<'_>, expression: &Expression) -> bool {
    let written = &editor[expression.span];
    match expression.kind {
        ExpressionKind::Symbol(_) => !written.chars().all(|c| is_word_character(c) || is_space(c)),
        ExpressionKind::Empty => true,
        ExpressionKind::AnyBut(ref excluded) => excluded.is_empty(),
        _ => false,
    }
}

/// Cuts `span` at white space, and round the bars of groups.
fn add_words(editor: &Editor<'_>, span: Span, tokens: &mut Vec<Token>) {
    let is_bar = |c| c == '|' || editor.spelling.bar.trim().chars().eq([c]);
    let mut start = span.start();
    for piece in editor[span].split_inclusive(|c| is_space(c) || is_bar(c)) {
        let word = piece.trim_end_matches(|c| is_space(c) || is_bar(c));
        if !word.is_empty() {
            tokens.push(Token { span: Span::at(start, word.len()), kind: TokenKind::Other });
        }
        if piece.ends_with(is_bar) {
            let span = Span::new(start + word.len(), start + piece.len());
            tokens.push(Token { span, kind: TokenKind::Bar });
        }
        start += piece.len();
    }
}

/// Returns the text from the start of the line to `offset`, without a byte-order mark.
pub(super) fn margin(editor: &Editor<'_>, offset: usize) -> Span {
    let before = editor.text[editor.line_at(offset).start()..offset].trim_start_matches('\u{feff}');
    Span::new(offset - before.len(), offset)
}

/// Returns the bullet, number or title before the head. It may be empty.
pub(super) fn label_of(editor: &Editor<'_>, rule: &Rule) -> Span {
    trimmed(&editor.text, Span::new(rule.span.start(), rule.head_span.start()))
}
