//! Places the frame of each rule: its head, arrow, bars and terminator, and the first symbol of each
//! alternative.
//!
//! Each of these has a [`Role`], and goes where most others in that role stand. So in a file that
//! has `| term` under the colon, a bar in another column moves there.

use super::page::{Page, PageRule};
use super::places::{ONE_SPACE, Place};
use super::poll::Poll;
use super::shapes::{self, Shape, first_symbol, terminator_of};
use crate::spell::house_style::{HouseStyle, Opening, TokenKind};

/// A token's part in the frame of a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Head,
    /// An arrow on the line of its head. Rules that stand alone often have no space before it,
    /// where those of a paragraph do.
    ArrowAfterHead {
        stands_alone: bool,
    },
    HangingArrow,
    SymbolAfterArrow,
    SymbolBelowArrow,
    LeadingBar,
    SymbolAfterLeadingBar,
    /// The first symbol of an alternative whose bar ends the line above.
    SymbolBelowBar,
    TerminatorAfterSymbol,
    LeadingTerminator,
}

/// Tokens with the same question are laid out alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Question {
    role: Role,
    is_lexical: bool,
    /// The opening of the rule, if that has several lines.
    opening: Option<Opening>,
}

struct Slot {
    index: usize,
    question: Question,
    /// The earlier word that it may be lined up with.
    anchor: Option<usize>,
    /// It has no vote if its rule is about to change shape.
    has_vote: bool,
}

/// The poll's answers are places, with this standing for each slot's own anchor.
const OWN_ANCHOR: usize = 0;

pub(super) fn place<'t>(page: &Page<'t>, style: &HouseStyle, places: &mut [Place<'t>]) {
    let mut slots = Vec::new();
    for (number, shapes) in shapes::settle(page, style).into_iter().enumerate() {
        add_slots(page, number, shapes, &mut slots, places);
    }
    let mut poll = Poll::new();
    for slot in slots.iter().filter(|slot| slot.has_vote) {
        poll.vote(slot.question, answers(page, slot).into_iter().flatten());
    }
    for slot in &slots {
        let habit = |role| {
            let place = habit_in(&poll, &Question { role, ..slot.question })?;
            match place {
                Place::Under { offset, .. } => Some(Place::Under { anchor: slot.anchor?, offset }),
                _ => Some(place),
            }
        };
        let role = slot.question.role;
        let of_bars = || habit(Role::LeadingBar).filter(|_| role == Role::LeadingTerminator);
        places[slot.index] =
            habit(role).or_else(of_bars).unwrap_or_else(|| usual_place(slot, style));
    }
}

/// Lists the slots of one rule, and places the other words of its body that the frame affects.
fn add_slots<'t>(
    page: &Page<'t>,
    number: usize,
    [now, shape]: [Shape; 2],
    slots: &mut Vec<Slot>,
    places: &mut [Place<'t>],
) {
    let rule = &page.rules[number];
    let words = &page.words;
    let head = rule.words.start;
    let is_reopened = (now.is_tall, now.opening) != (shape.is_tall, shape.opening);
    let mut add = |index: usize, role, anchor| {
        let opening = Some(shape.opening).filter(|_| shape.is_tall && role != Role::Head);
        let question = Question { role, is_lexical: rule.is_lexical, opening };
        let is_rebroken = words[index].kind == TokenKind::Terminator && now != shape;
        slots.push(Slot { index, question, anchor, has_vote: !is_reopened && !is_rebroken });
    };
    if words[head].starts_line {
        add(head, Role::Head, None);
    }
    if shape.opening == Opening::Hanging {
        add(rule.arrow, Role::HangingArrow, None);
    } else {
        let stands_alone = !shape.is_tall && stands_alone(page, number);
        add(rule.arrow, Role::ArrowAfterHead { stands_alone }, None);
    }

    let first = first_symbol(page, rule, rule.arrow);
    match first {
        Some(first) if shape.opening == Opening::Below => add(first, Role::SymbolBelowArrow, None),
        Some(first) if first == rule.arrow + 1 && (is_reopened || !words[first].starts_line) => {
            add(first, Role::SymbolAfterArrow, None);
        }
        _ => {}
    }

    // Bars line up with the arrow, or with the first symbol where that starts a line.
    let anchor = if shape.opening == Opening::Below { first } else { Some(rule.arrow) };
    let is_bar = |&index: &usize| words[index].kind == TokenKind::Bar && words[index].depth == 0;
    for bar in (rule.arrow..rule.words.end).filter(is_bar) {
        let is_unfolded = shape.is_tall && !now.is_tall && !words[bar - 1].kind.is_comment();
        let is_leading = words[bar].starts_line || is_unfolded;
        if is_leading {
            add(bar, Role::LeadingBar, anchor);
        } else if words[bar].gap.is_empty() {
            places[bar] = ONE_SPACE;
        }
        match first_symbol(page, rule, bar) {
            Some(symbol) if words[symbol].starts_line && !is_leading => {
                add(symbol, Role::SymbolBelowBar, first);
            }
            Some(symbol) if symbol > bar + 1 || words[symbol].starts_line => {}
            Some(symbol) if is_leading => add(symbol, Role::SymbolAfterLeadingBar, None),
            Some(symbol) if words[symbol].gap.is_empty() => places[symbol] = ONE_SPACE,
            _ => {}
        }
    }

    match terminator_of(page, rule) {
        Some(last) if shape.has_terminator_line => add(last, Role::LeadingTerminator, anchor),
        Some(last) if !matches!(words[last - 1].kind, TokenKind::Bar | TokenKind::Arrow) => {
            add(last, Role::TerminatorAfterSymbol, None);
        }
        _ => {}
    }
}

