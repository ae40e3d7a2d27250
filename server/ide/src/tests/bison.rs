use std::sync::Arc;

use cfg_syntax::{Source, Target};
use cfg_theory::lr::ConflictTotals;
use cfg_theory::{Budget, Id};
use expect_test::expect;

use crate::sentences::Tester;
use crate::settings::Severity;
use crate::testing::{
    accepts, check_diagnostics, plain_form, problems_of, random_edit, read, read_as,
};
use crate::{Snapshot, diagnostics};

fn bison(text: &str) -> Source {
    read_as("g.y", text)
}

fn sound(text: &str) -> Source {
    let source = bison(text);
    assert_eq!(problems_of(&source), "");
    source
}

fn codes(text: &str) -> Vec<(&'static str, Severity)> {
    let snapshot = Snapshot::new(sound(text), Arc::default(), None).searched().unwrap();
    diagnostics::all(&snapshot, None).iter().map(|it| (it.kind.code, it.severity)).collect()
}

const EVERY_PART: &str = r#"
%{ char *s = "%}"; /* %} */ %}
%code requires { struct a { int b; }; }
%define api.value.type {std::map<int, int>}
%name_prefix="x" %param {int a} {int b} %locations;
%token <std::vector<a->b>> NUM 0x12c _("number"), ID
%type <n> sum unused
%printer { } <*> <> sum
%%
#line 3 "é.y"
sum[total] : sum[a] '+' "number" { puts("}\""); c = '}'; // } é
    <% %> } %dprec 1 %merge <pick> ;;
  | %empty { }
