use cfg_theory::Budget;
use expect_test::expect;

use crate::actions::Effect;
use crate::settings::Severity;
use crate::testing::{accepts, problems_of, random_edit, read_as};
use crate::transformations::NamedTransformation;
use crate::{Snapshot, diagnostics};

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
fn strings_and_classes_are_those_of_llama_cpp() {
    let source = read_as("g.gbnf", "root ::= \"a\nb\" [] [^] [+--] [x-] \"c\"?{2}{1,}");
    assert_eq!(source.problems, []);
    assert_eq!(
        ["a\nb,-ccc", "a\nb+x", "a\nb^+x"].map(|text| accepts(&source, text)),
        [true, true, false]
    );
}

#[test]
fn any_text_is_read() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..100 {
        let mut source = read_as("g.gbnf", "root ::= (a | \"é\\n\"){2,} [^a-z]\na ::= <t> . # c\n");
        for _ in 0..20 {
            source = source.reread(random_edit(&mut rng, &source.text));
            let mut pairs = source.occurrences().windows(2);
            assert!(pairs.all(|pair| pair[0].span.end() <= pair[1].span.start()));
        }
    }
}

#[test]
fn what_llama_cpp_refuses_is_an_error() {
    let source = read_as(
        "g.gbnf",
        r#"a_b ::= [\d] "\x4" ""*
  | c |
c ::= 'x'
c ::= "d" { c }
d := "d"
e ::= "e"{3,2}
f ::= ("f"
g ::= "g
h ::= [h
"#,
    );
    expect![[r#"
        a_b: llama.cpp allows only ASCII letters, digits and `-` in a name, and not `_`
        a_b: llama.cpp starts at a rule named `root`, and there is none
        [\d]: llama.cpp does not know the escape `\d`
        "\x4": expected 2 hexadecimal digits after `\x`
        ""*: llama.cpp refuses a repeat of the empty string
        |: llama.cpp ends a rule with its line, unless that ends in `|` or a `(` is open; expected a new rule
        |: llama.cpp reads on into the next rule here; write `""` for an empty alternative
        ': `'` means nothing in GBNF; text stands between double quotes
        { c: expected a count after a symbol, as in `x{2}`, `x{2,}` or `x{2,5}`
        :: expected `::=`, but this is `:`
        {3,2}: the least count is greater than the most
        (: this `(` is never closed: expected `)`
        "g: this string is never closed: expected `"`
        [h: this class is never closed: expected `]`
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

fn snapshot(text: &str) -> Snapshot {
    Snapshot::new(read_as("g.gbnf", text), Default::default(), None)
}

fn loads(text: &str) -> bool {
    diagnostics::all(&snapshot(text), None).iter().all(|found| found.severity != Severity::Error)
}

/// The verdicts are those of llama.cpp b9222.
#[test]
fn only_what_llama_cpp_refuses_is_an_error() {
    for (rules, expected) in [
        (r#"("a"?)*"#, true),
        (r#"(gap | "a")+"#, true),
        ("gap*", true),
        (r#"gap root | "a""#, true),
        (r#"("a" | "")*"#, false),
        (r#""a"?*"#, false),
        (r#""b"? root | "a""#, false),
        (r#""a"{1999}"#, true),
        (r#""a"{2000}"#, false),
        (r#""a"{50}{40}"#, false),
        (r#"([a-z]{1,50} " "){1,39}"#, true),
        (r#"([a-z]{1,50} " "){1,40}"#, false),
        ("(gap){1000}", false),
        ("gap (gap){1000}", true),
    ] {
        assert_eq!(loads(&format!("root ::= {rules}\ngap ::= [ ]*\n")), expected, "{rules}");
    }
    assert!(!loads("\u{feff}root ::= \"a\"\n"));
}

#[test]
fn the_last_rule_of_a_name_holds() {
    let source = read_as("g.gbnf", "root ::= \"a\"\nroot ::= \"b\"\n");
    assert_eq!(["a", "b"].map(|text| accepts(&source, text)), [false, true]);
    assert_eq!((source.problems.len(), source.doubts.len()), (0, 1));
}

#[test]
fn converted_counts_stay_within_the_limit() {
    let gbnf = cfg_syntax::DIALECTS.iter().find(|dialect| dialect.name == "gbnf").unwrap();
    let source = read_as("g.abnf", "s = 2001*4100\"1\" / 1*50(1*50\"2\" \",\")\n");
    let text = source.convert(gbnf, "G", &Default::default()).ok().unwrap().text;
    assert!(loads(&text), "{text}");
    let converted = read_as("g.gbnf", &text);
    assert_eq!(
        [2000, 2001, 3001, 4100, 4101].map(|length| accepts(&converted, &"1".repeat(length))),
        [false, true, true, true, false]
    );
    assert!(accepts(&converted, &"22,".repeat(50)));
}

#[test]
fn endless_white_space_gets_a_bound() {
    let text = r#"root ::= a [ ]+ "x" [^"]* (" " | "y")* b [ ]+ c
a ::= ([ \t\n] a)?
b ::= (" " | "\n"){2,}
c ::= | " " | "\n" [ \t]{0,20}
unused ::= "\t"*
"#;
    let snapshot = snapshot(text);
    let fixes = diagnostics::fixes_at(&snapshot, snapshot.source.whole());
    let edits = fixes.into_iter().filter(|fix| fix.id.name == "bound-space").flat_map(|fix| {
        let Effect::Edit(compute) = fix.effect else { panic!("{}", fix.title) };
        compute().unwrap()
    });
    expect![[r#"
        root ::= a [ ]{1,20} "x" [^"]* (" " | "y")* b [ ]{1,20} c
        a ::= [ \t\n]{0,20}
        b ::= (" " | "\n"){2,20}
        c ::= | " " | "\n" [ \t]{0,20}
        unused ::= "\t"*
    "#]]
    .assert_eq(&snapshot.source.edited(&edits.collect::<Vec<_>>()).text);
}
