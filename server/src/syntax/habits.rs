//! The survey: everything about the reading of one place that the whole file decides.

use rustc_hash::FxHashSet;

use super::bodies::{Bodies, Body, Piece, span_of, split_weight};
use super::meaning::{self, Meaning};
use super::outline::{Arrow, Outline, RuleOutline};
use super::words::{INNER_MARKS, Names, PRIMES, bare_name};
use super::{Options, Token, TokenKind, ebnf};
use crate::text::{Span, is_word_character};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Habits {
    pub(crate) notation: Notation,
    pub(crate) arrow: Arrow,
    pub(crate) terminator: Option<char>,
    pub(crate) has_angle_heads: bool,
    /// Every head is one capital, with optional digits or primes.
    pub(crate) has_letter_heads: bool,
    pub(crate) quotes_anything: bool,
    /// Then a bare name without a rule is an undefined nonterminal.
    pub(crate) quotes_letters: bool,
    /// Likewise, for a name that `%token` does not list.
    pub(crate) declares_terminals: bool,
    /// A bar that starts the line after the arrow follows no empty alternative.
    pub(crate) decorates_with_bars: bool,
    /// A bare `;` ends a rule wherever it stands.
    pub(super) reserves_semicolon: bool,
    pub(super) lone_e_is_empty: bool,
    pub(super) head_cases: Vec<Case>,
    /// The inner marks that some head holds.
    pub(super) head_marks: Vec<char>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Notation {
    #[default]
    Spaced,
    Compact,
    Ebnf,
}

/// Of a name that starts with a capital.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Case {
    OneCapital,
    Mixed,
    Capitals,
}

impl Notation {
    pub(crate) const ALL: [Self; 3] = [Self::Spaced, Self::Compact, Self::Ebnf];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Spaced => "spaced",
            Self::Compact => "compact",
            Self::Ebnf => "ebnf",
        }
    }
}

impl Case {
    pub(super) fn of(name: &str) -> Option<Self> {
        let mut rest = name.strip_prefix(char::is_uppercase)?.chars();
        Some(if rest.clone().any(char::is_lowercase) {
            Self::Mixed
        } else if rest.any(char::is_alphabetic) {
            Self::Capitals
        } else {
            Self::OneCapital
        })
    }
}

impl Habits {
    /// Also takes the terminators out of `bodies`.
    pub(super) fn survey(
        text: &str,
        tokens: &[Token],
        outline: &Outline,
        names: &Names<'_>,
        options: &Options,
        bodies: &mut Bodies<'_>,
    ) -> Self {
        let quoted: Vec<_> = (bodies.words_of_kind(TokenKind::Quoted))
            .map(|word| bare_name(TokenKind::Quoted, word))
            .filter(|name| !name.is_empty())
            .collect();
        let quotes_punctuation = quoted.iter().any(|name| !name.contains(is_word_character));
        let has_operators = bodies.words_of_kind(TokenKind::Punctuation).any(ebnf::has_operator);
        let notation = match options.notation {
            Some((notation, _)) => notation,
            None if quotes_punctuation && has_operators => Notation::Ebnf,
            None if quoted.is_empty() && looks_compact(bodies, names) => Notation::Compact,
            None => Notation::Spaced,
        };
        let reserves_semicolon = !names.is_declared(";")
            && (notation == Notation::Ebnf
                || outline.shares_lines
                || quoted.iter().any(|name| name == ";"));
        let terminator = take_terminators(text, bodies, names, notation, reserves_semicolon);

        let heads =
            || names.heads.iter().filter(|(_, it)| it.has_rule && it.is_bare).map(|(name, _)| name);
        let mut head_cases = Vec::new();
        for case in heads().filter_map(|head| Case::of(head)) {
            if !head_cases.contains(&case) {
                head_cases.push(case);
            }
        }
        let has_leading_bar = |(rule, body): &(&RuleOutline, &Body)| {
            leading_bar(tokens, rule.body.start, bodies.of(body)).is_some()
        };
        let leading_bars = outline.rules.iter().zip(&bodies.rules).filter(has_leading_bar).count();
        let mut habits = Self {
            notation,
            arrow: outline.arrow,
            terminator,
            has_angle_heads: names.has_angle_heads,
            has_letter_heads: names.has_letter_heads,
            quotes_anything: !quoted.is_empty(),
            quotes_letters: quoted.iter().any(|name| name.contains(char::is_alphabetic)),
            declares_terminals: !names.declared.is_empty(),
            decorates_with_bars: leading_bars >= 2 && leading_bars * 2 > outline.rules.len(),
            reserves_semicolon,
            lone_e_is_empty: false,
            head_cases,
            head_marks: Vec::new(),
        };
        if !habits.quotes_anything {
            habits.head_marks = INNER_MARKS
                .into_iter()
                .filter(|&mark| heads().any(|it| it.contains(mark)))
                .collect();
        }
        habits.lone_e_is_empty = bodies.words.contains_key("e")
            && !names.is_known("e")
            && !habits.e_is_a_letter(text, tokens, outline, bodies, names);
        habits
    }

