//! Cuts a Flex file into its definitions, rules and code. A syntax error costs one line.

use cfg_base::limits::{MAX_JOINED_PATTERN_BYTES, MAX_NESTING, MAX_START_CONDITIONS};
use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use indexmap::IndexSet;

use super::code::{self, Kind};
use super::patterns::{self, Definitions, RulePattern, name_at};
use crate::lexer::Mode;
use crate::problem::Problem;

/// All that a Flex file says, with the spans of its own text.
#[derive(Default)]
pub(in crate::formats) struct Specification {
    /// The start conditions, in the order of their modes.
    pub(super) conditions: IndexSet<String>,
    pub(super) rules: Vec<Rule>,
    /// `%option nodefault`: text that no rule matches is an error, and is not skipped.
    pub(super) has_no_default: bool,
    /// All the C code, in file order.
    pub(super) code: Vec<Span>,
    /// The C code that is no action.
    pub(super) library: Vec<Span>,
    pub(in crate::formats) comments: Vec<Span>,
    pub(super) problems: Vec<Problem>,
}

pub(super) struct Rule {
    /// From its start conditions to the end of its action.
    pub(super) span: Span,
    pub(super) written_pattern: Span,
    pub(super) pattern: RulePattern,
    pub(super) modes: Vec<Mode>,
    /// `None` for `|`, which stands for the action of the next rule.
    pub(super) action: Option<Span>,
}

struct Parser<'t> {
    text: &'t str,
    offset: usize,
    file: Specification,
    definitions: Definitions<'t>,
    ignores_case: bool,
    /// The modes of a rule that names none: `INITIAL` and those of `%s`.
    inclusive: Vec<Mode>,
    /// Some action was never closed. Later ones end at the next rule at the latest, so that the
    /// file is not searched to its end again and again.
    has_open_action: bool,
}

/// Returns `None` if no line starts with `%%`. Lisp and manual pages share the extension `.l`.
pub(in crate::formats) fn parse(text: &str) -> Option<Specification> {
    let mut parser = Parser {
        text,
        offset: text.len() - text.trim_start_matches('\u{feff}').len(),
        file: Specification::default(),
        definitions: Definitions { texts: Default::default(), room: MAX_JOINED_PATTERN_BYTES },
        ignores_case: false,
        inclusive: vec![Mode::INITIAL],
        has_open_action: false,
    };
    parser.rest().lines().find(|line| line.starts_with("%%"))?;
    parser.file.conditions.insert("INITIAL".to_owned());
    parser.section(Parser::declaration);
    let (mut scopes, mut is_prologue) = (Vec::new(), true);
    parser.section(|parser| parser.rule_line(&mut scopes, &mut is_prologue));
    if let Some(&(opening, _)) = scopes.last() {
        parser.complain(opening, text!("this `{{` is never closed"));
    }
    parser.add_library(Span::new(parser.offset, text.len()));
    Some(parser.file)
}

impl<'t> Parser<'t> {
    /// Has `read` take each line that is not blank, up to and with the next `%%`.
    fn section(&mut self, mut read: impl FnMut(&mut Self)) {
        while !self.rest().is_empty() {
            let is_last = self.rest().starts_with("%%");
            if !is_last && !self.line().trim_ascii().is_empty() {
                read(self);
            }
            self.offset = self.text.len().min(self.offset + self.line().len() + 1);
            if is_last {
                return;
            }
        }
    }

    fn declaration(&mut self) {
        let line = self.line().trim_ascii_end();
        let span = Span::at(self.offset, line.len());
        let name = name_at(line);
        let mut words = line.split_ascii_whitespace();
        let directive = words.next().unwrap_or_default().to_ascii_lowercase();
        match directive.as_bytes() {
            _ if line.starts_with([' ', '\t']) => self.add_library(span),
            [b'/', b'*', ..] => self.comment(),
            [b'%', b'{', ..] => self.code_block(),
            [b'%', b't', b'o', b'p', ..] => {
                self.offset += line.find('{').unwrap_or(line.len());
                let code = self.action();
                self.add_library(code);
            }
            [b'%', kind @ (b's' | b'x'), ..] => self.add_conditions(span, words, *kind == b's'),
            b"%option" => words.for_each(|option| self.set_option(option)),
            // The others set the sizes of tables, or the type of `yytext`.
            [b'%', b'a' | b'e' | b'k' | b'n' | b'o' | b'p', ..] | b"#line" => {}
            _ if name.is_empty() => {
                let message =
                    text!("expected a definition such as `DIGIT [0-9]`, an option, or `%%`");
                self.complain(span, message);
            }
            _ => match line[name.len()..].trim_ascii_start() {
                "" => self.complain(span, text!("expected a pattern after `{name}`", name)),
                pattern => {
                    if self.definitions.texts.insert(name, pattern).is_some() {
                        self.complain(span, text!("`{name}` has a definition already", name));
                    }
                }
            },
        }
    }

