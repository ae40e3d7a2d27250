use expect_test::expect;

use super::*;
use crate::testing::{after_action, check_action, fixture, read, snapshot};
use crate::text::{Edit, apply_edits};

const SUMS: &str = "E -> E + E | ( E ) | id\n";

/// The last line of the text, after each completion in turn.
fn completed(text: &str) -> Option<Vec<String>> {
    let (snapshot, cursor) = fixture(text);
    let offered = completions(&snapshot, cursor.start())?.into_iter();
    let texts =
        offered.map(|it| apply_edits(&snapshot.source.text, &[Edit::replace(it.span, it.text)]));
    Some(texts.map(|text| text.split_once("accept ").unwrap().1.trim_end().to_owned()).collect())
}

#[test]
fn a_hint_gives_the_result_before_and_after_the_background_check() {
    let examples = ["accept id+id+id", "accept id +", "reject id id", "reject x", "accept E + id"];
    let text = examples.iter().fold(SUMS.to_owned(), |text, it| format!("{text}# cfg: {it}\n"));
    let labels = |snapshot: Snapshot| -> String {
        hints(&snapshot, snapshot.source.whole()).into_iter().map(|it| it.label + "\n").collect()
    };
    let unchecked = labels(Snapshot::new(read(&text), Default::default(), None));
    expect![[r#"
        ✓ accepted with 2 trees
        ✗ rejected at the end
        ✓ rejected at word 2
        ✓ rejected at word 1, which is not a terminal
        ✓ accepted as a sentential form with 1 tree
    "#]]
    .assert_eq(&unchecked);
    assert_eq!(labels(snapshot(&text)), unchecked);
}

#[test]
fn hover_draws_the_tree_or_says_what_was_expected() {
    let markdown = |example: &str| {
        let (snapshot, cursor) = fixture(&format!("{SUMS}# cfg: {example}\n"));
        hover(&snapshot, cursor.start()).unwrap().markup.markdown().to_owned() + "\n"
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
        Rejected at word 2, `id`: expected `+` or the end of input.
    "#]]
    .assert_eq(&markdown("reject id $0id"));
}

#[test]
fn completion_offers_just_what_may_come_next() {
    let after = |typed: &str| completed(&format!("{SUMS}# cfg: accept {typed}\n")).unwrap();
    assert_eq!(after("$0"), ["(", "id"]);
    assert_eq!(after("( id $0"), ["( id +", "( id )"]);
    assert_eq!(after("id + i$0 + id"), ["id + ( + id", "id + id + id"]);
    assert_eq!(after("id +$0"), ["id + (", "id + id"]);
    assert_eq!(after("id id $0"), [""; 0]);
    assert_eq!(completed("S -> aSb | ε\n# cfg: accept aa$0").unwrap(), ["aaa", "aab"]);
    assert_eq!(completed("S -> a\n# cfg: accept$0"), None);
    assert_eq!(completed("S -> a$0 # cfg: accept a"), None);
}

#[test]
fn the_action_adds_sentences_that_are_not_there_yet() {
    check_action(
        "accept",
        "S -> $0a | b b | ε",
        "S -> a | b b | ε\n\n# cfg: accept ε\n# cfg: accept a\n# cfg: accept b b",
    );
    check_action(
        "accept",
        "# cfg: accept a\r\nS -> $0'a' | 'b c'\r\n",
        "# cfg: accept a\r\n# cfg: accept 'b c'\r\nS -> 'a' | 'b c'\r\n",
    );
    let refusal = after_action("accept", "S -> $0a\n# cfg: accept a\n");
    assert_eq!(refusal, Err("every sentence has an example already".to_owned()));
}
