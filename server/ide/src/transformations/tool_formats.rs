//! Refactorings and transformations in the files of Bison, ANTLR, Lark and ABNF. In the fixtures, `«`
//! marks the cursor, and a `»` after it a selection.

mod random;

use std::sync::Arc;

use cfg_base::text::{Span, apply_edits};
use expect_test::{Expect, expect};

use crate::actions::{Action, Effect};
use crate::testing::read_as;
use crate::{Snapshot, light_bulb};

fn snapshot_of(name: &str, text: &str) -> Snapshot {
    Snapshot::new(read_as(name, text), Arc::default(), None).searched().unwrap()
}

/// Returns the new text, or the reason for refusing.
fn outcome(snapshot: &Snapshot, action: Action<'_>) -> Result<String, String> {
    match action.effect {
        Effect::Edit(compute) => compute()
            .map(|edits| apply_edits(&snapshot.source.text, &edits))
            .map_err(|reason| reason.to_string()),
        Effect::Refused(reason) => Err(reason.to_string()),
        Effect::Command(_) => Err("it edits nothing".to_owned()),
    }
}

fn after(name: &str, title: &str, fixture: &str) -> String {
    let start = fixture.find('«').unwrap_or_default();
    let end = fixture.find('»').map_or(start, |end| end - '«'.len_utf8());
    let snapshot = snapshot_of(name, &fixture.replace(['«', '»'], ""));
    let mut offered = light_bulb::at(&snapshot, Span::new(start, end), &|_| true).into_iter();
    let action = offered.find(|action| action.title.contains(title)).expect(title);
    outcome(&snapshot, action).unwrap_or_else(|reason| format!("refused: {reason}"))
}

#[track_caller]
fn check(name: &str, title: &str, fixture: &str, expected: Expect) {
    expected.assert_eq(&after(name, title, fixture));
}

/// Shows one result after the other. Each case is a title and what follows `preamble`.
#[track_caller]
fn check_all(name: &str, preamble: &str, cases: &[(&str, &str)], expected: Expect) {
    let result = |(title, rules): &(&str, &str)| {
        let text = after(name, title, &format!("{preamble}{rules}\n"));
        text.strip_prefix(preamble).unwrap_or(&text).trim_end().to_owned() + "\n"
    };
    expected.assert_eq(&cases.iter().map(result).collect::<Vec<_>>().join("\n"));
}

const CALCULATOR: &str = "\
%union { int n; }
%token <n> NUM
%type <n> sum atom
%destructor { drop($$); } atom
%printer { show($$); } sum
%left '+' '-'
%left '*'
%precedence NEG
%%
sum[all]
  : sum '*' sum { $$ = $1 * $3; }  // Times.
  | sum[a] '-' /* minus */ sum[b] { $all = $a - $b; }
  | '-' sum %prec NEG { $$ = -$sum; /* $sum */ }
  | atom
  ;
atom: NUM | '(' sum ')' { $atom = $2; } ;
";

