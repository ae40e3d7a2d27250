//! For each doubt, one fix for each reading. The one that was taken comes first.

use crate::features::actions::Action;
use crate::syntax::{Doubt, DoubtKind, Notation, Source, writer};
use crate::text::{Edit, Span, is_space};

pub(super) fn fixes<'s>(source: &'s Source, doubt: &'s Doubt) -> Vec<Action<'s>> {
    let each = |title: &str, edit: fn(&Source, Span) -> Vec<Edit>| {
        let edits = move || doubt.places.iter().flat_map(|&place| edit(source, place)).collect();
        Action::edit("", title, move || Ok(writer::settle(source, edits(), &[])))
    };
    let pin = |title: &str, notation: Notation| {
        let title = format!("{title}: set `notation {}`", notation.name());
        Action::edit("", title, move || Ok(pinned(source, notation)))
    };
    let declare = |title: &str, name: &'static str| {
        Action::edit("", title, move || Ok(writer::settle(source, Vec::new(), &[name])))
    };
    let as_terminal = || each("Quote it as a terminal", quote);
    let (taken, other) = match doubt.kind {
        DoubtKind::ArrowInside => (as_terminal(), each("Start another rule here", break_rule)),
        DoubtKind::LeadingBar => (
            each("Spell out the empty alternative", |source, bar| {
                let arrow =
                    source.map.rule_at(bar.start()).map_or(bar.start(), |rule| rule.arrow.end());
                vec![Edit::insert(arrow, format!(" {}", writer::visible_empty(source)))]
            }),
            each("Remove the bar", |_, bar| vec![Edit::replace(bar, " ")]),
        ),
        DoubtKind::LoneE => (
            each("Spell it as the empty alternative", |source, e| {
                vec![Edit::replace(e, writer::visible_empty(source))]
            }),
            declare("Declare `e` as a terminal", "e"),
        ),
        DoubtKind::LoneHash => (each("Spell it as no symbol", drop_hash), as_terminal()),
        DoubtKind::BarInComment => (
            each("Move the comment to a line of its own", lift_comment),
            each("Quote it as a terminal", |source, comment| {
                quote(source, Span::at(comment.start(), comment_mark(&source[comment]).len()))
            }),
        ),
        DoubtKind::Fraction => (
            as_terminal(),
            each("Make it a weight", |source, it| {
                vec![Edit::replace(it, format!("[{}]", &source[it]))]
            }),
        ),
        DoubtKind::Action => (
            Action::edit("", "Keep the braces as they are read", move || {
                Ok(vec![writer::add_option(source, "allow notation")])
            }),
            each("Turn the action into a comment", |source, it| {
                vec![Edit::replace(it, format!("/* {} */", source[it].replace("*/", "* /")))]
            }),
        ),
        DoubtKind::OnlyBar => {
            (each("Give each alternative a rule of its own", split_rule), as_terminal())
        }
        DoubtKind::CharacterClass => {
            (as_terminal(), each("Make each character a terminal", space_out))
        }
        DoubtKind::MaybeEbnf => {
            (pin("It is a terminal", Notation::Spaced), pin("It is EBNF", Notation::Ebnf))
        }
        DoubtKind::MaybeInfix => (pin("It is EBNF", Notation::Ebnf), as_terminal()),
        DoubtKind::BarePunctuation => (as_terminal(), each("Remove it", remove)),
        DoubtKind::MaybeCompact => (
            pin("It is one terminal", Notation::Spaced),
            pin("Each character is a symbol", Notation::Compact),
        ),
        DoubtKind::MaybeWord => (
            pin("Each character is a symbol", Notation::Compact),
            pin("It is one word", Notation::Spaced),
        ),
        DoubtKind::MaybeBrackets => (
            each("Remove the brackets", |source, it| {
                vec![Edit::replace(it, source[it].trim_matches(['<', '>']))]
            }),
            each("Make the brackets terminals", |_, it| {
                vec![Edit::insert(it.start() + 1, " "), Edit::insert(it.end() - 1, " ")]
            }),
        ),
        DoubtKind::MissingTerminator => (
            declare("Declare `;` as a terminal", ";"),
            each("End this rule with `;` too", |_, rule| vec![Edit::insert(rule.end(), " ;")]),
        ),
    };
    let (mut taken, mut other) = (taken, other);
    (taken.id.name, other.id.name) = ("keep-reading".into(), "other-reading".into());
    vec![taken, other]
}

pub(super) fn comment_mark(comment: &str) -> &'static str {
    if comment.starts_with('#') { "#" } else { "//" }
}

/// On the way to EBNF, an operator sign that stands apart stays the terminal that it was.
fn pinned(source: &Source, notation: Notation) -> Vec<Edit> {
    let becomes_ebnf = notation == Notation::Ebnf && source.habits.notation != Notation::Ebnf;
    let stands_apart = |&span: &Span| {
        becomes_ebnf
            && source[span].contains(['*', '+', '?'])
            && source.text[..span.start()].ends_with([' ', '\t', '(', '|'])
    };
    let bare = source
        .map
        .occurrences
        .iter()
        .filter(|it| source[it.span] == *source.grammar.name(it.symbol));
    let signs = bare.map(|it| it.span).filter(stands_apart).flat_map(|it| quote(source, it));
    [writer::set_notation(source, notation)].into_iter().chain(signs).collect()
}

fn quote(source: &Source, span: Span) -> Vec<Edit> {
    // A quote that touches a name would be a prime.
    let space = if source.text[..span.start()].ends_with(char::is_alphanumeric) { " " } else { "" };
    vec![Edit::replace(span, format!("{space}{}", writer::quoted(source, &source[span])))]
}

