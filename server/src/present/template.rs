//! The template of a message, which is cut up once however often it is filled in.

/// A template has the syntax of `format!`, with named arguments only, and backticks round formulas.
pub(crate) struct Template(pub(super) Vec<Part>);

pub(super) enum Part {
    Plain(Piece),
    Formula(Vec<Piece>),
}

pub(super) enum Piece {
    Words(&'static str),
    /// This is an index into the arguments.
    Argument(usize),
}

impl Template {
    pub(crate) fn new(template: &'static str, names: &[&str]) -> Self {
        debug_assert!(!template.contains(['\n', '\r']), "a text is one line");
        let mut parts = Vec::new();
        for (index, part) in template.split('`').enumerate() {
            match index % 2 {
                0 => parts.extend(pieces(part, names).into_iter().map(Part::Plain)),
                _ => parts.push(Part::Formula(pieces(part, names))),
            }
        }
        Self(parts)
    }
}

fn pieces(mut rest: &'static str, names: &[&str]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    while let Some(at) = rest.find(['{', '}']) {
        pieces.push(Piece::Words(&rest[..at]));
        let (brace, after) = rest[at..].split_at(1);
        if let Some(after) = after.strip_prefix(brace) {
            pieces.push(Piece::Words(brace));
            rest = after;
            continue;
        }
        let (name, after) = after.split_once('}').unwrap_or((after, ""));
        pieces.extend(names.iter().position(|&it| it == name).map(Piece::Argument));
        rest = after;
    }
    pieces.push(Piece::Words(rest));
    pieces.retain(|it| !matches!(it, Piece::Words("")));
    pieces
}
