//! Where Lark's names stand: in rules, terminals and templates, and after its directives.
//!
//! Each file has names of its own. `%import .shapes.circle` shares one with `shapes.lark`, while
//! `%import .shapes.circle -> round` makes a second name, which is renamed apart from the first.

use cfg_base::present::{Text, text};
use cfg_base::text::{Edit, Span};
use rustc_hash::FxHashMap;

use super::START;
use super::imports::file_name;
use super::parser::is_terminal;
use super::tokens::{self, Kind};
use crate::files::FileId;
use crate::formats::cursor::{Token, tokenize};
use crate::identifiers::{Identifier, Namespace};
use crate::{PlacedFile, Source};

#[derive(Debug)]
pub(super) struct Names;

/// The names in one statement. The spans are within the text of its file.
#[derive(Default)]
struct Statement {
    /// The names that it defines: a head, an alias of an import, or those after `%declare`.
    heads: Vec<Span>,
    uses: Vec<Span>,
    /// The parameters of a template, which are none of the file's names.
    parameters: Vec<Span>,
    import: Option<Import>,
    /// Whether it has a `?` before its head or an alias, which a rule that starts with `_` cannot.
    shapes_trees: bool,
}

struct Import {
    span: Span,
    module: Span,
    /// The names as the module has them.
    originals: Vec<Span>,
    /// Whether they stand in brackets, where none can have an alias.
    is_list: bool,
}

impl Namespace for Names {
    fn identifiers(&self, source: &Source) -> Vec<Identifier> {
        let mut found = Vec::new();
        // The file that a file takes a name from, where it keeps that name.
        let mut origins = FxHashMap::default();
        for file in source.files() {
            let mut add = |span: Span, defines, home| {
                let placed = span.after(file.extent.start());
                found.push(Identifier {
                    defines,
                    home,
                    ..Identifier::used(placed, &source[placed])
                });
            };
            for Statement { heads, uses, import, .. } in statements(file.text) {
                heads.iter().for_each(|&head| add(head, true, file.id));
                uses.iter().for_each(|&name| add(name, false, file.id));
                let Some(import) = import else { continue };
                for &name in &import.originals {
                    match module_file(source, file, import.module) {
                        Some(module) => {
                            add(name, false, module);
                            if heads.is_empty() {
                                origins.insert((file.id, name.of(file.text)), module);
                            }
                        }
                        // Lark's library cannot change, so the name is this file's from here on.
                        None if heads.is_empty() => add(name, true, file.id),
                        None => {}
                    }
                }
            }
        }
        for Identifier { name, home, .. } in &mut found {
            // A circle of imports has no end, but any other chain is shorter than this.
            let chain =
                std::iter::successors(Some(*home), |&file| origins.get(&(file, &**name)).copied());
            *home = chain.take(source.files().count()).last().unwrap_or(*home);
        }
        found
    }

    fn check(&self, source: &Source, old: &Identifier, new: &str) -> Result<(), Text> {
        let (kind, letters) = if is_terminal(&old.name) {
            (Kind::Terminal, "a terminal's name is in capitals")
        } else {
            (Kind::Rule, "a rule's name is in lower case")
        };
        if !matches!(tokenize::<Kind>(new)[..], [only] if only.is(kind) && only.span.len() == new.len())
        {
            return Err(text!(
                "in Lark {letters}, with digits and `_`, and starts with a letter or one `_`",
                letters
            ));
        }
        if &*old.name == START && source.options.start.is_none() {
            return Err(text!(
                "Lark starts at the rule `start`; if your program names another, first say so with `// cfg: start start`"
            ));
        }
        let mut files: Vec<_> = (source.identifiers().iter())
            .filter(|one| one.names_the_same_as(old))
            .map(|one| source.file_at(one.span.start()))
            .collect();
        files.dedup_by_key(|file| file.id);
        for file in files {
            for Statement { heads, parameters, shapes_trees, .. } in statements(file.text) {
                if let Some(parameter) = parameters.iter().find(|name| name.of(file.text) == new) {
                    let span = parameter.after(file.extent.start());
                    return Err(source.name_is_taken(new, "a template's parameter", span));
                }
                let is_own = heads.iter().any(|head| *head.of(file.text) == *old.name);
                if is_own && shapes_trees && new.starts_with('_') {
                    return Err(text!(
                        "Lark inlines a rule whose name starts with `_`, so it can have no `?` and no alias"
                    ));
                }
            }
        }
        Ok(())
    }

