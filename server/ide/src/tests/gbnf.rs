use cfg_theory::Budget;
use expect_test::expect;

use crate::testing::{accepts, problems_of, read_as};
use crate::transformations::NamedTransformation;

fn transformed(name: &str, text: &str) -> String {
    let source = read_as("g.gbnf", text);
    let rewrite =
        NamedTransformation::called(name).unwrap().rewrite(&source, &mut Budget::new(u64::MAX));
    source.edited(&rewrite.unwrap().edits).text
}

#[test]
fn every_spelling_matches_its_characters() {
    let source = read_as(
        "g.gbnf",
        r##"
        eps ::= [#xa\]]--hash# A comment.
--hash ::= "#"
root ::=
  eps {2,} "\\n\n\[" (
"\u00e9".

  | <think>
)+? "x"{0}
"##,
    );
    assert_eq!(source.problems, []);
    assert_eq!(
        ["x#]#\\n\n[", "##a#\\n\n[é\n<think>", "x#\\n\n[", "x#]#\\n\n[x"]
            .map(|it| accepts(&source, it)),
        [true, true, false, false]
    );
}

#[test]
fn what_llama_cpp_refuses_is_an_error() {
    let source =
        read_as("g.gbnf", "a_b ::= 'x' [\\d] \"\\x4\" { c }\n  | c |\nc ::= \"c\"\nc ::= \"d\"\n");
    expect![[r#"
        a_b: llama.cpp allows only ASCII letters, digits and `-` in a name, and not `_`
        a_b: llama.cpp starts at a rule named `root`, and there is none
        ': `'` means nothing in GBNF; text stands between double quotes
        ': `'` means nothing in GBNF; text stands between double quotes
        [\d]: llama.cpp does not know the escape `\d`
        "\x4": expected 2 hexadecimal digits after `\x`
        { c }: expected a count after a symbol, as in `x{2}`, `x{2,}` or `x{2,5}`
        |: llama.cpp ends a rule with its line, unless that ends in `|` or a `(` is open; expected a new rule
        |: llama.cpp reads on into the next rule here; write `""` for an empty alternative
        c: llama.cpp keeps only the last rule of `c`; join them with `|`
    "#]].assert_eq(&problems_of(&source));
}

#[test]
fn a_rewrite_keeps_literals_and_classes_and_the_name_of_the_start() {
    expect![[r#"
        root ::= [a-z] root-tail |
          "a" root-tail
        root-tail ::= "+=" [a-z]+ root-tail |
                      ""
    "#]]
    .assert_eq(&transformed(
        "remove-left-recursion",
        "root ::= root \"+=\" [a-z]+ |\n  [a-z] | \"a\"\n",
    ));
    expect![[r#"
        root ::= t-e root-part | t-e t-lbracket-caret-rparen | ""
        root-body ::= t-e root-part | t-e t-lbracket-caret-rparen
        t-e ::= "é("
        t-lbracket-caret-rparen ::= [^)]
        root-part ::= root-body t-lbracket-caret-rparen
    "#]]
    .assert_eq(&transformed("cnf", "root ::= \"é(\" root [^)] | \"\"\n"));
}
