use cfg_syntax::{ReadFailure, Source};
use expect_test::expect;

use crate::testing::{accepts, plain_form, problems_of, random_edit, read, read_as};

fn lark(text: &str) -> Source {
    read_as("g.lark", text)
}

#[track_caller]
fn check_texts(grammar: &str, accepted: &[&str], rejected: &[&str]) {
    let source = lark(grammar);
    assert_eq!((problems_of(&source).as_str(), &source.lexer.faults[..]), ("", &[][..]));
    accepted.iter().for_each(|it| assert!(accepts(&source, it), "{it:?} is rejected"));
    rejected.iter().for_each(|it| assert!(!accepts(&source, it), "{it:?} is accepted"));
}

#[test]
fn rules_go_on_after_comments_and_start_at_start() {
    let grammar = "?item.2: \"a\"~2..3 -> some // One.\r\n  # Two.\n\n  | \"b\" \\\n \"c\"i |\n\
        !start: [item] \".\"\n%extend item: \"0\"..\"9\"";
    check_texts(grammar, &["aa.", "bC.", ".", "7."], &["a.", "aaaa.", "aa"]);
}

#[test]
fn nothing_is_ignored_unless_told_and_no_word_is_a_keyword() {
    check_texts("start: \"if\" /[a-z]+/", &["ifx"], &["if x", "ifx\n"]);
    check_texts("start: \"if\" WORD\n%import common (WORD, WS)\n%ignore WS", &["if x\n"], &["if"]);
}

#[test]
fn a_pattern_takes_its_first_match_but_lark_sorts_a_terminals_choices() {
    check_texts("start: /a|ab/", &["a"], &["ab"]);
    check_texts("start: A\nA: \"a\" | \"ab\"", &["a", "ab"], &[]);
    check_texts("start: A\nA: /a|b/ \"c\"", &["a", "bc"], &["ac"]);
}

#[test]
fn a_priority_and_then_a_string_wins_a_tie() {
    let grammar = |priority| format!("start: A \"1\" | \"x\"i \"2\"\nA{priority}: /[a-z]/");
    check_texts(&grammar(""), &["x2", "y1"], &["x1"]);
    check_texts(&grammar(".2"), &["x1", "X2"], &["x2"]);
}

