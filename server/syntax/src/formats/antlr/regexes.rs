//! What each lexer rule matches. The rules that it uses are written out, unless they are recursive.

use cfg_base::limits::{MAX_PATTERN_SIZE, MAX_SIZE_OF_PATTERNS};
use cfg_base::present::{Text, text};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::characters::{self, CharacterSet};
use super::file::{Alternative, Element, ElementKind, Located};
use super::properties;
use crate::ast::Count;
use crate::lexer::{Pattern, Term};

/// The error tells, as a clause, why there is no such regular expression.
type Regex = Result<String, Text>;

/// Writes the body of one rule.
struct Writer<'a, 'p> {
    located: Located<'a>,
    ignores_case: bool,
    /// The regular expressions of the rules that this one uses.
    known: &'p FxHashMap<&'a str, Regex>,
    most_bytes: usize,
    regex: String,
}

/// Writes the rules of one file, within the limit on the size of its patterns.
struct Patterns<'a> {
    /// The option `caseInsensitive` of the file.
    ignores_case: bool,
    /// The rules that neither are recursive nor use one that is.
    regular: FxHashMap<&'a str, Regex>,
    others: FxHashMap<&'a str, Located<'a>>,
    left_recursive: &'a FxHashSet<&'a str>,
    /// How many more bytes may be written.
    room: usize,
}

/// The rules that one recursive pattern has, in the order of their indices.
struct Called<'a, 'p> {
    names: IndexSet<&'a str>,
    /// The rules that are called rather than written out.
    recursive: &'p FxHashMap<&'a str, Located<'a>>,
}

const TOO_LARGE: &str = "is past the size limit for patterns";
const NO_CHARACTER: &str = "[a&&b]";
const ANY_CHARACTER: &str = "(?s:.)";
pub(super) const END_OF_INPUT: &str = r"\z";

/// Returns the pattern of each rule, and none for a fragment. `ignores_case` is the option of their
/// grammar.
pub(super) fn patterns<'a>(
    rules: &[Located<'a>],
    left_recursive: &'a FxHashSet<&'a str>,
    ignores_case: bool,
) -> Vec<Option<Pattern<String>>> {
    let mut patterns = Patterns {
        ignores_case,
        regular: FxHashMap::default(),
        others: rules.iter().map(|&located| (located.name(), located)).collect(),
        left_recursive,
        room: MAX_SIZE_OF_PATTERNS,
    };
    for located in in_order_of_need(rules) {
        let mut writer = patterns.writer(located);
        let outcome = writer.choice(&located.rule.alternatives);
        let regex = writer.regex;
        patterns.room = patterns.room.saturating_sub(regex.len());
        patterns.regular.insert(located.name(), outcome.map(|()| regex));
        patterns.others.remove(located.name());
    }
    rules.iter().map(|&located| (!located.rule.is_fragment).then(|| patterns.of(located))).collect()
}

impl<'a> Patterns<'a> {
    fn of(&mut self, located: Located<'a>) -> Pattern<String> {
        let ignores_case = located.rule.ignores_case.unwrap_or(self.ignores_case);
        match (self.regular.get(located.name()), only_literal(located)) {
            (Some(Ok(_)), Some(codes)) => of_literal(codes, ignores_case),
            (Some(Ok(regex)), None) => Pattern::Regex(regex.clone()),
            (Some(Err(reason)), _) => Pattern::Unmatchable(reason.clone()),
            (None, _) => self.terms(located).map_or_else(Pattern::Unmatchable, Pattern::Recursive),
        }
    }

