//! Takes the text of old alternatives along to the new ones that are made from them, with its
//! actions, labels and comments.
//!
//! | The change | The attachments |
//! |---|---|
//! | Copies an alternative, or inlines a rule that stands alone | Go with it |
//! | Inlines or extracts symbols beside them | Stay, and [`splice`] renumbers their `$n` |
//! | Takes an alternative apart, as [`dissolved`] finds | Forbid the change |

mod dissolved;
mod splice;

use std::collections::BTreeMap;

use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use cfg_theory::analysis::Usefulness;
use cfg_theory::{Grammar, Id, NonterminalId, Production, ProductionId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::descent::{Ancestry, Descent, Fate, ancestor, original};
use super::extension::Referent;
use super::plan::{Cargo, Form, Plan};
use super::speller::Speller;
use super::{Editor, Explicitness};
use crate::ast::{Attachment, AttachmentKind, Operator};

/// Something about an alternative that its symbols do not tell, and that a change must therefore keep.
#[derive(Clone, Copy)]
struct Burden {
    name: &'static str,
    span: Span,
}

struct Carrier<'a> {
    plan: &'a Plan<'a>,
    editor: &'a Editor<'a>,
    ancestry: Ancestry<'a>,
    speller: Speller<'a>,
    /// The indices of the alternatives that each old production is written as.
    alternatives: FxHashMap<ProductionId, Vec<usize>>,
    /// The operators whose order says how tightly they bind, by the indices of their alternatives.
    operators: FxHashMap<usize, Operator>,
    types: FxHashMap<Symbol, &'a str>,
    /// The nonterminals whose code reads the symbols before them, as `$0` does. Each comes with how
    /// many it reaches back, and the action that does.
    looking_back: FxHashMap<NonterminalId, (usize, Span)>,
}

impl Cargo {
    /// Works out what `plan` takes along, or why it cannot.
    pub(super) fn of(plan: &Plan<'_>) -> Result<Self, Text> {
        let (old, changed) = (&plan.editor.with_placeholders(), &plan.changed[..]);
        let carrier = Carrier::new(plan, old);
        let (ancestry, budget) = (&carrier.ancestry, &mut Ancestry::budget());
        let mut cargo = Self::default();
        let mut descents = Vec::new();
        let mut untraced: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let heads = changed.iter().filter(|&&head| ancestry.part(head).is_none());
        for new in heads.flat_map(|&head| plan.grammar.alternatives(head)) {
            let is_kept = plan.forms[new.head] == Form::Existing
                && ancestry.is_old(new)
                && plan.reads_the_same(new.body);
            if is_kept || ancestry.is_link(new) {
                continue;
            }
            match ancestry.descent(new, budget) {
                Some(descent) => descents.push((new, descent)),
                None => untraced.entry(ancestor(plan.grammar, new.head)).or_default().push(new),
            }
        }
        carrier.refuse_to_dissolve(&untraced)?;
        carrier.refuse_to_share_rule_code(changed)?;
        let mut carried = FxHashSet::default();
        for (new, descent) in &descents {
            let written = carrier.whole_alternative(descent)?;
            carrier.refuse_to_merge(*new, written)?;
            if let Some(index) = carrier.own_alternative(descent.origin) {
                cargo.heirs.entry(index).or_default().push(new.id);
            }
            if let Some(index) = carrier.own_alternative(written.origin) {
                cargo.texts.insert(new.id, carrier.splice(*new, written, index)?);
                carried.insert(written.origin);
            } else if let Some(burden) = carrier.burden(written.origin) {
                return Err(carrier.refusal("lose", burden));
            }
        }
        carrier.refuse_to_reorder(&descents)?;
        let only_deletes = descents.is_empty() && untraced.is_empty();
        carrier.refuse_to_lose(changed, &carried, only_deletes)?;
        Ok(cargo)
    }
}

impl From<&Attachment> for Burden {
    fn from(attachment: &Attachment) -> Self {
        Self { name: attachment.kind.name(), span: attachment.span }
    }
}