/// Whether the rule with this number starts a paragraph: a run of rules with no blank line between.
pub(super) fn starts_paragraph(page: &Page<'_>, number: usize) -> bool {
    let above = number.checked_sub(1).map(|above| &page.rules[above]);
    above.zip(page.rules.get(number)).is_none_or(|(above, rule): (&PageRule, _)| {
        page.words[above.words.end..=rule.words.start].iter().any(|word| word.follows_blank_line())
    })
}

fn stands_alone(page: &Page<'_>, number: usize) -> bool {
    starts_paragraph(page, number) && starts_paragraph(page, number + 1)
}

/// Lists the places that the word agrees with as it stands.
fn answers<'t>(page: &Page<'t>, slot: &Slot) -> [Option<Place<'t>>; 2] {
    let word = &page.words[slot.index];
    if word.starts_line {
        let offset = |anchor: usize| word.column as isize - page.words[anchor].column as isize;
        let under =
            slot.anchor.map(|anchor| Place::Under { anchor: OWN_ANCHOR, offset: offset(anchor) });
        return [Some(Place::Indented(word.blanks())), under];
    }
    let is_plausible = match slot.question.role {
        Role::SymbolAfterArrow | Role::SymbolAfterLeadingBar => !word.gap.is_empty(),
        _ => !word.is_padded() || word.gap == "\t",
    };
    let is_of_heading =
        matches!(slot.question.role, Role::ArrowAfterHead { .. } | Role::SymbolAfterArrow);
    [
        Some(Place::After(word.gap)).filter(|_| is_plausible),
        Some(Place::InColumn(word.column)).filter(|_| is_of_heading && word.is_padded()),
    ]
}

fn habit_in<'t>(poll: &Poll<Question, Place<'t>>, question: &Question) -> Option<Place<'t>> {
    let (place, votes) = poll.habit(question)?;
    // Padding takes more than one example, and a column for the whole file takes a majority.
    let is_meant = match place {
        Place::After(blanks) => blanks.len() < 2 || votes > 1,
        Place::InColumn(_) => votes > 1 && poll.majority(question).is_some(),
        _ => true,
    };
    is_meant.then_some(place)
}

/// Returns where the house style puts the word.
fn usual_place(slot: &Slot, style: &HouseStyle) -> Place<'static> {
    let under = |offset| slot.anchor.map(|anchor| Place::Under { anchor, offset });
    let is_below = slot.question.opening == Some(Opening::Below);
    match slot.question.role {
        Role::Head => Place::Indented(""),
        Role::ArrowAfterHead { .. } => Place::After(style.before_arrow),
        Role::HangingArrow | Role::SymbolBelowArrow => Place::Indented(style.indent),
        Role::SymbolAfterArrow | Role::SymbolAfterLeadingBar => ONE_SPACE,
        // The symbols line up, so where the first starts a line, bars stand to the left of it.
        Role::LeadingBar | Role::LeadingTerminator if is_below => {
            under(-2).unwrap_or(Place::Indented(&style.indent[2..]))
        }
        Role::LeadingBar | Role::LeadingTerminator | Role::SymbolBelowBar => {
            under(0).unwrap_or(Place::Indented(style.indent))
        }
        Role::TerminatorAfterSymbol => Place::After(""),
    }
}
