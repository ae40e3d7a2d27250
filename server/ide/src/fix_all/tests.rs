use std::sync::Arc;

use cfg_base::text::{Span, apply_edits};
use expect_test::{Expect, expect};

use super::*;
use crate::light_bulb;
use crate::testing::read_as;
use crate::transformations::styles::random_files;

fn snapshot_of(name: &str, text: &str) -> Snapshot {
    Snapshot::new(read_as(name, text), Arc::default(), None)
}

fn fixed(name: &str, text: &str, scope: Scope) -> String {
    fix_all(&snapshot_of(name, text), scope).unwrap().snapshot.source.text.clone()
}

/// Also checks that a safe run changes nothing, and that no conflict is left.
fn check_bison(text: &str, expected: Expect) {
    assert_eq!(fixed("g.y", text, Scope::Safe), text);
    let after = fixed("g.y", text, Scope::Unsafe);
    expected.assert_eq(&after);
    assert_eq!(conflicts_in(&snapshot_of("g.y", &after)), Ok(Some(ConflictTotals::default())));
}

/// Shows each quick fix at `place` with the lines that it adds, or with its refusal.
fn check_offers(name: &str, text: &str, place: &str, expected: Expect) {
    let snapshot = snapshot_of(name, text).searched().unwrap();
    let span = Span::at(text.find(place).unwrap(), place.len());
    let mut shown = String::new();
    for action in light_bulb::at(&snapshot, span, &|kind| kind == "quickfix") {
        let outcome = match action.effect {
            Effect::Edit(compute) => compute(),
            Effect::Refused(reason) => Err(reason),
            Effect::Command(_) => continue,
        };
        shown +=
            &format!("{}{}\n", action.title, if action.is_preferred { " (preferred)" } else { "" });
        match outcome.map(|edits| apply_edits(text, &edits)) {
            Ok(after) => {
                let new = after.lines().filter(|&line| text.lines().all(|old| old != line));
                shown.extend(new.map(|line| format!("  + {line}\n")));
            }
            Err(reason) => shown += &format!("  refused: {reason}\n"),
        }
    }
    expected.assert_eq(&shown);
}

