use super::*;
use crate::testing::snapshot;

#[test]
fn fixes_with_equal_titles_are_both_offered_and_equal_fixes_once() {
    let snapshot = snapshot("S -> a S 0.25 | b -> c\n");
    let offered = at(&snapshot, snapshot.source.whole(), &|kind| kind == QUICK_FIX);
    let count = |title| offered.iter().filter(|it| it.title == title).count();
    assert_eq!([count("Quote it as a terminal"), count("Allow `notation` in this file")], [2, 1]);
}