    /// A name from a module that is not read gets an alias: `%import common.WORD -> NAME`.
    fn respell(&self, source: &Source, old: &Identifier, new: &str) -> Vec<Edit> {
        let replacement = || vec![Edit::replace(old.span, new)];
        if !old.defines {
            return replacement();
        }
        let file = source.file_at(old.span.start());
        let name = file.local(old.span);
        let mut imports =
            statements(file.text).into_iter().filter_map(|statement| statement.import);
        let Some(import) = imports.find(|import| import.originals.contains(&name)) else {
            return replacement();
        };
        let aliased = format!("%import {}.{} -> {new}", import.module.of(file.text), old.name);
        let index = import.originals.partition_point(|&original| original < name);
        let edits = match (import.originals.get(index + 1), import.originals[..index].last()) {
            _ if !import.is_list => vec![Edit::insert(name.end(), format!(" -> {new}"))],
            (None, None) => vec![Edit::replace(import.span, aliased)],
            (next, previous) => {
                // The name leaves the list with one comma, for a line of its own above.
                let start =
                    previous.filter(|_| next.is_none()).map_or(name.start(), |kept| kept.end());
                let end = next.map_or(name.end(), |kept| kept.start());
                let line = Edit::insert(import.span.start(), aliased + source.newline());
                vec![line, Edit::delete(Span::new(start, end))]
            }
        };
        let placed = |edit: Edit| Edit { span: edit.span.after(file.extent.start()), ..edit };
        edits.into_iter().map(placed).collect()
    }

    fn outside_code(&self) -> Option<&'static str> {
        Some("a transformer or a visitor")
    }
}

/// Returns the file that a module is read from.
fn module_file(source: &Source, importer: PlacedFile<'_>, module: Span) -> Option<FileId> {
    source.file.imports.resolve(importer.id, &file_name(module.of(importer.text))).ok()
}

/// Goes by the tokens alone, so that a statement with a syntax error has its names too.
fn statements(text: &str) -> Vec<Statement> {
    tokens::split(text).1.iter().map(|tokens| Statement::new(text, tokens)).collect()
}

impl Statement {
    fn new(text: &str, tokens: &[Token<Kind>]) -> Self {
        let position = |kind| tokens.iter().position(|token| token.is(kind));
        match tokens[0].span.of(text) {
            "%declare" => Self { heads: names_in(tokens), ..Self::default() },
            "%import" => {
                let (path, alias) = tokens.split_at(position(Kind::Arrow).unwrap_or(tokens.len()));
                let bracket = position(Kind::OpenGroup).filter(|&index| index < path.len());
                let last_dot = path.iter().rposition(|token| token.is(Kind::Dot));
                let (module, originals) = path.split_at(bracket.or(last_dot).unwrap_or(path.len()));
                let import = Import {
                    span: tokens[0].span.cover(tokens[tokens.len() - 1].span),
                    module: module[1..]
                        .iter()
                        .map(|token| token.span)
                        .reduce(Span::cover)
                        .unwrap_or_default(),
                    originals: names_in(originals),
                    is_list: bracket.is_some(),
                };
                Self { heads: names_in(alias), import: Some(import), ..Self::default() }
            }
            _ => {
                let (heading, body) = tokens.split_at(position(Kind::Colon).unwrap_or(0));
                let mut heads = names_in(heading);
                let parameters = heads.split_off(heads.len().min(1));
                let mut uses: Vec<_> = (body.split(|token| token.is(Kind::Arrow)).enumerate())
                    // An alias follows each arrow.
                    .flat_map(|(index, part)| names_in(part).into_iter().skip(index.min(1)))
                    .collect();
                uses.retain(|name| {
                    parameters.iter().all(|parameter| parameter.of(text) != name.of(text))
                });
                let shapes_trees = position(Kind::Arrow).is_some()
                    || heading.iter().any(|token| token.is(Kind::Question));
                Self { heads, uses, parameters, import: None, shapes_trees }
            }
        }
    }
}

fn names_in(tokens: &[Token<Kind>]) -> Vec<Span> {
    let names = tokens.iter().filter(|token| token.is(Kind::Rule) || token.is(Kind::Terminal));
    names.map(|token| token.span).collect()
}
