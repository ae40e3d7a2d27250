use cfg_base::present::{counted, text};

use super::{Collector, Finding, Kind, Severity};
use crate::Snapshot;

pub(super) static KIND: Kind = Kind {
    code: "weights",
    severity: Severity::Warning,
    summary: "A head's probabilities do not add up to 1",
    explanation: "\
In a probabilistic grammar, the weights of each head's alternatives add up to 1.
NLTK refuses a file where a sum is off by 0.01 or more.

A file whose weights are all whole numbers holds counts or the numbers of its
rules, and does not get this.",
    example: "S -> 'a' S [0.9] | 'b' [0.9]\n",
    fixed: Some("S -> 'a' S [0.1] | 'b' [0.9]\n"),
    find,
};

/// This is the same as NLTK's.
const TOLERANCE: f64 = 0.01;

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let source = &*snapshot.source;
    let has_fraction = || {
        source
            .map
            .alternatives
            .iter()
            .filter_map(|it| it.weight())
            .any(|it| source[it].contains('.'))
    };
    if !source.map.has_weights || !has_fraction() {
        return;
    }
    for head in snapshot.heads().filter(|it| !source.map.broken.contains_key(it)) {
        let sum: f64 = source.weights_of(head).flatten().sum();
        if (sum - 1.0).abs() < TOLERANCE {
            continue;
        }
        collector.add(source.map.home_of(head), || {
            let unweighted = source.weights_of(head).filter(Option::is_none).count();
            let others = (unweighted > 0)
                .then(|| format!(" It has {} without one.", counted(unweighted, "alternative")));
            let (name, sum) =
                (source.printer().symbol(head), ((sum.abs() * 1e6).round() / 1e6).to_string());
            Finding::new(text!(
                "The weights of {name} add up to {sum}, not 1.{others}",
                name,
                sum,
                others
            ))
            .about(head)
        });
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::check_diagnostics;

    #[test]
    fn each_head_adds_up_over_all_its_rules() {
        check_diagnostics(
            "weights",
            "S -> A [0.333] | B [0.333]\nA -> 'a' [0.9] | 'b'\nS -> A B [0.333]\nB -> 'b' [1.1]\n",
            expect![[r#"
            warning at 2:1 `A`: The weights of `A` add up to 0.9, not 1. It has 1 alternative without one.
            warning at 4:1 `B`: The weights of `B` add up to 1.1, not 1.
        "#]],
        );
        check_diagnostics("weights", "S -> 'a' S [1] | 'b' [2]\n", expect![]);
    }
}
