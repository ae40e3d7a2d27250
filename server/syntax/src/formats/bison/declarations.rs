//! What the directives outside the rules say about the grammar.

use cfg_base::present::text;
use cfg_base::text::{Span, nearest};
use cfg_theory::Grouping;
use cfg_theory::lr::{ConflictTotals, Method};

use super::literals::number;
use super::statements::Statement;
use super::tokens::{Kind, eat_symbol, expect_symbol, unclosed};
use crate::ast::Expectation;
use crate::formats::cursor::{Cursor, Token};
use crate::formats::fault::Fault;
use crate::options::{Generator, Target};
use crate::problem::Problem;

#[derive(Default)]
pub(super) struct Declarations {
    pub(super) tokens: Vec<TokenText>,
    pub(super) levels: Vec<LevelText>,
    pub(super) starts: Vec<Token<Kind>>,
    /// `%type`, `%nterm`, `%printer` and `%destructor` name these.
    pub(super) mentions: Vec<Token<Kind>>,
    /// The symbols that are given a type, once for each time that they are.
    pub(super) typed: Vec<Token<Kind>>,
    /// The symbols of `%nterm`.
    pub(super) nonterminals: Vec<Token<Kind>>,
    /// The symbols and types that are given a "printer" or a "destructor".
    pub(super) handlers: Vec<(&'static str, Span)>,
    pub(super) variables: Vec<Variable>,
    pub(super) has_union: bool,
    /// After `%no-default-prec`, only `%prec` gives an alternative a level.
    pub(super) needs_prec: bool,
    shift_reduce: Option<(Span, usize)>,
    reduce_reduce: Option<(Span, usize)>,
    is_glr: bool,
    /// The method that `%define lr.type` names, unless that is LALR(1).
    method: Option<(Method, Span)>,
}

/// A `%define`.
pub(super) struct Variable {
    pub(super) name: Span,
    /// The value, with its quotes or braces.
    pub(super) written: Option<Span>,
}

impl Variable {
    pub(super) fn value<'t>(&self, text: &'t str) -> &'t str {
        self.written.map_or("", |value| value.of(text).trim_matches(['"', '{', '}', ' ']))
    }
}

#[derive(Clone, Copy)]
pub(super) struct TokenText {
    pub(super) symbol: Token<Kind>,
    /// Its code is 0.
    pub(super) is_end: bool,
    pub(super) code: Option<Span>,
    pub(super) alias: Option<Token<Kind>>,
}

pub(super) struct LevelText {
    pub(super) span: Span,
    pub(super) grouping: Grouping,
    pub(super) tokens: Vec<TokenText>,
}

/// These bear on the grammar. They are listed for the message about a misspelt one.
const READ: &str = "%token %left %right %nonassoc %precedence %start %type %nterm %printer \
    %destructor %expect %expect-rr %define %glr-parser %nondeterministic-parser \
    %default-prec %no-default-prec";
/// These bear only on the code that Bison writes.
const PASSED_OVER: &str = "%code %debug %defines %error-verbose %file-prefix %fixed-output-files \
    %header %initial-action %language %lex-param %locations %name-prefix %no-lines \
    %output %param %parse-param %pure-parser %require %skeleton \
    %token-table %union %verbose %yacc";

