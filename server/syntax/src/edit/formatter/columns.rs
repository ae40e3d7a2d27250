//! Keeps what the author has lined up: arrows, actions, labels and comments in columns, and tables.

use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::starts_paragraph;
use super::page::{Page, Word, column_after};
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
    let numbers: Vec<_> = (0..page.rules.len()).collect();
    let is_inline = |index: usize, places: &[Place<'_>]| {
        !page.words[index].starts_line
            && matches!(places[index], Place::After(_) | Place::InColumn(_))
    };
    let mut pads = Poll::new();
    for word in (0..page.words.len()).filter(|&at| is_trailer(page, at)).map(|at| &page.words[at]) {
        pads.vote(word.kind, [word.is_padded()]);
    }
    let unpadded = page.rules.iter().filter(|rule| page.words[rule.arrow].gap == " ");
    let aligns_arrows = style.aligns_arrows && 2 * unpadded.count() <= page.rules.len();

    let mut columns = Vec::new();
    for paragraph in numbers.chunk_by(|_, &below| !starts_paragraph(page, below)) {
        let rules = &page.rules[paragraph[0]..=paragraph[paragraph.len() - 1]];
        let arrows = rules.iter().map(|rule| rule.arrow).filter(|&at| is_inline(at, places));
        let arrows: Vec<_> = arrows.collect();
        let is_aligned = line_up(page, &arrows, places, &mut columns);
        if !is_aligned && aligns_arrows {
            line_up_arrows(page, &arrows, places);
        }

        // Symbols after arrows that are not lined up may be, as in `sum:   term`.
        let leading = |index: &usize| page.words[*index].starts_line;
        let firsts = rules.iter().flat_map(|rule| {
            let bars = rule.words.clone().filter(|&at| page.words[at].kind == TokenKind::Bar);
            let leads = [rule.arrow].into_iter().chain(bars.filter(leading));
            leads.filter_map(move |lead| first_symbol(page, rule, lead))
        });
        let firsts: Vec<_> = firsts.filter(|&at| is_inline(at, places)).collect();
        if !is_aligned {
            keep_padded_firsts(page, &firsts, places);
        }

        // A comment may follow the last rule on its line.
        let end = (rules[rules.len() - 1].words.end + 1).min(page.words.len());
        for kind in [TokenKind::Action, TokenKind::Tag, TokenKind::Comment] {
            let trailers = (rules[0].words.start..end)
                .filter(|&at| page.words[at].kind == kind && is_trailer(page, at));
            let trailers: Vec<_> = trailers.collect();
            let is_padding_usual = pads.majority(&kind).is_some_and(|won| won.0 && won.1 > 1);
            for &index in &trailers {
                let word = &page.words[index];
                places[index] = if word.gap.contains('\t') || (word.is_padded() && is_padding_usual)
                {
                    Place::InColumn(word.column)
                } else {
                    ONE_SPACE
                };
            }
            line_up(page, &trailers, places, &mut columns);
        }
    }
    columns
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

/// Keeps each column that several of `indices` share by padding. If most are in one, those that
/// stand alone join it. Returns whether there is such a column.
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
    for &index in indices {
        let word = &page.words[index];
        // With tabs, it may well be in line at the author's width of a tab.
        if shared.contains_key(&word.column) || (usual.is_some() && word.gap.contains('\t')) {
            places[index] = Place::InColumn(word.column);
        } else if let Some(column) = usual.filter(|_| !page.spans_lines(index)) {
            places[index] = Place::InColumn(column);
        }
    }
    let has_column = !shared.is_empty();
    columns.extend(shared.into_values());
    has_column
}

/// Puts the arrows one space after the longest head, unless the file has a column for them.
fn line_up_arrows(page: &Page<'_>, arrows: &[usize], places: &mut [Place<'_>]) {
    let head_end = |&arrow: &usize| {
        column_after(page.words[arrow - 1].column, page.text_of(arrow - 1), page.tab)
    };
    let column = arrows.iter().map(head_end).max().unwrap_or(0) + 1;
    for &arrow in arrows {
        if places[arrow] == ONE_SPACE {
            places[arrow] = Place::InColumn(column);
        }
    }
}

/// Keeps the padding of first symbols that line up with their neighbours in spite of their leads.
fn keep_padded_firsts(page: &Page<'_>, firsts: &[usize], places: &mut [Place<'_>]) {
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
