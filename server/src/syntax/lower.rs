//! Builds the grammar and its map. It guesses nothing: the habits say how to read each piece.

mod groups;
mod symbols;

use cfg_theory::{Grammar, Id, IdVec, NonterminalId, Symbol};

use self::groups::Groups;
use self::symbols::{Element, Symbols};
use super::bodies::{Bodies, Body, Piece, loose_pieces, span_of, split_weight};
use super::habits::leading_bar;
use super::map::Site;
use super::meaning::{self, Meaning};
use super::outline::{Outline, RuleOutline};
use super::words::{Names, name_of};
use super::{
    Alternative, Habits, Notation, Occurrence, Problem, Rule, SourceMap, Token, TokenKind, Unread,
    Usage, ebnf,
};
use crate::text::Span;
use crate::text::encoding::stray_byte;

/// The results of the earlier steps.
#[derive(Clone, Copy)]
pub(super) struct File<'a> {
    pub(super) text: &'a str,
    pub(super) tokens: &'a [Token],
    pub(super) outline: &'a Outline,
    pub(super) names: &'a Names<'a>,
    pub(super) bodies: &'a Bodies<'a>,
}

struct Lowering<'a> {
    file: File<'a>,
    habits: &'a Habits,
    problems: &'a mut Vec<Problem>,
    symbols: Symbols<'a>,
    groups: Groups,
    map: SourceMap,
    /// Text with a syntax error, and the head that it belongs to.
    faulty: Vec<(Token, Vec<Piece>)>,
    /// Reused for every alternative.
    elements: Vec<(Span, Element)>,
    body: Vec<Symbol>,
}

pub(super) fn lower(
    file: File<'_>,
    habits: &Habits,
    problems: &mut Vec<Problem>,
) -> Result<(Grammar, SourceMap), Unread> {
    let (rules, pieces) = (file.outline.rules.len(), file.bodies.pieces.len());
    let map = SourceMap {
        rules: Vec::with_capacity(rules),
        alternatives: Vec::with_capacity(rules),
        occurrences: Vec::with_capacity(rules + pieces),
        places: Vec::with_capacity(pieces),
        ..SourceMap::default()
    };
    let mut lowering = Lowering {
        file,
        habits,
        problems,
        symbols: Symbols::new(file, habits),
        groups: Groups::default(),
        map,
        faulty: Vec::new(),
        elements: Vec::new(),
        body: Vec::new(),
    };
    // Heads first, so that nonterminals are numbered in the order of their rules.
    let heads = lowering.symbols.heads();
    for ((rule, body), head) in file.outline.rules.iter().zip(&file.bodies.rules).zip(heads) {
        lowering.rule(rule, body, head)?;
    }
    Ok(lowering.finish())
}

