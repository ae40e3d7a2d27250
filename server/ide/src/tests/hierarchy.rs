use cfg_theory::Budget;

use crate::defects::Defect;
use crate::sentences::Tester;
use crate::testing::snapshot;

fn messages(text: &str) -> Vec<String> {
    let snapshot = snapshot(text);
    assert_eq!(snapshot.defects.having(Defect::Undefined).count(), 0);
    snapshot.source.problems.iter().map(|it| it.message.to_string()).collect()
}

#[test]
fn one_message_names_the_type() {
    let rules = "S -> aSBC | aBC\nCB -> BC\naB -> ab\nbC -> bc\n";
    for (text, expected) in [
        (rules.to_owned(), "lines 3 and 4. The grammar is of Chomsky type 1"),
        (format!("Z -> S | ε\n{rules}"), "type 1"),
        (format!("{rules}cC -> cc | c\n"), "type 0 (unrestricted), since line 5"),
        (format!("{rules}S -> ε\n"), "type 0 (unrestricted), since line 5"),
        ("S -> a B c\na B -> b\n".to_owned(), "type 0"),
    ] {
        let messages = messages(&text);
        assert!(matches!(&messages[..], [only] if only.contains(expected)), "{messages:?}");
    }
}

#[test]
fn such_a_grammar_gets_no_verdict() {
    let snapshot = snapshot("S -> ABS | AB\nAB -> BA\nA -> a\nB -> b\n").searched().unwrap();
    assert!(snapshot.ambiguity.as_ref().unwrap().verdict.is_none());
    let attempt = Tester::new(&snapshot.source).attempt("ba", 1, &mut Budget::new(u64::MAX));
    assert_eq!(attempt.unwrap().verdict(), None);
}

#[test]
fn a_left_side_without_a_nonterminal_is_of_no_type() {
    assert!(messages("S -> a S | b\na b -> b a\n")[0].contains("exactly one nonterminal"));
}
