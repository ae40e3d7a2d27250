//! The tree-sitter grammar for context-free grammars in `.cfg` files.
//!
//! ```
//! let mut parser = tree_sitter::Parser::new();
//! parser.set_language(&tree_sitter_cfg::LANGUAGE.into()).unwrap();
//! let tree = parser.parse("S -> a S | b", None).unwrap();
//! assert_eq!(tree.root_node().child(0).unwrap().kind(), "rule");
//! ```

use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_cfg() -> *const ();
}

// SAFETY: tree-sitter generated this function, and it returns a static language.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_cfg) };

pub const HIGHLIGHTS_QUERY: &str = include_str!("../../queries/highlights.scm");
pub const FOLDS_QUERY: &str = include_str!("../../queries/folds.scm");
pub const LOCALS_QUERY: &str = include_str!("../../queries/locals.scm");

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_queries_fit_the_grammar() {
        for query in [HIGHLIGHTS_QUERY, FOLDS_QUERY, LOCALS_QUERY] {
            let query = tree_sitter::Query::new(&LANGUAGE.into(), query).unwrap();
            assert!(query.pattern_count() > 0);
        }
    }
}
