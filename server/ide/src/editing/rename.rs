//! Renaming a nonterminal or a terminal.

use cfg_base::present::Text;
use cfg_base::text::{Edit, Span};
use cfg_syntax::Source;
use cfg_theory::Symbol;

use super::{examples, navigation};
use crate::Snapshot;

/// Returns the name under the cursor, without its quotes or brackets.
pub fn target(snapshot: &Snapshot, offset: usize) -> Option<Span> {
    Some(snapshot.source.editor().ok()?.name_in(&navigation::symbol_at(snapshot, offset)?))
}

pub fn rename(snapshot: &Snapshot, offset: usize, typed: &str) -> Result<Vec<Edit>, Text> {
    let source = &*snapshot.source;
    let symbol =
        navigation::symbol_at(snapshot, offset).ok_or("there is no symbol here to rename")?.symbol;
    let edits =
        source.editor()?.rename(symbol, &navigation::references(snapshot, symbol), typed)?;
    // Ids follow the order of the text, so the same symbols have the same ids afterwards.
    if !source.options.examples.is_empty()
        && symbols_of_examples(source) != symbols_of_examples(&source.edited(&edits))
    {
        return Err("with that name, an example would not read back as the same sentence".into());
    }
    Ok(edits)
}

fn symbols_of_examples(source: &Source) -> Vec<Symbol> {
    source
        .options
        .examples
        .iter()
        .flat_map(|it| examples::symbols(source, it))
        .map(|it| it.1)
        .collect()
}

#[cfg(test)]
mod tests {
    use cfg_base::text::apply_edits;

    use crate::testing::fixture;

    fn renamed(text: &str, name: &str) -> Result<String, String> {
        let (snapshot, cursor) = fixture(text);
        let edits = super::rename(&snapshot, cursor.start(), name).map_err(|it| it.to_string())?;
        Ok(apply_edits(&snapshot.source.text, &edits))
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
    fn a_header_and_the_options_follow() {
        assert_eq!(
            renamed("G = ({S}, {a}, P, S)\n$0S → aS | a", "T").unwrap(),
            "G = ({T}, {a}, P, T)\nT → aT | a"
        );
        assert_eq!(
            renamed("(* cfg: start a b *)\n$0a b = 'x', a b | ;", "c d").unwrap(),
            "(* cfg: start c d *)\nc d = 'x', c d | ;"
        );
    }

    #[test]
    fn levels_and_marks_follow() {
        assert_eq!(
            renamed("%precedence NEG\nE -> - E %prec $0NEG | n", "SIGN").unwrap(),
            "%precedence SIGN\nE -> - E %prec SIGN | n"
        );
        assert_eq!(
            renamed("%left '+'\nE -> E $0'+' E | 'n'", "plus").unwrap(),
            "%left 'plus'\nE -> E 'plus' E | 'n'"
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
