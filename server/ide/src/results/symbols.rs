//! Symbols and trees, as all results spell them.

use cfg_base::present::Spelling;
use cfg_syntax::Source;
use cfg_theory::{Grammar, Node, Symbol, TerminalId, Tree};
use serde::ser::Error;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::sentences::Attempt;

/// `{"terminal": name}` or `{"nonterminal": name}`
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum NamedSymbol<'g> {
    Terminal(&'g str),
    Nonterminal(&'g str),
}

/// A leaf of the tree of a real text, such as `{"terminal": "NUMBER", "text": "12"}`.
#[derive(Serialize)]
struct Token<'g> {
    terminal: &'g str,
    text: &'g str,
}

/// A parse tree: a [`NamedSymbol`], with `children` on each nonterminal that is rewritten.
pub struct NamedTree<'g> {
    grammar: &'g Grammar,
    tree: &'g Tree,
    /// The real text that the tree is of. Each terminal and each atom is then a [`Token`].
    text: Option<(&'g Source, &'g Attempt)>,
}

pub fn terminal_names(
    grammar: &Grammar,
    terminals: impl IntoIterator<Item = TerminalId>,
) -> Vec<&str> {
    terminals.into_iter().map(|terminal| grammar.name(terminal)).collect()
}

impl<'g> NamedSymbol<'g> {
    pub(super) fn new(grammar: &'g Grammar, symbol: Symbol) -> Self {
        match symbol {
            Symbol::Terminal(_) => Self::Terminal(grammar.name(symbol)),
            Symbol::Nonterminal(_) => Self::Nonterminal(grammar.name(symbol)),
        }
    }
}

impl<'g> NamedTree<'g> {
    pub fn new(grammar: &'g Grammar, tree: &'g Tree) -> Self {
        Self { grammar, tree, text: None }
    }

    pub(super) fn of_attempt(source: &'g Source, attempt: &'g Attempt, tree: &'g Tree) -> Self {
        Self { grammar: &source.grammar, tree, text: attempt.is_lexed.then_some((source, attempt)) }
    }

    /// Walks the nodes in their flat preorder, since nested values would recurse as deep as the tree.
    fn to_json(&self) -> serde_json::Result<String> {
        let Self { grammar, tree, text } = *self;
        let ends = tree.subtree_ends(grammar);
        let mut json = String::new();
        // For each branch that is open, how many of its children are still to come.
        let mut children_to_come = Vec::<usize>::new();
        let mut index = 0;
        let all_words = text.map_or(&[][..], |(_, attempt)| attempt.words_of(tree));
        let mut words_before = 0;
        while let Some(&node) = tree.nodes.get(index) {
            if let Some(siblings) = children_to_come.last_mut() {
                *siblings -= 1;
                json.extend((!json.ends_with('[')).then_some(','));
            }
            let symbol = node.symbol(grammar);
            let is_leaf = |node: &&Node| matches!(node, Node::Leaf(_));
            match text {
                // An atom stands for a literal or a pattern, so its characters make one token.
                Some((source, attempt)) if is_leaf(&&node) || source.is_atom(symbol) => {
                    let words = tree.nodes[index..ends[index]].iter().filter(is_leaf).count();
                    let text = attempt.text_in(all_words, words_before..words_before + words);
                    json +=
                        &serde_json::to_string(&Token { terminal: grammar.name(symbol), text })?;
                    words_before += words;
                    index = ends[index];
                }
                _ => {
                    json += &serde_json::to_string(&NamedSymbol::new(grammar, symbol))?;
                    if let Node::Branch(_) = node {
                        // The symbol's object is opened again, for one more field.
                        json.pop();
                        json += r#","children":["#;
                        children_to_come.push(node.arity(grammar));
                    }
                    index += 1;
                }
            }
            while children_to_come.pop_if(|count| *count == 0).is_some() {
                json += "]}";
            }
        }
        Ok(json)
    }
}

impl Serialize for NamedTree<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_json().and_then(RawValue::from_string).map_err(Error::custom)?.serialize(serializer)
    }
}
