//! Edits to `# cfg:` options and `%token` lines.

use cfg_theory::TerminalId;

use super::patch::Patch;
use crate::syntax::{DoubtKind, Notation, Source, Target, TokenKind, Usage};
use crate::text::{Edit, Span, is_word_character};

/// A new `# cfg: …` line at the top of the file.
pub(crate) fn add_option(source: &Source, option: &str) -> Edit {
    let top = source.text.len() - source.text.trim_start_matches('\u{feff}').len();
    Edit::insert(top, format!("# cfg: {option}{}", source.newline()))
}

/// A `# cfg: …` comment at the end of the line at `offset`, unless a comment is there already.
pub(crate) fn add_trailing_option(source: &Source, offset: usize, option: &str) -> Option<Edit> {
    let line = source.line_at(offset);
    let is_taken =
        source.comments_in(line).next().is_some() || source[line].trim_end().ends_with('\\');
    // NLTK takes a comment only on a line of its own.
    let is_possible = !is_taken && !super::speller::is_nltk_style(source);
    is_possible.then(|| Edit::insert(line.end(), format!("  # cfg: {option}")))
}

pub(crate) fn set_notation(source: &Source, notation: Notation) -> Edit {
    set_option(source, "notation", source.options.notation.map(|it| it.1), notation.name())
}

pub(crate) fn set_target(source: &Source, target: Target) -> Edit {
    set_option(source, "target", source.options.target.map(|it| it.1), target.name())
}

pub(crate) fn remove_declaration(source: &Source, terminal: TerminalId) -> Vec<Edit> {
    let mut patch = Patch::new(source);
    remove_declarations(source, &mut patch, |it| it == terminal);
    patch.edits
}

/// Completes edits that are meant to change how one place is read, so that they change no other.
///
/// The first quote in a file, say, would make every bare word an undefined nonterminal.
/// `terminals` are bare names to be read as terminals from now on.
pub(crate) fn settle(source: &Source, edits: Vec<Edit>, terminals: &[&str]) -> Vec<Edit> {
    let after = source.edited(&edits);
    let doubts_punctuation =
        |it: &Source| it.doubts.iter().any(|doubt| doubt.kind == DoubtKind::BarePunctuation);
    let is_unsettled = after.habits.notation != source.habits.notation
        || after.unread.is_some()
        || (doubts_punctuation(&after) && !doubts_punctuation(source));
    let pin = (is_unsettled && after.options.notation.is_none())
        .then(|| set_notation(source, source.habits.notation));
    let edits: Vec<_> = pin.into_iter().chain(edits).collect();

    let after = source.edited(&edits);
    let undeclared = source
        .map
        .occurrences
        .iter()
        .filter(|it| it.symbol.terminal().is_some_and(|it| !source.map.declared.contains(it)));
    let bare =
        undeclared.map(|it| &source[it.span]).filter(|name| name.starts_with(is_word_character));
    let is_undefined_now = |name: &str| {
        after.grammar.nonterminal_named(name).is_some_and(|it| !after.grammar.is_defined(it))
    };
    let mut patch = Patch::new(source);
    if !terminals.is_empty() || bare.clone().any(is_undefined_now) {
        let names: indexmap::IndexSet<_> = bare.chain(terminals.iter().copied()).collect();
        declare(source, &mut patch, names.into_iter());
    }
    patch.edits.into_iter().chain(edits).collect()
}

/// A new `%token` line, above the first rule.
pub(super) fn declare<'n>(
    source: &Source,
    patch: &mut Patch<'_>,
    names: impl Iterator<Item = &'n str>,
) {
    let names: Vec<_> = names.collect();
    let Some(first_rule) = source.map.rules.first().filter(|_| !names.is_empty()) else { return };
    patch.insert_above(first_rule.span.start(), &[format!("%token {}", names.join(" "))]);
}

pub(super) fn remove_declarations(
    source: &Source,
    patch: &mut Patch<'_>,
    is_removed: impl Fn(TerminalId) -> bool,
) {
    let code: Vec<_> = source.tokens().iter().filter(|it| !it.kind.is_comment()).collect();
    for keyword in (0..code.len()).filter(|&index| code[index].kind == TokenKind::TokenKeyword) {
        let declared = code[keyword + 1..].iter().map_while(|token| {
            let occurrence = source
                .map
                .occurrence_at(token.span.start())
                .filter(|it| it.usage == Usage::Declaration)?;
            (occurrence.span == token.span)
                .then_some(occurrence.symbol.terminal().is_some_and(&is_removed))
        });
        let removed: Vec<bool> = declared.collect();
        if !removed.is_empty() && !removed.contains(&false) {
            patch.remove_lines(code[keyword].span.cover(code[keyword + removed.len()].span));
            continue;
        }
        for offset in (0..removed.len()).filter(|&offset| removed[offset]) {
            let (before, token) = (code[keyword + offset].span, code[keyword + offset + 1].span);
            patch.replace(Span::new(before.end(), token.end()), String::new());
        }
    }
}

fn set_option(source: &Source, name: &str, existing: Option<Span>, value: &str) -> Edit {
    existing.map_or_else(
        || add_option(source, &format!("{name} {value}")),
        |span| Edit::replace(span, value),
    )
}
