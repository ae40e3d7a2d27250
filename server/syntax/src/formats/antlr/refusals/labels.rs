//! The labels of alternatives, as `# Sum`, and those of elements, as `left=sum`. Each becomes a name
//! in the generated code.

use cfg_base::present::text;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use crate::formats::antlr::file::{Alternative, Element, ElementKind, Located};
use crate::formats::antlr::tokens::is_token_name;

impl<'f> Checker<'_, 'f> {
    pub(super) fn check_labels(&mut self) {
        let rules: FxHashSet<_> = self.parser_rules.iter().map(|located| located.name()).collect();
        let tokens: FxHashSet<_> = (self.parser_rules.iter())
            .flat_map(|&located| located.names().into_iter().map(move |name| located.text_of(name)))
            .filter(|name| is_token_name(name))
            .collect();
        let mut owners = FxHashMap::default();
        for &located in self.parser_rules {
            self.check_labels_of_alternatives(located, &rules, &mut owners);
            self.check_labels_of_elements(located, |name| {
                rules.contains(name) || tokens.contains(name)
            });
        }
    }

    /// `owners` has the rule of each label so far.
    fn check_labels_of_alternatives(
        &mut self,
        located: Located<'f>,
        rules: &FxHashSet<&str>,
        owners: &mut FxHashMap<String, &'f str>,
    ) {
        let Located { file, rule } = located;
        let name = located.name();
        let labels =
            Vec::from_iter(rule.alternatives.iter().filter_map(|alternative| alternative.label));
        if !labels.is_empty() && labels.len() < rule.alternatives.len() {
            let what =
                text!("labels on just some alternatives of `{name}`; label all or none", name);
            self.refuse(file, rule.head, what);
        }
        for span in labels {
            // `# Sum`, `# sum` and the rule `sum` all give the class `SumContext`.
            let label = located.text_of(span);
            let (first, rest) = label.split_at(label.chars().next().map_or(0, char::len_utf8));
            let class = first.to_lowercase() + rest;
            if rules.contains(class.as_str()) {
                self.refuse(
                    file,
                    span,
                    text!("the label `{label}` beside a rule `{class}`", label, class),
                );
            } else if let owner = *owners.entry(class).or_insert(name)
                && owner != name
            {
                self.refuse(
                    file,
                    span,
                    text!("the label `{label}` here, since `{owner}` has it too", label, owner),
                );
            }
        }
    }

    fn check_labels_of_elements(&mut self, located: Located<'f>, is_symbol: impl Fn(&str) -> bool) {
        let mut types = FxHashMap::default();
        for alternative in &located.rule.alternatives {
            // A labelled alternative has a class of its own.
            if alternative.label.is_some() {
                types.clear();
            }
            // ANTLR takes a left operand out of its rule before it looks at the labels.
            let elements = alternative.all_elements();
            for element in
                elements.into_iter().skip(usize::from(located.starts_with_itself(alternative)))
            {
                let Some(label) = element.label else { continue };
                let name = located.text_of(label.name);
                let rule = Some(located.text_of(element.span)).filter(|&used| {
                    matches!(element.kind, ElementKind::Name) && !is_token_name(used)
                });
                let own_type = (label.is_list, rule);
                let what = if matches!(&element.kind, ElementKind::Block(choices) if !is_set(located, choices))
                {
                    text!(
                        "the label `{name}` on brackets that are not a choice between single tokens",
                        name
                    )
                } else if is_symbol(name) {
                    text!("the label `{name}`, since a rule or a token has that name", name)
                } else if *types.entry(name).or_insert(own_type) != own_type {
                    text!("the label `{name}` for things of two types in one rule", name)
                } else {
                    continue;
                };
                self.refuse(located.file, label.name, what);
            }
        }
    }
}

/// Whether these are two or more single tokens, as in `('+' | MINUS)`.
fn is_set(located: Located<'_>, choices: &[Alternative]) -> bool {
    let is_token = |element: &Element| match element.kind {
        ElementKind::Name => is_token_name(located.text_of(element.span)),
        ElementKind::Literal(_) => true,
        _ => false,
    };
    choices.len() > 1
        && choices.iter().all(|choice| matches!(&choice.elements[..], [only] if is_token(only) && only.label.is_none()))
}
