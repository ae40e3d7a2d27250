//! GBNF, the format of llama.cpp.

pub(super) mod spell;
