//! Gives the terminals the kind of lexer that the dialect has, or none.

use cfg_base::limits::PATTERN_COMPARISON_STEPS;
use cfg_base::present::{Text, listed, text};
use regex_syntax::hir::{ClassUnicode, Hir, HirKind, Repetition};

use super::MOST_NAMED;
use super::dialect::{Characters, Dialect, Tokens};
use super::document::{Document, Item, Terminal};
use super::{characters, names};
use crate::Source;
use crate::ast::Count;
use crate::lexer::Policy;
use crate::lexer::characters::{first_of, meet};
use crate::lexer::{Extent, Pattern, match_alike, overlap, regex, share_a_text};

pub(super) fn adapt(
    source: &Source,
    dialect: &Dialect,
    document: &mut Document,
) -> Result<(), Text> {
    let abilities = &dialect.abilities;
    if !abilities.has_end {
        remove_end(dialect, document)?;
    }
    // Patterns without the rest of their lexer, such as its modes, would cut text up wrongly.
    let obstacle = source.lexer.rules.iter().find_map(|it| match &it.pattern {
        Pattern::Unmatchable(reason) if it.terminal.is_none() => Some(reason.clone()),
        Pattern::Extended(_) if it.terminal.is_none() => {
            Some("a pattern has look-around, or the like".into())
        }
        Pattern::Recursive(_) if it.terminal.is_none() => Some("a lexer rule is recursive".into()),
        _ if it.command.has_code => Some("the lexer has code".into()),
        _ => None,
    });
    let modes = source.lexer.has_state().then(|| "the lexer has modes or `more`".into());
    if let Some(reason) =
        obstacle.or(modes).filter(|_| matches!(abilities.tokens, Tokens::Lexed(_)))
    {
        leave_patterns_out(reason, document);
    }
    if document.states_ties {
        name_patterns(document);
    }
    match abilities.tokens {
        _ if document.lexing.is_scannerless => {}
        Tokens::Shown => {}
        Tokens::Lexed(lexing) => change_lexer(source, dialect, lexing, document)?,
        Tokens::Named => {
            leave_patterns_out(text!("{title} has no lexer", title = dialect.title), document)
        }
        Tokens::Spelled | Tokens::Letters => remove_lexer(source, dialect, document)?,
    }
    if document.lexing.is_scannerless && abilities.characters != Characters::Patterns {
        characters::adapt(dialect, document)?;
    }
    for index in document.used_terminals() {
        let terminal = &mut document.terminals[index];
        if let Pattern::Literal(text) = &terminal.matches
            && !(abilities.can_quote)(text)
        {
            if !matches!(abilities.tokens, Tokens::Lexed(_)) {
                let (it, title) = (terminal.describe(), dialect.title);
                return Err(text!("{title} cannot have the terminal {it}", title, it));
            }
            terminal.matches = Pattern::Regex(Hir::literal(text.as_bytes()));
        }
    }
    Ok(())
}

/// A pattern within a rule would lose every tie to those with names, whatever their order.
fn name_patterns(document: &mut Document) {
    for terminal in &mut document.terminals {
        if matches!(terminal.matches, Pattern::Regex(_)) {
            let stem = names::stem_of(terminal);
            terminal.name = if stem.is_empty() { "TOKEN".into() } else { stem };
        }
    }
}

/// The end of the input says nothing at the end of a rule that no other uses.
fn remove_end(dialect: &Dialect, document: &mut Document) -> Result<(), Text> {
    let ends = (0..document.terminals.len())
        .filter(|&it| document.terminals[it].matches == Pattern::EndOfInput);
    let ends: Vec<_> = ends.map(Item::Terminal).collect();
    let mut is_used = vec![false; document.rules.len()];
    document.walk(&mut |item| {
        if let Item::Rule(rule) = *item {
            is_used[rule] = true;
        }
    });
    for (rule, _) in document.rules.iter_mut().zip(is_used).filter(|it| !it.1) {
        for alternative in &mut rule.alternatives {
            alternative.items.pop_if(|last| ends.contains(last));
        }
    }
    if !ends.iter().any(|it| document.has_use_of(it)) {
        return Ok(());
    }
    let title = dialect.title;
    Err(text!(
        "a rule asks for the end of the input where more may follow, and {title} cannot",
        title
    ))
}

