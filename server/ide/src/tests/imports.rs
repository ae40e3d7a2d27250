//! Grammars in several files, as ANTLR's `import` and `tokenVocab` make them.

use std::path::Path;
use std::sync::Arc;

use cfg_base::text::{Edit, Span, Unit};
use cfg_syntax::files::File;
use cfg_syntax::{DIALECTS, FileInfo, Source};
use cfg_theory::Cancellation;
use expect_test::{Expect, expect};

use crate::editing::{completion, highlighting, hover, navigation, structure};
use crate::report::{FollowUp, Request};
use crate::testing::{accepts, random_edit};
use crate::{Snapshot, diagnostics, light_bulb};

/// Reads `text` as `G.g4`, in a folder with these other files.
pub(super) fn beside(text: &str, files: &[(&str, &str)]) -> Snapshot {
    let load = |path: &Path| {
        let (_, text) = files.iter().find(|(name, _)| path == Path::new(name))?;
        Some(Arc::new(File::new(path.to_owned(), (*text).to_owned())))
    };
    let info =
        FileInfo::new("G.g4", Default::default()).with_imports(Path::new("G.g4"), text, load);
    Snapshot::new(Source::read(text.to_owned(), info), Arc::default(), None).searched().unwrap()
}

fn place(source: &Source, span: Span) -> String {
    let file = source.file_at(span.start()).path.unwrap_or(Path::new("G.g4"));
    let (line, column) = source.locator(Unit::Character).locate(span.start());
    format!("{}:{}:{} `{}`", file.display(), line + 1, column + 1, &source[span])
}

fn check(snapshot: &Snapshot, expected: Expect) {
    let found = diagnostics::all(snapshot, None).into_iter().map(|found| {
        format!(
            "{} at {}: {}\n",
            found.kind.code,
            place(&snapshot.source, found.span),
            found.message
        )
    });
    expected.assert_eq(&found.collect::<String>());
}

#[test]
fn imports_are_searched_depth_first() {
    let files = [
        ("A.g4", "grammar A; import C, A, G; item : 'lost' ; pair : item '=' value ; idle : 'i' ;"),
        ("B.g4", "grammar B; value : 'lost' ; ID : [a-z]+ ;"),
        ("C.g4", "grammar C; value : IF | ID ;"),
    ];
    let snapshot = beside("grammar G; import A, B; s : pair EOF ; item : ID ; IF : 'if' ;", &files);
    let source = &*snapshot.source;
    assert_eq!(["a=if", "if=a", "a=b"].map(|text| accepts(source, text)), [true, false, true]);
    let pair =
        source.grammar.alternatives(source.grammar.nonterminal_named("pair").unwrap()).next();
    assert_eq!(source.printer().production(pair.unwrap().id).to_string(), "pair : item '=' value");
    check(&snapshot, expect![[""]]);
}

