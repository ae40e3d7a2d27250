//! Folds EBNF's brackets and operators into helper nonterminals.

use cfg_theory::{Id, NonterminalId, Origin, Symbol};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::symbols::{Element, Symbols};
use crate::syntax::SourceMap;
use crate::syntax::ebnf::{Construct, POSTFIX};
use crate::text::Span;

type Sequence = Vec<(Span, Symbol)>;

#[derive(Default)]
pub(super) struct Groups {
    helpers: IndexMap<NonterminalId, Helper, FxBuildHasher>,
}

struct Helper {
    construct: Construct,
    span: Span,
    /// The construct's alternatives, with the place of each symbol.
    written: Vec<Sequence>,
    repeat: NonterminalId,
}

/// A bracket that is still open, or the alternative itself.
struct Frame {
    opening: (Span, char),
    finished: Vec<Sequence>,
    current: Sequence,
}

impl Groups {
    /// Leaves symbols only. The brackets have been checked to pair up.
    pub(super) fn fold(
        &mut self,
        elements: &[(Span, Element)],
        symbols: &mut Symbols<'_>,
    ) -> Vec<(Span, Element)> {
        let frame = |opening| Frame { opening, finished: Vec::new(), current: Vec::new() };
        let (mut top, mut outer) = (frame((Span::default(), ' ')), Vec::new());
        let mut rest = elements.iter().copied().peekable();
        let is_postfix =
            |it: &(Span, Element)| matches!(it.1, Element::Operator(c) if POSTFIX.contains(&c));
        while let Some((span, element)) = rest.next() {
            match element {
                Element::Empty => drop(rest.next_if(is_postfix)),
                Element::Symbol(symbol) => top.current.push((span, symbol)),
                Element::Operator('|') => top.finished.push(std::mem::take(&mut top.current)),
                Element::Operator(opening @ ('(' | '[' | '{')) => {
                    outer.push(std::mem::replace(&mut top, frame((span, opening))))
                }
                Element::Operator(')' | ']' | '}') => {
                    let Some(parent) = outer.pop() else { continue };
                    let Frame { opening: (start, bracket), mut finished, current } =
                        std::mem::replace(&mut top, parent);
                    finished.push(current);
                    let (end, operator) =
                        match rest.next_if(|next| bracket == '(' && is_postfix(next)) {
                            Some((end, Element::Operator(operator))) => (end, Some(operator)),
                            _ => (span, None),
                        };
                    top.current.push(self.helper(
                        Some(bracket),
                        finished,
                        operator,
                        start.cover(end),
                        symbols,
                    ));
                }
                Element::Operator(operator) => {
                    let Some(operand) = top.current.pop() else { continue };
                    top.current.push(self.helper(
                        None,
                        vec![vec![operand]],
                        Some(operator),
                        operand.0.cover(span),
                        symbols,
                    ));
                }
            }
        }
        top.current.into_iter().map(|(span, symbol)| (span, Element::Symbol(symbol))).collect()
    }

    /// After all written productions, which so keep the numbers that a reader would count.
    pub(super) fn add_productions(&mut self, symbols: &mut Symbols<'_>, map: &mut SourceMap) {
        for (id, helper) in self.helpers.drain(..) {
            for (index, body) in helper.construct.bodies(helper.repeat).into_iter().enumerate() {
                if symbols.builder.production(id, &body).index() == map.productions.len() {
                    let written = helper.written.get(index).into_iter().flatten().map(|it| it.0);
                    let span = written.clone().reduce(Span::cover).unwrap_or(helper.span);
                    map.add_site(span, written.chain([helper.span]).take(body.len()));
                }
            }
            map.helpers.insert(id, helper.construct);
        }
    }

    fn helper(
        &mut self,
        bracket: Option<char>,
        written: Vec<Sequence>,
        operator: Option<char>,
        span: Span,
        symbols: &mut Symbols<'_>,
    ) -> (Span, Symbol) {
        let star = (operator == Some('+'))
            .then(|| self.helper(bracket, written.clone(), Some('*'), span, symbols));
        let alternatives =
            written.iter().map(|it| it.iter().map(|&(_, symbol)| symbol).collect()).collect();
        let construct = Construct { bracket, alternatives, operator };
        let is_helper =
            |symbol: Symbol| symbol.nonterminal().is_some_and(|it| self.helpers.contains_key(&it));
        let name =
            construct.spell("ε", |symbol| symbols.spelling(symbol, is_helper(symbol)).to_owned());
        let id = symbols.nonterminal_from(&name, Origin::Helper, span);
        let repeat = star.and_then(|(_, star)| star.nonterminal()).unwrap_or(id);
        self.helpers.entry(id).or_insert(Helper { construct, span, written, repeat });
        (span, id.into())
    }
}