    /// Returns the body of a rule that is not regular, and then those of all such rules that it needs.
    fn terms(&mut self, root: Located<'a>) -> Result<Vec<Term<String>>, Text> {
        let mut called = Called { names: IndexSet::from([root.name()]), recursive: &self.others };
        let mut terms = Vec::new();
        while let Some(&name) = called.names.get_index(terms.len()) {
            let located = self.others[name];
            let mut writer = self.writer(located);
            let before = writer.most_bytes;
            if self.left_recursive.contains(name) {
                return Err(writer.fault("is left-recursive"));
            }
            if before == 0 {
                return Err(writer.fault(TOO_LARGE));
            }
            let term = writer.choice_term(&located.rule.alternatives, &mut called);
            let used = before - writer.most_bytes + writer.regex.len();
            self.room = self.room.saturating_sub(used);
            terms.push(term?);
        }
        Ok(terms)
    }

    fn writer(&self, located: Located<'a>) -> Writer<'a, '_> {
        Writer {
            located,
            ignores_case: located.rule.ignores_case.unwrap_or(self.ignores_case),
            known: &self.regular,
            most_bytes: self.room.min(MAX_PATTERN_SIZE),
            regex: String::new(),
        }
    }
}

pub(super) fn of_literal(codes: &[u32], ignores_case: bool) -> Pattern<String> {
    let is_exact = !ignores_case || !codes.iter().any(|&it| characters::has_case(it));
    match characters::text_of(codes) {
        Some(text) if is_exact => Pattern::Literal(text),
        _ => Pattern::Regex(literal_regex(codes, ignores_case)),
    }
}

/// Returns the literal of a rule that has nothing else but code.
fn only_literal<'f>(located: Located<'f>) -> Option<&'f [u32]> {
    let [alternative] = &located.rule.alternatives[..] else { return None };
    match &alternative.elements[..] {
        [Element { kind: ElementKind::Literal(codes), .. }, rest @ ..]
            if rest.iter().all(Element::is_code) =>
        {
            Some(codes)
        }
        _ => None,
    }
}

/// Puts each rule after those that it uses, and leaves out those that need a recursive one.
fn in_order_of_need<'f>(rules: &[Located<'f>]) -> Vec<Located<'f>> {
    let indices: FxHashMap<_, _> = rules.iter().enumerate().map(|it| (it.1.name(), it.0)).collect();
    let (mut users, mut needs) = (vec![Vec::new(); rules.len()], vec![0; rules.len()]);
    for (user, located) in rules.iter().enumerate().filter(|it| it.1.rule.mentions.is_empty()) {
        for &used in located.names().iter().filter_map(|&it| indices.get(located.text_of(it))) {
            users[used].push(user);
            needs[user] += 1;
        }
    }
    let mut ready: Vec<_> = (0..rules.len()).filter(|&it| needs[it] == 0).collect();
    let mut ordered = Vec::new();
    while let Some(index) = ready.pop() {
        ordered.push(rules[index]);
        for &user in &users[index] {
            needs[user] -= 1;
            if needs[user] == 0 {
                ready.push(user);
            }
        }
    }
    ordered
}

