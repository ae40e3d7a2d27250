//! The lines that define a grammar's parts, as in `G = (N, T, P, S)` and `N = {S, A}`.

use cfg_base::text::{Span, is_space, is_word_character, trimmed};

use super::headings::title_length;
use super::lines::Lines;
use super::words::{Word, angle_name_length, is_name, is_whole_number};

/// What a line can be in a header.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum HeaderLine {
    /// It is a tuple, a set, or a title such as `P:`.
    Definition,
    /// It is `S = E` or a lone bracket, which alone would not make a header.
    Detail,
}

/// A set in braces.
pub(super) struct Set {
    /// Within a tuple it has none.
    pub(super) name: Option<Span>,
    pub(super) inside: Span,
    pub(super) members: Vec<Word>,
}

/// Lists of terminals and nonterminals, each after its length, and then the start symbol and the
/// number of rules. Each of those has a line to itself.
pub(super) struct CountedLists {
    pub(super) terminals: (Span, Vec<Word>),
    pub(super) nonterminals: (Span, Vec<Word>),
    pub(super) start: Word,
    pub(super) rule_count: Span,
    /// So many lines come before the rules.
    pub(super) lines: usize,
}

pub(super) fn classify(line: &str) -> Option<HeaderLine> {
    if line.chars().all(|c| "{}).,;".contains(c) || is_space(c)) && line.contains(['{', '}']) {
        return Some(HeaderLine::Detail);
    }
    let (name, value) = line.split_once(['=', ':'])?;
    let (name, value) =
        (name.trim_end_matches(is_space), value.trim_start_matches(|c| c == '=' || is_space(c)));
    let is_title = title_length(name) == Some(name.len());
    let is_words = name.split(is_space).count() <= 3
        && name.chars().all(|c| is_word_character(c) || is_space(c) || "-∑'".contains(c));
    let is_tuple = value.starts_with(['(', '<', '⟨']) && value.matches(',').count() >= 2;
    if (is_title || is_words) && (value.starts_with('{') || is_tuple)
        || (is_title && value.is_empty())
    {
        return Some(HeaderLine::Definition);
    }
    (names_start(name) && is_symbol(value.trim_end_matches(['.', ',', ';'])))
        .then_some(HeaderLine::Detail)
}

/// Whether a set of symbols is still open at the end of `header`, and goes on in the next line.
pub(super) fn leaves_set_open(header: &str) -> bool {
    header.rsplit_once('{').is_some_and(|(_, rest)| !rest.contains('}') && rest.contains(','))
}

pub(super) fn sets_in(text: &str, header: Span) -> Vec<Set> {
    let (mut sets, mut from) = (Vec::new(), header.start());
    while let Some(opening) = text[from..header.end()].find('{').map(|at| from + at) {
        let Some(closing) = text[opening..header.end()].find('}').map(|at| opening + at) else {
            break;
        };
        // A brace can be a member too.
        let is_member = text[..closing].trim_end_matches(is_space).ends_with(',');
        let later = text[closing + 1..header.end()].find('}').filter(|_| is_member);
        let closing = later.map_or(closing, |at| closing + 1 + at);
        let before = text[from..opening].trim_end_matches(is_space);
        let name = before.strip_suffix(['=', ':']).map(|it| {
            let start = it.rfind([',', ';', ')']).map_or(0, |at| at + 1);
            trimmed(text, Span::new(from + start, from + it.len()))
        });
        let inside = Span::new(opening + 1, closing);
        sets.push(Set { name, inside, members: members(text, inside) });
        from = closing + 1;
    }
    sets
}

