//! Edits to Bison's declarations, such as `%token`, `%start` and `%expect`.

use cfg_base::text::{Edit, Span};
use cfg_theory::lr::ConflictTotals;
use cfg_theory::{Symbol, TerminalId};

use super::statements::Statements;
use super::tokens::{Kind, is_symbol};
use crate::edit::{Editor, Patch};
use crate::formats::cursor::{Token, tokenize};
use crate::{Target, Usage};

/// The declarations of one file, as tokens.
pub(super) struct Directives<'e> {
    editor: &'e Editor<'e>,
    /// Each starts with its directive, such as `%token`.
    statements: Vec<Vec<Token<Kind>>>,
    /// Where the first `%%` starts.
    separator: usize,
}

impl<'e> Directives<'e> {
    pub(super) fn of(editor: &'e Editor<'e>) -> Self {
        let mut tokens = tokenize::<Kind>(&editor.text);
        tokens.retain(|token| !token.is(Kind::Comment));
        let statements = Statements::new(&editor.text, &tokens, &mut Vec::new()).declarations;
        let separator = tokens.iter().find(|token| token.is(Kind::Separator));
        Self {
            editor,
            statements: statements.into_iter().map(<[_]>::to_vec).collect(),
            separator: separator.map_or(0, |token| token.span.start()),
        }
    }

    /// Returns where a new line goes that is to follow all the declarations.
    pub(super) fn end(&self) -> usize {
        let last = self.statements.iter().rfind(|statement| self.is_above_rules(statement));
        last.map_or(self.separator, |statement| self.line_below(statement))
    }

    /// Adds a `%token` line below the last one.
    pub(super) fn add_tokens(&self, names: &[Symbol]) -> Edit {
        let names: Vec<_> = names.iter().map(|&name| self.editor.spell(name)).collect();
        let last = self.named("%token").filter(|statement| self.is_above_rules(statement)).last();
        let offset = last.map_or_else(|| self.end(), |statement| self.line_below(statement));
        self.new_line(offset, &format!("%token {}", names.join(" ")))
    }

    /// Removes a token from its `%token` line, with its number and alias. There are no edits if
    /// another declaration names it too.
    pub(super) fn remove_token(&self, terminal: TerminalId) -> Vec<Edit> {
        let mut occurrences = self.editor.occurrences().of(terminal);
        let Some(name) = occurrences.clone().find(|found| found.usage == Usage::Declaration) else {
            return Vec::new();
        };
        let place = self.named("%token").find_map(|statement| {
            Some((statement, statement.iter().position(|token| token.span == name.span)?))
        });
        let Some((statement, index)) = place else { return Vec::new() };
        let is_detail = |token: &&Token<Kind>| token.is(Kind::Number) || token.is(Kind::String);
        let after = index + 1 + statement[index + 1..].iter().take_while(is_detail).count();
        let removed = name.span.cover(statement[after - 1].span);
        if !occurrences.all(|found| removed.contains(found.span)) {
            return Vec::new();
        }

        // A type that would be left with no token goes too, and so does a bare directive.
        let is_followed = statement.get(after).is_some_and(|next| next.kind.is_some_and(is_symbol));
        let first = index - usize::from(statement[index - 1].is(Kind::Tag) && !is_followed);
        let mut patch = Patch::new(self.editor);
        if first == 1 && statement[after..].iter().all(|token| token.is(Kind::Semicolon)) {
            patch.remove_directive(span_of(statement));
        } else if is_followed {
            patch.replace(Span::new(removed.start(), statement[after].span.start()), String::new());
        } else {
            patch.replace(Span::new(statement[first - 1].span.end(), removed.end()), String::new());
        }
        patch.finish()
    }

    /// There is no edit for a list of names, or where a `cfg: start` option would overrule it.
    pub(super) fn set_start(&self, name: &str) -> Option<Edit> {
        let is_possible = !name.contains(',') && self.editor.options.start.is_none();
        is_possible.then(|| self.set("%start", name))
    }

    /// Asks for a table without the conflicts that only LALR(1) has.
    pub(super) fn set_target(&self, target: Target) -> Option<Edit> {
        let is_table_type = |statement: &&[Token<Kind>]| {
            statement.get(1).is_some_and(|variable| &self.editor[variable.span] == "lr.type")
        };
        let line = "%define lr.type ielr";
        (target == Target::Lr1).then(|| match self.named("%define").find(is_table_type) {
            Some(statement) => Edit::replace(span_of(statement), line),
            None => self.new_line(self.end(), line),
        })
    }

    /// There are no edits for reduce/reduce conflicts, unless the parser is a GLR one. Bison lets no
    /// other expect them.
    pub(super) fn expect_conflicts(&self, totals: ConflictTotals) -> Option<Vec<Edit>> {
        let mut edits = vec![self.set("%expect", &totals.shift_reduce.to_string())];
        if totals.reduce_reduce > 0 && !self.is_glr() {
            return None;
        }
        if totals.reduce_reduce > 0 || self.named("%expect-rr").next().is_some() {
            edits.push(self.set("%expect-rr", &totals.reduce_reduce.to_string()));
        }
        Some(edits)
    }

    pub(super) fn is_glr(&self) -> bool {
        self.named("%glr-parser").next().is_some()
    }

    /// Gives a directive a value, on a new line if the file lacks it.
    fn set(&self, directive: &str, value: &str) -> Edit {
        match self.named(directive).last() {
            Some([_, old, ..]) => Edit::replace(old.span, value),
            _ => self.new_line(self.end(), &format!("{directive} {value}")),
        }
    }

    fn named(&self, directive: &str) -> impl Iterator<Item = &[Token<Kind>]> {
        // Older files have `_` for `-`.
        let is_named = move |statement: &&[Token<Kind>]| {
            self.editor[statement[0].span].replace('_', "-") == directive
        };
        self.statements.iter().map(Vec::as_slice).filter(is_named)
    }

    fn is_above_rules(&self, statement: &[Token<Kind>]) -> bool {
        statement[0].span.start() < self.separator
    }

    fn line_below(&self, statement: &[Token<Kind>]) -> usize {
        self.editor.start_of_next_line(span_of(statement).end()).min(self.separator)
    }

    fn new_line(&self, offset: usize, line: &str) -> Edit {
        Edit::insert(offset, line.to_owned() + self.editor.newline())
    }
}

fn span_of(statement: &[Token<Kind>]) -> Span {
    statement[0].span.cover(statement[statement.len() - 1].span)
}
