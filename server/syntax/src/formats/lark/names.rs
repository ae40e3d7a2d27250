//! What each name of a Lark file stands for, once `%import`, `%override` and `%extend` have acted.

use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use indexmap::IndexMap;

use super::library;
use super::parser::{Definition, Mode, Statement, is_terminal};
use crate::problem::Problem;

pub(super) type Names<'a> = IndexMap<&'a str, Meaning<'a>>;

pub(super) struct Meaning<'a> {
    /// This is the name where it is defined.
    pub(super) head: Span,
    pub(super) base: Option<Base>,
    /// All but the first extend it, and the first too if it has a base.
    pub(super) definitions: Vec<&'a Definition>,
}

/// A meaning that is not written in this file.
pub(super) enum Base {
    Regex(String),
    /// This clause tells why its text is not known.
    Unknown(Text),
}

pub(super) fn resolve<'a>(
    text: &'a str,
    statements: &'a [Statement],
    problems: &mut Vec<Problem>,
) -> Names<'a> {
    let mut names = Names::default();
    let outside = |head, base| Meaning { head, base: Some(base), definitions: Vec::new() };
    // Lark reads the imports first, wherever they stand, and does not mind one that is repeated.
    for statement in statements {
        let Statement::Import { module, names: imports } = statement else { continue };
        for &(original, alias) in imports {
            let (module, name) = (module.of(text), original.of(text));
            let base = library::regex(module, name).map(Base::Regex).unwrap_or_else(|| {
                if library::is_module(module) {
                    let message = text!("Lark's `{module}` has no `{name}`", module, name);
                    problems.push(Problem::new(original, message));
                }
                Base::Unknown(text!("`{name}` is from `{module}`, which is not read", name, module))
            });
            names.entry(alias.of(text)).or_insert(outside(alias, base));
        }
    }
    for statement in statements {
        match statement {
            Statement::Definition(definition) => {
                problems.extend(define(text, definition, &mut names).err());
            }
            Statement::Declare(heads) => {
                for &head in heads {
                    let name = head.of(text);
                    let reason = text!("`{name}` is only declared, so a program makes it", name);
                    if names.contains_key(name) {
                        problems.push(defined_twice(text, head));
                    }
                    names.entry(name).or_insert(outside(head, Base::Unknown(reason)));
                }
            }
            Statement::Import { .. } | Statement::Ignore(_) => {}
        }
    }
    names
}

/// A faulty definition still counts, so that one slip gives one error.
fn define<'a>(
    text: &'a str,
    definition: &'a Definition,
    names: &mut Names<'a>,
) -> Result<(), Problem> {
    let (head, name) = (definition.head, definition.head.of(text));
    let own = Meaning { head, base: None, definitions: vec![definition] };
    let Some(earlier) = names.get_mut(name) else {
        names.insert(name, own);
        let message = text!("`{name}` is not defined before this", name);
        return if definition.mode == Mode::New {
            Ok(())
        } else {
            Err(Problem::new(head, message))
        };
    };
    if definition.mode == Mode::Override {
        *earlier = own;
        return Ok(());
    }
    if earlier.parameters().len() != definition.parameters.len() {
        let message = text!("`{name}` is defined already, with other parameters", name);
        return Err(Problem::new(head, message));
    }
    // The alternatives of a rule from elsewhere are not known, so it stays one opaque symbol.
    if earlier.base.is_none() || is_terminal(name) {
        earlier.definitions.push(definition);
    }
    if definition.mode == Mode::New { Err(defined_twice(text, head)) } else { Ok(()) }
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
        self.definitions.first().map_or(&[], |it| &it.parameters)
    }
}
