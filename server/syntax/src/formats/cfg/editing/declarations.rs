//! Edits to the lists of symbols: `%token`, the `tokens` option, and a header's sets.

use cfg_base::text::{Edit, Span, is_word_character};
use cfg_theory::{Production, Symbol, TerminalId};
use rustc_hash::FxHashSet;

use crate::edit::{Editor, Explicitness, Patch, Plan};
use crate::formats::cfg::file::CfgFile;
use crate::formats::cfg::listings::{Listing, ListingForm, ListingKind};

/// Keeps the lists, and the number of the rules, true of the planned grammar.
pub(super) fn update(
    file: &CfgFile,
    plan: &Plan<'_>,
    explicitness: Explicitness,
    patch: &mut Patch<'_>,
) {
    let editor = plan.editor;
    let declares_all = explicitness == Explicitness::Declarations;
    if file.listings.all.is_empty() && !declares_all {
        return;
    }
    let used = symbols_in(plan.productions());
    let was_used = symbols_in(editor.grammar.productions());
    let added: Vec<_> = plan.new_names().collect();
    let added: Vec<_> = added.iter().map(String::as_str).collect();
    let is_gone = |symbol| was_used.contains(&symbol) && !used.contains(&symbol);
    update_listings(file, editor, patch, is_gone, &added);
    if let Some(count) = file.listings.rule_count {
        patch.replace(count, plan.alternative_count().to_string());
    }
    if declares_all {
        let undeclared = editor.grammar.terminals().filter(|&terminal| {
            used.contains(&terminal.into()) && !editor.map.declared.contains(terminal)
        });
        let may_be_misread =
            |name: &&str| name.starts_with(is_word_character) || [";", "."].contains(name);
        let names: Vec<_> =
            undeclared.map(|terminal| editor.spell(terminal)).filter(may_be_misread).collect();
        if !names.is_empty() {
            patch.edits.insert(0, editor.add_option(&format!("tokens {}", names.join(" "))));
        }
    }
}

fn symbols_in<'g>(productions: impl Iterator<Item = Production<'g>>) -> FxHashSet<Symbol> {
    productions
        .flat_map(|Production { head, body, .. }| body.iter().copied().chain([head.into()]))
        .collect()
}

pub(super) fn remove(file: &CfgFile, editor: &Editor<'_>, terminal: TerminalId) -> Vec<Edit> {
    let mut patch = Patch::new(editor);
    update_listings(file, editor, &mut patch, |symbol| symbol == terminal.into(), &[]);
    patch.finish()
}

/// Declares those of `symbols` that the file would not quote, and returns the rest.
pub(super) fn add_terminals(
    file: &CfgFile,
    editor: &Editor<'_>,
    symbols: &[Symbol],
) -> (Vec<Edit>, Vec<Symbol>) {
    let has_token_line = file.listings.all.iter().any(|listing| matches!(listing.form, ListingForm::Directive { whole } if editor[whole].starts_with('%')));
    let prefers_quotes = file.survey.quotes_letters && !has_token_line && symbols.len() == 1;
    let is_bare = |symbol: Symbol| {
        editor.spell(symbol) == editor.grammar.name(symbol) && !editor.spell(symbol).contains(' ')
    };
    let (declared, quoted): (Vec<Symbol>, Vec<Symbol>) =
        symbols.iter().partition(|&&symbol| is_bare(symbol) && !prefers_quotes);
    let names: Vec<_> = declared.iter().map(|&symbol| editor.spell(symbol)).collect();
    (editor.declare(&names), quoted)
}

impl Editor<'_> {
    /// Adds bare names to the file's list of terminals, or else starts one in an option.
    pub(in crate::formats::cfg) fn declare(&self, names: &[&str]) -> Vec<Edit> {
        let listings = self.cfg_file().map_or(&[][..], |file| &file.listings.all);
        let mut patch = Patch::new(self);
        match listings.iter().rfind(|listing| listing.kind == ListingKind::Terminals) {
            _ if names.is_empty() => {}
            Some(listing) => update_listing(self, &mut patch, listing, |_| false, names),
            None => return vec![self.add_option(&format!("tokens {}", names.join(" ")))],
        }
        patch.finish()
    }
}

/// Takes out the symbols that are gone. `added` are the new nonterminals, as spelled.
fn update_listings(
    file: &CfgFile,
    editor: &Editor<'_>,
    patch: &mut Patch<'_>,
    is_gone: impl Fn(Symbol) -> bool,
    added: &[&str],
) {
    let is_gone = |member: Span| {
        editor.occurrences().at(member.start()).is_some_and(|found| is_gone(found.symbol))
    };
    let listings = &file.listings.all;
    let receiver = listings.iter().position(|listing| listing.kind == ListingKind::Nonterminals);
    for (index, listing) in listings.iter().enumerate() {
        update_listing(
            editor,
            patch,
            listing,
            is_gone,
            if Some(index) == receiver { added } else { &[] },
        );
    }
}

fn update_listing(
    editor: &Editor<'_>,
    patch: &mut Patch<'_>,
    listing: &Listing,
    is_gone: impl Fn(Span) -> bool,
    added: &[&str],
) {
    let members: Vec<_> = listing.members.iter().map(|member| member.span).collect();
    let mut kept: Vec<_> =
        members.iter().filter(|&&member| !is_gone(member)).map(|&member| &editor[member]).collect();
    if kept.len() == members.len() && added.is_empty() {
        return;
    }
    kept.extend(added);
    match listing.form {
        ListingForm::Directive { whole } if kept.is_empty() => patch.remove_directive(whole),
        ListingForm::Directive { whole } => {
            for &member in members.iter().filter(|&&member| is_gone(member)) {
                let start = editor.text[..member.start()].trim_end_matches([' ', '\t']).len();
                patch.edits.push(Edit::delete(Span::new(start, member.end())));
            }
            let end = members.last().map_or(whole.end(), |last| last.end());
            patch.insert(end, added.iter().map(|name| format!(" {name}")).collect());
        }
        ListingForm::Set { inside } => {
            let is_tight =
                members.get(1).is_some_and(|&next| &editor[members[0].gap_to(next)] == ",");
            let all = members.iter().copied().reduce(Span::cover).unwrap_or(inside);
            patch.replace(all, kept.join(if is_tight { "," } else { ", " }));
        }
        ListingForm::Counted { count } => {
            let all = members.last().map_or(count, |&last| count.cover(last));
            let lines = kept.iter().map(|name| format!("{}{name}", editor.newline()));
            patch.replace(all, kept.len().to_string() + &lines.collect::<String>());
        }
    }
}