    fn add_conditions(
        &mut self,
        line: Span,
        words: impl Iterator<Item = &'t str>,
        is_inclusive: bool,
    ) {
        for name in words.take_while(|word| !name_at(word).is_empty()) {
            if self.file.conditions.len() == MAX_START_CONDITIONS {
                let message = format!("the limit is {MAX_START_CONDITIONS} start conditions");
                return self.complain(line, message.into());
            }
            let (index, is_new) = self.file.conditions.insert_full(name_at(name).to_owned());
            self.inclusive.extend((is_inclusive && is_new).then_some(Mode(index)));
        }
    }

    fn set_option(&mut self, option: &str) {
        let option = option.to_ascii_lowercase();
        let (name, is_on) =
            option.strip_prefix("no").map_or((&*option, true), |name| (name, false));
        match name {
            "case-insensitive" | "caseless" => self.ignores_case = is_on,
            "case-sensitive" | "caseful" => self.ignores_case = !is_on,
            "default" => self.file.has_no_default = !is_on,
            _ => {}
        }
    }

    /// Reads one line of the second section, and the further lines of its action.
    ///
    /// `scopes` has the `{` and the modes of each `<STRING>{` that is open. In the prologue, which
    /// the first rule ends, an indented line is code.
    fn rule_line(&mut self, scopes: &mut Vec<(Span, Vec<Mode>)>, is_prologue: &mut bool) {
        let is_indented = self.rest().starts_with([' ', '\t']);
        self.skip_blanks();
        let start = self.offset;
        if self.rest().starts_with("%{") {
            return self.code_block();
        } else if is_indented && self.rest().starts_with("/*") {
            return self.comment();
        } else if is_indented && *is_prologue {
            return self.add_library(Span::at(start, self.line().len()));
        } else if self.rest().starts_with('}') && scopes.pop().is_some() {
            return;
        }
        *is_prologue = false;
        let mut modes = scopes.last().map(|(_, modes)| modes.clone()).unwrap_or_default();
        if self.rest().starts_with('<') && !self.rest().starts_with("<<EOF>>") {
            self.conditions(&mut modes);
            self.offset = self.text.len() - self.rest().trim_ascii_start().len();
            let opens = self.rest().strip_prefix('{').is_some_and(|rest| name_at(rest).is_empty());
            if opens && scopes.len() < MAX_NESTING {
                return scopes.push((Span::at(self.offset, 1), modes));
            }
        }
        self.rule(start, modes);
    }

    /// Reads `<A,B>` or `<*>`, and adds those modes.
    fn conditions(&mut self, modes: &mut Vec<Mode>) {
        let list = &self.rest()[1..];
        let list = &list[..list.find(['>', ' ', '\t', '\r', '\n']).unwrap_or(list.len())];
        let span = Span::at(self.offset, 1 + list.len());
        self.offset = span.end();
        if !self.rest().starts_with('>') {
            let message = text!("expected `>` after the start conditions; `\"<\"` matches a `<`");
            return self.complain(span, message);
        }
        self.offset += 1;
        for name in list.split(',') {
            match self.file.conditions.get_index_of(name) {
                Some(index) => modes.push(Mode(index)),
                None if name == "*" => *modes = self.all_modes(),
                None => self.complain(span, text!("`{name}` is no start condition", name)),
            }
        }
        modes.sort_by_key(|mode| mode.0);
        modes.dedup();
    }

