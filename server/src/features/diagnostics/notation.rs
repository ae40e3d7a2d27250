mod readings;

use super::{Collector, Finding, Kind, Severity};
use crate::features::Snapshot;
use crate::present::counted;
use crate::syntax::{Doubt, DoubtKind, Source};

pub(super) static KIND: Kind = Kind {
    code: "notation",
    severity: Severity::Information,
    summary: "Text that can be read in two ways",
    explanation: "\
`.cfg` has no standard, so some text has two readings: a lone `e` may be a
letter or ε, and `Stmt*` may be two symbols or a repeat. Where the rest of the
file does not decide, the likelier reading is taken, and this says which.

There is a quick fix for each reading. It spells the text so that only that
reading is left.",
    example: "S -> a S | e\n",
    fixed: "S -> a S | ε\n",
    find,
};

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let source = &*snapshot.source;
    for doubt @ Doubt { kind, places } in &source.doubts {
        let Some((&first, others)) = places.split_first() else { continue };
        collector.add(first, || {
            let more = match others.len() {
                0 => String::new(),
                count => format!(" The same goes for {}.", counted(count, "more place")),
            };
            Finding::new(message(source, *kind, &source[first]) + &more)
                .related(others.iter().map(|&it| (it, "likewise here")))
                .fixes(move || readings::fixes(source, doubt))
        });
    }
}

fn message(source: &Source, kind: DoubtKind, text: &str) -> String {
    match kind {
        DoubtKind::ArrowInside => format!("This `{text}` is read as a terminal. If it starts another rule, that rule needs a line of its own."),
        DoubtKind::LeadingBar => "Nothing stands before this `|`, which is read as an empty alternative. It may be meant as decoration.".into(),
        DoubtKind::LoneE => "This lone `e` is read as the empty alternative. It may be meant as a terminal.".into(),
        DoubtKind::LoneHash => "This `#` is read as a comment with nothing in it, so it stands for no symbol. It may be meant as a terminal.".into(),
        DoubtKind::BarInComment => format!(
            "This is read as a comment, but it holds a `|`. Its `{}` may be meant as a terminal.",
            readings::comment_mark(text)
        ),
        DoubtKind::Fraction => format!("`{text}` is read as a terminal. It may be meant as a weight, which is written `[{text}]`."),
        DoubtKind::Action => "These braces are read as part of the alternative. They may be meant as a semantic action.".into(),
        DoubtKind::OnlyBar => "This `|` is read as parting two alternatives. It is the only one in the file, so it may be meant as a terminal.".into(),
        DoubtKind::CharacterClass => format!("`{text}` is read as one terminal with that name, and not as a pattern that matches characters."),
        DoubtKind::MaybeEbnf => format!("This `{text}` is read as a terminal. It may be meant as EBNF's operator."),
        DoubtKind::MaybeInfix => format!("This `{text}` is read as EBNF's repeat, since the file quotes other punctuation. It may be meant as a terminal."),
        DoubtKind::BarePunctuation => format!("`{text}` is read as a terminal, though this file quotes others. It may be meant as an operator of the notation."),
        DoubtKind::MaybeCompact => format!("`{text}` is read as one terminal. It may be meant as one symbol for each character."),
        DoubtKind::MaybeWord => format!("`{text}` is read as one symbol for each character, since it holds a head. It may be meant as one word."),
        DoubtKind::MaybeBrackets => format!("`{text}` is read as one nonterminal. Its brackets may be meant as terminals."),
        DoubtKind::MissingTerminator => format!(
            "This rule has no final `;`, so the `;` that ends the other {} is read as a terminal. It may be meant to end every rule.",
            source.map.rules.len() - 1
        ),
    }
}