#[test]
fn layers_keep_their_code_and_get_the_type_of_their_origin() {
    check(
        "g.y",
        "Layer",
        &CALCULATOR.replace("sum[all]", "«sum[all]"),
        expect![[r#"
        %union { int n; }
        %token <n> NUM
        %type <n> sum sum_level sum_level2 atom
        %destructor { drop($$); } atom
        %printer { show($$); } sum sum_level sum_level2
        %left '+' '-'
        %left '*'
        %precedence NEG
        %%
        sum[all]
          : sum[a] '-' /* minus */ sum_level[b] { $all = $a - $b; }
          | sum_level
          ;
        sum_level
          : sum_level '*' sum_level2 { $$ = $1 * $3; }  // Times.
          | sum_level2
          ;
        sum_level2
          : '-' sum_level2 %prec NEG { $$ = -$2; /* $sum */ }
          | atom
          ;
        atom: NUM | '(' sum ')' { $atom = $2; } ;
    "#]],
    );
}

#[test]
fn a_rule_that_stands_alone_is_inlined_with_its_code_and_leaves_the_lists() {
    check(
        "g.y",
        "Inline this",
        &CALCULATOR.replace("| atom", "| «atom"),
        expect![[r#"
        %union { int n; }
        %token <n> NUM
        %type <n> sum
        %printer { show($$); } sum
        %left '+' '-'
        %left '*'
        %precedence NEG
        %%
        sum[all]
          : sum '*' sum { $$ = $1 * $3; }  // Times.
          | sum[a] '-' /* minus */ sum[b] { $all = $a - $b; }
          | '-' sum %prec NEG { $$ = -$sum; /* $sum */ }
          | NUM
          | '(' sum ')' { $$ = $2; }
          ;
    "#]],
    );
}

#[test]
fn references_follow_the_symbols_that_shift() {
    let cases = [
        ("Inline this", "s : «p B { f($2, @2, \"$2\"); } ;\np : A A | %empty ;"),
        ("Inline this", "s : «p { f(); } B { g($2, $3, $B); } ;\np : A B ;"),
        ("Inline this", "s : A «p { f($2); } ;\np : A | B ;"),
        ("Inline this", "s : «p { f(); } ;\np : A | %empty ;"),
        ("Extract", "s : «A /* Kept. */ A» B { f($3); } ;"),
        ("of its own", "«s[all] : A { $all = 1; } | { f(); } B | { g(); } ;"),
        ("Merge", "«s : A { f(); } ;\ns : B %dprec 1 { g(); } ;"),
    ];
    check_all(
        "g.y",
        "%token A B\n%%\n",
        &cases,
        expect![[r#"
        s : A A B { f($3, @3, "$2"); } | B { f($1, @1, "$2"); } ;

        s : A B { f(); } B { g($3, $4, $4); } ;

        s : A A { f($2); } | A B { f($2); } ;

        s : A { f(); } | %empty { f(); } ;

        s : s_part /* Kept. */ B { f($2); } ;
        s_part : A A ;

        s[all] : A { $all = 1; } ;
        s[all] : { f(); } B ;
        s[all] : { g(); } ;

        s : A { f(); } | B %dprec 1 { g(); } ;
    "#]],
    );
}

#[test]
fn code_is_never_split_merged_or_skipped() {
    let cases = [
        ("Inline this", "s : «p B { f($1); } ;\np : A A ;"),
        ("Inline this", "s : «p { f(); } ;\np : A { g(); } ;"),
        ("Extract", "s : «A B» { f($2); } ;"),
        ("Extract", "s : «A { f(); } B» A ;"),
        ("Extract", "s : «A B» t ;\nt : A { f($0); } ;"),
        ("Left-factor all", "s : A A { f(); } | A B ;"),
        ("no empty rule", "s : s B | A { f(); } ;"),
        ("LL(1)", "s : p A | A B | B p ;\np : A { f(); } ;"),
        ("Remove empty", "s : p A ;\np : B | %empty { f(); } ;"),
    ];
    check_all(
        "g.y",
        "%token A B\n%%\n",
        &cases,
        expect![[r#"
        refused: the action in line 3 uses `p`, which would no longer stand there

        refused: it would lose the action in line 4, which can move only with a whole alternative

        refused: the action in line 3 uses `B`, which would no longer stand there

        refused: it would lose the action in line 3

        refused: it would shift the symbols that are read by the action in line 4

        refused: it would take apart the alternative that has the action in line 3

        refused: it would take apart the alternative that has the action in line 3

        refused: it would take apart the alternative that has the action in line 4

        refused: it would lose the action in line 4, which can move only with a whole alternative
    "#]],
    );
}

#[test]
fn rules_without_code_change_beside_those_with_it() {
    let cases = [
        ("Remove all left recursion", "s : s ',' p | p ;\np : A { f(); } B { g(); } ;"),
        ("Left-factor all", "s : A A | A B | B { f(); } ;"),
        ("unreachable", "s : A ;\nt : B { f(); } ;"),
    ];
    check_all(
        "g.y",
        "%token A B\n%%\n",
        &cases,
        expect![[r#"
        s : p s_tail ;
        s_tail : ',' p s_tail | %empty ;
        p : A { f(); } B { g(); } ;

        s : A s_rest | B { f(); } ;
        s_rest : A | B ;

        s : A ;
    "#]],
    );
}

#[test]
fn a_value_keeps_its_type() {
    let cases = [
        ("Extract", "%type <n> s\n%%\ns : «A B» B ;"),
        ("Inline this", "%type <n> p\n%%\ns : «p ;\np : A { $$ = 1; } ;"),
        ("Inline this", "%type <m> s <n> p\n%%\ns : B «p { $$ = $2; } ;\np : A ;"),
    ];
    check_all(
        "g.y",
        "%token <n> A\n%token B\n",
        &cases,
        expect![[r#"
        %type <n> s
        %type <n> s_part
        %%
        s : s_part B ;
        s_part : A B ;

        refused: it would move the action in line 6 to a rule of another type

        %type <m> s
        %%
        s : B A { $$ = $2; } ;
    "#]],
    );
}

#[test]
fn antlr_keeps_labels_and_the_order_of_operators() {
    let cases = [
        ("Inline this", "s : x='a' «p ('a'|'b')* {f($x);} # One | ~'a' # Two ;\np : 'b' | 'c' ;"),
        ("Inline this", "s : «p ;\np : 'b' # One | 'c' # Two ;"),
        ("Inline this", "s : «p | 'a' ;\np : 'b' # One | 'c' # Two ;"),
        ("Inline this", "s : «p {f($p.text);} ;\np : 'b' ;"),
        ("Inline this", "s : «p ;\np @init {f();} : 'b' ;"),
        ("Inline this", "e : e «op e | 'n' ;\nop : '+' | '-' ;"),
        ("Inline this", "e : e '*' e | <assoc=right> e '^' e | «p ;\np : 'n' | '(' e ')' ;"),
        ("unit rules", "s : 'a' ~'a' 'f' | t ;\nu : 'g' ;\nt : 'd' u ;"),
        ("Extract", "e : e «'*' e» | e '+' e | 'n' ;"),
        ("Extract", "e : «e '!'» | 'n' ;"),
        ("Left-factor all", "s : 'a' ~'b' | 'a' . 'b' ;\nfinally {f();}"),
        ("unproductive", "s : 'a' ;\nt returns [int n] : t 'a' ;\nfinally {f();}"),
    ];
    check_all(
        "G.g4",
        "grammar G;\n",
        &cases,
        expect![[r#"
            s : x='a' 'b' ('a'|'b')* {f($x);} # One | x='a' 'c' ('a'|'b')* {f($x);} # One | ~'a' # Two ;

            s : 'b' # One | 'c' # Two ;

            refused: in the result, ANTLR refuses labels on just some alternatives of `s`; label all or none.

            refused: the action in line 2 uses `p`, which would no longer stand there

            refused: it would lose the action in line 3

            refused: it would change the precedence of the operator in line 2

            e : e '*' e | <assoc=right> e '^' e | 'n' | '(' e ')' ;

            s : 'a' ~'a' 'f' | 'd' u ;
            u : 'g' ;

            refused: it would change the precedence of the operator in line 2

            refused: ANTLR would refuse the result: `e` would be left-recursive

            s : 'a' s_rest ;
            finally {f();}
            s_rest : ~'b' | . 'b' ;

            s : 'a' ;
        "#]],
    );
}

#[test]
fn lark_keeps_marks_aliases_and_templates() {
    let cases = [
        ("Layer", "?start: e\n?e: «e \"+\" e -> add\n  | e \"*\" e -> mul\n  | \"n\""),
        ("Inline this", "start: «p | \"a\"\n?p: \"b\" -> bee | \"c\""),
        ("Inline this", "start: \"a\" «p\n!p: \"b\" | \"c\""),
        ("Inline this", "start: _s\n_s: «p\np: \"b\" -> bee"),
        ("Extract", "!start: «\"a\" \"b\"» \"c\" -> abc"),
        ("Inline this", "start: «p two{\"a\"} | two{\"b\"}\np: \"b\" | \"c\"\ntwo{x}: x x"),
        ("Inline all", "start: two{p}\n«p: \"b\"\ntwo{x}: x x"),
        ("unreachable", "start: \"a\"\n?t.2: \"b\"\n%extend t: \"c\""),
    ];
    check_all(
        "g.lark",
        "",
        &cases,
        expect![[r#"
            ?start: e
            ?e: e "+" e_level -> add
              | e_level
            ?e_level: e_level "*" e_level2 -> mul
                    | e_level2
            ?e_level2: "n"

            start: "b" -> bee | "c" | "a"

            refused: it would lose the option in line 2

            refused: in the result, Lark allows no alias in a rule that it inlines

            !start: _start_part "c" -> abc
            !_start_part: "a" "b"

            start: "b" two{"a"} | "c" two{"a"} | two{"b"}
            two{x}: x x

            start: two_p
            two{x}: x x
            two_p: "b" "b"

            start: "a"
        "#]],
    );
}

#[test]
fn abnf_keeps_its_additions_and_its_names_apart() {
    let cases = [
        (
            "Remove all left recursion",
            "s = \"a\" S-Tail\nS =/ s 1*2( \"b\" / \"\" )\nS-Tail = %x41",
        ),
        ("cycles", "s = s\ns =/ \"a\""),
        ("Chomsky", "s = DIGIT \"ab\" [s]"),
    ];
    check_all(
        "g.abnf",
        "",
        &cases,
        expect![[r#"
        s = "a" S-Tail s-tail2
        s-opt = "b"
        s-list = "b" s-opt / "b" / s-opt
        s-tail2 = s-list s-tail2 / ""
        S-Tail = %x41

        s = "a"

        s = t-DIGIT s-part / t-DIGIT t-ab
        s-opt = t-DIGIT s-part / t-DIGIT t-ab
        t-DIGIT = DIGIT
        t-ab = "ab"
        s-part = t-ab s-opt
    "#]],
    );
}
