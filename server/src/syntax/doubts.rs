//! Places that were read one way and may be meant another. Each check stands alone.

use super::bodies::{Bodies, Piece};
use super::words::{INNER_MARKS, is_fraction};
use super::{Notation, Source, TokenKind, ebnf};
use crate::text::{Span, is_space, is_word_character};

/// One kind of doubt, with every place where it arises.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Doubt {
    pub(crate) kind: DoubtKind,
    pub(crate) places: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DoubtKind {
    /// `S -> a S   S -> b`
    ArrowInside,
    /// `S ->` and then a line that starts with `|`
    LeadingBar,
    LoneE,
    /// `| #`
    LoneHash,
    /// `= | # | <`
    BarInComment,
    /// `0.25`
    Fraction,
    /// `{ $$ = $1 }`
    Action,
    /// `R -> R | C` among rules of one alternative each
    OnlyBar,
    /// `[0-9]+`
    CharacterClass,
    /// `Stmt*` in a spaced file
    MaybeEbnf,
    /// `E + T` in an EBNF file
    MaybeInfix,
    /// `,` in a file that quotes its terminals
    BarePunctuation,
    /// `aB` in a spaced file
    MaybeCompact,
    /// `She` in a compact file
    MaybeWord,
    /// `<S>` beside the head `S`
    MaybeBrackets,
    /// The one rule that does not end in `;`
    MissingTerminator,
}

