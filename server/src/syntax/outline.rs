//! Which lines are rules. That depends on the file's arrow, which tree-sitter cannot know.

mod arrow;
mod headings;

use std::ops::Range;

pub(crate) use self::arrow::Arrow;
pub(super) use self::headings::starts_section;
use self::headings::{
    Line, can_be_head, lines_of, most_used_arrow, reject_context_sensitive_heads,
};
use super::{Problem, Token, TokenKind};
use crate::text::{Span, is_space};

pub(super) struct Outline {
    pub(super) arrow: Arrow,
    pub(super) rules: Vec<RuleOutline>,
    pub(super) broken: Vec<BrokenLine>,
    /// The name after `%start`.
    pub(super) start: Option<Token>,
    /// The symbols after `%token`.
    pub(super) declared: Vec<Token>,
    /// Some line holds several rules, parted by `;`.
    pub(super) shares_lines: bool,
}

pub(super) struct RuleOutline {
    pub(super) label: Option<Span>,
    pub(super) head: Token,
    pub(super) arrow: Span,
    /// Indices of tokens, comments among them.
    pub(super) body: Range<usize>,
}

/// A line that neither starts nor continues a rule, with the lines that continue it.
pub(super) struct BrokenLine {
    pub(super) first: Token,
    /// It looks like a rule whose arrow is half typed, so its first word counts as defined.
    pub(super) claims_head: bool,
    pub(super) tokens: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Open {
    Nothing,
    Rule { indent: usize },
    Broken,
    Declaration,
}

struct Builder<'t> {
    text: &'t str,
    tokens: &'t [Token],
    problems: &'t mut Vec<Problem>,
    outline: Outline,
    open: Open,
    arrow_text: &'t str,
}

impl Outline {
    pub(super) fn new(text: &str, tokens: &[Token], problems: &mut Vec<Problem>) -> Self {
        let mut lines = lines_of(text, tokens);
        reject_context_sensitive_heads(text, tokens, &mut lines);
        let arrow = most_used_arrow(text, tokens, &lines);
        let first_arrow = lines.iter().find_map(|line| line.heading.filter(|it| it.2 == arrow));
        let arrow_text = first_arrow.map_or("->", |(_, index, _)| tokens[index].span.of(text));
        let outline = Self {
            arrow,
            rules: Vec::with_capacity(lines.len()),
            broken: Vec::new(),
            start: None,
            declared: Vec::new(),
            shares_lines: false,
        };
        let mut builder =
            Builder { text, tokens, problems, outline, open: Open::Nothing, arrow_text };
        let mut is_joined = false;
        for line in &lines {
            builder.add(line, is_joined);
            let last = builder.code_of(line.tokens.clone()).next_back();
            is_joined = last.is_some_and(|it| it.span.of(text) == "\\");
        }
        for token in tokens.iter().filter(|it| it.kind == TokenKind::UnclosedComment) {
            builder.report(token.span, "this comment is never closed: expected `*/`".into());
        }
        builder.outline
    }
}

impl<'t> Builder<'t> {
    fn add(&mut self, line: &Line, is_joined: bool) {
        let first = self.tokens[line.tokens.start];
        let heading = line.heading.filter(|&(_, _, arrow)| arrow == self.outline.arrow);
        match (first.kind, heading) {
            _ if is_joined && self.open != Open::Nothing => self.continue_with(line),
            (_, Some((head, arrow, _))) => self.start_rules(line, head, arrow),
            (TokenKind::StartKeyword, _) => self.set_start(line),
            (TokenKind::TokenKeyword, _) => {
                self.open = Open::Declaration;
                self.continue_with(line);
            }
            _ if self.continues(line) => self.continue_with(line),
            _ => self.add_broken(line),
        }
    }

    fn continues(&self, line: &Line) -> bool {
        let mut code = self.code_of(line.tokens.clone()).map(|it| it.span.of(self.text));
        let is_marked =
            matches!((code.next(), code.next()), (Some("|"), _) | (Some(";" | "."), None));
        match self.open {
            Open::Nothing => false,
            _ if is_marked => true,
            Open::Rule { indent } if line.indent <= indent && self.inner_arrow(line).is_some() => {
                false
            }
            _ => line.indent > 0,
        }
    }

    fn continue_with(&mut self, line: &Line) {
        match (self.open, self.outline.rules.last_mut(), self.outline.broken.last_mut()) {
            (Open::Rule { .. }, Some(rule), _) => rule.body.end = line.tokens.end,
            (Open::Broken, _, Some(broken)) => broken.tokens.end = line.tokens.end,
            _ => self.declare(line),
        }
    }

