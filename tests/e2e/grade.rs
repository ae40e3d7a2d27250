//! `grade`, on a folder as a teacher gets it.

use std::fs;

use serde_json::json;

use crate::support::run_in;

#[test]
fn no_bad_file_stops_it_and_no_name_becomes_a_formula() {
    let folder = tempfile::tempdir().unwrap();
    let files: [(&str, &[u8]); 5] = [
        ("answer.cfg", b"S -> aSb | ab\n"),
        ("=cmd.cfg", b"S -> aSb | aab\n"),
        ("photo.jpg", b"\xff\xd8\xff\0\0\0JFIF\0\0"),
        ("right.y", b"%%\ns : 'a' t ;\nt : s 'b' | 'b' ;\n"),
        ("typo.txt", b"S -> aSb | ab\nS => b\n| 'a"),
    ];
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let graded =
        run_in(folder.path(), &["grade", "answer.cfg", ".", "gone.cfg", "--format", "json"]);
    let verdicts: Vec<_> =
        graded.json().as_array().unwrap().iter().map(|it| it["verdict"].clone()).collect();
    assert_eq!(
        json!(verdicts),
        json!(["different", "unreadable", "equal", "unreadable", "unreadable"])
    );
    assert_eq!(graded.status, 1);

    let arguments = ["grade", "answer.cfg", "=cmd.cfg", "--require", "cnf,ll1", "--format", "csv"];
    let csv = run_in(folder.path(), &arguments).stdout;
    let lines = Vec::from_iter(csv.split("\r\n"));
    assert!(lines[0].starts_with(r#""file","verdict","proof","missing","extra","unmet","#));
    let row =
        r#""'=cmd.cfg","different","","a b","a a b","cnf ll1","","","","false","lacks `a b`; "#;
    assert!(lines[1].starts_with(row), "{csv}");
    assert_eq!(run_in(folder.path(), &["grade", "answer.cfg", "right.y"]).status, 0);
}