impl<'a> Writer<'a, '_> {
    /// Makes a term of alternatives that may use recursive rules.
    fn choice_term(
        &mut self,
        alternatives: &[Alternative],
        called: &mut Called<'a, '_>,
    ) -> Result<Term<String>, Text> {
        let mut choices = Vec::new();
        for alternative in alternatives {
            let terms = alternative.elements.iter().map(|element| self.term(element, called));
            choices.push(Term::Sequence(terms.collect::<Result<_, _>>()?));
        }
        Ok(Term::Choice(choices))
    }

    fn term(
        &mut self,
        element: &Element,
        called: &mut Called<'a, '_>,
    ) -> Result<Term<String>, Text> {
        // Each term takes room, even one that writes nothing.
        self.most_bytes = self.most_bytes.saturating_sub(1);
        let name = self.located.text_of(element.span);
        Ok(match &element.kind {
            ElementKind::Name if called.recursive.contains_key(name) => {
                Term::Call(called.names.insert_full(name).0)
            }
            ElementKind::Block(alternatives) => self.choice_term(alternatives, called)?,
            &ElementKind::Repeat { ref operand, count, is_lazy } => {
                Term::Repeat { operand: self.term(operand, called)?.into(), count, is_lazy }
            }
            _ => {
                self.element(element)?;
                self.most_bytes -= self.regex.len();
                Term::Regex(std::mem::take(&mut self.regex))
            }
        })
    }

    /// A group round each alternative keeps the regular expression from being left-factored, which
    /// would change what a lazy repeat matches.
    fn choice(&mut self, alternatives: &[Alternative]) -> Result<(), Text> {
        match alternatives {
            [] => return Err(self.fault("has a syntax error")),
            [only] => return self.sequence(only),
            _ => {}
        }
        for (index, alternative) in alternatives.iter().enumerate() {
            self.regex += if index == 0 { "(?:(" } else { ")|(" };
            self.sequence(alternative)?;
        }
        self.regex += "))";
        Ok(())
    }

    fn sequence(&mut self, alternative: &Alternative) -> Result<(), Text> {
        alternative.elements.iter().try_for_each(|it| self.element(it))
    }

    fn element(&mut self, element: &Element) -> Result<(), Text> {
        match &element.kind {
            ElementKind::Name => match self.located.text_of(element.span) {
                "EOF" => self.regex += END_OF_INPUT,
                name => match self.known.get(name) {
                    Some(regex) => self.regex += regex.as_ref().map_err(Text::clone)?,
                    None => return Err(self.fault("uses a name that has no rule")),
                },
            },
            ElementKind::Literal(codes) => self.regex += &literal_regex(codes, self.ignores_case),
            ElementKind::Set(_) => self.class(std::slice::from_ref(element), "[", NO_CHARACTER)?,
            ElementKind::AnyBut(members) => self.class(members, "[^", ANY_CHARACTER)?,
            ElementKind::Block(alternatives) => self.choice(alternatives)?,
            ElementKind::Repeat { operand, count, is_lazy } => {
                self.regex += "(?:";
                self.element(operand)?;
                self.regex += match *count {
                    Count::OPTIONAL => ")?",
                    Count::ANY => ")*",
                    _ => ")+",
                };
                self.regex += if *is_lazy { "?" } else { "" };
            }
            ElementKind::Action | ElementKind::Predicate => {}
        }
        if self.regex.len() > self.most_bytes {
            return Err(self.fault(TOO_LARGE));
        }
        Ok(())
    }

    fn class(&mut self, members: &[Element], opening: &str, if_empty: &str) -> Result<(), Text> {
        let mut inside = String::new();
        for member in members {
            match &member.kind {
                ElementKind::Literal(codes) => {
                    characters::append_range(&mut inside, [codes[0]; 2], self.ignores_case)
                }
                ElementKind::Set(set) => self.append_set(&mut inside, set)?,
                _ => {}
            }
        }
        self.regex +=
            &if inside.is_empty() { if_empty.to_owned() } else { format!("{opening}{inside}]") };
        Ok(())
    }

    fn append_set(&self, inside: &mut String, set: &CharacterSet) -> Result<(), Text> {
        for &range in &set.ranges {
            characters::append_range(inside, range, self.ignores_case);
        }
        for property in &set.properties {
            let unknown =
                || self.fault(text!("has `{property}`, which is not known here", property));
            *inside += &properties::class(property).ok_or_else(unknown)?;
        }
        Ok(())
    }

    fn fault(&self, what: impl Into<Text>) -> Text {
        text!("the lexer rule `{name}` {what}", name = self.located.name(), what = what.into())
    }
}

fn literal_regex(codes: &[u32], ignores_case: bool) -> String {
    let mut regex = String::new();
    for &code in codes {
        match char::from_u32(code) {
            None => regex += NO_CHARACTER,
            Some(_) if ignores_case && characters::has_case(code) => {
                regex.push('[');
                characters::append_range(&mut regex, [code; 2], true);
                regex.push(']');
            }
            Some(c) => characters::append_character(&mut regex, c),
        }
    }
    regex
}
