//! An exception between sets of single characters, which plain rules can express exactly.

use cfg_base::limits::MAX_EXCEPTION_DEPTH;
use cfg_base::limits::MAX_EXCEPTION_STEPS;
use cfg_base::text::Span;
use cfg_theory::Symbol;
use regex_syntax::hir::{Class, ClassUnicode, Hir};
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::ast::{Ast, Exception, Expression, ExpressionKind, NameKind, Reference};
use crate::lexer::{Pattern, Rule, characters};

/// For each head, this has the bodies of its alternatives. One with a syntax error is missing.
pub(super) type Bodies<'a> = FxHashMap<&'a str, Vec<Option<&'a [Expression]>>>;

/// One terminal of a set of characters, or what an exception leaves of one.
struct Member {
    whole: Option<Reference>,
    characters: ClassUnicode,
}

impl<'a> Lowering<'a> {
    /// Returns what is left of the exception's left side, unless either side is more than a set.
    pub(super) fn remainder(&mut self, exception: &Exception, span: Span) -> Option<Vec<Symbol>> {
        let members = self.difference(exception, 0, &mut 0).filter(|it| !it.is_empty())?;
        let symbol_for = |member: Member| match member.whole {
            Some(reference) => self.symbol(reference),
            None => self.class(member.characters, span),
        };
        Some(members.into_iter().map(symbol_for).collect())
    }

    fn class(&mut self, set: ClassUnicode, home: Span) -> Symbol {
        let name = characters::spell(&set);
        if self.lexer.is_of_characters() {
            return self.row(&name, &[set], home).into();
        }
        let terminal = self.terminal_named(&name, NameKind::Terminal, home);
        self.map.patterns.insert(terminal);
        if self.lexer.pattern_of(terminal).is_none() {
            self.lexer
                .add(Rule::plain(Some(terminal), Pattern::Regex(Hir::class(Class::Unicode(set)))));
        }
        terminal.into()
    }

    fn difference(
        &self,
        exception: &Exception,
        depth: usize,
        steps: &mut usize,
    ) -> Option<Vec<Member>> {
        let mut excluded = ClassUnicode::empty();
        for expression in &exception.excluded {
            self.members(expression, depth, steps)?
                .iter()
                .for_each(|it| excluded.union(&it.characters));
        }
        let mut members = self.members(&exception.kept, depth, steps)?;
        for member in &mut members {
            let before = member.characters.clone();
            member.characters.difference(&excluded);
            member.whole = member.whole.filter(|_| member.characters == before);
        }
        members.retain(|it| !it.characters.ranges().is_empty());
        Some(members)
    }

    fn members(
        &self,
        expression: &Expression,
        depth: usize,
        steps: &mut usize,
    ) -> Option<Vec<Member>> {
        *steps += 1;
        if *steps > MAX_EXCEPTION_STEPS || depth > MAX_EXCEPTION_DEPTH {
            return None;
        }
        let choices: Vec<&[Expression]> = match &expression.kind {
            ExpressionKind::Empty
            | ExpressionKind::Repeat(_)
            | ExpressionKind::Action
            | ExpressionKind::AnyBut(_) => {
                return None;
            }
            ExpressionKind::Exception(inner) => return self.difference(inner, depth + 1, steps),
            ExpressionKind::Group(choices) => choices.iter().map(Vec::as_slice).collect(),
            &ExpressionKind::Symbol(id) => {
                let name = self.ast.name(id);
                if name.kind != NameKind::Nonterminal {
                    let characters = self.definitions.pattern_of(name)?.as_class()?;
                    let whole = Some(Reference { span: expression.span, name: id });
                    return Some(vec![Member { whole, characters }]);
                }
                let bodies = self.bodies.get_or_init(|| bodies_by_head(self.ast));
                bodies
                    .get(name.text)?
                    .iter()
                    .take(MAX_EXCEPTION_STEPS)
                    .copied()
                    .collect::<Option<_>>()?
            }
        };
        let mut members = Vec::new();
        for choice in choices {
            let [only] = choice else { return None };
            members.extend(self.members(only, depth + 1, steps)?);
        }
        Some(members)
    }
}

fn bodies_by_head(ast: &Ast) -> Bodies<'_> {
    let mut bodies = Bodies::default();
    for rule in &ast.rules {
        let own = ast.alternatives[rule.alternatives.clone()].iter().map(|it| ast.body(it));
        bodies.entry(ast.name(rule.head.name).text).or_default().extend(own);
    }
    bodies
}
