//! The names that Bison generates from those of the symbols, and their uses in the author's code.
//!
//! The token `NUM` gives the constant `NUM`, or `TOK_NUM` under `%define api.token.prefix {TOK_}`. In
//! C++ it gives `token::NUM` and `make_NUM`. Every symbol also gives `YYSYMBOL_NUM` or `S_NUM`.

use std::borrow::Cow;

use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use rustc_hash::FxHashMap;

use crate::Source;
use crate::formats::bison::tokens::Kind;
use crate::formats::cursor::tokenize;
use crate::formats::flex;
use crate::formats::host_code::{Code, Word};

pub(super) struct Generated<'s> {
    source: &'s Source,
    /// The texts of the grammar and its lexer, and the code in them.
    text: Cow<'s, str>,
    code: Vec<Span>,
    token_prefix: &'s str,
    symbol_prefix: Option<&'s str>,
    /// Whether the constants are members of a class, as in C++, Java and D.
    is_scoped: bool,
    /// Whether `%define api.value.type union` makes each name a member of `yylval`.
    names_members: bool,
}

/// The classes that hold the tokens' constants.
const TOKEN_CLASSES: [&str; 6] =
    ["token", "yytokentype", "token_type", "token_kind_type", "TokenKind", "Lexer"];

const KEYWORDS: &str = "auto bool break case char class const continue default delete do double else \
    enum extern false float for goto if inline int long namespace new operator private protected \
    public register restrict return short signed sizeof static struct switch template this true \
    typedef union unsigned void volatile while";

/// What Flex, and the headers that the generated code includes, define in capitals.
const MACROS: &str =
    "BEGIN ECHO INITIAL REJECT FILE EOF NULL BUFSIZ INT_MAX INT_MIN CHAR_MAX CHAR_MIN";

impl<'s> Generated<'s> {
    pub(super) fn of(source: &'s Source) -> Self {
        let mut generated = Self {
            source,
            text: source.text_with_imports(),
            code: Vec::new(),
            token_prefix: "",
            symbol_prefix: None,
            is_scoped: false,
            names_members: false,
        };
        let mut tokens = tokenize::<Kind>(&source.text);
        tokens.retain(|token| !token.is(Kind::Comment));
        let value_at = |index: usize| {
            let written = tokens.get(index).map_or("", |token| &source[token.span]);
            written.trim_matches(['"', '{', '}']).trim()
        };
        let mut directive = "";
        for (index, token) in tokens.iter().enumerate() {
            match (token.kind, &source[token.span], value_at(index + 1)) {
                (_, "%language", language) => {
                    generated.is_scoped = !language.eq_ignore_ascii_case("c")
                }
                (_, "%skeleton", file) => generated.is_scoped = !file.ends_with(".c"),
                (_, "api.token.prefix", prefix) => generated.token_prefix = prefix,
                (_, "api.symbol.prefix", prefix) => generated.symbol_prefix = Some(prefix),
                (_, "api.value.type", "union") => generated.names_members = true,
                // These hold types, and no values.
                (Some(Kind::Code), ..) if ["%union", "%define"].contains(&directive) => {}
                (Some(Kind::Code | Kind::Prologue | Kind::Predicate | Kind::Separator), ..) => {
                    generated.code.push(token.span);
                }
                _ => {}
            }
            if matches!(token.kind, Some(Kind::Directive | Kind::Separator | Kind::Colon)) {
                directive = &source[token.span];
            }
        }
        for import in &source.ast.imports {
            let code = flex::embedded_code(source.placed(import.file).text);
            generated.code.extend(code.into_iter().map(|span| span.after(import.offset)));
        }
        generated
    }

