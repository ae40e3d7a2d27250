//! Builds the `Ast`. The conventions say how to read each piece.

mod levels;

use std::ops::Range;

use self::levels::{Declarer, is_mark};
use super::bodies::{Piece, depth_change, span_of, split_tag, stray_pieces};
use super::conventions::Conventions;
use super::evidence::Evidence;
use super::expressions::{Element, Parser};
use super::hierarchy::{self, GeneralRule};
use super::listings::{ListingKind, Listings};
use super::meaning::{Dictionary, Meaning, is_lone_sign};
use super::patterns;
use super::skeleton::{DefinitionText, Stray};
use super::tokens::TokenKind;
use super::words::{Word, bare_name, is_fraction, is_whole_number};
use crate::present::text;
use crate::syntax::ast::{
    Alternative, Ast, BrokenText, Declaration, Definition, Expression, ExpressionKind, Lexing,
    Matcher, NameId, NameKind, Reference, Rule, Tag, TagKind,
};
use crate::syntax::formats::fault::{Fault, RepeatLimit};
use crate::syntax::problem::{Problem, ReadFailure};
use crate::syntax::style::Notation;
use crate::text::Span;
use crate::text::encoding::stray_byte;

struct Builder<'a> {
    evidence: &'a Evidence<'a>,
    dictionary: Dictionary<'a>,
    ast: &'a mut Ast,
    problems: &'a mut Vec<Problem>,
    /// A head shares one name with its uses. These match `Names::heads` one for one.
    head_names: Vec<Option<NameId>>,
    /// For each spelling that has been looked up, this has its part of `meanings`.
    looked_up: Vec<Option<Range<usize>>>,
    /// The spans count from the start of the spelling.
    meanings: Vec<(Span, Element)>,
    /// This is reused for every alternative.
    elements: Vec<(Span, Element)>,
    repeats: RepeatLimit,
    /// Some rule has a fraction before its head, so all numbers there are weights.
    has_leading_weights: bool,
    /// Each `%prec` comes with the index of its alternative.
    marks: Vec<(usize, Span)>,
}

/// Returns the prose, which it passes over.
pub(super) fn build(
    evidence: &Evidence<'_>,
    conventions: &Conventions,
    listings: &Listings,
    ast: &mut Ast,
    problems: &mut Vec<Problem>,
) -> Result<Vec<Span>, ReadFailure> {
    let Evidence { text, skeleton, bodies, names, .. } = evidence;
    ast.lexing = if conventions.scannerless { Lexing::Characters } else { Lexing::Contextual };
    ast.rules.reserve(skeleton.rules.len());
    ast.alternatives.reserve(skeleton.rules.len());
    ast.expressions.reserve(bodies.piece_count());
    ast.names.reserve(bodies.spellings.len() + 1);
    let mut labels = skeleton.rules.iter().filter_map(|it| it.label);
    let mut builder = Builder {
        evidence,
        dictionary: Dictionary { names, conventions },
        ast,
        problems,
        head_names: vec![None; names.heads.len()],
        looked_up: vec![None; bodies.spellings.len()],
        meanings: Vec::with_capacity(bodies.spellings.len()),
        elements: Vec::new(),
        marks: Vec::new(),
        repeats: RepeatLimit::default(),
        has_leading_weights: labels.any(|it| is_fraction(number_in(it.of(text)))),
    };
    builder.add_definitions(listings);
    for index in 0..skeleton.rules.len() {
        builder.add_rule(index)?;
    }
    builder.add_declarations(listings);
    let mut prose = listings.other_sets.clone();
    let mut general_rules = Vec::new();
    for stray in &skeleton.strays {
        if conventions.prose && builder.is_prose(stray) {
            prose.push(stray.span);
        } else if let Some(rule) = builder.add_general_rule(stray) {
            general_rules.push(rule);
        } else {
            builder.add_broken_line(stray);
        }
    }
    let marks = builder.marks;
    problems.extend(hierarchy::problem(text, ast, &general_rules));
    Declarer { text, names, ast, problems }.declare(&skeleton.levels, &marks);
    prose.sort();
    Ok(prose)
}

