use cfg_theory::Budget;
use expect_test::expect;

use crate::sentences::Tester;
use crate::testing::read;

fn draw(grammar: &str, sentence: &str, width: usize) -> String {
    let source = read(grammar);
    let attempt = Tester::new(&source).attempt(sentence, 1, &mut Budget::new(1 << 24));
    source.printer().tree(&attempt.unwrap().trees()[0]).text(width) + "\n"
}

#[test]
fn a_tree_is_drawn_from_the_top_if_it_fits() {
    let grammar = "S -> 猫 S dog S | ε\n";
    expect![[r#"
                    S
        ┌─────────┬─┴───────┬───┐
        猫        S        dog  S
            ┌───┬─┴─┬───┐       │
            猫  S  dog  S       ε
                │       │
                ε       ε
    "#]]
    .assert_eq(&draw(grammar, "猫 猫 dog dog", 80));
    expect![[r#"
        S
        ├─ 猫
        ├─ S
        │  ├─ 猫
        │  ├─ S
        │  │  └─ ε
        │  ├─ dog
        │  └─ S
        │     └─ ε
        ├─ dog
        └─ S
           └─ ε
    "#]]
    .assert_eq(&draw(grammar, "猫 猫 dog dog", 10));
}

#[test]
fn a_repeat_is_one_node_named_by_its_text() {
    expect![[r#"
                 list
           ┌──────┴───────┐
          "x"+       { "," "y" }
         ┌─┴──┐    ┌────┬─┴──┬────┐
        "x"  "x"  ","  "y"  ","  "y"
    "#]]
    .assert_eq(&draw("list -> \"x\"+ { \",\" \"y\" }\n", "x x , y , y", 80));
}

#[test]
fn a_deep_tree_takes_linear_space() {
    assert!(draw("L -> x L | x\n", &"x ".repeat(5000), 80).len() < 5000 * 300);
}
