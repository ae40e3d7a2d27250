//! Deletes all that says nothing: each repeated alternative, and `A -> A` beside other alternatives.

use cfg_theory::Draft;

use super::{Action, Safety};
use crate::Snapshot;

pub(crate) fn action(snapshot: &Snapshot) -> Option<Action<'_>> {
    let (source, grammar) = (&*snapshot.source, snapshot.grammar());
    let is_sound = |head| !source.map.broken.contains_key(&head) && !source.map.has_weights;
    let duplicates: Vec<_> = source.map.duplicates().map(|it| it.0).collect();
    let loops = grammar
        .productions()
        .filter(|it| it.body == [it.head.into()] && grammar.alternatives(it.head).len() > 1);
    let loops: Vec<_> =
        loops.map(|it| it.head).filter(|&it| is_sound(it) && !source.is_helper(it)).collect();
    if duplicates.is_empty() && loops.is_empty() {
        return None;
    }
    let remove = move || {
        let mut draft = Draft::of(&source.rewritable());
        for head in loops {
            draft[head].retain(|body| body[..] != [head.into()]);
        }
        source.editor()?.write_without_duplicates(&draft.finish(), &duplicates)
    };
    let title = "Remove alternatives that add nothing";
    Some(
        Action::written(source, "remove-surplus", title, remove)
            .preferred()
            .with_safety(Safety::Safe),
    )
}

#[cfg(test)]
mod tests {
    use crate::testing::check_action;

    #[test]
    fn the_weights_of_duplicates_add_up() {
        let before = "S -> 'a' [0.1] | 'b' [0.7] | $0'a' [0.2]\n";
        for title in ["safe fixes", "Remove the repeated"] {
            check_action(title, before, "S -> 'a' [0.3] | 'b' [0.7]\n");
        }
        check_action("safe fixes", "$00.5 S -> a b\n0.5 S -> a b\n", "1.0 S -> a b\n");
        check_action("safe fixes", "$0S -> a b :0.5 | a b :0.25\n", "S -> a b :0.75\n");
    }

    #[test]
    fn useless_rules_stay() {
        check_action(
            "safe fixes",
            "$0S -> a | S | a\nS -> a | b\nU -> U\n",
            "S -> a\nS -> b\nU -> U\n",
        );
    }
}