/// Spelled out, another tool's `\w` would take hundreds of ranges.
fn use_python_classes(document: &mut Document) {
    let patterns =
        document.terminals.iter_mut().filter_map(|terminal| match &mut terminal.matches {
            Pattern::Regex(hir) => Some(hir),
            _ => None,
        });
    let mut is_changed = false;
    for hir in patterns.chain(document.ignored.iter_mut().flatten()) {
        let python = regex::with_python_classes(hir);
        is_changed |= python != *hir;
        *hir = python;
    }
    if is_changed {
        document.note(text!(
            "`\\w` and `\\s` become Python's, which differ in rare characters such as `²`"
        ));
    }
}

fn change_lexer(
    source: &Source,
    dialect: &Dialect,
    lexing: Policy,
    document: &mut Document,
) -> Result<(), Text> {
    let (own, title) = (document.lexing, dialect.title);
    if own == lexing && lexing == Policy::CFG {
        return Ok(());
    }
    let overlap = overlap::find(
        source,
        own.has_keywords || lexing.has_keywords,
        &mut document.budget(PATTERN_COMPARISON_STEPS),
    );
    let has_overlap = overlap.is_some();
    if let Some(overlap) = overlap {
        document.note(text!(
            "{overlap}, so a lexer has to choose; the sentences are the same, but {title} may cut a \
            text into other terminals",
            overlap,
            title
        ));
    }
    if has_overlap && lexing.literals_win_ties {
        name_patterns(document);
    }
    if !lexing.allows_empty_matches {
        make_empty_matches_optional(dialect, document)?;
        let used = document.used_terminals().into_iter().map(|it| &document.terminals[it]);
        let opaque: Vec<_> =
            used.filter(|it| it.matches == Pattern::Opaque).map(Terminal::describe).collect();
        if !opaque.is_empty() {
            let names = listed(opaque.iter().cloned(), opaque.len(), MOST_NAMED);
            document.note(text!(
                "{title} needs a pattern before it can match {names}",
                title,
                names
            ));
        }
    }
    if has_overlap && !lexing.asks_parser && own.asks_parser {
        check_ties(dialect, document)?;
    }
    let budget = &mut document.budget(PATTERN_COMPARISON_STEPS);
    let mut adapted = |terminal: &Terminal| {
        let Pattern::Regex(hir) = &terminal.matches else { return Ok(terminal.matches.clone()) };
        if !lexing.can_look_like(hir) {
            return Err(text!(
                "{it} tests what stands beside it, as `^` and `\\b` do, and {title} cannot",
                it = terminal.describe(),
                title
            ));
        }
        let mut candidates = [hir.clone(), longest_first(hir)].into_iter();
        let alike = candidates
            .find(|it| match_alike((hir, own.extent), (it, lexing.extent), budget) == Ok(true));
        alike.map(Pattern::Regex).ok_or_else(|| {
            text!(
                "the first match of {it} is not always its longest, and {title} would take the other",
                it = terminal.describe(),
                title
            )
        })
    };
    for index in document.used_terminals() {
        document.terminals[index].matches = adapted(&document.terminals[index])?;
    }
    if document.ignored.is_none() {
        document.ignored = Some(vec![usual_white_space(document)]);
    }
    for hir in document.ignored.iter_mut().flatten() {
        let matches = Pattern::Regex(regex::without_empty(hir).unwrap_or_else(|| hir.clone()));
        let terminal = Terminal::unnamed(matches);
        check_not_empty(dialect, &terminal)?;
        *hir = adapted(&terminal)?.hir().unwrap_or_else(Hir::empty);
    }
    document.lexing = lexing;
    if lexing.extent == Extent::First && own.extent != Extent::First {
        use_python_classes(document);
    }
    Ok(())
}

