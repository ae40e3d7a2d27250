use cfg_base::limits::SHADOW_STEPS;
use cfg_base::present::{Text, pasteable, shortened, text};
use cfg_base::text::{Edit, Span};
use cfg_syntax::ast::Definition;
use cfg_syntax::{Reach, Shadow};
use cfg_syntax::{Source, Usage};
use cfg_theory::TerminalId;

use super::{Collector, Finding, Kind, Severity};
use crate::Snapshot;
use crate::actions::{Action, Outcome};

pub(super) static KIND: Kind = Kind {
    code: "shadowed-token",
    severity: Severity::Warning,
    summary: "The lexer never makes a terminal, at all or at this place",
    explanation: "\
Of two rules that match the same text, a lexer takes the earlier. So in Flex and
ANTLR, a keyword below the rule for names never comes. The fix moves its rule
above the one that takes its text.

The lexer of a `.cfg` file tries only what the parser can take next, so there a
pattern is hidden only where the earlier one can come too.

A terminal also never comes after one that runs on into it, as `/.+/` does into
the rest of its line. Narrow that pattern. Nor does one that the lexer skips.",
    example: "%token NAME /[a-z]+/\n%token WORD /[a-c]+/\nitem -> NAME | WORD '!'\n",
    fixed: Some("%token WORD /[a-c]+/\n%token NAME /[a-z]+/\nitem -> NAME | WORD '!'\n"),
    find,
};

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let source = &*snapshot.source;
    let budget = &mut snapshot.budget(SHADOW_STEPS);
    let mut told = Vec::new();
    for shadow in source.shadows(&|| &snapshot.analysis.lookaheads, budget) {
        for span in places(source, &shadow) {
            // ANTLR's literals are defined where they are first used.
            if told.contains(&(span, shadow.terminal)) {
                continue;
            }
            told.push((span, shadow.terminal));
            collector.add(span, || finding(source, &shadow));
        }
    }
    find_withheld(source, collector);
}

/// Tells of the terminals that the parser uses and the lexer keeps to itself, as with `-> skip`.
fn find_withheld<'s>(source: &'s Source, collector: &mut Collector<'s>) {
    let lexer = &source.lexer;
    // Code may hand the parser what the rules withhold.
    if lexer.obstacle().is_some() || lexer.rules.iter().any(|rule| rule.command.has_code) {
        return;
    }
    for terminal in lexer.withheld.terminals() {
        let Some(first_use) = first_use(source, terminal) else { continue };
        let heads = source.lexer_rules_of(terminal).map(|rule| rule.head);
        for span in heads.take(1).chain([first_use]) {
            collector.add(span, || {
                Finding::new(text!(
                    "{name} never comes: its rule is skipped, retyped, sent to another channel \
                    or only a fragment.",
                    name = source.printer().symbol(terminal),
                ))
                .about(terminal)
            });
        }
    }
}

fn first_use(source: &Source, terminal: TerminalId) -> Option<Span> {
    let mut uses = source.occurrences().of(terminal);
    uses.find(|found| found.usage == Usage::Body).map(|found| found.span)
}

/// Lists where a shadow is told: in the lexer, and at the terminal's first use. A terminal that no
/// parser is known to use may well be only a part of other rules.
fn places(source: &Source, shadow: &Shadow<'_>) -> Vec<Span> {
    let is_a_part = || source.lexer_rules_of(shadow.terminal).any(|rule| !rule.uses.is_empty());
    match (shadow.reach, first_use(source, shadow.terminal)) {
        (Reach::After(place), _) => vec![source.map.place_span(place)],
        (Reach::Beside(place), _) => vec![shadow.hidden.span, source.map.place_span(place)],
        (Reach::Everywhere, Some(first_use)) => vec![shadow.hidden.span, first_use],
        (_, None) if source.has_rules() || is_a_part() => Vec::new(),
        _ => vec![shadow.hidden.span],
    }
}

fn finding<'s>(source: &'s Source, shadow: &Shadow<'s>) -> Finding<'s> {
    let Shadow { terminal, hidden, taker, read_as, reach, .. } = *shadow;
    let printer = source.printer();
    let name = printer.symbol(terminal);
    let example = pasteable(&shortened(&shadow.text, 40)).into_owned();
    let other = read_as.map(|other| printer.symbol(other));
    let fate = match (other.clone(), taker.command.stop) {
        (Some(other), _) => text!("is read as {other}", other),
        (None, None) if !taker.command.continues => "is skipped".into(),
        (None, _) => "is taken".into(),
    };
    let subject = match reach {
        Reach::Rule => text!("This rule for {name} never matches", name),
        Reach::Everywhere => text!("{name} never comes", name),
        Reach::Beside(_) => {
            text!("{name} never comes where {other} can", name, other = other.clone())
        }
        Reach::After(_) => text!("{name} never comes after {other}", name, other = other.clone()),
    };
    let message = match reach {
        Reach::After(_) => {
            text!("{subject}, which runs on into it, as in `{example}`.", subject, example)
        }
        _ => text!(
            "{subject}: earlier rules take all its text. `{example}` {fate}.",
            subject,
            example,
            fate,
        ),
    };
    let lines = lines_of(source, hidden).zip(lines_of(source, taker));
    let lines = lines.filter(|(own, other)| other.end() < own.start());
    let fixes = move || {
        let title = format!(
            "Move the rule for `{}` above the one that takes its text",
            source.grammar.name(terminal)
        );
        let fix =
            |(own, other)| Action::edit("move-shadowed", title, move || moved(source, own, other));
        Vec::from_iter(lines.map(fix).map(|fix| fix.anchored(hidden.span).preferred()))
    };
    Finding::new(message)
        .about(terminal)
        .related([(taker.span, "this takes the text")])
        .fixes(fixes)
}

