//! The layout of the Bison manual: `sum:` on a line of its own, and bars and `;` at the margin.

use super::statements::Statements;
use super::tokens::Kind;
use crate::formats::cursor::tokenize;
use crate::formats::outline::outline;
use crate::spell::house_style::{HouseStyle, Opening, Outline, TokenKind};

pub(super) static HOUSE_STYLE: HouseStyle = HouseStyle {
    outline: outline_of,
    opening: Some(Opening::Below),
    indent: "  ",
    before_arrow: "",
    aligns_arrows: false,
};

fn outline_of(text: &str) -> Outline {
    let tokens = tokenize::<Kind>(text);
    let code: Vec<_> = tokens.iter().copied().filter(|token| !token.is(Kind::Comment)).collect();
    let rules = Statements::new(text, &code, &mut Vec::new()).rules;
    let kind_of = |kind| match kind {
        Kind::Comment => TokenKind::Comment,
        Kind::Colon => TokenKind::Arrow,
        Kind::Bar => TokenKind::Bar,
        Kind::Semicolon => TokenKind::Terminator,
        Kind::Code | Kind::Predicate => TokenKind::Action,
        Kind::Separator => TokenKind::Section,
        _ => TokenKind::Other,
    };
    outline(&tokens, kind_of, rules, |_| false)
}
