//! Reads one rule of GBNF.
//!
//! ```text
//! rule    = name "::=" choices
//! choices = item* ("|" item*)*
//! item    = operand ("?" | "*" | "+" | "{" number ("," number?)? "}")*
//! operand = name | string | class | "." | model-token | "(" choices ")"
//! ```

use cfg_base::present::{Text, text};
use cfg_base::text::Span;

use super::counts::{self, Symbols};
use super::terminals;
use super::tokens::Kind;
use crate::ast::{
    BrokenText, Count, Declaration, Expression, ExpressionKind, Marks, NameKind, Reference, Repeat,
};
use crate::formats::assembly::{Assembly, Choice, group};
use crate::formats::cursor::{Cursor, Token};
use crate::formats::fault::Fault;
use crate::lexer::Pattern;
use crate::lexer::characters::is_visible;
use crate::problem::{Problem, ReadFailure};

pub(super) struct Parser<'a, 't> {
    pub(super) text: &'t str,
    pub(super) assembly: &'a mut Assembly<'t>,
    pub(super) symbols: Symbols<'t>,
}

impl Parser<'_, '_> {
    /// There is at least one token. A syntax error costs this rule only. Of a rule that a later one
    /// replaces, only the names count.
    pub(super) fn add_rule(
        &mut self,
        tokens: &[Token<Kind>],
        is_replaced: bool,
    ) -> Result<(), ReadFailure> {
        let outcome = match tokens.iter().find_map(|token| self.lexical_fault(token)) {
            Some(fault) => Err(fault),
            None => self.rule(&mut Cursor::new(self.text, Span::default(), tokens)),
        };
        let fault = match outcome {
            Ok((head, arrow, choices)) if !is_replaced => {
                self.assembly.add_rule(head, arrow, choices, None);
                return Ok(());
            }
            outcome => outcome.err(),
        };
        let words = tokens.iter().filter(|token| token.is(Kind::Word));
        let mut mentions: Vec<_> =
            words.map(|word| self.reference(word.span, NameKind::Nonterminal)).collect();
        let Some(fault) = fault else {
            let declarations = &mut self.assembly.reading.ast.declarations;
            declarations.extend(mentions.into_iter().map(Declaration::Mention));
            return Ok(());
        };
        // With `=` or `:=` for its arrow, the line is still meant as a rule of its first word.
        let starts_rule = tokens[0].is(Kind::Word)
            && tokens.get(1).is_some_and(|next| next.span.of(self.text).starts_with([':', '=']));
        let head = starts_rule.then(|| mentions.remove(0));
        let span = tokens[0].span.cover(tokens[tokens.len() - 1].span);
        self.assembly.recover(fault, BrokenText { span, head, starts_rule, mentions })
    }

    /// Explains text that is no token, unless the parser's "expected …" says it better.
    fn lexical_fault(&self, token: &Token<Kind>) -> Option<Fault> {
        let message = match token.span.of(self.text).chars().next()? {
            _ if token.kind.is_some() => return None,
            '"' => text!("this string is never closed: expected `\"`"),
            '[' => text!("this class is never closed: expected `]`"),
            '<' => text!("expected a model's token, such as `<think>` or `<[1000]>`"),
            mark if is_visible(mark) && !":=".contains(mark) => {
                text!("`{mark}` means nothing in GBNF; text stands between double quotes", mark)
            }
            _ => return None,
        };
        Some(Fault::syntax(token.span, message))
    }

    /// Returns the head, the arrow and the alternatives.
    fn rule(
        &mut self,
        cursor: &mut Cursor<'_, Kind>,
    ) -> Result<(Reference, Span, Vec<Choice>), Fault> {
        let head = cursor.expect(Kind::Word, text!("a rule, such as `root ::= \"a\"+`"))?;
        let arrow = cursor.expect(Kind::Arrow, text!("`::=`"))?;
        let head = self.nonterminal(head);
        let choices = self.choices(cursor)?;
        if !cursor.is_at_end() {
            return Err(cursor.unexpected(text!("`|` or the end of the rule")));
        }
        Ok((head, arrow, choices))
    }

    fn choices(&mut self, cursor: &mut Cursor<'_, Kind>) -> Result<Vec<Choice>, Fault> {
        let mut choices = Vec::new();
        while choices.is_empty() || cursor.eat(Kind::Bar).is_some() {
            let lead = cursor.previous;
            let mut sequence = Vec::new();
            while !cursor.is_at_end()
                && !matches!(cursor.peek(), Some(Kind::Bar | Kind::CloseGroup))
            {
                let before = self.symbols.count();
                let operand = self.operand(cursor)?;
                let is_group = matches!(operand.kind, ExpressionKind::Group(_));
                let weight = if is_group { self.symbols.count() - before } else { 1 };
                sequence.push(self.repeats(cursor, operand, weight)?);
            }
            choices.push(Choice { lead, sequence });
        }
        Ok(choices)
    }