/// Returns the whole lines of a rule of the lexer, if they hold no other rule.
fn lines_of(source: &Source, definition: &Definition) -> Option<Span> {
    // Where the lexer asks the parser, a definition is a line such as `%token NAME /[a-z]+/`.
    let line = source.lexer.policy.asks_parser.then_some(definition.span);
    let statement = definition.statement.or(line)?;
    let lines = source.line_at(statement.start()).cover(source.line_at(statement.end()));
    let spans = source.ast.definitions.iter().map(|other| other.span);
    let others = spans.filter(|&span| span != definition.span && !span.is_empty());
    let mut neighbours = others.chain(source.map.rules.iter().map(|rule| rule.span));
    (!neighbours.any(|span| span.touches(lines))).then_some(lines)
}

/// Moves the lines `own` above the lines `other`.
fn moved(source: &Source, own: Span, other: Span) -> Outcome {
    if source.file_at(own.start()).id != source.file_at(other.start()).id {
        return Err("the two rules are in different files".into());
    }
    let line_end = source.line_at(own.start() - 1).gap_to(own);
    let edits = vec![
        Edit::insert(other.start(), format!("{}{}", &source[own], &source[line_end])),
        Edit::delete(line_end.cover(own)),
    ];
    let edited = source.edited(&edits);
    if rules_of(&edited) != rules_of(source) || edited.problems.len() > source.problems.len() {
        return Err(Text::from("the rule would be in other modes there"));
    }
    Ok(edits)
}

/// Describes the rules of the lexer, in an order that is not the file's.
fn rules_of(source: &Source) -> Vec<(&str, Vec<usize>)> {
    let definitions =
        source.ast.definitions.iter().filter(|definition| !definition.span.is_empty());
    let mut rules: Vec<_> = definitions
        .map(|rule| (&source[rule.span], rule.modes.iter().map(|mode| mode.0).collect()))
        .collect();
    rules.sort();
    rules
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_action, check_diagnostics};

    #[test]
    fn a_pattern_is_hidden_only_where_the_earlier_one_can_come() {
        let tokens = "%token NAME /[a-z]+/\n%token WORD /[a-c]+/\n";
        check_diagnostics("shadowed-token", &format!("{tokens}s -> NAME ':' WORD\n"), expect![]);
        let text = format!("{tokens}s -> NAME | t\nt -> WORD '!'\n");
        check_diagnostics(
            "shadowed-token",
            &text,
            expect![[r#"
                warning at 2:13 `/[a-c]+/`: `WORD` never comes where `NAME` can: earlier rules take all its text. `a` is read as `NAME`.
                  and 1:13 `/[a-z]+/`: this takes the text
                warning at 4:6 `WORD`: `WORD` never comes where `NAME` can: earlier rules take all its text. `a` is read as `NAME`.
                  and 1:13 `/[a-z]+/`: this takes the text
            "#]],
        );
    }

    #[test]
    fn a_keyword_below_the_names_is_moved_above_them() {
        let head = "grammar G;\ns : IF ID EOF ;\n";
        let text = format!("{head}ID : [a-z]+ ;\nIF : 'if' ; // A keyword.\nGAP : ' ' -> skip ;\n");
        check_diagnostics(
            "shadowed-token",
            &text,
            expect![[r#"
                warning at 2:5 `IF`: `IF` never comes: earlier rules take all its text. `if` is read as `ID`.
                  and 3:1 `ID`: this takes the text
                warning at 4:1 `IF`: `IF` never comes: earlier rules take all its text. `if` is read as `ID`.
                  and 3:1 `ID`: this takes the text
            "#]],
        );
        check_action(
            "Move the rule",
            &text.replace("IF :", "$0IF :"),
            &format!("{head}IF : 'if' ; // A keyword.\nID : [a-z]+ ;\nGAP : ' ' -> skip ;\n"),
        );
    }

    #[test]
    fn several_rules_may_take_all_the_text_between_them() {
        let text = "grammar G;\ns : A B C EOF ;\nA : 'a' ;\nB : 'b' ;\nC : [ab] ;\n";
        check_diagnostics(
            "shadowed-token",
            text,
            expect![[r#"
                warning at 2:9 `C`: `C` never comes: earlier rules take all its text. `a` is read as `A`.
                  and 3:1 `A`: this takes the text
                warning at 5:1 `C`: `C` never comes: earlier rules take all its text. `a` is read as `A`.
                  and 3:1 `A`: this takes the text
            "#]],
        );
        check_diagnostics("shadowed-token", &text.replace("[ab]", "[abc]"), expect![]);
    }

    #[test]
    fn a_terminal_may_swallow_the_next() {
        let text = "%token BODY /[^;]+/\ns -> BODY 'end' | BODY ';'\n";
        check_diagnostics(
            "shadowed-token",
            text,
            expect![[r#"
            warning at 2:11 `'end'`: `'end'` never comes after `BODY`, which runs on into it, as in `aend`.
              and 1:13 `/[^;]+/`: this takes the text
        "#]],
        );
    }
}