#[test]
fn regular_expressions_are_pythons() {
    check_texts(r"start: /[][&&a-]{,2}{x}\<\/\101/", &["]&{x}</A", "[-{x}</A"], &["b{x}</A"]);
    check_texts("start: /a [ ] # One.\n  (?P<n>b)(?#Two.)\\Z/xi", &["A b"], &["ab"]);
    check_texts(r#"start: "\\\"\d\x41\n" /[\\"]/"#, &["\\\"\\dA\n\""], &["\\\"\\dA\n\\"]);
}

#[test]
fn the_common_terminals() {
    let grammar = |name| format!("start: T\n%import common.{name} -> T");
    check_texts(&grammar("SIGNED_NUMBER"), &["-1", "1.", "+.5e-3", "2E7"], &[".", "1e", "--1"]);
    check_texts(&grammar("FLOAT"), &["1.5", "1e3", "1.e3"], &["1"]);
    check_texts(&grammar("ESCAPED_STRING"), &[r#""a\"\\""#], &[r#""\""#, "\"\n\"", r#""a"b""#]);
    check_texts(&grammar("C_COMMENT"), &["/* *\n*/"], &["/**/ */"]);
}

#[test]
fn a_string_is_the_terminal_that_is_defined_as_it_and_no_other() {
    let source = lark("start: \"+\" PLUS \"INT\" INT\nPLUS: \"+\"\nINT: /[0-9]/");
    expect![[r#"start -> 'PLUS' 'PLUS' '"INT"' 'INT'"#]].assert_eq(&plain_form(&source));
}

#[test]
fn each_use_of_a_template_is_a_rule() {
    let source = lark(
        "list{x, sep}: x (sep x)*\ntwice{f}: f{\"b\", \";\"}~2\n\
        start: list{\"a\", \",\"} list{twice{list}, \",\"}",
    );
    expect![[r#"
        list{"a", ","} -> 'a' ( "," "a" )*
        list{twice{list}, ","} -> twice{list} ( "," twice{list} )*
        list{"b", ";"} -> 'b' ( ";" "b" )*
        twice{list} -> list{"b", ";"}~2
        start -> list{"a", ","} list{twice{list}, ","}
        ( "," "a" )* -> ',' 'a' ( "," "a" )* | ε
        ( "," twice{list} )* -> ',' twice{list} ( "," twice{list} )* | ε
        ( ";" "b" )* -> ';' 'b' ( ";" "b" )* | ε
        list{"b", ";"}~2 -> list{"b", ";"} list{"b", ";"}"#]]
    .assert_eq(&plain_form(&source));
    assert_eq!(["a,ab;bb,bb", "a;abb"].map(|it| accepts(&source, it)), [true, false]);
}

#[test]
fn growth_without_end_is_past_a_limit() {
    let growing = lark("start: t{\"a\"}\nt{x}: x | t{t{x}}\n");
    assert!(matches!(growing.failure, Some(ReadFailure::TooManyInstances(_))));
    let doubling: String = (0..60).map(|it| format!("A{it}: A{0} A{0}\n", it + 1)).collect();
    let chain: String = (0..5000).map(|it| format!("A{it}: A{}\n", it + 1)).collect();
    for terminals in [doubling + "A60: \"a\"", chain + "A5000: \"a\""] {
        let source = lark(&format!("start: A0\n{terminals}"));
        assert!(source.lexer.obstacle().unwrap().to_string().contains("limit"));
    }
}

#[test]
fn text_is_refused_where_it_cannot_be_cut_up_as_lark_would() {
    let obstacle = |text| lark(text).lexer.obstacle().map(|it| it.to_string()).unwrap_or_default();
    let grammars = [
        "start: A\nA: \"x\" /a(?!b)/",
        "start: _INDENT\n%declare _INDENT",
        "start: sum\n%import .maths.sum",
        "start: \"a\"\nUNUSED: /(?=a)/",
    ];
    expect![[r#"

        `_INDENT` is only declared, so a program makes it
        `sum` is from `.maths`, which is not read
    "#]]
    .assert_eq(&grammars.map(obstacle).join("\n"));
}

#[test]
fn an_error_costs_one_statement() {
    let source = lark(
        "start: a b c d e A B C D\na: (\"x\"\nb: 'x'\nc: /x\nd: t{a, a} \"\\x4\"\ne: t\nt{x}: x\nfooBar: a\n\
        A: \"x\nB: B a A E\nC: \"\"\nD: \"ab\"..\"c\"\nstart: a~3..2\nstart:\n  a a\n%import common.NUM\n%left\n",
    );
    expect![[r#"
        "x": expected `)` after this
        ': Lark's strings stand between double quotes
        /x: this regular expression has no closing `/` in its line
        "\x4": expected 2 hexadecimal digits after `\x`
        t: `t` takes 1 argument, not 0
        foo: a rule's name is all in lower case, and a terminal's in capitals
        "x: this string has no closing quote
        B: `B` is a part of itself, as only a rule may be
        E: `E` is not defined
        "": Lark has no empty terminals; an empty alternative has nothing in it
        "ab".."c": each end of a range is one character, as in `"a".."z"`
        ~3..2: the least count is greater than the most
        start: `start` is defined already; `%extend` adds alternatives to it
        a: expected `:` after this; only a line that starts with `|` goes on
        %left: expected `%import`, `%ignore`, `%declare`, `%override` or `%extend`
    "#]]
    .assert_eq(&problems_of(&source));
    assert!(source.grammar.nonterminals().all(|it| !source.map.is_undefined(&source.grammar, it)));
}

#[test]
fn lark_is_detected_under_another_name() {
    let format_of = |text| read(text).file_format.name;
    assert_eq!(format_of("start: WORD+\n%import common.WORD\n"), "lark");
    assert_eq!(format_of("start: \"a\" start | \"b\"\n%ignore /[ ]+/\n"), "cfg");
    assert_eq!(format_of("S -> a S | b\n%import common.WORD\n"), "cfg");
}

#[test]
fn any_text_is_read() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..50 {
        let mut source = lark(
            "start: t{A, \"é\"}~2 t{start, /[a]/}?\nt{x, y}: [x | y] // c\nA.2: \"a\"..\"b\" INT\n%import common.INT\n",
        );
        for _ in 0..20 {
            source = source.reread(random_edit(&mut rng, &source.text));
            let occurrences = source.occurrences();
            assert!(occurrences.windows(2).all(|it| it[0].span.end() <= it[1].span.start()));
        }
    }
}

#[test]
fn a_carriage_return_alone_ends_a_line() {
    check_texts("start: a // One.\r  | \"b\" \\\r \"c\"\ra: /a/\r", &["a", "bc"], &["b"]);
}
