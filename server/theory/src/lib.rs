//! Context-free grammars and the algorithms on them.
//!
//! Nothing here knows of text, files or editors. Nothing recurses over a grammar or a tree, and
//! whatever is worse than linear takes a [`Budget`].

pub mod ambiguity;
pub mod analysis;
pub mod automata;
pub mod classes;
pub mod lr;
pub mod sentences;
#[cfg(any(test, feature = "testing"))]
#[doc(hidden)]
pub mod testing;
pub mod transform;

mod budget;
mod draft;
mod grammar;
mod graph;
mod ids;
mod shapes;
mod terminal_set;
mod tree;

pub use budget::{Budget, Cancellation, Stopped};
pub use draft::Draft;
pub use grammar::{Grammar, GrammarBuilder, Origin, Place, Production, Role, Symbol};
pub use ids::{Id, IdVec, NonterminalId, ProductionId, TerminalId};
pub use terminal_set::{Lookahead, TerminalSet};
pub use tree::{Node, Tree};