/// A lexer that does not ask the parser gives a text to the first pattern that matches it, wherever
/// it stands. That is usual only where it reserves some words from a pattern for names.
fn check_ties(dialect: &Dialect, document: &Document) -> Result<(), Text> {
    let used = document.used_terminals().into_iter().map(|it| &document.terminals[it]);
    let mut earlier: Vec<(&Terminal, &Hir, ClassUnicode)> = Vec::new();
    let (budget, title) = (&mut document.budget(PATTERN_COMPARISON_STEPS), dialect.title);
    let too_many = |_| Text::from(overlap::TOO_MANY);
    for terminal in used {
        let Pattern::Regex(hir) = &terminal.matches else { continue };
        let (first, is_endless) = (first_of(hir), hir.properties().maximum_len().is_none());
        budget.spend(earlier.len()).map_err(too_many)?;
        for (winner, rival, _) in earlier.iter().filter(|it| meet(&it.2, &first)) {
            let reserves_words = is_endless && rival.properties().maximum_len().is_some();
            if !reserves_words && share_a_text(hir, rival, budget).map_err(too_many)? {
                let [one, other] = [*winner, terminal].map(Terminal::describe);
                return Err(text!(
                    "some text matches both {one} and {other}, and the lexer of {title} would always take it for the first",
                    one,
                    other,
                    title
                ));
            }
        }
        earlier.push((terminal, hir, first));
    }
    Ok(())
}

/// White space is skipped one character at a time where a terminal can take some of it.
fn usual_white_space(document: &Document) -> Hir {
    let one = regex::white_space();
    let mut patterns = document.terminals.iter().filter_map(|it| it.matches.hir());
    if patterns.any(|it| meet(&first_of(&it), &first_of(&one))) {
        return one;
    }
    Hir::repetition(Repetition { min: 1, max: None, greedy: true, sub: Box::new(one) })
}

/// Turns the terminal `/x*/` into an option of `/x+/`.
fn make_empty_matches_optional(dialect: &Dialect, document: &mut Document) -> Result<(), Text> {
    let mut is_optional = vec![false; document.terminals.len()];
    for index in document.used_terminals() {
        let terminal = &mut document.terminals[index];
        if let Some(hir) = terminal.matches.hir().and_then(|it| regex::without_empty(&it)) {
            (terminal.matches, is_optional[index]) = (Pattern::Regex(hir), true);
        }
        check_not_empty(dialect, terminal)?;
    }
    document.rewrite(&mut |_, _, item| match item {
        Item::Terminal(it) if is_optional[it] => {
            Ok(Item::repeat(vec![vec![item]], Count::OPTIONAL))
        }
        _ => Ok(vec![item]),
    })
}

fn check_not_empty(dialect: &Dialect, terminal: &Terminal) -> Result<(), Text> {
    let fault = match terminal.matches.hir().map(|it| it.properties().minimum_len()) {
        Some(Some(0)) => "can match the empty text",
        Some(None) => "matches no text",
        _ => return Ok(()),
    };
    let (it, title) = (terminal.describe(), dialect.title);
    Err(text!("{it} {fault}, and {title} takes no such terminal", it, fault, title))
}

/// Orders each choice so that the first match is likelier to be the longest.
fn longest_first(hir: &Hir) -> Hir {
    match hir.kind() {
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(longest_first).collect()),
        HirKind::Alternation(choices) => {
            let mut choices: Vec<_> = choices.iter().map(longest_first).collect();
            choices.sort_by_key(|it| {
                let lengths = it.properties();
                std::cmp::Reverse((
                    lengths.maximum_len().unwrap_or(usize::MAX),
                    lengths.minimum_len(),
                ))
            });
            Hir::alternation(choices)
        }
        HirKind::Repetition(repeat) => {
            Hir::repetition(Repetition { sub: Box::new(longest_first(&repeat.sub)), ..*repeat })
        }
        _ => hir.clone(),
    }
}

