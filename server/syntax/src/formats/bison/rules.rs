//! Puts the rules and the declarations into the `Ast`.

mod redeclarations;
mod values;

use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use rustc_hash::FxHashSet;

use self::values::{Part, Parts};
use super::declarations::Declarations;
use super::literals::number;
use super::statements::Statement;
use super::symbols::Symbols;
use super::tokens::{Kind, eat_symbol, expect_symbol, is_for_go, is_symbol, unclosed};
use crate::ast::{
    AttachmentKind, BrokenText, Declaration, Expression, ExpressionKind, Level, NameKind, OwnLevel,
    Owner, Reference,
};
use crate::formats::assembly::{Assembly, Choice};
use crate::formats::cursor::{Cursor, Token};
use crate::formats::fault::Fault;
use crate::problem::{Problem, ReadFailure};

pub(super) struct Reader<'t> {
    pub(super) text: &'t str,
    pub(super) assembly: Assembly<'t>,
    pub(super) symbols: Symbols<'t>,
    pub(super) declarations: &'t Declarations,
}

impl Reader<'_> {
    pub(super) fn add_all(&mut self, rules: &[Statement<'_>]) -> Result<(), ReadFailure> {
        self.add_tokens();
        self.add_levels();
        self.add_mentions();
        let ast = &mut self.assembly.reading.ast;
        ast.expectation = self.declarations.expectation();
        ast.passed_over.extend(ast.expectation.map(|_| "the expected conflicts"));
        let first_start = self.declarations.starts.first().map(|it| it.span);
        let (above, below) =
            rules.split_at(rules.partition_point(|it| Some(it[0].span) < first_start));
        let mut alternatives = Vec::new();
        above.iter().try_for_each(|rule| self.add_rule(rule, &mut alternatives))?;
        self.add_starts();
        below.iter().try_for_each(|rule| self.add_rule(rule, &mut alternatives))?;
        // What Bison refuses is of no concern in a file for goyacc.
        if !is_for_go(self.text) {
            self.add_refusals(&alternatives);
        }
        Ok(())
    }

    fn add_refusals(&mut self, alternatives: &[Parts]) {
        let Self { text, symbols, declarations, assembly } = self;
        let problems = &mut assembly.reading.problems;
        // A syntax error may hide a type.
        if problems.iter().all(|problem| problem.is_harmless) {
            problems.extend(values::check(text, alternatives, symbols, declarations));
        }
        problems.extend(redeclarations::check(text, declarations, symbols));
        for Part { token, .. } in alternatives.iter().flatten() {
            if token.is(Kind::Character) && !token.span.of(text).is_ascii() {
                let message = "Bison takes only one byte in single quotes; use double quotes";
                problems.push(Problem::refusal(token.span, message));
            }
        }
    }

    fn add_tokens(&mut self) {
        for token in &self.declarations.tokens {
            let name = self.token(token.symbol);
            let alias = token.alias.and_then(|it| self.symbol(it));
            let declarations = &mut self.assembly.reading.ast.declarations;
            declarations.extend(name.map(Declaration::Terminal));
            declarations.extend(alias.map(Declaration::Mention));
        }
    }

    fn add_levels(&mut self) {
        let mut ranked = FxHashSet::default();
        for level in &self.declarations.levels {
            let terminals: Vec<_> =
                level.tokens.iter().filter_map(|it| self.token(it.symbol)).collect();
            for terminal in &terminals {
                if !ranked.insert(terminal.name.0) {
                    let name = terminal.span.of(self.text);
                    self.complain(terminal.span, text!("`{name}` has a precedence already", name));
                }
            }
            let level = Level { span: level.span, grouping: level.grouping, terminals };
            self.assembly.reading.ast.precedence.levels.push(level);
        }
    }

    /// Bison does not mind a type for a name that has no rule and is not used.
    fn add_mentions(&mut self) {
        for &token in &self.declarations.mentions {
            if self.symbols.is_head(token) || self.symbols.is_terminal(token) {
                let mention = self.symbol(token).map(Declaration::Mention);
                self.assembly.reading.ast.declarations.extend(mention);
            }
        }
    }

    fn add_starts(&mut self) {
        let (mut starts, mut seen) = (Vec::new(), FxHashSet::default());
        for &token in &self.declarations.starts {
            if self.symbols.is_terminal(token) {
                self.complain(token.span, text!("the start symbol cannot be a token"));
            } else if seen.insert(token.span.of(self.text)) {
                starts.extend(self.symbol(token));
            }
        }
        let start = match starts[..] {
            [] => return,
            [only] => only,
            _ => self.add_switch(&starts),
        };
        self.assembly.reading.ast.declarations.push(Declaration::Start(start));
    }

    /// Bison joins several start symbols in one rule, each after a token of its own.
    fn add_switch(&mut self, starts: &[Reference]) -> Reference {
        let implied = Span::empty(starts[0].span.start());
        let head = self.assembly.reference(implied, "$accept", NameKind::Nonterminal);
        let mut choices = Vec::new();
        for &start in starts {
            let (lead, name) = (Span::empty(start.span.start()), start.span.of(self.text));
            let switch =
                self.assembly.reference(lead, &format!("YY_PARSE_{name}"), NameKind::Opaque);
            choices.push(Choice { lead, sequence: vec![switch.into(), start.into()] });
        }
        self.assembly.add_rule(head, implied, choices, None);
        head
    }

    fn add_rule(
        &mut self,
        tokens: Statement<'_>,
        read: &mut Vec<Parts>,
    ) -> Result<(), ReadFailure> {
        let Err(fault) = self.rule(&mut Cursor::new(self.text, Span::default(), tokens), read)
        else {
            return Ok(());
        };
        let mut mentions = Vec::new();
        for &token in tokens.iter().filter(|it| it.kind.is_some_and(is_symbol)) {
            mentions.extend(self.symbols.refer(&mut self.assembly, token).ok());
        }
        let starts_rule = tokens[0].is(Kind::Name);
        let head = if starts_rule { Some(mentions.remove(0)) } else { None };
        let span = tokens[0].span.cover(tokens[tokens.len() - 1].span);
        let fault = unclosed(self.text, tokens).unwrap_or(fault);
        self.assembly.recover(fault, BrokenText { span, head, starts_rule, mentions })
    }

    /// Adds the parts of each alternative to `read`.
    fn rule(&mut self, cursor: &mut Cursor<'_, Kind>, read: &mut Vec<Parts>) -> Result<(), Fault> {
        let head =
            cursor.expect(Kind::Name, text!("a rule, such as `list : list item | item ;`"))?;
        let label = label(cursor, Owner::Rule(head))?;
        let token = Token { kind: Some(Kind::Name), span: head };
        let colon = cursor.expect(Kind::Colon, text!("`:`"))?;
        let first = self.assembly.reading.ast.alternatives.len();
        let (mut choices, mut levels, mut terminator) = (Vec::new(), Vec::new(), None);
        while choices.is_empty() || cursor.eat(Kind::Bar).is_some() {
            let mut parts = vec![Part { token, label, has_tag: false }];
            let (choice, level) = self.alternative(cursor, &mut parts)?;
            read.push(parts);
            levels.extend(level.map(|it| (first + choices.len(), it)));
            choices.push(choice);
            terminator = std::iter::from_fn(|| cursor.eat(Kind::Semicolon)).last();
        }
        if !cursor.is_at_end() {
            return Err(cursor.unexpected(text!("a symbol, an action, `|` or `;`")));
        }
        let name = head.of(self.text);
        if name == "error" {
            self.complain(head, text!("`error` is Bison's own token, and cannot have a rule"));
        }
        let head = self.assembly.reference(head, name, NameKind::Nonterminal);
        self.assembly.add_rule(head, colon, choices, terminator);
        self.assembly.widen_last_rule(cursor.previous);
        self.assembly.reading.ast.attachments.append(&mut cursor.attachments);
        self.assembly.reading.ast.precedence.alternatives.extend(levels);
        Ok(())
    }

    fn alternative(
        &mut self,
        cursor: &mut Cursor<'_, Kind>,
        parts: &mut Parts,
    ) -> Result<(Choice, Option<OwnLevel>), Fault> {
        let (lead, mut sequence) = (cursor.previous, Vec::new());
        let owner = Owner::Alternative(lead);
        // An action is in the middle only once a symbol or another action follows it.
        let mut last_action = None;
        let (mut empty, mut level) = (None, None);
        let mut directives = FxHashSet::default();
        loop {
            let has_tag = cursor.peek() == Some(Kind::Tag);
            if let Some(token) = eat_symbol(cursor) {
                sequence.extend(last_action.take());
                sequence.push(self.symbols.refer(&mut self.assembly, token)?.into());
                let label = label(cursor, Owner::Expression(token.span))?;
                parts.push(Part { token, label, has_tag });
            } else if let Some(span) = eat_action(cursor, owner)? {
                sequence.extend(last_action);
                last_action = Some(Expression { span, kind: ExpressionKind::Action });
                let label = label(cursor, Owner::Expression(span))?;
                parts.push(Part { token: Token { kind: Some(Kind::Code), span }, label, has_tag });
            } else if let Some(span) = cursor.eat(Kind::Empty) {
                if empty.replace(span).is_some() {
                    self.complain(span, text!("an alternative takes only one `%empty`"));
                }
            } else if let Some(span) = cursor.eat(Kind::Prec) {
                let token = expect_symbol(cursor, text!("a token"))?;
                cursor.attach(span, AttachmentKind::Option, owner);
                if level.is_some() {
                    self.complain(span, text!("an alternative takes only one `%prec`"));
                } else {
                    level = self.token(token).map(OwnLevel::Like);
                }
            } else if let Some(directive) = cursor.eat(Kind::Directive) {
                let name = directive.of(self.text);
                let value = match name {
                    "%merge" => cursor.expect(Kind::Tag, text!("a function, as in `<merge>`"))?,
                    _ => cursor.expect(Kind::Number, text!("a number"))?,
                };
                cursor.attach(directive, AttachmentKind::Option, owner);
                if name == "%dprec" && number(value.of(self.text)) == 0 {
                    self.complain(value, text!("`%dprec` takes a number above 0"));
                } else if ["%dprec", "%merge"].contains(&name) && !directives.insert(name) {
                    self.complain(directive, text!("an alternative takes only one `{name}`", name));
                }
            } else {
                break;
            }
        }
        match empty {
            Some(span) if sequence.is_empty() => {
                sequence.push(Expression { span, kind: ExpressionKind::Empty })
            }
            Some(span) => {
                self.complain(span, text!("this alternative has `%empty`, but is not empty"));
            }
            None => {}
        }
        let unranked = self.declarations.needs_prec.then_some(OwnLevel::None);
        Ok((Choice { lead, sequence }, level.or(unranked)))
    }

    /// A faulty literal is reported, and has no symbol.
    fn symbol(&mut self, token: Token<Kind>) -> Option<Reference> {
        match self.symbols.refer(&mut self.assembly, token) {
            Ok(reference) => return Some(reference),
            Err(Fault::Syntax(problem)) => self.assembly.reading.problems.push(problem),
            Err(Fault::Limit(_)) => {}
        }
        None
    }

    /// This is for a place where only a token can stand.
    fn token(&mut self, token: Token<Kind>) -> Option<Reference> {
        if self.symbols.is_head(token) {
            let name = token.span.of(self.text);
            self.complain(token.span, text!("`{name}` has a rule, so it cannot be a token", name));
            return None;
        }
        self.symbol(token)
    }

    /// Reports what Bison refuses, though it costs no rule here.
    fn complain(&mut self, span: Span, message: Text) {
        self.assembly.reading.problems.push(Problem::refusal(span, message));
    }
}

