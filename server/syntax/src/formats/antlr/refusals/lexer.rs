//! The names of tokens, modes and channels, and the commands and literals that use them.

use cfg_base::present::text;
use cfg_base::text::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use crate::formats::antlr::file::{Command, ElementKind, File, FileKind, Located};

/// The constants that every generated lexer has.
const CONSTANTS: [&str; 8] = [
    "DEFAULT_MODE",
    "DEFAULT_TOKEN_CHANNEL",
    "EOF",
    "HIDDEN",
    "MAX_CHAR_VALUE",
    "MIN_CHAR_VALUE",
    "MORE",
    "SKIP",
];

/// The names that a lexer's commands can use.
struct Names<'f> {
    tokens: FxHashSet<&'f str>,
    modes: FxHashSet<&'f str>,
    channels: FxHashSet<&'f str>,
}

impl<'f> Checker<'_, 'f> {
    pub(super) fn check_lexer(&mut self) {
        let names = self.lexer_names();
        self.check_declarations(&names);
        self.check_literals();
        for &located in self.lexer_rules {
            let name = located.name();
            if CONSTANTS.contains(&name) {
                self.refuse(
                    located.file,
                    located.rule.head,
                    text!("a rule named `{name}`, which it reserves", name),
                );
            }
            // A file that is missing might declare any name.
            if self.files.missing.is_none() {
                for command in located.rule.alternatives.iter().flat_map(|choice| &choice.commands)
                {
                    self.check_command(located, command, &names);
                }
            }
        }
    }

    fn lexer_names(&self) -> Names<'f> {
        let lexer = self.files.lexer();
        let declared = |list: fn(&'f File<'f>) -> &'f [Span]| {
            lexer.iter().flat_map(move |file| list(file).iter().map(|name| name.of(&file.text)))
        };
        let rules = self.lexer_rules.iter().filter(|located| located.rule.defines_token());
        // The `tokens { … }` of a combined grammar are for its parser alone.
        let listed =
            declared(|file| &file.declared_tokens).filter(|_| lexer[0].kind == FileKind::Lexer);
        Names {
            tokens: rules.map(|located| located.name()).chain(listed).collect(),
            modes: declared(|file| &file.modes).collect(),
            channels: declared(|file| &file.channels).collect(),
        }
    }

    /// Modes and channels become constants of one class, with the tokens.
    fn check_declarations(&mut self, names: &Names<'_>) {
        for file in self.files.lexer() {
            let modes = file.modes.iter().map(|&span| ("mode", span));
            for (kind, span) in modes.chain(file.channels.iter().map(|&span| ("channel", span))) {
                let name = span.of(&file.text);
                let why = if CONSTANTS.contains(&name) && (kind, name) != ("mode", "DEFAULT_MODE") {
                    "it reserves that name"
                } else if names.tokens.contains(name) {
                    "a token has that name"
                } else if kind == "channel" && names.modes.contains(name) {
                    "a mode has that name"
                } else {
                    continue;
                };
                self.refuse(
                    file,
                    span,
                    text!("a {kind} named `{name}`, since {why}", kind, name, why),
                );
            }
        }

        // An imported lexer may add the rules of a mode.
        let [file] = self.files.lexer() else { return };
        for (index, &mode) in file.modes.iter().enumerate() {
            let below = &file.rules[file.rules.partition_point(|rule| rule.head < mode)..];
            let next = file.modes.get(index + 1);
            let mut own = below.iter().take_while(|rule| next.is_none_or(|&next| rule.head < next));
            if file.kind == FileKind::Lexer && own.all(|rule| rule.is_fragment) {
                self.refuse(file, mode, text!("a mode without a rule that makes a token"));
            }
        }
    }

    fn check_command(&mut self, located: Located<'f>, command: &Command, names: &Names<'_>) {
        // With a capital, as in `Channel(X)`, the argument goes into the generated code unchecked.
        let is_checked = located.text_of(command.span) == command.name;
        let Some(span) = command.argument.filter(|_| is_checked) else { return };
        let name = located.text_of(span);
        let borrows_tokens = self.files.lexer()[0].vocabulary.is_some();
        let (is_known, what) = match command.name {
            "type" => (
                name == "EOF" || names.tokens.contains(name) || borrows_tokens,
                text!(
                    "token; give it a rule, or in a lexer grammar list it in `{list}`",
                    list = "tokens { … }"
                ),
            ),
            "channel" => (
                ["HIDDEN", "DEFAULT_TOKEN_CHANNEL"].contains(&name)
                    || names.channels.contains(name),
                text!(
                    "channel; use `HIDDEN`, or in a lexer grammar list it in `{list}`",
                    list = "channels { … }"
                ),
            ),
            _ => (name == "DEFAULT_MODE" || names.modes.contains(name), text!("mode")),
        };
        if !is_known && name.parse::<u32>().is_err() {
            self.refuse(located.file, span, text!("`{name}`, which is no {what}", name, what));
        }
    }

    /// A literal in a parser rule stands for the one lexer rule that is just that literal.
    fn check_literals(&mut self) {
        let mut owners = FxHashMap::<_, Vec<_>>::default();
        for &located in self.lexer_rules {
            if let Some(literal) = located.rule.alias() {
                owners.entry(located.text_of(literal.span)).or_default().push(located.name());
            }
        }
        owners.retain(|_, names| names.len() > 1);
        for &located in self.parser_rules.iter().filter(|_| !owners.is_empty()) {
            for element in located.elements() {
                let literal = located.text_of(element.span);
                if let ElementKind::Literal(_) = element.kind
                    && let Some([one, other, ..]) = owners.get(literal).map(Vec::as_slice)
                {
                    let what = text!(
                        "`{literal}` here, since both `{one}` and `{other}` are just that; write one of those names",
                        literal,
                        one = *one,
                        other = *other
                    );
                    self.refuse(located.file, element.span, what);
                }
            }
        }
    }
}