impl<'a> Carrier<'a> {
    fn new(plan: &'a Plan<'a>, old: &'a Grammar) -> Self {
        let editor = plan.editor;
        let mut alternatives: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (index, alternative) in editor.map.alternatives.iter().enumerate() {
            if let Some(production) = alternative.production {
                alternatives.entry(production).or_default().push(index);
            }
        }
        // Operators that only follow their operand cannot compete for one.
        let head_of = |operator: &Operator| editor.head_of(operator.alternative);
        let competing = editor.ast.operators.iter().filter(|operator| operator.has_right_operand);
        let ordered: FxHashSet<_> = competing.map(head_of).collect();
        let operators =
            editor.ast.operators.iter().filter(|found| ordered.contains(&head_of(found)));
        Self {
            plan,
            editor,
            ancestry: Ancestry::new(old, plan.grammar),
            speller: Speller::new(plan, Explicitness::Usual),
            alternatives,
            operators: operators.map(|&operator| (operator.alternative, operator)).collect(),
            types: editor.extension.value_types(editor),
            looking_back: looking_back(editor),
        }
    }

    /// Returns the index of the alternative whose text spells a production. A helper's has none, nor
    /// has one of a template or of another file, or one that is written twice with code.
    fn own_alternative(&self, production: ProductionId) -> Option<usize> {
        let indices = self.alternatives.get(&production)?;
        let head = self.ancestry.old.production(production).head;
        let is_own = self.editor.is_own(head) && !self.editor.map.instances.contains(&head);
        let is_sole = indices.len() == 1 || self.burden(production).is_none();
        (is_own && is_sole).then(|| indices[0])
    }

    /// Returns what most calls for care about a production, if anything does.
    fn burden(&self, production: ProductionId) -> Option<Burden> {
        let editor = self.editor;
        self.alternatives.get(&production)?.iter().find_map(|index| {
            let alternative = &editor.map.alternatives[*index];
            // What is attached in another file is not known.
            if editor.is_imported(alternative.span) {
                return Some(Burden { name: "imported rule", span: alternative.span });
            }
            let attachments = editor.attachments_of(alternative);
            let action = attachments.iter().find(|found| found.kind == AttachmentKind::Action);
            let operator = Burden { name: "precedence of the operator", span: alternative.span };
            let attached = action.or(attachments.first()).map(Burden::from);
            attached.or(self.operators.contains_key(index).then_some(operator))
        })
    }

    fn refusal(&self, verb: &str, Burden { name, span }: Burden) -> Text {
        let line = self.editor.line_name(span);
        text!("it would {verb} the {name} in {line}", verb, name, line)
    }

