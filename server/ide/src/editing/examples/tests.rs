use cfg_base::present::markdown;
use expect_test::expect;

use super::*;
use crate::testing::{fixture, read, snapshot};

const SUMS: &str = "E -> E + E | ( E ) | id\n";

#[test]
fn a_hint_gives_the_result_before_and_after_the_background_check() {
    let examples = ["accept id+id+id", "accept id +", "reject id id", "reject x", "accept E + id"];
    let text = examples.iter().fold(SUMS.to_owned(), |text, it| format!("{text}# cfg: {it}\n"));
    let labels = |snapshot: Snapshot| -> String {
        hints(&snapshot, snapshot.source.whole()).into_iter().map(|it| it.1 + "\n").collect()
    };
    let unchecked = labels(Snapshot::new(read(&text), Default::default(), None));
    expect![[r#"
        ✓ accepted with 2 trees
        ✗ rejected at the end
        ✓ rejected at symbol 2
        ✓ rejected at symbol 1, which is not a terminal
        ✓ accepted as a sentential form with 1 tree
    "#]]
    .assert_eq(&unchecked);
    assert_eq!(labels(snapshot(&text)), unchecked);
}

#[test]
fn hover_draws_the_tree_or_says_what_was_expected() {
    let markdown = |example: &str| {
        let (snapshot, cursor) = fixture(&format!("{SUMS}# cfg: {example}\n"));
        markdown::blocks(&hover(&snapshot, cursor.start()).unwrap().1) + "\n"
    };
    expect![[r#"
        Accepted with 1 tree.

        ```text
            E
        ┌───┼──┐
        E   +  E
        │      │
        id     id
        ```
    "#]]
    .assert_eq(&markdown("accept id $0+ id"));
    expect![[r#"
        Rejected at symbol 2, `id`: expected `+` or the end of input.
    "#]]
    .assert_eq(&markdown("reject id $0id"));
}
