//! What the terminals of Lark's own modules `common` and `unicode` match.
//!
//! In each of these, the first match is also the longest, except where a repeat is lazy.

const EXPONENT: &str = "[eE][+-]?[0-9]+";
const DECIMAL: &str = r"(?:[0-9]+\.[0-9]*|\.[0-9]+)";

pub(super) fn is_module(module: &str) -> bool {
    ["common", "unicode"].contains(&module)
}

/// The result is in the syntax of the `regex` crate, and has no bar outside brackets.
pub(super) fn regex(module: &str, name: &str) -> Option<String> {
    let regex = match (module, name) {
        ("unicode", "WS") => r"[ \t\xA0\f\r\n]+",
        ("unicode", "WS_INLINE") => r"[ \t\xA0]+",
        ("common", "SIGNED_INT" | "SIGNED_FLOAT" | "SIGNED_NUMBER") => {
            return Some(format!("[+-]?{}", regex(module, name.strip_prefix("SIGNED_")?)?));
        }
        ("common", "FLOAT") => &format!("(?:{DECIMAL}(?:{EXPONENT})?|[0-9]+{EXPONENT})"),
        ("common", "NUMBER") => &format!(r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:{EXPONENT})?"),
        ("common", "DECIMAL") => DECIMAL,
        ("common", "_EXP") => EXPONENT,
        ("common", "INT") => "[0-9]+",
        ("common", "DIGIT") => "[0-9]",
        ("common", "HEXDIGIT") => "[0-9A-Fa-f]",
        ("common", "ESCAPED_STRING") => r#""(?:[^"\\\n]|\\.)*""#,
        ("common", "_STRING_INNER") => ".*?",
        ("common", "_STRING_ESC_INNER") => r"(?:[^\\\n]|\\.)*?",
        ("common", "LCASE_LETTER") => "[a-z]",
        ("common", "UCASE_LETTER") => "[A-Z]",
        ("common", "LETTER") => "[A-Za-z]",
        ("common", "WORD") => "[A-Za-z]+",
        ("common", "CNAME") => "[A-Za-z_][A-Za-z0-9_]*",
        ("common", "WS") => r"[ \t\f\r\n]+",
        ("common", "WS_INLINE") => r"[ \t]+",
        ("common", "CR") => r"\r",
        ("common", "LF") => r"\n",
        ("common", "NEWLINE") => r"(?:\r?\n)+",
        ("common", "SH_COMMENT") => "#.*",
        ("common", "CPP_COMMENT") => "//.*",
        ("common", "SQL_COMMENT") => "--.*",
        ("common", "C_COMMENT") => r"/\*(?s:.)*?\*/",
        _ => return None,
    };
    Some(regex.to_owned())
}
