//! The kinds of fix that leave one reading.

use cfg_base::text::{Edit, Span, is_space};

use crate::doubt::DoubtFix;
use crate::edit::Editor;
use crate::formats::cfg::conventions::Stated;

/// Makes a fix that writes an option. The title gains its text.
pub(super) fn stating(title: &str, state: impl FnOnce(&mut Stated)) -> DoubtFix {
    let mut stated = Stated::default();
    state(&mut stated);
    let options: Vec<_> =
        stated.options().iter().map(|(name, value)| format!("`{name} {value}`")).collect();
    editing(&format!("{title}: set {}", options.join(" and ")), move |editor, _| {
        editor.state(&stated)
    })
}

/// Makes a fix that changes the text at each place, and the reading of nothing else.
pub(super) fn respelling(title: &str, respell: fn(&Editor<'_>, Span) -> Vec<Edit>) -> DoubtFix {
    editing(title, move |editor, places| {
        editor.settle(places.iter().flat_map(|&it| respell(editor, it)).collect())
    })
}

pub(super) fn editing(
    title: &str,
    edit: impl Fn(&Editor<'_>, &[Span]) -> Vec<Edit> + Send + Sync + 'static,
) -> DoubtFix {
    DoubtFix {
        title: title.to_owned(),
        edits: Box::new(move |source, places| Ok(edit(&source.editor()?, places))),
    }
}

pub(super) fn as_terminal() -> DoubtFix {
    respelling("Quote it as a terminal", quote)
}

pub(super) fn declaring(name: &str) -> DoubtFix {
    let name = name.to_owned();
    editing(&format!("Declare `{name}` as a terminal"), move |editor, _| editor.declare(&[&name]))
}

/// Makes a fix for a reading that no spelling can confirm.
pub(super) fn allowing(title: &str) -> DoubtFix {
    editing(&format!("{title}: set `allow notation`"), |editor, _| {
        vec![editor.add_option("allow notation")]
    })
}

pub(super) fn quote(editor: &Editor<'_>, span: Span) -> Vec<Edit> {
    // A quote that touches a name would be a prime.
    let space = if editor.text[..span.start()].ends_with(char::is_alphanumeric) { " " } else { "" };
    vec![Edit::replace(span, format!("{space}{}", editor.quoted(&editor[span])))]
}

pub(super) fn remove(editor: &Editor<'_>, span: Span) -> Vec<Edit> {
    let is_spaced =
        editor.text[span.end()..].starts_with(is_space) || span.end() == editor.text.len();
    vec![if is_spaced {
        Edit::delete(with_space_before(editor, span))
    } else {
        Edit::replace(span, " ")
    }]
}

pub(super) fn with_space_before(editor: &Editor<'_>, span: Span) -> Span {
    Span::new(editor.text[..span.start()].trim_end_matches([' ', '\t']).len(), span.end())
}