/// Each pattern stays as a comment, for whoever writes the lexer.
fn leave_patterns_out(reason: Text, document: &mut Document) {
    let mut described = Vec::new();
    for index in document.used_terminals() {
        let terminal = &mut document.terminals[index];
        if let Pattern::Regex(hir) = &terminal.matches {
            described.push(terminal.describe());
            terminal.comments.push(format!("It matches {}", regex::between_slashes(hir)));
            terminal.name = names::stem_of(terminal);
            terminal.matches = Pattern::Opaque;
        }
    }
    for hir in document.ignored.take().unwrap_or_default() {
        described.push("what is skipped".into());
        document.header.push(format!("The lexer skips {}", regex::between_slashes(&hir)));
    }
    described.dedup();
    if !described.is_empty() {
        document.note(text!(
            "{reason}, so only comments keep the patterns of {names}",
            reason,
            names = listed(described.iter().cloned(), described.len(), MOST_NAMED),
        ));
    }
}

/// What the lexer skips becomes a rule, which follows each terminal.
fn remove_lexer(source: &Source, dialect: &Dialect, document: &mut Document) -> Result<(), Text> {
    let (own, title) = (std::mem::replace(&mut document.lexing, Policy::CHARACTERS), dialect.title);
    let is_letter =
        |it: &Terminal| matches!(&it.matches, Pattern::Literal(text) if text.chars().count() == 1);
    let used = document.used_terminals();
    let longer = used.iter().map(|&it| &document.terminals[it]).find(|it| !is_letter(it));
    match longer {
        // Such a grammar is from a textbook, and its sentences are strings of its letters.
        None if document.ignored.is_none() => return Ok(()),
        None if dialect.abilities.tokens == Tokens::Letters => {
            if document.ignored.take().is_some_and(|it| !it.is_empty()) {
                document.note("what the lexer skips is left out");
            }
            return Ok(());
        }
        Some(it) if dialect.abilities.tokens == Tokens::Letters => {
            return Err(text!(
                "each terminal of {title} is one character, and {it} is not",
                title,
                it = it.describe()
            ));
        }
        _ => {}
    }
    characters::check_known(dialect, document)?;
    if let Some(reason) = source.lexer.why_irregular() {
        return Err(reason);
    }
    if let Some(overlap) =
        overlap::find(source, own.has_keywords, &mut document.budget(PATTERN_COMPARISON_STEPS))
    {
        return Err(text!(
            "{overlap}, so the language depends on a lexer, and {title} has none",
            overlap,
            title
        ));
    }
    let ignored = document.ignored.take().unwrap_or_else(|| vec![regex::white_space()]);
    let patterns = used.iter().map(|&it| document.terminals[it].clone());
    for terminal in
        patterns.chain(ignored.iter().map(|it| Terminal::unnamed(Pattern::Regex(it.clone()))))
    {
        characters::check_whole(dialect, &terminal, own, document)?;
    }
    if ignored.is_empty() {
        return Ok(());
    }
    let gap = document.add_rule("ws", None, Vec::new());
    document.rewrite(&mut |_, _, item| match item {
        Item::Terminal(_) => Ok::<_, Text>(vec![item, Item::Rule(gap)]),
        _ => Ok(vec![item]),
    })?;
    let mut choices = Vec::new();
    for hir in &ignored {
        let matches = Pattern::of(regex::run_of(hir).unwrap_or(hir).clone());
        choices.push(vec![Item::Terminal(document.add_terminal("", matches))]);
    }
    document.rules[gap].alternatives.push(Item::repeat(choices, Count::ANY).into());
    let start = vec![Item::Rule(gap), Item::Rule(document.start)];
    document.start = document.add_rule("root", None, vec![start]);
    Ok(())
}
