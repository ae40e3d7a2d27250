//! Edits to the lists of symbols: `%token`, the `tokens` option, and a header's sets.

use cfg_base::text::{Edit, Span};
use cfg_theory::{Symbol, TerminalId};

use super::Editor;
use super::patch::Patch;
use crate::formats::cfg::listings::{Listing, ListingForm, ListingKind};

impl Editor<'_> {
    /// Makes terminals of names without a rule, by quotes or by a declaration as suits the file.
    pub fn make_terminals(&self, symbols: &[Symbol]) -> Vec<Edit> {
        let has_token_lines = self.token_line().is_some();
        let is_bare = |&symbol: &Symbol| {
            self.spell(symbol) == self.grammar.name(symbol) && !self.spell(symbol).contains(' ')
        };
        let prefers_quotes = self.conventions.is_gbnf
            || (self.file.survey.quotes_letters && !has_token_lines && symbols.len() == 1);
        let (declared, quoted): (Vec<Symbol>, Vec<Symbol>) =
            symbols.iter().partition(|it| is_bare(it) && !prefers_quotes);
        let mut edits =
            self.declare(&declared.iter().map(|&it| self.spell(it)).collect::<Vec<_>>());
        for occurrence in self.occurrences().iter().filter(|it| quoted.contains(&it.symbol)) {
            edits.push(Edit::replace(
                occurrence.span,
                self.quoted(self.grammar.name(occurrence.symbol)),
            ));
        }
        self.settle(edits)
    }

    pub fn remove_declaration(&self, terminal: TerminalId) -> Vec<Edit> {
        let mut patch = Patch::new(self);
        self.update_listings(&mut patch, |it| it == terminal.into(), &[]);
        patch.finish()
    }

    /// Adds bare names to the file's list of terminals, or else starts one in an option.
    pub(in crate::formats::cfg) fn declare(&self, names: &[&str]) -> Vec<Edit> {
        let mut terminals =
            self.file.listings.all.iter().filter(|it| it.kind == ListingKind::Terminals);
        let mut patch = Patch::new(self);
        match terminals.next_back() {
            _ if names.is_empty() => {}
            Some(listing) => self.update(&mut patch, listing, |_| false, names),
            None => return vec![self.add_option(&format!("tokens {}", names.join(" ")))],
        }
        patch.finish()
    }

    /// Keeps the lists true. `added` are the new nonterminals, as spelled.
    pub(super) fn update_listings(
        &self,
        patch: &mut Patch<'_>,
        is_gone: impl Fn(Symbol) -> bool,
        added: &[&str],
    ) {
        let is_gone = |member: Span| {
            self.occurrences().at(member.start()).is_some_and(|it| is_gone(it.symbol))
        };
        let listings = &self.file.listings.all;
        let receiver = listings.iter().position(|it| it.kind == ListingKind::Nonterminals);
        for (index, listing) in listings.iter().enumerate() {
            self.update(patch, listing, is_gone, if Some(index) == receiver { added } else { &[] });
        }
    }

    fn update(
        &self,
        patch: &mut Patch<'_>,
        listing: &Listing,
        is_gone: impl Fn(Span) -> bool,
        added: &[&str],
    ) {
        let members: Vec<_> = listing.members.iter().map(|it| it.span).collect();
        let mut kept: Vec<_> =
            members.iter().filter(|&&it| !is_gone(it)).map(|&it| &self[it]).collect();
        if kept.len() == members.len() && added.is_empty() {
            return;
        }
        kept.extend(added);
        match listing.form {
            ListingForm::Directive { whole } if kept.is_empty() => patch.remove_directive(whole),
            ListingForm::Directive { whole } => {
                for &member in members.iter().filter(|&&it| is_gone(it)) {
                    let start = self.text[..member.start()].trim_end_matches([' ', '\t']).len();
                    patch.edits.push(Edit::delete(Span::new(start, member.end())));
                }
                let end = members.last().map_or(whole.end(), |it| it.end());
                patch.insert(end, added.iter().map(|it| format!(" {it}")).collect());
            }
            ListingForm::Set { inside } => {
                let is_tight =
                    members.get(1).is_some_and(|&next| &self[members[0].gap_to(next)] == ",");
                let all = members.iter().copied().reduce(Span::cover).unwrap_or(inside);
                patch.replace(all, kept.join(if is_tight { "," } else { ", " }));
            }
            ListingForm::Counted { count } => {
                let all = members.last().map_or(count, |&last| count.cover(last));
                let lines = kept.iter().map(|it| format!("{}{it}", self.newline()));
                patch.replace(all, kept.len().to_string() + &lines.collect::<String>());
            }
        }
    }

    fn token_line(&self) -> Option<&Listing> {
        self.file.listings.all.iter().find(|it| match it.form {
            ListingForm::Directive { whole } => self[whole].starts_with('%'),
            _ => false,
        })
    }
}