#[test]
fn a_fault_stands_in_the_file_that_has_it() {
    let files = [
        ("L.g4", "lexer grammar L;\nA : 'a' ;\nB : ( ;\nA : 'b' ;"),
        ("R.g4", "parser grammar R;\nimport M;\nr : 'c' | nothing ;"),
    ];
    let snapshot =
        beside("parser grammar G; options { tokenVocab = 'L'; }\nimport R; s : 'a' B r ;", &files);
    check(
        &snapshot,
        expect![[r#"
        syntax at L.g4:3:7 `;`: expected `)`, but this is `;`
        syntax at L.g4:4:1 `A`: `A` has a rule already
        syntax at R.g4:2:8 `M`: `M.g4` is not in the grammar's folder
        undefined at R.g4:3:11 `nothing`: `nothing` has no rule.
    "#]],
    );
    expect!["line 3 of L.g4 and 2 more places have syntax errors; `nothing` has no rule"]
        .assert_eq(&diagnostics::caveats(&snapshot).unwrap().to_string());
    check(
        &beside("parser grammar G; options { tokenVocab = L; } s : 'c' ;", &files[..1]),
        expect![[r#"
            syntax at G.g4:1:51 `'c'`: no lexer rule is just `'c'`
            syntax at L.g4:3:7 `;`: expected `)`, but this is `;`
            syntax at L.g4:4:1 `A`: `A` has a rule already
        "#]],
    );
    check(
        &beside("parser grammar G; options { tokenVocab = M; } s : 'a' B ;", &files),
        expect![[r#"
            notation at G.g4:1:42 `M`: `M.g4` is not in the grammar's folder. So tokens are known by their names alone, and no text is parsed.
            missing-eof at G.g4:1:47 `s`: `s` does not end in `EOF`, so ANTLR may stop early and drop the rest of a text without an error.
        "#]],
    );
}

#[test]
fn either_file_can_allow_a_diagnostic() {
    let count = |after_import: &str, above_rules: &str, after_rule: &str| {
        let main = format!("grammar G;\nimport A; {after_import}\ns : a b own EOF ;");
        let other = format!("grammar A;\n{above_rules}\na : x ; {after_rule}\nb : y ;");
        let snapshot = beside(&main, &[("A.g4", &other)]);
        diagnostics::all(&snapshot, None).len()
    };
    let allow = "// cfg: allow undefined";
    assert_eq!(
        [count("", "", ""), count(allow, "", ""), count("", allow, ""), count("", "", allow)],
        [3, 1, 1, 2]
    );
}

#[test]
fn navigation_leaves_the_file_and_the_outline_does_not() {
    let text = "grammar G; import A;\ns : item ID ; // Last.";
    let snapshot = beside(text, &[("A.g4", "item : ID item? ;\nID : [a-z] ;")]);
    let source = &*snapshot.source;
    let mut told = String::new();
    for name in ["item", "ID"] {
        for mention in navigation::mentions_at(&snapshot, text.find(name).unwrap()).unwrap() {
            let role = if mention.defines { "defines" } else { "uses" };
            told += &format!("{} {role}\n", place(source, mention.span));
        }
    }
    expect![[r#"
        G.g4:2:5 `item` uses
        A.g4:1:1 `item` defines
        A.g4:1:11 `item` uses
        G.g4:2:10 `ID` uses
        A.g4:1:8 `ID` uses
        A.g4:2:1 `ID` defines
    "#]]
    .assert_eq(&told);
    assert_eq!(structure::outline(source).count(), 1);

    let mentions = navigation::mentions_at(&snapshot, text.find("item").unwrap()).unwrap();
    let edits = mentions.iter().map(|mention| Edit::replace(mention.span, "part")).collect();
    assert_eq!(Vec::from_iter(source.edits_by_file(edits).values().map(Vec::len)), [1, 2]);
}

/// Text of an imported file has offsets past the main text, where a careless slice would panic.
#[test]
fn every_feature_takes_places_in_other_files() {
    let start = [
        "grammar G; import R; options { tokenVocab = L; }\n// cfg: accept a\ns : e list EOF ; // é",
        "grammar R;\n// Sums.\ne : e '+' e | {p}? A | A | 'é' ~A ;\nlist : (A | list | B?)* x ;",
        "lexer grammar L;\nA : 'a' D* ;\nB : 'b' -> type(A) ;\nP : '+' ;\nfragment D : [0-9] ;",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..40 {
        let [main, rules, lexer] = start
            .map(|text| if rng.bool() { random_edit(&mut rng, text) } else { text.to_owned() });
        let snapshot = beside(&main, &[("R.g4", &rules), ("L.g4", &lexer)]);
        let source = &*snapshot.source;
        for found in diagnostics::all(&snapshot, None) {
            for span in found.related.iter().map(|(span, _)| *span).chain([found.span]) {
                assert!(source.file_at(span.start()).extent.contains(span), "{main}");
            }
        }
        let mut own: Vec<_> =
            highlighting::within(&snapshot, source.whole()).iter().map(|part| part.span).collect();
        for (offset, _) in main.char_indices().step_by(3).chain([(main.len(), ' ')]) {
            own.extend(hover::at(&snapshot, offset).map(|hover| hover.span));
            own.extend(completion::at(&snapshot, offset).iter().map(|item| item.span));
            own.extend(structure::selections(source, offset));
        }
        assert!(own.iter().all(|&span| source.whole().contains(span)), "{main}");
        light_bulb::at(&snapshot, source.whole(), &|_| true);
        if source.has_rules() {
            drop(Request::new("G.g4", &|_: FollowUp<'_>| String::new()).render(&snapshot));
            for dialect in DIALECTS {
                drop(source.convert(dialect, "G", &Cancellation::default()));
            }
        }
    }
}
