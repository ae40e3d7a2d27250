use crate::{FileInfo, ReadFailure, Source};

fn refused_as(name: &str, text: &str) -> Option<&'static str> {
    match Source::read(text.to_owned(), FileInfo::new(name, Default::default())).failure? {
        ReadFailure::OtherTool(holds) => Some(holds),
        _ => None,
    }
}

#[test]
fn each_tool_is_known_by_its_content() {
    for (tool, text) in [
        ("CUP", "terminal ID, COMMA;\nnon terminal ids;\nids ::= ids COMMA ID | ID ;\n"),
        ("nearley", "list -> item \",\" list {% d => d[0] %} | item\nitem -> [a-z]:+\n"),
        ("nearley", "n -> [0-9]:+ {%\n  function(d) { return 1; }\n%}\n"),
        ("feature", "S -> V[+aux]\nV[+aux] -> 'can'\n"),
        ("Menhir", "%token A\n%start <unit> s\n%%\ns: xs = list(A) { () }\n"),
        ("Lemon", "%token_type {int}\nids ::= ids COMMA ID.\nids ::= ID.\n"),
        ("Lemon", "ids(A) ::= ids(B) COMMA ID. { A = B + 1; }\nids ::= ID.\n"),
        ("Happy", "%name ids\n%tokentype { T }\n%token id { Id }\n%%\nIds : id { 1 }\n"),
        ("Racc", "class Ids\nrule\n  ids: ids ',' ID { result += 1 } | ID\nend\n"),
        ("Jison", "%lex\n%%\n[a-z]+ return 'ID'\n/lex\n%%\nids : ids ID | ID ;\n"),
        ("LALRPOP", "grammar;\npub Ids: u8 = { <n:Ids> \"x\" => n + 1, \"x\" => 1 };\n"),
        ("pest", "ids = { id ~ (\",\" ~ id)* }\nid = { ASCII_ALPHA+ }\n"),
        ("tree-sitter", "export default grammar({\n  rules: { ids: $ => repeat('x') },\n});\n"),
        ("feature", "S -> NP[CASE=nom] V\nNP[CASE=?c] -> N[CASE=?c]\n"),
    ] {
        for name in ["", "g.cfg", "g.bnf", "g.y"] {
            assert!(
                refused_as(name, text).is_some_and(|holds| holds.contains(tool)),
                "{tool} {name}"
            );
        }
    }
}

#[test]
fn an_extension_is_enough() {
    assert_eq!(refused_as("G.CUP", "s ::= a ;\n"), Some("a CUP grammar"));
}

#[test]
fn look_alikes_are_read() {
    for (name, text) in [
        (
            "g.bnf",
            "rule ::= nonterminal '::=' terminal ;\nterminal ::= a ;\nnon terminal ::= b ;\n",
        ),
        ("g.bnf", "ids ::= ids COMMA ID.\nids ::= ID.\n"),
        ("g.cfg", "tag -> {% if test %} tag {% endif %} | text\n"),
        ("g.cfg", "rule -> name \"{% id %}\" # as in {% id %}\n"),
        ("g.ebnf", "list = { item } .\nitem = a ~ b .\n"),
        ("g.cfg", "A[i] -> a A[i] | x = y\n"),
        ("g.cfg", "# cfg: notation spaced\nS -> a {% id %}\n"),
        // Bison files with an error, whose code has the marks of other tools.
        (
            "g.y",
            "%lex-param {int i}\n%%\ns : : ;\n%%\n/*\ns(A) ::= a. { f(); }\nclass A\nrule\n*/\n",
        ),
        ("g.y", "%name-prefix \"x\"\n%%\ns : : { a[i=0]->b; } ;\n"),
    ] {
        assert_eq!(refused_as(name, text), None, "{text}");
    }
}
