//! Doubts about whether some text is a comment.

use cfg_base::present::text;
use cfg_base::text::{Edit, Span, is_space};

use super::fixes::{as_terminal, quote, remove, respelling, stating, with_space_before};
use super::{Check, Explanation, File, only_if};
use crate::edit::Editor;
use crate::formats::cfg::comments::marks_of;
use crate::formats::cfg::conventions::Stated;
use crate::formats::cfg::tokens::TokenKind;

pub(super) const ISO_COMMENT: Check = Check {
    name: "iso-comment",
    find: |file| {
        only_if(!file.conventions.iso_comments && file.stated.iso_comments.is_none(), || {
            let comments =
                file.all_tokens.iter().filter(|it| it.kind == TokenKind::Comment).map(|it| it.span);
            comments.filter(|it| it.of(file.text).starts_with("(*")).collect()
        })
    },
    explain: |comment| Explanation {
        reading: text!("`{comment}` is read as symbols", comment),
        remark: "It may be meant as a comment.".into(),
        fixes: vec![
            stating("These are symbols", |it| it.iso_comments = Some(false)),
            stating("It is a comment", |it| it.iso_comments = Some(true)),
        ],
    },
};

/// `s ::= 'a' s ; more`
pub(super) const REMARK: Check = Check {
    name: "remark",
    find: |file| {
        let (conventions, stated) = (file.conventions, file.stated);
        let guesses = [
            (";", conventions.semicolon_remarks && stated.semicolon_remarks.is_none()),
            ("--", conventions.dash_remarks && stated.dash_remarks.is_none()),
        ];
        let Some((mark, _)) = guesses.into_iter().find(|it| it.1) else { return Vec::new() };
        file.all_tokens
            .iter()
            .map(|it| it.span)
            .filter(|it| it.of(file.text) == mark)
            .take(1)
            .collect()
    },
    explain: |mark| {
        let state = |it: &mut Stated, value| match mark {
            ";" => it.semicolon_remarks = Some(value),
            _ => it.dash_remarks = Some(value),
        };
        Explanation {
            reading: text!("`{mark}` is read as starting a comment", mark),
            remark: "It may be meant as a terminal.".into(),
            fixes: vec![
                stating("It starts a comment", |it| state(it, true)),
                stating("It is a terminal", |it| state(it, false)),
            ],
        }
    },
};

/// `| #`
pub(super) const LONE_HASH: Check = Check {
    name: "lone-hash",
    find: |file| trailing_comments(file, |comment| comment == "#"),
    explain: |_| Explanation {
        reading: text!("`#` starts a comment"),
        remark: text!(
            "If it is meant as a terminal or as the empty alternative, write `'#'` or `ε`."
        ),
        fixes: vec![respelling("Spell it as no symbol", drop_hash), as_terminal()],
    },
};

/// `= | # | <`, and `T # T`
pub(super) const SYMBOLS_IN_COMMENT: Check = Check {
    name: "symbols-in-comment",
    find: |file| {
        let is_symbol = |word| file.names.is_head(word) || file.bodies.spellings.contains_key(word);
        trailing_comments(file, |comment| {
            let mut words = comment[mark_of(comment).len()..].split_whitespace();
            comment.contains('|')
                || (words.clone().any(|it| file.names.is_head(it)) && words.all(is_symbol))
        })
    },
    explain: |comment| Explanation {
        reading: text!("`{comment}` is read as a comment", comment),
        remark: text!(
            "It looks like more of the rule, so its `{mark}` may be meant as a terminal.",
            mark = mark_of(comment)
        ),
        fixes: vec![
            respelling("Move the comment to a line of its own", lift_comment),
            respelling("Quote it as a terminal", |editor, comment| {
                quote(editor, Span::at(comment.start(), mark_of(&editor[comment]).len()))
            }),
        ],
    },
};

/// Finds the comments that pass `test` and end a line of a rule, in a file without quotes.
fn trailing_comments<'a>(file: &File<'a>, test: impl Fn(&'a str) -> bool) -> Vec<Span> {
    let is_in_rule = |offset: usize| {
        let rules =
            &file.ast.rules[..file.ast.rules.partition_point(|it| it.span.start() < offset)];
        rules.last().is_some_and(|it| {
            offset < it.span.end() || (offset == it.span.end() && it.terminator.is_none())
        })
    };
    let mut found = Vec::new();
    for comment in file.ast.comments.iter().filter(|_| !file.quoting.anything) {
        let written = comment.span.of(file.text).trim_end_matches(is_space);
        let before = file.text[..comment.span.start()].trim_end_matches([' ', '\t']);
        let is_plain = ["#", "//"].contains(&mark_of(written)) && !written.contains("cfg:");
        if is_plain && !before.ends_with(['\n', '\r']) && is_in_rule(before.len()) && test(written)
        {
            found.push(Span::at(comment.span.start(), written.len()));
        }
    }
    found
}

fn mark_of(comment: &str) -> &'static str {
    marks_of(comment).unwrap_or_default().0
}

fn drop_hash(editor: &Editor<'_>, hash: Span) -> Vec<Edit> {
    let before = with_space_before(editor, hash).start();
    match editor.map.alternative_at(before).is_some_and(|it| it.span.is_empty()) {
        true => vec![Edit::replace(hash, editor.spelling.empty)],
        false => remove(editor, hash),
    }
}

fn lift_comment(editor: &Editor<'_>, comment: Span) -> Vec<Edit> {
    let above = Edit::insert(
        editor.line_at(comment.start()).start(),
        [&editor[comment], editor.newline()].concat(),
    );
    vec![above, Edit::delete(with_space_before(editor, comment))]
}
