//! Puts the rules of a Flex file into the `Ast`, as definitions of terminals.

use std::collections::BTreeMap;

use cfg_base::limits::{MAX_FLEX_DEFINITIONS, MAX_SIZE_OF_PATTERNS, MAX_SPLIT_PATTERN_BYTES};
use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use regex_syntax::hir::{ClassUnicode, Hir, HirKind, Look};
use rustc_hash::{FxHashMap, FxHashSet};

use super::actions::{Effect, Outcome, Scope, Value};
use super::code::Library;
use super::parser::{Rule, Specification};
use super::patterns::{range, starting_with};
use crate::ast::{Definition, LexerRule, NameId, NameKind};
use crate::formats::assembly::Assembly;
use crate::lexer::{self, Command, Context, Mode, Pattern, Policy, Stop};
use crate::problem::Problem;

/// The tokens of the grammar that a lexer is for.
#[derive(Default)]
pub(in crate::formats) struct Vocabulary<'g> {
    pub(in crate::formats) names: FxHashMap<&'g str, NameId>,
    pub(in crate::formats) characters: BTreeMap<char, NameId>,
    /// The tokens whose code is 0, which stand for the end of the text.
    pub(in crate::formats) ends: Vec<NameId>,
    /// What code puts before each name, as `%define api.token.prefix {TOK_}` asks.
    pub(in crate::formats) prefix: &'g str,
}

struct Builder<'a, 'g> {
    text: &'a str,
    /// Where the file starts among the grammar's offsets.
    offset: usize,
    /// `None` for a lexer that is read alone.
    vocabulary: Option<&'a Vocabulary<'g>>,
    assembly: &'a mut Assembly<'g>,
    /// The names in `return` statements that have their [`LexerRule`].
    heads: FxHashSet<Span>,
    /// How many more states the trailing contexts may have.
    room: usize,
}

/// Adds the lexer whose `text` starts at `offset`.
pub(in crate::formats) fn add_rules<'g>(
    file: &Specification,
    text: &str,
    offset: usize,
    vocabulary: Option<&Vocabulary<'g>>,
    assembly: &mut Assembly<'g>,
) {
    let placed =
        |problem: &Problem| Problem { span: problem.span.after(offset), ..problem.clone() };
    assembly.reading.problems.extend(file.problems.iter().map(placed));
    assembly.reading.ast.lexing = Policy::FLEX;
    assembly.reading.ast.modes = file.conditions.iter().cloned().collect();
    let mut builder = Builder {
        text,
        offset,
        vocabulary,
        assembly,
        heads: FxHashSet::default(),
        room: MAX_SIZE_OF_PATTERNS,
    };
    if !file.problems.is_empty() {
        builder.add_obstacle("the lexer has a syntax error".into());
    }
    builder.for_each_group(file, |builder, rules, effect| {
        rules.iter().for_each(|rule| builder.add_rule(rule, effect, rules.len() == 1));
    });
    if !file.has_no_default {
        // Flex copies any other character to the output, and goes on.
        let any = Definition::new(None, Span::empty(offset), Pattern::Regex("(?s:.)".to_owned()));
        let modes = (0..file.conditions.len()).map(Mode).collect();
        builder.assembly.reading.ast.definitions.push(Definition { modes, ..any });
    }
}

impl Vocabulary<'_> {
    /// Whether a lexer is meant for this grammar: it names some of its tokens, if there are any.
    pub(in crate::formats) fn is_used_by(&self, file: &Specification, text: &str) -> bool {
        let mut words = file.code.iter().flat_map(|&code| super::code::tokens(text, code));
        self.names.is_empty() || words.any(|word| self.name_in(word.text).is_some())
    }

    fn name_in<'t>(&self, word: &'t str) -> Option<&'t str> {
        let names = [word.strip_prefix(self.prefix), word.strip_prefix("make_")];
        names.into_iter().flatten().find(|name| self.names.contains_key(name))
    }
}