fn remove(source: &Source, span: Span) -> Vec<Edit> {
    let is_spaced =
        source.text[span.end()..].starts_with(is_space) || span.end() == source.text.len();
    vec![if is_spaced {
        Edit::delete(with_space_before(source, span))
    } else {
        Edit::replace(span, " ")
    }]
}

fn drop_hash(source: &Source, hash: Span) -> Vec<Edit> {
    let before = with_space_before(source, hash).start();
    match source.map.alternative_at(before).is_some_and(|it| it.span.is_empty()) {
        true => vec![Edit::replace(hash, writer::visible_empty(source))],
        false => remove(source, hash),
    }
}

fn lift_comment(source: &Source, comment: Span) -> Vec<Edit> {
    let above = Edit::insert(
        source.line_at(comment.start()).start(),
        [&source[comment], source.newline()].concat(),
    );
    vec![above, Edit::delete(with_space_before(source, comment))]
}

/// At the start of a line the arrow repeats the head; elsewhere the symbol before it is a head.
fn break_rule(source: &Source, arrow: Span) -> Vec<Edit> {
    let before = with_space_before(source, arrow).start();
    match source.map.occurrence_at(before.saturating_sub(1)).filter(|it| it.span.end() == before) {
        Some(head) => vec![Edit::replace(
            Span::new(with_space_before(source, head.span).start(), head.span.start()),
            source.newline(),
        )],
        None => vec![Edit::replace(arrow, "|")],
    }
}

fn split_rule(source: &Source, bar: Span) -> Vec<Edit> {
    let Some(rule) = source.map.rule_at(bar.start()) else { return Vec::new() };
    let span = with_space_before(source, bar);
    let ending = source.habits.terminator.map(|it| format!(" {it}")).unwrap_or_default();
    let newline =
        if span.start() == source.line_at(bar.start()).start() { "" } else { source.newline() };
    vec![Edit::replace(
        span,
        format!("{ending}{newline}{} {}", &source[rule.head_span], &source[rule.arrow]),
    )]
}

fn space_out(source: &Source, span: Span) -> Vec<Edit> {
    let characters: Vec<_> = source[span].chars().map(String::from).collect();
    let needs_quotes =
        source.habits.quotes_anything || source[span].contains(['\'', '"', '|', '#', '\\']);
    let spell = |it: &String| if needs_quotes { writer::quoted(source, it) } else { it.clone() };
    vec![Edit::replace(span, characters.iter().map(spell).collect::<Vec<_>>().join(" "))]
}

fn with_space_before(source: &Source, span: Span) -> Span {
    Span::new(source.text[..span.start()].trim_end_matches([' ', '\t']).len(), span.end())
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::features::actions::Effect;
    use crate::testing::{plain_form, read};

    #[test]
    fn the_first_fix_keeps_the_grammar_and_either_settles_the_doubt() {
        let mut other_readings = String::new();
        for text in [
            "S -> a S   S -> b\n",
            "S -> a S\n  -> b\n",
            "S ->\n  | a S\nT -> b\n",
            "S -> aS | e\n",
            "S -> a S | #\n",
            "Rel -> = | # | <\n",
            "S -> a S 0.25 | b 0.75\n",
            "S -> a S { $$ = $1 } | b\n",
            "R -> R | C\nR -> C\nC -> C K\nC -> K\nK -> a\nK -> b\n",
            "S -> x [0-9]\n",
            "Sum -> num ( + num )*\n",
            "E -> E + E | \"(\" E \")\"\n",
            "pair = \"a\" , tail ;\ntail = \"b\" ;\n",
            "S -> aB | c\n",
            "S -> She V\nV -> runs\n",
            "S -> <S> S | ε\n",
            "S -> A B ;\nA -> a\nB -> C ;\nC -> c ;\n",
        ] {
            let source = read(text);
            let [doubt] = &source.doubts[..] else { panic!("{text:?} has {:?}", source.doubts) };
            for (index, fix) in fixes(&source, doubt).into_iter().enumerate() {
                let Effect::Edit(compute) = fix.effect else { panic!("{} is refused", fix.title) };
                let fixed = source.edited(&compute().unwrap());
                assert!(
                    fixed.doubts.is_empty() || fixed.text.contains("allow notation"),
                    "{}",
                    fixed.text
                );
                assert_eq!(fixed.problems, [], "{}", fixed.text);
                if index == 0 {
                    assert_eq!(plain_form(&fixed), plain_form(&source), "{}", fixed.text);
                } else {
                    other_readings += &format!("{}\n", plain_form(&fixed).replace('\n', "; "));
                }
            }
        }
        expect![[r#"
            S -> 'a' S | 'b'
            S -> 'a' S | 'b'
            S -> 'a' S; T -> 'b'
            S -> 'a' S | 'e'
            S -> 'a' S | '#'
            Rel -> '=' | '#' | '<'
            S -> 'a' S | 'b'
            S -> 'a' S | 'b'
            R -> R '|' C | C; C -> C K | K; K -> 'a' | 'b'
            S -> 'x' '[' '0' '-' '9' ']'
            Sum -> 'num' ( "+" num )*; ( "+" num )* -> '+' 'num' ( "+" num )* | ε
            E -> E '+' E | '(' E ')'
            pair -> 'a' tail; tail -> 'b'
            S -> 'a' B | 'c'
            S -> 'She' V; V -> 'runs'
            S -> '<' S '>' S | ε
            S -> A B; A -> 'a'; B -> C; C -> 'c'
        "#]]
        .assert_eq(&other_readings);
    }
}
