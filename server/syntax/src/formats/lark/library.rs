//! Lark's own modules `common` and `unicode`.
//!
//! A terminal has the parts that it has in Lark, because `%extend DIGIT` reaches `INT` too. Its
//! pattern is also as long as Lark's, since the contextual lexer tries longer patterns first.

const COMMON: &str = r#"
LCASE_LETTER: /[a-z]/
UCASE_LETTER: /[A-Z]/
LETTER: UCASE_LETTER | LCASE_LETTER
WORD: LETTER+
CNAME: (LETTER | "_") (LETTER | DIGIT | "_")*

DIGIT: /[0-9]/
HEXDIGIT: DIGIT | /[A-F]/ | /[a-f]/
INT: DIGIT+
DECIMAL: "." INT | INT "." INT?
FLOAT: DECIMAL _EXP? | INT _EXP
NUMBER: INT | FLOAT
_EXP: ("E" | "e") SIGNED_INT
SIGNED_INT: ("-" | "+")? INT
SIGNED_FLOAT: ("-" | "+")? FLOAT
SIGNED_NUMBER: ("-" | "+")? NUMBER

ESCAPED_STRING: /"(?:[^"\\\n]|[\\].)*"/
_STRING_ESC_INNER: /(?:[^\\\n]|[\\].)*?/
_STRING_INNER: /.*?/

CR: /\r/
LF: /\n/
NEWLINE: (CR? LF)+
WS: /(?:[\t\n\f\r ])+/
WS_INLINE: ("\t" | " ")+

SH_COMMENT: /#[^\n]*/
SQL_COMMENT: /--[^\n]*/
CPP_COMMENT: /\/\// /[^\n]*/
C_COMMENT: "/*" /(?s:.)*?/ "*/"
"#;

const UNICODE: &str = r"
WS: /(?:[\t\n\f\r \xa0])+/
WS_INLINE: /(?:[\t \xa0])+/
";

/// The name of each module, and its text.
pub(super) const MODULES: [(&str, &str); 2] = [("common", COMMON), ("unicode", UNICODE)];
