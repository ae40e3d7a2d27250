use expect_test::expect;

use crate::testing::{accepts, problems_of, random_edit, read, read_as};
use crate::{Snapshot, diagnostics};

#[test]
fn names_and_plain_strings_ignore_case() {
    let source = read_as(
        "g.abnf",
        "   Line = 1*2Word %s\"Z\" crlf ; end\n   word = \"ab\" / %d48.49\n     / %x2B-2D\n   WORD =/ 2BIT \"\" 0<never>\n",
    );
    assert_eq!(source.problems, []);
    assert_eq!(
        ["aB,Z\r\n", "0110Z\r\n", "abz\r\n", "+++Z\r\n", "Z\r\n"].map(|it| accepts(&source, it)),
        [true, true, false, false, false]
    );
}

#[test]
fn a_file_may_have_its_own_core_rule() {
    let source = read_as("g.abnf", "s = DIGIT\ndigit = \"x\"\n");
    assert_eq!(["x", "1"].map(|it| accepts(&source, it)), [true, false]);
}

#[test]
fn helpers_are_spelled_as_in_the_file() {
    let source = read_as("g.abnf", "s = 1*2(\"a\" / s) [3s] *s\n");
    expect![[r#"s = 1*2( "a" / s ) [ 3s ] *s"#]].assert_eq(
        &source.printer().production(source.grammar.productions().next().unwrap().id).to_string(),
    );
}

#[test]
fn an_error_costs_one_rule() {
    let source = read_as(
        "g.abnf",
        "s = a b c d\na = (\"x\"\nb = %x39-30\nhalf\nc = \"x\" | \"y\"\nd = 3*2s\ns = \"\"\n",
    );
    expect![[r#"
        "x": expected `)` after this
        %x39-30: this range ends before it starts
        half: expected `=` after this
        |: ABNF has `/` between alternatives
        3*2: the least count is greater than the most
        =: `s` has a rule already; `=/` adds alternatives to it
    "#]]
    .assert_eq(&problems_of(&source));
    assert!(source.grammar.nonterminals().all(|it| !source.map.is_undefined(&source.grammar, it)));
}

#[test]
fn abnf_is_detected_under_another_name() {
    let format_of = |text| read(text).file_format.name;
    assert_eq!(format_of("; Numbers\nnumber = 1*digit\ndigit = %x30-39\n"), "abnf");
    for abnf in [
        "list = item *( \",\" item )\nitem = \"x\"\n",
        "list ::= item *(\",\" item) | \"none\"\nitem ::= \"x\"\n",
        "year = 4DIGIT\n",
        "word = \"x\" 1*2word\n",
    ] {
        assert_eq!(format_of(abnf), "abnf", "{abnf}");
    }
    assert_eq!(format_of("row = 3*\"x\";\nrows = row row;\n"), "cfg");
    assert_eq!(format_of("list = item* (\",\" item)\nitem = \"x\" *item\n"), "cfg");
    assert_eq!(format_of("E = E *T | T\nT = id\n"), "cfg");
    assert_eq!(format_of("sum = sum \"/\" n | n\nn = \"1\" n*\n"), "cfg");
    assert_eq!(format_of("size = 2*width\nformat = %d4\n[more]\npath = a/b\n!"), "cfg");
}

#[test]
fn every_unused_rule_is_judged() {
    let text = "; cfg: target lalr1\nage = 1*DIGIT\nlist = *item\nitem = 1*ALPHA\n";
    let snapshot = Snapshot::new(read_as("g.abnf", text), Default::default(), None);
    let snapshot = snapshot.searched().unwrap();
    let codes = diagnostics::all(&snapshot, None).into_iter().map(|found| found.kind.code);
    expect!["ambiguous lr-conflict"].assert_eq(&Vec::from_iter(codes).join(" "));
}

#[test]
fn any_text_is_read() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..50 {
        let mut source = read_as("g.abnf", "s = 1*(a / \"x\") [%x41-5A]\na = <é> s ; c\n");
        for _ in 0..20 {
            source = source.reread(random_edit(&mut rng, &source.text));
            assert!(
                source
                    .occurrences()
                    .windows(2)
                    .all(|pair| pair[0].span.end() <= pair[1].span.start())
            );
        }
    }
}

#[test]
fn a_core_rule_can_be_extended_and_a_name_can_stand_in_angle_brackets() {
    let source = read_as("g.abnf", "s = <w> <SP> digit\nDIGIT =/ \"x\"\nw = \"a\" / h\nh = <h>\n");
    assert_eq!(source.problems, []);
    assert_eq!(["a 1", "a x", "a y"].map(|text| accepts(&source, text)), [true, true, false]);
    assert_eq!(source.lexer.opaque.iter().count(), 1);
}

#[test]
fn lists_are_those_of_http() {
    let source = read_as("g.abnf", "s = \"(\" #ALPHA \")\" / 2#3(1#DIGIT \";\")\n");
    assert_eq!(source.problems, []);
    assert_eq!(
        ["()", "(a ,\tb,c)", "1;, 2,3;", "(a b)", "1;", "1;,2;,3;,4;"]
            .map(|text| accepts(&source, text)),
        [true, true, true, false, false, false]
    );
    assert_eq!(read_as("g.abnf", "s = t\n# t\nt = s\n#s\n").problems.len(), 2);
    let nested = format!("s = {}s{}", "#(".repeat(60), ")".repeat(60));
    assert!(read_as("g.abnf", &nested).failure.is_some());
}