impl Lowering<'_> {
    fn rule(&mut self, rule: &RuleOutline, body: &Body, head: NonterminalId) -> Result<(), Unread> {
        let File { text, tokens, names, bodies, .. } = self.file;
        self.map.occurrences.push(Occurrence {
            span: rule.head.span,
            symbol: head.into(),
            usage: Usage::Head,
        });
        let mut rest = bodies.of(body);
        let end = body.terminator.or(span_of(rest)).unwrap_or(rule.arrow);
        let mut lead = rule.arrow;
        if let Some(bar) =
            leading_bar(tokens, rule.body.start, rest).filter(|_| self.habits.decorates_with_bars)
        {
            (lead, rest) = (bar, &rest[1..]);
        }
        let is_ebnf = self.habits.notation == Notation::Ebnf;
        let bracket_fault =
            if is_ebnf { ebnf::check(text, rest, |it| names.is_declared(it))? } else { None };
        let first_alternative = self.map.alternatives.len();
        loop {
            let mut depth = 0;
            let bar = rest.iter().position(|piece| {
                if is_ebnf && !names.is_declared(piece.span.of(text)) {
                    depth += ebnf::depth_change(piece.span.of(text));
                }
                piece.kind == TokenKind::Bar && depth == 0 && bracket_fault.is_none()
            });
            let (pieces, weight) = split_weight(&rest[..bar.unwrap_or(rest.len())]);
            let span = span_of(pieces).unwrap_or(Span::empty(lead.end()));
            let mut alternative = Alternative { lead, span, weight, production: None };
            match self.fault_in(pieces).or_else(|| bracket_fault.clone()) {
                None => self.alternative(head, pieces, &mut alternative),
                Some(fault) => {
                    self.problems.push(fault);
                    self.faulty.push((rule.head, pieces.to_vec()));
                }
            }
            self.map.has_weights |= weight.is_some();
            self.map.alternatives.push(alternative);
            let Some(bar) = bar else { break };
            (lead, rest) = (rest[bar].span, &rest[bar + 1..]);
        }
        self.map.rules.push(Rule {
            head,
            span: rule.label.unwrap_or(rule.head.span).cover(end),
            head_span: rule.head.span,
            arrow: rule.arrow,
            terminator: body.terminator,
            alternatives: first_alternative..self.map.alternatives.len(),
            next_of_head: None,
        });
        Ok(())
    }

    fn fault_in(&self, pieces: &[Piece]) -> Option<Problem> {
        let mut braces = 0;
        let mut suspects = pieces
            .iter()
            .filter(|it| matches!(it.kind, TokenKind::UnclosedQuote | TokenKind::Punctuation));
        suspects.find_map(|piece| {
            let message = match (piece.kind, piece.span.of(self.file.text)) {
                (TokenKind::UnclosedQuote, _) => "this quote is never closed: expected its partner on the same line".into(),
                (TokenKind::Punctuation, ";") if self.habits.reserves_semicolon && braces == 0 => {
                    "this `;` ends the rule, so nothing may follow it; as a terminal it needs quotes".into()
                }
                (TokenKind::Punctuation, brace @ ("{" | "}")) => {
                    braces += ebnf::depth_change(brace);
                    return None;
                }
                (TokenKind::Punctuation, written) => {
                    let control = written.chars().find(|&c| c.is_control() || stray_byte(c).is_some())?;
                    match stray_byte(control) {
                        Some(byte) => format!("expected a symbol, but this is the byte 0x{byte:02X}, which is not UTF-8"),
                        None => format!("expected a symbol, but this is the control character U+{:04X}", u32::from(control)),
                    }
                }
                _ => return None,
            };
            Some(Problem { span: piece.span, message })
        })
    }

    fn alternative(
        &mut self,
        head: NonterminalId,
        pieces: &[Piece],
        alternative: &mut Alternative,
    ) {
        self.elements.clear();
        self.symbols.read(pieces, &mut self.elements);
        self.map.occurrences.extend(self.elements.iter().filter_map(|&(span, element)| {
            Some(Occurrence { span, symbol: element.symbol()?, usage: Usage::Body })
        }));
        if self.habits.notation == Notation::Ebnf {
            self.elements = self.groups.fold(&self.elements, &mut self.symbols);
        }
        self.body.clear();
        self.body.extend(self.elements.iter().filter_map(|(_, element)| element.symbol()));
        let id = self.symbols.builder.production(head, &self.body);
        if id.index() == self.map.productions.len() {
            let places = self.elements.iter().filter(|it| it.1.symbol().is_some()).map(|it| it.0);
            self.map.add_site(alternative.visible_span(), places);
        }
        alternative.production = Some(id);
    }

    fn finish(mut self) -> (Grammar, SourceMap) {
        let File { text, tokens, outline, names, .. } = self.file;
        self.groups.add_productions(&mut self.symbols, &mut self.map);
        for &token in &outline.declared {
            let terminal = self.symbols.terminal(&name_of(token, text), token.span);
            self.map.declared.insert(terminal);
            let symbol = terminal.into();
            self.map.occurrences.push(Occurrence {
                span: token.span,
                symbol,
                usage: Usage::Declaration,
            });
        }
        let half_typed = outline.broken.iter().filter(|it| it.claims_head).map(|it| it.first);
        let heads = half_typed.chain(outline.rules.first().map(|rule| rule.head));
        let start = outline.start.or_else(|| heads.min_by_key(|head| head.span));
        let start = start.map_or(NonterminalId::new(0), |it| {
            self.symbols.nonterminal(&name_of(it, text), it.span)
        });
        let directive = outline.start.map(|it| Occurrence {
            span: it.span,
            symbol: start.into(),
            usage: Usage::Start,
        });
        self.map.occurrences.extend(directive);

        let (builder, mut map) = self.symbols.finish(self.map);
        let grammar = builder.finish(start);
        map.link_rules(&grammar);
        let broken_lines = outline
            .broken
            .iter()
            .map(|line| (line.first, loose_pieces(text, &tokens[line.tokens.clone()], names)));
        for (head, pieces) in self.faulty.into_iter().chain(broken_lines) {
            map.add_faulty_text(&grammar, self.file, self.habits, head, &pieces);
        }
        if !map.occurrences.is_sorted_by_key(|it| it.span) {
            map.occurrences.sort_by_key(|it| it.span);
        }
        (grammar, map)
    }
}

impl SourceMap {
    fn add_site(&mut self, span: Span, places: impl Iterator<Item = Span>) {
        self.productions.push(Site { span, first_place: self.places.len() as u32 });
        self.places.extend(places);
    }

    fn link_rules(&mut self, grammar: &Grammar) {
        self.first_rules = IdVec::filled(grammar.nonterminals().len(), None);
        for (index, rule) in self.rules.iter_mut().enumerate().rev() {
            rule.next_of_head = self.first_rules[rule.head].replace(index as u32);
        }
    }

    /// Faulty text brings no symbols of its own, but still refers to those that exist.
    fn add_faulty_text(
        &mut self,
        grammar: &Grammar,
        file: File<'_>,
        habits: &Habits,
        head: Token,
        pieces: &[Piece],
    ) {
        let mut mentioned = Vec::new();
        for piece in pieces {
            for (span, meaning) in
                meaning::of(piece.kind, piece.span.of(file.text), habits, file.names)
            {
                let symbol = match meaning {
                    Meaning::Terminal(name) => grammar.terminal_named(&name).map(Symbol::from),
                    Meaning::Nonterminal(name) => {
                        grammar.nonterminal_named(&name).map(Symbol::from)
                    }
                    Meaning::Empty | Meaning::Operator(_) => None,
                };
                let Some(symbol) = symbol else { continue };
                let span = span.after(piece.span.start());
                let is_head = span == head.span && symbol.nonterminal().is_some();
                self.occurrences.push(Occurrence {
                    span,
                    symbol,
                    usage: if is_head { Usage::Head } else { Usage::Body },
                });
                mentioned.extend(symbol.nonterminal().filter(|_| !is_head));
            }
        }
        let is_name = matches!(head.kind, TokenKind::Name | TokenKind::Run | TokenKind::AngleName);
        if let Some(head) = grammar.nonterminal_named(&name_of(head, file.text)).filter(|_| is_name)
        {
            self.broken.entry(head).or_default().extend(mentioned);
        }
    }
}