    /// Goes down past each alternative that is one bare symbol and has been inlined, to the one whose
    /// text the new alternative gets.
    fn whole_alternative<'d>(&self, mut descent: &'d Descent) -> Result<&'d Descent, Text> {
        while let [Fate::Inlined(inner)] = &descent.fates[..]
            && self.burden(descent.origin).is_none()
        {
            self.refuse_to_leave_rule(inner.origin, descent.origin)?;
            descent = inner;
        }
        Ok(descent)
    }

    /// What is inlined among other symbols, or beside code, must bring nothing along.
    fn refuse_to_merge(&self, new: Production<'_>, descent: &Descent) -> Result<(), Text> {
        let mut inlined = Vec::new();
        descent.walk(&mut |inner| inlined.push(inner.origin));
        for &inner in &inlined[1..] {
            if let Some(burden) = self.burden(inner) {
                return Err(
                    self.refusal("lose", burden) + ", which can move only with a whole alternative"
                );
            }
            self.refuse_to_leave_rule(inner, descent.origin)?;
        }
        if descent.is_copy() {
            return Ok(());
        }
        let flat = self.ancestry.flattened(new.body);
        self.refuse_to_shift(flat.into_iter().map(|(symbol, _)| symbol))
    }

    fn refuse_to_shift(&self, symbols: impl Iterator<Item = Symbol>) -> Result<(), Text> {
        let mut originals =
            symbols.filter_map(|symbol| Some(original(self.plan.grammar, symbol.nonterminal()?)));
        match originals.find_map(|nonterminal| self.looking_back.get(&nonterminal)) {
            Some(&(_, span)) => {
                Err(self
                    .refusal("shift the symbols that are read by", Burden { name: "action", span }))
            }
            None => Ok(()),
        }
    }

    /// The production `inner` is inlined into `outer`, and so leaves behind what its rule has.
    fn refuse_to_leave_rule(&self, inner: ProductionId, outer: ProductionId) -> Result<(), Text> {
        let (editor, old) = (self.editor, self.ancestry.old);
        let at_destination = || editor.binding_attachments(old.production(outer).head);
        let is_there_too = |own: &Attachment, binding| {
            own.kind == AttachmentKind::Option
                && at_destination().any(|(_, other)| other == binding)
        };
        let mut own = editor.binding_attachments(old.production(inner).head);
        match own.find(|&(attachment, binding)| !is_there_too(attachment, binding)) {
            Some((attachment, _)) => Err(self.refusal("lose", attachment.into())),
            None => Ok(()),
        }
    }

    /// A variant could have its own copy of `@init` or `returns`, but no link would pass the values on.
    fn refuse_to_share_rule_code(&self, changed: &[NonterminalId]) -> Result<(), Text> {
        for &head in changed {
            let origin = original(self.plan.grammar, head);
            if let Some(code) = self.rule_code(origin).filter(|_| origin != head) {
                return Err(self.refusal("split the rule that has", code));
            }
        }
        Ok(())
    }

    fn rule_code(&self, head: NonterminalId) -> Option<Burden> {
        let mut attachments = self.editor.binding_attachments(head).map(|(found, _)| found);
        attachments.find(|found| found.kind != AttachmentKind::Option).map(Burden::from)
    }

    /// An operator keeps its precedence only in its own rule and with its operands. An infix one must
    /// also stay one alternative, since of two the first would bind tighter.
    fn refuse_to_reorder(&self, descents: &[(Production<'_>, Descent)]) -> Result<(), Text> {
        let mut seen = FxHashSet::default();
        for (new, descent) in descents {
            let descent = self.whole_alternative(descent)?;
            let index = self.own_alternative(descent.origin);
            let Some(operator) = index.and_then(|index| self.operators.get(&index)) else {
                continue;
            };
            let old = self.ancestry.old.production(descent.origin);
            let stays = |fate: Option<&Fate>| matches!(fate, Some(&Fate::Stays(position)) if new.body[position] == old.head.into());
            let is_split =
                !seen.insert(old.id) || (self.ancestry.survives(old.id) && !descent.is_copy());
            if new.head != old.head
                || (operator.has_left_operand && !stays(descent.fates.first()))
                || (operator.has_right_operand && !stays(descent.fates.last()))
                || (operator.has_left_operand && operator.has_right_operand && is_split)
            {
                let span = self.editor.map.production_span(old.id);
                return Err(
                    self.refusal("change", Burden { name: "precedence of the operator", span })
                );
            }
        }
        Ok(())
    }

    /// Code that can never run may go with its rule, in a change that does nothing but delete.
    fn refuse_to_lose(
        &self,
        changed: &[NonterminalId],
        carried: &FxHashSet<ProductionId>,
        only_deletes: bool,
    ) -> Result<(), Text> {
        let old = self.ancestry.old;
        let usefulness = Usefulness::new(old).with_starts(old, &self.editor.map.starts);
        let heads = changed.iter().filter(|head| head.index() < old.nonterminals().len());
        for production in heads.flat_map(|&head| old.alternatives(head)) {
            let is_dead = !usefulness.is_useful(production.head)
                || !production.body.iter().all(|&symbol| usefulness.is_productive(symbol));
            if self.ancestry.survives(production.id) || (is_dead && only_deletes) {
                continue;
            }
            let own = self.burden(production.id).filter(|_| !carried.contains(&production.id));
            let of_rule = self.rule_code(production.head);
            let is_rule_gone = !self.plan.grammar.is_defined(production.head);
            if let Some(burden) = own.or(of_rule.filter(|_| is_rule_gone)) {
                return Err(self.refusal("lose", burden));
            }
        }
        Ok(())
    }
}

/// Finds the heads of the actions with `$0` or `$-1`, and the rules that start with those.
fn looking_back(editor: &Editor<'_>) -> FxHashMap<NonterminalId, (usize, Span)> {
    let mut pending = Vec::new();
    for attachment in &editor.ast.attachments {
        for reference in editor.extension.references(editor, attachment) {
            if let Referent::Number(number @ ..=0) = reference.target
                && let Some(rule) = editor.map.rule_at(attachment.span.start())
            {
                pending.push((rule.head, number.unsigned_abs() + 1, attachment.span));
            }
        }
    }
    let mut found = FxHashMap::default();
    while let Some((head, reach, action)) = pending.pop() {
        if found.get(&head).is_some_and(|&(known, _)| known >= reach) {
            continue;
        }
        found.insert(head, (reach, action));
        for place in editor.grammar.uses(head).iter().filter(|place| place.position < reach) {
            let user = editor.grammar.production(place.production).head;
            pending.push((user, reach - place.position, action));
        }
    }
    found
}
