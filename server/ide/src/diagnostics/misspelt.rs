use cfg_base::present::text;
use cfg_syntax::{PRIMES, Source};
use cfg_theory::{NonterminalId, TerminalId};
use rustc_hash::FxHashMap;

use super::{Collector, Finding, Kind, Severity, undefined};
use crate::Snapshot;

pub(super) static KIND: Kind = Kind {
    code: "misspelt",
    severity: Severity::Warning,
    summary: "A terminal looks like a mistyped nonterminal",
    explanation: "\
Where terminals are written bare, a slip in a nonterminal's name silently makes
a new terminal. This warns of a bare terminal that is one edit away from a head
of five or more letters. Names that differ only in case, or in a final `s`,
digit or prime, are taken to be meant. In a file that quotes its terminals, it
also warns of a head that lacks its angle brackets.

If it is a terminal, declare it with `# cfg: tokens NAME`.",
    example: "statement  -> print expresion | return expression\nexpression -> number\n",
    fixed: Some("statement  -> print expression | return expression\nexpression -> number\n"),
    find,
};

const LENGTHS: std::ops::RangeInclusive<usize> = 5..=64;

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let (source, grammar) = (&*snapshot.source, snapshot.grammar());
    let is_bare = |&it: &TerminalId| {
        source.spell(it) == grammar.name(it)
            && !source.map.declared.contains(it)
            && !source.map.patterns.contains(it)
            && !source.lexer.is_of_characters()
    };
    let mut suspects = Vec::new();
    for terminal in grammar.terminals().filter(is_bare) {
        let name = grammar.name(terminal);
        // Where keywords are quoted, a bare one can only have lost its angle brackets.
        match grammar
            .nonterminal_named(name)
            .filter(|&it| source.style.quotes_terminals && grammar.is_defined(it))
        {
            Some(meant) => {
                collector.add(source.map.home_of(terminal), || describe(source, terminal, meant))
            }
            None if LENGTHS.contains(&(name.chars().count() + 1)) => suspects.push(terminal),
            None => {}
        }
    }
    if suspects.is_empty() {
        return;
    }
    // Two names that are one edit apart become equal once each loses at most one character.
    let mut heads: FxHashMap<String, Vec<NonterminalId>> = FxHashMap::default();
    let letters_in = |head| grammar.name(head).chars().filter(|c| c.is_alphabetic()).count();
    for head in snapshot
        .heads()
        .filter(|&it| LENGTHS.contains(&letters_in(it)) && grammar.name(it).len() <= 256)
    {
        shortenings(grammar.name(head)).for_each(|it| heads.entry(it).or_default().push(head));
    }
    for terminal in suspects {
        let name = grammar.name(terminal);
        let candidates = shortenings(name).filter_map(|it| heads.get(&it)).flatten().copied();
        let Some(meant) = candidates.filter(|&head| is_slip(name, grammar.name(head))).min() else {
            continue;
        };
        collector.add(source.map.home_of(terminal), || describe(source, terminal, meant));
    }
}

fn describe(source: &Source, terminal: TerminalId, meant: NonterminalId) -> Finding<'_> {
    let message = text!(
        "{name} has no rule, so it is read as a terminal. Did you mean {meant}?",
        name = source.printer().symbol(terminal),
        meant = source.printer().symbol(meant),
    );
    Finding::new(message)
        .about(terminal)
        .related([(source.map.home_of(meant), "the likely name")])
        .fixes(move || undefined::fixes(source, terminal.into(), Some(meant.into())))
}

fn shortenings(name: &str) -> impl Iterator<Item = String> {
    let without = |(at, c): (usize, char)| [&name[..at], &name[at + c.len_utf8()..]].concat();
    name.char_indices().map(without).chain([name.to_owned()])
}

fn is_slip(name: &str, head: &str) -> bool {
    let stem = |word: &str| {
        let stem = word.strip_suffix(|c: char| c == 's' || c.is_numeric() || PRIMES.contains(&c));
        stem.map(str::to_owned)
    };
    let differs_on_purpose = name.to_lowercase() == head.to_lowercase()
        || stem(name).as_deref() == Some(head)
        || stem(head).as_deref() == Some(name)
        || (stem(name).is_some() && stem(name) == stem(head));
    !differs_on_purpose && strsim::osa_distance(name, head) == 1
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_action, check_diagnostics};

    #[test]
    fn only_slips_count() {
        let text = "start -> vlaue | valu | values | Value | value2 | value | trem\nvalue -> term\nterm -> x\n";
        check_diagnostics(
            "misspelt",
            text,
            expect![[r#"
                warning at 1:10 `vlaue`: `vlaue` has no rule, so it is read as a terminal. Did you mean `value`?
                  and 2:1 `value`: the likely name
                warning at 1:18 `valu`: `valu` has no rule, so it is read as a terminal. Did you mean `value`?
                  and 2:1 `value`: the likely name
            "#]],
        );
    }

    #[test]
    fn a_head_without_its_brackets_counts_where_terminals_are_quoted() {
        check_diagnostics(
            "misspelt",
            "<a> ::= 'x' b\n<b> ::= 'y'\n",
            expect![[r#"
            warning at 1:13 `b`: `b` has no rule, so it is read as a terminal. Did you mean `<b>`?
              and 2:1 `<b>`: the likely name
        "#]],
        );
        check_diagnostics("misspelt", "<unit> ::= unit x\n", expect![]);
    }

    #[test]
    fn fixes() {
        let text = "start -> $0valu | value\nvalue -> x\n";
        check_action("Change", text, "start -> value | value\nvalue -> x\n");
        check_action("a terminal", text, "# cfg: tokens valu\nstart -> valu | value\nvalue -> x\n");
    }
}