    /// Finds the names of symbols within the generated names that the code uses. `symbols` tells of
    /// each name whether it is a token's.
    pub(super) fn uses(&self, symbols: &FxHashMap<&str, bool>) -> Vec<Span> {
        let is_token = |name: &&str| symbols.get(name) == Some(&true);
        let symbol_prefix =
            self.symbol_prefix.unwrap_or(if self.is_scoped { "S_" } else { "YYSYMBOL_" });
        let pieces = self.pieces();
        let classes = token_classes(&pieces);
        let mut found = Vec::new();
        for code in &pieces {
            for word in code.constants() {
                let is_constant = match word.owner() {
                    Some("yylval") => self.names_members,
                    Some(owner) => classes.contains(&owner),
                    None => !self.is_scoped || word.before(1) == "return" || is_for_a_macro(word),
                };
                let token = word.text.strip_prefix(self.token_prefix).filter(|_| is_constant);
                let symbol = word.text.strip_prefix(symbol_prefix);
                let name =
                    token.filter(is_token).or(symbol.filter(|name| symbols.contains_key(name)));
                found.extend(name.map(|name| word.span_of_end(name)));
            }
            for word in code.words() {
                let made = word.text.strip_prefix("make_").filter(|_| self.is_scoped);
                // In `yylval.NUM.text`, the member is followed as no constant is.
                let is_member = self.names_members && word.owner() == Some("yylval");
                let member = word.text.strip_prefix(self.token_prefix).filter(|_| is_member);
                found.extend(made.or(member).filter(is_token).map(|name| word.span_of_end(name)));
            }
        }
        found
    }

    /// Tells why the generated parser would no longer compile.
    pub(super) fn check(&self, old: &str, new: &str, is_token: bool) -> Result<(), Text> {
        let constant =
            if is_token { format!("{}{new}", self.token_prefix) } else { new.to_owned() };
        let is_in = |list: &str| list.split_whitespace().any(|word| word == constant);
        if (is_token || self.names_members) && is_in(KEYWORDS) {
            return Err(text!("`{new}` is a keyword, so the parser would not compile", new));
        }
        if !is_token {
            return Ok(());
        }
        if new.contains(['.', '-']) {
            return Err(text!("a token's name is also a name in C, so it cannot have `.` or `-`"));
        }
        if is_in(MACROS) || constant.starts_with("YY") || constant.starts_with("yy") {
            return Err(text!(
                "`{constant}` is reserved in the code that Bison and Flex write",
                constant
            ));
        }
        let pieces = self.pieces();
        let words = || pieces.iter().flat_map(Code::words);
        let is_free =
            |word: &Word<'_>| word.owner().is_none() && !["$", "@", "["].contains(&word.before(1));
        if let Some(word) = words().filter(is_free).find(|word| word.text == constant)
            && !self.is_scoped
        {
            return Err(self.source.name_is_taken(&constant, "a name of the code", word.span));
        }
        // With `#define KEYWORD(x) return T_##x`, the text `KEYWORD(IF)` is a use of `T_IF`.
        let old = format!("{}{old}", self.token_prefix);
        let pasted = words().filter_map(|word| match (word.before(1), word.after(1)) {
            (_, "##") => old.strip_prefix(word.text),
            ("##", _) => old.strip_suffix(word.text),
            _ => None,
        });
        for rest in pasted {
            if let Some(word) = words().find(|word| word.text == rest && is_for_a_macro(*word)) {
                let line = self.source.line_name(word.span);
                return Err(text!(
                    "a macro in {line} builds `{old}` from `{rest}` with `##`, which a rename cannot follow",
                    line,
                    old,
                    rest
                ));
            }
        }
        Ok(())
    }

    fn pieces(&self) -> Vec<Code<'_>> {
        self.code.iter().map(|&span| Code::new(&self.text, span)).collect()
    }
}

/// Adds the names from `typedef parser::token tok;` and `using tok = parser::token;` to Bison's own.
fn token_classes<'c>(pieces: &'c [Code<'c>]) -> Vec<&'c str> {
    let mut classes = TOKEN_CLASSES.to_vec();
    for word in pieces.iter().flat_map(Code::words) {
        if TOKEN_CLASSES.contains(&word.text) && word.owner().is_some() {
            // Go back to the start of `a::b::token`.
            let start = (1..).step_by(2).find(|&back| word.before(back) != "::").unwrap_or(1);
            match (word.before(start + 2), word.before(start)) {
                (_, "typedef") => classes.push(word.after(1)),
                ("using", "=") => classes.push(word.before(start + 1)),
                _ => {}
            }
        }
    }
    classes
}

/// Whether it is the first argument of a macro, as in `TOKEN(NUM)`.
fn is_for_a_macro(word: Word<'_>) -> bool {
    let callee = word.before(2);
    word.before(1) == "("
        && callee.contains(char::is_uppercase)
        && !callee.contains(char::is_lowercase)
}
