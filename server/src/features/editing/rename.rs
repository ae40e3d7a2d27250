//! Renaming a nonterminal or a terminal. The result is read back, and refused if it means anything else.

use cfg_theory::Symbol;

use super::{examples, navigation};
use crate::features::Snapshot;
use crate::syntax::{Occurrence, Source, Usage, writer};
use crate::text::{Edit, Span, normalized};

/// The name under the cursor, without its quotes or brackets.
pub(crate) fn target(snapshot: &Snapshot, offset: usize) -> Option<Span> {
    let occurrence = navigation::symbol_at(snapshot, offset)?;
    let written = &snapshot.source[occurrence.span];
    let margin = if is_wrapped(&snapshot.source, &occurrence) { unwrapped(written) } else { None };
    Some(margin.map_or(occurrence.span, |inside| inside.after(occurrence.span.start())))
}

pub(crate) fn rename(snapshot: &Snapshot, offset: usize, typed: &str) -> Result<Vec<Edit>, String> {
    let (source, grammar) = (&*snapshot.source, snapshot.grammar());
    let symbol =
        navigation::symbol_at(snapshot, offset).ok_or("there is no symbol here to rename")?.symbol;
    let typed = typed.trim();
    let name = &*normalized(unwrapped(typed).map_or(typed, |inside| inside.of(typed)));
    if name.is_empty() || name.contains(char::is_control) {
        return Err("a name needs at least one character, all on one line".to_owned());
    }
    let (kind, holder) = match symbol {
        Symbol::Terminal(_) => ("terminal", grammar.terminal_named(name).map(Symbol::from)),
        Symbol::Nonterminal(_) => {
            ("nonterminal", grammar.nonterminal_named(name).map(Symbol::from))
        }
    };
    if holder.is_some_and(|it| it != symbol) {
        return Err(format!(
            "there is a {kind} `{name}` already, and renaming would merge the two"
        ));
    }
    let respell = |it: &Occurrence| match symbol {
        _ if !is_wrapped(source, it) => name.to_owned(),
        Symbol::Nonterminal(_) => format!("<{name}>"),
        Symbol::Terminal(_) => requoted(source, &source[it.span], name),
    };
    let edits: Vec<_> = navigation::references(snapshot, symbol)
        .iter()
        .map(|it| Edit::replace(it.span, respell(it)))
        .collect();
    let renamed = Snapshot::new(source.edited(&edits), snapshot.settings.clone(), None);
    if !means_the_same(snapshot, &renamed, symbol, name) {
        let (old, new) = (source.habits.notation, renamed.source.habits.notation);
        return Err(match old == new {
            true => format!(
                "`{name}` would not read back as this one {kind}, or would change how another symbol is read"
            ),
            false => format!(
                "with `{name}` this {} file would be read as {}; `# cfg: notation {0}` prevents that",
                old.name(),
                new.name()
            ),
        });
    }
    Ok(edits)
}

fn is_wrapped(source: &Source, occurrence: &Occurrence) -> bool {
    let written = &source[occurrence.span];
    let is_bracketed = occurrence.usage != Usage::Example || written.starts_with(['<', '\'', '"']);
    is_bracketed
        && *normalized(written) != *source.grammar.name(occurrence.symbol)
        && unwrapped(written).is_some()
}

/// What stands between quotes or angle brackets.
fn unwrapped(text: &str) -> Option<Span> {
    let mut chars = text.chars();
    let (opening, closing) = (chars.next()?, chars.next_back()?);
    let is_pair = ["<>", "''", "\"\"", "‘’", "“”", "‘‘", "““", "’’", "””"]
        .contains(&String::from_iter([opening, closing]).as_str());
    (is_pair && !chars.as_str().is_empty())
        .then(|| Span::at(opening.len_utf8(), chars.as_str().len()))
}

/// Keeps the occurrence's own quotes unless the name holds one.
fn requoted(source: &Source, written: &str, name: &str) -> String {
    match unwrapped(written).filter(|_| !name.contains(['\\', '\'', '"', '‘', '’', '“', '”']))
    {
        Some(inside) => [&written[..inside.start()], name, &written[inside.end()..]].concat(),
        None => writer::quoted(source, name),
    }
}

/// Ids follow the order of the text, so the same grammar has the same ids.
fn means_the_same(before: &Snapshot, after: &Snapshot, renamed: Symbol, name: &str) -> bool {
    let (old, new) = (before.grammar(), after.grammar());
    let mut symbols = old.terminals().map(Symbol::from).chain(old.nonterminals().map(Symbol::from));
    let example_symbols = |it: &Snapshot| -> Vec<Symbol> {
        it.source
            .options
            .examples
            .iter()
            .flat_map(|example| examples::symbols(&it.source, example))
            .map(|it| it.1)
            .collect()
    };
    (old.terminals().len(), old.nonterminals().len(), old.start())
        == (new.terminals().len(), new.nonterminals().len(), new.start())
        && old.productions().eq(new.productions())
        && symbols.all(|it| {
            before.source.is_helper(it)
                || new.name(it) == if it == renamed { name } else { old.name(it) }
        })
        && before.source.problems.len() == after.source.problems.len()
        && example_symbols(before) == example_symbols(after)
}

#[cfg(test)]
mod tests {
    use crate::testing::fixture;
    use crate::text::apply_edits;

    fn renamed(text: &str, name: &str) -> Result<String, String> {
        let (snapshot, cursor) = fixture(text);
        Ok(apply_edits(&snapshot.source.text, &super::rename(&snapshot, cursor.start(), name)?))
    }

    #[test]
    fn each_occurrence_keeps_its_spelling() {
        assert_eq!(renamed("S -> $0'a' “a” | \"a\"", "b c").unwrap(), "S -> 'b c' “b c” | \"b c\"");
        assert_eq!(renamed("S -> $0'a'", "it's").unwrap(), "S -> \"it's\"");
        assert_eq!(
            renamed("%start <s>\n<s> ::= s $0<s>", "<a b>").unwrap(),
            "%start <a b>\n<a b> ::= s <a b>"
        );
        assert_eq!(
            renamed("s = \"+\" { $0t } ;\nt = s ;", "u").unwrap(),
            "s = \"+\" { u } ;\nu = s ;"
        );
    }

    #[test]
    fn a_name_that_would_read_as_something_else_is_refused() {
        for (text, name, reason) in [
            ("$0S -> T\nT -> a", "T", "already"),
            ("$0S -> a S | b", "a", "would not read back"),
            ("S -> $0a S | b", "x y", "would not read back"),
            ("S -> $0a S | b", "T", "would not read back"),
            ("S -> a S | $0b", "eps", "would not read back"),
            ("$0S -> aSb | c", "Sum", "would be read as spaced"),
            ("$0S -> a", " ", "at least one character"),
        ] {
            assert!(renamed(text, name).unwrap_err().contains(reason), "{name}");
        }
    }
}
