//! The files of a grammar: the main one, those that it imports, and Lark's own modules.

use cfg_base::present::Text;
use cfg_base::text::Span;
use rustc_hash::FxHashMap;

use super::library;
use super::parser::{self, Notes, Statement};
use super::tokens::{self, Kind};
use crate::files::{FileId, FileSet, Import};
use crate::formats::cursor::Token;
use crate::formats::fault::Fault;

pub(super) struct Files {
    /// The text of them all. Lark's own modules come last, so no span in them may be shown.
    pub(super) text: String,
    /// The main file is the first.
    pub(super) all: Vec<File>,
    pub(super) notes: Notes,
    /// The statements that have a syntax error, each with its tokens.
    pub(super) faulty: Vec<(Fault, Vec<Token<Kind>>)>,
}

pub(super) struct File {
    pub(super) origin: Origin,
    pub(super) tokens: Vec<Token<Kind>>,
    pub(super) statements: Vec<Statement>,
    /// The index of the file that each `%import` reads, by the span of its module. The error is a
    /// clause that says why there is none.
    pub(super) targets: FxHashMap<Span, Result<usize, Text>>,
}

#[derive(Clone, Copy)]
pub(super) enum Origin {
    Main,
    Imported(Import),
    Library(&'static str),
}

/// Lists the files that a text imports.
pub(super) fn asks_for(text: &str) -> Vec<String> {
    let module = |tokens: &Vec<_>| match parser::statement(text, tokens, &mut Notes::default()) {
        Ok(Statement::Import { module, .. }) => Some(module.of(text)),
        _ => None,
    };
    let (_, lines) = tokens::split(text);
    let modules = lines.iter().filter(|tokens| tokens[0].is(Kind::Directive)).filter_map(module);
    let is_file = |module: &&str| library::MODULES.iter().all(|(name, _)| name != module);
    modules.filter(is_file).map(file_name).collect()
}

/// Returns the file of a module: `a/b.lark` for `.a.b`.
pub(super) fn file_name(module: &str) -> String {
    let parts: Vec<_> = module.trim_start_matches('.').split('.').map(str::trim).collect();
    parts.join("/") + ".lark"
}

impl File {
    pub(super) fn is_library(&self) -> bool {
        matches!(self.origin, Origin::Library(_))
    }
}

impl Files {
    /// `lines` are the statements of `main`.
    pub(super) fn read(main: &str, lines: Vec<Vec<Token<Kind>>>, set: &FileSet) -> Self {
        let text = set.joined(main).into_owned();
        let mut files = Self { text, all: Vec::new(), notes: Notes::default(), faulty: Vec::new() };
        files.add(Origin::Main, lines, 0);
        let mut importer = 0;
        while let Some(file) = files.all.get(importer) {
            let modules = file.statements.iter().filter_map(|statement| match statement {
                Statement::Import { module, .. } => Some(*module),
                _ => None,
            });
            for module in Vec::from_iter(modules) {
                let target = files.find(importer, module, main, set);
                files.all[importer].targets.insert(module, target);
            }
            importer += 1;
        }
        files
    }

    /// Returns the index of a module's file, which it adds on its first use.
    fn find(
        &mut self,
        importer: usize,
        module: Span,
        main: &str,
        set: &FileSet,
    ) -> Result<usize, Text> {
        let written = module.of(&self.text);
        if let Some(&(name, text)) = library::MODULES.iter().find(|(name, _)| *name == written) {
            let is_it = |file: &File| matches!(file.origin, Origin::Library(own) if own == name);
            return Ok(self.all.iter().position(is_it).unwrap_or_else(|| {
                self.text += text;
                self.add(Origin::Library(name), tokens::split(text).1, self.text.len() - text.len())
            }));
        }
        let (importer, site) = match self.all[importer].origin {
            Origin::Imported(import) => (import.file, import.site),
            _ => (FileId::MAIN, module),
        };
        let id = set.resolve(importer, &file_name(written))?;
        let Some((file, offset)) = set.get(id, main) else { return Ok(0) };
        let is_it = |file: &File| matches!(file.origin, Origin::Imported(own) if own.file == id);
        Ok(self.all.iter().position(is_it).unwrap_or_else(|| {
            let origin = Origin::Imported(Import { file: id, site, offset });
            self.add(origin, tokens::split(&file.text).1, offset)
        }))
    }

    fn add(&mut self, origin: Origin, lines: Vec<Vec<Token<Kind>>>, offset: usize) -> usize {
        let mut file = File {
            origin,
            tokens: Vec::new(),
            statements: Vec::new(),
            targets: Default::default(),
        };
        for mut tokens in lines {
            tokens.iter_mut().for_each(|token| token.span = token.span.after(offset));
            file.tokens.extend(&tokens);
            match parser::statement(&self.text, &tokens, &mut self.notes) {
                Ok(statement) => file.statements.push(statement),
                Err(fault) => self.faulty.push((fault, tokens)),
            }
        }
        self.all.push(file);
        self.all.len() - 1
    }

    pub(super) fn imports(&self) -> impl Iterator<Item = Import> {
        self.all.iter().filter_map(|file| match file.origin {
            Origin::Imported(import) => Some(import),
            Origin::Main | Origin::Library(_) => None,
        })
    }
}
