//! What each name of a grammar stands for, once `%import`, `%override` and `%extend` have acted.
//!
//! An import brings in the names that it lists, and the rules and terminals that those need. These
//! others get the module's name in front: after `%import .lib.item`, the `part` that `item` uses is
//! `lib__part`. That is its *full name*.

use cfg_base::limits::MAX_IMPORTS;
use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use indexmap::{IndexMap, IndexSet};

use super::imports::{File, Files, Origin};
use super::parser::{Definition, Mode, NodeKind, Statement, is_terminal};
use crate::problem::Problem;

pub(super) struct Names<'a> {
    pub(super) text: &'a str,
    files: &'a [File],
    /// The main file is the first.
    modules: Vec<Module<'a>>,
    /// This also holds those that were overridden, which imported terminals may still be made of.
    pub(super) meanings: Vec<Meaning<'a>>,
    pub(super) problems: Vec<Problem>,
}

/// One reading of a file. A file that two others import is two modules.
struct Module<'a> {
    file: usize,
    importer: Option<ModuleId>,
    /// Its name in the `%import`.
    site: Span,
    /// The names that are imported from it, each with its place in the `%import` and its alias.
    aliases: IndexMap<&'a str, (Span, Span)>,
    /// The index of the meaning of each full name.
    table: IndexMap<String, usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct ModuleId(usize);

pub(super) struct Meaning<'a> {
    pub(super) name: String,
    /// The name where it is defined, or where it is imported from a module that cannot be shown.
    pub(super) head: Span,
    pub(super) is_terminal: bool,
    /// Its file spells it otherwise than by its full name.
    pub(super) is_renamed: bool,
    pub(super) unknown: Option<Unknown>,
    /// All but the first extend it.
    pub(super) definitions: Vec<(&'a Definition, ModuleId)>,
}

/// Why the text of a name is not known.
pub(super) enum Unknown {
    Declared,
    /// It is imported from a module that was not read, as this clause says.
    Unread(Text),
}

impl ModuleId {
    pub(super) const MAIN: Self = Self(0);
}

impl<'a> Names<'a> {
    pub(super) fn resolve(files: &'a Files) -> Self {
        let mut names = Self {
            text: &files.text,
            files: &files.all,
            modules: Vec::new(),
            meanings: Vec::new(),
            problems: Vec::new(),
        };
        names.load(0, None, Span::default(), IndexMap::default());
        names
    }

    /// Lists the meanings of the whole grammar with their indices, in Lark's order.
    pub(super) fn all(&self) -> impl Iterator<Item = (usize, &Meaning<'a>)> {
        self.modules[0].table.values().map(|&index| (index, &self.meanings[index]))
    }

    /// Returns the index of what a full name means in a rule.
    pub(super) fn index_of(&self, name: &str) -> Option<usize> {
        self.modules[0].table.get(name).copied()
    }

