//! What an action may do, as far as that can be told without running it.
//!
//! Each way through its statements is followed, whatever the conditions say. So
//! `if (is_type(yytext)) return TYPE; return NAME;` has two outcomes.

use cfg_base::limits::{MAX_ACTION_OUTCOMES, MAX_NESTING};
use cfg_base::text::Span;
use indexmap::IndexSet;

use super::code::{Kind, Library, Token, bracketed, starts_with};
use super::patterns::character_of;
use crate::lexer::{Mode, ModeChange};

/// All that one action may do.
pub(super) struct Effect<'t> {
    /// There is at least one, and those that end the text or give an error come last.
    pub(super) outcomes: Vec<Outcome<'t>>,
    /// Whether it may also do something else, or only running it would tell which it does.
    pub(super) is_uncertain: bool,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Outcome<'t> {
    /// `None` if the action does not return, so that the match is skipped.
    pub(super) value: Option<Value<'t>>,
    pub(super) mode_changes: Vec<ModeChange>,
    /// It calls `yymore()`.
    pub(super) continues: bool,
    /// The argument of `yyless`.
    pub(super) kept: Option<usize>,
    /// A `break` has left the loop or `switch` that is being followed.
    has_broken: bool,
}

/// What an action hands to the parser.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Value<'t> {
    /// The name of a token, and where it stands.
    Token(&'t str, Span),
    Character(char),
    /// `yytext[0]`
    FirstCharacter,
    End,
    Error,
}

/// What the actions of one file can refer to.
pub(super) struct Scope<'a, 't> {
    pub(super) text: &'t str,
    pub(super) library: Library<'t>,
    pub(super) conditions: &'a IndexSet<String>,
    /// Finds the name of a token at the end of a word, as `NUM` in `make_NUM`. It is told whether
    /// the word is all that is returned.
    pub(super) token_in: &'a dyn Fn(&'t str, bool) -> Option<&'t str>,
}

/// Follows the statements of one action.
struct Walk<'a, 't> {
    scope: &'a Scope<'a, 't>,
    depth: usize,
    is_uncertain: bool,
}

type Outcomes<'t> = Vec<Outcome<'t>>;

/// These read or put back text, or go on at another rule or in another file.
const MOVES: [&str; 12] = [
    "input",
    "yyinput",
    "unput",
    "yyunput",
    "REJECT",
    "goto",
    "yylex",
    "yyrestart",
    "yy_set_bol",
    "yy_switch_to_buffer",
    "yypush_buffer_state",
    "yy_scan_string",
];

/// These are followed in an action, but not in a function that it calls.
const COMMANDS: [&str; 6] = ["BEGIN", "yy_push_state", "yy_pop_state", "yyless", "yymore", "exit"];