    /// Applies the suffixes that follow `operand`. There may be several, as in `x{2}?`. Each of
    /// its rounds counts `weight` times against llama.cpp's limit.
    fn repeats(
        &mut self,
        cursor: &mut Cursor<'_, Kind>,
        operand: Expression,
        weight: u64,
    ) -> Result<Expression, Fault> {
        let Some(count) = self.suffix(cursor)? else { return Ok(operand) };
        let span = operand.span.cover(cursor.previous);
        if matches!(operand.kind, ExpressionKind::Empty) {
            self.refuse(span, "llama.cpp refuses a repeat of the empty string".into());
        }
        let total = weight.saturating_mul(count.rounds());
        if total >= counts::LIMIT {
            self.refuse(span, counts::refusal(count, weight));
        }
        self.symbols.add_repeat(count);
        let repeat =
            self.assembly.repeats.make(span, Repeat { operand, count, marks: Marks::Suffix })?;
        cursor.enter()?;
        let outermost =
            self.repeats(cursor, repeat, if total < counts::LIMIT { total } else { 0 })?;
        cursor.leave();
        Ok(outermost)
    }

    fn suffix(&self, cursor: &mut Cursor<'_, Kind>) -> Result<Option<Count>, Fault> {
        let marks = [
            (Kind::Optional, Count::OPTIONAL),
            (Kind::Star, Count::ANY),
            (Kind::Plus, Count::SOME),
        ];
        if let Some((_, count)) = marks.into_iter().find(|&(mark, _)| cursor.eat(mark).is_some()) {
            return Ok(Some(count));
        }
        let Some(opening) = cursor.eat(Kind::OpenCount) else { return Ok(None) };
        let Some(count) = self.count(cursor) else {
            let message =
                text!("expected a count after a symbol, as in `x{{2}}`, `x{{2,}}` or `x{{2,5}}`");
            return Err(Fault::syntax(opening.cover(cursor.previous), message));
        };
        if count.most.is_some_and(|most| most < count.least) {
            let span = opening.cover(cursor.previous);
            return Err(Fault::syntax(span, "the least count is greater than the most"));
        }
        Ok(Some(count))
    }

    /// Reads what follows `{`.
    fn count(&self, cursor: &mut Cursor<'_, Kind>) -> Option<Count> {
        let least = self.number(cursor)?;
        let most = match cursor.eat(Kind::Comma) {
            None => Some(least),
            Some(_) if cursor.peek() == Some(Kind::CloseCount) => None,
            Some(_) => Some(self.number(cursor)?),
        };
        cursor.eat(Kind::CloseCount)?;
        Some(Count { least, most })
    }

    fn number(&self, cursor: &mut Cursor<'_, Kind>) -> Option<u32> {
        let digits = cursor.eat(Kind::Word)?.of(self.text);
        // A number too large to hold is past the limit anyway.
        digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().unwrap_or(u32::MAX))
    }

    fn operand(&mut self, cursor: &mut Cursor<'_, Kind>) -> Result<Expression, Fault> {
        if let Some(span) = cursor.eat(Kind::Word) {
            return Ok(self.nonterminal(span).into());
        }
        if let Some(span) = cursor.eat(Kind::String) {
            let pattern = terminals::string(span.of(self.text));
            return Ok(self.terminal(span, NameKind::Terminal, pattern));
        }
        if let Some(span) = cursor.eat(Kind::Class) {
            let pattern = terminals::class(span.of(self.text));
            return Ok(self.terminal(span, NameKind::Pattern, pattern));
        }
        if let Some(span) = cursor.eat(Kind::AnyCharacter) {
            let pattern = Pattern::Regex("(?s).".to_owned());
            return Ok(self.terminal(span, NameKind::Terminal, Ok(Some(pattern))));
        }
        if let Some(span) = cursor.eat(Kind::ModelToken) {
            return Ok(self.reference(span, NameKind::Pattern).into());
        }
        let opening = cursor.expect(Kind::OpenGroup, text!("a name, a string, a class or `(`"))?;
        self.symbols.add_group();
        cursor.enter()?;
        let choices = self.choices(cursor)?;
        cursor.leave();
        let closing = cursor.eat(Kind::CloseGroup).ok_or_else(|| {
            Fault::syntax(opening, text!("this `(` is never closed: expected `)`"))
        })?;
        Ok(group(opening.cover(closing), choices))
    }

    /// A terminal is named by its spelling, since two spellings can differ in their escapes alone.
    fn terminal(
        &mut self,
        span: Span,
        kind: NameKind,
        pattern: Result<Option<Pattern<String>>, Text>,
    ) -> Expression {
        match pattern {
            Ok(Some(pattern)) => {
                self.assembly.terminal(span, span.of(self.text), kind, pattern).into()
            }
            Ok(None) => Expression { span, kind: ExpressionKind::Empty },
            Err(message) => {
                self.assembly.reading.problems.push(Problem::new(span, message));
                self.reference(span, NameKind::Pattern).into()
            }
        }
    }

    fn nonterminal(&mut self, span: Span) -> Reference {
        let is_refused = |&mark: &char| !mark.is_ascii_alphanumeric() && mark != '-';
        if let Some(mark) = span.of(self.text).chars().find(is_refused) {
            let message = text!(
                "llama.cpp allows only ASCII letters, digits and `-` in a name, and not `{mark}`",
                mark
            );
            self.refuse(span, message);
        }
        self.symbols.add_name(span.of(self.text));
        self.reference(span, NameKind::Nonterminal)
    }

    fn reference(&mut self, span: Span, kind: NameKind) -> Reference {
        self.assembly.reference(span, span.of(self.text), kind)
    }

    fn refuse(&mut self, span: Span, message: Text) {
        self.assembly.reading.problems.push(Problem::refusal(span, message));
    }
}
