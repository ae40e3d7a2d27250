//! Names in Bison, ANTLR, Lark and ABNF, within a file and across files.
//!
//! A fixture is a folder. The first file is the document, and `«old»` marks each place of one name.

use std::path::Path;
use std::sync::Arc;

use cfg_base::text::{Edit, Span, apply_edits};
use cfg_syntax::files::File;
use cfg_syntax::{FileInfo, Source};

use super::{Family, Member};
use crate::Snapshot;
use crate::editing::{hover, navigation, rename, structure};

struct Folder<'a> {
    files: &'a [(&'a str, &'a str)],
    snapshots: Vec<Snapshot>,
}

impl<'a> Folder<'a> {
    fn new(files: &'a [(&'a str, &'a str)]) -> Self {
        let load = |path: &Path| {
            let (_, text) = files.iter().find(|(name, _)| path == Path::new(name))?;
            Some(Arc::new(File::new(path.to_owned(), unmarked(text))))
        };
        let read = |&(name, text): &(&str, &str)| {
            let text = unmarked(text);
            let info = FileInfo::new(name, Default::default());
            let info = info.with_imports(Path::new(name), &text, load);
            Snapshot::new(Source::read(text, info), Arc::default(), None)
        };
        Self { files, snapshots: files.iter().map(read).collect() }
    }

    fn family(&self) -> Family<'_> {
        let members = self.files.iter().zip(&self.snapshots);
        let members =
            members.map(|((name, _), snapshot)| Member { path: Path::new(name), snapshot });
        Family { members: members.collect() }
    }

    /// Lists the marked offsets of the document.
    fn cursors(&self) -> Vec<usize> {
        let text = self.files[0].1;
        text.match_indices('«').map(|(at, _)| unmarked(&text[..at]).len()).collect()
    }

    /// Returns the text of each file after edits, which come with their members.
    fn edited(&self, edits: impl Iterator<Item = (usize, Edit)>) -> Vec<String> {
        let family = self.family();
        let placed: Vec<_> = edits
            .map(|(member, edit)| (family.members[member].place(edit.span), edit.text))
            .collect();
        let text_of = |(name, text): &(&str, &str)| {
            let own = placed.iter().filter(|((path, _), _)| *path == Path::new(name));
            let own: Vec<_> = own.map(|((_, span), text)| Edit::replace(*span, text)).collect();
            apply_edits(&unmarked(text), &own)
        };
        self.files.iter().map(text_of).collect()
    }

    fn renamed(&self, cursor: usize, new: &str) -> Result<Vec<String>, String> {
        let renaming =
            rename::in_family(&self.family(), cursor, new).map_err(|why| why.to_string())?;
        let parts = renaming.edits.into_iter();
        Ok(self.edited(
            parts.flat_map(|part| part.item.into_iter().map(move |edit| (part.member, edit))),
        ))
    }
}

fn unmarked(text: &str) -> String {
    text.replace(['«', '»'], "")
}

/// From each mark in the document, a rename changes all marked places and nothing else.
#[track_caller]
fn check(new: &str, files: &[(&str, &str)]) {
    let folder = Folder::new(files);
    let with_new = |text: &str| {
        let parts = text.split(['«', '»']).enumerate();
        parts.map(|(index, part)| if index % 2 == 0 { part } else { new }).collect::<String>()
    };
    let expected: Vec<_> = files.iter().map(|(_, text)| with_new(text)).collect();
    assert!(!folder.cursors().is_empty());
    for cursor in folder.cursors() {
        assert_eq!(folder.renamed(cursor, new).as_ref(), Ok(&expected), "from offset {cursor}");
    }
}

#[track_caller]
fn outcome(new: &str, files: &[(&str, &str)]) -> String {
    let folder = Folder::new(files);
    folder.renamed(folder.cursors()[0], new).map_or_else(|refusal| refusal, |texts| texts.concat())
}

#[track_caller]
fn check_refusals(file: (&str, &str), cases: &[(&str, &str)]) {
    for (new, reason) in cases {
        let said = outcome(new, &[file]);
        assert!(said.contains(reason), "{new}: {said}");
    }
}

