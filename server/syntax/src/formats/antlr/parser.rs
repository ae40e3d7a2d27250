//! Reads the statements of one file: its header, options, imports and rules.

mod bodies;
mod refusals;

use std::borrow::Cow;

use cfg_base::present::text;
use cfg_base::text::Span;

use self::bodies::Bodies;
use super::file::{FileKind, ParsedFile, Rule};
use super::tokens::{self, Kind, MODIFIERS, is_token_name};
use crate::ast::{AttachmentKind, Owner};
use crate::formats::cursor::{Cursor, Token};
use crate::formats::fault::Fault;
use crate::problem::{Problem, ReadFailure};

struct Parser<'a, 't> {
    text: &'a str,
    file: ParsedFile<'t>,
    has_header: bool,
}

/// A lexer whose members name one of these changes the tokens that its rules make.
const LEXER_METHODS: [&str; 4] = ["nextToken", "NextToken", "emit", "Emit"];

pub(super) fn parse(text: Cow<'_, str>) -> Result<ParsedFile<'_>, ReadFailure> {
    let (tokens, comments) = tokens::tokenize(&text, Span::at(0, text.len()));
    let passed_over = tokens.windows(3).filter_map(|it| annotation(&text, it)).collect();
    let braces = tokens.iter().filter(|token| token.is(Kind::Braces));
    let embedded_code = braces.map(|token| token.span).collect();
    let file = ParsedFile { comments, embedded_code, passed_over, ..ParsedFile::default() };
    let mut parser = Parser { text: &text, file, has_header: false };
    let statements = tokens::statements(&text, &tokens);
    for statement in &statements {
        match parser.statement(statement) {
            Ok(()) => {}
            Err(Fault::Limit(failure)) => return Err(failure),
            Err(Fault::Syntax(problem)) => parser.file.problems.push(problem),
        }
    }
    let Parser { mut file, has_header, .. } = parser;
    if let Some(first) = tokens.first().filter(|_| !has_header && file.problems.is_empty()) {
        let problem = Problem::new(first.span, text!("expected `grammar Name;` before this"));
        file.problems.push(Problem { is_harmless: true, ..problem });
    }
    let refused = refusals::find(&text, &file, &statements);
    file.problems.extend(refused);
    Ok(ParsedFile { text, ..file })
}

/// Tells what the second of three tokens starts, if that is for the generated code alone.
fn annotation(text: &str, tokens: &[Token<Kind>]) -> Option<&'static str> {
    let before = tokens[0].span.of(text);
    match tokens[1].kind? {
        Kind::Braces if ["options", "tokens", "channels"].contains(&before) => None,
        Kind::Braces if tokens[2].is(Kind::Question) => Some("predicates (taken to be true)"),
        Kind::Braces => Some("actions"),
        Kind::Arguments => Some("arguments"),
        Kind::Hash => Some("labels"),
        Kind::Name if tokens[2].is(Kind::Equals) && !["<", ","].contains(&before) => Some("labels"),
        _ => None,
    }
}

impl Parser<'_, '_> {
    fn statement(&mut self, tokens: &[Token<Kind>]) -> Result<(), Fault> {
        let cursor = &mut Cursor::new(self.text, Span::default(), tokens);
        if cursor.eat(Kind::At).is_some() {
            return self.named_action(cursor);
        }
        let first = cursor.expect(Kind::Name, text!("a rule, such as `list : item+ ;`"))?;
        let is_head = cursor.peek() == Some(Kind::Colon);
        match first.of(self.text) {
            _ if is_head => self.rule(tokens),
            "grammar" | "lexer" | "parser" => self.header(first, cursor),
            "import" => self.imports(cursor),
            "mode" => {
                self.file.modes.push(cursor.expect(Kind::Name, text!("the name of a mode"))?);
                end(cursor).map(drop)
            }
            "options" => self.file_options(braces(cursor)?),
            "tokens" => {
                let names = self.names_in(braces(cursor)?)?;
                self.file.declared_tokens.extend(names);
                Ok(())
            }
            "channels" => {
                let names = self.names_in(braces(cursor)?)?;
                self.file.channels.extend(names);
                Ok(())
            }
            "catch" | "finally" => {
                cursor.eat(Kind::Arguments);
                braces(cursor)?;
                if let Some(rule) =
                    self.file.rules.last().filter(|rule| !rule.alternatives.is_empty())
                {
                    cursor.attach(first, AttachmentKind::Action, Owner::Rule(rule.head));
                    self.file.attachments.append(&mut cursor.attachments);
                }
                Ok(())
            }
            _ => self.rule(tokens),
        }
    }

