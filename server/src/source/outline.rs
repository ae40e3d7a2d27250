//! Which lines are rules. That depends on the file's arrow, which tree-sitter cannot know.

use std::ops::Range;

use super::words::{is_name, is_one_capital, is_space};
use super::{Problem, Span, Token, TokenKind};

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

/// In the order in which they win a tie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Arrow {
    #[default]
    Pointed,
    Backus,
    ColonEquals,
    ColonDoubleEquals,
    Colon,
    Equals,
}

impl Arrow {
    const ALL: [Self; 6] = [
        Self::Pointed,
        Self::Backus,
        Self::ColonEquals,
        Self::ColonDoubleEquals,
        Self::Colon,
        Self::Equals,
    ];

    pub(crate) fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Pointed => &["->", "-->", "→", "⟶", "=>"],
            Self::Backus => &["::="],
            Self::ColonEquals => &[":="],
            Self::ColonDoubleEquals => &[":=="],
            Self::Colon => &[":"],
            Self::Equals => &["="],
        }
    }

    /// Settings files and programs use these too.
    pub(super) fn is_weak(self) -> bool {
        matches!(self, Self::ColonEquals | Self::Colon | Self::Equals)
    }

    fn spelled(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|arrow| arrow.spellings().contains(&text))
    }
}

/// A line's tokens. A head and its arrow count as one line, even where the arrow starts the next.
struct Line {
    tokens: Range<usize>,
    indent: usize,
    /// The indices of the head and the arrow, and the arrow's kind.
    heading: Option<(usize, usize, Arrow)>,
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

/// `[section]`, as in a settings file.
pub(super) fn starts_section(text: &str, first: Token) -> bool {
    let line = text[first.span.start()..].split(['\n', '\r']).next().unwrap_or_default();
    line.starts_with('[') && line.contains(']')
}

fn can_be_head(token: Token, text: &str) -> bool {
    matches!(token.kind, TokenKind::Name | TokenKind::AngleName)
        || (token.kind == TokenKind::Run && is_name(token.span.of(text)))
}

fn lines_of(text: &str, tokens: &[Token]) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::with_capacity(tokens.len() / 3);
    let mut previous = 0;
    for (index, token) in tokens.iter().enumerate().filter(|(_, it)| !it.kind.is_comment()) {
        match lines.last_mut() {
            Some(line) if token.kind == TokenKind::Arrow => {
                let arrow = Arrow::spelled(token.span.of(text))
                    .filter(|_| can_be_head(tokens[previous], text));
                line.heading = arrow.map(|arrow| (previous, index, arrow));
                line.tokens.end = index + 1;
            }
            Some(line) if !token.starts_line => line.tokens.end = index + 1,
            _ => {
                let before = &text[..token.span.start()];
                let line_start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
                let margin = before[line_start..].chars().filter(|&c| c != '\u{feff}');
                let indent = margin.take_while(|&c| is_space(c)).count();
                lines.push(Line { tokens: index..index + 1, indent, heading: None });
            }
        }
        previous = index;
    }
    lines
}

fn most_used_arrow(text: &str, tokens: &[Token], lines: &[Line]) -> Arrow {
    let mut votes = [0; Arrow::ALL.len()];
    let mut enclosing: Option<(usize, Arrow)> = None;
    let mut is_in_section = false;
    for line in lines {
        let Some((_, _, arrow)) = line.heading else {
            is_in_section |= line.indent == 0 && starts_section(text, tokens[line.tokens.start]);
            continue;
        };
        // `id = Value`, indented under `Statement -> let`, continues that rule. Among settings, so
        // does `parse -> check` under `steps =`.
        let is_nested =
            enclosing.is_some_and(|(indent, outer)| line.indent > indent && outer != arrow);
        if !(is_nested && (arrow.is_weak() || is_in_section)) {
            votes[arrow as usize] += 1;
            enclosing = Some((line.indent, arrow));
        }
    }
    Arrow::ALL.into_iter().rev().max_by_key(|&arrow| votes[arrow as usize]).unwrap_or_default()
}

/// Among rules such as `S -> aSBc`, the `aB` of `aB -> ab` is two symbols, and not a name.
fn reject_context_sensitive_heads(text: &str, tokens: &[Token], lines: &mut [Line]) {
    let head_of = |line: &Line| line.heading.map(|(head, _, _)| tokens[head].span.of(text));
    let is_mixed =
        |head: &str| head.starts_with(char::is_lowercase) && head.contains(char::is_uppercase);
    let mut heads = lines.iter().filter_map(head_of);
    let is_one_word = |line: &Line| {
        let words = tokens[line.tokens.clone()].windows(2);
        !words.into_iter().any(|pair| pair.iter().all(|it| it.kind == TokenKind::Name))
    };
    if heads.clone().next().is_some_and(is_one_capital)
        && heads.clone().all(|head| head.len() <= 3)
        && heads.any(is_mixed)
        && lines.iter().all(is_one_word)
    {
        for line in lines.iter_mut().filter(|line| !head_of(line).is_none_or(is_one_capital)) {
            line.heading = None;
        }
    }
}