#[test]
fn bison_declarations_and_references_follow_a_rule() {
    let text = r#"%union { int sum; }
%type <sum> «sum»
%start «sum»
%destructor { free($$); } «sum»
%printer { int sum = 0; } <sum> «sum»
%%
«sum» : «sum»[left] '+' atom { $«sum» = $left + $<sum>atom; @«sum».first_line = @[«sum»].last_line; }
    | atom { /* $sum */ puts("$sum"); $<std::pair<int, int>>«sum» = YYSYMBOL_«sum»; } ;
atom : '(' «sum» ')' { $$ = $[«sum»] + $«sum»-1; }
     | '[' «sum»[inner] atom[sum] { $$ = $sum + $inner; }
     | '<' «sum» { f($«sum»); } atom[sum] '>' ;
"#;
    check("total", &[("g.y", text)]);
}

#[test]
fn a_bison_token_is_renamed_where_the_code_has_its_constant() {
    let text = r#"%code { static int is_number(int t) { return t == «NUM»; } }
%union { int NUM; }
%token <NUM> «NUM» 300 "number"
%left «NUM»
%%
s : «NUM» { node->NUM = $«NUM»; f("NUM", «NUM»); } | '-' "number" %prec «NUM» | { int NUM = 1; g(NUM); } ;
%%
int yylex(void) { return «NUM»; } // NUM
"#;
    check("NUMBER", &[("g.y", text)]);
    check("NUMBER", &[("g.y", "%token «NUM»\n// cfg: accept «NUM» '+'\n%%\ns : «NUM» '+' ;\n")]);
    let prefixed = "%define api.token.prefix {TOK_}\n%define api.value.type union\n%token <int> «NUM»\n%%\n\
        s : «NUM» { f(NUM); } ;\n%%\nint yylex() { yylval.TOK_«NUM» = 1; return TOK_«NUM»; }\n";
    check("EOF", &[("g.y", prefixed)]);
    let in_cpp = "%language \"c++\"\n%code { typedef yy::parser::token tok; }\n%token «PLUS»\n%%\n\
        s : «PLUS» { f(PLUS, Operator::PLUS, tok::«PLUS», symbol_kind::S_«PLUS»); } ;\n%%\n\
        auto next() { return parser::make_«PLUS»(); }\n";
    check("ADD", &[("g.yy", in_cpp)]);
}

#[test]
fn bison_refuses_what_would_not_build() {
    let text = "%{ int count; %}\n%token «NUM» ID\n%%\ns : NUM s[rest] { f($rest); } | ID ;\n";
    check_refusals(
        ("g.y", text),
        &[
            ("ID", "as a rule or a token in line 2"),
            ("s", "in use already"),
            ("rest", "as a named reference in line 4"),
            ("count", "as a name of the code in line 1"),
            ("error", "Bison's own"),
            ("if", "keyword"),
            ("EOF", "reserved"),
            ("A-B", "also a name in C"),
            ("2x", "starts with no digit"),
            ("", "at least one character"),
        ],
    );
    let pasted =
        "%{\n#define KEY(x) return T_##x\n%}\n%token «T_IF»\n%%\ns : T_IF ;\n%%\nf() { KEY(IF); }";
    check_refusals(("g.y", pasted), &[("T_WHEN", "builds `T_IF` from `IF`")]);
    check_refusals(("g.y", "%%\ns : «'a'» ;"), &[("b", "`'a'` is not a name")]);
    check_refusals(("g.y", "%%\ns : «error» ;"), &[("b", "`error` is not a name")]);
    let dotted = outcome("a.b", &[("g.y", "%%\ns : «t» { f($t, @[t], $<n>t); } ;\nt : ;")]);
    assert_eq!(dotted, "%%\ns : a.b { f($[a.b], @[a.b], $<n>[a.b]); } ;\na.b : ;");
}

