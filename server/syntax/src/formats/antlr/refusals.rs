//! What ANTLR refuses in a grammar that can be read, once its imports are merged into it.
//!
//! What one statement shows alone, such as a faulty escape, is found by `parser`. Left recursion
//! between parser rules, and their loops over nothing, have diagnostics of their own.

mod labels;
mod lexer;
mod loops;

use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{ElementKind, File, FileKind, Located, refusal};
use super::imports::Files;
use crate::problem::Problem;

/// The rules that hold, and what has been found in them.
pub(super) struct Checker<'a, 'f> {
    pub(super) files: &'f Files<'f>,
    pub(super) parser_rules: &'a [Located<'f>],
    pub(super) lexer_rules: &'a [Located<'f>],
    pub(super) problems: &'a mut Vec<Problem>,
}

impl<'f> Checker<'_, 'f> {
    /// Reports all that ANTLR refuses, and returns the names of the left-recursive lexer rules.
    pub(super) fn run(mut self) -> FxHashSet<&'f str> {
        self.check_imports(&self.files.own);
        self.check_imports(&self.files.vocabulary);
        self.check_arguments();
        self.check_labels();
        self.check_lexer();
        self.check_loops()
    }

    /// `what` completes "ANTLR refuses", and `span` is within the text of `file`.
    fn refuse(&mut self, file: &File<'_>, span: Span, what: Text) {
        self.problems.push(refusal(file.place(span), what));
    }

    /// `files` are a grammar and all that it imports.
    fn check_imports(&mut self, files: &[File<'_>]) {
        let Some((root, imported)) = files.split_first() else { return };
        for file in imported {
            let Some(name) = file.name.map(|name| name.of(&file.text)) else { continue };
            let Some(&site) = root.imports.iter().find(|site| site.of(&root.text) == name) else {
                continue;
            };
            if root.kind != FileKind::Combined && root.kind != file.kind {
                let [importer, imported] = [root.kind, file.kind].map(FileKind::name);
                let what = text!(
                    "a {importer} grammar that imports a {imported} grammar",
                    importer,
                    imported
                );
                self.refuse(root, site, what);
            }
            let suffix = root.name.and_then(|own| name.strip_prefix(own.of(&root.text)));
            if root.kind == FileKind::Combined && matches!(suffix, Some("Lexer" | "Parser")) {
                let what = text!(
                    "to import `{name}`, since it makes a class of that name from this grammar",
                    name
                );
                self.refuse(root, site, what);
            }
        }
    }

    /// A rule with parameters, as `sum[int depth]`, is used with arguments, and no other is.
    fn check_arguments(&mut self) {
        let sound =
            self.parser_rules.iter().filter(|located| !located.rule.alternatives.is_empty());
        let has_parameters: FxHashMap<_, _> =
            sound.map(|located| (located.name(), located.rule.has_parameters)).collect();
        for &located in self.parser_rules {
            for element in located.elements() {
                let ElementKind::Name = element.kind else { continue };
                let name = located.text_of(element.span);
                let what = match (has_parameters.get(name), element.has_arguments) {
                    (Some(true), false) => {
                        text!("`{name}` without arguments, since its rule has parameters", name)
                    }
                    (Some(false), true) => {
                        text!("arguments for `{name}`, since its rule has no parameters", name)
                    }
                    _ => continue,
                };
                self.refuse(located.file, element.span, what);
            }
        }
    }
}
