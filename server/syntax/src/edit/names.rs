//! Names for new nonterminals that suit the file: `E'`, `Z`, `Expr_tail`.

use cfg_base::present::name_of_mark;
use cfg_base::text::is_word_character;
use cfg_theory::{Grammar, IdVec, NonterminalId, Origin, Role, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Editor;
use crate::style::Notation;

/// Invents a free name for each new nonterminal, and remembers it.
pub(super) struct Namer<'a> {
    editor: &'a Editor<'a>,
    grammar: &'a Grammar,
    /// The written nonterminal that each one stems from.
    roots: IdVec<NonterminalId, NonterminalId>,
    /// The prime of `E'`, or `None` where the file's other readers would refuse one.
    prime: Option<char>,
    uses_letters: bool,
    separator: char,
    taken: FxHashSet<String>,
    /// Every word of a file with a fixed syntax, in lower case. A label, an alias or a name in another
    /// case can clash with a rule there.
    words: FxHashSet<String>,
    given: FxHashMap<NonterminalId, String>,
    /// The last number tried after each stem.
    numbers: FxHashMap<String, usize>,
}

impl<'a> Namer<'a> {
    pub(super) fn new(editor: &'a Editor<'a>, grammar: &'a Grammar) -> Self {
        let Editor { habits, spelling, .. } = editor;
        let written = || {
            editor
                .grammar
                .nonterminals()
                .filter(|&nonterminal| !editor.is_helper(nonterminal))
                .map(|nonterminal| grammar.name(nonterminal))
        };
        let own_prime = written()
            .find_map(|name| name.chars().next_back().filter(|last| habits.primes.contains(last)));
        let prime = own_prime.or(habits.prefers_primes.then_some('\''));
        let is_in_use = |&mark: &char| written().any(|name| name.trim_matches(mark).contains(mark));
        let separator = ['_', '-', ' ']
            .into_iter()
            .filter(|&mark| mark != ' ' || habits.names_may_hold_spaces)
            .find(is_in_use)
            .unwrap_or(spelling.naming.joiner);
        let mut roots = IdVec::default();
        for nonterminal in grammar.nonterminals() {
            let root = match grammar.origin(nonterminal) {
                Origin::Written => None,
                Origin::Helper => editor
                    .map
                    .rule_at(editor.map.home_of(nonterminal).start())
                    .map(|rule| rule.head),
                Origin::Derived { from, .. } => roots.get(from).copied(),
            };
            roots.push(root.unwrap_or(nonterminal));
        }
        Self {
            editor,
            grammar,
            roots,
            prime,
            uses_letters: editor.style.notation == Notation::Compact
                || (habits.has_letter_heads && prime.is_some()),
            separator,
            taken: FxHashSet::default(),
            words: if habits.has_fixed_syntax {
                words_of(&editor.text_with_imports())
            } else {
                FxHashSet::default()
            },
            given: FxHashMap::default(),
            numbers: FxHashMap::default(),
        }
    }

    pub(super) fn name(&mut self, nonterminal: NonterminalId) -> String {
        let name = self.given.remove(&nonterminal).unwrap_or_else(|| self.invent(nonterminal));
        self.given.insert(nonterminal, name.clone());
        name
    }

    fn invent(&mut self, nonterminal: NonterminalId) -> String {
        let root = &self.stem_of(self.roots[nonterminal]);
        let role = match self.grammar.origin(nonterminal) {
            Origin::Derived { role, .. } => role,
            Origin::Written | Origin::Helper => return self.name_helper(nonterminal, root),
        };
        let takes_prime = matches!(role, Role::Start | Role::Tail | Role::Rest | Role::NonEmpty);
        let primed = self.prime.filter(|_| takes_prime).into_iter().flat_map(|prime| {
            let stem = root.trim_end_matches(self.editor.habits.primes);
            [format!("{stem}{prime}"), format!("{stem}{prime}{prime}")]
        });
        if let Some(name) = self.first_free(primed) {
            return name;
        }
        if self.uses_letters {
            return self.letter(role);
        }
        let word = match role {
            // The new start symbol has taken the fixed name, and this has the old one's rules.
            Role::Start if self.editor.has_fixed_start() => "body",
            Role::Start => "start",
            Role::Tail => "tail",
            Role::Rest => return self.name_part(&[root, "rest"]),
            Role::Part => return self.name_part(&[root, "part"]),
            Role::Base => "base",
            Role::NonEmpty => "nonempty",
            Role::Level => "level",
            Role::Closed => "closed",
            Role::Open => "open",
            Role::Terminal(terminal) => {
                let prefix = if root.starts_with(char::is_lowercase) { "t" } else { "T" };
                return self.name_part(&[prefix, &self.word_for(terminal.into())]);
            }
            Role::After(corner) => return self.numbered(&[root, "after", &self.word_for(corner)]),
        };
        self.numbered(&[root, word])
    }

