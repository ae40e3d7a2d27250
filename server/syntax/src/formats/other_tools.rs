//! The grammar files of tools that are not supported.
//!
//! They look enough like a supported format to be misread, with actions as terminals, and every
//! answer would then be wrong. So they are recognised, by their extension or by a mark that only
//! that tool's files have, and refused by name.

use cfg_base::text::is_word_character;

use crate::ast::Comment;

/// The marks are sought this far into a text, so that a large file costs no more on each edit.
const MAX_DETECTED_BYTES: usize = 64 << 10;

struct OtherTool {
    /// What such a file holds, as a message names it.
    holds: &'static str,
    extensions: &'static [&'static str],
    /// Whether a line of `%%` divides the file, as in Yacc.
    has_sections: bool,
    /// A text without any of these is not the tool's. The test is fast, and spares nearly all files the next.
    clues: &'static [&'static str],
    /// Whether these lines, which have no comments and only empty strings, are the tool's.
    detect: fn(&[&str]) -> bool,
}

static TOOLS: &[OtherTool] = &[
    tool("a CUP grammar", &["cup"], &["terminal"], is_cup),
    tool("a nearley grammar", &["ne"], &["{%", "@builtin"], is_nearley),
    like_yacc(tool("a Menhir or ocamlyacc grammar", &["mly"], &["%start", "%inline"], is_menhir)),
    tool(
        "a Lemon grammar",
        &["lemon"],
        &["%include", "%token_", "%syntax", "%start_", "%name", "%left", ") ::=", ". {"],
        is_lemon,
    ),
    like_yacc(tool("a Happy grammar", &[], &["%tokentype"], is_happy)),
    tool("a Racc grammar", &["ry", "racc"], &["class "], is_racc),
    like_yacc(tool("a Jison grammar", &["jison"], &["%lex", "%ebnf"], is_jison)),
    tool("a LALRPOP grammar", &["lalrpop"], &["grammar;", "grammar<", "grammar("], is_lalrpop),
    tool("a tree-sitter grammar", &[], &["grammar(", "\"SYMBOL\""], is_tree_sitter),
    tool("a pest grammar", &["pest"], &["~", "_{", "@{"], is_pest),
    tool("an NLTK feature grammar", &["fcfg"], &["] ->", "]->", "=?"], has_features),
    by_extension("a JavaCC grammar", &["jj", "jjt"]),
    by_extension("a Peggy or PEG.js grammar", &["peggy", "pegjs"]),
    by_extension("a Coco/R grammar", &["atg"]),
    by_extension("a Yecc grammar", &["yrl"]),
    by_extension("an FsYacc grammar", &["fsy"]),
    by_extension("a Langium grammar", &["langium"]),
    by_extension("an Xtext grammar", &["xtext"]),
    by_extension("an Ohm grammar", &["ohm"]),
];

const fn tool(
    holds: &'static str,
    extensions: &'static [&'static str],
    clues: &'static [&'static str],
    detect: fn(&[&str]) -> bool,
) -> OtherTool {
    OtherTool { holds, extensions, has_sections: false, clues, detect }
}

const fn like_yacc(tool: OtherTool) -> OtherTool {
    OtherTool { has_sections: true, ..tool }
}

const fn by_extension(holds: &'static str, extensions: &'static [&'static str]) -> OtherTool {
    tool(holds, extensions, &[], |_| false)
}

/// Says what a file with this extension holds, such as "a CUP grammar".
pub(crate) fn with_extension(extension: &str) -> Option<&'static str> {
    TOOLS.iter().find(|tool| tool.extensions.contains(&extension)).map(|tool| tool.holds)
}

/// Says what the text holds, if it is the grammar of one of these tools.
pub(super) fn detect(text: &str, comments: &[Comment]) -> Option<&'static str> {
    let end = (0..=MAX_DETECTED_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end))?;
    let start = &text[..end];
    let has = |clue: &&str| memchr::memmem::find(start.as_bytes(), clue.as_bytes()).is_some();
    let mut suspects = TOOLS.iter().filter(|tool| tool.clues.iter().any(has)).peekable();
    suspects.peek()?;
    // The code in a Bison file can hold anything, so only Yacc's relatives are sought there.
    let has_sections =
        text.starts_with("%%") || memchr::memmem::find(text.as_bytes(), b"\n%%").is_some();
    let code = without_comments_and_strings(start, comments);
    let lines: Vec<&str> =
        code.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()).collect();
    suspects
        .find(|tool| (tool.has_sections || !has_sections) && (tool.detect)(&lines))
        .map(|tool| tool.holds)
}