    /// The file spells empty some other way, uses `e` in a longer alternative, or lists `d` or `f` beside it.
    fn e_is_a_letter(
        &self,
        text: &str,
        tokens: &[Token],
        outline: &Outline,
        bodies: &Bodies<'_>,
        names: &Names<'_>,
    ) -> bool {
        let mut lone_letters = FxHashSet::default();
        for (rule, body) in outline.rules.iter().zip(&bodies.rules) {
            let is_decorated = self.decorates_with_bars
                && leading_bar(tokens, rule.body.start, bodies.of(body)).is_some();
            for alternative in bodies
                .of(body)
                .split(|it| it.kind == TokenKind::Bar)
                .skip(usize::from(is_decorated))
            {
                let (pieces, _) = split_weight(alternative);
                let written = span_of(pieces).map_or("", |span| span.of(text));
                let is_telling = |part: (Span, Meaning<'_>)| match part.1 {
                    Meaning::Empty => true,
                    Meaning::Terminal(name) | Meaning::Nonterminal(name) => name == "e",
                    Meaning::Operator(_) => false,
                };
                let mut parts = pieces
                    .iter()
                    .flat_map(|it| meaning::of(it.kind, it.span.of(text), self, names));
                if matches!(written, "d" | "e" | "f") {
                    lone_letters.insert((rule.head.span.of(text), written));
                } else if written.is_empty() || names.spells_empty(written) || parts.any(is_telling)
                {
                    return true;
                }
            }
        }
        lone_letters
            .iter()
            .any(|&(head, letter)| letter != "e" && lone_letters.contains(&(head, "e")))
    }
}

/// A bar that starts the line after the arrow, with no `/* */` comment to stand for empty before it.
pub(super) fn leading_bar(tokens: &[Token], body_start: usize, pieces: &[Piece]) -> Option<Span> {
    pieces.first().filter(|it| it.kind == TokenKind::Bar)?;
    let is_line_comment =
        |it: &&Token| matches!(it.kind, TokenKind::LineComment | TokenKind::Option);
    let first = tokens[body_start..].iter().find(|it| !is_line_comment(it))?;
    (first.kind == TokenKind::Bar && first.starts_line).then_some(first.span)
}

fn looks_compact(bodies: &Bodies<'_>, names: &Names<'_>) -> bool {
    let is_evidence = |run: &str| {
        let mut capitals =
            run.match_indices(char::is_uppercase).map(|(at, _)| &run[at..]).peekable();
        run.trim_end_matches(PRIMES).chars().nth(1).is_some()
            && !names.is_known(run)
            && !names.spells_empty(run)
            && !run.contains('_')
            && capitals.peek().is_some()
            && capitals.all(|rest| {
                meaning::known_prefix(rest, names)
                    .is_some_and(|length| names.is_head(&rest[..length]))
            })
    };
    names.has_letter_heads
        && bodies
            .words_of_kind(TokenKind::Name)
            .flat_map(|word| word.split(INNER_MARKS))
            .any(is_evidence)
}

fn take_terminators(
    text: &str,
    bodies: &mut Bodies<'_>,
    names: &Names<'_>,
    notation: Notation,
    reserves_semicolon: bool,
) -> Option<char> {
    let ending = |bodies: &Bodies<'_>, body: &Body| {
        let last = bodies.of(body).last().filter(|it| it.kind == TokenKind::Punctuation)?;
        let written = last.span.of(text);
        let mark = if notation == Notation::Ebnf {
            written.trim_start_matches(ebnf::POSTFIX)
        } else {
            written
        };
        [";", "."]
            .contains(&mark)
            .then(|| mark.chars().next())?
            .filter(|_| !names.is_declared(mark))
    };
    // An unclosed quote swallows its rule's terminator.
    let is_whole =
        |body: &&Body| bodies.of(body).last().is_none_or(|it| it.kind != TokenKind::UnclosedQuote);
    let mut whole = bodies.rules.iter().filter(is_whole);
    let unanimous = whole.next().and_then(|first| ending(bodies, first)).filter(|&mark| {
        let last_may_omit = bodies.rules.len() >= 3 && whole.next_back().is_some();
        (last_may_omit || bodies.rules.len() < 3)
            && whole.all(|body| ending(bodies, body) == Some(mark))
    });
    let has_semicolon = || bodies.rules.iter().any(|body| ending(bodies, body) == Some(';'));
    let terminator =
        unanimous.or_else(|| (reserves_semicolon && has_semicolon()).then_some(';'))?;

    for index in 0..bodies.rules.len() {
        if ending(bodies, &bodies.rules[index]) != Some(terminator) {
            continue;
        }
        let body = &mut bodies.rules[index];
        let last = &mut bodies.pieces[body.pieces.end - 1];
        body.terminator = Some(Span::at(last.span.end() - 1, 1));
        last.span = Span::at(last.span.start(), last.span.len() - 1);
        if last.span.is_empty() {
            body.pieces.end -= 1;
        } else if let Some((&word, _)) = bodies.words.get_index(last.word as usize) {
            last.word = bodies.words.insert_full(&word[..word.len() - 1], last.kind).0 as u32;
        }
    }
    Some(terminator)
}
