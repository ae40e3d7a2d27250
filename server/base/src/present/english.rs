//! Small pieces of English.

use cfg_theory::lr::Method;

use super::text::Text;

/// Gives `a`, `a and b`, `a, b and c`, or past `most` items `a, b and 7 more`.
pub fn listed<T: Into<Text>>(
    items: impl IntoIterator<Item = T>,
    total: usize,
    most: usize,
) -> Text {
    let mut words: Vec<Text> = items.into_iter().take(most).map(Into::into).collect();
    if total > words.len() {
        words.push(format!("{} more", total - words.len()).into());
    }
    with_conjunction(words, " and ")
}

/// Gives `a`, `a or b`, or past `most` items `a, b or one of 7 more`.
pub(super) fn either<T: Into<Text>>(
    items: impl IntoIterator<Item = T>,
    total: usize,
    most: usize,
) -> Text {
    let shown = if total > most + 1 { most } else { total };
    let mut words: Vec<Text> = items.into_iter().take(shown).map(Into::into).collect();
    if total > shown {
        words.push(format!("one of {} more", total - shown).into());
    }
    with_conjunction(words, " or ")
}

/// Gives `1 rule` or `2 rules`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Gives `30 million`.
pub fn millions(count: u64) -> String {
    format!("{} million", count / 1_000_000)
}

/// Gives `N₁₂`.
pub fn subscripted(name: &str, number: usize) -> String {
    let lowered = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10)?);
    name.chars().chain(number.to_string().chars().filter_map(lowered)).collect()
}

/// Gives `plus` for `+`.
pub fn name_of_mark(mark: char) -> &'static str {
    const NAMES: &str = "+ plus - minus * star / slash ( lparen ) rparen [ lbracket ] rbracket { lbrace } rbrace \
        , comma ; semicolon : colon . dot = equals < less > greater ! bang ? question & and | bar ^ caret % percent";
    let mut words =
        NAMES.split(' ').skip_while(|word| !(word.len() == 1 && word.starts_with(mark)));
    words.nth(1).unwrap_or("mark")
}

pub fn method_name(method: Method) -> &'static str {
    match method {
        Method::Lr0 => "LR(0)",
        Method::Slr1 => "SLR(1)",
        Method::Lalr1 => "LALR(1)",
        Method::Ielr1 => "IELR(1)",
        Method::Lr1 => "LR(1)",
    }
}

fn with_conjunction(mut words: Vec<Text>, conjunction: &str) -> Text {
    match words.pop() {
        Some(last) if !words.is_empty() => Text::joined(words, ", ") + conjunction + last,
        only => only.unwrap_or_default(),
    }
}