item.s-1: ID LATE error '\x41' '\n'
%token LATE;
%%
int main() { ' " } %% x : y
"#;

#[test]
fn code_and_types_are_passed_over() {
    expect![[r#"
        sum -> sum '+' 'NUM' | ε
        item.s-1 -> 'ID' 'LATE' 'error' 'A' '
        '"#]]
    .assert_eq(&plain_form(&sound(EVERY_PART)));
}

#[test]
fn only_an_action_in_the_middle_is_a_rule() {
    let source = sound("%left 'a'\n%%\ns : {} 'a' <n>{}[x] {} | 'a' {} %prec 'a' | %?{ p } 'b' ;");
    expect![[r#"
        s -> $@1 'a' $@2 | 'a' | $@3 'b'
        $@1 -> ε
        $@2 -> ε
        $@3 -> ε"#]]
    .assert_eq(&plain_form(&source));
}

#[test]
fn a_name_a_character_and_a_string_are_three_tokens() {
    let source = sound("%token a\n%%\ns : \"a\" 'a' a '\\141' \"if\" \"\" ;");
    expect![[r#"s -> '"a"' ''a'' 'a' ''a'' 'if' '""'"#]].assert_eq(&plain_form(&source));
}

#[test]
fn an_alias_is_the_text_of_its_token() {
    let source =
        sound("%left \"<=\"\n%token LE \"<=\" ID END 0 \"end\"\n%%\ns : ID LE ID \"<=\" ID END ;");
    assert_eq!(source.grammar.terminals().len(), 3);
    assert_eq!(["ID<=ID <= ID", "ID<=ID <= ID end"].map(|it| accepts(&source, it)), [true, false]);
}

#[test]
fn several_start_symbols_are_joined_as_in_bison() {
    let source = sound("%start a b\n%start a\n%%\na : 'x' ;\nb : 'x' ;");
    assert!(plain_form(&source).starts_with("$accept -> 'YY_PARSE_a' a | 'YY_PARSE_b' b\n"));
    assert_eq!(codes(&source.text), []);
}

#[test]
fn a_sound_grammar_is_quiet() {
    let text = "%token N SPACE END 0\n%left '+'\n%precedence NEG\n%%\n\
        all : | all e ';' | all error ';' ;\ne : e '+' e | '-' e %prec NEG | N ;";
    assert_eq!(codes(text), [("unreachable", Severity::Hint)]);
    let without_default = codes(&format!("%no-default-prec\n{text}"));
    assert!(without_default.contains(&("lr-conflict", Severity::Warning)));
}

#[test]
fn an_alternative_that_is_written_twice_conflicts_with_itself() {
    let found = codes("%%\ns : 'a' { one(); } | 'a' { two(); } ;");
    let mut found: Vec<_> = found.into_iter().map(|it| it.0).collect();
    found.sort_unstable();
    assert_eq!(found, ["duplicate", "lr-conflict"]);
}

#[test]
fn conflicts_are_counted_and_weighed_as_in_bison() {
    let grammar = "%left '+'\n%%\ne : e '+' e | e '+' e | 'n' | {} 'n' 'n' ;";
    let severities = |directives| {
        let found = codes(&format!("{directives}\n{grammar}"));
        let conflicts = found.into_iter().filter(|it| it.0 == "lr-conflict");
        conflicts.map(|it| it.1).min()
    };
    assert_eq!(severities(""), Some(Severity::Warning));
    assert_eq!(severities("%expect 2"), Some(Severity::Error));
    assert_eq!(severities("%glr-parser %expect 2 %expect-rr 2"), None);
}

#[test]
fn directives_choose_the_table_and_what_is_expected_of_it() {
    let with = |directives| sound(&format!("{directives}\n%%\ns : ;"));
    let totals = |shift_reduce, reduce_reduce| Some(ConflictTotals { shift_reduce, reduce_reduce });
    let expected = |directives| with(directives).ast.expectation.map(|it| it.totals);
    assert_eq!(expected("%expect 2 %expect-rr 1"), totals(2, 0));
    assert_eq!(expected("%expect-rr 1 %glr-parser"), totals(0, 1));
    assert_eq!(expected("%expect-rr 1"), None);
    let target = |directives| with(directives).options.target.map(|it| it.0);
    assert_eq!(target("%define lr.type canonical-lr"), Some(Target::Lr1));
    assert_eq!(target("%define lr.type ielr // cfg: target any"), Some(Target::Any));
    assert_eq!(target("%define lr.type lalr"), None);
}

#[test]
fn an_error_costs_one_rule_or_declaration() {
    let source = bison(
        "%tokn A\n%token B 1 = \n%left B B c\n%%\n\
        s : a b c d e f ;\na : B { if (x) { ;\nb : 'ab' ;\nc B ;\nd : ( B ) ;\n\
        e : %empty B \"\\q\" ;\nf : %empty B %prec B %prec B | B { } ;\ng : 'x ;\n",
    );
    expect![[r#"
        %tokn: `%tokn` is not a declaration of Bison; the nearest directive is `%token`
        =: expected a token, but this is `=`
        B: `B` has a precedence already
        c: `c` has a rule, so it cannot be a token
        {: this `{` is never closed
        'ab': single quotes hold just one character; a longer token takes double quotes
        B: expected `:`, but this is `B`
        (: expected a symbol, an action, `|` or `;`, but this is `(`
        "\q": this holds an escape that Bison does not know
        %empty: this alternative has `%empty`, but is not empty
        %prec: an alternative takes only one `%prec`
        ': this `'` is never closed
    "#]]
    .assert_eq(&problems_of(&source));
    assert!(source.grammar.nonterminals().all(|it| !source.map.is_undefined(&source.grammar, it)));
    assert!(plain_form(&source).ends_with("f -> 'B' | 'B' $copy1\n$copy1 -> ε"));
}

#[test]
fn rules_are_read_without_the_first_separator() {
    let source = bison("%token A\ns : A ;\n%%\nint main() {}");
    expect![[r#"
        s: expected `%%` before the first rule
    "#]]
    .assert_eq(&problems_of(&source));
    assert_eq!(plain_form(&source), "s -> 'A'");
    assert_eq!(bison("%%\n").why_no_rules().to_string(), "this file has no Bison rules");
}

#[test]
fn bison_is_detected_under_another_name() {
    let format_of = |text| read(text).file_format.name;
    assert_eq!(format_of(EVERY_PART), "bison");
    assert_eq!(format_of("%token A\nsum : sum '+' A | A ;\n"), "cfg");
    assert_eq!(format_of("/*\n%%\n*/\nsum : sum '+' A | A ;\n"), "cfg");
    assert_eq!(format_of("%%\nS -> a S | b\n"), "cfg");
}

#[test]
fn any_text_is_read() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..50 {
        let mut source = bison(EVERY_PART);
        for _ in 0..20 {
            source = source.reread(random_edit(&mut rng, &source.text));
            let occurrences = source.occurrences();
            assert!(occurrences.windows(2).all(|it| it[0].span.end() <= it[1].span.start()));
        }
    }
}

#[test]
fn a_character_that_cannot_be_seen_is_named() {
    let source = crate::testing::read_as("g.y", "%token\u{a0}A\n%%\ns : A ;\n");
    assert!(source.problems[0].message.plain().ends_with("a no-break space (U+00A0)"));
}

fn outcome(grammar: &str, typed: &str) -> String {
    let source = sound(grammar);
    let attempt = Tester::new(&source).attempt(typed, 2, &mut Budget::new(u64::MAX)).unwrap();
    let productions = attempt.trees().iter().flat_map(|tree| tree.left_parse());
    let left_parse: Vec<_> = productions.map(|production| production.index() + 1).collect();
    format!("{} {left_parse:?}\n", attempt.explanation(&source))
}

#[test]
fn a_sentence_gets_the_verdict_and_the_tree_of_the_generated_parser() {
    let lossy = "%%\ns : a '!' 'n' | 'n' '!' ;\na : 'n' ;";
    let merged = "%%\ns : 'a' x 'd' | 'b' y 'd' | 'a' y 'e' | 'b' x 'e' ;\nx : 'c' ;\ny : 'c' ;";
    let outcomes = [
        outcome("%%\ne : e '-' e | 'n' ;", "n-n-n"),
        outcome("%%\ns : s | t ;\nt : t | 'n' ;", "n"),
        outcome(lossy, "n ! n"),
        outcome(lossy, "n!nn"),
        outcome(&format!("%glr-parser\n{lossy}"), "n!n"),
        outcome(merged, "bcd"),
        outcome(&format!("%define lr.type ielr\n{merged}"), "bcd"),
    ];
    expect![[r#"
            Accepted with 1 tree. [1, 2, 1, 2, 2]
            Accepted with 1 tree. [2, 4]
            Rejected at symbol 3, `n`: the rules derive this, but after `n`, with `'!'` next, a shift/reduce conflict makes the parser shift for `s : 'n' • '!'` rather than reduce by `a : 'n' •`. []
            Rejected at symbol 3, `n`: the rules allow this much, but a conflict is settled against it. []
            Accepted with 1 tree. [1, 3]
            Rejected at symbol 3, `d`: the rules derive this, but after `bc`, with `'d'` next, a reduce/reduce conflict makes the parser reduce by `x : 'c' •` rather than reduce by `y : 'c' •`. []
            Accepted with 1 tree. [2, 6]
        "#]].assert_eq(&outcomes.concat());
}

#[test]
fn ielr_has_its_own_count_of_conflicts() {
    let rules = "s : 'a' x 'd' | 'b' y 'd' | 'a' y 'e' | 'b' x 'e' | 'i' s | 'i' s 'l' s ;\nx : 'c' ;\ny : 'c' ;";
    assert_eq!(codes(&format!("%define lr.type ielr\n%expect 1\n%%\n{rules}")), []);
}

#[test]
fn the_input_for_a_conflict_reaches_it_under_precedence() {
    // The shortest `a` is `n`, but after that a `!` is shifted.
    let text = "%precedence 'n'\n%precedence '!'\n%%\ns : 'n' '!' | a '!' x 'p' 'p' | a '!' y 'p' 'q' ;\n\
        a : 'n' | 'm' 'm' ;\nx : 'c' ;\ny : 'c' ;";
    check_diagnostics(
        "lr-conflict",
        text,
        expect![[r#"
            warning at 6:5 `'c'`: LALR(1) reduce/reduce conflict: after `m m ! c`, with `'p'` next, the parser can reduce by each of `x : 'c' •` and `y : 'c' •`. This is no ambiguity: the parser has too little lookahead to choose.
              and 7:5 `'c'`: could be reduced
        "#]],
    );
}

#[test]
fn what_bison_refuses_is_read_all_the_same() {
    let source = bison(
        "%define parse.error loud\n%define api.pure full\n%define api.pure false\n\
        %token <n> A 300 B 300 C 43\n%type <n> A s\n%nterm B\n%destructor {} A A\n%%\n\
        s : A t { $$ = $1 + $2 + $3 + $<n>0 + $0; /* $9 */ }\n\
          | A[x] B B { $$ = $x + $A + $B; } | '+' { $$ = @2; } 'é' %dprec 0 ;\n\
        t : %empty %empty ;\n",
    );
    assert!(source.problems.iter().all(|problem| problem.is_refusal));
    expect![[r#"
            loud: `parse.error` takes only one of simple, detailed, verbose, custom; Bison refuses that
            api.pure: `api.pure` has another value already; Bison refuses that
            300: `A` has the code 300 already; Bison refuses that
            43: the code 43 is that of a character in this grammar; Bison refuses that
            A: `A` has a type already; Bison refuses that
            B: `B` is a token, so `%nterm` cannot list it; Bison refuses that
            A: `A` has a destructor already; Bison refuses that
            $2: Bison refuses `$2`: `t` has no declared type; give it one with `%type <type> t`
            $3: Bison refuses `$3`: this action comes after 2 symbols
            $0: Bison refuses `$0`: its value has no declared type; write `$<type>0`
            $A: Bison refuses `$A`: this action sees nothing named `A`
            $B: Bison refuses `$B`: several symbols here are named `B`; label one, as in `B[left]`
            $$: Bison refuses `$$`: its value has no declared type; write `$<type>$`
            @2: Bison refuses `@2`: this action comes after 1 symbol
            'é': Bison takes only one byte in single quotes; use double quotes
            0: `%dprec` takes a number above 0
            %empty: an alternative takes only one `%empty`
        "#]].assert_eq(&problems_of(&source));
}

#[test]
fn the_ways_of_other_yaccs_are_read() {
    sound("%union { int n; }\n%token <n>\n%%\ns : 'a' = { run(); } ;");
    sound("%{\npackage p\nvar pattern = `a/*b`\n%}\n%%\ns : 'é' { x := `}` } ;");
}
