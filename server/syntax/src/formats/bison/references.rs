//! The places in an action that Bison replaces: `$$`, `$2`, `@sum`, `$<type>1` and `$[sum.a]`.

use cfg_base::text::Span;

use crate::edit::{CodeReference, Referent};
use crate::formats::host_code::Code;

/// Those in the strings and comments of the code do not count.
pub(super) fn in_code(text: &str, code: Span) -> Vec<CodeReference<'_>> {
    let mut found: Vec<CodeReference<'_>> = Vec::new();
    for mark in Code::new(text, code).marks(&["$", "@"]) {
        // The second mark of `$$` starts nothing.
        if found.last().is_none_or(|last| last.span.end() <= mark) {
            found.extend(after_mark(text, Span::new(mark + 1, code.end())));
        }
    }
    found
}

pub(super) fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || ['_', '.', '-'].contains(&c)
}

fn after_mark(text: &str, within: Span) -> Option<CodeReference<'_>> {
    let rest = without_type(within.of(text))?;
    let (length, target) = if rest.starts_with('$') {
        (1, Referent::Head)
    } else if let Some(inside) = rest.strip_prefix('[') {
        let name = &inside[..inside.find(|c| !is_in_name(c))?];
        inside[name.len()..].starts_with(']').then_some((name.len() + 2, Referent::Name(name)))?
    } else if rest.starts_with(|c: char| c == '-' || c.is_ascii_digit()) {
        let length = 1 + rest[1..].find(|c: char| !c.is_ascii_digit())?;
        (length, Referent::Number(rest[..length].parse().ok()?))
    } else {
        let length = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_')?;
        (length > 0).then_some((length, Referent::Name(&rest[..length])))?
    };
    Some(CodeReference { span: Span::at(within.end() - rest.len(), length), target })
}

/// Passes the `<type>` at the start, whose brackets may nest.
fn without_type(rest: &str) -> Option<&str> {
    if !rest.starts_with('<') {
        return Some(rest);
    }
    let tag = rest.find(['$', '\n']).map_or(rest, |end| &rest[..end]);
    // The arrow of `<node->next>` closes nothing.
    let closed = |part: &str| part.matches('>').count() - part.matches("->").count();
    let is_last = |at: &usize| tag[..=*at].matches('<').count() == closed(&tag[..=*at]);
    Some(&rest[tag.match_indices('>').map(|(at, _)| at).find(is_last)? + 1..])
}
