//! Keeps what the author has lined up: arrows, actions, labels and comments in columns, and tables.

use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::starts_paragraph;
use super::page::{Page, PageRule, Word, column_after};
use super::places::{ONE_SPACE, Place};
use super::poll::Poll;
use super::shapes::first_symbol;
use crate::spell::house_style::{HouseStyle, TokenKind};

/// The words that stand in one column. If one is pushed to the right, all follow.
pub(super) type Column = Vec<usize>;

/// Makes one space of several, except where they line a word up with one above or below it.
pub(super) fn collapse_spaces(page: &Page<'_>, places: &mut [Place<'_>]) {
    let taken: FxHashSet<_> = page.words.iter().map(|word| (word.line, word.column)).collect();
    for (word, place) in page.words.iter().zip(places) {
        let has_neighbour = |line| taken.contains(&(line, word.column));
        if word.is_padded()
            && !word.gap.contains('\t')
            && !has_neighbour(word.line - 1)
            && !has_neighbour(word.line + 1)
        {
            *place = ONE_SPACE;
        }
    }
}

/// Places the words that stand in columns within each paragraph of rules.
pub(super) fn place(page: &Page<'_>, style: &HouseStyle, places: &mut [Place<'_>]) -> Vec<Column> {
    keep_padded_arrows(page, places);
    place_trailers(page, places);
    let unpadded = page.rules.iter().filter(|rule| page.words[rule.arrow].gap == " ");
    let aligns_arrows = style.aligns_arrows && 2 * unpadded.count() <= page.rules.len();

    let mut columns = Vec::new();
    let numbers: Vec<_> = (0..page.rules.len()).collect();
    for paragraph in numbers.chunk_by(|_, &below| !starts_paragraph(page, below)) {
        let rules = &page.rules[paragraph[0]..=paragraph[paragraph.len() - 1]];
        let arrows = rules.iter().map(|rule| rule.arrow);
        let arrows: Vec<_> = arrows.filter(|&arrow| is_within_line(page, arrow, places)).collect();
        if !line_up(page, &arrows, places, &mut columns) {
            keep_padded_first_symbols(page, rules, places);
            if aligns_arrows {
                line_up_arrows(page, &arrows, places);
            }
        }
        // A comment may follow the last rule on its line.
        let end = (rules[rules.len() - 1].words.end + 1).min(page.words.len());
        for kind in [TokenKind::Action, TokenKind::Tag, TokenKind::Comment] {
            let trailers = (rules[0].words.start..end)
                .filter(|&index| page.words[index].kind == kind && is_trailer(page, index));
            line_up(page, &trailers.collect::<Vec<_>>(), places, &mut columns);
        }
    }
    columns
}

/// Whether the word has a token before it on its line, and will keep that.
fn follows_on_line(page: &Page<'_>, index: usize, places: &[Place<'_>]) -> bool {
    page.words.get(index).is_some_and(|word| !word.starts_line)
        && !matches!(places[index], Place::Under { .. } | Place::Indented(_))
}

fn is_within_line(page: &Page<'_>, index: usize, places: &[Place<'_>]) -> bool {
    follows_on_line(page, index, places) && follows_on_line(page, index + 1, places)
}

/// Keeps an arrow that padding puts in line with that of a neighbouring rule, even across a blank line.
fn keep_padded_arrows(page: &Page<'_>, places: &mut [Place<'_>]) {
    for pair in page.rules.windows(2) {
        let arrows = [pair[0].arrow, pair[1].arrow];
        let [above, below] = arrows.map(|arrow| &page.words[arrow]);
        if above.column == below.column && above.gap != below.gap {
            for arrow in arrows {
                if page.words[arrow].is_padded() && is_within_line(page, arrow, places) {
                    places[arrow] = Place::InColumn(above.column);
                }
            }
        }
    }
}

/// Puts one space before each trailer, unless its padding seems to be meant.
fn place_trailers(page: &Page<'_>, places: &mut [Place<'_>]) {
    let trailers: Vec<_> = (0..page.words.len()).filter(|&index| is_trailer(page, index)).collect();
    let mut padding = Poll::new();
    let mut in_column: FxHashMap<_, usize> = FxHashMap::default();
    for word in trailers.iter().map(|&index| &page.words[index]) {
        padding.vote(word.kind, [word.is_padded()]);
        *in_column.entry((word.kind, word.column)).or_default() += usize::from(word.is_padded());
    }
    for index in trailers {
        let word = &page.words[index];
        let is_meant = word.kind.is_comment()
            || word.gap.contains('\t')
            || in_column[&(word.kind, word.column)] > 1
            || matches!(padding.majority(&word.kind), Some((true, 2..)));
        places[index] =
            if word.is_padded() && is_meant { Place::InColumn(word.column) } else { ONE_SPACE };
    }
}