impl Builder<'_> {
    fn add_rule(&mut self, index: usize) -> Result<(), ReadFailure> {
        let (evidence, conventions) = (self.evidence, self.dictionary.conventions);
        let (rule, body) = (&evidence.skeleton.rules[index], &evidence.bodies.rules[index]);
        let head = self.head(rule.head);
        let (mut lead, mut rest) = (rule.arrow, evidence.bodies.of(body));
        let end = body.terminator.or(span_of(rest)).unwrap_or(rule.arrow);
        if conventions.leading_bars
            && let Some(bar) = evidence.leading_bar(index)
        {
            (lead, rest) = (bar, &rest[1..]);
        }
        let is_weight =
            |it: &Span| self.has_leading_weights && !number_in(it.of(evidence.text)).is_empty();
        let mut leading_weight =
            rule.label.filter(is_weight).map(|span| Tag { span, kind: TagKind::Weight });
        let first = self.ast.alternatives.len();
        loop {
            let bar = self.next_bar(rest);
            let written = &rest[..bar.unwrap_or(rest.len())];
            let (pieces, tag) = match written.last() {
                Some(last) if is_mark(evidence.text, last) => (written, None),
                _ => split_tag(written),
            };
            let (pieces, mark) = match pieces.split_last() {
                Some((last, symbols)) if is_mark(evidence.text, last) => (symbols, Some(last.span)),
                _ => (pieces, None),
            };
            self.marks.extend(mark.map(|it| (self.ast.alternatives.len(), it)));
            let span = span_of(pieces).unwrap_or(Span::empty(lead.end()));
            let tag = tag.map(|span| Tag { span, kind: kind_of_tag(span.of(evidence.text)) });
            let body = match self.add_expressions(pieces, span) {
                Ok(body) => Some(body),
                Err(Fault::Limit(failure)) => return Err(failure),
                Err(Fault::Syntax(problem)) => {
                    self.problems.push(problem);
                    let mentions = self.mentions(pieces);
                    self.ast.broken.push(BrokenText {
                        span,
                        head: Some(head),
                        starts_rule: false,
                        mentions,
                    });
                    None
                }
            };
            self.ast.alternatives.push(Alternative {
                lead,
                span,
                tag: tag
                    .or(leading_weight.take())
                    .or(mark.map(|span| Tag { span, kind: TagKind::Precedence })),
                body,
            });
            let Some(bar) = bar else { break };
            (lead, rest) = (rest[bar].span, &rest[bar + 1..]);
        }
        self.ast.rules.push(Rule {
            span: rule.label.unwrap_or(head.span).cover(end),
            head,
            arrow: rule.arrow,
            terminator: body.terminator,
            alternatives: first..self.ast.alternatives.len(),
        });
        Ok(())
    }

    /// The rules of one head mostly stand together, which saves looking it up.
    fn head(&mut self, word: Word) -> Reference {
        let text = self.evidence.text;
        match self.ast.rules.last().filter(|it| it.head.span.of(text) == word.span.of(text)) {
            Some(above) => Reference { span: word.span, name: above.head.name },
            None => Reference { span: word.span, name: self.nonterminal(&word.name(text)) },
        }
    }

    fn nonterminal(&mut self, name: &str) -> NameId {
        let mut add = || self.ast.add_name(name, NameKind::Nonterminal);
        match self.evidence.names.heads.get_index_of(name) {
            Some(index) => *self.head_names[index].get_or_insert_with(add),
            None => add(),
        }
    }

    fn reference(&mut self, word: Word, kind: NameKind) -> Reference {
        Reference { span: word.span, name: self.ast.add_name(word.name(self.evidence.text), kind) }
    }

    /// Finds the first bar outside EBNF's brackets.
    fn next_bar(&self, pieces: &[Piece]) -> Option<usize> {
        if self.dictionary.conventions.notation != Notation::Ebnf {
            return pieces.iter().position(Piece::is_bar);
        }
        let mut depth = 0;
        for (index, piece) in pieces.iter().enumerate() {
            let written = self.evidence.written(piece);
            if piece.is_bar() && depth == 0 {
                return Some(index);
            }
            if piece.kind == TokenKind::Punctuation && !self.evidence.names.is_declared(written) {
                depth = (depth + depth_change(written)).max(0);
            }
        }
        None
    }

    fn add_expressions(&mut self, pieces: &[Piece], span: Span) -> Result<Range<u32>, Fault> {
        if let Some(problem) = self.fault_in(pieces) {
            return Err(Fault::Syntax(problem));
        }
        let (text, start) = (self.evidence.text, self.ast.expressions.len() as u32);
        let is_ebnf = self.dictionary.conventions.notation == Notation::Ebnf;
        self.elements.clear();
        if self.dictionary.spells_empty(span.of(text)) {
            self.elements.push((span, Element::Empty));
        } else if is_ebnf && is_lone_sign(span.of(text)) {
            let name = self.ast.add_name(span.of(text), NameKind::Terminal);
            self.elements.push((span, Element::Symbol(name)));
        } else {
            pieces.iter().for_each(|piece| self.add_elements(piece));
        }
        if is_ebnf {
            self.name_lone_signs();
            let repeats = &mut self.repeats;
            let parser =
                Parser { text, dictionary: self.dictionary, rest: &self.elements, repeats };
            self.ast.expressions.extend(parser.alternative()?);
        } else {
            self.ast.expressions.extend(self.elements.iter().filter_map(|&(span, element)| {
                match element {
                    Element::Symbol(name) => {
                        Some(Expression { span, kind: ExpressionKind::Symbol(name) })
                    }
                    Element::Empty => Some(Expression { span, kind: ExpressionKind::Empty }),
                    Element::Operator(_) => None,
                }
            }));
        }
        Ok(start..self.ast.expressions.len() as u32)
    }

    /// In `(+ | -)`, the `+` is all of an alternative, and so repeats nothing. In a file that
    /// quotes no punctuation, it is rather a sign that the brackets are terminals too.
    fn name_lone_signs(&mut self) {
        if self.dictionary.conventions.is_gbnf || !self.evidence.quoting.punctuation {
            return;
        }
        for index in 1..self.elements.len() {
            if let [
                (_, Element::Operator(before @ ('(' | '[' | '{' | '|'))),
                (span, sign @ Element::Operator('+' | '*')),
                (_, Element::Operator(after @ (')' | ']' | '}' | '|'))),
                ..,
            ] = &mut self.elements[index - 1..]
                && [*before, *after].contains(&'|')
            {
                let name = self.ast.add_name(span.of(self.evidence.text), NameKind::Terminal);
                *sign = Element::Symbol(name);
            }
        }
    }

    fn add_elements(&mut self, piece: &Piece) {
        let known = self.looked_up[piece.spelling as usize].clone();
        let range = known.unwrap_or_else(|| self.look_up(piece));
        let start = piece.span.start();
        self.elements
            .extend(self.meanings[range].iter().map(|&(span, it)| (span.after(start), it)));
    }

    fn look_up(&mut self, piece: &Piece) -> Range<usize> {
        let start = self.meanings.len();
        for (span, meaning) in self.dictionary.look_up(piece.kind, self.evidence.written(piece)) {
            let element = match meaning {
                Meaning::Symbol(kind, name) => {
                    let word = Word { span: span.after(piece.span.start()), kind: piece.kind };
                    (span, Element::Symbol(self.add_symbol(word, &name, kind)))
                }
                Meaning::Empty => (span, Element::Empty),
                Meaning::Operator(operator) => (span, Element::Operator(operator)),
            };
            self.meanings.push(element);
        }
        self.looked_up[piece.spelling as usize].insert(start..self.meanings.len()).clone()
    }

    /// Also adds what a terminal matches, unless that is its name.
    fn add_symbol(&mut self, word: Word, name: &str, kind: NameKind) -> NameId {
        let Evidence { text, quoting, bodies, .. } = self.evidence;
        if kind == NameKind::Nonterminal {
            return self.nonterminal(name);
        }
        // `"[a-z]"` is not the pattern `[a-z]`, so beside that its name keeps the quotes.
        let is_pattern =
            |it: &TokenKind| matches!(it, TokenKind::CharacterClass | TokenKind::Pattern);
        let name = match word.kind == TokenKind::Quoted
            && bodies.spellings.get(name).is_some_and(is_pattern)
        {
            true => word.span.of(text),
            false => name,
        };
        let is_in_capitals = name.len() > 1 && !name.contains(char::is_lowercase);
        let is_opaque = word.kind == TokenKind::Name
            && name.starts_with(char::is_alphabetic)
            && (is_in_capitals || (quoting.anything && self.ast.lexing != Lexing::Characters));
        let id = self.ast.add_name(name, if is_opaque { NameKind::Opaque } else { kind });
        let matcher = match self.dictionary.conventions.is_gbnf {
            true => patterns::gbnf_matcher(word.span.of(text)),
            false => patterns::matcher(word.kind, word.span.of(text), name),
        };
        if let Some(matcher) = matcher {
            let may_be_empty = word.kind == TokenKind::CharacterClass;
            self.ast.definitions.push(Definition {
                terminal: Some(id),
                span: word.span,
                matcher,
                may_be_empty,
            });
        }
        id
    }

    /// These come before the patterns within rules, and so win a tie.
    fn add_definitions(&mut self, listings: &Listings) {
        for &DefinitionText { name, pattern } in &listings.definitions {
            let terminal = name.map(|it| self.reference(it, NameKind::Opaque));
            self.ast.declarations.extend(terminal.map(Declaration::Terminal));
            let Some(Word { span, kind }) = pattern else { continue };
            let (written, name) =
                (span.of(self.evidence.text), bare_name(kind, span.of(self.evidence.text)));
            let matcher = patterns::matcher(kind, written, &name)
                .unwrap_or_else(|| Matcher::Literal(name.into_owned()));
            let terminal = terminal.map(|it| it.name);
            self.ast.definitions.push(Definition { terminal, span, matcher, may_be_empty: false });
        }
    }

    fn fault_in(&self, pieces: &[Piece]) -> Option<Problem> {
        if let Some(mark) = pieces.iter().find(|it| is_mark(self.evidence.text, it)) {
            let message = text!("`%prec` and its terminal must end an alternative of the rule");
            return Some(Problem::new(mark.span, message));
        }
        let mut braces = 0;
        for piece in pieces
            .iter()
            .filter(|it| matches!(it.kind, TokenKind::UnclosedQuote | TokenKind::Punctuation))
        {
            let message = match (piece.kind, self.evidence.written(piece)) {
                (TokenKind::UnclosedQuote, _) => {
                    "this quote is never closed: expected its partner on the same line".into()
                }
                (_, ";") if self.dictionary.conventions.reserved_semicolon && braces == 0 => {
                    text!(
                        "this `;` ends the rule, so nothing may follow it; as a terminal it needs quotes"
                    )
                }
                (_, brace @ ("{" | "}")) => {
                    braces += depth_change(brace);
                    continue;
                }
                (_, written) => {
                    match written.chars().find(|&c| c.is_control() || stray_byte(c).is_some()) {
                        Some(c) => {
                            format!("expected a symbol, but this is {}", describe_unprintable(c))
                                .into()
                        }
                        None => continue,
                    }
                }
            };
            return Some(Problem::new(piece.span, message));
        }
        None
    }

    fn mentions(&mut self, pieces: &[Piece]) -> Vec<Reference> {
        let mut mentions = Vec::new();
        for piece in pieces {
            for (span, meaning) in self.dictionary.look_up(piece.kind, self.evidence.written(piece))
            {
                if let Meaning::Symbol(kind, name) = meaning {
                    let name = self.ast.add_name(name, kind);
                    mentions.push(Reference { span: span.after(piece.span.start()), name });
                }
            }
        }
        mentions
    }

    fn add_declarations(&mut self, listings: &Listings) {
        for listing in &listings.all {
            for &word in &listing.members {
                let declaration = match listing.kind {
                    ListingKind::Terminals => {
                        Declaration::Terminal(self.reference(word, NameKind::Terminal))
                    }
                    ListingKind::Nonterminals => {
                        Declaration::Nonterminal(self.reference(word, NameKind::Nonterminal))
                    }
                };
                self.ast.declarations.push(declaration);
            }
        }
        for &word in &listings.starts {
            let start = self.reference(word, NameKind::Nonterminal);
            self.ast.declarations.push(Declaration::Start(start));
        }
    }

    /// A line that starts with one of the grammar's nonterminals may be a rule without its arrow.
    fn is_prose(&self, stray: &Stray) -> bool {
        let Evidence { text, names, bodies, .. } = self.evidence;
        let first = stray.first.span.of(text);
        let is_nonterminal = |kind| {
            matches!(
                self.dictionary.look_up(kind, first)[..],
                [(_, Meaning::Symbol(NameKind::Nonterminal, _))]
            )
        };
        let has_rule = names.has_rule(&stray.first.name(text)) && is_nonterminal(stray.first.kind);
        let lacks_rule = bodies.spellings.get(first).is_some_and(|&kind| is_nonterminal(kind));
        // A name with no rule is also what a list of tokens starts its lines with.
        let is_alone = stray.span == stray.first.span && self.evidence.skeleton.strays.len() > 2;
        !(stray.has_notation || has_rule || (lacks_rule && !is_alone))
    }

    /// It counts as a broken rule of each nonterminal on its left side.
    fn add_general_rule(&mut self, stray: &Stray) -> Option<GeneralRule> {
        let (Evidence { text, tokens, names, .. }, arrow) = (self.evidence, stray.late_arrow?);
        let pieces = stray_pieces(text, tokens, stray, names, self.dictionary.conventions);
        let before = &pieces[..pieces.partition_point(|it| it.span.end() <= arrow.start())];
        let after = &pieces[pieces.partition_point(|it| it.span.start() < arrow.end())..];
        let left = self.mentions(before);
        let is_nonterminal = |it: &Reference| self.ast.name(it.name).kind == NameKind::Nonterminal;
        let heads: Vec<_> = left.iter().copied().filter(is_nonterminal).collect();
        if left.len() < 2 || heads.is_empty() {
            return None;
        }
        let bodies: Vec<_> = after.split(Piece::is_bar).map(|it| self.mentions(it)).collect();
        let is_contracting = bodies.iter().any(|it| it.len() < left.len());
        let mut mentions = [left, bodies.concat()].concat();
        for head in heads {
            let (span, mentions) = (stray.span, std::mem::take(&mut mentions));
            self.ast.broken.push(BrokenText {
                span,
                head: Some(head),
                starts_rule: false,
                mentions,
            });
        }
        Some(GeneralRule { left: span_of(before)?, is_contracting })
    }

    fn add_broken_line(&mut self, stray: &Stray) {
        let Evidence { text, tokens, names, .. } = self.evidence;
        self.problems.push(stray.problem.clone());
        let mentions =
            self.mentions(&stray_pieces(text, tokens, stray, names, self.dictionary.conventions));
        let head = stray
            .first
            .can_be_head(text)
            .then(|| self.reference(stray.first, NameKind::Nonterminal));
        self.ast.broken.push(BrokenText {
            span: stray.span,
            head,
            starts_rule: stray.starts_rule,
            mentions,
        });
    }
}

/// In round brackets, a whole number is the rule's number.
fn kind_of_tag(tag: &str) -> TagKind {
    if tag.starts_with('(') && !tag.contains(['.', 'e']) {
        TagKind::Number
    } else {
        TagKind::Weight
    }
}

/// Returns the number in a label such as `0.7` or `[0.7]`, or else nothing.
fn number_in(label: &str) -> &str {
    let number = label.trim_matches(['(', ')', '[', ']', ':']);
    if is_fraction(number) || is_whole_number(number) { number } else { "" }
}

fn describe_unprintable(c: char) -> String {
    match stray_byte(c) {
        Some(byte) => format!("the byte 0x{byte:02X}, which is not UTF-8"),
        None => format!("the control character U+{:04X}", u32::from(c)),
    }
}
