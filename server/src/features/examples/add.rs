//! The action that adds the shortest sentences as `accept` lines.

use cfg_theory::sentences::ShortestSentences;
use cfg_theory::{Budget, Symbol};
use rustc_hash::FxHashSet;

use crate::features::Snapshot;
use crate::features::actions::{Action, Effect, Outcome};
use crate::features::sentences::{Lexicon, SENTENCE_STEPS};
use crate::syntax::{Example, Source};
use crate::text::{Edit, Span};

const KIND: &str = "source.addExamples";
const MOST_ADDED: usize = 5;
const LONGEST: usize = 100;

pub(crate) fn actions(snapshot: &Snapshot, _span: Span) -> Vec<Action<'_>> {
    let effect = match snapshot.analysis.shortest.length(snapshot.grammar().start()) {
        None => Effect::Refused("the grammar has no sentences".to_owned()),
        Some(_) => Effect::Edit(Box::new(|| add(&snapshot.source))),
    };
    vec![Action::new(KIND, "Add the shortest sentences as `accept` examples", effect)]
}

fn add(source: &Source) -> Outcome {
    let (sentences, newline) = (new_sentences(source)?, source.newline());
    let line =
        |sentence: &String| format!("{newline}{}", format!("# cfg: accept {sentence}").trim_end());
    let lines: String = sentences.iter().map(line).collect();
    let edit = match source.options.examples.last() {
        Some(last) => Edit::insert(source.line_at(last.comment.start()).end(), lines),
        None => {
            let last_line = source.line_at(source.text.trim_end().len());
            Edit::insert(last_line.end(), format!("{newline}{lines}"))
        }
    };
    let edits = vec![edit];
    let after = source.edited(&edits);
    let is_as_meant = after.grammar == source.grammar
        && after.options.examples.len() == source.options.examples.len() + sentences.len();
    is_as_meant
        .then_some(edits)
        .ok_or_else(|| "the new lines would be misread at the end of this file".to_owned())
}

/// Those that no example has yet.
fn new_sentences(source: &Source) -> Result<Vec<String>, String> {
    let lexicon = Lexicon::new(source);
    let symbols_of = |example: &Example| -> Option<Vec<Symbol>> {
        lexicon.split(&source[example.sentence]).iter().map(|word| word.symbol).collect()
    };
    let present: FxHashSet<_> = source.options.examples.iter().filter_map(symbols_of).collect();
    let mut generator = ShortestSentences::new(&source.grammar, LONGEST);
    let (mut budget, mut found) = (Budget::new(SENTENCE_STEPS), Vec::new());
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
        return Err(reason);
    }
    Ok(found)
}
