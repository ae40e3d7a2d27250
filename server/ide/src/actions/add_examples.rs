//! The action that adds the shortest sentences as `accept` lines.

use cfg_base::limits::GENERATION_STEPS;
use cfg_base::present::Text;
use cfg_syntax::Example;
use cfg_theory::Symbol;
use cfg_theory::sentences::ShortestSentences;
use rustc_hash::FxHashSet;

use super::{Action, Effect};
use crate::Snapshot;
use crate::sentences::Lexicon;

const KIND: &str = "source.addExamples";
const MOST_ADDED: usize = 5;
const LONGEST: usize = 100;

pub(super) fn action(snapshot: &Snapshot) -> Action<'_> {
    let effect = match snapshot.analysis.shortest.length(snapshot.grammar().start()) {
        None => Effect::Refused("the grammar has no sentences".into()),
        Some(_) => Effect::Edit(Box::new(|| {
            snapshot.source.editor()?.add_examples(&new_sentences(snapshot)?)
        })),
    };
    Action::new(KIND, "Add the shortest sentences as `accept` examples", effect).of_kind(KIND)
}

/// Returns the shortest sentences that no example has yet.
fn new_sentences(snapshot: &Snapshot) -> Result<Vec<String>, Text> {
    let source = &*snapshot.source;
    let lexicon = Lexicon::new(source);
    let symbols_of = |example: &Example| -> Option<Vec<Symbol>> {
        lexicon.split(&source[example.sentence]).iter().map(|word| word.symbol).collect()
    };
    let present: FxHashSet<_> = source.options.examples.iter().filter_map(symbols_of).collect();
    let mut generator = ShortestSentences::new(&source.grammar, LONGEST);
    let (mut budget, mut found) = (snapshot.budget(GENERATION_STEPS), Vec::new());
    while found.len() < MOST_ADDED {
        let reason = match generator.next(&mut budget) {
            Ok(Some(sentence)) => {
                if !present.contains(&Vec::from_iter(sentence.iter().map(|&it| Symbol::from(it)))) {
                    found.push(lexicon.write(&sentence));
                }
                continue;
            }
            _ if !found.is_empty() => break,
            Ok(None) if generator.has_longer() => {
                format!("every sentence without an example has more than {LONGEST} terminals")
            }
            Ok(None) => "every sentence has an example already".to_owned(),
            Err(stopped) => stopped.to_string(),
        };
        return Err(reason.into());
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use crate::testing::{after_action, check_action};

    #[test]
    fn the_action_adds_sentences_that_are_not_there_yet() {
        check_action(
            "accept",
            "S -> $0a | b b | ε",
            "S -> a | b b | ε\n\n# cfg: accept ε\n# cfg: accept a\n# cfg: accept b b",
        );
        check_action(
            "accept",
            "# cfg: accept a\r\nS -> $0'a' | 'b c'\r\n",
            "# cfg: accept a\r\n# cfg: accept 'b c'\r\nS -> 'a' | 'b c'\r\n",
        );
        let refusal = after_action("accept", "S -> $0a\n# cfg: accept a\n");
        assert_eq!(refusal, Err("every sentence has an example already".to_owned()));
    }
}
