//! What each lexer rule matches, with the rules that it uses written out.

use cfg_base::limits::{MAX_PATTERN_SIZE, MAX_SIZE_OF_PATTERNS};
use cfg_base::present::{Text, text};
use rustc_hash::FxHashMap;

use super::characters::{self, CharacterSet};
use super::file::{Alternative, Element, ElementKind, Located};
use crate::ast::Count;
use crate::lexer::Pattern;

/// The error tells, as a clause, why there is no such regular expression.
type Regex = Result<String, Text>;

struct Writer<'a> {
    located: Located<'a>,
    ignores_case: bool,
    /// It has every rule that this one uses.
    known: &'a FxHashMap<&'a str, Regex>,
    most_bytes: usize,
    regex: String,
}

const NO_CHARACTER: &str = "[a&&b]";
const ANY_CHARACTER: &str = "(?s:.)";
pub(super) const END_OF_INPUT: &str = r"\z";

/// Returns the pattern of each rule. `ignores_case` is the option of their grammar.
pub(super) fn patterns(rules: &[Located<'_>], ignores_case: bool) -> Vec<Pattern<String>> {
    let (mut known, mut room) = (FxHashMap::default(), MAX_SIZE_OF_PATTERNS);
    for located in in_order_of_need(rules) {
        let mut writer = Writer {
            located,
            ignores_case: located.rule.ignores_case.unwrap_or(ignores_case),
            known: &known,
            most_bytes: room.min(MAX_PATTERN_SIZE),
            regex: String::new(),
        };
        let outcome = writer.choice(&located.rule.alternatives);
        let regex = writer.regex;
        room = room.saturating_sub(regex.len());
        known.insert(located.name(), outcome.map(|()| regex));
    }
    let pattern = |located: &Located<'_>| {
        let ignores_case = located.rule.ignores_case.unwrap_or(ignores_case);
        match (known.remove(located.name()), only_literal(*located)) {
            (Some(Ok(_)), Some(codes)) => of_literal(codes, ignores_case),
            (Some(Ok(regex)), None) => Pattern::Regex(regex),
            (Some(Err(reason)), _) => Pattern::Unmatchable(reason),
            (None, _) => Pattern::Unmatchable(text!(
                "the lexer rule `{name}` is recursive, or uses one that is",
                name = located.name()
            )),
        }
    };
    rules.iter().map(pattern).collect()
}

pub(super) fn of_literal(codes: &[u32], ignores_case: bool) -> Pattern<String> {
    let is_exact = !ignores_case || !codes.iter().any(|&it| characters::has_case(it));
    match characters::text_of(codes) {
        Some(text) if is_exact => Pattern::Literal(text),
        _ => Pattern::Regex(literal_regex(codes, ignores_case)),
    }
}

/// A parser rule can write such a rule's literal for its name. Code may follow the literal.
pub(super) fn only_literal<'f>(located: Located<'f>) -> Option<&'f [u32]> {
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

impl Writer<'_> {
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
            ElementKind::Action => {}
            ElementKind::Predicate => return Err(self.fault("has a predicate")),
        }
        if self.regex.len() > self.most_bytes {
            return Err(self.fault("is past the size limit for patterns"));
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
            if regex_syntax::parse(property).is_err() {
                return Err(
                    self.fault(text!("has `{property}`, which is not known here", property))
                );
            }
            *inside += property;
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
