use cfg_theory::classes::Class;
use expect_test::expect;

use super::*;
use crate::testing::{read, snapshot};

fn grade(answer: &str, submission: &str, required: &[Requirement]) -> Grade {
    Grade::new(String::new(), &read(answer), &snapshot(submission), required, 1)
}

#[test]
fn a_submission_is_judged_by_its_language_and_its_form() {
    let graded = |text| {
        let grade = grade("S -> aSbS | ε", text, &[Requirement::Unambiguous]);
        (grade.verdict, grade.unmet.len(), grade.passed)
    };
    assert_eq!(graded("X -> aXbX | ε"), (Verdict::Equal, 0, true));
    assert_eq!(graded("S -> SS | aSb | ε"), (Verdict::SameUpToLength, 1, false));
    assert_eq!(graded("S -> aSb | ε"), (Verdict::Different, 0, false));
    assert_eq!(graded("S -> aSbS | ε\nS -> 'a"), (Verdict::Unreadable, 0, false));
}

#[test]
fn a_requirement_passes_only_if_it_is_known_to_be_met() {
    let against_itself = |text, requirement| grade(text, text, &[requirement]);
    let marks = [Requirement::Ll2, Requirement::Ll3]
        .map(|requirement| against_itself("S -> a a b | a a c", requirement).mark());
    assert_eq!(marks, [Mark::Fail, Mark::Pass]);
    let settled = against_itself("%left +\nE -> E + E | n", Requirement::Unambiguous);
    assert!(settled.passed && settled.note.unwrap().contains("only by precedence"));
    let open =
        against_itself("S -> A | B\nA -> aAb | ab\nB -> aBbb | abb", Requirement::Unambiguous);
    assert_eq!(open.mark(), Mark::Undecided);
}

#[test]
fn a_submission_that_cannot_be_compared_does_not_pass() {
    let grade = grade("S -> 'ab' | 'a' 'b'", "S -> 'a' 'b'", &[]);
    assert_eq!((grade.verdict, grade.mark()), (Verdict::Undecided, Mark::Undecided));
}

#[test]
fn the_reasons_name_the_cause() {
    let cases: [(&str, &[Requirement]); 5] = [
        ("S -> a S b", &[]),
        ("S -> a S b | a b", &[Requirement::Class(Class::Cnf), Requirement::Ll2]),
        ("S -> a a S b b | a b | a a b b", &[Requirement::Ll2]),
        ("S -> a S b | a b | a a b b", &[Requirement::Unambiguous]),
        ("S -> T b\nT -> a S b | a b\nU -> a U b | a b", &[]),
    ];
    let reasons = cases.map(|(submission, required)| {
        Text::joined(grade("S -> a S b | a b", submission, required).reasons, "; ").to_string()
    });
    expect![[r#"
        its language is empty, since `S` derives no sentence; lacks `a b`
        proved equal; not cnf: `S -> a S b` is neither two nonterminals nor one terminal
        proved equal; not ll2: 2 terminals do not tell `S -> a a S b b` from `S -> a a b b`
        proved equal; not unambiguous: `S` derives `a a b b` in two ways
        lacks `a b`; wrongly has `a b b`; with `U` as the start symbol, its language would pass"#]]
    .assert_eq(&reasons.join("\n"));
}
