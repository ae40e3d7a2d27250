//! Bison grammars with their Flex files. `tests/peers/flex.py` compares with the real programs.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cfg_base::present::terminal;
use cfg_syntax::files::File;
use cfg_syntax::{FileInfo, Source};
use cfg_theory::Budget;
use expect_test::expect;

use crate::sentences::{Attempt, Tester};
use crate::views::View;
use crate::{Snapshot, diagnostics};

/// Reads `grammar` as `parser.y`, in a folder with these other files.
fn beside(grammar: &str, files: &[(&str, &str)]) -> Snapshot {
    let load = |path: &Path| {
        let (_, text) = files.iter().find(|(name, _)| path == Path::new(name))?;
        Some(Arc::new(File::new(path.to_owned(), (*text).to_owned())))
    };
    let path = Path::new("parser.y");
    let info = FileInfo::new("parser.y", Default::default())
        .with_lexer_beside(path, |_| files.iter().map(|(name, _)| PathBuf::from(name)).collect())
        .with_imports(path, grammar, load);
    Snapshot::new(Source::read(grammar.to_owned(), info), Arc::default(), None)
}

fn attempt(snapshot: &Snapshot, text: &str) -> Attempt {
    Tester::new(&snapshot.source).attempt_text(text, 0, &|_| {}, &mut Budget::new(1 << 24)).unwrap()
}

fn verdicts<const N: usize>(grammar: &str, lexer: &str, texts: [&str; N]) -> [Option<bool>; N] {
    let snapshot = beside(grammar, &[("scan.l", lexer)]);
    assert_eq!(snapshot.source.problems, []);
    texts.map(|text| attempt(&snapshot, text).verdict())
}

#[test]
fn the_lexer_is_the_named_one_or_the_namesake_or_the_only_one() {
    let grammar = "%token A\n%%\ns : A ;\n";
    let [one, other] = ["%%\n1 return A;\n", "%%\n2 return A;\n"];
    let takes_other =
        |grammar: &str, files: &[(&str, &str)]| attempt(&beside(grammar, files), "2").verdict();
    assert_eq!(takes_other(grammar, &[("a.lex", other)]), Some(true));
    assert_eq!(takes_other(grammar, &[("a.l", one), ("parser.l", other)]), Some(true));
    let named = format!("// cfg: lexer a.l\n{grammar}");
    assert_eq!(takes_other(&named, &[("a.l", other), ("parser.l", one)]), Some(true));
    assert_eq!(takes_other(&named, &[("parser.l", other)]), None);
    assert_eq!(takes_other(grammar, &[("a.l", one), ("b.l", other)]), None);
    assert_eq!(takes_other(grammar, &[("a.l", "(defun f (x) x)\n")]), None);
    assert_eq!(takes_other(grammar, &[("a.l", "%%\n2 return OTHER;\n")]), None);
    assert_eq!(takes_other(&format!("/* cfg: token A /[0-9]/ */\n{grammar}"), &[]), Some(true));
}

#[test]
fn an_action_gives_any_of_its_returns_and_then_no_rejection() {
    let grammar = "%token TYPE NAME\n%%\ns : TYPE NAME ';' ;\n";
    let lexer = "%{\n#define GIVE(t) return t\n%}\n%%\n\
        [a-z]+ { if (is_type(yytext)) GIVE(TYPE); else GIVE(NAME); }\n[;,] return *yytext;\n";
    assert_eq!(verdicts(grammar, lexer, ["a b;", "a b,", "; a"]), [Some(true), None, Some(false)]);
}

#[test]
fn a_rule_may_end_the_text_or_stand_at_its_end() {
    let grammar = "%token A LAST\n%%\ns : A | A A LAST ;\n";
    let lexer = "%x NOTE\n%%\na return A;\n\\n return 0;\n# BEGIN NOTE;\n\
        <NOTE>{\n  . ;\n  <<EOF>> { BEGIN(INITIAL); return LAST; }\n}\n";
    assert_eq!(
        verdicts(grammar, lexer, ["a\na", "aa#a", "aa"]),
        [Some(true), Some(true), Some(false)]
    );
}

#[test]
fn a_syntax_error_costs_one_line() {
    let lexer = "%%\n{NONE} return A;\n(a return A;\n<X>a ;\n[z-a] ;\na { return A;\nb return A;\n";
    let snapshot = beside("%token A\n%%\ns : A ;\n", &[("scan.l", lexer)]);
    let source = &snapshot.source;
    let found = source
        .problems
        .iter()
        .map(|problem| format!("{}: {}\n", source.line_name(problem.span), problem.message));
    expect![[r#"
        line 2 of scan.l: `NONE` has no definition
        line 3 of scan.l: a `(` is never closed
        line 4 of scan.l: `X` is no start condition
        line 5 of scan.l: a range in this pattern runs backwards
        line 6 of scan.l: a brace of this action is never closed
    "#]]
    .assert_eq(&found.collect::<String>());
    assert_eq!(attempt(&snapshot, "b").verdict(), None);
}

#[test]
fn a_keyword_below_the_names_is_told_in_every_way() {
    let lexer = "%x TEXT\n%%\n[a-z]+ return NAME;\nif return IF;\n\\\" BEGIN(TEXT);\n<TEXT>.+ return NAME;\n";
    let snapshot = beside("%token IF NAME\n%%\ns : NAME IF NAME ;\n", &[("scan.l", lexer)]);
    let source = &snapshot.source;
    let found = diagnostics::all(&snapshot, None).into_iter();
    let mut told: String = found
        .map(|found| format!("{}: {}\n", source.line_name(found.span), found.message))
        .collect();
    let attempt = attempt(&snapshot, "a if \"b c");
    told += &format!("{}\n", attempt.explanation(source));
    told += &terminal::plain(&snapshot.viewer().show(&attempt, View::Tokens, 100).unwrap());
    expect![[r#"
        line 3: `IF` never comes: earlier rules take all its text. `if` is read as `NAME`.
        line 4 of scan.l: `IF` never comes: earlier rules take all its text. `if` is read as `NAME`.
        Rejected at column 3, `if`: expected `IF`. It is read as `NAME`, though `IF` would match it too. The open rule is `s`.
        Place  Text  Terminal  Mode
        1:1    a     NAME      INITIAL
        1:3    if    NAME      INITIAL
        1:7    b c   NAME      TEXT"#]].assert_eq(&told);
}
