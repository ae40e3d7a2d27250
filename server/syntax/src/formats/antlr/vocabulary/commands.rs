//! What follows the `->` of a lexer rule: `skip`, `more`, `type`, `channel` and the changes of mode.
//! Of actions and predicates, all that is known is which rules have them.

use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::formats::antlr::file::{Element, ElementKind, File, Located};
use crate::formats::antlr::tokens::is_token_name;
use crate::lexer::{Command, Mode, ModeChange};

/// The names of a lexer's modes, in the order of their numbers.
pub(super) struct Modes<'f>(IndexSet<&'f str>);

/// All that the commands of one rule say.
pub(super) struct Effect<'f> {
    /// The token that the parser gets, if any.
    pub(super) token: Option<&'f str>,
    /// The argument of the last `type` command.
    pub(super) type_name: Option<Span>,
    pub(super) command: Command,
    /// Why the rule cannot be followed, as a clause.
    pub(super) obstacle: Option<Text>,
}

const DEFAULT_MODE: &str = "DEFAULT_MODE";

impl<'f> Modes<'f> {
    /// A mode of an imported lexer is merged with the one of the same name.
    pub(super) fn new(lexer: &'f [File<'f>]) -> Self {
        let declared =
            lexer.iter().flat_map(|file| file.modes.iter().map(|name| name.of(&file.text)));
        Self([DEFAULT_MODE].into_iter().chain(declared).collect())
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'f str> {
        self.0.iter().copied()
    }

    /// Returns the mode that is declared last above the rule.
    pub(super) fn of(&self, located: Located<'_>) -> Mode {
        let modes = &located.file.modes;
        let above = &modes[..modes.partition_point(|&name| name < located.rule.head)];
        above.last().and_then(|&name| self.named(located.text_of(name))).unwrap_or(Mode::INITIAL)
    }

    /// Takes a mode's number for its name too.
    fn named(&self, name: &str) -> Option<Mode> {
        let number = self.0.get_index_of(name).or_else(|| name.parse().ok());
        number.filter(|&number| number < self.0.len()).map(Mode)
    }
}

impl<'f> Effect<'f> {
    /// Returns the effect of each rule of a lexer.
    pub(super) fn of_all(
        rules: &[Located<'f>],
        lexer: &[File<'_>],
        modes: &Modes<'_>,
    ) -> Vec<Self> {
        let has_lexer_code = lexer.iter().any(|file| file.has_lexer_code);
        let guarded = guarded(rules);
        let effect = |&located: &Located<'f>| {
            // A predicate holds wherever its rule is used, but only the token's own actions run.
            let acts = |element: &Element| {
                matches!(element.kind, ElementKind::Action)
                    && located.text_of(element.span).contains(char::is_alphanumeric)
            };
            let mut effect = Self::of(located, modes);
            effect.command.has_code = !located.rule.is_fragment
                && (has_lexer_code
                    || guarded.contains(located.name())
                    || located.elements().into_iter().any(acts));
            effect
        };
        rules.iter().map(effect).collect()
    }

    fn of(located: Located<'f>, modes: &Modes<'_>) -> Self {
        let mut token = Some(located.name());
        let mut type_name = None;
        let mut command = Command::default();
        let mut fault = None;
        for written in located.rule.alternatives.iter().flat_map(|choice| &choice.commands) {
            let argument = written.argument.map_or("", |span| located.text_of(span));
            match written.name {
                // ANTLR keeps these three in one variable, so the last of them holds.
                "skip" | "more" | "type" => {
                    token = written.argument.map(|_| argument);
                    type_name = written.argument.or(type_name);
                    command.continues = written.name == "more";
                }
                "channel" => {
                    command.hides = Some(!["0", "DEFAULT_TOKEN_CHANNEL"].contains(&argument));
                }
                "popMode" => command.mode_changes.push(ModeChange::Pop),
                name => {
                    let change = if name == "mode" { ModeChange::Set } else { ModeChange::Push };
                    match modes.named(argument) {
                        Some(mode) => command.mode_changes.push(change(mode)),
                        None => {
                            fault = Some(text!("names `{argument}`, which is no mode", argument))
                        }
                    }
                }
            }
        }
        // A whole token on another channel is as good as skipped.
        if !command.continues && command.hides == Some(true) {
            token = None;
            command.hides = None;
        }
        if token.is_some_and(|name| name == "EOF" || !is_token_name(name)) {
            fault = Some(text!("has a `type` that is no lexer rule's"));
        }
        // The commands of a fragment are never run.
        if located.rule.is_fragment {
            token = None;
            fault = None;
        }
        let obstacle =
            fault.map(|what| text!("the lexer rule `{name}` {what}", name = located.name(), what));
        Self { token, type_name, command, obstacle }
    }
}

/// Finds the rules that have a predicate, or use a rule that has one.
fn guarded<'f>(rules: &[Located<'f>]) -> FxHashSet<&'f str> {
    let is_predicate = |element: &Element| matches!(element.kind, ElementKind::Predicate);
    let with_own = rules.iter().filter(|located| located.elements().into_iter().any(is_predicate));
    let mut pending = Vec::from_iter(with_own.map(|located| located.name()));
    let mut users = FxHashMap::<_, Vec<_>>::default();
    for &located in rules.iter().filter(|_| !pending.is_empty()) {
        for used in located.names() {
            users.entry(located.text_of(used)).or_default().push(located.name());
        }
    }
    let mut guarded = FxHashSet::default();
    while let Some(name) = pending.pop() {
        guarded.insert(name);
        pending.extend(users.remove(name).into_iter().flatten());
    }
    guarded
}