impl<'t> Scope<'_, 't> {
    pub(super) fn effect_of(&self, action: Span) -> Effect<'t> {
        let tokens = self.library.expanded(self.text, action);
        let mut walk = Walk { scope: self, depth: 0, is_uncertain: tokens.is_none() };
        let mut outcomes = vec![Outcome::default()];
        walk.block(&tokens.unwrap_or_default(), &[], &mut outcomes);
        walk.leave_loop(&mut outcomes);
        outcomes.sort_by_key(|outcome| {
            (outcome.value == Some(Value::Error), outcome.value == Some(Value::End))
        });
        Effect { is_uncertain: walk.is_uncertain || outcomes.len() > 1, outcomes }
    }

    /// Lists the tokens and characters that stand in some code.
    fn values_in(&self, code: &[Token<'t>], is_alone: bool) -> Vec<Value<'t>> {
        let value_at = |index: usize| match code[index..] {
            [Token { text: "*", .. }, Token { text: "yytext", .. }, ..]
            | [Token { text: "yytext", .. }, _, Token { text: "0", .. }, ..] => {
                Some(Value::FirstCharacter)
            }
            // In `sign == '+' ? PLUS : MINUS`, the character is not returned.
            [Token { kind: Some(Kind::Character), text, .. }, ..]
                if index < 2 || code[index - 2].text != "=" || code[index - 1].text != "=" =>
            {
                character_of(text).map(Value::Character)
            }
            [Token { kind: Some(Kind::Name), text, span }, ..] => {
                let name = (self.token_in)(text, is_alone)?;
                Some(Value::Token(name, Span::new(span.end() - name.len(), span.end())))
            }
            _ => None,
        };
        (0..code.len()).filter_map(value_at).take(MAX_ACTION_OUTCOMES).collect()
    }
}

impl<'t> Walk<'_, 't> {
    /// `at_labels` are the outcomes with which each `case` is entered.
    fn block(&mut self, mut rest: &[Token<'t>], at_labels: &[Outcome<'t>], now: &mut Outcomes<'t>) {
        while let [first, ..] = rest {
            if matches!(first.text, "case" | "default") {
                let colon = rest.iter().position(|token| token.text == ":");
                rest = colon.map_or(&[], |colon| &rest[colon + 1..]);
                self.merge(now, at_labels.to_vec());
            } else {
                rest = self.statement(rest, now);
            }
        }
    }

    /// Follows the statement that `code` starts with, and returns what is left.
    fn statement<'c>(&mut self, code: &'c [Token<'t>], now: &mut Outcomes<'t>) -> &'c [Token<'t>] {
        let [first, after @ ..] = code else { return code };
        if self.depth >= MAX_NESTING {
            self.is_uncertain = true;
            return &[];
        }
        self.depth += 1;
        let rest = match first.text {
            "{" => {
                let (inside, rest) = bracketed(code);
                self.block(inside, &[], now);
                rest
            }
            "if" | "while" | "for" | "switch" => {
                let (condition, body) = bracketed(after);
                self.expression(condition, now);
                self.branch(first.text, body, now)
            }
            "do" => {
                let rest = self.statement(after, now);
                self.leave_loop(now);
                self.statement(rest, now)
            }
            _ => {
                let ends = |token: &Token<'_>| matches!(token.text, ";" | "{" | "if" | "return");
                let length = after.iter().position(ends).filter(|_| first.text != ";");
                let length = length.unwrap_or(if first.text == ";" { 0 } else { after.len() });
                let (simple, rest) = code.split_at(1 + length);
                self.expression(simple, now);
                match first.text {
                    "return" => self.give(&simple[1..], now),
                    "break" => running(now).for_each(|outcome| outcome.has_broken = true),
                    _ => {}
                }
                if first.text != ";" && starts_with(rest, ";") { &rest[1..] } else { rest }
            }
        };
        self.depth -= 1;
        rest
    }

    /// Follows the `body` of an `if`, a loop or a `switch`, and the way round it.
    fn branch<'c>(
        &mut self,
        keyword: &str,
        body: &'c [Token<'t>],
        now: &mut Outcomes<'t>,
    ) -> &'c [Token<'t>] {
        let mut otherwise = now.clone();
        let mut rest;
        if keyword == "switch" {
            let cases;
            (cases, rest) = bracketed(body);
            self.block(cases, &otherwise, now);
            if cases.iter().any(|token| token.text == "default") {
                otherwise.clear();
            }
        } else {
            rest = self.statement(body, now);
        }
        if keyword != "if" {
            self.leave_loop(now);
        } else if starts_with(rest, "else") {
            rest = self.statement(&rest[1..], &mut otherwise);
        }
        self.merge(now, otherwise);
        rest
    }

    /// Follows the calls in some code that has no statements within it.
    fn expression(&mut self, code: &[Token<'t>], now: &mut Outcomes<'t>) {
        for (index, token) in code.iter().enumerate().filter(|(_, token)| token.is(Kind::Name)) {
            let after = &code[index + 1..];
            let is_call = starts_with(after, "(");
            let argument = after.iter().find(|token| token.text != "(").map(|token| token.text);
            let mode = || self.mode_named(argument?);
            match token.text {
                "BEGIN" => self.change_mode(mode().map(ModeChange::Set), now),
                "yy_push_state" => self.change_mode(mode().map(ModeChange::Push), now),
                "yy_pop_state" => self.change_mode(Some(ModeChange::Pop), now),
                "yymore" => running(now).for_each(|outcome| outcome.continues = true),
                "yyless" => {
                    let is_constant = after.get(2).is_some_and(|token| token.text == ")");
                    let kept = argument.filter(|_| is_constant).and_then(|text| text.parse().ok());
                    self.is_uncertain |= kept.is_none();
                    running(now).for_each(|outcome| outcome.kept = kept);
                }
                "yyterminate" => running(now).for_each(|outcome| outcome.value = Some(Value::End)),
                name if name == "throw" || (is_call && gives_up(name)) => {
                    self.is_uncertain = true;
                    running(now).for_each(|outcome| outcome.value = Some(Value::Error));
                }
                name => {
                    let steers = |token: &Token<'_>| {
                        MOVES.contains(&token.text) || COMMANDS.contains(&token.text)
                    };
                    let body = self.scope.library.functions.get(name).filter(|_| is_call);
                    self.is_uncertain = self.is_uncertain
                        || MOVES.contains(&name)
                        || body.is_some_and(|body| body.iter().any(steers));
                }
            }
        }
    }

    /// Has each running outcome return each value that the `expression` may have.
    fn give(&mut self, expression: &[Token<'t>], now: &mut Outcomes<'t>) {
        let values = self.values_of(expression);
        for outcome in std::mem::take(now) {
            let giving = |&value| Outcome { value: Some(value), ..outcome.clone() };
            let results = if outcome.is_running() {
                values.iter().map(giving).collect()
            } else {
                vec![outcome]
            };
            self.merge(now, results);
        }
    }

    fn values_of(&mut self, expression: &[Token<'t>]) -> Vec<Value<'t>> {
        let bare: Vec<_> = (expression.iter().map(|token| token.text))
            .filter(|text| !matches!(*text, "(" | ")"))
            .collect();
        match bare[..] {
            [] | ["0" | "YY_NULL" | "EOF" | "YYEOF"] | ["-", "1"] => return vec![Value::End],
            ["YYerror" | "YYUNDEF"] => return vec![Value::Error],
            [number] if number.starts_with(|c: char| c.is_ascii_digit()) => {
                if let Ok(code) = number.parse::<u8>() {
                    return vec![Value::Character(code.into())];
                }
            }
            _ => {}
        }
        let mut values = self.scope.values_in(expression, bare.len() == 1);
        // Bison's C++ parsers take `make_NUM(value, place)`, whose arguments are no tokens.
        if let Some(call) = expression.iter().position(|token| token.text.starts_with("make_")) {
            values = self.scope.values_in(&expression[call..=call], true);
        } else {
            let is_call = |pair: &[Token<'_>]| pair[0].is(Kind::Name) && pair[1].text == "(";
            self.is_uncertain |= expression.windows(2).any(is_call)
                || bare.iter().any(|text| matches!(*text, "?" | "+" | "-" | "|"));
        }
        if values.is_empty() {
            self.is_uncertain = true;
            let functions = &self.scope.library.functions;
            let body = expression.iter().find_map(|token| functions.get(token.text));
            values.extend(body.into_iter().flat_map(|body| self.scope.values_in(body, false)));
        }
        if values.is_empty() { vec![Value::Error] } else { values }
    }

    fn mode_named(&self, name: &str) -> Option<Mode> {
        self.scope.conditions.get_index_of(name).or((name == "0").then_some(0)).map(Mode)
    }

    /// There is no `change` where the start condition is in a variable.
    fn change_mode(&mut self, change: Option<ModeChange>, now: &mut Outcomes<'t>) {
        self.is_uncertain |= change.is_none();
        running(now).for_each(|outcome| outcome.mode_changes.extend(change));
    }

    fn leave_loop(&mut self, now: &mut Outcomes<'t>) {
        let all = std::mem::take(now).into_iter();
        self.merge(now, all.map(|outcome| Outcome { has_broken: false, ..outcome }).collect());
    }

    fn merge(&mut self, now: &mut Outcomes<'t>, more: Outcomes<'t>) {
        for outcome in more {
            if now.len() == MAX_ACTION_OUTCOMES {
                self.is_uncertain = true;
            } else if !now.contains(&outcome) {
                now.push(outcome);
            }
        }
    }
}

impl Outcome<'_> {
    fn is_running(&self) -> bool {
        self.value.is_none() && !self.has_broken
    }
}

fn running<'a, 't>(outcomes: &'a mut Outcomes<'t>) -> impl Iterator<Item = &'a mut Outcome<'t>> {
    outcomes.iter_mut().filter(|outcome| outcome.is_running())
}

/// Whether a function of this name is likely to report the text as wrong, as `yyerror` does.
fn gives_up(function: &str) -> bool {
    matches!(function, "exit" | "abort") || function.to_ascii_lowercase().ends_with("error")
}