    /// Among bare heads a new name has no brackets, so it cannot start as `<a b>` does.
    fn stem_of(&self, root: NonterminalId) -> String {
        let (editor, name) = (self.editor, self.grammar.name(root));
        let is_bracketed = editor.map.has_rule(root) && editor.spell(root) != name;
        if is_bracketed && editor.spell_new(name) == name {
            self.plain_word(name)
        } else {
            name.to_owned()
        }
    }

    fn name_helper(&mut self, helper: NonterminalId, root: &str) -> String {
        let Some(construct) = self.editor.map.helpers.get(&helper) else {
            return self.numbered(&[root]);
        };
        let word = construct.count.word();
        let stem = match &construct.alternatives.concat()[..] {
            &[only] if !self.editor.is_helper(only) => self.word_for(only),
            _ => root.to_owned(),
        };
        self.name_part(&[&stem, word])
    }

    fn letter(&mut self, role: Role) -> String {
        let favourites = match role {
            Role::Terminal(terminal) => self.grammar.name(terminal).to_ascii_uppercase(),
            Role::Level => "TFGH".to_owned(),
            Role::Base => "Z".to_owned(),
            Role::Closed => "M".to_owned(),
            Role::Open => "U".to_owned(),
            _ => String::new(),
        };
        // I and O look like digits.
        let letters = favourites
            .chars()
            .filter(char::is_ascii_uppercase)
            .chain("XYZWVUTRQPNMLKJHGFEDCBA".chars());
        self.first_free(letters.map(String::from))
            .unwrap_or_else(|| self.with_number("X".to_owned(), 0))
    }

    fn name_part(&mut self, words: &[&str]) -> String {
        let (stem, prefix) = (self.joined(words), self.editor.extension.prefix_of_parts());
        self.free(format!("{prefix}{}", stem.strip_prefix(prefix).unwrap_or(&stem)))
    }

    fn numbered(&mut self, words: &[&str]) -> String {
        self.free(self.joined(words))
    }

    fn joined(&self, words: &[&str]) -> String {
        let editor = self.editor;
        let stem_of = |word: &&str| {
            if editor.extension.is_stem(word) {
                word.trim_end_matches(editor.habits.primes).to_owned()
            } else {
                self.plain_word(word)
            }
        };
        let words: Vec<_> = words.iter().map(stem_of).collect();
        (editor.spelling.naming.rule)(&words.join(&self.separator.to_string()))
    }

    fn free(&mut self, stem: String) -> String {
        self.first_free([stem.clone()].into_iter()).unwrap_or_else(|| self.with_number(stem, 1))
    }

    fn with_number(&mut self, stem: String, after: usize) -> String {
        let mut number = self.numbers.get(&stem).copied().unwrap_or(after);
        loop {
            number += 1;
            if let Some(name) = self.first_free([format!("{stem}{number}")].into_iter()) {
                self.numbers.insert(stem, number);
                return name;
            }
        }
    }

    fn first_free(&mut self, mut candidates: impl Iterator<Item = String>) -> Option<String> {
        let old = &self.editor.grammar;
        let free = candidates.find(|name| {
            old.nonterminal_named(name).is_none()
                && old.terminal_named(name).is_none()
                && !self.taken.contains(name)
                && !self.words.contains(&name.to_lowercase())
                && !self.editor.spelling.naming.is_reserved(name)
        })?;
        self.taken.insert(free.clone());
        if self.editor.habits.has_fixed_syntax {
            self.words.insert(free.to_lowercase());
        }
        Some(free)
    }

    fn word_for(&self, symbol: Symbol) -> String {
        let name =
            self.grammar.name(symbol.nonterminal().map_or(symbol, |id| self.roots[id].into()));
        self.plain_word(name)
    }

    /// Keeps letters, digits and the file's own separator only, which all its readers can read.
    fn plain_word(&self, name: &str) -> String {
        let is_plain = |c: char| is_word_character(c) && (c.is_alphanumeric() || c == '_');
        let words: Vec<_> = if name.contains(is_plain) {
            name.split(|c| !is_plain(c)).filter(|word| !word.is_empty()).collect()
        } else {
            name.chars().take(3).map(name_of_mark).collect()
        };
        words.join(&self.separator.to_string())
    }
}

fn words_of(text: &str) -> FxHashSet<String> {
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let with_hyphens = text.split(|c| !is_in_name(c) && c != '-');
    with_hyphens.chain(text.split(|c| !is_in_name(c))).map(str::to_lowercase).collect()
}