#[test]
fn an_antlr_token_is_renamed_in_every_grammar_of_its_lexer() {
    let lexer = "lexer grammar L;\ntokens { OTHER }\n«ID» : [a-z]+ ;\nIDS : «ID» ',' «ID» ;\n\
        QUOTED : '`' {setType(«ID»); String ID; Kind.ID;} -> type(«ID») ;\nPLUS : '+' ;\n";
    let parser = "parser grammar P;\noptions { tokenVocab = L; }\n\
        s : «ID» {f($«ID».text, \"$«ID»\"); /* $ID */} ~«ID» {_input.LA(1) != L_Lexer.«ID»}? '+' ;\n";
    let second = "parser grammar Q;\noptions { tokenVocab = L; }\ns : «ID» ;\n";
    let apart = "grammar Apart;\ns : ID ;\nID : 'i' ;\n";
    let mut files = [("L.g4", lexer), ("P.g4", parser), ("Q.g4", second)];
    for _ in 0..files.len() {
        check("NAME", &[&files[..], &[("Apart.g4", apart)]].concat());
        files.rotate_left(1);
    }
    check(
        "DEDENT",
        &[("G.g4", "grammar G; tokens { «OUT» } s : «OUT» ; A : 'a' -> type(«OUT») ;")],
    );
    check("D", &[("G.g4", "grammar G; s : N ; N : «DIGIT»+ ; fragment «DIGIT» : [0-9] ;")]);
}

#[test]
fn an_antlr_rule_is_renamed_where_it_is_imported_and_overridden() {
    let main = "grammar G; import Base; // cfg: start «item»\n\
        «item» : 'g' ; list : one=«item» «item»[$«item».n] {$ctx.«item»(0); int item;} ;";
    let base = "grammar Base; pair : «item» «item» ; «item» : 'b' ;";
    check(
        "entry",
        &[("G.g4", main), ("Base.g4", base), ("H.g4", "grammar H; import Base; h : «item» ;")],
    );
    let class =
        outcome("entry", &[("G.g4", "grammar G; «item» : 'a' {ItemContext c; f(RULE_item);} ;")]);
    assert_eq!(class, "grammar G; entry : 'a' {EntryContext c; f(RULE_entry);} ;");
    check("top", &[("G.g4", "grammar G; s : «start» {f($start.text);} ; «start» : 'a' ;")]);
}

#[test]
fn antlr_refuses_what_the_tool_would() {
    let text = "grammar G;\ns returns [int total] : first=«item» item {f($item.text);} # Pair ;\nitem : A ;\nA : 'a' ;";
    check_refusals(
        ("G.g4", text),
        &[
            ("Item", "starts with a capital"),
            ("first", "as a label in line 2"),
            ("total", "as an attribute of a rule"),
            ("pair", "`Pair` is in use already"),
            ("options", "reserves"),
            ("text", "in line 2, `text` would have two meanings"),
            ("a-b", "a letter, and then"),
        ],
    );
    let lexer = "lexer grammar L; channels { NOTES } «A» : 'a' ; mode INSIDE; B : 'b' ;";
    let cases =
        [("NOTES", "a channel"), ("INSIDE", "a mode"), ("a", "a capital"), ("EOF", "reserves")];
    check_refusals(("L.g4", lexer), &cases);
    let parser = "parser grammar P; options { tokenVocab = L; } s : «A» C ;";
    check_refusals(("P.g4", parser), &[("B", "since `L.g4` is not in")]);
    let said = outcome("C", &[("L.g4", lexer), ("P.g4", parser)]);
    assert!(said.starts_with("P.g4: `C` is in use already"), "{said}");
}

#[test]
fn lark_names_follow_through_directives_and_templates() {
    let rules = "start: list{«item»} | «item» -> item\nlist{x}: x+ «item»?\nidle{item}: item\nspare{y}: y «item»\n\
        ?«item».2: \"item\"\n%extend «item»: \"(\" «item» \")\"\n";
    check("entry", &[("g.lark", rules)]);
    check(
        "many",
        &[("g.lark", "start: «list»{\"a\"} «list»{\"b\"}\n«list»{x}: x | «list»{x} x\n")],
    );
    check("GAP", &[("g.lark", "start: TWO\nTWO: «SP» «SP»\n«SP»: \" \"\n%ignore «SP»\n")]);
    check("OUT", &[("g.lark", "start: «DEDENT»\n%declare INDENT «DEDENT»\n")]);
    check("N", &[("g.lark", "start: «NUM»\n%import common.INT -> «NUM»\n")]);
    check_refusals(
        ("g.lark", rules),
        &[("x", "a template's parameter"), ("Item", "lower case"), ("_item", "no `?`")],
    );
    check_refusals(("g.lark", "«start»: \"a\"\n"), &[("top", "Lark starts at")]);
}