impl Declarations {
    /// A statement with an error keeps what it declared before that.
    pub(super) fn read(
        text: &str,
        statements: &[Statement<'_>],
        problems: &mut Vec<Problem>,
    ) -> Self {
        let mut declarations = Self::default();
        for statement in statements {
            let outcome =
                declarations.add(text, &mut Cursor::new(text, Span::default(), statement));
            if let Some(Fault::Syntax(problem)) = unclosed(text, statement).or(outcome.err()) {
                problems.push(problem);
            }
        }
        declarations
    }

    /// Bison heeds `%expect-rr` in a GLR parser only.
    pub(super) fn expectation(&self) -> Option<Expectation> {
        let counts = [self.shift_reduce, self.reduce_reduce.filter(|_| self.is_glr)];
        let [shift_reduce, reduce_reduce] = counts.map(|it| it.map_or(0, |it| it.1));
        let (span, _) = counts[0].or(counts[1])?;
        Some(Expectation { span, totals: ConflictTotals { shift_reduce, reduce_reduce } })
    }

    /// An IELR(1) table has conflicts just where the canonical one has.
    pub(super) fn target(&self) -> Option<(Target, Span)> {
        self.method.map(|(_, span)| (Target::Lr1, span))
    }

    pub(super) fn generator(&self) -> Generator {
        Generator {
            method: self.method.map_or(Method::Lalr1, |(method, _)| method),
            keeps_conflicts: self.is_glr,
            recovery: Some("error"),
        }
    }

    fn add(&mut self, text: &str, cursor: &mut Cursor<'_, Kind>) -> Result<(), Fault> {
        let directive =
            cursor.expect(Kind::Directive, text!("a declaration such as `%token`, or `%%`"))?;
        // Older files have `_` for `-`.
        match directive.of(text).replace('_', "-").as_str() {
            "%token" | "%term" => {
                token_list(text, cursor, true, &mut self.tokens, &mut self.typed)?
            }
            "%left" => self.add_level(text, cursor, Grouping::Left)?,
            "%right" => self.add_level(text, cursor, Grouping::Right)?,
            "%nonassoc" | "%binary" => self.add_level(text, cursor, Grouping::NonAssociative)?,
            "%precedence" => self.add_level(text, cursor, Grouping::Unspecified)?,
            "%start" => {
                self.starts.push(expect_symbol(cursor, text!("the start symbol"))?);
                self.starts.extend(std::iter::from_fn(|| eat_symbol(cursor)));
            }
            "%type" => self.add_types(cursor),
            "%nterm" => {
                let first = self.mentions.len();
                self.add_types(cursor);
                self.nonterminals.extend(&self.mentions[first..]);
            }
            "%printer" => self.add_handler(cursor, "printer")?,
            "%destructor" => self.add_handler(cursor, "destructor")?,
            "%expect" => self.shift_reduce = Some(count(text, cursor)?),
            "%expect-rr" => self.reduce_reduce = Some(count(text, cursor)?),
            "%define" => self.add_variable(text, cursor)?,
            "%glr-parser" | "%nondeterministic-parser" => self.is_glr = true,
            "%default-prec" => self.needs_prec = false,
            "%no-default-prec" => self.needs_prec = true,
            name if PASSED_OVER.split(' ').any(|it| it == name) => {
                self.has_union |= name == "%union";
                for kind in [Kind::Equals, Kind::Name, Kind::String] {
                    cursor.eat(kind);
                }
                while cursor.eat(Kind::Code).is_some() {}
            }
            _ => return Err(unknown_directive(text, directive)),
        }
        cursor.eat(Kind::Semicolon);
        if cursor.is_at_end() {
            Ok(())
        } else {
            Err(cursor.unexpected(text!("the next declaration, or `%%`")))
        }
    }

    fn add_level(
        &mut self,
        text: &str,
        cursor: &mut Cursor<'_, Kind>,
        grouping: Grouping,
    ) -> Result<(), Fault> {
        let (directive, mut tokens) = (cursor.previous, Vec::new());
        let outcome = token_list(text, cursor, false, &mut tokens, &mut self.typed);
        self.levels.push(LevelText { span: directive.cover(cursor.previous), grouping, tokens });
        outcome
    }

    /// Reads the rest of `%type <n> sum atom`.
    fn add_types(&mut self, cursor: &mut Cursor<'_, Kind>) {
        let mut has_tag = false;
        loop {
            while cursor.eat(Kind::Tag).is_some() {
                has_tag = true;
            }
            let Some(symbol) = eat_symbol(cursor) else { return };
            self.mentions.push(symbol);
            self.typed.extend(has_tag.then_some(symbol));
        }
    }

    /// Reads the rest of `%destructor { … } sum <n>`.
    fn add_handler(
        &mut self,
        cursor: &mut Cursor<'_, Kind>,
        kind: &'static str,
    ) -> Result<(), Fault> {
        cursor.expect(Kind::Code, text!("code in braces"))?;
        loop {
            if cursor.eat(Kind::Tag).is_none() {
                let Some(symbol) = eat_symbol(cursor) else { return Ok(()) };
                self.mentions.push(symbol);
            }
            self.handlers.push((kind, cursor.previous));
        }
    }

    fn add_variable(&mut self, text: &str, cursor: &mut Cursor<'_, Kind>) -> Result<(), Fault> {
        let name = cursor.expect(Kind::Name, text!("the name of a variable"))?;
        let written =
            [Kind::Name, Kind::String, Kind::Code].into_iter().find_map(|kind| cursor.eat(kind));
        let variable = Variable { name, written };
        match (name.of(text), variable.value(text)) {
            ("lr.type", "canonical-lr") => self.method = Some(Method::Lr1).zip(written),
            ("lr.type", "ielr") => self.method = Some(Method::Ielr1).zip(written),
            _ => {}
        }
        self.variables.push(variable);
        Ok(())
    }
}

/// Only after `%token` is a string the alias of the token before it.
fn token_list(
    text: &str,
    cursor: &mut Cursor<'_, Kind>,
    has_aliases: bool,
    tokens: &mut Vec<TokenText>,
    typed: &mut Vec<Token<Kind>>,
) -> Result<(), Fault> {
    let is_over =
        |cursor: &Cursor<'_, Kind>| cursor.is_at_end() || cursor.peek() == Some(Kind::Semicolon);
    let mut has_tag = false;
    loop {
        if cursor.eat(Kind::Tag).is_some() {
            has_tag = true;
            // Other yaccs take a type with no token after it.
            if is_over(cursor) {
                return Ok(());
            }
        }
        let symbol = expect_symbol(cursor, text!("a token"))?;
        let code = cursor.eat(Kind::Number);
        let is_end = code.is_some_and(|code| number(code.of(text)) == 0);
        let has_alias = has_aliases && cursor.peek() == Some(Kind::String);
        let alias = if has_alias { eat_symbol(cursor) } else { None };
        tokens.push(TokenText { symbol, is_end, code, alias });
        typed.extend(has_tag.then_some(symbol));
        if is_over(cursor) {
            return Ok(());
        }
    }
}

fn count(text: &str, cursor: &mut Cursor<'_, Kind>) -> Result<(Span, usize), Fault> {
    let directive = cursor.previous;
    let written = cursor.expect(Kind::Number, text!("a number of conflicts"))?;
    Ok((directive.cover(written), number(written.of(text))))
}

fn unknown_directive(text: &str, directive: Span) -> Fault {
    let written = directive.of(text);
    let known = READ.split(' ').chain(PASSED_OVER.split(' ')).chain(["%prec", "%empty"]);
    let nearest = nearest(written, known);
    Fault::syntax(
        directive,
        text!(
            "`{written}` is not a declaration of Bison; the nearest directive is `{nearest}`",
            written,
            nearest
        ),
    )
}
