use std::sync::Arc;

use cfg_syntax::Source;

use crate::Snapshot;
use crate::testing::{random_edit, read};
use crate::transcript::transcript;

/// Each file is one of these lines many times over, with another number for each `@`.
const STYLES: [&str; 11] = [
    "Word@ -> 'w@' | 'w@' Tail@\nWord@ -> 'w@'\nTail@ -> ε | Lost@\n",
    "  Head@\n-> x@ /* note */ \\\n y@\n\n  Two words@ -> Head@\n",
    "NP@ -> Det@ 'n@' | NP@ PP@\n",
    "NP@ -> \"w@\" NP@ [0.5] | VP@ [0.5]\n# note\n",
    "Sum@ -> Sum@ + term@\n  | ( Sum@ )\n  | ε\n",
    "S@ -> aS@b | A@\n",
    "<a @> ::= <a @> x@ | \r\n",
    "0.5 X@ -> X@ y@\n",
    "S@ → aS@, A@ → b\n",
    "list@:\n  item@ list@\n  item@\n",
    "%token t@ /t+/\nRule@ -> t@ Rule@ (1)\n",
];

/// Unlike most random edits, these leave the conventions as they are.
const WORDS: [&str; 12] = [
    " Zzz", " x1", " 'n2'", " | ", " NP1", " S1", " EOF", " '\\n'", " [a-z]", " '[a-z]'", " '", "",
];

fn transcript_of(source: &Arc<Source>) -> String {
    transcript(&Snapshot::new(source.clone(), Arc::default(), None))
}

fn edited(rng: &mut fastrand::Rng, text: &str) -> String {
    let mut lines: Vec<_> = text.split_inclusive('\n').collect();
    let (one, other) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
    match rng.u8(..10) {
        0..3 => return random_edit(rng, text),
        3 => lines.insert(one, lines[other]),
        4 if lines.len() > 1 => _ = lines.remove(one),
        5 => lines.swap(one, other),
        _ => {
            let ends = text.match_indices([' ', '\n']).map(|it| it.0).collect::<Vec<_>>();
            let (before, after) = text.split_at(rng.choice(ends).unwrap_or(0));
            return [before, rng.choice(WORDS).unwrap(), after].concat();
        }
    }
    lines.concat()
}

#[test]
fn reading_after_an_edit_equals_reading_afresh() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut edits, mut reusing) = (0, 0);
    for style in STYLES.repeat(8) {
        let parts = style.repeat(rng.usize(2..12));
        let text: String = parts.split('@').map(|it| format!("{it}{}", rng.u8(..4))).collect();
        let mut source = Arc::new(read(&text[..text.len() - 1]));
        let mut history = vec![source.text.clone()];
        for _ in 0..30 {
            // Going back keeps the file from decaying into one that nothing is kept of.
            let text = match rng.u8(..4) {
                0 => history[rng.usize(..history.len())].clone(),
                _ => edited(&mut rng, &source.text),
            };
            let (earlier, fresh) = (source.text.clone(), Arc::new(read(&text)));
            source = Arc::new(source.reread(text.clone()));
            assert_eq!(transcript_of(&source), transcript_of(&fresh), "{earlier:?} to {text:?}");
            assert!(source.grammar == fresh.grammar);
            edits += 1;
            reusing +=
                usize::from(source.ast.names.iter().count() != fresh.ast.names.iter().count());
            history.push(text);
        }
    }
    assert!(reusing * 5 > edits, "only {reusing} of {edits} edits took anything over");
}

#[test]
fn names_that_are_out_of_use_do_not_pile_up() {
    let mut source = read("Sum -> Sum x\nTerm -> y\n");
    let counts = (0..300).map(|it| {
        source = source.reread(format!("Sum -> Sum x{it}\nTerm -> y\n"));
        source.ast.names.iter().count()
    });
    assert!((100..120).contains(&counts.max().unwrap()));
}
