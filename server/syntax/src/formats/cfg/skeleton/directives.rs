//! `%start`, `%token` and `%ignore`.

use cfg_base::present::text;
use cfg_base::text::{Span, is_space};

use super::{Builder, DefinitionText, Open};
use crate::formats::cfg::lines::Line;
use crate::formats::cfg::tokens::TokenKind;
use crate::formats::cfg::words::Word;
use crate::problem::Problem;

impl Builder<'_> {
    /// Tells whether the line was a directive.
    pub(super) fn add_directive(&mut self, line: &Line) -> bool {
        let mut code = self.lines.code_of(line);
        let text_of = |span: Span| span.of(self.lines.text);
        let keyword = match (code.next(), code.next()) {
            (Some(first), _)
                if first.kind == TokenKind::TokenKeyword && self.defines_patterns(line) =>
            {
                self.add_definitions(line);
                return true;
            }
            (Some(first), Some(second)) if text_of(first.span.cover(second.span)) == "%ignore" => {
                self.add_ignored(line);
                return true;
            }
            (Some(first), _) if first.kind == TokenKind::TokenKeyword => {
                self.skeleton.token_lines.push((line.span, Vec::new()));
                self.open = Open::TokenLine;
                self.extend_token_line(line);
                return true;
            }
            (Some(first), _) if first.kind == TokenKind::StartKeyword => first.span,
            // NLTK allows a space after the percent sign.
            (Some(first), Some(second)) if line.indent == 0 || self.open == Open::Nothing => {
                if [text_of(first.span), text_of(second.span)] != ["%", "start"] {
                    return false;
                }
                second.span
            }
            _ => return false,
        };
        self.add_start(line, keyword);
        true
    }

    pub(super) fn extend_token_line(&mut self, line: &Line) {
        let Some((whole, terminals)) = self.skeleton.token_lines.last_mut() else { return };
        *whole = whole.cover(line.span);
        for token in self.lines.code_of(line) {
            match token.kind {
                TokenKind::TokenKeyword => {}
                TokenKind::Punctuation if token.span.of(self.lines.text) == "\\" => {}
                TokenKind::UnclosedQuote
                | TokenKind::AngleName
                | TokenKind::Bar
                | TokenKind::Arrow => {
                    let message =
                        text!("expected a terminal: `%token` lists them, with spaces between");
                    self.problems.push(Problem::new(token.span, message));
                }
                _ => terminals.push(token.into()),
            }
        }
    }

    fn defines_patterns(&self, line: &Line) -> bool {
        self.lines.code_of(line).any(|it| it.kind == TokenKind::Pattern)
    }

    fn add_definitions(&mut self, line: &Line) {
        self.open = Open::Nothing;
        let mut code = self.lines.code_of(line).skip(1).peekable();
        while let Some(name) = code.next() {
            if !Word::from(name).can_be_head(self.lines.text) {
                let message = text!("expected a name and its pattern, as in `%token NUM /[0-9]+/`");
                return self.problems.push(Problem::new(name.span, message));
            }
            let pattern = code.next_if(|it| it.kind == TokenKind::Pattern).map(Word::from);
            self.skeleton.definitions.push(DefinitionText { name: Some(name.into()), pattern });
        }
    }

    fn add_ignored(&mut self, line: &Line) {
        self.open = Open::Nothing;
        let mut code = self.lines.code_of(line).skip(2).map(Word::from);
        match (code.next(), code.next()) {
            (
                pattern @ Some(Word {
                    kind: TokenKind::Pattern | TokenKind::CharacterClass | TokenKind::Quoted,
                    ..
                }),
                None,
            ) => self.skeleton.definitions.push(DefinitionText { name: None, pattern }),
            _ => {
                let message = text!(
                    "expected one pattern, as in `%ignore /[ \\t]+/`; it cannot start with a space"
                );
                self.problems
                    .push(Problem { is_harmless: true, ..Problem::new(line.span, message) });
            }
        }
    }

    fn add_start(&mut self, line: &Line, keyword: Span) {
        self.open = Open::Nothing;
        let (text, conventions) = (self.lines.text, self.conventions);
        let mut code: Vec<_> = self.lines.code_of(line).filter(|it| it.span > keyword).collect();
        code.pop_if(|last| last.span.of(text) == ";");
        let whole = code.iter().map(|it| it.span).reduce(Span::cover);
        let is_one_name = |span: &Span| match span.of(text).contains(is_space) {
            true => conventions.spaced_names,
            false => conventions.any_heads,
        };
        match (&code[..], whole.filter(is_one_name)) {
            (&[name], _) if Word::from(name).can_be_head(text) => {
                self.skeleton.starts.push(name.into())
            }
            (_, Some(span)) => self.skeleton.starts.push(Word { span, kind: TokenKind::Cluster }),
            _ => self
                .problems
                .push(Problem::new(line.span, text!("expected one name after `%start`"))),
        }
    }
}
