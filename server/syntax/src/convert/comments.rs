//! Gives each comment to the rule, the alternative or the terminal that it is about.

use cfg_base::text::{Span, is_space};

use super::document::Document;
use crate::ast::Comment;
use crate::lexer::Pattern;
use crate::{Options, Source};

/// These options mean the same in any file. The others tell how to read this one.
const PORTABLE_OPTIONS: [&str; 4] = ["target", "allow", "accept", "reject"];

#[derive(Clone, Copy)]
enum Owner {
    Alternative(usize, usize),
    Terminal(usize),
}

/// A comment is about what ends before it in its line, or else about what comes next.
pub(super) fn attach(source: &Source, document: &mut Document) {
    let mut anchors = Vec::new();
    for (rule, written) in document.rules.iter().enumerate() {
        let numbered = written.alternatives.iter().enumerate();
        anchors.extend(numbered.map(|(index, it)| (it.span, Owner::Alternative(rule, index))));
    }
    // An alternative that the source does not have is no place for its comments.
    anchors.retain(|(span, _)| *span != Span::default());
    for (index, terminal) in document.terminals.iter().enumerate() {
        let is_apart = source.map.rule_at(terminal.span.start()).is_none();
        if is_apart && !terminal.span.is_empty() && terminal.matches != Pattern::EndOfInput {
            anchors.push((terminal.span, Owner::Terminal(index)));
        }
    }
    anchors.sort_by_key(|it| it.0);
    for &comment in &source.ast.comments {
        let Some(lines) = lines_of(source, comment) else { continue };
        let next = anchors.partition_point(|it| it.0.start() < comment.span.start());
        let line = source.line_at(comment.span.start());
        let beside = anchors[..next].last().filter(|it: &&(Span, _)| it.0.end() >= line.start());
        let comments = match (beside, anchors.get(next)) {
            (Some(&(_, Owner::Alternative(rule, index))), _) => {
                &mut document.rules[rule].alternatives[index].comments
            }
            _ if next == 0 => &mut document.header,
            (Some(&(_, Owner::Terminal(index))), _) | (_, Some(&(_, Owner::Terminal(index)))) => {
                &mut document.terminals[index].comments
            }
            (_, Some(&(_, Owner::Alternative(rule, _)))) => &mut document.rules[rule].comments,
            (None, None) => &mut document.footer,
        };
        comments.extend(lines);
    }
}

fn lines_of(source: &Source, comment: Comment) -> Option<Vec<String>> {
    let option = Options::text_of(&source.text, comment);
    if let Some(option) = option {
        let name = source[option].split_whitespace().next()?;
        PORTABLE_OPTIONS.contains(&name).then_some(())?;
    }
    let without_margin = |line: &str| {
        let line = line.trim_matches(is_space);
        let starred = line.strip_prefix('*').filter(|_| comment.is_closed());
        starred.unwrap_or(line).trim_matches(is_space).replace(is_unwritable, " ")
    };
    let mut lines: Vec<_> =
        source[comment.inside].split(['\n', '\r']).map(without_margin).collect();
    // Each line becomes a comment, and one that was no option must not become one.
    for line in lines.iter_mut().skip(usize::from(option.is_some())) {
        if line.trim_start_matches(is_space).starts_with(Options::MARK) {
            *line = line.replacen(':', " :", 1);
        }
    }
    let is_single = lines.len() == 1;
    Some(lines.into_iter().filter(|it| is_single || !it.is_empty()).collect())
}

/// A control character could end a comment, and XML cannot hold the other two.
fn is_unwritable(c: char) -> bool {
    c.is_control() || c == '\u{fffe}' || c == '\u{ffff}'
}
