//! Sets of characters, and how they are split so that none overlaps another.

use std::fmt::Write;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};
use rustc_hash::FxHashMap;

/// Disjoint blocks of characters, such that each set that it was made from is a union of blocks.
/// `[a-z]` and `"e"` give the blocks `[a-df-z]` and `"e"`.
pub struct Partition {
    /// In the order of their first characters.
    pub blocks: Vec<ClassUnicode>,
    /// Each range of each block, in order, with the block's index.
    ranges: Vec<(ClassUnicodeRange, usize)>,
}

impl Partition {
    /// Makes the fewest blocks. Returns nothing if that takes more than `most_steps`.
    pub fn new(sets: &[ClassUnicode], most_steps: usize) -> Option<Self> {
        let mut sets: Vec<_> = sets.iter().collect();
        sets.sort_by(|one, other| one.ranges().cmp(other.ranges()));
        sets.dedup();
        let bounds_of =
            |range: &ClassUnicodeRange| [u32::from(range.start()), successor(range.end())];
        let mut bounds: Vec<_> =
            sets.iter().flat_map(|it| it.ranges()).flat_map(bounds_of).collect();
        bounds.sort_unstable();
        bounds.dedup();
        // Two stretches between bounds have the same colour while no set has told them apart.
        let (mut colours, mut last_colour, mut steps) = (vec![0_usize; bounds.len()], 0, 0);
        for set in sets {
            let mut recoloured = FxHashMap::default();
            for range in set.ranges() {
                let [from, to] =
                    bounds_of(range).map(|bound| bounds.partition_point(|&it| it < bound));
                steps += to - from;
                for colour in &mut colours[from..to] {
                    *colour = *recoloured.entry(*colour).or_insert_with(|| {
                        last_colour += 1;
                        last_colour
                    });
                }
            }
            if steps > most_steps {
                return None;
            }
        }
        let mut by_colour = indexmap::IndexMap::<_, Vec<_>>::new();
        for (pair, colour) in bounds.windows(2).zip(colours).filter(|it| it.1 > 0) {
            let last = char::from_u32(pair[1] - 1).unwrap_or('\u{d7ff}');
            by_colour
                .entry(colour)
                .or_default()
                .push(ClassUnicodeRange::new(char::from_u32(pair[0])?, last));
        }
        Some(Self::of_blocks(by_colour.into_values().map(ClassUnicode::new).collect()))
    }

    /// The blocks must not overlap.
    pub fn of_blocks(blocks: Vec<ClassUnicode>) -> Self {
        let numbered = blocks.iter().enumerate();
        let mut ranges: Vec<_> =
            numbered.flat_map(|(index, block)| block.iter().map(move |&it| (it, index))).collect();
        ranges.sort_unstable();
        Self { blocks, ranges }
    }

    pub fn block_of(&self, c: char) -> Option<usize> {
        let (range, block) = self.ranges.get(self.ranges.partition_point(|it| it.0.end() < c))?;
        (range.start() <= c).then_some(*block)
    }

    /// Returns the blocks that make up one of the sets, in order.
    pub fn blocks_in(&self, set: &ClassUnicode) -> Vec<usize> {
        let mut blocks = Vec::new();
        for range in set.iter() {
            let rest = &self.ranges[self.ranges.partition_point(|it| it.0.end() < range.start())..];
            blocks.extend(rest.iter().take_while(|it| it.0.start() <= range.end()).map(|it| it.1));
        }
        blocks.sort_unstable();
        blocks.dedup();
        blocks
    }
}

pub(super) fn contains(set: &ClassUnicode, c: char) -> bool {
    let ranges = set.ranges();
    ranges.get(ranges.partition_point(|it| it.end() < c)).is_some_and(|it| it.start() <= c)
}

pub fn of_literal(text: &str) -> Vec<ClassUnicode> {
    text.chars().map(|c| ClassUnicode::new([ClassUnicodeRange::new(c, c)])).collect()
}