/// Whether it is an action, a tag or a comment at the end of a line that has more.
fn is_trailer(page: &Page<'_>, index: usize) -> bool {
    let word = &page.words[index];
    let next = page.words.get(index + 1).filter(|next| !next.starts_line);
    let is_last = next.is_none_or(|next| match next.kind {
        TokenKind::Terminator | TokenKind::Tag | TokenKind::Comment => true,
        kind => kind == TokenKind::Bar && next.depth == 0,
    });
    match word.kind {
        _ if word.starts_line => false,
        TokenKind::Tag => true,
        TokenKind::Action => word.depth == 0 && is_last,
        TokenKind::Comment => next.is_none(),
        _ => false,
    }
}

/// Keeps each column that several of `indices` share by padding. If most are in one, a stray on
/// the next line joins it. Returns whether there is such a column.
fn line_up(
    page: &Page<'_>,
    indices: &[usize],
    places: &mut [Place<'_>],
    columns: &mut Vec<Column>,
) -> bool {
    let mut shared: FxHashMap<usize, Column> = FxHashMap::default();
    for &index in indices {
        shared.entry(page.words[index].column).or_default().push(index);
    }
    // The same padding after words of the same length is an accident.
    shared.retain(|_, members| {
        members.iter().any(|&index| page.words[index].gap != page.words[members[0]].gap)
            && members.iter().any(|&index| page.words[index].is_padded())
    });
    let usual = shared.iter().find(|(_, members)| 2 * members.len() > indices.len());
    let usual = usual.map(|(&column, _)| column);
    let is_member = |index: usize| shared.contains_key(&page.words[index].column);
    for (position, &index) in indices.iter().enumerate() {
        let word = &page.words[index];
        let mut neighbours = indices[position.saturating_sub(1)..].iter().take(3);
        let joined = usual.filter(|&column| {
            end_of(page, index - 1) < column
                && neighbours.any(|&other| {
                    page.words[other].column == column
                        && page.words[other].line.abs_diff(word.line) == 1
                })
        });
        // With tabs, it may well be in line at the author's width of a tab.
        let may_move =
            !word.gap.contains('\t') && !word.kind.is_comment() && !page.spans_lines(index);
        if is_member(index) {
            places[index] =
                if word.gap.is_empty() { Place::Kept } else { Place::InColumn(word.column) };
        } else if let Some(column) = joined.filter(|_| may_move) {
            places[index] = Place::InColumn(column);
        }
    }
    let has_column = !shared.is_empty();
    for mut members in shared.into_values() {
        members.retain(|&index| places[index] != Place::Kept);
        columns.push(members);
    }
    has_column
}

/// Puts the arrows one space after the longest head, unless the file has a column for them.
fn line_up_arrows(page: &Page<'_>, arrows: &[usize], places: &mut [Place<'_>]) {
    let column = arrows.iter().map(|&arrow| end_of(page, arrow - 1)).max().unwrap_or(0) + 1;
    for &arrow in arrows {
        if places[arrow] == ONE_SPACE {
            places[arrow] = Place::InColumn(column);
        }
    }
}

/// Keeps the padding of first symbols that line up with their neighbours in spite of their leads,
/// as in `sum:   term` above `  |    sum '+' term`.
fn keep_padded_first_symbols(page: &Page<'_>, rules: &[PageRule], places: &mut [Place<'_>]) {
    let is_leading_bar =
        |&index: &usize| page.words[index].kind == TokenKind::Bar && page.words[index].starts_line;
    let firsts = rules.iter().flat_map(|rule| {
        let leads = [rule.arrow].into_iter().chain(rule.words.clone().filter(is_leading_bar));
        leads.filter_map(move |lead| first_symbol(page, rule, lead))
    });
    let firsts: Vec<_> = firsts.filter(|&first| follows_on_line(page, first, places)).collect();
    for run in
        firsts.chunk_by(|&above, &below| page.words[above].column == page.words[below].column)
    {
        let words = || run.iter().map(|&index| &page.words[index]);
        if words().any(Word::is_padded) && words().any(|word| word.gap != page.words[run[0]].gap) {
            for &index in run {
                places[index] = Place::InColumn(page.words[index].column);
            }
        }
    }
}

/// Returns the column after a word.
fn end_of(page: &Page<'_>, index: usize) -> usize {
    column_after(page.words[index].column, page.text_of(index), page.tab)
}