    fn header(&mut self, first: Span, cursor: &mut Cursor<'_, Kind>) -> Result<(), Fault> {
        self.has_header = true;
        self.file.kind = match first.of(self.text) {
            "lexer" => FileKind::Lexer,
            "parser" => FileKind::Parser,
            _ => FileKind::Combined,
        };
        if self.file.kind != FileKind::Combined && cursor.eat_word("grammar").is_none() {
            return Err(cursor.unexpected(text!("`grammar`")));
        }
        self.file.name = Some(cursor.expect(Kind::Name, text!("the name of the grammar"))?);
        end(cursor).map(drop)
    }

    fn imports(&mut self, cursor: &mut Cursor<'_, Kind>) -> Result<(), Fault> {
        loop {
            let mut name = cursor.expect(Kind::Name, text!("the name of a grammar"))?;
            if cursor.eat(Kind::Equals).is_some() {
                name = cursor.expect(Kind::Name, text!("the name of a grammar"))?;
            }
            self.file.imports.push(name);
            if cursor.eat(Kind::Comma).is_none() {
                return end(cursor).map(drop);
            }
        }
    }

    /// Reads what follows the `@` of `@lexer::members { … }`.
    fn named_action(&mut self, cursor: &mut Cursor<'_, Kind>) -> Result<(), Fault> {
        let first = cursor.expect(Kind::Name, text!("the name of an action"))?;
        if cursor.eat(Kind::Scope).is_some() {
            cursor.expect(Kind::Name, text!("the name of an action"))?;
        }
        let code = braces(cursor)?.of(self.text);
        let is_of_lexer = first.of(self.text) == "lexer" || self.file.kind == FileKind::Lexer;
        self.file.has_lexer_code |=
            is_of_lexer && LEXER_METHODS.iter().any(|name| code.contains(name));
        Ok(())
    }

