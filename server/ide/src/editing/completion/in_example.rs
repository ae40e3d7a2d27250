//! Inside an example, the terminals that may come next.

use cfg_base::limits::QUICK_STEPS;
use cfg_base::text::{Span, is_space, is_word_character};
use cfg_syntax::{Notation, Source};
use cfg_theory::Symbol;

use super::{Completion, CompletionKind};
use crate::Snapshot;
use crate::sentences::{Acceptance, Tester};

/// There is no list where the cursor is in no example's sentence.
pub(super) fn completions(snapshot: &Snapshot, offset: usize) -> Option<Vec<Completion>> {
    let source = &*snapshot.source;
    let typed = sentence_before(source, offset)?;
    if source.lexer.has_patterns() {
        return Some(in_text(snapshot, typed, offset));
    }
    let (tester, is_spaced) = (Tester::new(source), typed.contains(is_space));
    let mut words =
        if is_spaced { tester.lexicon.split_spaced(typed) } else { tester.lexicon.split(typed) };

    // A word at the cursor is still being typed, unless it is a mark or a letter of a compact file.
    let is_tight = !is_spaced && source.style.notation == Notation::Compact;
    let unfinished = words.pop_if(|last| {
        last.span.end() == typed.len()
            && (last.symbol.is_none() || (!is_tight && typed.ends_with(is_word_character)))
    });
    let span = Span::new(offset - unfinished.map_or(0, |word| word.span.len()), offset);
    let needs_space = is_spaced && span.is_empty() && !typed.ends_with(is_space);

    let prefix: Option<Vec<Symbol>> = words.iter().map(|word| word.symbol).collect();
    let parse =
        prefix.and_then(|it| tester.parser.parse(&it, &mut snapshot.budget(QUICK_STEPS)).ok());
    let expected = parse.filter(|it| it.position() == words.len()).map(|it| it.expected());
    let completion = |terminal| {
        let word = tester.lexicon.write_word(terminal);
        let mut completion =
            Completion::new(CompletionKind::Terminal, span, &word, "can come next");
        completion.filter = source.grammar.name(terminal).to_owned();
        if needs_space {
            completion.text.insert(0, ' ');
        }
        completion
    };
    Some(expected.unwrap_or_default().terminals().map(completion).collect())
}

/// Offers each literal that can come next in real text, and a sample of each pattern.
fn in_text(snapshot: &Snapshot, typed: &str, offset: usize) -> Vec<Completion> {
    let source = &*snapshot.source;
    let before = typed.trim_end_matches(is_word_character);
    let span = Span::new(offset - (typed.len() - before.len()), offset);
    // Nothing matches the last character, so the parser tells what it expected there.
    let (text, budget) = (format!("{before}\0"), &mut snapshot.budget(QUICK_STEPS));
    let attempt = Tester::new(source).parse_text(&text, 0, &|_| {}, budget);
    let attempt = attempt.ok().map(|(attempt, _)| attempt);
    let attempt = attempt.filter(|it| it.place().is_some_and(|it| it.start() == before.len()));
    let Some(Acceptance::Rejected { expected, .. }) = attempt.map(|it| it.acceptance) else {
        return Vec::new();
    };
    let completion = |terminal| {
        let detail = format!("{} can come next", source.spell(terminal));
        Completion::new(CompletionKind::Terminal, span, &source.word_for(terminal), &detail)
    };
    expected.terminals().filter(|_| !source.lexer.is_of_characters()).map(completion).collect()
}

fn sentence_before(source: &Source, offset: usize) -> Option<&str> {
    let line = source.line_at(offset);
    let example =
        source.options.examples.iter().find(|it| {
            line.contains(Span::empty(it.comment.start())) && it.comment.start() < offset
        })?;
    let keyword = if example.should_accept { "accept" } else { "reject" };
    let (_, typed) = source[Span::new(example.comment.start(), offset)].split_once(keyword)?;
    Some(typed.strip_prefix(is_space)?.trim_start_matches(is_space))
}

#[cfg(test)]
mod tests {
    use cfg_base::text::{Edit, apply_edits};

    use super::*;
    use crate::testing::fixture;

    const SUMS: &str = "E -> E + E | ( E ) | id\n";

    /// The last line of the text, after each completion in turn.
    fn completed(text: &str) -> Option<Vec<String>> {
        let (snapshot, cursor) = fixture(text);
        let offered = completions(&snapshot, cursor.start())?.into_iter();
        let texts = offered
            .map(|it| apply_edits(&snapshot.source.text, &[Edit::replace(it.span, it.text)]));
        Some(
            texts.map(|text| text.split_once("accept ").unwrap().1.trim_end().to_owned()).collect(),
        )
    }

    #[test]
    fn completion_offers_just_what_may_come_next() {
        let after = |typed: &str| completed(&format!("{SUMS}# cfg: accept {typed}\n")).unwrap();
        assert_eq!(after("$0"), ["(", "id"]);
        assert_eq!(after("( id $0"), ["( id +", "( id )"]);
        assert_eq!(after("id + i$0 + id"), ["id + ( + id", "id + id + id"]);
        assert_eq!(after("id +$0"), ["id + (", "id + id"]);
        assert_eq!(after("id id $0"), [""; 0]);
        assert_eq!(completed("S -> aSb | ε\n# cfg: accept aa$0").unwrap(), ["aaa", "aab"]);
        assert_eq!(completed("S -> a\n# cfg: accept$0"), None);
        assert_eq!(completed("S -> a$0 # cfg: accept a"), None);
    }
}
