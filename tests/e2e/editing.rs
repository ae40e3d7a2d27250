//! Navigation, renaming, completion, hints and formatting, as an editor and a shell get them.

use std::fs;

use serde_json::json;

use crate::support::{Session, URI, each, position, range, run};

const TEXT: &str = "S -> '😀' T\nT -> S | ε\n";

#[test]
fn navigation_counts_in_utf16() {
    let mut session = Session::open(TEXT);
    let at = json!({"position": position(1, 0), "context": {"includeDeclaration": false}});
    assert_eq!(
        session.ask("references", at.clone()),
        json!([{"uri": URI, "range": range(0, 10, 11)}])
    );
    assert_eq!(
        session.ask("documentHighlight", at.clone())[1],
        json!({"range": range(1, 0, 1), "kind": 3})
    );
    assert_eq!(
        each(session.ask("documentSymbol", json!({})).as_array().unwrap(), "name"),
        ["S", "T"]
    );
    let item = session.ask("prepareCallHierarchy", at)[0].take();
    let callers =
        session.request("callHierarchy/incomingCalls", json!({"item": item}))["result"].take();
    assert_eq!(
        (&callers[0]["from"]["name"], &callers[0]["fromRanges"]),
        (&json!("S"), &json!([range(0, 10, 11)]))
    );
}

#[test]
fn semantic_tokens_are_relative_and_come_by_range() {
    let tokens = Session::open(TEXT).ask("semanticTokens/range", json!({"range": range(1, 0, 10)}));
    assert_eq!(tokens["data"], json!([1, 0, 1, 0, 3, 0, 5, 1, 0, 0, 0, 4, 1, 2, 0]));
}

#[test]
fn a_refused_rename_gives_its_reason() {
    let mut session = Session::open(TEXT);
    assert_eq!(session.ask("prepareRename", json!({"position": position(0, 5)})), range(0, 6, 8));
    let params = json!({"textDocument": {"uri": URI}, "position": position(0, 0), "newName": "T"});
    assert!(
        session.request("textDocument/rename", params)["error"]["message"]
            .as_str()
            .unwrap()
            .contains("`T` already")
    );
}

#[test]
fn a_space_brings_up_completions_in_options_only() {
    let mut session = Session::open("# cfg: target \nS -> a \n");
    let after_space = |line, column| json!({"position": position(line, column), "context": {"triggerKind": 2, "triggerCharacter": " "}});
    assert_eq!(session.ask("completion", after_space(0, 14))["items"][0]["label"], "ll1");
    assert_eq!(session.ask("completion", after_space(1, 7)), json!(null));
}

#[test]
fn the_lens_opens_the_report() {
    let lens = Session::open("S -> aSb | c\n").ask("codeLens", json!({}))[0]["command"].take();
    assert!(lens["title"].as_str().unwrap().contains("Read as single letters"));
    assert_eq!(lens["command"], "cfg-lsp.openReport");
}

#[test]
fn workspace_symbols_cover_open_and_closed_grammars() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("closed.cfg"), "Item -> a\nOther -> b\n").unwrap();
    fs::write(folder.path().join("setup.cfg"), "[a]\nitems = 3\n").unwrap();
    let root = tower_lsp::lsp_types::Url::from_file_path(folder.path()).unwrap();
    let mut session = Session::start(json!({"capabilities": {}, "rootUri": root}), "Items -> a\n");
    let found = session.request("workspace/symbol", json!({"query": "itm"}))["result"].take();
    assert_eq!(each(found.as_array().unwrap(), "name"), ["Items", "Item"]);
}

#[test]
fn fmt_rewrites_a_file_in_its_own_encoding() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = file.path().to_str().unwrap();
    fs::write(path, b"Ma\xdf->'s\xfc\xdf' S\r\nS->'\xe9'\r\n").unwrap();
    let status =
        |arguments: &[&str]| run(&[arguments, &["--encoding", "latin1"]].concat(), "").status;
    assert_eq!(
        [
            status(&["fmt", "--check", path]),
            status(&["fmt", path]),
            status(&["fmt", "--check", path])
        ],
        [1, 0, 0]
    );
    assert_eq!(fs::read(path).unwrap(), b"Ma\xdf -> 's\xfc\xdf' S\r\nS   -> '\xe9'\r\n");
}

#[test]
fn fmt_leaves_settings_alone() {
    assert_eq!(run(&["fmt", "-"], "[a]\nb=c  \n").stdout, "[a]\nb=c  \n");
}

#[test]
fn definition_leads_to_every_rule_of_a_head() {
    let mut session = Session::open("S -> a T\nT -> b\nT -> c\n");
    let found = session.ask("definition", json!({"position": position(0, 7)}));
    let at = |line| json!({"uri": URI, "range": range(line, 0, 1)});
    assert_eq!(found, json!([at(1), at(2)]));
}

#[test]
fn formatting_aligns_the_arrows() {
    let mut session = Session::open("S -> Long\nLong ->  b\n");
    let edits = session.ask("formatting", json!({"options": {"tabSize": 4, "insertSpaces": true}}));
    let edit = |range, text| json!({"range": range, "newText": text});
    assert_eq!(edits, json!([edit(range(0, 1, 2), "    "), edit(range(1, 7, 9), " ")]));
}

#[test]
fn rules_and_comments_fold() {
    let mut session = Session::open("# One\n# Two\nS -> a\n   | b\n");
    assert_eq!(
        session.ask("foldingRange", json!({})),
        json!([{"startLine": 0, "endLine": 1, "kind": "comment"}, {"startLine": 2, "endLine": 3}])
    );
}

#[test]
fn a_selection_grows_from_the_symbol_to_the_file() {
    let mut session = Session::open("S -> a T | c\nT -> b");
    let found = session.ask("selectionRange", json!({"positions": [position(0, 7)]}));
    let ranges = std::iter::successors(Some(&found[0]), |it| it.get("parent"));
    let whole = json!({"start": position(0, 0), "end": position(1, 6)});
    assert_eq!(
        ranges.map(|it| it["range"].clone()).collect::<Vec<_>>(),
        [range(0, 7, 8), range(0, 5, 8), range(0, 5, 12), range(0, 0, 12), whole]
    );
}

#[test]
fn thousands_of_edits_are_joined() {
    let rules: String = (0..4500).map(|it| format!("S ->   'w{it}'\n")).collect();
    let mut session = Session::open(&rules);
    let edits = session.ask("formatting", json!({"options": {"tabSize": 4, "insertSpaces": true}}));
    let edits = edits.as_array().unwrap();
    assert_eq!(edits.len(), 1500);
    assert_eq!(edits[1]["range"], json!({"start": position(3, 4), "end": position(5, 7)}));
    assert_eq!(edits[1]["newText"], " 'w3'\nS -> 'w4'\nS -> ");
}
