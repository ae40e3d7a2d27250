//! The tokens that a text was cut into, and what they tell of a rejection.

use cfg_base::limits::QUICK_STEPS;
use cfg_base::present::{Text, listed, text};
use cfg_syntax::Source;
use cfg_syntax::lexer::{Scanner, Word};
use cfg_theory::sentences::{Lexer, Parser};
use cfg_theory::{Budget, Lookahead, Stopped, Symbol, TerminalSet};
use indexmap::IndexSet;

/// A word, with the lexer's mode at its start if the format has modes.
pub struct Token<'s> {
    pub word: Word,
    pub mode: Option<&'s str>,
}

const MOST_OPEN_RULES: usize = 3;

/// Cuts all of `text` with an independent lexer, even past the word that the parser refused.
/// Where a match has several outcomes, it takes the one that the parser took: that of `taken`.
pub(super) fn rescanned<'s>(
    source: &'s Source,
    text: &str,
    taken: &[Word],
    budget: &mut Budget,
) -> Result<Vec<Token<'s>>, Stopped> {
    let mut scanner = Scanner::new(source);
    let mut scan = scanner.scan(text, &|_| {});
    loop {
        let terminal =
            taken.get(scan.words.len()).map(|word| word.symbol.and_then(Symbol::terminal));
        let can_come =
            &mut |next| terminal.is_none_or(|own| own.map(Lookahead::from) == Some(next));
        if !matches!(scan.next(can_come, budget)?, Some(Lookahead::Terminal(_))) {
            break;
        }
    }
    let token = |&word: &Word| {
        let history = &scan.mode_history;
        let earlier =
            &history[..history.partition_point(|&(offset, _)| offset <= word.span.start())];
        let mode = earlier.last().map_or(0, |(_, mode)| mode.0);
        Token { word, mode: source.ast.modes.get(mode).map(String::as_str) }
    };
    Ok(scan.words.iter().map(token).collect())
}

/// Tells what the refused `word` of `text` was read as, and which expected terminal matches it too.
pub(super) fn reading(
    source: &Source,
    text: &str,
    word: Word,
    expected: &TerminalSet,
) -> Option<Text> {
    let Source { grammar, lexer, .. } = source;
    let terminal = word.symbol?.terminal()?;
    let written = word.span.of(text);
    let printer = source.printer();
    let read_as = printer.symbol(terminal);
    match lexer.terminal_matching(written, expected).filter(|&rival| rival != terminal) {
        Some(rival) => Some(text!(
            " It is read as {read_as}, though {rival} would match it too.",
            read_as,
            rival = printer.symbol(rival)
        )),
        None => {
            (grammar.name(terminal) != written).then(|| text!(" It is read as {read_as}.", read_as))
        }
    }
}

/// Names the innermost rules that have read the last of the `words`, and could go on.
pub(super) fn open_rules(source: &Source, words: &[Word]) -> Option<Text> {
    let Source { grammar, map, .. } = source;
    let prefix: Vec<_> = words.iter().map(|word| word.symbol).collect::<Option<_>>()?;
    let open =
        Parser::new(grammar).open_productions(&prefix, &mut Budget::new(QUICK_STEPS)).ok()?;
    // An EBNF construct counts as the rule that it stands in.
    let written = |production| Some(map.rule_at(map.production_span(production).start())?.head);
    let heads: IndexSet<_> = open.into_iter().filter_map(written).collect();
    let names = heads.iter().map(|&head| source.printer().symbol(head));
    let names = listed(names, heads.len(), MOST_OPEN_RULES);
    match heads.len() {
        0 => None,
        1 => Some(text!(" The open rule is {names}.", names)),
        _ => Some(text!(" The open rules are {names}.", names)),
    }
}