    fn rule(&mut self, start: usize, mut modes: Vec<Mode>) {
        let written_pattern = Span::at(self.offset, patterns::length_of(self.rest()));
        self.offset = written_pattern.end();
        self.skip_blanks();
        let action = (!self.rest().starts_with('|')).then(|| self.action());
        action.into_iter().for_each(|action| self.add_code(action));
        let written = written_pattern.of(self.text);
        let is_end = written == "<<EOF>>";
        if modes.is_empty() {
            modes = if is_end { self.all_modes() } else { self.inclusive.clone() };
        }
        let pattern = match written {
            _ if is_end => Ok(RulePattern::end()),
            _ if written.starts_with("/*") || written.starts_with("//") => Err(text!(
                "among the rules, Flex takes only `/* */` for a comment, and only indented"
            )),
            _ => self.definitions.parse(written, self.ignores_case),
        };
        let end = action.map_or(self.offset + 1, |action| action.or(written_pattern).end());
        match pattern {
            Ok(pattern) => {
                let span = Span::new(start, end);
                self.file.rules.push(Rule { span, written_pattern, pattern, modes, action });
            }
            Err(message) => self.complain(written_pattern, message),
        }
    }

    /// Passes code up to the end of a line that is outside braces, and returns it.
    fn action(&mut self) -> Span {
        let start = self.offset;
        let mut code = Span::empty(start);
        let mut depth = 0_usize;
        for token in code::tokens(self.text, Span::new(start, self.text.len())) {
            if token.is(Kind::LineEnd) {
                let next = &self.text[token.span.end()..];
                let is_rule = !next.starts_with(|c: char| c.is_ascii_whitespace() || c == '}');
                if depth == 0 || (self.has_open_action && is_rule) {
                    break;
                }
                continue;
            }
            depth =
                (depth + usize::from(token.text == "{")).saturating_sub((token.text == "}").into());
            code = code.cover(token.span);
        }
        if depth > 0 && !std::mem::replace(&mut self.has_open_action, true) {
            return self.action();
        } else if depth > 0 {
            self.complain(Span::at(start, 1), text!("a brace of this action is never closed"));
        }
        self.offset = code.end();
        code
    }

    /// Passes `%{` and the code up to the line that starts or ends with `%}`.
    fn code_block(&mut self) {
        let opening = Span::at(self.offset, 2);
        self.offset = opening.end();
        let is_last = |line: &str| {
            line.trim_ascii_start().starts_with("%}") || line.trim_ascii_end().ends_with("%}")
        };
        while !is_last(self.line()) {
            if self.offset + self.line().len() == self.text.len() {
                return self.complain(opening, text!("this `%{{` is never closed"));
            }
            self.offset += self.line().len() + 1;
        }
        let end = self.offset + self.line().find("%}").unwrap_or_default();
        self.add_library(Span::new(opening.end(), end));
    }

    fn comment(&mut self) {
        let Some(length) = self.rest()[2..].find("*/") else {
            self.complain(Span::at(self.offset, 2), text!("this `/*` is never closed"));
            self.offset = self.text.len();
            return;
        };
        self.file.comments.push(Span::at(self.offset, length + 4));
        self.offset += length + 4;
    }

    fn add_library(&mut self, code: Span) {
        self.file.library.push(code);
        self.add_code(code);
    }

    fn add_code(&mut self, code: Span) {
        self.file.code.extend((!code.is_empty()).then_some(code));
        let comments = code::tokens(self.text, code).filter(|token| token.is(Kind::Comment));
        self.file.comments.extend(comments.map(|comment| comment.span));
    }

    fn all_modes(&self) -> Vec<Mode> {
        (0..self.file.conditions.len()).map(Mode).collect()
    }

    fn skip_blanks(&mut self) {
        self.offset = self.text.len() - self.rest().trim_start_matches([' ', '\t']).len();
    }

    fn rest(&self) -> &'t str {
        &self.text[self.offset..]
    }

    /// Returns the rest of the line.
    fn line(&self) -> &'t str {
        self.rest().split('\n').next().unwrap_or_default()
    }

    /// An error in the lexer hides no rule of the grammar.
    fn complain(&mut self, span: Span, message: Text) {
        self.file.problems.push(Problem { is_harmless: true, ..Problem::new(span, message) });
    }
}
