//! `check`, `analyze` and `explain`.

use std::fs;

use expect_test::expect;
use serde_json::json;

use crate::support::{each, run, run_in};

#[test]
fn text_shows_the_place_and_the_reason() {
    let finished = run(&["check", "--fast", "-"], "S -> A a\rA -> a | ε\r");
    assert_eq!(finished.status, 0);
    expect![[r#"
        hint[nullable]: `A` can be empty: `A ⇒ ε`
         --> <stdin>:2:1
          |
        2 | A -> a | ε
          | ^

        info[ll1-conflict]: `A` has a FIRST/FOLLOW conflict: on `a`, both `A -> a` and `A -> ε` apply
         --> <stdin>:2:10
          |
        1 | S -> A a
          |        - puts `a` after `A`
        2 | A -> a | ε
          |      -   ^
          |      |
          |      also applies on `a`
          |
          = The first can start with `a`. The second can be empty, and `a` can follow `A` because of
            `S -> A a`. This happens at the start, with `a` next. Looking 2 tokens ahead settles it.

        Checked 1 file: 1 note, 1 hint. `cfg-lsp explain CODE` says more about each.
    "#]].assert_eq(&finished.stdout);
}

#[test]
fn json_counts_characters_from_one() {
    let finished = run(&["check", "--format", "json", "-"], "S -> '😀' B\n");
    let range = json!({"start": {"line": 1, "column": 10}, "end": {"line": 1, "column": 11}});
    assert_eq!(
        (finished.status, &finished.json()[0]["range"], &finished.json()[0]["symbol"]),
        (1, &range, &json!("B"))
    );
}

#[test]
fn strict_fails_on_warnings() {
    let status = |arguments: &[&str]| run(arguments, "S -> a\nT -> b\n").status;
    assert_eq!((status(&["check", "-"]), status(&["check", "--strict", "-"])), (0, 1));
}

#[test]
fn symbols_steer_neither_workflows_nor_terminals() {
    let text = "S -> '%0A\x1b[2J' | '%0A\x1b[2J'\n";
    let annotation = run(&["check", "--format", "github", "-"], text).stdout;
    assert!(
        annotation.starts_with("::warning file=<stdin>,line=1,col=18,")
            && annotation.contains("%250A\u{fffd}[2J")
    );
    assert!(run(&["analyze", "-"], text).stdout.contains("'%0A\u{fffd}[2J'"));
}

#[test]
fn a_folder_is_searched_for_grammars_only() {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in [
        ("setup.cfg", "[a]\nb = c\n"),
        ("data.cfg", "\0\0\0"),
        ("g.txt", "S -> A"),
        ("g.cfg", "S -> A"),
    ] {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let found = run(&["check", "--format", "json", folder.path().to_str().unwrap()], "").json();
    assert_eq!(
        each(found.as_array().unwrap(), "file"),
        [folder.path().join("g.cfg").to_str().unwrap()]
    );
}

#[test]
fn only_grammars_passes_over_named_files_that_hold_none() {
    let folder = tempfile::tempdir().unwrap();
    let files = [("setup.cfg", "[a]\nb = c\n"), ("data.cfg", "\0\0\0"), ("g.cfg", "S -> a\n")];
    for (name, content) in files {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let names = files.map(|it| it.0);
    let check = |flags: &[&str]| run_in(folder.path(), &[&["check"], flags, &names].concat());
    assert_eq!(check(&[]).status, 2);
    let finished = check(&["--only-grammars"]);
    assert_eq!((finished.status, &*finished.stdout), (0, "Checked 1 file: nothing to report.\n"));
}

#[test]
fn github_gets_paths_as_git_writes_them_and_no_hints() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("docs")).unwrap();
    fs::write(folder.path().join("docs/a.cfg"), "S -> a S | ε\nT -> b\n").unwrap();
    let check = |format| run_in(folder.path(), &["check", "--format", format, "."]).stdout;
    assert!(check("text").contains("hint[nullable]"));
    let printed = check("github");
    let annotations: Vec<_> = printed.lines().filter(|it| it.starts_with("::")).collect();
    assert_eq!(annotations.len(), 1, "{printed}");
    assert!(annotations[0].starts_with("::warning file=docs/a.cfg,line=2,"), "{printed}");
}

#[test]
fn a_missing_file_does_not_hide_the_others() {
    let finished = run(&["check", "missing.cfg", "-"], "S -> A\n");
    assert_eq!(finished.status, 2);
    assert!(
        finished.stderr.contains("cannot read missing.cfg")
            && finished.stdout.contains("`A` has no rule")
    );
}

#[test]
fn the_examples_have_no_errors() {
    let finished = run(&["check", concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/examples")], "");
    assert_eq!(
        (finished.status, finished.stdout.contains("\nChecked ")),
        (0, true),
        "{}",
        finished.stdout
    );
}

#[test]
fn analyze_shows_how_the_file_was_read() {
    expect![[r#"
        Read as compact: 1 nonterminal, 2 terminals, start symbol S

        #  Production  Predicted by
        1  S → a S b   a
        2  S → ε       b $

        Nonterminal  FIRST  FOLLOW  Notes
        S            a ε    b $     nullable

        `$` is the end of input.
    "#]]
    .assert_eq(&run(&["analyze", "-"], "S → aSb | ε\n").stdout);
}

#[test]
fn explain_names_the_nearest_code() {
    assert!(run(&["explain", "cycle"], "").stdout.contains("infinitely many trees"));
    let finished = run(&["explain", "cylce"], "");
    assert_eq!((finished.status, finished.stderr.contains("the nearest is `cycle`")), (2, true));
}

#[test]
fn fixes_are_shown_and_saved_and_unsafe_ones_only_on_request() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.y");
    let text = "%token N\r\n%%\r\ne : e '*' e { $$ = $1 * $3; } | e '+' e | N ;\r\n";
    fs::write(&path, text).unwrap();
    let check = |flags: &[&str]| run_in(folder.path(), &[&["check", "g.y"], flags].concat());

    assert!(check(&["--fix"]).stderr.contains("--unsafe-fixes"));
    assert_eq!(check(&["--unsafe-fixes"]).status, 2);
    let shown = check(&["--diff", "--unsafe-fixes"]);
    assert_eq!(shown.status, 1);
    assert!(shown.stdout.contains("+%left '+'\r\n+%left '*'\r\n"), "{}", shown.stdout);
    assert_eq!(fs::read_to_string(&path).unwrap(), text);

    let fixed = check(&["--fix", "--unsafe-fixes", "--strict"]);
    assert_eq!(fixed.status, 0);
    assert!(fixed.stderr.contains("applied 1 fix to g.y"), "{}", fixed.stderr);
    let declared = text.replace("%%", "%left '+'\r\n%left '*'\r\n%%");
    assert_eq!(fs::read_to_string(&path).unwrap(), declared);
    assert_eq!(check(&["--diff", "--unsafe-fixes"]).status, 0);
}

#[test]
fn a_parser_is_checked_after_its_lexer_is_fixed() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("parser.y"), "%token IF ID\n%%\ns : IF ID ;\n").unwrap();
    fs::write(folder.path().join("scan.l"), "%%\n[a-z]+ return ID;\nif return IF;\n").unwrap();
    let finished = run_in(folder.path(), &["check", "--fix", "--unsafe-fixes", "--strict", "."]);
    assert_eq!(finished.status, 0, "{}", finished.stdout);
}
