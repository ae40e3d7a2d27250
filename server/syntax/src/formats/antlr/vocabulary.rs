//! The terminals: what each matches, and which one a name or a literal of a parser rule means.

use cfg_base::present::{Text, shortened, text};
use cfg_base::text::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{Element, ElementKind, File, FileKind, Located};
use super::imports::{self, Files};
use super::{characters, regexes};
use crate::ast::{Definition, LexerRule, NameId, NameKind, Reference};
use crate::doubt::Doubt;
use crate::formats::assembly::Assembly;
use crate::lexer::Pattern;
use crate::problem::Problem;

pub(super) struct Vocabulary<'f> {
    literals: FxHashMap<&'f [u32], NameId>,
    /// These tell what becomes of each token's name.
    fates: FxHashMap<&'f str, Fate>,
    /// No terminal of a literal may have the name of a token.
    taken: FxHashSet<&'f str>,
    /// It is known that a name without a fate never comes.
    is_complete: bool,
    /// Code or modes may hand the parser what the rules withhold.
    has_obstacle: bool,
    /// Each is the first use of a token that never comes, with the reason.
    absent: Vec<(Span, Text)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Comes,
    /// It is skipped, sent to another channel, or given another type.
    Withheld,
    Fragment,
}

/// A hover shows this much of a lexer rule.
const MOST_CHARACTERS_SHOWN: usize = 600;

