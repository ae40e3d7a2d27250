//! Makes the text of a new alternative from that of an old one, and keeps its code true.
//!
//! With `open` inlined as `'(' '('`, the alternative `open sum ')' { $$ = $2; }` becomes
//! `'(' '(' sum ')' { $$ = $3; }`. All else keeps every byte.

use cfg_base::present::{Spelling as _, Text, text};
use cfg_base::text::{Edit, Span, apply_edits};
use cfg_theory::{NonterminalId, Place, Production, Symbol};

use super::Carrier;
use crate::ast::{Attachment, AttachmentKind, Owner};
use crate::edit::descent::{Descent, Fate, original};
use crate::edit::extension::{CodeReference, Referent};
use crate::edit::plan::{Carried, Form};

/// One symbol of an old alternative as it is written.
struct Item<'a> {
    symbol: Symbol,
    span: Span,
    /// What is attached to it or within it, as `[left]` is in `sum[left]`.
    attachments: Vec<&'a Attachment>,
}

/// What code can call a symbol or a head. As in Bison, the head has number 0 and the first symbol 1.
#[derive(Clone, Default)]
struct Names {
    labels: Vec<String>,
    symbols: Vec<String>,
}

/// One alternative on its way to a new production.
struct Splice<'a> {
    carrier: &'a Carrier<'a>,
    new: Production<'a>,
    old: Production<'a>,
    descent: &'a Descent,
    items: Vec<Item<'a>>,
}

impl Carrier<'_> {
    /// `index` is that of the alternative which spells the origin of `descent`.
    pub(super) fn splice(
        &self,
        new: Production<'_>,
        descent: &Descent,
        index: usize,
    ) -> Result<Carried, Text> {
        let editor = self.editor;
        let alternative = &editor.map.alternatives[index];
        let (old, attachments) =
            (self.ancestry.old.production(descent.origin), editor.attachments_of(alternative));
        let item = |(position, &symbol): (usize, &Symbol)| {
            let place = editor.map.place_span(Place { production: old.id, position });
            let span = editor.extension.whole_symbol(editor, place);
            let belongs = |found: &&Attachment| match found.owner {
                Owner::Expression(owner) => span.contains(owner),
                _ => span.contains(found.span) || found.span.contains(span),
            };
            Item { symbol, span, attachments: attachments.iter().filter(belongs).collect() }
        };
        // The marker at the end of a repeated alternative is not written.
        let is_copy = editor.map.copies.iter().any(|copy| copy.index == index);
        let written = &old.body[..old.body.len() - usize::from(is_copy)];
        let items = written.iter().enumerate().map(item).collect();
        let splice = Splice { carrier: self, new, old, descent, items };

        let mut edits = splice.symbols()?;
        let names = [splice.old_names(index), splice.new_names(index)];
        let mut carried = Vec::new();
        for attachment in attachments {
            let renumbered = splice.renumber(attachment, &names)?;
            carried.push((attachment.kind, editor.text_with(attachment.span, &renumbered)));
            edits.extend(renumbered);
        }
        // The rule's own code may name these symbols too.
        for (attachment, _) in editor.binding_attachments(old.head) {
            splice.renumber(attachment, &names)?;
        }
        let text = editor.text_with(editor.extent(alternative), &edits);
        Ok(Carried { from: index, text: text.trim_start().to_owned(), attachments: carried })
    }

    /// Lists the names of the symbols that `symbol` is or, as an EBNF construct, holds.
    fn names_in(&self, symbol: Symbol, is_old: bool) -> Vec<String> {
        let form = symbol.nonterminal().filter(|_| !is_old).map(|id| &self.plan.forms[id]);
        let construct = symbol.nonterminal().and_then(|id| self.editor.map.helpers.get(&id));
        match (form, construct) {
            (Some(Form::Named(name)), _) => vec![name.clone()],
            (_, Some(construct)) => {
                let inner = construct.alternatives.iter().flatten();
                inner.flat_map(|&inner| self.names_in(inner, is_old)).collect()
            }
            (_, None) => vec![self.plan.grammar.name(symbol).to_owned()],
        }
    }
}

