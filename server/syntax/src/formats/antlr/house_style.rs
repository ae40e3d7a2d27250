//! The layout of `antlr/grammars-v4`: the colon, the bars and `;` hang below the head.

use cfg_base::text::Span;

use super::tokens::{Kind, is_token_name, statements, tokenize};
use crate::formats::cursor::Token;
use crate::formats::outline::outline;
use crate::spell::house_style::{HouseStyle, Opening, Outline, TokenKind};

pub(super) static HOUSE_STYLE: HouseStyle = HouseStyle {
    outline: outline_of,
    opening: Some(Opening::Hanging),
    indent: "    ",
    before_arrow: " ",
    aligns_arrows: false,
};

fn outline_of(text: &str) -> Outline {
    let (code, comments) = tokenize(text, Span::at(0, text.len()));
    let comments = comments.into_iter().map(|span| Token { kind: Some(Kind::Comment), span });
    let tokens: Vec<_> = code.iter().copied().chain(comments).collect();
    let kind_of = |kind| match kind {
        Kind::Comment => TokenKind::Comment,
        Kind::Colon => TokenKind::Arrow,
        Kind::Bar => TokenKind::Bar,
        Kind::Semicolon => TokenKind::Terminator,
        Kind::Open => TokenKind::Open,
        Kind::Close => TokenKind::Close,
        Kind::Braces => TokenKind::Action,
        Kind::Hash | Kind::Arrow => TokenKind::Tag,
        _ => TokenKind::Other,
    };
    let is_lexical = |first: Span| first.of(text) == "fragment" || is_token_name(first.of(text));
    outline(&tokens, kind_of, statements(text, &code), is_lexical)
}
