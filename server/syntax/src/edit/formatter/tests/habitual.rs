use cfg_base::text::{apply_edits, is_space};
use fastrand::Rng;

use crate::testing::{plain_form, random_edit, read_as};

fn formatted(name: &str, text: &str) -> String {
    let source = read_as(name, text);
    source.editor().map_or(text.to_owned(), |editor| apply_edits(text, &editor.format()))
}

#[track_caller]
fn check(name: &str, before: &str, after: &str) {
    assert_eq!(formatted(name, before), after);
    assert_eq!(formatted(name, after), after);
}

#[test]
fn a_file_without_habits_gets_its_tools_layout() {
    check(
        "g.y",
        "%token   A  \n%%\ns : A   s\n |A ;\nt\n   :s {  x;  }\n     | A\n;\n%%\nint  x;  ",
        "%token A\n%%\ns:\n  A s\n| A\n;\nt:\n  s {  x;  }\n| A\n;\n%%\nint  x;  ",
    );
    check(
        "g.g4",
        "grammar G;\r\ns :A   t\r\n |A ;\r\nt:\r\n  A # One\r\n     | '  ' # Two\r\n;\r\nA:'a' ;",
        "grammar G;\r\ns\r\n    : A t\r\n    | A\r\n    ;\r\n\
            t\r\n    : A # One\r\n    | '  ' # Two\r\n    ;\r\nA: 'a' ;\r\n",
    );
    check(
        "g.lark",
        "start  :a|/ +/\n | a a\n\n?a:  \"a\"\n        |a \\\n  a\n",
        "start: a | / +/\n     | a a\n\n?a: \"a\"\n  | a \\\n  a\n",
    );
    check(
        "g.abnf",
        "list=item/list   item\n  / \"  \"\nit   =ALPHA\n     /DIGIT\n",
        "list = item / list item\n     / \"  \"\nit   = ALPHA\n     / DIGIT\n",
    );
}

#[test]
fn a_new_rule_takes_the_layout_of_the_others() {
    let tidy = |names: &str, rule: &str| -> String {
        names.chars().map(|name| rule.replace('@', &name.to_string())).collect()
    };
    for (name, header, rule, sloppy) in [
        ("g.y", "%%\n", "@:\n\t\t'a'\n\t\t| @ 'a'\n\t;\n\n", "z : 'a'\n | z 'a';\n\n"),
        ("g.y", "%%\n", "@ : 'a'\n  | @ 'a' ;\n\n", "z:\n'a'\n|z 'a'\n;\n\n"),
        ("g.g4", "grammar G;\n", "@\n  : 'a'\n  | @ 'a'\n  ;\n\n", "z:'a'|z 'a';\n\n"),
        ("g.g4", "lexer grammar G;\n", "K@ : '@';\n", "Kz:'z'  ;\n"),
        ("g.lark", "", "@: \"a\"\n    | @ \"a\"\n", "z : \"a\"\n|z \"a\"\n"),
        ("g.abnf", "", "   @      =  \"a\"\n\n", "z=\"a\"\n\n"),
    ] {
        let before = [header, &tidy("abcd", rule), sloppy].concat();
        check(name, &before, &[header, &tidy("abcdz", rule)].concat());
    }
}

#[test]
fn columns_stay_and_take_in_a_stray() {
    check(
        "g.g4",
        "lexer grammar G;\nA    : 'a'   -> skip;\nLONG : 'bcd' -> skip;\nCC: 'c' -> more;\n",
        "lexer grammar G;\nA    : 'a'   -> skip;\nLONG : 'bcd' -> skip;\nCC   : 'c'   -> more;\n",
    );
    check(
        "g.y",
        "%%\ns : A     { a; }\n  | A     { b; }\n  | s B   { c; }\n|s B C    { d; }\n  | B { e; }\n  ;\n",
        "%%\ns : A     { a; }\n  | A     { b; }\n  | s B   { c; }\n  | s B C { d; }\n  | B     { e; }\n  ;\n",
    );
}

