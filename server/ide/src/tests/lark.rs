use std::path::Path;
use std::sync::Arc;

use cfg_base::text::encoding::Charset;
use cfg_syntax::files::File;
use cfg_syntax::{FileInfo, ReadFailure, Source};
use cfg_theory::Budget;
use cfg_theory::ambiguity::Verdict;
use expect_test::expect;

use crate::ambiguity::decide;
use crate::sentences::{Attempt, Tester};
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

const LALR: &str = "// cfg: target lalr1\n";

fn attempt(source: &Source, text: &str) -> Attempt {
    Tester::new(source).attempt_text(text, 9, &|_| {}, &mut Budget::new(u64::MAX)).unwrap()
}

fn trees(grammar: &str, text: &str) -> String {
    let source = lark(grammar);
    let attempt = attempt(&source, text);
    attempt.trees().iter().map(|tree| attempt.draw(&source, tree).bracketed(99) + "\n").collect()
}

#[test]
fn by_default_every_terminal_that_can_come_is_tried() {
    let grammar = "start: \"print\" NAME | NAME \"=\" NAME | NAME\nNAME: /[a-z]+/\n%ignore \" \"";
    check_texts(grammar, &["print = x", "print print"], &["x y", "print x = y"]);
    let both = trees(grammar, "printx");
    assert!(both.lines().count() == 2 && both.matches("printx").count() == 1, "{both}");
    let source = lark(grammar);
    let rejection = attempt(&source, "print = =");
    let read = rejection.terminals().unwrap().into_iter().map(|read| source.grammar.name(read));
    assert_eq!(Vec::from_iter(read), ["NAME", "=", "="]);
}

#[test]
fn a_long_text_leaves_the_table_where_it_has_a_choice_of_words() {
    let grammar = "start: (\"if\" \"!\" | \"(\" | NAME \";\")*\nNAME: /[a-z]+/\n%ignore \" \"";
    let long = "( name; ".repeat(1000);
    let [plain, forked, faulty] = ["", "if;", "name!"].map(|end| long.clone() + end);
    check_texts(grammar, &[&plain, &forked], &[&faulty]);
}

#[test]
fn the_contextual_lexer_takes_the_first_match_and_finds_keywords_in_names() {
    let grammar = |priority| {
        format!("{LALR}start: NAME \"1\" | \"if\"i \"2\" | \"=\" NAME\nNAME{priority}: /[a-z]+/")
    };
    check_texts(&grammar(""), &["if2", "IF2", "iffy1", "=if"], &["if1"]);
    check_texts(&grammar(".2"), &["if1", "IF2"], &["if2"]);
    check_texts(&grammar(".-1"), &["if2"], &["iffy1"]);
}

#[test]
fn larks_table_shifts_follows_priorities_and_gives_the_files_own_tree() {
    check_texts(&format!("{LALR}start: a \"b\" \"c\" | \"a\" \"b\"\na: \"a\""), &["ab"], &["abc"]);
    let ranked = format!("{LALR}start: a | b\na: \"x\"\nb.2: \"x\"");
    assert_eq!(trees(&ranked, "x"), trees("start: b\nb: \"x\"", "x"));
    let lists = "start: (\"a\" | \"b\" \"c\"*)+ [\"d\"] \"e\"~1..3 \"f\"~0..60";
    for text in ["ae", "bccabdeefff"] {
        assert_eq!(trees(&format!("{LALR}{lists}"), text), trees(lists, text));
    }
}

#[test]
fn terminals_that_match_one_text_are_an_ambiguity_only_under_the_dynamic_lexer() {
    let is_ambiguous = |text: &str| {
        let decision = decide(&lark(text), &mut Budget::new(10_000_000), &mut |_| {}).unwrap();
        matches!(decision.findings.verdict, Verdict::Ambiguous(_))
    };
    let grammar =
        |second| format!("start: \"print\" NAME | {second}\nNAME: /[a-z]+/\n%ignore \" \"");
    assert!(is_ambiguous(&grammar("NAME NAME")));
    assert!(!is_ambiguous(&grammar("NAME \"=\" NAME")));
    assert!(!is_ambiguous(&format!("{LALR}{}", grammar("NAME NAME"))));
}

