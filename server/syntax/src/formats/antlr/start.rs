//! ANTLR can start at any rule, so the one that is meant has to be told from the others.

use std::cmp::Reverse;

use cfg_base::text::Span;
use rustc_hash::FxHashMap;

use super::file::Located;
use crate::ast::NameKind;
use crate::formats::assembly::Assembly;

/// Each of these is tried with a walk through the whole grammar.
const MOST_CANDIDATES: usize = 32;

/// Every unused rule that holds `EOF` is a start. The first of those that reach the most is the
/// start symbol. Without any, that is sought among the first rule, the unused, and those with `EOF`.
pub(super) fn add(rules: &[Located<'_>], assembly: &mut Assembly<'_>) {
    let indices: FxHashMap<_, _> = rules.iter().enumerate().map(|it| (it.1.name(), it.0)).collect();
    let mut uses = vec![Vec::new(); rules.len()];
    let (mut is_used, mut holds_end) = (vec![false; rules.len()], vec![false; rules.len()]);
    for (user, located) in rules.iter().enumerate() {
        for name in located.names().into_iter().map(|it| located.text_of(it)) {
            holds_end[user] |= name == "EOF";
            if let Some(&used) = indices.get(name).filter(|&&it| it != user) {
                uses[user].push(used);
                is_used[used] = true;
            }
        }
    }
    let all = 0..rules.len();
    let entries: Vec<_> = all.clone().filter(|&it| holds_end[it] && !is_used[it]).collect();
    let mut candidates = entries.clone();
    if candidates.is_empty() {
        candidates.extend(all.filter(|&it| it == 0 || holds_end[it] || !is_used[it]));
    }
    // Entry points for a file and for a part of one reach nearly the same rules, and count as equal.
    let reaches: Vec<_> =
        candidates.iter().take(MOST_CANDIDATES).map(|&it| (it, reach(&uses, it))).collect();
    let most = reaches.iter().map(|it| it.1).max().unwrap_or(0);
    let widest = reaches.iter().filter(|it| it.1 * 10 >= most * 9).map(|it| it.0);
    let start = widest.max_by_key(|&it| (holds_end[it], Reverse(it)));
    for index in start.into_iter().chain(entries) {
        let name = assembly.reference(Span::default(), rules[index].name(), NameKind::Nonterminal);
        assembly.reading.ast.starts.push(name.name);
    }
}

/// Counts the rules that `root` leads to.
fn reach(uses: &[Vec<usize>], root: usize) -> usize {
    let (mut is_seen, mut pending) = (vec![false; uses.len()], vec![root]);
    while let Some(index) = pending.pop() {
        if !is_seen[index] {
            is_seen[index] = true;
            pending.extend(&uses[index]);
        }
    }
    is_seen.into_iter().filter(|&it| it).count()
}