/// A grammar *of* one of these tools has their marks too, but in strings: `action -> "{%" code "%}"`.
fn without_comments_and_strings(text: &str, comments: &[Comment]) -> String {
    let mut comments = comments.iter().map(|comment| comment.span).peekable();
    let mut code = String::with_capacity(text.len());
    let mut offset = 0;
    while let Some(c) = text.get(offset..).and_then(|rest| rest.chars().next()) {
        if let Some(comment) = comments.next_if(|comment| comment.start() <= offset) {
            offset = offset.max(comment.end());
            continue;
        }
        code.push(c);
        offset += c.len_utf8();
        if matches!(c, '"' | '\'')
            && let Some(length) = text[offset..].find([c, '\n', '\r'])
            && text[offset + length..].starts_with(c)
        {
            code.push(c);
            offset += length + 1;
        }
    }
    code
}

/// Returns what follows `word`, if the line starts with that whole word.
fn after_word<'l>(line: &'l str, word: &str) -> Option<&'l str> {
    let rest = line.strip_prefix(word)?;
    (!rest.starts_with(|c| is_word_character(c) || c == '-')).then(|| rest.trim_start())
}

/// Returns what follows the name that the line starts with.
fn after_name(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(is_word_character);
    (rest.len() < line.len()).then_some(rest)
}

fn any_starts_with(lines: &[&str], word: &str) -> bool {
    lines.iter().any(|line| after_word(line, word).is_some())
}

fn any_contains(lines: &[&str], part: &str) -> bool {
    lines.iter().any(|line| line.contains(part))
}

/// `terminal PLUS;` and `non terminal sum;`, beside `::=`.
fn is_cup(lines: &[&str]) -> bool {
    let declares = |keyword| {
        let mut lists = lines.iter().filter_map(|line| after_word(line, keyword));
        lists.any(|list| list.ends_with([';', ',']) && !list.contains([':', '=', '-', '|']))
    };
    let has_actions = any_contains(lines, "{:") && any_contains(lines, ":}");
    declares("terminal")
        && (declares("non terminal") || declares("nonterminal") || has_actions)
        && any_contains(lines, "::=")
}

/// `@builtin "number.ne"`, or a postprocessor such as `{% id %}`. The grammar of a template language
/// may have `{% if test %}`, so the code must look like JavaScript.
fn is_nearley(lines: &[&str]) -> bool {
    let is_postprocessor = |code: &str| {
        let code = code.trim_start();
        after_word(code, "id").is_some_and(|rest| rest.starts_with("%}"))
            || after_word(code, "function").is_some()
            || code.contains("=>")
    };
    let mut code = lines.iter().filter_map(|line| Some(line.split_once("{%")?.1));
    let has_directive = any_starts_with(lines, "@builtin") || lines.contains(&"@{%");
    let mut code_below =
        lines.windows(2).filter(|pair| pair[0].ends_with("{%")).map(|pair| pair[1]);
    any_contains(lines, "->")
        && (has_directive || code.any(is_postprocessor) || code_below.any(is_postprocessor))
}

/// `%start <int> main` or `%inline`.
fn is_menhir(lines: &[&str]) -> bool {
    let mut starts = lines.iter().filter_map(|line| after_word(line, "%start"));
    any_starts_with(lines, "%%")
        && (starts.any(|rest| rest.starts_with('<')) || any_starts_with(lines, "%inline"))
}

