//! What the editor needs for a Lark file, beyond its spelling.

use cfg_base::present::{Text, text};
use cfg_base::text::{Edit, Span};
use cfg_theory::Symbol;
use logos::Logos;

use super::tokens::Kind;
use crate::Source;
use crate::edit::{Editor, Extension};
use crate::formats::cursor::tokenize;

pub(super) struct Editing;

impl Extension for Editing {
    /// `!` keeps the rule's strings in the tree. `?` only spares the rule's own node.
    fn binding_part<'s>(&self, attachment: &'s str) -> &'s str {
        attachment.trim_matches('?')
    }

    /// The children of a `_rule` go to its parent, so the tree stays as it was.
    fn prefix_of_parts(&self) -> &'static str {
        "_"
    }

    fn whole_symbol(&self, source: &Source, symbol: Span) -> Span {
        let mut depth = 0;
        for (kind, range) in Kind::lexer(&source.text[symbol.end()..]).spanned() {
            match kind {
                Ok(Kind::OpenArguments) => depth += 1,
                Ok(Kind::CloseArguments) if depth == 1 => {
                    return Span::at(symbol.start(), symbol.len() + range.end);
                }
                _ if depth == 0 => break,
                Ok(Kind::CloseArguments) => depth -= 1,
                _ => {}
            }
        }
        symbol
    }

    /// A rule has its lines to itself, so all before it is `%extend` or `%override`.
    fn whole_rule(&self, source: &Source, rule: Span) -> Span {
        let before = Span::new(source.line_at(rule.start()).start(), rule.start());
        source[before].find('%').map_or(rule, |at| Span::new(before.start() + at, rule.end()))
    }

    /// Only a name in capitals can be declared. Any other becomes a string.
    fn declare_terminals(&self, editor: &Editor<'_>, names: &[Symbol]) -> (Vec<Edit>, Vec<Symbol>) {
        let (declared, quoted): (Vec<Symbol>, _) =
            names.iter().partition(|&&name| !editor.spell(name).contains(char::is_lowercase));
        let words: Vec<_> = declared.iter().map(|&name| editor.spell(name)).collect();
        let line = format!("{}%declare {}", editor.newline(), words.join(" "));
        let end = editor.line_at(editor.text.trim_end().len()).end();
        (Vec::from_iter((!words.is_empty()).then(|| Edit::insert(end, line))), quoted)
    }

    fn objection(&self, before: &Source, written: &Source) -> Option<Text> {
        orphan(before, written)
    }
}

/// Lark also looks at a template that nothing uses, which the grammar does not hold.
fn orphan(before: &Source, written: &Source) -> Option<Text> {
    let has_rule = |source: &Source, name| {
        source.grammar.nonterminal_named(name).is_some_and(|head| source.map.has_rule(head))
    };
    let tokens = tokenize::<Kind>(&written.text);
    let uses = tokens.windows(2).filter(|pair| pair[1].is(Kind::Rule) && !pair[0].is(Kind::Arrow));
    let mut names = uses.map(|pair| &written[pair[1].span]);
    let name = names.find(|name| has_rule(before, name) && !has_rule(written, name))?;
    Some(text!("a template would still use `{name}`", name))
}