/// Returns the set for each position, if the expression is just so many characters in a row.
pub fn positions(hir: &Hir) -> Option<Vec<ClassUnicode>> {
    match hir.kind() {
        HirKind::Empty => Some(Vec::new()),
        HirKind::Literal(literal) => Some(of_literal(std::str::from_utf8(&literal.0).ok()?)),
        HirKind::Class(Class::Unicode(class)) => Some(vec![class.clone()]),
        HirKind::Class(Class::Bytes(class)) => Some(vec![class.to_unicode_class()?]),
        HirKind::Concat(parts) => {
            Some(parts.iter().map(positions).collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}

/// Returns every set that the expression tells apart.
pub fn sets_in(hir: &Hir) -> Vec<ClassUnicode> {
    match hir.kind().subs() {
        [] => positions(hir).unwrap_or_default(),
        parts => parts.iter().flat_map(sets_in).collect(),
    }
}

/// A range may end among the surrogates or past the last character, and then ends at the nearest.
pub(crate) fn nearest_character(code: u32) -> char {
    char::from_u32(code).unwrap_or(match code {
        ..0xDC00 => '\u{d7ff}',
        0xDC00..0xE000 => '\u{e000}',
        _ => char::MAX,
    })
}

pub fn only_member(set: &ClassUnicode) -> Option<char> {
    match set.ranges() {
        [only] if only.start() == only.end() => Some(only.start()),
        _ => None,
    }
}

/// Gives `"a"`, `[a-z_]` or `[^"]`.
pub fn spell(set: &ClassUnicode) -> String {
    if let Some(only) = only_member(set) {
        return format!("\"{}\"", escaped(only, "\""));
    }
    let (is_negated, members) = or_complement(set);
    let ranges = spell_ranges(&members, |c| escaped(c, "[]^-"));
    format!("[{}{ranges}]", if is_negated { "^" } else { "" })
}

/// Returns the set, or `true` and its complement where that is the usual way to write it.
pub(crate) fn or_complement(set: &ClassUnicode) -> (bool, ClassUnicode) {
    let mut others = set.clone();
    others.negate();
    let is_negated =
        set.ranges().last().is_some_and(|it| it.end() == char::MAX) && !others.ranges().is_empty();
    if is_negated { (true, others) } else { (false, set.clone()) }
}

/// Gives what goes between the brackets.
pub(crate) fn spell_ranges(set: &ClassUnicode, escaped: impl Fn(char) -> String) -> String {
    let mut spelled = String::new();
    for range in set.iter() {
        let [first, last] = [range.start(), range.end()].map(&escaped);
        let _ = match range.len() {
            1 => write!(spelled, "{first}"),
            2 => write!(spelled, "{first}{last}"),
            _ => write!(spelled, "{first}-{last}"),
        };
    }
    spelled
}

/// Whether the two have a character in common.
pub(crate) fn meet(one: &ClassUnicode, other: &ClassUnicode) -> bool {
    let ranges = other.ranges();
    one.iter().any(|range| {
        let next = ranges.get(ranges.partition_point(|it| it.end() < range.start()));
        next.is_some_and(|it| it.start() <= range.end())
    })
}

/// Returns the characters that a match can start with.
pub(crate) fn first_of(hir: &Hir) -> ClassUnicode {
    let mut first = positions(hir).into_iter().flatten().next().unwrap_or_else(ClassUnicode::empty);
    for part in hir.kind().subs() {
        first.union(&first_of(part));
        if matches!(hir.kind(), HirKind::Concat(_)) && part.properties().minimum_len() != Some(0) {
            break;
        }
    }
    first
}

/// What cannot be seen gets an escape that regular expressions and GBNF both read.
pub(crate) fn escaped(c: char, marks: &str) -> String {
    match c {
        '\n' | '\r' | '\t' | '\\' => c.escape_default().to_string(),
        '^' if marks.contains(c) => r"\x5E".to_owned(),
        _ if marks.contains(c) => format!("\\{c}"),
        _ if is_visible(c) => c.to_string(),
        ..='\u{ff}' => format!("\\x{:02X}", u32::from(c)),
        ..='\u{ffff}' => format!("\\u{:04X}", u32::from(c)),
        _ => format!("\\U{:08X}", u32::from(c)),
    }
}

pub fn is_visible(c: char) -> bool {
    c == ' '
        || c.is_ascii_graphic()
        || (!c.is_ascii() && c.escape_debug().len() == 1 && !c.is_whitespace())
}

/// Returns the next code of a character, which skips the surrogates.
fn successor(c: char) -> u32 {
    if c == '\u{d7ff}' { 0xE000 } else { u32::from(c) + 1 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_characters_share_a_block_exactly_if_no_set_tells_them_apart() {
        let mut rng = fastrand::Rng::with_seed(1);
        let characters: Vec<_> = ('a'..='f').chain(['\u{d7ff}', '\u{e000}', char::MAX]).collect();
        for _ in 0..300 {
            let mut range = || {
                let [one, other] = [(); 2].map(|()| characters[rng.usize(..characters.len())]);
                ClassUnicodeRange::new(one, other)
            };
            let sets = [(); 3].map(|()| ClassUnicode::new([range(), range()]));
            let partition = Partition::new(&sets, usize::MAX).unwrap();
            let memberships = |c| {
                sets.each_ref().map(|set| set.iter().any(|it| (it.start()..=it.end()).contains(&c)))
            };
            for &one in &characters {
                for &other in &characters {
                    assert_eq!(
                        partition.block_of(one) == partition.block_of(other),
                        memberships(one) == memberships(other)
                    );
                }
                let is_in = |set| {
                    partition.block_of(one).is_some_and(|it| partition.blocks_in(set).contains(&it))
                };
                assert_eq!(sets.each_ref().map(is_in), memberships(one));
            }
        }
    }

    #[test]
    fn a_set_is_spelled_as_merged_ranges() {
        let spelled = |regex| spell(&positions(&regex_syntax::parse(regex).unwrap()).unwrap()[0]);
        assert_eq!(
            ["[a-fg-z_]", "[^\n\"]", "\u{1b}", r"[\^\-]"].map(spelled),
            ["[_a-z]", r#"[^\n"]"#, r#""\x1B""#, r"[\-\x5E]"]
        );
    }
}
