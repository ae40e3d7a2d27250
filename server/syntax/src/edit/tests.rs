//! The editor on formats that give it nothing but their spelling.

use cfg_base::text::{Edit, apply_edits};
use expect_test::{Expect, expect};

use super::Editor;
use crate::Source;
use crate::ast::Owner;
use crate::testing::{changed, read_as};

const BISON: &str = "\
%token NUM
%%
sum[all] : sum[left] '+' { mark(); } atom { $all = $left +
                                                   $4; }
    | atom %dprec 1 // The base.
    ;
atom : atom '!' | NUM ;
";
const ANTLR: &str = "\
grammar Sums;
sum[int depth] returns [int n] @init { enter(); }
    : <assoc=right> left=sum '+' (all+=atom {count();})* # Add
    | {isOn()}? sum[1] '?' # Ask
    ;
    finally { leave(); }
atom : atom '!' | NUM ;
NUM : [0-9]+ {seen();} ;
";
const LARK: &str = "\
?start.2: start \"+\" atom -> add
    | atom
atom: atom \"!\" | NUM
NUM: /[0-9]+/
";
const WITHOUT_LEFT_RECURSION: &str = "atom -> NUM N; N -> ! N | ε";

fn editor_of(source: &Source) -> Editor<'_> {
    Editor::new(source, *source.file_format.spelling.unwrap())
}

fn rewritten(name: &str, text: &str, rules: &str) -> String {
    let source = read_as(name, text);
    match editor_of(&source).write(&changed(&source, rules)) {
        Ok(rewrite) => apply_edits(text, &rewrite.edits),
        Err(reason) => reason.to_string(),
    }
}

#[track_caller]
fn check_attachments(name: &str, text: &str, expected: Expect) {
    let source = read_as(name, text);
    assert!(source.problems.iter().all(|problem| problem.is_harmless));
    let mut lines = String::new();
    for attachment in &source.ast.attachments {
        let owner = match attachment.owner {
            Owner::Rule(head) => format!("the rule {}", &source[head]),
            Owner::Alternative(lead) => format!("the alternative after {}", &source[lead]),
            Owner::Expression(span) => source[span].to_owned(),
        };
        let first_line = source[attachment.span].lines().next().unwrap();
        lines += &format!("{} `{first_line}` of {owner}\n", attachment.kind.name());
    }
    expected.assert_eq(&lines);
}

#[test]
fn the_readers_keep_what_is_attached() {
    check_attachments(
        "g.y",
        BISON,
        expect![[r#"
            label `[all]` of the rule sum
            label `[left]` of sum
            action `{ mark(); }` of the alternative after :
            action `{ $all = $left +` of the alternative after :
            option `%dprec 1` of the alternative after |
        "#]],
    );
    check_attachments(
        "Sums.g4",
        ANTLR,
        expect![[r#"
            arguments `[int depth]` of the rule sum
            arguments `returns [int n]` of the rule sum
            action `@init { enter(); }` of the rule sum
            option `<assoc=right>` of the alternative after :
            label `left=` of sum
            label `all+=` of atom
            action `{count();}` of the alternative after (
            label `# Add` of the alternative after :
            predicate `{isOn()}?` of the alternative after |
            arguments `[1]` of sum
            label `# Ask` of the alternative after |
            action `finally { leave(); }` of the rule sum
        "#]],
    );
    check_attachments(
        "g.lark",
        LARK,
        expect![[r#"
            option `?` of the rule start
            option `.2` of the rule start
            alias `-> add` of the alternative after :
        "#]],
    );
}

#[test]
fn a_new_rule_is_spelled_as_the_format_does() {
    for (name, text, new_rules) in [
        ("g.y", BISON, "atom : NUM atom_tail ;\natom_tail : '!' atom_tail | %empty ;\n"),
        ("Sums.g4", ANTLR, "atom : NUM atom_tail ;\natom_tail : '!' atom_tail | ;\n"),
        ("g.lark", LARK, "atom: NUM atom_tail\natom_tail: \"!\" atom_tail |\n"),
    ] {
        let old_rule = text.split_inclusive('\n').find(|line| line.starts_with("atom")).unwrap();
        assert_eq!(
            rewritten(name, text, WITHOUT_LEFT_RECURSION),
            text.replace(old_rule, new_rules)
        );
    }
}

#[test]
fn a_new_alternative_follows_the_attachments_of_the_one_before() {
    assert_eq!(
        rewritten("g.y", "%%\ns : 'a' { one(); } ;\n", "s -> a | a a"),
        "%%\ns : 'a' { one(); } | 'a' 'a' ;\n"
    );
    assert_eq!(
        rewritten("g.lark", "start: \"a\" -> one\n", "start -> a | a a"),
        "start: \"a\" -> one | \"a\" \"a\"\n"
    );
}

#[test]
fn a_rewrite_that_would_lose_an_attachment_is_refused() {
    assert_eq!(rewritten("g.y", BISON, "sum -> atom"), "it would lose the action in line 3");
    assert_eq!(rewritten("g.lark", LARK, "start -> atom"), "it would lose the alias in line 1");
}

#[test]
fn the_check_sees_an_attachment_that_is_lost_changed_or_moved() {
    for (name, text, old, new) in [
        ("g.y", BISON, " %dprec 1", ""),
        ("g.y", BISON, "mark()", "mock()"),
        ("g.y", BISON, "sum[left] '+'", "sum '+'[left]"),
        ("Sums.g4", ANTLR, " returns [int n]", ""),
        ("Sums.g4", ANTLR, "atom {count();})*", "atom)* {count();}"),
        ("g.lark", LARK, " -> add\n    | atom", "\n    | atom -> add"),
        ("g.lark", LARK, "?start", "start"),
    ] {
        let source = read_as(name, text);
        let edited = source.reread(text.replacen(old, new, 1));
        assert!(edited.why_incomplete().is_none() && edited.grammar == source.grammar, "{new}");
        assert!(!source.means_the_same(&edited), "{old}");
        assert!(source.means_the_same(&source.edited(&[Edit::insert(0, "\n")])));
    }
}

#[test]
fn the_formatter_leaves_the_spaces_within_code_and_literals() {
    let source = read_as("g.y", "%%\ns  :  \"a  |b\"   { x  =  1|2; }|s   s ;\n");
    let edits = editor_of(&source).format_once().unwrap().0;
    assert_eq!(apply_edits(&source.text, &edits), "%%\ns : \"a  |b\" { x  =  1|2; } | s s ;\n");
}