/// Returns the words of a header line that could name the start symbol, the likeliest first.
pub(super) fn start_candidates(text: &str, header: Span) -> Vec<Word> {
    let line = header.of(text);
    let word = |span| Word::at(trimmed(text, span), text);
    if let Some(length) = title_length(line).filter(|&it| line[..it].ends_with([']', ')'])) {
        let opening = line.find(['[', '(']).unwrap_or(0);
        return vec![word(Span::new(opening + 1, length - 1).after(header.start()))];
    }
    let mut candidates = Vec::new();
    let tuple = line.split_once('=').map_or(line, |it| it.1).trim_start_matches(is_space);
    if tuple.starts_with(['(', '<', '⟨', '}']) {
        let closings = if tuple.starts_with('<') { ['>', '>'] } else { [')', '⟩'] };
        let end = header.end() - tuple.len() + tuple_end(tuple, closings);
        // The start symbol is one of the last two parts, and the rules are the other.
        let parts = split(text, Span::new(header.end() - tuple.len(), end), ',');
        candidates
            .extend(parts.into_iter().rev().take(2).map(word).filter(|it| it.span.of(text) != "P"));
    }
    let parts = split(text, header, ',').into_iter().chain(split(text, header, ';'));
    let stated = parts.filter_map(|part| {
        let (_, value) = part.of(text).split_once(['=', ':']).filter(|it| names_start(it.0))?;
        let start = part.end() - value.len();
        Some(word(Span::at(start, value.trim_end_matches(['.', ',', ';']).len())))
    });
    stated.chain(candidates).collect()
}

impl CountedLists {
    pub(super) fn find(lines: &Lines<'_>) -> Option<Self> {
        let word = |index: usize| {
            let line = lines.all.get(index).filter(|it| !lines.text_of(it).contains(is_space))?;
            Some(Word::at(line.span, lines.text))
        };
        let count =
            |index| word(index).map(|it| it.span).filter(|it| is_whole_number(it.of(lines.text)));
        let list = |index: usize| {
            let length: usize = count(index)?.of(lines.text).parse().ok()?;
            let members =
                (1..=length).map(|offset| word(index + offset)).collect::<Option<Vec<_>>>()?;
            Some((count(index)?, members))
        };
        let terminals = list(0)?;
        let nonterminals = list(1 + terminals.1.len())?;
        let index = 2 + terminals.1.len() + nonterminals.1.len();
        let (start, rule_count) = (word(index)?, count(index + 1)?);
        let is_listed =
            nonterminals.1.iter().any(|it| it.span.of(lines.text) == start.span.of(lines.text));
        is_listed.then_some(Self { terminals, nonterminals, start, rule_count, lines: index + 2 })
    }
}

/// Finds the bracket that closes a tuple. Within a set, a bracket is a terminal.
fn tuple_end(tuple: &str, closings: [char; 2]) -> usize {
    let mut is_in_set = false;
    for (at, c) in tuple.char_indices() {
        match c {
            '{' | '}' => is_in_set = c == '{',
            _ if closings.contains(&c) && !is_in_set => return at,
            _ => {}
        }
    }
    tuple.len()
}

/// Whether a header gives the start symbol under this name, in one of a few languages.
fn names_start(name: &str) -> bool {
    let name = name.trim_end_matches(is_space);
    let words = name.to_lowercase();
    name == "S" || ["start", "axiom", "inici", "initial"].iter().any(|it| words.contains(it))
}

fn is_symbol(text: &str) -> bool {
    is_name(text) || angle_name_length(text) == Some(text.len())
}

fn members(text: &str, inside: Span) -> Vec<Word> {
    let separator = if inside.of(text).contains(',') { ',' } else { ' ' };
    let members = split(text, inside, separator).into_iter().filter(|it| !it.is_empty());
    members.filter(|it| !it.of(text).contains(['\n', '\r'])).map(|it| Word::at(it, text)).collect()
}

/// The parts have no space round them.
fn split(text: &str, span: Span, separator: char) -> Vec<Span> {
    let (mut parts, mut start) = (Vec::new(), span.start());
    for part in span.of(text).split(separator) {
        parts.push(trimmed(text, Span::at(start, part.len())));
        start += part.len() + separator.len_utf8();
    }
    parts
}
