//! Where ANTLR's names stand: in rules, in `tokens { … }` and `type(X)`, in `$rule`, and in code.
//!
//! A grammar and all that it imports have one set of names. `tokenVocab` brings in only tokens, so the
//! parser rules behind it are no part of that set.

use cfg_base::present::{Text, text};
use cfg_base::text::{Edit, Span, is_word_character};
use rustc_hash::FxHashSet;

use super::file::{File, Located};
use super::imports::Files;
use super::tokens::{self, Kind, MODIFIERS, is_token_name};
use super::{parser, spell};
use crate::Source;
use crate::ast::{AttachmentKind, Owner};
use crate::formats::Reading;
use crate::formats::host_code::{Code, length_of_comment};
use crate::identifiers::{Identifier, Namespace};

#[derive(Debug)]
pub(super) struct Names;

/// The attributes that every rule has. `$start` is one even where a rule has that name.
const ATTRIBUTES: [&str; 5] = ["text", "start", "stop", "ctx", "parser"];
const ALTERNATIVE_LABEL: &str = "the label of an alternative";
/// What follows a rule's name, with a capital, in the name of its class.
const CONTEXT: &str = "Context";

impl Namespace for Names {
    fn identifiers(&self, source: &Source) -> Vec<Identifier> {
        let Ok(main) = parser::parse(source.text.as_str().into()) else { return Vec::new() };
        let files = Files::link(&main, &source.file.imports, &mut Reading::default());
        let own = files.own.iter().map(|file| (file, true));
        let mut written = Vec::new();
        let mut candidates = Vec::new();
        for (file, is_own) in own.chain(files.vocabulary.iter().map(|file| (file, false))) {
            let placed = |one: Identifier| {
                let is_shared = (is_own || is_token_name(&one.name)) && &*one.name != "EOF";
                is_shared.then(|| Identifier { span: file.place(one.span), ..one })
            };
            written.extend(in_rules(file).into_iter().filter_map(placed));
            candidates.extend(
                code_of(file).flat_map(|code| in_code(&file.text, code)).filter_map(placed),
            );
        }
        let names: FxHashSet<_> = written.iter().map(|identifier| &identifier.name).collect();
        candidates.retain(|candidate| names.contains(&candidate.name));
        written.append(&mut candidates);
        written
    }

    fn check(&self, source: &Source, old: &Identifier, new: &str) -> Result<(), Text> {
        if !new.starts_with(char::is_alphabetic)
            || !new.chars().all(|c| c == '_' || is_word_character(c))
        {
            return Err(text!("a name in ANTLR is a letter, and then letters, digits and `_`"));
        }
        let is_token = is_token_name(&old.name);
        if is_token && !is_token_name(new) {
            return Err("a token's name starts with a capital".into());
        }
        if !is_token && is_token_name(new) {
            return Err(
                "a name that starts with a capital is a token's, and not a parser rule's".into()
            );
        }
        if spell::SPELLING.naming.is_reserved(new) || MODIFIERS.contains(&new) {
            return Err(text!("ANTLR reserves the name `{new}`", new));
        }
        let main = parser::parse(source.text.as_str().into())?;
        let files = Files::link(&main, &source.file.imports, &mut Reading::default());
        for file in files.own.iter().chain(&files.vocabulary) {
            for (span, what) in other_names(file) {
                // `# Sum` and the rule `sum` would both have the class `SumContext`.
                let other = span.of(&file.text);
                let clashes = if what == ALTERNATIVE_LABEL {
                    uncapitalised(other) == new
                } else {
                    other == new
                };
                if clashes {
                    return Err(source.name_is_taken(other, what, file.place(span)));
                }
            }
        }
        let is_defined =
            source.identifiers().iter().any(|one| one.defines && one.names_the_same_as(old));
        match files.missing.filter(|_| !is_defined) {
            Some(reason) => Err(text!(
                "the rule for `{name}` would keep its name, since {reason}",
                name = old.name(),
                reason
            )),
            None => Ok(()),
        }
    }

    fn respell(&self, source: &Source, old: &Identifier, new: &str) -> Vec<Edit> {
        let mut letters = new.chars();
        let is_class = source[old.span] != *old.name;
        let first = if is_class { letters.next() } else { None };
        let written: String =
            first.into_iter().flat_map(char::to_uppercase).chain(letters).collect();
        vec![Edit::replace(old.span, written)]
    }

    fn outside_code(&self) -> Option<&'static str> {
        Some("a listener, a visitor or a superclass")
    }
}

