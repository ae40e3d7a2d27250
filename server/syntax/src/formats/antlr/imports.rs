//! The files that `import` and `tokenVocab` name, and which of their rules hold.

use cfg_base::limits::{MAX_FILE_BYTES, MAX_IMPORTS};
use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{File, FileKind, Located, Origin};
use super::parser;
use crate::Folder;
use crate::doubt::Doubt;
use crate::formats::Reading;
use crate::problem::Problem;

/// Each list has a file and then its imports, depth first, which is their order of priority.
pub(super) struct Files<'t> {
    /// The first is the user's own.
    pub(super) own: Vec<File<'t>>,
    /// The first is the one that `tokenVocab` names.
    pub(super) vocabulary: Vec<File<'t>>,
    /// A file that is named could not be read, and this clause tells of it.
    pub(super) missing: Option<Text>,
}

struct Loader<'a> {
    folder: Option<&'a Folder>,
    files: usize,
    bytes: usize,
}

impl<'t> Files<'t> {
    pub(super) fn load(main: File<'t>, folder: Option<&Folder>, reading: &mut Reading) -> Self {
        let mut loader = Loader { folder, files: 0, bytes: 0 };
        let (mut vocabulary, mut missing) = (Vec::new(), None);
        reading.problems.extend(main.problems.iter().cloned());
        reading.ast.imports = main.imports.iter().copied().chain(main.vocabulary).collect();
        reading.ast.imports.sort();
        if let Some(place) = main.vocabulary {
            match loader.read(place.of(&main.text).trim_matches('\''), place, reading) {
                Ok(file) => vocabulary = loader.with_imports(file, &mut missing, reading),
                Err(reason) => {
                    missing = Some(reason.clone());
                    reading.doubts.push(Doubt {
                        name: "vocabulary",
                        places: vec![place],
                        reading: reason,
                        remark: "So tokens are known by their names alone, and no text is parsed."
                            .into(),
                        fixes: Vec::new(),
                    });
                }
            }
        }
        let own = loader.with_imports(main, &mut missing, reading);
        Self { own, vocabulary, missing }
    }

    pub(super) fn main(&self) -> &File<'t> {
        &self.own[0]
    }

    /// Returns the files whose lexer rules make the tokens.
    pub(super) fn lexer(&self) -> &[File<'t>] {
        let has_own =
            self.main().kind != FileKind::Parser && rules_in(&self.own).any(Located::is_of_lexer);
        if has_own || self.vocabulary.is_empty() { &self.own } else { &self.vocabulary }
    }

    pub(super) fn parser_rules(&self, problems: &mut Vec<Problem>) -> Vec<Located<'_>> {
        first_of_each_name(rules_in(&self.own).filter(|it| !it.is_of_lexer()), problems)
    }

    pub(super) fn lexer_rules(&self, problems: &mut Vec<Problem>) -> Vec<Located<'_>> {
        first_of_each_name(rules_in(self.lexer()).filter(|it| it.is_of_lexer()), problems)
    }
}

impl Loader<'_> {
    fn with_imports<'t>(
        &mut self,
        root: File<'t>,
        missing: &mut Option<Text>,
        reading: &mut Reading,
    ) -> Vec<File<'t>> {
        let imports_of = |file: &File<'_>| -> Vec<(String, Span)> {
            file.imports
                .iter()
                .rev()
                .map(|&it| (it.of(&file.text).to_owned(), file.place(it)))
                .collect()
        };
        let (mut pending, mut seen) = (imports_of(&root), FxHashSet::default());
        let mut files = vec![root];
        while let Some((name, place)) = pending.pop() {
            if !seen.insert(name.clone()) {
                continue;
            }
            match self.read(&name, place, reading) {
                Ok(file) => {
                    pending.extend(imports_of(&file));
                    files.push(file);
                }
                Err(reason) => {
                    reading.problems.push(Problem::new(place, reason.clone()));
                    missing.get_or_insert(reason);
                }
            }
        }
        files
    }

    /// The error is a clause.
    fn read(
        &mut self,
        name: &str,
        place: Span,
        reading: &mut Reading,
    ) -> Result<File<'static>, Text> {
        let name = format!("{name}.g4");
        self.files += 1;
        if self.files > MAX_IMPORTS || self.bytes > MAX_FILE_BYTES {
            return Err(text!(
                "`{name}` is past the limit for imports, which is {files} files and {size} MiB",
                name,
                files = MAX_IMPORTS,
                size = MAX_FILE_BYTES >> 20,
            ));
        }
        let text = self.folder.and_then(|read| read(&name));
        let text = text.ok_or_else(|| text!("`{name}` is not in the grammar's folder", name))?;
        self.bytes += text.len();
        let file = parser::parse(text.into())
            .map_err(|failure| text!("in `{name}`, {why}", name, why = Text::from(failure)))?;
        let file = File { origin: Some(Origin { name, place }), ..file };
        let first = file.problems.first();
        reading.problems.extend(first.map(|it| file.problem(it.span, it.message.clone())));
        Ok(file)
    }
}

pub(super) fn rules_in<'f>(files: &'f [File<'f>]) -> impl Iterator<Item = Located<'f>> {
    files.iter().flat_map(|file| file.rules.iter().map(move |rule| Located { file, rule }))
}

/// A rule overrides those of later files, but one file cannot have two of a name.
fn first_of_each_name<'f>(
    rules: impl Iterator<Item = Located<'f>>,
    problems: &mut Vec<Problem>,
) -> Vec<Located<'f>> {
    let (mut kept, mut is_own) = (Vec::new(), FxHashMap::default());
    for located in rules {
        let (name, own) = (located.name(), located.file.origin.is_none());
        match is_own.insert(name, own) {
            None => kept.push(located),
            Some(true) if own => {
                let message = text!("`{name}` has a rule already", name);
                problems.push(Problem::new(located.rule.head, message));
            }
            Some(_) => {}
        }
    }
    kept
}