impl Splice<'_> {
    /// Returns the edits that turn the old symbols into the new ones.
    fn symbols(&self) -> Result<Vec<Edit>, Text> {
        let Self { carrier, new, .. } = *self;
        let (editor, mut edits) = (carrier.editor, Vec::new());
        // The first position of the new body that is not yet written.
        let mut next = 0;
        for (index, (item, fate)) in self.items.iter().zip(&self.descent.fates).enumerate() {
            let positions = fate.positions();
            let end = positions.last().map_or(next, |last| last + 1);
            let symbols = &new.body[next..end];
            next = end;
            if matches!(fate, Fate::Stays(_))
                && symbols == [item.symbol]
                && carrier.plan.reads_the_same(symbols)
            {
                continue;
            }
            // Only a label can pass to a variant, and only where the label says nothing of its type.
            let can_pass = |found: &&&Attachment| {
                found.kind == AttachmentKind::Label
                    && matches!(fate, Fate::Stays(_))
                    && editor.extension.numbers_symbols()
            };
            if let Some(&lost) = item.attachments.iter().find(|found| !can_pass(found)) {
                return Err(carrier.refusal("lose", lost.into()));
            }
            let text = if new.body.is_empty() && index == 0 {
                carrier.speller.empty().to_owned()
            } else if symbols.is_empty() {
                String::new()
            } else {
                carrier.speller.body(symbols)
            };
            edits.push(self.replacement(item.span, text, edits.last()));
        }
        self.refuse_to_extract_across_code()?;
        Ok(edits)
    }

    /// The comments within `span` stay, and a symbol that just goes takes the blanks before it along.
    fn replacement(&self, span: Span, mut text: String, previous: Option<&Edit>) -> Edit {
        let editor = self.carrier.editor;
        for comment in editor.comments_in(span) {
            text += &format!(" {}", &editor[comment.span]);
            if !comment.is_closed() {
                text += &(editor.newline().to_owned() + &editor.blanks_up_to(span.start()));
            }
        }
        let is_first = self.items[0].span == span;
        let kept = editor.text[..span.start()].trim_end_matches([' ', '\t']);
        let is_set_off = editor.text[span.end()..].starts_with(|c: char| !c.is_alphanumeric());
        if text.is_empty() && !is_first && is_set_off && !kept.ends_with(['\n', '\r']) {
            let start = kept.len().max(previous.map_or(0, |edit| edit.span.end()));
            return Edit::delete(Span::new(start, span.end()));
        }
        // In `'('x` or `(a)b`, a name in place of one of the two would run into the other.
        let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
        if !is_first && kept.len() == span.start() && text.starts_with(is_in_name) {
            text.insert(0, ' ');
        }
        if editor.text[span.end()..].starts_with(is_in_name) && !text.ends_with(['\'', '"', ')']) {
            text.push(' ');
        }
        Edit::replace(span, text)
    }

    /// An action that stands between two symbols must not end up after both.
    fn refuse_to_extract_across_code(&self) -> Result<(), Text> {
        let fates = &self.descent.fates;
        for (index, pair) in self.items.windows(2).enumerate() {
            let meeting =
                [fates[index].positions().pop(), fates[index + 1].positions().first().copied()];
            let between = self.carrier.editor.ast.attachments_in(pair[0].span.gap_to(pair[1].span));
            if let Some(code) =
                between.first().filter(|_| meeting[0].is_some() && meeting[0] == meeting[1])
            {
                return Err(self.carrier.refusal("move", code.into()));
            }
        }
        Ok(())
    }

    fn old_names(&self, index: usize) -> Vec<Names> {
        let carrier = self.carrier;
        let of_item = |item: &Item<'_>| Names {
            labels: self.labels(item.attachments.iter().copied()),
            symbols: carrier.names_in(item.symbol, true),
        };
        [self.names_of_head(self.old.head, Some(index))]
            .into_iter()
            .chain(self.items.iter().map(of_item))
            .collect()
    }

    fn new_names(&self, index: usize) -> Vec<Names> {
        let Self { carrier, new, old, .. } = *self;
        let unlabelled =
            |&symbol| Names { labels: Vec::new(), symbols: carrier.names_in(symbol, false) };
        // The label of a head holds in one rule only.
        let stays_in_rule =
            new.head == old.head && carrier.editor.map.rules_of(old.head).count() == 1;
        let head = self.names_of_head(new.head, stays_in_rule.then_some(index));
        let mut names: Vec<_> = [head].into_iter().chain(new.body.iter().map(unlabelled)).collect();
        for (item, fate) in self.items.iter().zip(&self.descent.fates) {
            if let &Fate::Stays(position) = fate {
                names[position + 1].labels = self.labels(item.attachments.iter().copied());
            }
        }
        names
    }

    /// Its labels are those of the rule that has the alternative at `index`. Where that is not known,
    /// a label may hide its name.
    fn names_of_head(&self, head: NonterminalId, index: Option<usize>) -> Names {
        let editor = self.carrier.editor;
        let rule =
            index.and_then(|index| editor.map.rule_at(editor.map.alternatives[index].lead.start()));
        let labels =
            self.labels(rule.into_iter().flat_map(|rule| editor.attachments_of_rule(rule)));
        let mut all = editor.map.rules_of(head).flat_map(|rule| editor.attachments_of_rule(rule));
        if rule.is_none() && all.any(|found| found.kind == AttachmentKind::Label) {
            return Names::default();
        }
        Names { labels, symbols: self.carrier.names_in(head.into(), false) }
    }

    /// Returns the bare names: `left` for `[left]`, `left=` and `left+=`.
    fn labels<'l>(&self, attachments: impl Iterator<Item = &'l Attachment>) -> Vec<String> {
        let is_mark = |c: char| "[]+=".contains(c) || c.is_whitespace();
        let labels = attachments.filter(|found| found.kind == AttachmentKind::Label);
        labels
            .map(|label| self.carrier.editor[label.span].trim_matches(is_mark).to_owned())
            .collect()
    }

    /// Returns the edits after which each reference in `code` means what it did.
    fn renumber(
        &self,
        code: &Attachment,
        [before, after]: &[Vec<Names>; 2],
    ) -> Result<Vec<Edit>, Text> {
        let editor = self.carrier.editor;
        let mut edits = Vec::new();
        for CodeReference { span, target } in editor.extension.references(editor, code) {
            let meant = match target {
                Referent::Head => vec![0],
                Referent::Number(..=0) => continue,
                Referent::Number(number) => vec![number.unsigned_abs()],
                Referent::Name(name) => self.bearers(name, before),
            };
            let numbers: Vec<_> = meant
                .iter()
                .map(|&number| self.new_number(number, code))
                .collect::<Result<_, _>>()?;
            let is_still_true = match target {
                // A name that no symbol has is the rule's own, as ANTLR's `$text` is.
                Referent::Name(name) => {
                    self.bearers(name, after) == numbers
                        && (!meant.is_empty() || self.new.head == self.old.head)
                }
                _ => numbers == meant,
            };
            match numbers[..] {
                _ if is_still_true => {}
                [0] if editor.extension.numbers_symbols() => edits.push(Edit::replace(span, "$")),
                [number] if editor.extension.numbers_symbols() => {
                    edits.push(Edit::replace(span, number.to_string()));
                }
                _ => return Err(self.carrier.refusal("change the meaning of", code.into())),
            }
        }
        Ok(edits)
    }

    /// Lists the numbers of all that has this name. Where there are numbers, a label hides a name.
    fn bearers(&self, name: &str, all: &[Names]) -> Vec<usize> {
        let is_hidden = |names: &Names| {
            self.carrier.editor.extension.numbers_symbols() && !names.labels.is_empty()
        };
        let has_it = |names: &Names| {
            let own = names.symbols.iter().filter(|_| !is_hidden(names));
            names.labels.iter().chain(own).any(|own| own == name)
        };
        (0..all.len()).filter(|&number| has_it(&all[number])).collect()
    }

    /// Tells where the value that had this number is now.
    fn new_number(&self, number: usize, code: &Attachment) -> Result<usize, Text> {
        let Self { carrier, new, old, .. } = *self;
        let type_of = |symbol: Symbol| {
            let origin =
                symbol.nonterminal().map_or(symbol, |id| original(carrier.plan.grammar, id).into());
            carrier.types.get(&origin)
        };
        let Some(position) = number.checked_sub(1) else {
            if type_of(old.head.into()) == type_of(new.head.into()) {
                return Ok(0);
            }
            return Err(carrier.refusal("move", code.into()) + " to a rule of another type");
        };
        // A number past the end is the author's to mend.
        let Some(fate) = self.descent.fates.get(position) else { return Ok(number) };
        match (fate, &fate.positions()[..]) {
            (&Fate::Stays(position), _) => Ok(position + 1),
            // An alternative of one symbol and no action passes that symbol's value on.
            (Fate::Inlined(inner), &[only])
                if carrier.editor.extension.numbers_symbols()
                    && matches!(inner.fates[..], [Fate::Stays(_)])
                    && type_of(old.body[position]) == type_of(new.body[only]) =>
            {
                Ok(only + 1)
            }
            _ => Err(text!(
                "the {kind} in {line} uses {symbol}, which would no longer stand there",
                kind = code.kind.name(),
                line = carrier.editor.line_name(code.span),
                symbol = carrier.editor.printer().symbol(old.body[position])
            )),
        }
    }
}

impl crate::edit::Editor<'_> {
    /// Returns the text of `span` after `edits`, which lie within it.
    fn text_with(&self, span: Span, edits: &[Edit]) -> String {
        let within = |edit: &Edit| {
            Edit::replace(Span::at(edit.span.start() - span.start(), edit.span.len()), &edit.text)
        };
        let mut edits: Vec<_> = edits.iter().map(within).collect();
        edits.sort_by_key(|edit| edit.span);
        apply_edits(&self[span], &edits)
    }
}