/// `expr(A) ::= expr(B) PLUS term(C). { A = B + C; }`. A rule without labels or code is also plain
/// BNF, and is read as that unless the file has one of Lemon's directives.
fn is_lemon(lines: &[&str]) -> bool {
    const DIRECTIVES: [&str; 6] =
        ["%include", "%token_type", "%token_prefix", "%syntax_error", "%start_symbol", "%name"];
    let is_rule_with_code = |line: &&str| {
        line.split_once("::=").is_some_and(|(head, body)| {
            let has_label = after_name(head.trim_end())
                .is_some_and(|label| label.starts_with('(') && label.ends_with(')'));
            let code = body.split_once('.').map(|(_, code)| code.trim_start());
            code.is_some_and(|code| code.starts_with('{') && (has_label || code.contains(';')))
        })
    };
    let has_directive = DIRECTIVES.iter().any(|word| any_starts_with(lines, word))
        || lines.iter().any(|line| after_word(line, "%left").is_some_and(ends_with_a_period));
    any_contains(lines, "::=") && (has_directive || lines.iter().any(is_rule_with_code))
}

/// `PLUS MINUS.`, and not `+ .`, where the period is a terminal.
fn ends_with_a_period(list: &str) -> bool {
    list.strip_suffix('.').is_some_and(|names| names.ends_with(is_word_character))
}

/// `%tokentype { Token }`, perhaps after the `>` of literate Haskell.
fn is_happy(lines: &[&str]) -> bool {
    lines.iter().any(|line| after_word(line.trim_start_matches(['>', ' ']), "%tokentype").is_some())
}

/// `class Parser`, and later the word `rule` where Yacc has `%%`.
fn is_racc(lines: &[&str]) -> bool {
    let is_class = |line: &&str| {
        after_word(line, "class").is_some_and(|name| name.starts_with(char::is_uppercase))
    };
    let starts_rules = |line: &&str| {
        after_word(line, "rule").is_some_and(|rest| {
            rest.is_empty()
                || rest.starts_with('#')
                || after_name(rest).is_some_and(|rest| rest.trim_start().starts_with(':'))
        })
    };
    lines.iter().skip_while(|line| !is_class(line)).any(starts_rules)
}

/// A lexer between `%lex` and `/lex`, or `%ebnf`.
fn is_jison(lines: &[&str]) -> bool {
    any_starts_with(lines, "%%") && (lines.contains(&"%lex") || lines.contains(&"%ebnf"))
}

/// `grammar;` or `grammar<'input>(text: &'input str);`, and a `pub` rule.
fn is_lalrpop(lines: &[&str]) -> bool {
    let mut headers = lines.iter().filter_map(|line| line.strip_prefix("grammar"));
    headers.any(|rest| rest == ";" || rest.starts_with(['<', '(']))
        && (any_starts_with(lines, "pub") || any_contains(lines, "=>"))
}

/// `module.exports = grammar({`, or the JSON that is generated from it.
fn is_tree_sitter(lines: &[&str]) -> bool {
    let is_export = |line: &&str| {
        (line.starts_with("module.exports") || line.starts_with("export default"))
            && line.contains("grammar(")
    };
    let is_json = lines.first() == Some(&"{") && lines.contains(&r#""": "","#);
    lines.iter().any(is_export) || is_json
}

/// `sum = { num ~ ("+" ~ num)* }`: every rule is in braces, with `~` or a modifier such as `@`.
fn is_pest(lines: &[&str]) -> bool {
    let bodies = lines.iter().filter_map(|line| after_name(line)?.trim_start().strip_prefix('='));
    let bodies: Vec<&str> = bodies.map(str::trim_start).filter(|body| !body.is_empty()).collect();
    let is_braced = |body: &&str| {
        body.strip_prefix(['_', '@', '$', '!']).unwrap_or(body).trim_start().starts_with('{')
    };
    let has_modifier = bodies.iter().any(|body| body.starts_with(['_', '@']));
    !bodies.is_empty()
        && bodies.iter().all(is_braced)
        && (has_modifier || any_contains(lines, " ~ "))
}

/// A head such as `NP[NUM=?n]` or `V[+aux]`, before `->`.
fn has_features(lines: &[&str]) -> bool {
    let mut heads = lines.iter().filter_map(|line| Some(line.split_once("->")?.0.trim_end()));
    heads.any(|head| {
        after_name(head).is_some_and(|features| {
            let is_binary = features.starts_with("[+") || features.starts_with("[-");
            features.starts_with('[')
                && features.contains(']')
                && (is_binary || features.contains('='))
        })
    })
}

#[cfg(test)]
mod tests;