type Check = fn(&Source, &Bodies<'_>) -> Vec<Span>;

/// Where two doubts fall on one place, the earlier wins.
const CHECKS: [(DoubtKind, Check); 16] = [
    (DoubtKind::Action, actions),
    (DoubtKind::ArrowInside, arrows_inside),
    (DoubtKind::LeadingBar, leading_bars),
    (DoubtKind::LoneE, lone_es),
    (DoubtKind::LoneHash, |source, _| trailing_comments(source, |comment| comment == "#")),
    (DoubtKind::BarInComment, |source, _| {
        trailing_comments(source, |comment| comment.contains('|'))
    }),
    (DoubtKind::Fraction, |_, bodies| places(bodies, TokenKind::Name, is_fraction)),
    (DoubtKind::OnlyBar, only_bar),
    (DoubtKind::CharacterClass, |_, bodies| places(bodies, TokenKind::CharacterClass, |_| true)),
    (DoubtKind::MaybeEbnf, maybe_ebnf),
    (DoubtKind::MaybeInfix, maybe_infix),
    (DoubtKind::MissingTerminator, missing_terminator),
    (DoubtKind::BarePunctuation, bare_punctuation),
    (DoubtKind::MaybeCompact, maybe_compact),
    (DoubtKind::MaybeWord, maybe_words),
    (DoubtKind::MaybeBrackets, maybe_brackets),
];

pub(super) fn find(source: &Source, bodies: &Bodies<'_>) -> Vec<Doubt> {
    let mut doubts: Vec<Doubt> = Vec::new();
    for (kind, check) in CHECKS {
        let is_taken = |place: &Span| {
            doubts.iter().any(|Doubt { places, .. }| {
                places[..places.partition_point(|it| it.start() <= place.start())]
                    .last()
                    .is_some_and(|it| it.contains(*place))
            })
        };
        let is_faulty = |place: &Span| {
            source.map.alternative_at(place.start()).is_some_and(|it| it.production.is_none())
        };
        let places: Vec<_> = check(source, bodies)
            .into_iter()
            .filter(|it| !is_taken(it) && !is_faulty(it))
            .collect();
        if !places.is_empty() {
            doubts.push(Doubt { kind, places });
        }
    }
    doubts
}

/// The pieces whose word passes `test`, which runs once for each distinct word.
fn places(bodies: &Bodies<'_>, kind: TokenKind, test: impl Fn(&str) -> bool) -> Vec<Span> {
    let passes: Vec<bool> =
        bodies.words.iter().map(|(word, &it)| it == kind && test(word)).collect();
    if !passes.contains(&true) {
        return Vec::new();
    }
    let pieces = bodies.rules.iter().flat_map(|body| bodies.of(body));
    pieces.filter(|piece| passes[piece.word as usize]).map(|piece| piece.span).collect()
}

fn is_inferred(source: &Source, notation: Notation) -> bool {
    source.habits.notation == notation && source.options.notation.is_none()
}

fn is_declared(source: &Source, word: &str) -> bool {
    source
        .grammar
        .terminal_named(word)
        .is_some_and(|terminal| source.map.declared.contains(terminal))
}

fn arrows_inside(source: &Source, bodies: &Bodies<'_>) -> Vec<Span> {
    let is_own =
        |word: &str| source.habits.arrow.spellings().contains(&word) && !is_declared(source, word);
    places(bodies, TokenKind::Punctuation, is_own)
}

fn leading_bars(source: &Source, bodies: &Bodies<'_>) -> Vec<Span> {
    if source.habits.decorates_with_bars || !bodies.words.contains_key("|") {
        return Vec::new();
    }
    let rules = source.map.rules.iter().zip(&bodies.rules);
    let barred = rules
        .filter(|(_, body)| bodies.of(body).first().is_some_and(|it| it.kind == TokenKind::Bar));
    let bars = barred.filter_map(|(rule, body)| {
        let body_start = source.tokens().partition_point(|it| it.span.start() < rule.arrow.end());
        super::habits::leading_bar(source.tokens(), body_start, bodies.of(body))
    });
    bars.collect()
}

fn lone_es(source: &Source, bodies: &Bodies<'_>) -> Vec<Span> {
    places(bodies, TokenKind::Name, |word| word == "e" && source.habits.lone_e_is_empty)
}

fn trailing_comments(source: &Source, test: fn(&str) -> bool) -> Vec<Span> {
    if source.habits.quotes_anything {
        return Vec::new();
    }
    let trailing = source.tokens().windows(2).filter(|pair| {
        pair[1].kind == TokenKind::LineComment
            && !pair[0].span.gap_to(pair[1].span).of(&source.text).contains(['\n', '\r'])
            && source
                .map
                .rule_at(pair[0].span.end())
                .is_some_and(|rule| rule.terminator != Some(pair[0].span))
    });
    let trimmed =
        |span: Span| Span::at(span.start(), source[span].trim_end_matches(is_space).len());
    trailing.map(|pair| trimmed(pair[1].span)).filter(|&comment| test(&source[comment])).collect()
}

fn actions(source: &Source, bodies: &Bodies<'_>) -> Vec<Span> {
    if !bodies.words.contains_key("}") {
        return Vec::new();
    }
    let mut found = Vec::new();
    for (rule, body) in source.map.rules.iter().zip(&bodies.rules) {
        let attribute = format!("{}.", &source[rule.head_span]);
        let is_code = |code: &str| {
            let follows = |mark: &str, fits: fn(char) -> bool| {
                code.split(mark).skip(1).any(|it| it.starts_with(fits))
            };
            code.contains("$$")
                || follows("$", |c| c.is_ascii_digit())
                || follows(&attribute, char::is_alphabetic)
        };
        let (pieces, mut open) = (bodies.of(body), Vec::new());
        for (index, piece) in pieces.iter().enumerate() {
            let ends_alternative =
                pieces.get(index + 1).is_none_or(|next| next.kind == TokenKind::Bar);
            match &source[piece.span] {
                "{" => open.push(piece.span),
                "}" => {
                    let braces = open
                        .pop()
                        .filter(|_| open.is_empty() && ends_alternative)
                        .map(|it| it.cover(piece.span));
                    found.extend(braces.filter(|&braces| is_code(&source[braces])));
                }
                _ => {}
            }
        }
    }
    found
}

fn only_bar(source: &Source, bodies: &Bodies<'_>) -> Vec<Span> {
    let bars = places(bodies, TokenKind::Bar, |_| !source.habits.quotes_anything);
    let is_repeated = |&head: &_| source.map.rules_of(head).nth(1).is_some();
    if bars.len() == 1 && source.grammar.nonterminals().filter(is_repeated).count() >= 3 {
        bars
    } else {
        Vec::new()
    }
}

fn maybe_ebnf(source: &Source, bodies: &Bodies<'_>) -> Vec<Span> {
    let is_postfix = |word: &str| {
        word.len() == 1 && word.starts_with(ebnf::POSTFIX) && is_inferred(source, Notation::Spaced)
    };
    let mut marks = places(bodies, TokenKind::Punctuation, is_postfix);
    marks.retain(|mark| {
        let ends_operand = |c| is_word_character(c) || ")>'".contains(c);
        source.text[..mark.start()].ends_with(ends_operand)
            && source.text[mark.end()..].chars().next().is_none_or(is_space)
    });
    marks
}

fn maybe_infix(source: &Source, bodies: &Bodies<'_>) -> Vec<Span> {
    if !is_inferred(source, Notation::Ebnf) {
        return Vec::new();
    }
    let mut found = Vec::new();
    for (rule, body) in source.map.rules.iter().zip(&bodies.rules) {
        for alternative in bodies.of(body).split(|it| it.kind == TokenKind::Bar) {
            if let [left, mark, right] = alternative
                && source[left.span] == source[rule.head_span]
                && matches!(&source[mark.span], "+" | "*")
                && left.span.gap_to(mark.span).len() == mark.span.gap_to(right.span).len()
            {
                found.push(mark.span);
            }
        }
    }
    found
}

fn missing_terminator(source: &Source, bodies: &Bodies<'_>) -> Vec<Span> {
    let ends_in_semicolon =
        |pieces: &[Piece]| pieces.last().is_some_and(|it| &source[it.span] == ";");
    if source.habits.terminator.is_some() || source.map.rules.len() < 4 || is_declared(source, ";")
    {
        return Vec::new();
    }
    let rules = source.map.rules.iter().zip(&bodies.rules);
    let mut open =
        rules.filter(|(_, body)| !ends_in_semicolon(bodies.of(body))).map(|(rule, _)| rule.span);
    match (open.next(), open.next()) {
        (Some(only), None) => vec![only],
        _ => Vec::new(),
    }
}

fn bare_punctuation(source: &Source, bodies: &Bodies<'_>) -> Vec<Span> {
    let is_ebnf = source.habits.notation == Notation::Ebnf;
    if !source.habits.quotes_anything || (source.options.notation.is_some() && !is_ebnf) {
        return Vec::new();
    }
    let is_doubtful = |word: &str| {
        !(is_declared(source, word) || (is_ebnf && word.chars().all(ebnf::is_operator)))
    };
    let terminal_at = |mark: Span| {
        let inside = source.map.occurrences.partition_point(|it| it.span.start() < mark.start());
        source.map.occurrences.get(inside).map(|it| it.span).filter(|&it| mark.contains(it))
    };
    places(bodies, TokenKind::Punctuation, is_doubtful)
        .into_iter()
        .filter_map(terminal_at)
        .collect()
}

fn maybe_compact(source: &Source, bodies: &Bodies<'_>) -> Vec<Span> {
    let may_be = is_inferred(source, Notation::Spaced)
        && source.habits.has_letter_heads
        && !source.habits.quotes_anything;
    places(bodies, TokenKind::Name, |word| {
        let is_short_and_mixed = || {
            word.len() <= 4
                && word.starts_with(char::is_lowercase)
                && word.contains(char::is_uppercase)
        };
        may_be && is_short_and_mixed() && !is_declared(source, word)
    })
}

fn maybe_words(source: &Source, bodies: &Bodies<'_>) -> Vec<Span> {
    if !is_inferred(source, Notation::Compact) {
        return Vec::new();
    }
    let is_capitalised = |word: &str| {
        word.strip_prefix(char::is_uppercase)
            .is_some_and(|rest| rest.len() >= 2 && rest.chars().all(char::is_lowercase))
    };
    let is_plainly_compact =
        |word: &str| word.split(INNER_MARKS).any(|run| run.chars().skip(1).any(char::is_uppercase));
    let are_spaced_names = |pair: &[Piece]| {
        pair.iter().all(|it| it.kind == TokenKind::Name) && !pair[0].span.touches(pair[1].span)
    };
    let has_spaces =
        bodies.rules.iter().any(|body| bodies.of(body).windows(2).any(are_spaced_names));
    let may_be = has_spaces && !bodies.words_of_kind(TokenKind::Name).any(is_plainly_compact);
    places(bodies, TokenKind::Name, |word| may_be && is_capitalised(word))
}

fn maybe_brackets(source: &Source, bodies: &Bodies<'_>) -> Vec<Span> {
    places(bodies, TokenKind::AngleName, |word| {
        let named = source.grammar.nonterminal_named(&word[1..word.len() - 1]);
        !source.habits.quotes_anything
            && named.is_some_and(|it| !source[source.map.home_of(it)].starts_with('<'))
    })
}
