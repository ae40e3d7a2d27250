use cfg_base::present::text;
use cfg_syntax::lexer::PatternFault;

use super::{Collector, Finding, Kind, Severity};
use crate::Snapshot;

pub(super) static KIND: Kind = Kind {
    code: "pattern",
    severity: Severity::Warning,
    summary: "A pattern cannot work as a terminal",
    explanation: "\
The pattern matches no text, or also the empty text, which lets a lexer find it
anywhere. Or it has look-around or a back-reference, or counts that multiply to
an automaton of more than 200,000 states, which is an error.

With one of the last two the analyses still run, and text gets no verdict. A
pattern that is no regular expression at all gets a `syntax` error.

In a character grammar a pattern sees only its own text, so `\\b`, `^` and `$`
cannot test what stands before or after it.",
    example: "%token NUM /[0-9]*/\nSum -> Sum '+' NUM | NUM\n",
    fixed: Some("%token NUM /[0-9]+/\nSum -> Sum '+' NUM | NUM\n"),
    find,
};

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    for (span, fault) in &snapshot.source.lexer.faults {
        let consequence = match fault {
            PatternFault::Invalid(_) => continue,
            PatternFault::NotRegular | PatternFault::TooCostly => "No text can be parsed with it.",
            PatternFault::MatchesNoText => "No text can use an alternative that has it.",
            PatternFault::LooksBeside => {
                "In a character grammar it sees only its own text, as if that were the whole input. \
                Say in the rules what may stand beside it."
            }
            PatternFault::MatchesEmptyText => {
                "The analyses take every terminal to be at least one character long."
            }
        };
        collector.add(*span, || {
            Finding::new(text!(
                "This pattern {fault}. {consequence}",
                fault = fault.predicate(),
                consequence
            ))
            .error_if(*fault == PatternFault::TooCostly)
        });
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::check_diagnostics;

    #[test]
    fn each_fault_is_at_its_place() {
        let text = "%token A /a*/\n%token B /(b{999}){999}/\n%ignore /\\s*/\nS -> A B /[^\\s\\S]/ /x(?=y)/ /(/ [a-z]*\n";
        check_diagnostics(
            "pattern",
            text,
            expect![[r#"
            warning at 1:10 `/a*/`: This pattern also matches the empty text. The analyses take every terminal to be at least one character long.
            error at 2:10 `/(b{999}){999}/`: This pattern is too costly: the limit is 200000 states for one pattern, and 2000000 for those of a file. No text can be parsed with it.
            warning at 4:10 `/[^\s\S]/`: This pattern matches no text. No text can use an alternative that has it.
            warning at 4:20 `/x(?=y)/`: This pattern has look-around or a back-reference, which cannot be matched here. No text can be parsed with it.
        "#]],
        );
        check_diagnostics(
            "syntax",
            text,
            expect![[r#"
            error at 4:29 `/(/`: this is no valid regular expression: unclosed group
        "#]],
        );
    }

    #[test]
    fn a_character_grammar_cannot_test_a_boundary() {
        check_diagnostics(
            "pattern",
            "# cfg: scannerless\nS -> /a\\b/ \"b\"\n",
            expect![[r#"
            warning at 2:6 `/a\b/`: This pattern tests what stands beside it, as `\b` and `^` do. In a character grammar it sees only its own text, as if that were the whole input. Say in the rules what may stand beside it.
        "#]],
        );
        check_diagnostics("pattern", "S -> /a\\b/ \"b\"\n", expect![""]);
    }
}
