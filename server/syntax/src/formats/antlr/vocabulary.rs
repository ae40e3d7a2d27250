//! The terminals: what each matches, and which one a name or a literal of a parser rule means.

mod commands;

use cfg_base::present::text;
use cfg_base::text::{Span, similar};
use rustc_hash::{FxHashMap, FxHashSet};

use self::commands::{Effect, Modes};
use super::file::{Element, ElementKind, File, FileKind, Located};
use super::imports::{self, Files};
use super::{characters, regexes};
use crate::ast::{Definition, LexerRule, NameId, NameKind, Reference};
use crate::doubt::{Doubt, DoubtFix};
use crate::formats::assembly::Assembly;
use crate::lexer::Pattern;

/// The absent tokens that are searched for a near name. Each search looks at every token.
const MOST_RESPELLED: usize = 100;

pub(super) struct Vocabulary<'f> {
    literals: FxHashMap<&'f [u32], NameId>,
    /// Whether each name of a token reaches the parser.
    visibility: FxHashMap<&'f str, Visibility>,
    /// No terminal of a literal may have the name of a token.
    taken: FxHashSet<&'f str>,
    /// The whole lexer is known, so a name that it lacks never comes.
    is_complete: bool,
    /// The first use and the name of each token that has no lexer rule.
    absent: Vec<(Span, &'f str)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visibility {
    Comes,
    /// It is a fragment, or is skipped, sent to another channel, or given another type.
    Withheld,
}

impl<'f> Vocabulary<'f> {
    /// `patterns` are those of the lexer's `rules`.
    pub(super) fn new(
        files: &'f Files<'f>,
        parser_rules: &[Located<'f>],
        rules: &[Located<'f>],
        patterns: Vec<Option<Pattern<String>>>,
        assembly: &mut Assembly<'_>,
    ) -> Self {
        let lexer = files.lexer();
        let lacks_lexer = lexer[0].kind == FileKind::Parser;
        let modes = Modes::new(lexer);
        assembly.reading.ast.modes = modes.names().map(Into::into).collect();
        let effects = Effect::of_all(rules, lexer, &modes);
        let obstacle = (files.missing.clone())
            .or(lacks_lexer.then(|| text!("no `tokenVocab` option names the lexer")))
            .or_else(|| effects.iter().find_map(|effect| effect.obstacle.clone()));
        let used = parser_rules
            .iter()
            .flat_map(|&it| it.names().into_iter().map(move |name| it.text_of(name)));
        let mut vocabulary = Self {
            literals: FxHashMap::default(),
            visibility: FxHashMap::default(),
            taken: used
                .chain(rules.iter().map(|it| it.name()))
                .filter(|it| super::tokens::is_token_name(it))
                .collect(),
            is_complete: files.missing.is_none() && !lacks_lexer,
            absent: Vec::new(),
        };
        if let Some(obstacle) = obstacle {
            let definition = Definition::new(None, Span::default(), Pattern::Unmatchable(obstacle));
            assembly.reading.ast.definitions.push(definition);
        }
        for &located in rules {
            if let Some(Element { kind: ElementKind::Literal(codes), .. }) = located.rule.alias() {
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
        vocabulary.add_lexer_rules(rules, patterns, effects, &modes, assembly);
        for file in files.own.iter().chain(&files.vocabulary) {
            vocabulary.add_declared_tokens(file, assembly);
        }
        for located in imports::rules_in(&files.vocabulary).filter(|it| it.is_of_lexer()) {
            vocabulary.visibility.entry(located.name()).or_insert(Visibility::Comes);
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
        if self.visibility.insert(written, Visibility::Comes).is_none() && self.is_complete {
            self.absent.push((span, written));
        }
        Reference { span, name: token(assembly, written) }
    }

    pub(super) fn finish(self, assembly: &mut Assembly<'_>) {
        let mut defined = self.visibility;
        defined.retain(|_, visibility| *visibility == Visibility::Comes);
        for (_, name) in &self.absent {
            defined.remove(name);
        }
        let mut defined: Vec<_> = defined.into_keys().collect();
        defined.sort_unstable();
        let doubts = self.absent.iter().enumerate().map(|(index, &(place, name))| {
            let near = (index < MOST_RESPELLED).then(|| similar(name, defined.iter().copied()));
            Doubt {
                name: "absent-token",
                places: vec![place],
                reading: text!("`{name}` has no lexer rule", name),
                remark: "So no text matches it here.".into(),
                fixes: Vec::from_iter(near.flatten().map(|near| DoubtFix::respelling(name, near))),
            }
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
                let pattern = regexes::of_literal(codes, ignores_case);
                let definition =
                    Definition::new(Some(name), located.file.place(element.span), pattern);
                assembly.reading.ast.definitions.push(definition);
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
        patterns: Vec<Option<Pattern<String>>>,
        effects: Vec<Effect<'f>>,
        modes: &Modes<'_>,
        assembly: &mut Assembly<'_>,
    ) {
        let mut uses: FxHashMap<&str, Vec<Span>> = FxHashMap::default();
        let names: FxHashSet<_> = rules.iter().map(|it| it.name()).collect();
        for (&located, effect) in rules.iter().zip(&effects) {
            for span in located.names() {
                let name = located.text_of(span);
                uses.entry(name).or_default().push(located.file.place(span));
                if !names.contains(name)
                    && name != "EOF"
                    && self.is_complete
                    && located.rule.mentions.is_empty()
                {
                    let message = text!("`{name}` has no lexer rule", name);
                    assembly.reading.problems.push(located.file.problem(span, message));
                }
            }
            if let Some(span) = effect.type_name {
                uses.entry(located.text_of(span)).or_default().push(located.file.place(span));
            }
        }
        for ((&located, pattern), effect) in rules.iter().zip(patterns).zip(effects) {
            let Located { file, rule } = located;
            let (name, head) = (located.name(), file.place(rule.head));
            if let Some(pattern) = pattern {
                self.visibility.entry(name).or_insert(Visibility::Withheld);
                self.visibility.extend(effect.token.map(|name| (name, Visibility::Comes)));
                let may_be_empty = !effect.command.mode_changes.is_empty()
                    || matches!(&pattern, Pattern::Regex(regex) if regex.contains(regexes::END_OF_INPUT));
                let definition = Definition {
                    statement: Some(file.place(rule.span)),
                    modes: vec![modes.of(located)],
                    command: effect.command,
                    may_be_empty,
                    ..Definition::new(effect.token.map(|name| token(assembly, name)), head, pattern)
                };
                assembly.reading.ast.definitions.push(definition);
            } else {
                self.visibility.entry(name).or_insert(Visibility::Withheld);
            }
            let lexer_rule = LexerRule {
                name: token(assembly, name),
                head,
                uses: uses.remove(name).unwrap_or_default(),
                span: file.place(rule.span),
                is_withheld: effect.token != Some(name),
            };
            assembly.reading.ast.lexer_rules.push(lexer_rule);
        }
    }

    fn add_declared_tokens(&mut self, file: &'f File<'f>, assembly: &mut Assembly<'_>) {
        for &span in &file.declared_tokens {
            let name = span.of(&file.text);
            self.visibility.insert(name, Visibility::Comes);
            let lexer_rule = LexerRule {
                name: token(assembly, name),
                head: file.place(span),
                uses: Vec::new(),
                span: file.place(span),
                is_withheld: false,
            };
            assembly.reading.ast.lexer_rules.push(lexer_rule);
        }
    }
}

fn token(assembly: &mut Assembly<'_>, name: &str) -> NameId {
    assembly.reference(Span::default(), name, NameKind::Opaque).name
}
