use cfg_base::present::text;
use cfg_base::text::{Edit, Span};
use cfg_syntax::Source;
use cfg_theory::{NonterminalId, Symbol};

use super::{Collector, Finding, Kind, Severity};
use crate::Snapshot;
use crate::actions::Action;

pub(super) static KIND: Kind = Kind {
    code: "missing-eof",
    severity: Severity::Information,
    summary: "No start rule of an ANTLR grammar holds `EOF`",
    explanation: "\
ANTLR's parser returns as soon as its start rule can end and nothing more fits.
Without `EOF`, it can so take the first part of a faulty text, drop the rest and
report no error. `cfg-lsp parse` always asks for the whole text.

The fix ends the start rule in `EOF`. Where other rules use that rule, it adds a
new start rule.",
    example: "grammar List;\nlist : 'x' (',' 'x')* ;\n",
    fixed: Some("grammar List;\nlist : 'x' (',' 'x')* EOF ;\n"),
    find,
};

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let source = &*snapshot.source;
    let start = source.grammar.start();
    if !source.tool().may_stop_early
        || !source.grammar.is_defined(start)
        || source.why_incomplete().is_some()
        || holds_end(source)
    {
        return;
    }
    collector.add(source.map.home_of(start), || {
        let message = text!(
            "{name} does not end in `EOF`, so {tool} may stop early and drop the rest of a text \
            without an error.",
            name = source.printer().symbol(start),
            tool = source.tool().name,
        );
        Finding::new(message).about(start).fixes(move || Vec::from_iter(fix(source, start)))
    });
}

/// Whether a start rule has `EOF` in itself, or in a rule that it ends with.
fn holds_end(source: &Source) -> bool {
    let mut is_seen = source.grammar.per_nonterminal(false);
    let mut pending = Vec::from_iter(source.starts());
    while let Some(head) = pending.pop() {
        if std::mem::replace(&mut is_seen[head], true) {
            continue;
        }
        for production in source.grammar.alternatives(head) {
            for (count, &symbol) in (1..).zip(production.body) {
                match symbol {
                    Symbol::Terminal(terminal) if source.lexer.is_end(terminal) => return true,
                    Symbol::Nonterminal(used)
                        if source.is_helper(used) || count == production.body.len() =>
                    {
                        pending.push(used);
                    }
                    _ => {}
                }
            }
        }
    }
    false
}

fn fix(source: &Source, start: NonterminalId) -> Option<Action<'_>> {
    let rule = source.map.rules.iter().find(|rule| rule.head == start)?;
    if source.is_imported(rule.span) {
        return None;
    }
    let name = source.grammar.name(start);
    if source.grammar.uses(start).is_empty() {
        let append = move || {
            let alternatives = source.map.alternatives[rule.alternatives.clone()].iter();
            let ends =
                alternatives.map(|alternative| Span::empty(alternative.visible_span().end()));
            Ok(ends.map(|end| Edit::replace(end, " EOF")).collect())
        };
        return Some(Action::edit("add-eof", format!("End `{name}` in `EOF`"), append).preferred());
    }

    // The new rule is found to be the start, unless the file names another.
    if source.map.states_start {
        return None;
    }
    let numbered = (2..).map(|number| format!("start{number}"));
    let mut names = ["start".to_owned()].into_iter().chain(numbered);
    let head = names.find(|head| source.grammar.nonterminal_named(head).is_none())?;
    let new_rule = format!("{head} : {name} EOF ;");
    let title = format!("Add the start rule `{new_rule}`");
    let add = move || {
        let place = Span::empty(start_with_comments(source, rule.span));
        Ok(vec![Edit::replace(place, new_rule + &source.newline().repeat(2))])
    };
    Some(Action::edit("add-eof", title, add).preferred())
}

/// Returns where a rule starts, with the comments right above it.
fn start_with_comments(source: &Source, rule: Span) -> usize {
    let mut start = rule.start();
    for comment in source.comments_in(Span::new(0, start)).iter().rev() {
        let gap = &source[Span::new(comment.span.end(), start)];
        if !gap.trim().is_empty()
            || gap.matches('\n').count() > 1
            || source.margin_before(comment.span).is_none()
        {
            break;
        }
        start = comment.span.start();
    }
    start
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_action, check_diagnostics};

    #[test]
    fn a_start_rule_that_may_stop_early_is_told() {
        check_diagnostics(
            "missing-eof",
            "grammar G;\nfile : line* ;\nline : 'a' (';' | EOF) ;\n",
            expect![[r#"
                information at 2:1 `file`: `file` does not end in `EOF`, so ANTLR may stop early and drop the rest of a text without an error.
            "#]],
        );
        for rules in
            ["s : 'a' EOF ;", "s : 'a' t ; t : 'b' (';' | EOF) ;", "s : 'a' ; t : 'b' EOF ;"]
        {
            check_diagnostics("missing-eof", &format!("grammar G; {rules}"), expect![]);
        }
        check_diagnostics("missing-eof", "s : 'a' ;", expect![]);
    }

    #[test]
    fn the_fix_keeps_labels_and_recursion() {
        check_action(
            "End `s`",
            "grammar G;\n$0s : 'a'+ {done();} # Some | # None ;\n",
            "grammar G;\ns : 'a'+ EOF {done();} # Some | EOF # None ;\n",
        );
        check_action(
            "Add the start rule",
            "grammar G;\n// Nests.\n$0e : '(' e ')' | 'n' ;\n",
            "grammar G;\nstart : e EOF ;\n\n// Nests.\ne : '(' e ')' | 'n' ;\n",
        );
    }
}
