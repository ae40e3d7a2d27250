//! What stands round the name of a new rule, as the marks do in Lark's `?sum_level.2`.

use cfg_base::present::{Text, text};
use cfg_theory::NonterminalId;

use super::Plan;
use crate::Rule;
use crate::ast::{Attachment, AttachmentKind, Owner};
use crate::edit::descent::ancestor;

impl Plan<'_> {
    /// Returns the head of a new rule, with what it inherits.
    pub(in crate::edit) fn heading(&self, head: NonterminalId, name: &str) -> String {
        let (mut before, mut after) = (String::new(), String::new());
        for (attachment, text) in self.inherited(head) {
            if self.precedes_head(attachment) {
                before += text;
            } else {
                after += if text.starts_with(char::is_alphabetic) { " " } else { "" };
                after += text;
            }
        }
        before + name + &after
    }

    /// Lists what a new rule takes from the rule that it is made from, each with its text there. A
    /// variant takes all options, and any other rule the marks that its symbols depend on.
    pub(super) fn inherited(
        &self,
        head: NonterminalId,
    ) -> impl Iterator<Item = (&Attachment, &str)> {
        let editor = self.editor;
        let origin = ancestor(self.grammar, head);
        let is_variant = self.original(head) == origin && !editor.is_helper(origin);
        let model =
            self.model_of(origin).into_iter().flat_map(|rule| editor.attachments_of_rule(rule));
        let options = model.filter(|found| found.kind == AttachmentKind::Option);
        options.filter_map(move |option| match &editor[option.span] {
            whole if is_variant => Some((option, whole)),
            whole => Some((option, editor.extension.binding_part(whole)))
                .filter(|(_, part)| !part.is_empty() && self.precedes_head(option)),
        })
    }

    /// Returns the first rule of an old nonterminal, or the rule that a helper stands in.
    fn model_of(&self, nonterminal: NonterminalId) -> Option<&Rule> {
        let map = &self.editor.map;
        map.rule_at(map.home_of(nonterminal).start())
    }

    fn precedes_head(&self, attachment: &Attachment) -> bool {
        matches!(attachment.owner, Owner::Rule(head) if attachment.span < head)
    }

    /// Code names the head by the label that its own rule gives it, as in `sum[all] : …`.
    pub(super) fn refuse_to_merge_headings(&self, head: NonterminalId) -> Result<(), Text> {
        let editor = self.editor;
        let rules = editor.map.rules_of(head);
        let mut attachments = rules.clone().flat_map(|rule| editor.attachments_of_rule(rule));
        let Some(lost) = attachments.next().filter(|_| rules.count() > 1) else { return Ok(()) };
        let (kind, line) = (lost.kind.name(), editor.line_name(lost.span));
        Err(text!("the {kind} in {line} holds for its own rule only", kind, line))
    }
}
