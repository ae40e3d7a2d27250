//! Edits for what a format's tool refuses in the names of rules.

use cfg_base::text::Edit;
use cfg_theory::NonterminalId;

use super::Editor;
use crate::spell::Start;

impl Editor<'_> {
    /// Respells a name that the tool does not allow, such as `a_b` as `a-b` in GBNF. Returns the new
    /// name too.
    pub fn make_name_legal(&self, head: NonterminalId) -> Option<(String, Vec<Edit>)> {
        let legal = (self.spelling.naming.rule)(self.grammar.name(head));
        if legal.is_empty() || self.grammar.nonterminal_named(&legal).is_some() {
            return None;
        }
        let respell = |found: &crate::Occurrence| Edit::replace(found.span, self.spell_new(&legal));
        let edits = self.if_mending(self.occurrences().of(head).map(respell).collect())?;
        Some((legal, edits))
    }

    /// Adds the rule that the tool starts at, such as `root ::= value`. Returns that rule too.
    pub fn add_fixed_start(&self) -> Option<(String, Vec<Edit>)> {
        let Start::Named(name) = self.spelling.naming.start else { return None };
        if self.grammar.nonterminal_named(name).is_some_and(|head| self.map.has_rule(head)) {
            return None;
        }
        let rule = [name, self.spelling.arrow, self.spell(self.grammar.start())].concat();
        let edit = Edit::insert(self.start_of_rules(), rule.clone() + self.newline());
        Some((rule, self.if_mending(vec![edit])?))
    }

    fn if_mending(&self, edits: Vec<Edit>) -> Option<Vec<Edit>> {
        (self.edited(&edits).problems.len() < self.problems.len()).then_some(edits)
    }
}
