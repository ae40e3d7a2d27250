//! The layout of Lark's own grammars: `sum: term`, with further bars under the colon.

use cfg_base::text::Span;

use super::parser::is_terminal;
use super::tokens::{Kind, split};
use crate::formats::cursor::Token;
use crate::formats::outline::outline;
use crate::spell::house_style::{HouseStyle, Outline, TokenKind};

pub(super) static HOUSE_STYLE: HouseStyle = HouseStyle {
    outline: outline_of,
    opening: None,
    indent: "    ",
    before_arrow: "",
    aligns_arrows: false,
};

fn outline_of(text: &str) -> Outline {
    let (comments, statements) = split(text);
    let comments =
        comments.iter().map(|comment| Token { kind: Some(Kind::Comment), span: comment.span });
    let tokens: Vec<_> = statements.iter().flatten().copied().chain(comments).collect();
    let kind_of = |kind| match kind {
        Kind::Comment => TokenKind::Comment,
        Kind::Colon => TokenKind::Arrow,
        Kind::Bar => TokenKind::Bar,
        Kind::OpenGroup | Kind::OpenOption => TokenKind::Open,
        Kind::CloseGroup | Kind::CloseOption => TokenKind::Close,
        Kind::Arrow => TokenKind::Tag,
        _ => TokenKind::Other,
    };
    let is_lexical = |first: Span| is_terminal(first.of(text));
    outline(&tokens, kind_of, statements.iter().map(Vec::as_slice), is_lexical)
}
