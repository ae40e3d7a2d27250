//! The tokens of the C or C++ in a Flex file, and the macros and functions that it defines.

use cfg_base::limits::{MAX_ACTION_TOKENS, MAX_NESTING};
use cfg_base::text::Span;
use logos::{Lexer, Logos};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Logos)]
#[logos(skip r"[ \t\r\x0B\x0C]+|\\\r?\n")]
pub(super) enum Kind {
    #[regex(r"//[^\r\n]*")]
    #[token("/*", comment)]
    Comment,
    #[token("\n")]
    LineEnd,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex("[0-9][A-Za-z0-9_.]*")]
    Number,
    /// Like Flex, this ends a literal at the end of its line if nothing else does.
    #[regex(r#"'([^'\\\n]|\\[^\n])*'?"#)]
    Character,
    #[regex(r#""([^"\\\n]|\\\r\n|\\(.|\n))*"?"#)]
    String,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    /// `None` for a mark, such as `(`.
    pub(super) kind: Option<Kind>,
    pub(super) text: &'t str,
    pub(super) span: Span,
}

/// What the code outside the actions defines for them to use.
#[derive(Default)]
pub(super) struct Library<'t> {
    macros: FxHashMap<&'t str, Macro<'t>>,
    /// The body of each function.
    pub(super) functions: FxHashMap<&'t str, Vec<Token<'t>>>,
}

struct Macro<'t> {
    /// `None` if it takes no brackets.
    parameters: Option<Vec<&'t str>>,
    body: Vec<Token<'t>>,
}

pub(super) fn tokens(text: &str, code: Span) -> impl Iterator<Item = Token<'_>> {
    Kind::lexer(code.of(text)).spanned().map(move |(kind, range)| {
        let span = Span::new(range.start, range.end).after(code.start());
        Token { kind: kind.ok(), text: span.of(text), span }
    })
}

/// Splits off what stands within the bracket that `tokens` start with, and what follows its partner.
pub(super) fn bracketed<'a, 't>(tokens: &'a [Token<'t>]) -> (&'a [Token<'t>], &'a [Token<'t>]) {
    let mut depth = 0_isize;
    let closing = tokens.iter().position(|token| {
        depth += token.depth_change();
        depth <= 0
    });
    match closing {
        Some(0) => (&[], tokens),
        Some(closing) => (&tokens[1..closing], &tokens[closing + 1..]),
        None => (tokens.get(1..).unwrap_or_default(), &[]),
    }
}

pub(super) fn starts_with(tokens: &[Token<'_>], text: &str) -> bool {
    tokens.first().is_some_and(|token| token.text == text)
}

impl Token<'_> {
    pub(super) fn is(&self, kind: Kind) -> bool {
        self.kind == Some(kind)
    }

    fn depth_change(&self) -> isize {
        match self.text {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }
}

impl<'t> Library<'t> {
    pub(super) fn new(text: &'t str, blocks: &[Span]) -> Self {
        let mut library = Self::default();
        let mut plain = Vec::new();
        for &block in blocks {
            let (directives, others) = without_directives(text, block);
            directives.iter().for_each(|directive| library.add_macro(directive));
            plain.extend(others);
        }
        let mut rest = &plain[..];
        while let [name, after @ ..] = rest {
            rest = after;
            if name.is(Kind::Name) && starts_with(after, "(") {
                rest = bracketed(after).1;
                if starts_with(rest, "{") {
                    let body;
                    (body, rest) = bracketed(rest);
                    library.functions.insert(name.text, body.to_vec());
                }
            }
        }
        library
    }

    /// Returns the tokens of an action with its macros written out, or `None` if they are too many.
    pub(super) fn expanded(&self, text: &'t str, action: Span) -> Option<Vec<Token<'t>>> {
        let mut expanded = Vec::new();
        let mut room = MAX_ACTION_TOKENS;
        self.expand(&without_directives(text, action).1, 0, &mut room, &mut expanded)?;
        Some(expanded)
    }

    fn expand(
        &self,
        mut rest: &[Token<'t>],
        depth: usize,
        room: &mut usize,
        expanded: &mut Vec<Token<'t>>,
    ) -> Option<()> {
        *room = room.checked_sub(1 + rest.len()).filter(|_| depth < MAX_NESTING)?;
        while let [token, after @ ..] = rest {
            rest = after;
            match self.macros.get(token.text) {
                Some(Macro { parameters: None, body }) => {
                    self.expand(body, depth + 1, room, expanded)?;
                }
                Some(Macro { parameters: Some(parameters), body }) if starts_with(after, "(") => {
                    let inside;
                    (inside, rest) = bracketed(after);
                    let replaced = substituted(body, parameters, inside, *room);
                    self.expand(&replaced, depth + 1, room, expanded)?;
                }
                _ => expanded.push(*token),
            }
        }
        Some(())
    }

    fn add_macro(&mut self, directive: &[Token<'t>]) {
        let [_, Token { text: "define", .. }, name, rest @ ..] = directive else { return };
        let has_parameters = starts_with(rest, "(") && rest[0].span.start() == name.span.end();
        let (parameters, body) = if has_parameters { bracketed(rest) } else { (&[][..], rest) };
        // `#define NUMBER 258` makes a token, and Flex's own macros keep their meaning.
        let is_constant = !has_parameters && matches!(body, [only] if only.is(Kind::Number));
        if !is_constant && !["yyterminate", "yytext", "BEGIN"].contains(&name.text) {
            let names = parameters.iter().filter(|token| token.is(Kind::Name));
            let parameters = has_parameters.then(|| names.map(|token| token.text).collect());
            self.macros.insert(name.text, Macro { parameters, body: body.to_vec() });
        }
    }
}

/// Puts a macro's `arguments` in place of its `parameters`, and gives up after `room` tokens.
fn substituted<'t>(
    body: &[Token<'t>],
    parameters: &[&str],
    arguments: &[Token<'t>],
    room: usize,
) -> Vec<Token<'t>> {
    let mut depth = 0;
    let is_separator = |token: &Token<'_>| {
        depth += token.depth_change();
        depth == 0 && token.text == ","
    };
    let arguments: FxHashMap<_, _> =
        parameters.iter().copied().zip(arguments.split(is_separator)).collect();
    let replaced = body.iter().flat_map(|token| {
        arguments.get(token.text).copied().unwrap_or(std::slice::from_ref(token))
    });
    replaced.copied().take(room).collect()
}

/// Returns the lines that start with `#`, and the other tokens. Neither has comments.
fn without_directives(text: &str, code: Span) -> (Vec<Vec<Token<'_>>>, Vec<Token<'_>>) {
    let all: Vec<_> = tokens(text, code).filter(|token| !token.is(Kind::Comment)).collect();
    let (directives, others): (Vec<_>, Vec<_>) =
        all.split(|token| token.is(Kind::LineEnd)).partition(|line| starts_with(line, "#"));
    (directives.into_iter().map(<[_]>::to_vec).collect(), others.concat())
}

fn comment(lexer: &mut Lexer<'_, Kind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |end| end + 2));
}