#[test]
fn indentation_becomes_tokens() {
    let grammar = "start: line+\nline: (\"a\" | \"(\" \"a\" \")\") _NL [_INDENT line+ _DEDENT]\n\
        _NL: /(\\n *)+/\n%declare _INDENT _DEDENT";
    check_texts(grammar, &["a\n a\n   a\n\na\n", "a\n (\na\n   )\n"], &["a\n  a\n a\n", "a"]);
    let source = lark(grammar);
    let explanation = attempt(&source, "a\n  a\n a\n").explanation(&source).to_string();
    assert!(explanation.contains("line 3, column 2, `a`: its indentation"), "{explanation}");
}

#[test]
fn patterns_look_around_and_refer_back() {
    check_texts(r#"start: /a(?!b)/ /./ /(?<=c)d$/"#, &["acd"], &["abd", "aed"]);
    check_texts(r"start: /\[(=*)\[.*?\]\1\]/", &["[=[]]]=]"], &["[=[]]"]);
    check_texts(r"start: /(?>a|ab)c|x*+x|é\b/ /\W/?", &["ac", "é."], &["abc", "xx"]);
    check_texts(r"start: /\w+/", &["x²"], &["e\u{301}"]);
}

#[test]
fn what_lark_refuses() {
    let source = lark(
        "start: a b _c _d e t{A} A B C\na: [A] [A]\nb: [\"x\"] [\"x\"] A?e\n_c: A -> y\n?_d: A\n\
        e: (A -> y | B)\nt{e}: e\nu{x}: gone\nA: /a*/\nB: /(?<n>a)/\nC: D\n%declare D\nUNUSED: /b*/",
    );
    assert!(source.problems.iter().all(|problem| problem.is_refusal));
    let places = Vec::from_iter(source.problems.iter().map(|problem| &source[problem.span]));
    assert_eq!(places, ["[A] [A]", "?", "y", "?", "y", "e", "gone", "A", "B", "D"]);
}

#[test]
fn an_import_brings_what_it_needs_under_other_names() {
    let library = "item: part+ DOT\npart: \"a\"\nDOT: \".\"\nunused: gone\n%import .g.start\n";
    let read = |text: &str, library: &str| {
        let load = |path: &Path| {
            path.ends_with("lib.lark").then(|| Arc::new(File::new(path.into(), library.to_owned())))
        };
        let info = FileInfo::new("g.lark", Charset::default());
        Source::read(text.to_owned(), info.with_imports(Path::new("g.lark"), text, load))
    };
    let main = "start: thing part+\npart: \"b\"\n%import .lib.item -> thing\n";
    let source = read(main, library.trim_end_matches("%import .g.start\n"));
    assert_eq!(problems_of(&source), "");
    assert!(source.grammar.nonterminal_named("lib__part").is_some());
    assert_eq!(["aa.b", "b.b", "a.a"].map(|text| accepts(&source, text)), [true, false, false]);
    assert!(read(main, library).problems[0].message.to_string().contains("lead back"));
    check_texts("%import common (INT, DIGIT)\n%extend DIGIT: \"x\"\nstart: INT", &["1x"], &[]);
    check_texts("%import common (INT, DIGIT)\n%override DIGIT: \"x\"\nstart: INT", &["1"], &["x"]);
}

#[test]
fn the_additions_of_llguidance_are_read() {
    check_texts(
        "start: a{2,} /b*/ <|end|>\na[capture, temperature=0.5]: \"a\"",
        &["aa<|end|>"],
        &["a"],
    );
    let source = lark(
        "%llguidance {}\nstart: %json {\n \"title\": \"}\" } A b\nA: /a+/ & ~\"aa\"\nb[stop=\"\"]: <[7]>",
    );
    assert_eq!((problems_of(&source).as_str(), attempt(&source, "").verdict()), ("", None));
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
        "start: A\nA: \"x\" /(a)?(?(1)b)/",
        "start: _INDENT\n%declare _INDENT",
        "start: sum\n%import maths.sum",
    ];
    expect![[r#"
        `A` has a conditional group, which cannot be matched here
        `_INDENT` is only declared, so a program makes it
        `sum` is from `maths`, which is not read"#]]
    .assert_eq(&grammars.map(obstacle).join("\n"));
}

#[test]
fn an_error_costs_one_statement() {
    let source = lark(
        "start: a b c d e A B C D\na: (\"x\"\nb: 'x'\nc: /x\nd: t{a, a} \"\\x4\"\ne: t\nt{x}: x\nfooBar: a\n\
        A: \"x\nB: B a A E\nC: \"\"\nD: \"ab\"..\"c\"\nstart: a~3..2\nstart:\n  a a\n%import common.NUM\nf: NUM\n%left\n",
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
        NUM: the module `common` has no `NUM`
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