    /// Usually one, but `a = "x"; b = "y";` is two.
    fn start_rules(&mut self, line: &Line, head: usize, arrow: usize) {
        let (text, tokens) = (self.text, self.tokens);
        let label = (head > line.tokens.start).then_some(tokens[line.tokens.start].span);
        let mut rule = RuleOutline {
            label,
            head: tokens[head],
            arrow: tokens[arrow].span,
            body: arrow + 1..line.tokens.end,
        };
        let is_semicolon = |token: Token| token.span.of(text) == ";";
        if self.code_of(rule.body.clone()).next_back().is_some_and(is_semicolon) {
            for (offset, window) in tokens[rule.body.clone()].windows(3).enumerate() {
                if is_semicolon(window[0])
                    && can_be_head(window[1], text)
                    && self.is_own_arrow(window[2])
                {
                    let end = arrow + 2 + offset;
                    let next = RuleOutline {
                        label: None,
                        head: window[1],
                        arrow: window[2].span,
                        body: end + 2..line.tokens.end,
                    };
                    rule.body.end = end;
                    self.outline.rules.push(std::mem::replace(&mut rule, next));
                    self.outline.shares_lines = true;
                }
            }
        }
        self.outline.rules.push(rule);
        self.open = Open::Rule { indent: line.indent };
    }

    fn set_start(&mut self, line: &Line) {
        self.open = Open::Nothing;
        let mut code: Vec<_> = self.code_of(line.tokens.clone()).collect();
        code.pop_if(|last| last.span.of(self.text) == ";");
        match code[..] {
            [_, name] if can_be_head(name, self.text) && self.outline.start.is_none() => {
                self.outline.start = Some(name)
            }
            [_, name] if can_be_head(name, self.text) => {
                self.report(
                    name.span,
                    "an earlier `%start` names the start symbol, and that one holds".into(),
                );
            }
            _ => self.report(self.span_of(line), "expected one name after `%start`".into()),
        }
    }

    fn declare(&mut self, line: &Line) {
        for token in self.code_of(line.tokens.clone()) {
            match token.kind {
                TokenKind::TokenKeyword => {}
                TokenKind::Punctuation if token.span.of(self.text) == "\\" => {}
                TokenKind::UnclosedQuote
                | TokenKind::AngleName
                | TokenKind::Bar
                | TokenKind::Arrow => {
                    self.report(
                        token.span,
                        "expected a terminal: `%token` lists them, parted by spaces".into(),
                    );
                }
                _ => self.outline.declared.push(token),
            }
        }
    }

    fn add_broken(&mut self, line: &Line) {
        let mut code =
            self.code_of(line.tokens.clone()).skip_while(|it| it.kind == TokenKind::Label);
        let first = code.next().unwrap_or(self.tokens[line.tokens.start]);
        let second = code.next();
        let is_dash =
            |it: Token| it.span.of(self.text).starts_with(['-', '>', '–', '—', '⇒', '→', '⟶']);
        let is_strong =
            |it: Token| Arrow::spelled(it.span.of(self.text)).is_some_and(|it| !it.is_weak());
        let claims_head =
            can_be_head(first, self.text) && second.is_some_and(|it| is_dash(it) || is_strong(it));
        let (span, message) = self.explain(line, first, second);
        self.report(span, message);
        self.outline.broken.push(BrokenLine { first, claims_head, tokens: line.tokens.clone() });
        self.open = Open::Broken;
    }

    fn explain(&self, line: &Line, first: Token, second: Option<Token>) -> (Span, String) {
        let (arrow, written) = (self.arrow_text, first.span.of(self.text));
        if let Some(inner) = self.inner_arrow(line) {
            let left = Span::new(first.span.start(), inner.span.start())
                .of(self.text)
                .trim_end_matches(is_space);
            let message = match second == Some(inner) && !can_be_head(first, self.text) {
                true => format!("expected a name before `{arrow}`"),
                false => format!(
                    "this rule is not context-free: expected exactly one nonterminal before `{arrow}`"
                ),
            };
            return (Span::at(first.span.start(), left.len()), message);
        }
        let message = match second {
            Some(other) if other.kind == TokenKind::Arrow => {
                let message = format!(
                    "expected `{arrow}`, the arrow of this file's rules; if this line is no rule, start it with `#`"
                );
                return (other.span, message);
            }
            _ if first.kind == TokenKind::Bar => {
                "this alternative follows no rule: expected a head and an arrow first".into()
            }
            _ if written == "%" => "expected `%start` or `%token`".into(),
            _ if can_be_head(first, self.text) => {
                format!(
                    "expected `{arrow}` after `{written}`; a line that continues a rule is indented, and a comment starts with `#`"
                )
            }
            _ => format!("expected a rule, such as `S {arrow} a S | b`"),
        };
        (self.span_of(line), message)
    }

    /// The file's arrow, later than the line's start.
    fn inner_arrow(&self, line: &Line) -> Option<Token> {
        let before_bar =
            self.code_of(line.tokens.clone()).take_while(|it| it.kind != TokenKind::Bar);
        before_bar.skip(1).find(|&it| self.is_own_arrow(it))
    }

    fn is_own_arrow(&self, token: Token) -> bool {
        self.outline.arrow.spellings().contains(&token.span.of(self.text))
    }

    fn code_of(&self, tokens: Range<usize>) -> impl DoubleEndedIterator<Item = Token> + use<'t> {
        self.tokens[tokens].iter().copied().filter(|it| !it.kind.is_comment())
    }

    fn span_of(&self, line: &Line) -> Span {
        self.code_of(line.tokens.clone()).map(|it| it.span).reduce(Span::cover).unwrap_or_default()
    }

    fn report(&mut self, span: Span, message: String) {
        self.problems.push(Problem { span, message });
    }
}
