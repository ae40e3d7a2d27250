//! The template of a message, which is cut up once however often it is filled in.

/// A template has the syntax of `format!`, with named arguments only, and backticks round formulas.
pub struct Template(pub(super) Vec<Stretch>);

pub(super) enum Stretch {
    Plain(Filling),
    Formula(Vec<Filling>),
}

pub(super) enum Filling {
    Words(&'static str),
    /// This is an index into the arguments.
    Argument(usize),
}

impl Template {
    pub fn new(template: &'static str, names: &[&str]) -> Self {
        debug_assert!(!template.contains(['\n', '\r']), "a text is one line");
        let mut stretches = Vec::new();
        for (index, stretch) in template.split('`').enumerate() {
            match index % 2 {
                0 => stretches.extend(fillings(stretch, names).into_iter().map(Stretch::Plain)),
                _ => stretches.push(Stretch::Formula(fillings(stretch, names))),
            }
        }
        Self(stretches)
    }
}

fn fillings(mut rest: &'static str, names: &[&str]) -> Vec<Filling> {
    let mut fillings = Vec::new();
    while let Some(at) = rest.find(['{', '}']) {
        fillings.push(Filling::Words(&rest[..at]));
        let (brace, after) = rest[at..].split_at(1);
        if let Some(after) = after.strip_prefix(brace) {
            fillings.push(Filling::Words(brace));
            rest = after;
            continue;
        }
        let (name, after) = after.split_once('}').unwrap_or((after, ""));
        fillings.extend(names.iter().position(|&it| it == name).map(Filling::Argument));
        rest = after;
    }
    fillings.push(Filling::Words(rest));
    fillings.retain(|it| !matches!(it, Filling::Words("")));
    fillings
}
