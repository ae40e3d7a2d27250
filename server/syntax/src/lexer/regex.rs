//! Regular expressions: their shapes, and their spelling in the syntax that Rust and Python share.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};

use crate::count::Count;

use crate::lexer::characters::{self, only_member, positions};

/// What is in Python's `\w`. Unlike that of the `regex` crate, it has `²`, and no combining accents.
pub(crate) const PYTHON_WORD: &str = r"\p{L}\p{N}_";
/// What is in Python's `\s`, as [`spell`] writes it.
pub(crate) const PYTHON_SPACE: &str = r"\s\x1C-\x1F";

/// A set with fewer ranges cannot hold `\w`, `\d` or `\s`, which are slow to look up.
const FEWEST_RANGES_OF_A_SHORTHAND: usize = 8;

/// Gives what goes between the slashes. It neither starts nor ends with a space.
pub(crate) fn spell(hir: &Hir) -> String {
    match hir.kind() {
        HirKind::Empty => "()".to_owned(),
        HirKind::Literal(_) | HirKind::Class(_) => {
            positions(hir).unwrap_or_default().iter().map(class).collect()
        }
        HirKind::Look(look) => match look {
            Look::Start => r"\A",
            Look::End => r"\z",
            Look::StartLF => "(?m:^)",
            Look::EndLF => "(?m:$)",
            Look::WordAscii => r"\b",
            Look::WordAsciiNegate => r"\B",
            _ => return hir.to_string(),
        }
        .to_owned(),
        HirKind::Repetition(repeat) => {
            let laziness = if repeat.greedy { "" } else { "?" };
            let operand = match is_one_character(&repeat.sub) {
                true => spell(&repeat.sub),
                false => format!("({})", spell(&repeat.sub)),
            };
            operand + &Count::of(repeat).suffix() + laziness
        }
        HirKind::Capture(group) => format!("({})", spell(&group.sub)),
        HirKind::Concat(parts) => {
            let part = |it: &Hir| match it.kind() {
                HirKind::Alternation(_) => format!("({})", spell(it)),
                _ => spell(it),
            };
            parts.iter().map(part).collect()
        }
        HirKind::Alternation(choices) => choices.iter().map(spell).collect::<Vec<_>>().join("|"),
    }
}

/// Gives `/…/`, or `/…/i` for a word in either case.
pub(crate) fn between_slashes(hir: &Hir) -> String {
    match caseless_word(hir) {
        Some(word) => format!("/{}/i", spell(&Hir::literal(word.as_bytes()))),
        None => format!("/{}/", spell(hir)),
    }
}

/// Returns the text in lower case, if the pattern is just that text in any case.
pub(crate) fn caseless_word(hir: &Hir) -> Option<String> {
    let sets = positions(hir).filter(|it| it.iter().any(|it| only_member(it).is_none()))?;
    let letter = |set: &ClassUnicode| {
        let first = set.ranges().first()?.start().to_ascii_lowercase();
        let mut folded = ClassUnicode::new([ClassUnicodeRange::new(first, first)]);
        folded.try_case_fold_simple().ok()?;
        (folded == *set).then_some(first)
    };
    sets.iter().map(letter).collect()
}

pub(crate) fn is_one_character(hir: &Hir) -> bool {
    positions(hir).is_some_and(|it| it.len() == 1)
}

/// Matches one character of the usual white space.
pub(crate) fn white_space() -> Hir {
    Hir::class(Class::Unicode(ClassUnicode::new(
        " \t\r\n".chars().map(|c| ClassUnicodeRange::new(c, c)),
    )))
}

/// Turns `x*` into `x+`, and `x?` into `x`. Returns nothing where the empty text is not so easily left out.
pub(crate) fn without_empty(hir: &Hir) -> Option<Hir> {
    let HirKind::Repetition(repeat) = hir.kind() else { return None };
    let is_simple =
        repeat.min == 0 && repeat.greedy && repeat.sub.properties().minimum_len() != Some(0);
    is_simple.then(|| Hir::repetition(Repetition { min: 1, ..repeat.clone() }))
}

/// Returns the set of `\w`, `\d` or `\s`.
pub(crate) fn shorthand(letter: char) -> ClassUnicode {
    set_of(&format!("\\{letter}"))
}

