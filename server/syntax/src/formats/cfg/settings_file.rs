//! Tells `setup.cfg` and `grub.cfg` from grammars.

use cfg_base::text::is_space;

use super::bodies::{Piece, depth_change};
use super::conventions::Conventions;
use super::evidence::Evidence;
use super::lines::starts_section;
use super::tokens::TokenKind;
use super::words::{bare_name, is_one_capital};

pub(super) fn is_likely(evidence: &Evidence<'_>, conventions: &Conventions) -> bool {
    let Evidence { text, skeleton, bodies, .. } = evidence;
    // The `-->` that ends an XML comment can follow a lone word.
    if text.trim_start_matches(is_space).starts_with("<?xml") {
        return true;
    }
    if !conventions.arrow.is_weak() || is_woven(evidence) {
        return false;
    }
    let is_grammatical = |body: &[Piece]| {
        body.iter().any(Piece::is_bar)
            || uses_a_head(evidence, body)
            || has_ebnf_marks(evidence, body)
    };
    skeleton.strays.len() > skeleton.rules.len()
        || skeleton.strays.iter().any(|it| starts_section(it.span.of(text)))
        || !bodies.each().any(is_grammatical)
}

/// Whether most rules use other heads, and some have a choice. Then no amount of prose matters.
fn is_woven(evidence: &Evidence<'_>) -> bool {
    let bodies = evidence.bodies.each();
    let using = bodies.clone().filter(|it| uses_a_head(evidence, it)).count();
    using >= 4 && using * 2 > evidence.bodies.rules.len() && bodies.flatten().any(Piece::is_bar)
}

fn uses_a_head(evidence: &Evidence<'_>, body: &[Piece]) -> bool {
    let is_spaced_head = |words: &[Piece]| evidence.names.is_head(evidence.text_of(words));
    body.iter().any(|it| names_a_head(evidence, it))
        || body.chunk_by(|one, next| one.kind == next.kind).any(is_spaced_head)
}

fn names_a_head(evidence: &Evidence<'_>, piece: &Piece) -> bool {
    let (names, written) = (evidence.names, evidence.written(piece));
    match piece.kind {
        TokenKind::Name if names.has_letter_heads => {
            let mut capitals = written.match_indices(char::is_uppercase);
            capitals.any(|(at, _)| {
                super::meaning::known_prefix(&written[at..], names)
                    .is_some_and(|it| is_one_capital(&written[at..at + it]))
            })
        }
        TokenKind::Name => names.is_head(written),
        TokenKind::AngleName => names.heads.contains_key(&bare_name(piece.kind, written)),
        _ => false,
    }
}

/// No setting repeats a string, as in `'a'*`, or is a list of strings that ends in `;`.
fn has_ebnf_marks(evidence: &Evidence<'_>, body: &[Piece]) -> bool {
    let written = |piece| evidence.written(piece);
    let has_suffix = body.windows(2).enumerate().any(|(index, pair)| {
        (pair[0].kind == TokenKind::Quoted || depth_change(written(&pair[0])) < 0)
            && pair[0].touches(pair[1])
            && ["*", "+", "?"].contains(&written(&pair[1]))
            && body.get(index + 2).is_none_or(|&next| !pair[1].touches(next))
    });
    let mut depth = 0;
    let mut has_outer_comma = false;
    for piece in body {
        depth += depth_change(written(piece));
        has_outer_comma |= depth == 0 && written(piece) == ",";
    }
    let has_brackets = body.iter().any(|it| ["[", "{"].contains(&written(it)));
    let is_iso =
        has_outer_comma && has_brackets && body.last().is_some_and(|it| written(it) == ";");
    body.iter().any(|it| it.kind == TokenKind::Quoted) && (has_suffix || is_iso)
}