    pub(super) fn get(&self, name: &str) -> Option<&Meaning<'a>> {
        Some(&self.meanings[self.index_of(name)?])
    }

    /// Returns the index of what a name means as a part of a terminal. An importer's `%override`
    /// comes too late to change that.
    pub(super) fn part(&self, module: ModuleId, written: &str) -> Option<usize> {
        self.modules[module.0].table.get(&self.full_name(module, written)).copied()
    }

    pub(super) fn full_name(&self, mut id: ModuleId, written: &str) -> String {
        let mut name = written.to_owned();
        while let Module { importer: Some(importer), site, aliases, .. } = &self.modules[id.0] {
            let prefix = site.of(self.text).trim_start_matches('.').replace('.', "__");
            name = match (aliases.get(name.as_str()), name.strip_prefix('_')) {
                (Some((_, alias)), _) => alias.of(self.text).to_owned(),
                (None, Some(rest)) => format!("_{prefix}__{rest}"),
                (None, None) => format!("{prefix}__{name}"),
            };
            id = *importer;
        }
        name
    }

    /// Returns `span`, or the module's `%import` if its text cannot be shown.
    pub(super) fn place(&self, id: ModuleId, span: Span) -> Span {
        let module = &self.modules[id.0];
        match self.files[module.file].origin {
            Origin::Library(_) => {
                module.aliases.get(span.of(self.text)).map_or(module.site, |&(_, alias)| alias)
            }
            Origin::Main | Origin::Imported(_) => span,
        }
    }

    fn load(
        &mut self,
        file: usize,
        importer: Option<ModuleId>,
        site: Span,
        aliases: IndexMap<&'a str, (Span, Span)>,
    ) -> ModuleId {
        let id = ModuleId(self.modules.len());
        self.modules.push(Module { file, importer, site, aliases, table: IndexMap::default() });
        let statements = &self.files[file].statements;
        // Lark reads the imports first, wherever they stand, and each module once.
        let mut imports = IndexMap::<_, (Span, IndexMap<_, _>)>::default();
        for statement in statements {
            let Statement::Import { module, names } = statement else { continue };
            let (_, aliases) =
                imports.entry(module.of(self.text)).or_insert((*module, IndexMap::default()));
            aliases.extend(names.iter().map(|&name| (name.0.of(self.text), name)));
        }
        for (site, aliases) in imports.into_values() {
            self.import(id, site, aliases);
        }
        for statement in statements {
            match statement {
                Statement::Definition(definition) => self.define(id, definition),
                Statement::Declare(heads) => {
                    for &head in heads {
                        if self.part(id, head.of(self.text)).is_some() {
                            self.problems.push(defined_twice(self.text, head));
                        } else {
                            self.add(id, head).unknown = Some(Unknown::Declared);
                        }
                    }
                }
                Statement::Import { .. } | Statement::Ignore(_) | Statement::Settings => {}
            }
        }
        id
    }

    fn import(&mut self, id: ModuleId, site: Span, aliases: IndexMap<&'a str, (Span, Span)>) {
        let module = site.of(self.text);
        let listed: Vec<_> = aliases.values().copied().collect();
        let file = self.file_for(id, site);
        if let Some(file) = file {
            let imported = self.load(file, Some(id), site, aliases);
            for index in self.needed(imported) {
                let name = self.meanings[index].name.clone();
                if self.modules[id.0].table.insert(name.clone(), index).is_some() {
                    let message = text!("Lark refuses to import `{name}` from two modules", name);
                    self.problems.push(Problem::refusal(site, message));
                }
            }
        }
        for (original, alias) in listed {
            let name = original.of(self.text);
            if self.part(id, alias.of(self.text)).is_some() {
                continue;
            }
            // Lark minds a name that the module lacks only where it is used.
            if file.is_some() {
                if !self.is_used(id, alias) {
                    continue;
                }
                let message = text!("the module `{module}` has no `{name}`", module, name);
                self.problems.push(Problem::new(original, message));
            }
            let reason = text!("`{name}` is from `{module}`, which is not read", name, module);
            self.add(id, alias).unknown = Some(Unknown::Unread(reason));
        }
    }

    /// Returns the file that the `%import` at `site` reads, if it can be read.
    fn file_for(&mut self, id: ModuleId, site: Span) -> Option<usize> {
        let mut importers = std::iter::successors(Some(id), |id| self.modules[id.0].importer);
        let module = site.of(self.text);
        let problem = match &self.files[self.modules[id.0].file].targets[&site] {
            &Ok(file) if importers.any(|id| self.modules[id.0].file == file) => Problem::refusal(
                site,
                text!("Lark cannot load `{module}`, whose imports lead back to it", module),
            ),
            // Each file may bring in Lark's two modules.
            Ok(_) if self.modules.len() > 3 * MAX_IMPORTS => {
                Problem::new(site, "this is past the limit for imports")
            }
            &Ok(file) => return Some(file),
            Err(reason) if module.rfind('.') == Some(0) => Problem::new(site, reason.clone()),
            // It may be in another folder, or on a path that the program gives to Lark.
            Err(_) => return None,
        };
        self.problems.push(problem);
        None
    }

    /// Lists the meanings that are imported from a module, and those that their rules lead to.
    fn needed(&self, id: ModuleId) -> Vec<usize> {
        let Module { aliases, table, .. } = &self.modules[id.0];
        let mut needed: IndexSet<_> =
            aliases.keys().filter_map(|name| self.part(id, name)).collect();
        let mut done = 0;
        while let Some(meaning) = needed.get_index(done).map(|&index| &self.meanings[index]) {
            done += 1;
            for &(definition, module) in meaning.definitions.iter().filter(|_| !meaning.is_terminal)
            {
                let names = definition.names().into_iter();
                needed.extend(
                    names.filter_map(|name| table.get(&self.full_name(module, name.of(self.text)))),
                );
            }
        }
        table.values().copied().filter(|index| needed.contains(index)).collect()
    }

    /// Whether the file has the name at `span` anywhere but in its imports.
    fn is_used(&self, id: ModuleId, span: Span) -> bool {
        let is_it = |other: &Span| other.of(self.text) == span.of(self.text);
        self.files[self.modules[id.0].file].statements.iter().any(|statement| match statement {
            Statement::Definition(definition) => definition.names().iter().any(is_it),
            Statement::Ignore(node) => {
                let mut is_found = false;
                node.walk(&mut |part| {
                    is_found |= matches!(part.kind, NodeKind::Name) && is_it(&part.span);
                });
                is_found
            }
            _ => false,
        })
    }

    /// A faulty definition still counts, so that one slip gives one error.
    fn define(&mut self, id: ModuleId, definition: &'a Definition) {
        let Definition { head, mode, .. } = *definition;
        let name = head.of(self.text);
        let earlier = self.part(id, name);
        if earlier.is_none() && mode != Mode::New {
            let message = text!("`{name}` is not defined before this", name);
            self.problems.push(Problem::new(head, message));
        }
        let Some(earlier) = earlier.filter(|_| mode != Mode::Override) else {
            return self.add(id, head).definitions.push((definition, id));
        };
        let earlier = &mut self.meanings[earlier];
        let spelled = |spans: &[Span]| Vec::from_iter(spans.iter().map(|span| span.of(self.text)));
        if mode == Mode::New {
            self.problems.push(defined_twice(self.text, head));
        } else if let Some(Unknown::Declared) = earlier.unknown {
            let message = text!("Lark cannot extend `{name}`, which is only declared", name);
            self.problems.push(Problem::refusal(head, message));
        } else if earlier.unknown.is_none()
            && spelled(earlier.parameters()) != spelled(&definition.parameters)
        {
            let message = text!("`{name}` is defined already, with other parameters", name);
            self.problems.push(Problem::new(head, message));
        }
        // What is not known stays one opaque symbol.
        if earlier.unknown.is_none() && earlier.parameters().len() == definition.parameters.len() {
            earlier.definitions.push((definition, id));
        }
    }

    fn add(&mut self, id: ModuleId, written: Span) -> &mut Meaning<'a> {
        let name = self.full_name(id, written.of(self.text));
        let head = self.place(id, written);
        let index = self.meanings.len();
        self.modules[id.0].table.insert(name.clone(), index);
        self.meanings.push(Meaning {
            is_terminal: is_terminal(written.of(self.text)),
            is_renamed: name != head.of(self.text),
            name,
            head,
            unknown: None,
            definitions: Vec::new(),
        });
        &mut self.meanings[index]
    }
}

fn defined_twice(text: &str, head: Span) -> Problem {
    let name = head.of(text);
    Problem::new(
        head,
        text!("`{name}` is defined already; `%extend` adds alternatives to it", name),
    )
}

impl Meaning<'_> {
    pub(super) fn parameters(&self) -> &[Span] {
        self.definitions.first().map_or(&[], |(definition, _)| &definition.parameters)
    }

    pub(super) fn priority(&self) -> i64 {
        self.definitions.first().map_or(0, |(definition, _)| definition.priority)
    }
}