/// Reads `{ … }`, `<type>{ … }`, `%?{ … }` or old yacc's `= { … }`, and returns the code.
fn eat_action(cursor: &mut Cursor<'_, Kind>, owner: Owner) -> Result<Option<Span>, Fault> {
    let (first, kind) = if let Some(tag) = cursor.eat(Kind::Tag) {
        cursor.expect(Kind::Code, text!("an action of this type"))?;
        (tag, AttachmentKind::Action)
    } else if cursor.peek_second() == Some(Kind::Code)
        && let Some(sign) = cursor.eat(Kind::Equals)
    {
        cursor.eat(Kind::Code);
        (sign, AttachmentKind::Action)
    } else if let Some(code) = cursor.eat(Kind::Code) {
        (code, AttachmentKind::Action)
    } else if let Some(code) = cursor.eat(Kind::Predicate) {
        (code, AttachmentKind::Predicate)
    } else {
        return Ok(None);
    };
    cursor.attach(first, kind, owner);
    Ok(Some(cursor.previous))
}

/// Reads the `[left]` of `sum[left]`, which is a name for the actions to use, if there is one.
fn label(cursor: &mut Cursor<'_, Kind>, owner: Owner) -> Result<Option<Span>, Fault> {
    let Some(opening) = cursor.eat(Kind::OpenLabel) else { return Ok(None) };
    let name = cursor.expect(Kind::Name, text!("a name"))?;
    cursor.expect(Kind::CloseLabel, text!("`]`"))?;
    cursor.attach(opening, AttachmentKind::Label, owner);
    Ok(Some(name))
}