#[test]
fn further_lines_move_with_their_alternative_but_long_code_does_not() {
    check(
        "g.y",
        "%%\ns\n  : A\n  | B\n  | C\n      // Why.\n      | D\n        E\n        {\n          x;\n        }\n  ;\n",
        "%%\ns\n  : A\n  | B\n  | C\n  // Why.\n  | D\n    E\n        {\n          x;\n        }\n  ;\n",
    );
}

#[test]
fn a_file_with_a_stray_brace_is_left_alone() {
    let source = read_as("g.y", "%%\ns : A { if (x) }  y  :  z; } ;\nt  :  s ;\n");
    let editor = source.editor().unwrap();
    assert!(editor.format().is_empty());
    assert_eq!(editor.format_obstacle().map(|fault| &source[fault]), Some("}"));
}

/// The tokens of a file in each format. `~` parts them, and a line end must stay.
const TOKENS: [(&str, &str); 4] = [
    (
        "g.y",
        "%{ int  x; %}~%token~A~B~%left~'|'~%%~s~[all]~:~s~'|'~{ m( ) ; }~t~%prec~A~{ a |  b;\n   \
        c; }~|~/* empty */~|~t~// No  more.\n~;~t~:~\"a  ;\"~|~%empty~u~:~B~;~|~A~;~%%\n int  y; ",
    ),
    (
        "g.g4",
        "grammar~G~;~@members { int  x; }~s~returns~[int  n]~:~a~=~A~(~t~|~'  ;'~)~*~{ f( ); }~#~One~\
        |~/* a\n  b */~t~#~Two~;~// No  more.\n~t~:~A~|~;~fragment~F~:~[a ;]~;~A~:~F~+~->~skip~;",
    ),
    (
        "g.lark",
        "start~:~a~(~B~|~\"  |\"~)~->~one~// No  more.\n~|~[~a~]~\n?a~:~B~\n~|~/ +/~\nB~:~\"b\"~\n%ignore~\" \"",
    ),
    ("g.abnf", "s~=~t~/~; No  more.\n    ~*(~t~/~\"  /\"~)~\nt~=~ALPHA~\n    /~[~t~]~\nt~=/~%x20"),
];

fn scrambled(rng: &mut Rng, name: &str, tokens: &str) -> String {
    let breaks_freely = name.ends_with(['y', '4']);
    let gaps = [" ", " ", " ", "  ", "     ", "\t", "\n", " \n    ", "\n\t", "\r\n\r\n  "];
    let gaps = if breaks_freely { &gaps[..] } else { &gaps[..6] };
    tokens.split('~').flat_map(|token| [token, gaps[rng.usize(..gaps.len())]]).collect()
}

#[test]
fn it_keeps_the_tokens_and_the_grammar_and_settles_at_once() {
    let mut rng = Rng::with_seed(24);
    for (name, tokens) in TOKENS.repeat(100) {
        let text = scrambled(&mut rng, name, tokens);
        let once = formatted(name, &text);
        assert_ne!(once, text);
        assert_eq!(formatted(name, &once), once, "{text:?}");
        let mut rest = &once[..];
        for token in tokens.split('~').map(str::trim).filter(|token| !token.is_empty()) {
            let after = rest.trim_start().strip_prefix(token);
            rest = after.unwrap_or_else(|| panic!("`{token}` has changed in {once:?}"));
        }
        let [before, after] = [&text, &once].map(|text| read_as(name, text));
        assert_eq!(plain_form(&after), plain_form(&before), "{text:?}");
        assert_eq!(after.problems.len(), before.problems.len(), "{text:?}");
    }
}

#[test]
fn a_damaged_file_changes_only_in_its_white_space() {
    let mut rng = Rng::with_seed(25);
    for (name, tokens) in TOKENS.repeat(20) {
        let mut text = scrambled(&mut rng, name, tokens);
        for _ in 0..8 {
            text = random_edit(&mut rng, &text);
            let once = formatted(name, &text);
            assert_eq!(once.replace(is_space, ""), text.replace(is_space, ""));
            assert_eq!(formatted(name, &once), once, "{text:?}");
            assert_eq!(
                plain_form(&read_as(name, &once)),
                plain_form(&read_as(name, &text)),
                "{text:?}"
            );
        }
    }
}