#[test]
fn a_name_from_larks_library_gets_an_alias() {
    for (import, expected) in [
        ("%import common.INT", "%import common.INT -> N"),
        ("%import common (INT)", "%import common.INT -> N"),
        ("%import common (INT, WS)", "%import common.INT -> N\n%import common (WS)"),
        ("%import common (WS, INT)", "%import common.INT -> N\n%import common (WS)"),
    ] {
        let text = format!("start: «INT»\n{import}\n");
        assert_eq!(outcome("N", &[("g.lark", &text)]), format!("start: N\n{expected}\n"));
    }
}

#[test]
fn abnf_names_ignore_case() {
    let text = "list = «Item» *(\",\" «ITEM») <«item»> ; item\n«item» = DIGIT / \"item\"\n«iTem» =/ ALPHA\n";
    check("entry", &[("g.abnf", text)]);
    check("ITEM", &[("g.abnf", text)]);
    check_refusals(("g.abnf", text), &[("LIST", "in use"), ("bit", "core rule"), ("a_b", "`-`")]);
}

#[test]
fn a_lexer_leads_to_its_parser() {
    let lexer = "lexer grammar L;\n«PLUS» : '+' ;\nfragment D : [0-9] ;\n";
    let parser = "parser grammar P; options { tokenVocab = L; } s : «PLUS» «'+'» {f($«PLUS»);} ;";
    let files = [("L.g4", lexer), ("P.g4", parser)];
    let folder = Folder::new(&files);
    let (family, cursor) = (folder.family(), folder.cursors()[0]);
    let marks = navigation::mentions_in_family(&family, cursor).into_iter().map(|found| {
        let written = &family.members[found.member].snapshot.source[found.item.span];
        (found.member, Edit::replace(found.item.span, format!("«{written}»")))
    });
    assert_eq!(folder.edited(marks), [lexer, parser]);

    let hover = hover::in_family(&family, cursor).unwrap();
    assert!(
        cfg_base::present::terminal::dense(&hover.item.blocks).contains("used in 1 alternative")
    );
    let names: Vec<_> =
        structure::outline(&folder.snapshots[0].source).map(|entry| entry.name).collect();
    assert_eq!(names, ["PLUS", "D"]);
}

#[test]
fn a_rule_that_only_the_importer_has_is_found_there() {
    let files = [
        ("Part.g4", "grammar Part; pair : «item» ;"),
        ("G.g4", "grammar G; import Part; item : 'g' ;"),
    ];
    let folder = Folder::new(&files);
    let (family, cursor) = (folder.family(), folder.cursors()[0]);
    assert!(navigation::needs_family(&folder.snapshots[0], cursor));
    let found = navigation::definitions_in_family(&family, cursor);
    let places: Vec<_> =
        found.iter().map(|one| family.members[one.member].place(one.item)).collect();
    assert_eq!(places, [(Path::new("G.g4"), Span::at(24, 4))]);
}

#[test]
fn a_vocabulary_shares_its_tokens_and_not_its_rules() {
    let parser = "parser grammar P; options { tokenVocab = G; } «s» : A ;";
    let files = [("P.g4", parser), ("G.g4", "grammar G; s : top ; top : A ; A : 'a' ;")];
    check("top", &files);
    let snapshot = &Folder::new(&files).snapshots[0];
    let start_of_file = Span::empty(snapshot.source.text.len() + 1);
    let found = navigation::definitions_at(snapshot, parser.find("G;").unwrap());
    assert_eq!(found, Some(vec![start_of_file]));
}

#[test]
fn a_lark_name_is_shared_only_where_it_is_imported() {
    let shapes = "«circle»: \"o\" DOT\nsquare: «circle» «circle»\nDOT: \".\"\n";
    let plain = "start: «circle»\n%import .shapes.«circle»\n%extend «circle»: \"O\"\n";
    let aliased = "start: round circle\ncircle: \"c\"\n%import .shapes.«circle» -> round\n";
    let mut files = [("shapes.lark", shapes), ("plain.lark", plain), ("aliased.lark", aliased)];
    for _ in 0..files.len() {
        check("ring", &files);
        files.rotate_left(1);
    }
    let folder = Folder::new(&files);
    let outline = structure::outline(&folder.snapshots[0].source);
    assert_eq!(Vec::from_iter(outline.map(|entry| entry.name)), ["circle", "square", "DOT"]);
}