impl Builder<'_, '_> {
    /// Visits each action, with the rules that share it through `|`.
    fn for_each_group(
        &mut self,
        file: &Specification,
        visit: impl Fn(&mut Self, &[Rule], &Effect<'_>),
    ) {
        let (text, vocabulary) = (self.text, self.vocabulary);
        let token_in = |word, is_alone| match vocabulary {
            Some(vocabulary) => vocabulary.name_in(word),
            None => (is_alone || !str::contains(word, char::is_lowercase))
                .then(|| word.strip_prefix("make_").unwrap_or(word)),
        };
        let library = Library::new(text, &file.library);
        let scope = Scope { text, library, conditions: &file.conditions, token_in: &token_in };
        for rules in file.rules.split_inclusive(|rule| rule.action.is_some()) {
            let action = rules.last().and_then(|rule| rule.action).unwrap_or_default();
            let effect = scope.effect_of(action);
            self.add_lexer_rules(rules[0].span.cover(rules[rules.len() - 1].span), &effect);
            visit(self, rules, &effect);
        }
    }

    /// Notes each token that the rules at `span` return.
    fn add_lexer_rules(&mut self, span: Span, effect: &Effect<'_>) {
        for outcome in &effect.outcomes {
            if let Some(Value::Token(name, head)) = outcome.value
                && self.heads.insert(head)
            {
                let lexer_rule = LexerRule {
                    name: self.token_named(name),
                    head: head.after(self.offset),
                    uses: Vec::new(),
                    span: span.after(self.offset),
                    is_withheld: false,
                };
                self.assembly.reading.ast.lexer_rules.push(lexer_rule);
            }
        }
    }

    fn add_rule(&mut self, rule: &Rule, effect: &Effect<'_>, has_own_action: bool) {
        let known = self.assembly.reading.ast.definitions.len();
        if known > MAX_FLEX_DEFINITIONS {
            return;
        }
        let is_split =
            effect.outcomes.iter().any(|outcome| outcome.value == Some(Value::FirstCharacter));
        let parts = match self.vocabulary.filter(|_| is_split) {
            Some(vocabulary) => split_by_first_character(&rule.pattern.hir, vocabulary),
            None => Some(vec![(None, rule.pattern.hir.clone())]),
        };
        let Some(parts) = parts else {
            return self.add_obstacle(text!("a rule that returns `yytext[0]` is too large"));
        };
        for (first, hir) in parts {
            let anchor = rule.pattern.is_anchored.then(|| Hir::look(Look::StartLF));
            let hir = Hir::concat(anchor.into_iter().chain([hir]).collect());
            for (index, outcome) in effect.outcomes.iter().enumerate() {
                let (terminal, stop) = self.result_of(outcome, first);
                // `yyless` says where the match ends, so a trailing context is then only more text.
                let trailing = rule.pattern.context.clone();
                let more = trailing.clone().filter(|_| outcome.kept.is_some());
                let hir = Hir::concat([hir.clone()].into_iter().chain(more).collect());
                let command = Command {
                    continues: outcome.continues && outcome.value.is_none(),
                    mode_changes: outcome.mode_changes.clone(),
                    has_code: effect.is_uncertain,
                    is_other_outcome: index > 0,
                    context: outcome.kept.map(Context::AllBut).or(trailing.map(Context::Trailing)),
                    stop,
                    ..Command::default()
                };
                let span = rule.written_pattern.after(self.offset);
                let definition = Definition {
                    statement: has_own_action.then(|| rule.span.after(self.offset)),
                    modes: rule.modes.clone(),
                    command,
                    may_be_empty: true,
                    ..Definition::new(terminal, span, pattern_of(&hir))
                };
                self.assembly.reading.ast.definitions.push(definition);
            }
        }
        if self.assembly.reading.ast.definitions.len() > MAX_FLEX_DEFINITIONS {
            self.add_obstacle(
                format!("the lexer has more than the limit of {MAX_FLEX_DEFINITIONS} rules").into(),
            );
        }
        if let Some(context) = &rule.pattern.context {
            let (context, written) = (pattern_of(context), rule.written_pattern.of(self.text));
            let checked = lexer::compile(&context, written, false, Policy::FLEX, &mut self.room);
            if let Pattern::Unmatchable(reason) = checked.pattern {
                self.add_obstacle(reason);
            }
        }
    }

    /// Tells what the parser gets. `first` is the terminal of the match's first character, if any.
    fn result_of(
        &mut self,
        outcome: &Outcome<'_>,
        first: Option<NameId>,
    ) -> (Option<NameId>, Option<Stop>) {
        let terminal = match outcome.value {
            None => return (None, None),
            Some(Value::End | Value::Character('\0')) => return (None, Some(Stop::End)),
            Some(Value::Error) => None,
            Some(Value::FirstCharacter) => first,
            Some(Value::Token(name, _)) => Some(self.token_named(name)),
            Some(Value::Character(c)) => match self.vocabulary {
                Some(vocabulary) => vocabulary.characters.get(&c).copied(),
                None => Some(self.name(&c.to_string(), NameKind::Terminal)),
            },
        };
        match terminal {
            Some(name) if self.vocabulary.is_some_and(|known| known.ends.contains(&name)) => {
                (None, Some(Stop::End))
            }
            Some(name) => (Some(name), None),
            None => (None, Some(Stop::Error)),
        }
    }

    fn token_named(&mut self, name: &str) -> NameId {
        let known = self.vocabulary.and_then(|vocabulary| vocabulary.names.get(name).copied());
        known.unwrap_or_else(|| self.name(name, NameKind::Opaque))
    }

    fn name(&mut self, name: &str, kind: NameKind) -> NameId {
        self.assembly.reference(Span::default(), name, kind).name
    }

    fn add_obstacle(&mut self, reason: Text) {
        let definition = Definition::new(None, Span::default(), Pattern::Unmatchable(reason));
        self.assembly.reading.ast.definitions.push(definition);
    }
}

/// Makes a pattern for each character of the grammar that a match can start with, and one for all
/// the others. Returns `None` if those would be too large.
fn split_by_first_character(
    hir: &Hir,
    vocabulary: &Vocabulary<'_>,
) -> Option<Vec<(Option<NameId>, Hir)>> {
    if hir.to_string().len() > MAX_SPLIT_PATTERN_BYTES {
        return None;
    }
    let mut others = ClassUnicode::empty();
    others.negate();
    let mut parts = Vec::new();
    for (&c, &name) in &vocabulary.characters {
        others.difference(&range(c, c));
        parts.extend(starting_with(hir, &range(c, c)).map(|part| (Some(name), part)));
    }
    parts.extend(starting_with(hir, &others).map(|part| (None, part)));
    Some(parts)
}

fn pattern_of(hir: &Hir) -> Pattern<String> {
    match hir.kind() {
        HirKind::Literal(literal) => Pattern::Literal(String::from_utf8_lossy(&literal.0).into()),
        _ => Pattern::Regex(hir.to_string()),
    }
}
