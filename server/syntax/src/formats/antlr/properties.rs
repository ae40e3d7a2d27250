//! Unicode properties in a set, such as `[\p{Letter}\P{InThai}]`.

use std::sync::LazyLock;

use unicode_blocks::{UnicodeBlock, find_unicode_block};

/// The properties that ANTLR adds to Unicode's, each as the inside of a class.
const OWN_PROPERTIES: [(&str, &str); 5] = [
    ("emojipresentation=emojidefault", r"\p{Emoji}&&\p{Emoji_Presentation}"),
    ("emojipresentation=textdefault", r"\p{Emoji}--\p{Emoji_Presentation}"),
    ("emojipresentation=text", r"\P{Emoji}"),
    ("emojirk", r"\p{Regional_Indicator}*#0-9©®™〰〽"),
    ("emojinrk", r"\p{Emoji}--[\p{Regional_Indicator}*#0-9©®™〰〽]"),
];

/// The usual short names of blocks, each with the full one.
const BLOCK_ALIASES: [(&str, &str); 5] = [
    ("ascii", "basiclatin"),
    ("latin1sup", "latin1supplement"),
    ("greek", "greekandcoptic"),
    ("cjk", "cjkunifiedideographs"),
    ("punctuation", "generalpunctuation"),
];

/// Each block starts at a multiple of 16.
static BLOCKS: LazyLock<Vec<UnicodeBlock>> = LazyLock::new(|| {
    let starts = (0..=u32::from(char::MAX)).step_by(16).filter_map(char::from_u32);
    let mut blocks: Vec<_> = starts.filter_map(find_unicode_block).collect();
    blocks.dedup();
    blocks
});

/// Turns `\p{Name}` or `\P{Name}` into a part of a regular expression's class, if the name is known.
pub(super) fn class(written: &str) -> Option<String> {
    if regex_syntax::parse(written).is_ok() {
        return Some(written.to_owned());
    }
    let name = folded(&written[r"\p{".len()..written.len() - 1]);
    let own = OWN_PROPERTIES.iter().find(|(own, _)| *own == name);
    let inside = own.map(|&(_, inside)| inside.to_owned()).or_else(|| block(&name))?;
    let negation = if written.starts_with(r"\P") { "^" } else { "" };
    Some(format!("[{negation}{inside}]"))
}

/// Returns the range that `inthai`, `blk=thai` or `block=thai` stands for.
fn block(name: &str) -> Option<String> {
    let name = ["in", "blk=", "block="].iter().find_map(|prefix| name.strip_prefix(prefix))?;
    let name =
        BLOCK_ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, full)| full);
    let block = BLOCKS.iter().find(|block| folded(block.name()) == name)?;
    Some(format!(r"\x{{{:X}}}-\x{{{:X}}}", block.start(), block.end()))
}

/// Unicode's names match whatever their case, spaces, hyphens and underscores.
fn folded(name: &str) -> String {
    name.replace([' ', '-', '_'], "").to_ascii_lowercase()
}
