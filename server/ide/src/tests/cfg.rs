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

#[test]
fn the_standards_are_read_as_they_are_written() {
    for (rules, accepted, rejected) in [
        (r"ref ::= '<' ([^<>\]-[#x00-#x20])* '>'", "<a>", r"<\>"),
        (r#"escape ::= '\' [tn\"']"#, r"\\", r"\a"),
        ("mark ::= 'a' [-'()+,./] [\"']", "a'\"", "aa'"),
        ("s ::= 'a' t [WFC: One] | 'b' [ vc: Two words ]\n   [VC: Three]\nt ::= 'c'", "ac", "a"),
        (r#"long name = "x", longname | "y", lo ng name | "z" ;"#, "xyz", "x"),
        (r"S -> 'a\' | 'b'", r"a\", "a"),
    ] {
        let source = read(rules);
        assert_eq!(source.problems, [], "{rules}");
        let verdicts = [accepted, rejected].map(|text| accepts(&source, text));
        assert_eq!(verdicts, [true, false], "{rules}");
    }
}
