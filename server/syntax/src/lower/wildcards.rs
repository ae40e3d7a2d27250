//! `.` and `~x` become a choice between all the other terminals.

use cfg_base::limits::MAX_WILDCARD_ALTERNATIVES;
use cfg_base::text::Span;
use cfg_theory::NonterminalId;
use rustc_hash::FxHashSet;

use super::Lowering;
use crate::ast::{Count, Expression, Name, NameId, NameKind, Reference};
use crate::lexer::Pattern;
use crate::map::Construct;
use crate::problem::ReadFailure;

impl Lowering<'_> {
    pub(super) fn wildcard(&mut self, excluded: &[Expression], span: Span) -> NonterminalId {
        let excluded: Vec<_> = excluded.iter().filter_map(|it| self.symbol_for(it)).collect();
        let spelled: Vec<_> = excluded.iter().map(|&it| self.spell(&[it])).collect();
        let name = match &spelled[..] {
            [] => ".".to_owned(),
            [only] => format!("~{only}"),
            _ => format!("~( {} )", spelled.join(self.style.bar)),
        };
        let helper = self.helper_named(&name, span);
        if self.map.helpers.contains_key(&helper) || self.failure.is_some() {
            return helper;
        }
        self.wildcard_alternatives += self.ast.names.len();
        if self.wildcard_alternatives > MAX_WILDCARD_ALTERNATIVES {
            self.failure = Some(ReadFailure::TooManyWildcards(span));
            return helper;
        }
        let excluded: FxHashSet<_> = excluded.into_iter().collect();
        let mut choices = Vec::new();
        for token in self.tokens() {
            let symbol = self.symbol(token);
            if !excluded.contains(&symbol) {
                choices.push(vec![(symbol, span)]);
            }
        }
        let construct = Construct {
            alternatives: choices.iter().map(|it| vec![it[0].0]).collect(),
            count: Count::ONCE,
            marks: None,
            is_parenthesised: true,
            excluded: Vec::new(),
        };
        self.add_helper_named(&name, construct, &choices, None, span)
    }

    /// Lists the terminals that can come, each with a place that spells it if there is one.
    fn tokens(&self) -> Vec<Reference> {
        let (ast, withheld) = (self.ast, self.withheld_names());
        let is_token =
            |it: Name<'_>| it.kind != NameKind::Nonterminal && !withheld.contains(it.text);
        let mut homes: Vec<_> =
            ast.names.iter().map(|it| is_token(it).then(Span::default)).collect();
        for definition in &ast.definitions {
            let Some(name) = definition.terminal else { continue };
            let home = &mut homes[name.0 as usize];
            match definition.pattern {
                Pattern::EndOfInput => *home = None,
                _ if ast.name(name).kind == NameKind::Terminal => *home = Some(definition.span),
                _ => {}
            }
        }
        let reference = |(index, home): (u32, Option<Span>)| {
            Some(Reference { span: home?, name: NameId(index) })
        };
        (0..).zip(homes).filter_map(reference).collect()
    }
}
