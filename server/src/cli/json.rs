//! What the commands' JSON has in common.

use std::io::{self, Write};

use cfg_base::present::Spelling;
use cfg_ide::sentences::Attempt;
use cfg_syntax::Source;
use cfg_theory::{Grammar, Node, Symbol, TerminalId, Tree};
use serde::ser::{Error, Serialize, Serializer};
use serde_json::json;
use serde_json::value::RawValue;

use super::output;

/// `{"terminal": name}` or `{"nonterminal": name}`
#[derive(serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum JsonSymbol<'g> {
    Terminal(&'g str),
    Nonterminal(&'g str),
}

/// A symbol, with `children` on a nonterminal that is rewritten.
pub(super) struct JsonTree<'g> {
    grammar: &'g Grammar,
    tree: &'g Tree,
    /// The tree is of this real text, so each terminal has its `text`, and an atom is a terminal.
    text: Option<(&'g Source, &'g Attempt)>,
}

pub(super) fn tree<'g>(grammar: &'g Grammar, tree: &'g Tree) -> JsonTree<'g> {
    JsonTree { grammar, tree, text: None }
}

pub(super) fn tree_of<'g>(
    source: &'g Source,
    attempt: &'g Attempt,
    tree: &'g Tree,
) -> JsonTree<'g> {
    JsonTree { grammar: &source.grammar, tree, text: attempt.is_lexed.then_some((source, attempt)) }
}

pub(super) fn symbol(grammar: &Grammar, symbol: Symbol) -> JsonSymbol<'_> {
    match symbol {
        Symbol::Terminal(_) => JsonSymbol::Terminal(grammar.name(symbol)),
        Symbol::Nonterminal(_) => JsonSymbol::Nonterminal(grammar.name(symbol)),
    }
}

pub(super) fn names(
    grammar: &Grammar,
    terminals: impl IntoIterator<Item = TerminalId>,
) -> Vec<&str> {
    terminals.into_iter().map(|it| grammar.name(it)).collect()
}

/// Prints the value on one line.
pub(super) fn print(value: &impl Serialize) -> io::Result<()> {
    let mut out = output::unstyled_stdout();
    serde_json::to_writer(&mut out, value)?;
    writeln!(out)?;
    out.flush()
}

/// Writes the text itself, since nested values would recurse as deep as the tree.
impl Serialize for JsonTree<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut text, mut children_to_come) = (String::new(), Vec::<usize>::new());
        let (ends, mut index, mut leaves) = (self.tree.subtree_ends(self.grammar), 0, 0);
        while let Some(&node) = self.tree.nodes.get(index) {
            if let Some(siblings) = children_to_come.last_mut() {
                *siblings -= 1;
                text.extend((!text.ends_with('[')).then_some(','));
            }
            let own = node.symbol(self.grammar);
            let is_leaf = |it: &&Node| matches!(it, Node::Leaf(_));
            if let Some((_, attempt)) = self.text.filter(|it| is_leaf(&&node) || it.0.is_atom(own))
            {
                let count = self.tree.nodes[index..ends[index]].iter().filter(is_leaf).count();
                let leaf = json!({"terminal": self.grammar.name(own), "text": attempt.text_of(leaves..leaves + count)});
                text += &leaf.to_string();
                (index, leaves) = (ends[index], leaves + count);
            } else {
                text +=
                    &serde_json::to_string(&symbol(self.grammar, own)).map_err(Error::custom)?;
                if let Node::Branch(_) = node {
                    text.pop();
                    text += r#","children":["#;
                    children_to_come.push(node.arity(self.grammar));
                }
                index += 1;
            }
            while children_to_come.pop_if(|it| *it == 0).is_some() {
                text += "]}";
            }
        }
        RawValue::from_string(text).map_err(Error::custom)?.serialize(serializer)
    }
}