    fn file_options(&mut self, inside: Span) -> Result<(), Fault> {
        for [name, value] in self.options_in(inside)? {
            match name.of(self.text) {
                "tokenVocab" => self.file.vocabulary = Some(value),
                "caseInsensitive" => self.file.ignores_case = value.of(self.text) == "true",
                "superClass" if self.file.kind == FileKind::Lexer => {
                    self.file.has_lexer_code = true
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Returns the name and the value of each.
    fn options_in(&self, inside: Span) -> Result<Vec<[Span; 2]>, Fault> {
        let (tokens, mut options) = (tokens::tokenize(self.text, inside).0, Vec::new());
        let cursor = &mut Cursor::new(self.text, inside, &tokens);
        while !cursor.is_at_end() {
            let name = cursor.expect(Kind::Name, text!("the name of an option"))?;
            cursor.expect(Kind::Equals, text!("`=`"))?;
            options.push([name, bodies::value(cursor)?]);
            end(cursor)?;
        }
        Ok(options)
    }

    fn names_in(&self, inside: Span) -> Result<Vec<Span>, Fault> {
        let (tokens, mut names) = (tokens::tokenize(self.text, inside).0, Vec::new());
        let cursor = &mut Cursor::new(self.text, inside, &tokens);
        while !cursor.is_at_end() {
            names.push(cursor.expect(Kind::Name, text!("a name"))?);
            if !cursor.is_at_end() {
                cursor.expect(Kind::Comma, text!("`,`"))?;
            }
        }
        Ok(names)
    }

    /// A rule with a syntax error is kept, so that its head stays defined.
    fn rule(&mut self, tokens: &[Token<Kind>]) -> Result<(), Fault> {
        let cursor = &mut Cursor::new(self.text, Span::default(), tokens);
        let is_modified = tokens.get(1).is_some_and(|it| it.is(Kind::Name));
        let modifier =
            MODIFIERS.into_iter().find(|it| is_modified && tokens[0].span.of(self.text) == *it);
        if modifier.is_some() {
            cursor.eat(Kind::Name);
        }
        let head = cursor.expect(Kind::Name, text!("the name of a rule"))?;
        let mut rule = Rule {
            span: tokens.iter().fold(head, |span, it| span.cover(it.span)),
            head,
            colon: Span::empty(head.end()),
            terminator: None,
            is_fragment: modifier == Some("fragment"),
            has_parameters: false,
            ignores_case: None,
            alternatives: Vec::new(),
            mentions: Vec::new(),
        };
        let outcome = self.fill(&mut rule, cursor);
        if rule.alternatives.is_empty() {
            let names = tokens.iter().filter(|it| it.is(Kind::Name) && it.span > head);
            rule.mentions = names.map(|it| it.span).collect();
        } else if !is_token_name(head.of(self.text)) {
            self.file.attachments.append(&mut cursor.attachments);
        }
        self.file.rules.push(rule);
        outcome
    }

    fn fill(&self, rule: &mut Rule, cursor: &mut Cursor<'_, Kind>) -> Result<(), Fault> {
        let is_of_lexer = is_token_name(rule.head.of(self.text));
        while cursor.eat(Kind::Colon).is_none() {
            let (first, kind) = if let Some(arguments) = cursor.eat(Kind::Arguments) {
                rule.has_parameters = true;
                (arguments, AttachmentKind::Arguments)
            } else if let Some(word) =
                cursor.eat_word("returns").or_else(|| cursor.eat_word("locals"))
            {
                cursor.expect(Kind::Arguments, text!("`[`"))?;
                (word, AttachmentKind::Arguments)
            } else if let Some(first) =
                cursor.eat_word("throws").or_else(|| cursor.eat(Kind::Comma))
            {
                bodies::value(cursor)?;
                (first, AttachmentKind::Option)
            } else if let Some(word) = cursor.eat_word("options") {
                let options = self.options_in(braces(cursor)?)?;
                let case = options.iter().find(|[name, _]| name.of(self.text) == "caseInsensitive");
                rule.ignores_case = case.map(|[_, value]| value.of(self.text) == "true");
                (word, AttachmentKind::Option)
            } else if let Some(at) = cursor.eat(Kind::At) {
                cursor.expect(Kind::Name, text!("the name of an action"))?;
                braces(cursor)?;
                (at, AttachmentKind::Action)
            } else {
                return Err(cursor.unexpected(text!("`:`")));
            };
            cursor.attach(first, kind, Owner::Rule(rule.head));
        }
        rule.colon = cursor.previous;
        let alternatives = Bodies { text: self.text, is_of_lexer }.of_rule(cursor)?;
        if !cursor.is_at_end() {
            rule.terminator = Some(cursor.expect(Kind::Semicolon, text!("`|` or `;`"))?);
        }
        rule.alternatives = alternatives;
        match (self.file.kind, is_of_lexer) {
            _ if rule.terminator.is_none() => Err(cursor.unexpected(text!("`;`"))),
            (FileKind::Lexer, false) => {
                Err(Fault::syntax(rule.head, "a lexer grammar cannot have a parser rule"))
            }
            (FileKind::Parser, true) => {
                Err(Fault::syntax(rule.head, "a parser grammar cannot have a lexer rule"))
            }
            _ => Ok(()),
        }
    }
}

/// Returns what stands between them.
fn braces(cursor: &mut Cursor<'_, Kind>) -> Result<Span, Fault> {
    let span = cursor.expect(Kind::Braces, text!("a block in braces"))?;
    Ok(Span::new(span.start() + 1, span.end() - 1))
}

fn end(cursor: &mut Cursor<'_, Kind>) -> Result<Span, Fault> {
    cursor.expect(Kind::Semicolon, text!("`;`"))
}
