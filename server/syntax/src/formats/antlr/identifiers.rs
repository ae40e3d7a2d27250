//! Where ANTLR's names stand: in rules, in `tokens { … }` and `type(X)`, in `$rule`, and in code.
//!
//! A grammar and all that it imports have one set of names.

use cfg_base::present::{Text, text};
use cfg_base::text::{Edit, Span, is_word_character};
use rustc_hash::FxHashSet;

use super::file::{File, Located};
use super::tokens::{self, Kind, MODIFIERS, is_token_name};
use super::{parser, spell};
use crate::formats::host_code::{Code, length_of_comment};
use crate::identifiers::{Identifier, Namespace};
use crate::{PlacedFile, Source};

#[derive(Debug)]
pub(super) struct Names;

/// What one file has besides the names of rules and tokens. The spans are within its own text.
#[derive(Default)]
struct Surroundings {
    code: Vec<Span>,
    /// The names that no rule or token may share, each with what it is.
    others: Vec<(Span, &'static str)>,
}

/// The attributes that every rule has. `$start` is one even where a rule has that name.
const ATTRIBUTES: [&str; 5] = ["text", "start", "stop", "ctx", "parser"];
const ALTERNATIVE_LABEL: &str = "the label of an alternative";
/// What follows a rule's name, with a capital, in the name of its class.
const CONTEXT: &str = "Context";

impl Namespace for Names {
    fn identifiers(&self, source: &Source) -> Vec<Identifier> {
        let mut found: Vec<_> = grammar_files(source).flat_map(in_rules).collect();
        found.retain(|identifier| &*identifier.name != "EOF");
        let names: FxHashSet<_> = found.iter().map(|identifier| identifier.name.clone()).collect();
        for file in grammar_files(source) {
            for code in Surroundings::of(file.text).code {
                let candidates = in_code(file.text, code).into_iter();
                let known = candidates.filter(|candidate| names.contains(&candidate.name));
                let offset = file.extent.start();
                found.extend(known.map(|one| Identifier { span: one.span.after(offset), ..one }));
            }
        }
        found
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
        for file in grammar_files(source) {
            for (span, what) in Surroundings::of(file.text).others {
                // `# Sum` and the rule `sum` would both have the class `SumContext`.
                let other = span.of(file.text);
                let clashes = if what == ALTERNATIVE_LABEL {
                    uncapitalised(other) == new
                } else {
                    other == new
                };
                if clashes {
                    return Err(source.name_is_taken(other, what, span.after(file.extent.start())));
                }
            }
        }
        let is_defined =
            source.identifiers().iter().any(|one| one.defines && one.names_the_same_as(old));
        if !is_defined
            && let Some(missing) = source
                .file
                .imports
                .unread()
                .iter()
                .find(|path| path.extension().is_some_and(|extension| extension == "g4"))
        {
            return Err(text!(
                "`{name}` may be defined in `{file}`, which is not there to change",
                name = &*old.name,
                file = missing.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            ));
        }
        Ok(())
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

/// Leaves out lists of tokens, which ANTLR generates.
fn grammar_files(source: &Source) -> impl Iterator<Item = PlacedFile<'_>> {
    source.files().filter(|file| {
        file.path.is_none_or(|path| path.extension().is_some_and(|extension| extension == "g4"))
    })
}

/// Lists the names outside code, also those of rules that another file overrides.
fn in_rules(placed: PlacedFile<'_>) -> Vec<Identifier> {
    let Ok(parsed) = parser::parse(placed.text.into()) else { return Vec::new() };
    let file = &File { parsed: &parsed, origin: None };
    let identifier = |span: Span, defines| Identifier {
        defines,
        ..Identifier::used(span.after(placed.extent.start()), span.of(placed.text))
    };
    let mut found: Vec<_> =
        file.declared_tokens.iter().map(|&name| identifier(name, true)).collect();
    for rule in &parsed.rules {
        let commands = rule.alternatives.iter().flat_map(|alternative| &alternative.commands);
        let types = commands
            .filter(|command| command.name == "type")
            .filter_map(|command| command.argument);
        let types = types.filter(|name| is_token_name(name.of(placed.text)));
        let used = Located { file, rule }.names().into_iter().chain(types);
        found.push(identifier(rule.head, true));
        found.extend(used.map(|name| identifier(name, false)));
    }
    found
}

/// Lists what would be the name of a rule or a token in a piece of code, if there is one of that name.
fn in_code(text: &str, span: Span) -> Vec<Identifier> {
    let used = |span: Span| Identifier::used(span, span.of(text));
    let mut found: Vec<_> = attributes(text, span).into_iter().map(used).collect();
    let code = Code::new(text, span);
    for word in code.constants() {
        let is_recognizer = |owner: &str| {
            ["this", "self"].contains(&owner)
                || owner.ends_with("Lexer")
                || owner.ends_with("Parser")
        };
        if word.owner().is_none_or(is_recognizer) {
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

impl Surroundings {
    fn of(text: &str) -> Self {
        let (tokens, _) = tokens::tokenize(text, Span::at(0, text.len()));
        let mut found = Self::default();
        for statement in tokens::statements(text, &tokens) {
            let word = |index: usize| statement.get(index).map_or("", |token| token.span.of(text));
            let colon = statement.iter().position(|token| token.is(Kind::Colon));
            let mut is_in_options = false;
            for (index, token) in statement.iter().enumerate() {
                let before = index.checked_sub(1).map_or("", word);
                let words = |what| {
                    let inside = Code::new(text, token.span);
                    // In `[int n, List<X> all = f()]` and `[n: int]`, a name ends at one of these.
                    let names = inside
                        .words()
                        .filter(|name| [",", "=", ":", "]", "}"].contains(&name.after(1)));
                    names
                        .filter(|name| !["=", ":", "<", "."].contains(&name.before(1)))
                        .map(|name| (name.span, what))
                        .collect::<Vec<_>>()
                };
                match token.kind {
                    Some(Kind::Less | Kind::Greater) => is_in_options = token.is(Kind::Less),
                    Some(Kind::Braces) if before == "channels" => {
                        found.others.extend(words("a channel"))
                    }
                    Some(Kind::Braces) if ["options", "tokens"].contains(&before) => {}
                    Some(Kind::Braces) => found.code.push(token.span),
                    Some(Kind::Arguments) => {
                        found.code.push(token.span);
                        if Some(index) < colon {
                            found.others.extend(words("an attribute of a rule"));
                        }
                    }
                    Some(Kind::Name) if before == "#" => {
                        found.others.push((token.span, ALTERNATIVE_LABEL))
                    }
                    Some(Kind::Name) if colon.is_none() && before == "mode" => {
                        found.others.push((token.span, "a mode"))
                    }
                    Some(Kind::Name)
                        if colon.is_some()
                            && !is_in_options
                            && ["=", "+="].contains(&word(index + 1)) =>
                    {
                        found.others.push((token.span, "a label"));
                    }
                    _ => {}
                }
            }
        }
        found
    }
}

fn uncapitalised(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}