impl<'f> Vocabulary<'f> {
    pub(super) fn new(
        files: &'f Files<'f>,
        parser_rules: &[Located<'f>],
        assembly: &mut Assembly<'_>,
    ) -> Self {
        let (lexer, rules) = (files.lexer(), files.lexer_rules(&mut assembly.reading.problems));
        let lacks_lexer = lexer[0].kind == FileKind::Parser;
        let obstacle = (files.missing.clone())
            .or(lacks_lexer.then(|| text!("no `tokenVocab` option names the lexer")))
            .or(lexer.iter().find_map(|it| it.obstacle).map(Text::from))
            .or_else(|| rules.iter().find_map(|&it| obstacle_in(it)));
        let used = parser_rules
            .iter()
            .flat_map(|&it| it.names().into_iter().map(move |name| it.text_of(name)));
        let mut vocabulary = Self {
            literals: FxHashMap::default(),
            fates: FxHashMap::default(),
            taken: used
                .chain(rules.iter().map(|it| it.name()))
                .filter(|it| super::tokens::is_token_name(it))
                .collect(),
            is_complete: files.missing.is_none() && !lacks_lexer,
            has_obstacle: obstacle.is_some(),
            absent: Vec::new(),
        };
        if let Some(obstacle) = obstacle {
            define(assembly, None, Span::default(), Pattern::Unmatchable(obstacle));
        }
        for &located in rules.iter().filter(|it| !it.rule.is_fragment) {
            if let Some(codes) = regexes::only_literal(located) {
                vocabulary.literals.entry(codes).or_insert_with(|| token(assembly, located.name()));
            }
        }
        // The literals that have no rule come before all the rules, as in the lexer that ANTLR makes.
        if lexer[0].kind != FileKind::Lexer {
            let owners = imports::rules_in(&files.vocabulary).filter(|_| lexer[0].origin.is_some());
            let owners: Vec<_> = owners.filter(|it| !it.is_of_lexer()).collect();
            for &located in if lexer[0].origin.is_some() { &owners } else { parser_rules } {
                vocabulary.add_literals_of(located, lexer[0].ignores_case, assembly);
            }
        }
        vocabulary.add_lexer_rules(&rules, lexer[0].ignores_case, assembly);
        for file in files.own.iter().chain(&files.vocabulary) {
            vocabulary.add_declared_tokens(file, assembly);
        }
        for located in imports::rules_in(&files.vocabulary).filter(|it| it.is_of_lexer()) {
            vocabulary.fates.entry(located.name()).or_insert(Fate::Comes);
        }
        vocabulary
    }

    /// `element` is a literal or the name of a token.
    pub(super) fn terminal(
        &mut self,
        located: Located<'f>,
        element: &'f Element,
        assembly: &mut Assembly<'_>,
    ) -> Reference {
        let (span, written) = (located.file.place(element.span), located.text_of(element.span));
        if let ElementKind::Literal(codes) = &element.kind {
            if !self.literals.contains_key(&codes[..]) {
                let name = self.literal_name(codes, written, assembly);
                self.literals.insert(codes, name);
                if self.is_complete {
                    let message = text!("no lexer rule is just `{written}`", written);
                    assembly.reading.problems.push(located.file.problem(element.span, message));
                }
            }
            return Reference { span, name: self.literals[&codes[..]] };
        }
        if written == "EOF" {
            return assembly.terminal(span, written, NameKind::Opaque, Pattern::EndOfInput);
        }
        let reason = match self.fates.insert(written, Fate::Comes) {
            Some(Fate::Comes) => None,
            Some(Fate::Withheld) => {
                (!self.has_obstacle).then_some("is skipped, retyped or sent to another channel")
            }
            Some(Fate::Fragment) => Some("is a fragment, and so no token"),
            None => self.is_complete.then_some("has no lexer rule"),
        };
        self.absent
            .extend(reason.map(|reason| (span, text!("`{written}` {reason}", written, reason))));
        Reference { span, name: token(assembly, written) }
    }

    pub(super) fn finish(self, assembly: &mut Assembly<'_>) {
        let doubts = self.absent.into_iter().map(|(place, reading)| Doubt {
            name: "absent-token",
            places: vec![place],
            reading,
            remark: "So no text matches it here.".into(),
            fixes: Vec::new(),
        });
        assembly.reading.doubts.extend(doubts);
    }

    fn add_literals_of(
        &mut self,
        located: Located<'f>,
        ignores_case: bool,
        assembly: &mut Assembly<'_>,
    ) {
        for element in located.elements() {
            if let ElementKind::Literal(codes) = &element.kind
                && !self.literals.contains_key(&codes[..])
            {
                let name = self.literal_name(codes, located.text_of(element.span), assembly);
                self.literals.insert(codes, name);
                let matcher = regexes::of_literal(codes, ignores_case);
                define(assembly, Some(name), located.file.place(element.span), matcher);
            }
        }
    }

    /// It is named by its text, unless that could be the name of something else.
    fn literal_name(&self, codes: &[u32], written: &str, assembly: &mut Assembly<'_>) -> NameId {
        let is_free =
            |it: &String| !self.taken.contains(it.as_str()) && (it == "'" || !it.starts_with('\''));
        match characters::text_of(codes).filter(is_free) {
            Some(text) => assembly.reference(Span::default(), &text, NameKind::Terminal).name,
            None => assembly.reference(Span::default(), written, NameKind::Pattern).name,
        }
    }

    fn add_lexer_rules(
        &mut self,
        rules: &[Located<'f>],
        ignores_case: bool,
        assembly: &mut Assembly<'_>,
    ) {
        let mut uses: FxHashMap<&str, Vec<Span>> = FxHashMap::default();
        let names: FxHashSet<_> = rules.iter().map(|it| it.name()).collect();
        for &located in rules.iter().filter(|it| it.file.origin.is_none()) {
            for span in located.names() {
                let name = located.text_of(span);
                uses.entry(name).or_default().push(span);
                if !names.contains(name)
                    && name != "EOF"
                    && self.is_complete
                    && located.rule.mentions.is_empty()
                {
                    let problem = Problem::new(span, text!("`{name}` has no lexer rule", name));
                    assembly.reading.problems.push(problem);
                }
            }
            if let Some(span) = type_command(located) {
                uses.entry(located.text_of(span)).or_default().push(span);
            }
        }
        for (&located, matcher) in rules.iter().zip(regexes::matchers(rules, ignores_case)) {
            let Located { file, rule } = located;
            let (name, head) = (located.name(), file.place(rule.head));
            let kind = type_command(located).map_or(name, |it| located.text_of(it));
            let kind = Some(kind).filter(|_| !rule.is_fragment && !is_hidden(located));
            if rule.is_fragment {
                self.fates.entry(name).or_insert(Fate::Fragment);
            } else {
                self.fates.entry(name).or_insert(Fate::Withheld);
                self.fates.extend(kind.map(|it| (it, Fate::Comes)));
                let terminal = kind.map(|it| token(assembly, it));
                define(assembly, terminal, head, matcher);
            }
            let lexer_rule = LexerRule {
                name: token(assembly, name),
                head,
                uses: uses.remove(name).unwrap_or_default(),
                text: shortened(located.text_of(rule.span), MOST_CHARACTERS_SHOWN).into(),
                is_withheld: kind != Some(name),
            };
            assembly.reading.ast.lexer_rules.push(lexer_rule);
        }
    }

    fn add_declared_tokens(&mut self, file: &'f File<'f>, assembly: &mut Assembly<'_>) {
        for &span in &file.declared_tokens {
            let name = span.of(&file.text);
            self.fates.insert(name, Fate::Comes);
            let lexer_rule = LexerRule {
                name: token(assembly, name),
                head: file.place(span),
                uses: Vec::new(),
                text: format!("tokens {{ {name} }}").into(),
                is_withheld: false,
            };
            assembly.reading.ast.lexer_rules.push(lexer_rule);
        }
    }
}

fn token(assembly: &mut Assembly<'_>, name: &str) -> NameId {
    assembly.reference(Span::default(), name, NameKind::Opaque).name
}

fn define(
    assembly: &mut Assembly<'_>,
    terminal: Option<NameId>,
    span: Span,
    matcher: Pattern<String>,
) {
    let may_be_empty = matches!(&matcher, Pattern::Regex(it) if it.contains(regexes::END_OF_INPUT));
    assembly
        .reading
        .ast
        .definitions
        .push(Definition { may_be_empty, ..Definition::new(terminal, span, matcher) });
}

/// Lists the name and the argument of each command.
fn commands<'f>(located: Located<'f>) -> impl DoubleEndedIterator<Item = (&'f str, Option<Span>)> {
    let commands = located.rule.alternatives.iter().flat_map(|it| &it.commands);
    commands.map(|it| (it.name, it.argument))
}

/// Returns the argument of the `type` command that holds.
fn type_command(located: Located<'_>) -> Option<Span> {
    commands(located).rfind(|it| it.0 == "type")?.1
}

/// Whether the parser never sees what the rule matches.
fn is_hidden(located: Located<'_>) -> bool {
    let channel = commands(located).rfind(|it| it.0 == "channel").and_then(|it| it.1);
    let last_type = commands(located).rfind(|it| ["skip", "more", "type"].contains(&it.0));
    channel.is_some_and(|it| !["0", "DEFAULT_TOKEN_CHANNEL"].contains(&located.text_of(it)))
        || last_type.is_some_and(|it| it.0 != "type")
}

/// Tells why a rule does more than to match its text, as a clause.
fn obstacle_in(located: Located<'_>) -> Option<Text> {
    // The actions and commands of a fragment are never run.
    if located.rule.is_fragment {
        return None;
    }
    let acts = |it: &Element| {
        matches!(it.kind, ElementKind::Action)
            && located.text_of(it.span).contains(char::is_alphanumeric)
    };
    let is_odd_type = |it: &str| it == "EOF" || !super::tokens::is_token_name(it);
    let what = if commands(located).any(|it| ["mode", "pushMode", "popMode"].contains(&it.0)) {
        text!("changes the mode")
    } else if commands(located).any(|it| it.0 == "more") {
        text!("has the command `more`")
    } else if type_command(located).is_some_and(|it| is_odd_type(located.text_of(it))) {
        text!("has a `type` that is no lexer rule's")
    } else if located.elements().into_iter().any(acts) {
        text!("has an action, which may change its token")
    } else {
        return None;
    };
    Some(text!("the lexer rule `{name}` {what}", name = located.name(), what))
}
