use expect_test::expect;

use super::CHECKS;
use crate::testing::{plain_form, read};

const DOUBTFUL: [&str; 32] = [
    "Title\nS -> a S | b\n",
    "S a S\nS b\n",
    "S:\n  a T\n  b\nT:\n  c\n  d\n",
    "S -> a S   S -> b\n",
    "S -> a S { $$ = $1 } | b\n",
    "S -> a S S -> b\n",
    "S ->\n  | a S\nT -> b\n",
    "R -> R | C\nR -> C\nC -> C K\nC -> K\nK -> a\nK -> b\n",
    "Rest -> | x Rest\nRest -> x\n",
    "s = 'a' s / 'b'\n",
    "S -> aS / b\n",
    "S → aA\nA → bS | c.\n",
    "S -> a S (* more *) | b\n",
    "S -> a S | #\n",
    "S -> T # T\nT -> a\n",
    "S -> aS | e\n",
    "S -> aSb | ∈\n",
    "S -> a S 0.25 | b 0.75\n",
    "S -> a S 0.25 | b\n",
    "S -> x [0-9]\n",
    "D -> 0 | ... | 9\n",
    "s = t - '(' ;\nt = s? ;\n",
    "list -> item* end\n",
    "Sum -> num ( + num )*\n",
    "E -> E + E | \"(\" E \")\"\n",
    "s = '(' s , s ')' | 'x'\n",
    "s = a, s, b | c ;\n",
    "S -> A B ;\nA -> a\nB -> C ;\nC -> c ;\n",
    "pair = \"a\" ! tail ;\ntail = \"b\" ;\n",
    "S -> ab | ba\n",
    "S -> She V\nV -> runs\n",
    "S -> <S> S | ε\n",
];

#[test]
fn the_first_fix_keeps_the_grammar_and_either_settles_the_doubt() {
    assert_eq!(DOUBTFUL.len(), CHECKS.len());
    let mut shown = String::new();
    for (text, check) in DOUBTFUL.into_iter().zip(CHECKS) {
        let source = read(text);
        assert_eq!(
            source.doubts.iter().map(|it| it.name).collect::<Vec<_>>(),
            [check.name],
            "{text}"
        );
        let doubt = &source.doubts[0];
        shown += &format!("{}. {}\n", doubt.reading, doubt.remark);
        for (index, fix) in doubt.fixes.iter().enumerate() {
            let fixed = source.edited(&(fix.edits)(&source, &doubt.places).unwrap());
            let is_settled = fixed.doubts.iter().all(|it| it.name != doubt.name);
            assert!(is_settled || fixed.text.contains("allow notation"), "{}", fixed.text);
            if index == 0 {
                assert_eq!(
                    (plain_form(&fixed), &fixed.problems),
                    (plain_form(&source), &Vec::new())
                );
            } else {
                shown +=
                    &format!("  {} => {}\n", fix.title, plain_form(&fixed).replace('\n', "; "));
            }
        }
    }
    expect![].assert_eq(&shown);
}