#[test]
fn operators_get_their_usual_levels_also_by_name() {
    check_bison(
        "%token N T_PLUS T_MINUS MUL_OP POW ID\n\n%%\ne: e POW e | e MUL_OP e | e T_PLUS e | e T_MINUS e\n \
         | T_MINUS e[x] { $$ = -$x; }\n | ID '=' e | e '?' e ':' e | N ;\n",
        expect![[r#"
            %token N T_PLUS T_MINUS MUL_OP POW ID
            %right '='
            %right '?' ':'
            %left T_PLUS T_MINUS
            %left MUL_OP
            %precedence UMINUS
            %right POW

            %%
            e: e POW e | e MUL_OP e | e T_PLUS e | e T_MINUS e
             | T_MINUS e[x] %prec UMINUS { $$ = -$x; }
             | ID '=' e | e '?' e ':' e | N ;
        "#]],
    );
}

#[test]
fn new_levels_go_among_the_old_ones() {
    check_bison(
        "%token <n> '-'\n%left <n> '+'\n%right '^' /* last */\n%%\n\
         e: e '^' e | e '*' e | e '+' e | e '-' e | e '<' e | \"let\" e \"in\" e | 'n' ;\n",
        expect![[r#"
            %token <n> '-'
            %precedence "in"
            %left '<'
            %left '-' <n> '+'
            %left '*'
            %right '^' /* last */
            %%
            e: e '^' e | e '*' e | e '+' e | e '-' e | e '<' e | "let" e "in" e | 'n' ;
        "#]],
    );
}

#[test]
fn a_level_among_the_rules_gets_its_semicolon() {
    check_bison(
        "%%\n%left '*';\ne: e '*' e | e '+' e | e '^' e | 'n' ;\n",
        expect![[r#"
            %%
            %left '+' ;
            %left '*';
            %right '^' ;
            e: e '*' e | e '+' e | e '^' e | 'n' ;
        "#]],
    );
}

#[test]
fn a_copy_of_an_alternative_goes() {
    check_bison(
        "%%\ns: 'a' | 'b' | 'a' ;\n",
        expect![[r#"
            %%
            s: 'a' | 'b' ;
        "#]],
    );
}

#[test]
fn a_token_of_another_tool_is_declared_or_corrected() {
    let text = "start: NUMBR FOO\nNUMBER: /1/\n";
    check_offers(
        "g.lark",
        text,
        "FOO",
        expect![[r#"
        Make `FOO` a terminal
          + %declare FOO
        Make all 2 undefined names terminals
          + %declare NUMBR FOO
        Allow `undefined` in this rule
          + start: NUMBR FOO  // cfg: allow undefined
    "#]],
    );
    assert_eq!(fixed("g.lark", text, Scope::Unsafe), text.replace("NUMBR", "NUMBER"));
    check_offers(
        "G.g4",
        "grammar G;\ns : NUMBR EOF ;\nNUMBER : '1' ;\n",
        "NUMBR",
        expect![[r#"
            Change `NUMBR` to `NUMBER`
              + s : NUMBER EOF ;
            Allow `notation` in this rule
              + s : NUMBR EOF ;  // cfg: allow notation
        "#]],
    );
}

#[test]
fn an_alias_says_what_a_token_means() {
    check_bison(
        "%token NOT \"!\" SAME \"==\"\n%%\ne: NOT e | e SAME e | 'n' ;\n",
        expect![[r#"
        %token NOT "!" SAME "=="
        %left SAME
        %precedence NOT
        %%
        e: NOT e | e SAME e | 'n' ;
    "#]],
    );
}

#[test]
fn a_dangling_else_is_shifted() {
    check_bison(
        "%token IF ELSE\n%%\ns: IF '(' s ')' s { a(); } | IF '(' s ')' s ELSE s | '(' ')' ;\n",
        expect![[r#"
            %token IF ELSE
            %precedence LOWER_THAN_ELSE
            %precedence ELSE
            %%
            s: IF '(' s ')' s %prec LOWER_THAN_ELSE { a(); } | IF '(' s ')' s ELSE s | '(' ')' ;
        "#]],
    );
    check_bison(
        "%token IF ELSE\n%%\ns: IF s tail | 'x' ;\ntail: %empty { a(); } | ELSE s ;\n",
        expect![[r#"
        %token IF ELSE
        %precedence LOWER_THAN_ELSE
        %precedence ELSE
        %%
        s: IF s tail | 'x' ;
        tail: %empty %prec LOWER_THAN_ELSE { a(); } | ELSE s ;
    "#]],
    );
}

#[test]
fn a_rule_of_operators_is_inlined_unless_one_level_suits_it() {
    check_bison(
        "%%\ne: e op e | 'n' ;\nop: '*' | '+' ;\n",
        expect![[r#"
        %left '+'
        %left '*'
        %%
        e: e '*' e | e '+' e | 'n' ;
    "#]],
    );
    check_bison(
        "%left '+'\n%%\ne: e cmp e { f($2); } | e '+' e | 'n' ;\ncmp: '<' | '>' ;\n",
        expect![[r#"
        %left '<' '>'
        %left '+'
        %%
        e: e cmp e %prec '<' { f($2); } | e '+' e | 'n' ;
        cmp: '<' | '>' ;
    "#]],
    );
}

#[test]
fn a_list_keeps_one_way() {
    check_bison(
        "%%\nlist: %empty | 'x' | list 'x' ;\n",
        expect![[r#"
        %%
        list: %empty | list 'x' ;
    "#]],
    );
    check_bison(
        "%%\nlist: %empty | list item { add($2); } ;\nitem: %empty | 'x' ;\n",
        expect![[r#"
        %%
        list: %empty | list item { add($2); } ;
        item: 'x' ;
    "#]],
    );
}

#[test]
fn an_action_moves_past_the_common_prefix() {
    check_bison(
        "%%\ns: 'a' { $$ = 1; } 'b' 'c' { f($1, $2, $3, @4); } | 'a' 'b' 'd' ;\n",
        expect![[r#"
            %%
            s: 'a' 'b' { $$ = 1; } 'c' { f($1, $3, $2, @4); } | 'a' 'b' 'd' ;
        "#]],
    );
}

#[test]
fn what_only_the_author_can_decide_is_left() {
    for text in [
        // Shifting would rule out `a b , b`, though `a b , c` is ambiguous.
        "%%\ns: 'a' l | 'a' l ',' 'b' | 'a' l ',' 'c' ;\nl: n ;\nn: 'b' | n ',' 'c' { f(); } ;\n",
        // Shifting would leave the second alternative dead.
        "%%\ns: 'a' 'b' { f(); } | x 'b' { g(); } ;\nx: 'a' { h(); } ;\n",
        "%token UNUSED\n%%\ns: 'a' ;\nunused: 'b' ;\nendless: endless 'c' ;\n",
        "%glr-parser\n%%\ne: e '+' e | 'n' ;\n",
        "%expect 1\n%%\ne: e '+' e | 'n' ;\n",
    ] {
        assert_eq!(fixed("g.y", text, Scope::Unsafe), text);
    }
}

#[test]
fn a_conflict_has_its_cures_and_can_be_expected() {
    let text = "%token IF ELSE\n%%\ns: IF s | IF s ELSE s | e ';' ;\ne: e '+' e | 'n' ;\n";
    check_offers(
        "g.y",
        text,
        "e '+' e",
        expect![[r#"
        Declare the precedence of `'+'` (preferred)
          + %left '+'
        Layer the operators of `e`: `'+'`; left-associative
          + e: e '+' e_level | e_level ;
          + e_level: 'n' ;
        Layer the operators of `e`: `'+'`; right-associative
          + e: e_level '+' e | e_level ;
          + e_level: 'n' ;
        Fix all the conflicts that have a cure
          + %precedence IF
          + %precedence ELSE
          + %left '+'
        Set `%expect` to accept 2 shift/reduce conflicts
          + %expect 2
    "#]],
    );
}

#[test]
fn tokens_are_declared_or_corrected() {
    let text = "%token NUMBER\n%token <s> A B\n%%\ns: NUMBR SEMICOLON A ;\n";
    check_offers(
        "g.y",
        text,
        "NUMBR",
        expect![[r#"
        Change `NUMBR` to `NUMBER` (preferred)
          + s: NUMBER SEMICOLON A ;
        Add a rule for `NUMBR`
          + NUMBR: %empty ;
        Make `NUMBR` a terminal
          + %token NUMBR
        Make all 2 undefined names terminals
          + %token NUMBR SEMICOLON
        Allow `undefined` in this rule
          + s: NUMBR SEMICOLON A ;  /* cfg: allow undefined */
    "#]],
    );
    check_offers(
        "g.y",
        text,
        "SEMICOLON",
        expect![[r#"
        Add a rule for `SEMICOLON`
          + SEMICOLON: %empty ;
        Make `SEMICOLON` a terminal (preferred)
          + %token SEMICOLON
        Make all 2 undefined names terminals
          + %token NUMBR SEMICOLON
        Allow `undefined` in this rule
          + s: NUMBR SEMICOLON A ;  /* cfg: allow undefined */
    "#]],
    );
    check_offers(
        "g.y",
        text,
        " B\n",
        expect![[r#"
        Remove the declaration of `B` (preferred)
          + %token <s> A
    "#]],
    );
}

#[test]
fn repeats_are_nested_or_counted() {
    check_offers(
        "g.lark",
        "start: \"a\" X? X? X?\nX: \"x\"\n",
        "X? X?",
        expect![[r#"
            Write `X? X? X?` as `X~0..3` (preferred)
              + start: "a" X~0..3
            Write `X? X? X?` as `( X ( X X? )? )?`
              + start: "a" ( X ( X X? )? )?
            Allow `ambiguous` in this rule
              + start: "a" X? X? X?  // cfg: allow ambiguous
        "#]],
    );
    check_offers(
        "g.abnf",
        "s = \"a\" [x] [x]\nx = \"x\"\n",
        "[x] [x]",
        expect![[r#"
        Write `[x] [x]` as `*2x` (preferred)
          + s = "a" *2x
        Write `[x] [x]` as `[ x [ x ] ]`
          + s = "a" [ x [ x ] ]
        Allow `ambiguous` in this rule
          + s = "a" [x] [x]  ; cfg: allow ambiguous
    "#]],
    );
    check_offers(
        "G.g4",
        "grammar G;\ns : ('a'? | 'b')* EOF ;\n",
        "('a'? | 'b')*",
        expect![[r#"
            Write `('a'? | 'b')*` as `( 'a' | 'b' )*` (preferred)
              + s : ( 'a' | 'b' )* EOF ;
            Remove the cycle of `( 'a'? | 'b' )*` (first removes empty rules)
              + s : s_list EOF | EOF ;
              + a_opt : 'a' ;
              + s_list : a_opt s_list | a_opt | 'b' s_list | 'b' ;
            Remove the left recursion of `( 'a'? | 'b' )*` (first removes empty rules and cycles) (preferred)
              + s : s_list EOF | EOF ;
              + a_opt : 'a' ;
              + s_list : a_opt s_list | a_opt | 'b' s_list | 'b' ;
            Remove the left recursion of `( 'a'? | 'b' )*`, adding no empty rule (first removes empty rules and cycles)
              + s : s_list EOF | EOF ;
              + a_opt : 'a' ;
              + s_list : a_opt s_list | a_opt | 'b' s_list | 'b' ;
            Allow `cycle` in this rule
              + s : ('a'? | 'b')* EOF ;  // cfg: allow cycle
            Allow `left-recursion` in this rule
              + s : ('a'? | 'b')* EOF ;  // cfg: allow left-recursion
            Allow `dead-alternative` in this rule
              + s : ('a'? | 'b')* EOF ;  // cfg: allow dead-alternative
            Allow `ambiguous` in this rule
              + s : ('a'? | 'b')* EOF ;  // cfg: allow ambiguous
        "#]],
    );
}

#[test]
fn llama_cpp_gets_its_root_and_its_names() {
    let text = "# Lists.\n\nitem_list ::= one_item+\none_item ::= \"a\"\n";
    expect![[r##"
        # Lists.

        item-list ::= one-item+
        one-item ::= "a"
    "##]]
    .assert_eq(&fixed("g.gbnf", text, Scope::Safe));
    expect![[r##"
        # Lists.

        root ::= item-list
        item-list ::= one-item+
        one-item ::= "a"
    "##]]
    .assert_eq(&fixed("g.gbnf", text, Scope::Unsafe));
}

#[test]
fn antlr_gets_direct_left_recursion() {
    let text =
        "grammar G;\ns : path EOF ;\npath : member | N ;\nmember : path '.' N ;\nN : [a-z] ;\n";
    expect![[r#"
        grammar G;
        s : path EOF ;
        path : path '.' N | N ;
        N : [a-z] ;
    "#]]
    .assert_eq(&fixed("G.g4", text, Scope::Unsafe));
}

#[test]
fn a_second_run_finds_nothing_to_do() {
    let mut rng = fastrand::Rng::with_seed(3);
    let parts = ["e", "e", "e", "t", "'+'", "'*'", "'-'", "'n'", "ELSE", "{ f(); }"];
    let random_bison = (0..25).map(|_| {
        let mut body =
            || (0..rng.usize(..4)).map(|_| parts[rng.usize(..10)]).collect::<Vec<_>>().join(" ");
        let [one, two, three, four] = [body(), body(), body(), body()];
        read_as(
            "g.y",
            &format!("%token ELSE\n%%\ne: {one} | {two} | {three} | 'n' ;\nt: {four} | '-' ;\n"),
        )
    });
    for source in random_bison.chain(random_files(14, 1).take(10)) {
        let before = Snapshot::new(source, Arc::default(), None);
        let once = fix_all(&before, Scope::Unsafe).unwrap();
        let context = format!("{}\nbecame\n{}", before.source.text, once.snapshot.source.text);
        assert!(once.applied.len() < 20, "{context}");
        assert_eq!(fix_all(&once.snapshot, Scope::Unsafe).unwrap().applied, [], "{context}");
        let [old, new] = [&before, &once.snapshot].map(|snapshot| {
            let totals = conflicts_in(snapshot).unwrap().unwrap_or_default();
            (
                totals.shift_reduce + totals.reduce_reduce,
                snapshot.source.text.matches("f();").count(),
            )
        });
        assert!(new.0 <= old.0 && new.1 >= old.1, "{context}");
    }
}