/// Lists the names outside code, also those of rules that another file overrides.
fn in_rules(file: &File<'_>) -> Vec<Identifier> {
    let used = |span: Span| Identifier::used(span, span.of(&file.text));
    let defined = |span: Span| Identifier { defines: true, ..used(span) };
    let mut found: Vec<_> = file.declared_tokens.iter().copied().map(defined).collect();
    for rule in &file.rules {
        let commands = rule.alternatives.iter().flat_map(|alternative| &alternative.commands);
        let types = (commands.filter(|command| command.name == "type"))
            .filter_map(|command| command.argument)
            .filter(|name| is_token_name(name.of(&file.text)));
        found.push(defined(rule.head));
        found.extend(Located { file, rule }.names().into_iter().chain(types).map(used));
    }
    found
}

/// Lists the actions, predicates and arguments, and the sections such as `@members { … }`.
fn code_of<'f>(file: &'f File<'_>) -> impl Iterator<Item = Span> + 'f {
    let (tokens, _) = tokens::tokenize(&file.text, Span::at(0, file.text.len()));
    (1..tokens.len()).filter_map(move |index| {
        let is_list =
            ["options", "tokens", "channels"].contains(&tokens[index - 1].span.of(&file.text));
        let token = tokens[index];
        (token.is(Kind::Arguments) || (token.is(Kind::Braces) && !is_list)).then_some(token.span)
    })
}

/// Lists the names that no rule or token may share, each with what it is.
fn other_names(file: &File<'_>) -> Vec<(Span, &'static str)> {
    let mut found = Vec::new();
    found.extend(file.modes.iter().map(|&name| (name, "a mode")));
    found.extend(file.channels.iter().map(|&name| (name, "a channel")));
    for alternative in file.rules.iter().flat_map(|rule| &rule.alternatives) {
        found.extend(alternative.label.map(|name| (name, ALTERNATIVE_LABEL)));
        let labels = alternative.all_elements().into_iter().filter_map(|element| element.label);
        found.extend(labels.map(|label| (label.name, "a label")));
    }
    for attachment in &file.attachments {
        if let (AttachmentKind::Arguments, Owner::Rule(_)) = (attachment.kind, attachment.owner) {
            // These find `n` and `all` in `[int n, List<X> all = f()]`, and `n` in `[n: int]`.
            let declarations = Code::new(&file.text, attachment.span);
            let names = (declarations.words())
                .filter(|word| [",", "=", ":", "]"].contains(&word.after(1)))
                .filter(|word| !["=", ":", "<", "."].contains(&word.before(1)));
            found.extend(names.map(|name| (name.span, "an attribute of a rule")));
        }
    }
    found
}

/// Lists what would be the name of a rule or a token in a piece of code, if there is one of that name.
pub(super) fn in_code(text: &str, span: Span) -> Vec<Identifier> {
    let used = |span: Span| Identifier::used(span, span.of(text));
    let mut found: Vec<_> = attributes(text, span).into_iter().map(used).collect();
    let code = Code::new(text, span);
    for word in code.constants() {
        let is_recognizer = |owner: &str| {
            ["this", "self"].contains(&owner)
                || owner.ends_with("Lexer")
                || owner.ends_with("Parser")
        };
        if word.owner().is_none_or(is_recognizer) && !word.is_type() {
            let rule = word.text.strip_prefix("RULE_").filter(|name| !is_token_name(name));
            let name = rule.or(Some(word.text).filter(|name| is_token_name(name)));
            found.extend(name.map(|name| used(word.span_of_end(name))));
        }
    }
    for word in code.words() {
        // A rule's context has a method for each of its children: `$ctx.sum()`.
        if word.owner().is_some_and(|owner| owner.ends_with("ctx")) && word.after(1) == "(" {
            found.push(used(word.span));
        } else if let Some(rule) =
            word.text.strip_suffix(CONTEXT).filter(|name| is_token_name(name))
        {
            found.push(Identifier::used(
                Span::at(word.span.start(), rule.len()),
                &uncapitalised(rule),
            ));
        }
    }
    found
}

/// Finds the names after `$`. ANTLR replaces them within strings too, but not within comments.
fn attributes(text: &str, code: Span) -> Vec<Span> {
    let (mut found, mut rest) = (Vec::new(), code.of(text));
    while let Some(mark) = rest.find(['$', '\\', '/']) {
        rest = &rest[mark..];
        let length = length_of_comment(rest).unwrap_or(if rest.starts_with("\\$") { 2 } else { 1 });
        if let Some(after) = rest.strip_prefix('$') {
            let end = after.find(|c| c != '_' && !is_word_character(c)).unwrap_or(after.len());
            if !ATTRIBUTES.contains(&&after[..end]) {
                found.push(Span::at(code.end() - after.len(), end));
            }
        }
        rest = &rest[length..];
    }
    found
}

fn uncapitalised(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}
