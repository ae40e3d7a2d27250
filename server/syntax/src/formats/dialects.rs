//! The notations that `convert` writes. Each has a description, for the one walk in `convert`.

mod antlr;
mod bison;
mod cfg;
mod gbnf;
mod jflap;
mod lark;
mod latex;
mod nltk;
mod w3c;

use crate::convert::dialect::Dialect;

pub static DIALECTS: &[&Dialect] = &[
    &cfg::DIALECT,
    &w3c::DIALECT,
    &nltk::DIALECT,
    &bison::DIALECT,
    &antlr::DIALECT,
    &lark::DIALECT,
    &gbnf::DIALECT,
    &jflap::DIALECT,
    &latex::DIALECT,
];
