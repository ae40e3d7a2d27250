//! The files that `import` and `tokenVocab` name, and which of their rules hold.

use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{File, FileKind, Located, ParsedFile};
use super::{parser, tokens};
use crate::doubt::Doubt;
use crate::files::{FileId, FileSet, Import};
use crate::formats::Reading;
use crate::formats::assembly::Assembly;
use crate::options::Allowance;
use crate::problem::Problem;

/// The files of one grammar. Each list has a file and then its imports, depth first, which is their
/// order of priority.
pub(super) struct Files<'f> {
    /// The main file and its imports.
    pub(super) own: Vec<File<'f>>,
    /// The file that `tokenVocab` names, and its imports.
    pub(super) vocabulary: Vec<File<'f>>,
    /// A clause that tells of the first file which is named and could not be read.
    pub(super) missing: Option<Text>,
}

/// Looks up the names of other files, and notes in `reading` what comes of that.
struct Linker<'f, 'r> {
    main: File<'f>,
    set: &'f FileSet,
    reading: &'r mut Reading,
    missing: Option<Text>,
}

/// Lists the names of the files that a text asks for.
pub(super) fn asks_for(text: &str) -> Vec<String> {
    // Imports and options stand before the rules, which so need not be parsed twice.
    let (tokens, _) = tokens::tokenize(text, Span::at(0, text.len()));
    let statements = tokens::statements(text, &tokens);
    let last =
        statements.iter().rfind(|tokens| matches!(tokens[0].span.of(text), "import" | "options"));
    let end = last.and_then(|tokens| tokens.last()).map_or(0, |token| token.span.end());
    let Ok(head) = parser::parse(text[..end].into()) else { return Vec::new() };
    head.vocabulary.iter().chain(&head.imports).map(|&name| file_name(name, text)).collect()
}

impl<'f> Files<'f> {
    pub(super) fn link(main: &'f ParsedFile<'f>, set: &'f FileSet, reading: &mut Reading) -> Self {
        reading.problems.extend(main.problems.iter().cloned());
        let main = File { parsed: main, origin: None };
        let mut linker = Linker { main, set, reading, missing: None };
        let vocabulary = linker.vocabulary();
        let own = linker.with_imports(main);
        Self { own, vocabulary, missing: linker.missing }
    }

    /// Returns the `cfg: allow` comments of the other files.
    pub(super) fn imported_allowances(&self) -> impl Iterator<Item = Allowance> {
        self.own[1..].iter().chain(&self.vocabulary).flat_map(|file| {
            let offset = file.origin.map_or(0, |origin| origin.offset);
            Assembly::allowances_of_import(&file.text, &file.comments, offset)
        })
    }

    pub(super) fn main(&self) -> &File<'f> {
        &self.own[0]
    }

    /// Returns the files whose lexer rules make the tokens.
    pub(super) fn lexer(&self) -> &[File<'f>] {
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

impl<'f> Linker<'f, '_> {
    /// Returns the file that `tokenVocab` names, with its imports. ANTLR needs only that grammar's list
    /// of tokens, so a missing file is no error.
    fn vocabulary(&mut self) -> Vec<File<'f>> {
        let Some(name) = self.main.vocabulary else { return Vec::new() };
        match self.open(self.main, name) {
            Ok(file) => file.map(|file| self.with_imports(file)).unwrap_or_default(),
            Err(reason) => {
                self.reading.doubts.push(Doubt {
                    name: "vocabulary",
                    places: vec![name],
                    reading: reason.clone(),
                    remark: "So tokens are known by their names alone, and no text is parsed."
                        .into(),
                    fixes: Vec::new(),
                });
                self.missing = Some(reason);
                Vec::new()
            }
        }
    }

    /// Returns `root` and all that it imports, depth first and each once.
    fn with_imports(&mut self, root: File<'f>) -> Vec<File<'f>> {
        let imports_of =
            |file: File<'f>| file.parsed.imports.iter().rev().map(move |&name| (file, name));
        let mut files = vec![root];
        let mut seen = FxHashSet::from_iter([id_of(root)]);
        let mut pending: Vec<_> = imports_of(root).collect();
        while let Some((importer, name)) = pending.pop() {
            match self.open(importer, name) {
                Ok(Some(file)) if seen.insert(id_of(file)) => {
                    pending.extend(imports_of(file));
                    files.push(file);
                }
                Ok(_) => {}
                Err(reason) => {
                    self.reading.problems.push(importer.problem(name, reason.clone()));
                    self.missing.get_or_insert(reason);
                }
            }
        }
        files
    }

    /// Returns the file that a `name` in `importer` means, or `None` if that is the main file again.
    /// The error is a clause.
    fn open(&mut self, importer: File<'f>, name: Span) -> Result<Option<File<'f>>, Text> {
        let wanted = file_name(name, &importer.text);
        let id = self.set.resolve(id_of(importer), &wanted)?;
        let Some((file, offset)) = self.set.get(id, &self.main.text) else { return Ok(None) };
        let parsed = match file.parsed(|text| parser::parse(text.to_owned().into())) {
            Some(Ok(parsed)) => parsed,
            Some(&Err(failure)) => {
                return Err(text!("in `{wanted}`, {why}", wanted, why = Text::from(failure)));
            }
            None => return Err(text!("`{wanted}` is not an ANTLR grammar", wanted)),
        };
        let site = importer.origin.map_or(name, |origin| origin.site);
        let import = Import { file: id, site, offset };
        let file = File { parsed, origin: Some(import) };
        if self.reading.ast.imports.iter().all(|earlier| earlier.file != id) {
            self.reading.ast.imports.push(import);
            let placed =
                |problem: &Problem| Problem { span: file.place(problem.span), ..problem.clone() };
            self.reading.problems.extend(parsed.problems.iter().map(placed));
        }
        Ok(Some(file))
    }
}

fn id_of(file: File<'_>) -> FileId {
    file.origin.map_or(FileId::MAIN, |origin| origin.file)
}

/// Returns `L.g4` for the name `L`, which `tokenVocab` also takes in quotes.
fn file_name(name: Span, text: &str) -> String {
    format!("{}.g4", name.of(text).trim_matches('\''))
}

pub(super) fn rules_in<'f>(files: &'f [File<'f>]) -> impl Iterator<Item = Located<'f>> {
    files.iter().flat_map(|file| file.rules.iter().map(move |rule| Located { file, rule }))
}

/// A rule overrides those of later files, but one file cannot have two of a name.
fn first_of_each_name<'f>(
    rules: impl Iterator<Item = Located<'f>>,
    problems: &mut Vec<Problem>,
) -> Vec<Located<'f>> {
    let mut kept = Vec::new();
    let mut last_file_of = FxHashMap::default();
    for located in rules {
        let name = located.name();
        match last_file_of.insert(name, id_of(*located.file)) {
            None => kept.push(located),
            Some(file) if file == id_of(*located.file) => {
                let message = text!("`{name}` has a rule already", name);
                problems.push(located.file.problem(located.rule.head, message));
            }
            Some(_) => {}
        }
    }
    kept
}
