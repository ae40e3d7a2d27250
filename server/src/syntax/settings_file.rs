//! Tells `setup.cfg` and `grub.cfg` from grammars. The editor plugins repeat this test in brief.

use super::TokenKind;
use super::bodies::Bodies;
use super::outline::{Outline, starts_section};
use super::words::{Names, bare_name, is_one_capital};
use crate::text::is_space;

pub(super) fn is_likely(
    text: &str,
    outline: &Outline,
    bodies: &Bodies<'_>,
    names: &Names<'_>,
) -> bool {
    let is_grammatical = |(&word, &kind): (&&str, &TokenKind)| match kind {
        TokenKind::Bar => true,
        TokenKind::Name if names.has_letter_heads => {
            names.heads.keys().any(|head| is_one_capital(head) && word.contains(&**head))
        }
        TokenKind::Name => names.is_head(word),
        TokenKind::AngleName => names.heads.contains_key(&bare_name(kind, word)),
        _ => false,
    };
    // The `-->` that ends an XML comment can follow a lone word.
    text.trim_start_matches(is_space).starts_with("<?xml")
        || outline.arrow.is_weak()
            && (outline.broken.len() > outline.rules.len()
                || outline.broken.iter().any(|line| starts_section(text, line.first))
                || !bodies.words.iter().any(is_grammatical))
}
