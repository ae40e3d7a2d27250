//! Checks the definitions of terminals, so that matching them can neither fail nor hang.

use cfg_base::limits::{MAX_PATTERN_SIZE, MAX_SIZE_OF_PATTERNS};
use cfg_base::present::{Text, shortened, text};
use regex_syntax::ast::ErrorKind;
use regex_syntax::hir::{Capture, Class, Hir, HirKind, Look, Repetition};

use super::regex::is_lazy;
use super::{Pattern, Policy};

/// What is wrong with a regular expression, or likely a mistake in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatternFault {
    /// The clause tells what is wrong with its syntax.
    Invalid(String),
    /// It has look-around or a back-reference.
    NotRegular,
    TooCostly,
    MatchesNoText,
    MatchesEmptyText,
    /// It has `\b`, `^` or the like, in a character grammar.
    LooksBeside,
}

/// A pattern that has been checked. One that cannot be run has become [`Pattern::Unmatchable`].
pub(crate) struct Compiled {
    pub(crate) pattern: Pattern,
    pub(crate) fault: Option<PatternFault>,
}

/// Checks one pattern of a file, which has `room` left for so many states.
///
/// `needs_text` tells whether a match of the empty text is likely a mistake.
pub(crate) fn compile(
    pattern: &Pattern<String>,
    written: &str,
    needs_text: bool,
    policy: Policy,
    room: &mut usize,
) -> Compiled {
    let unmatchable = |fault: PatternFault| {
        let written = shortened(written, 40);
        let reason = text!("`{written}` {fault}", written, fault = fault.predicate());
        (Pattern::Unmatchable(reason), Some(fault))
    };
    let (pattern, fault) = match pattern.clone() {
        Pattern::Literal(text) => (Pattern::Literal(text), None),
        Pattern::EndOfInput => (Pattern::EndOfInput, None),
        Pattern::Opaque => (Pattern::Opaque, None),
        Pattern::Unmatchable(reason) => (Pattern::Unmatchable(reason), None),
        Pattern::Regex(regex) => match parse(&regex, room) {
            Ok(hir) => {
                let fault = oddity(&hir, needs_text, policy);
                (Pattern::Regex(hir), fault)
            }
            Err(fault) => unmatchable(fault),
        },
        Pattern::Extended(regex) => match parse_with_groups(&regex, room) {
            Ok(hir) => (Pattern::Extended(hir), None),
            Err(fault) => unmatchable(fault),
        },
        Pattern::Recursive(rules) => {
            let parsed = rules.iter().map(|rule| rule.try_map(&mut |regex| parse(regex, room)));
            match parsed.collect() {
                Ok(rules) => (Pattern::Recursive(rules), None),
                Err(fault) => unmatchable(fault),
            }
        }
    };
    Compiled { pattern, fault }
}

impl PatternFault {
    /// Tells what the pattern is or does, as in "matches no text".
    pub fn predicate(&self) -> Text {
        match self {
            Self::Invalid(reason) => format!("is no valid regular expression: {reason}").into(),
            Self::NotRegular => {
                "has look-around or a back-reference, which cannot be matched here".into()
            }
            Self::TooCostly => format!(
                "is too costly: the limit is {MAX_PATTERN_SIZE} states for one pattern, and \
                {MAX_SIZE_OF_PATTERNS} for those of a file"
            )
            .into(),
            Self::MatchesNoText => "matches no text".into(),
            Self::MatchesEmptyText => "also matches the empty text".into(),
            Self::LooksBeside => text!("tests what stands beside it, as `\\b` and `^` do"),
        }
    }
}

fn parse(regex: &str, room: &mut usize) -> Result<Hir, PatternFault> {
    parse_with_groups(regex, room).map(|hir| simplified(&hir))
}

fn parse_with_groups(regex: &str, room: &mut usize) -> Result<Hir, PatternFault> {
    if regex.len() > MAX_PATTERN_SIZE.min(*room) {
        return Err(PatternFault::TooCostly);
    }
    let hir = regex_syntax::parse(regex).map_err(|error| match &error {
        regex_syntax::Error::Parse(error) => match error.kind() {
            ErrorKind::UnsupportedLookAround | ErrorKind::UnsupportedBackreference => {
                PatternFault::NotRegular
            }
            ErrorKind::NestLimitExceeded(_) => PatternFault::TooCostly,
            kind => PatternFault::Invalid(kind.to_string()),
        },
        regex_syntax::Error::Translate(error) => PatternFault::Invalid(error.kind().to_string()),
        other => PatternFault::Invalid(other.to_string()),
    })?;
    let size = size_of(&hir);
    *room = room.saturating_sub(size.min(MAX_PATTERN_SIZE));
    if size > MAX_PATTERN_SIZE {
        return Err(PatternFault::TooCostly);
    }
    Ok(hir)
}

fn oddity(hir: &Hir, needs_text: bool, policy: Policy) -> Option<PatternFault> {
    if !can_match(hir) {
        Some(PatternFault::MatchesNoText)
    } else if hir.properties().minimum_len() == Some(0) && needs_text && !policy.is_scannerless {
        Some(PatternFault::MatchesEmptyText)
    } else if policy.is_scannerless && !hir.properties().look_set().is_empty() {
        Some(PatternFault::LooksBeside)
    } else {
        None
    }
}

// The parser of regular expressions limits how deep they nest, and so each recursion over one.

pub(super) fn can_match(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Class(class) => !class.is_empty(),
        HirKind::Repetition(repeat) if repeat.min == 0 => true,
        HirKind::Alternation(choices) => choices.iter().any(can_match),
        other => other.subs().iter().all(can_match),
    }
}

fn size_of(hir: &Hir) -> usize {
    let inner = hir.kind().subs().iter().map(size_of).fold(1, usize::saturating_add);
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Class(Class::Unicode(class)) => 1 + class.ranges().len(),
        HirKind::Repetition(repeat) => {
            inner.saturating_mul(repeat.max.unwrap_or(repeat.min).max(1) as usize)
        }
        _ => inner,
    }
}

/// Leaves out the groups, and makes word boundaries those of ASCII, which an automaton can see.
fn simplified(hir: &Hir) -> Hir {
    match hir.kind() {
        HirKind::Capture(group) => simplified(&group.sub),
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(simplified).collect()),
        HirKind::Alternation(choices) => {
            // Without its group, a choice could be merged with the others. That changes which of
            // them a lazy repeat tries first.
            let choice = |it: &Hir| match it.kind() {
                HirKind::Capture(group) if is_lazy(it) => Hir::capture(Capture {
                    index: group.index,
                    name: None,
                    sub: Box::new(simplified(&group.sub)),
                }),
                _ => simplified(it),
            };
            Hir::alternation(choices.iter().map(choice).collect())
        }
        HirKind::Repetition(repeat) => {
            Hir::repetition(Repetition { sub: Box::new(simplified(&repeat.sub)), ..*repeat })
        }
        HirKind::Look(look) => Hir::look(match look {
            Look::WordUnicode => Look::WordAscii,
            Look::WordUnicodeNegate => Look::WordAsciiNegate,
            Look::WordStartUnicode => Look::WordStartAscii,
            Look::WordEndUnicode => Look::WordEndAscii,
            Look::WordStartHalfUnicode => Look::WordStartHalfAscii,
            Look::WordEndHalfUnicode => Look::WordEndHalfAscii,
            other => *other,
        }),
        _ => hir.clone(),
    }
}