pub(crate) fn python_word() -> &'static ClassUnicode {
    static WORD: LazyLock<ClassUnicode> = LazyLock::new(|| set_of(PYTHON_WORD));
    &WORD
}

/// Returns the set that has `members` between its brackets.
fn set_of(members: &str) -> ClassUnicode {
    let hir = regex_syntax::parse(&format!("[{members}]")).ok();
    hir.and_then(|it| positions(&it)?.pop()).unwrap_or_else(ClassUnicode::empty)
}

fn class(set: &ClassUnicode) -> String {
    match only_member(set) {
        Some(' ') => return "[ ]".to_owned(),
        Some(only) => return escaped(only, r"\.+*?()|[]{}^$/"),
        None => {}
    }
    let (is_negated, mut rest) = characters::or_complement(set);
    match rest.ranges() {
        [] => return r"[^\s\S]".to_owned(),
        [all] if (all.start(), all.end()) == ('\0', char::MAX) => return r"[\s\S]".to_owned(),
        _ => {}
    }
    let mut inside = String::new();
    for name in [r"\w", PYTHON_WORD, r"\d", r"\s"] {
        if rest.ranges().len() < FEWEST_RANGES_OF_A_SHORTHAND {
            break;
        }
        if let Some(others) = without(&rest, &set_of(name)) {
            rest = others;
            inside += name;
        }
    }
    if inside.len() == 2 && rest.ranges().is_empty() {
        return if is_negated { inside.to_uppercase() } else { inside };
    }
    inside += &characters::spell_ranges(&rest, |c| escaped(c, r"\[]^-&~/"));
    format!("[{}{inside}]", if is_negated { "^" } else { "" })
}

/// Takes `part` out of `set`, if all of it is in there.
fn without(set: &ClassUnicode, part: &ClassUnicode) -> Option<ClassUnicode> {
    let mut missing = part.clone();
    missing.difference(set);
    let mut rest = set.clone();
    rest.difference(part);
    missing.ranges().is_empty().then_some(rest)
}

/// Puts Python's `\w` and `\s` in place of those of the `regex` crate.
pub(crate) fn with_python_classes(hir: &Hir) -> Hir {
    let each = |parts: &[Hir]| parts.iter().map(with_python_classes).collect();
    match hir.kind() {
        HirKind::Class(Class::Unicode(set))
            if set.ranges().len() >= FEWEST_RANGES_OF_A_SHORTHAND =>
        {
            let (is_negated, mut set) = characters::or_complement(set);
            for (own, python) in [(r"\w", PYTHON_WORD), (r"\s", PYTHON_SPACE)] {
                if let Some(others) = without(&set, &set_of(own)) {
                    set = others;
                    set.union(&set_of(python));
                }
            }
            if is_negated {
                set.negate();
            }
            Hir::class(Class::Unicode(set))
        }
        HirKind::Concat(parts) => Hir::concat(each(parts)),
        HirKind::Alternation(choices) => Hir::alternation(each(choices)),
        HirKind::Repetition(repeat) => {
            Hir::repetition(repeat.with(with_python_classes(&repeat.sub)))
        }
        _ => hir.clone(),
    }
}

fn escaped(c: char, marks: &str) -> String {
    if marks.contains(c) { format!("\\{c}") } else { characters::escaped(c, "") }
}

/// Whether it has a lazy repeat, such as `.*?`.
pub(crate) fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repeat) if !repeat.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}

pub(super) fn has_empty_set(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Class(class) if class.is_empty())
        || hir.kind().subs().iter().any(has_empty_set)
}

/// Makes every lazy repeat greedy.
pub(crate) fn greedy(hir: &Hir) -> Hir {
    match hir.kind() {
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(greedy).collect()),
        HirKind::Alternation(choices) => Hir::alternation(choices.iter().map(greedy).collect()),
        HirKind::Repetition(repeat) => Hir::repetition(Repetition {
            greedy: true,
            sub: Box::new(greedy(&repeat.sub)),
            ..*repeat
        }),
        _ => hir.clone(),
    }
}

/// Returns the set, if the pattern is just one or more of its characters.
pub(crate) fn run_of(hir: &Hir) -> Option<&Hir> {
    let HirKind::Repetition(repeat) = hir.kind() else { return None };
    let is_run = repeat.greedy && repeat.min <= 1 && repeat.max.is_none();
    (is_run && is_one_character(&repeat.sub)).then_some(&repeat.sub)
}
