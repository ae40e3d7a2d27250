use expect_test::expect;

use crate::testing::{accepts, check_diagnostics, read};

#[test]
fn a_name_that_only_a_mark_uses_is_reachable() {
    let text = "%token NEG n -\n%precedence NEG\nE -> - E %prec NEG | n";
    check_diagnostics("unreachable", text, expect![]);
}

#[test]
fn a_literal_and_a_class_that_are_spelled_alike_match_their_own_texts() {
    let source = read("S -> \"[a-z]\" | [a-z]");
    assert!(["q", "[a-z]"].iter().all(|text| accepts(&source, text)));
}
