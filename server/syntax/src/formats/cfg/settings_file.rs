//! Tells `setup.cfg`, `grub.cfg` and shell scripts from grammars.
//!
//! Reading gives a file the benefit of the doubt, and gives up only where [`is_likely`] holds.
//! Rewriting a file that nobody chose needs more: [`Source::is_grammar_beyond_doubt`].

use cfg_base::text::is_space;
use cfg_theory::Symbol;

use super::arrow::Arrow;
use super::bodies::{Piece, depth_change};
use super::conventions::Conventions;
use super::evidence::Evidence;
use super::lines::starts_section;
use super::skeleton::RuleText;
use super::tokens::TokenKind;
use super::words::{bare_name, is_one_capital};
use crate::Source;

impl Source {
    /// Whether a command that came across this file by itself may rewrite it.
    ///
    /// `url = host:port` reads as a rule, and so does `old -> new` in a list of renamings. So the
    /// file's name or an option must say that it is a grammar, or else its rules must: they use each
    /// other or have alternatives, and the rest of the file is sound.
    pub fn is_grammar_beyond_doubt(&self) -> bool {
        if !self.has_rules() {
            return false;
        }
        let is_declared = self.options.is_present || self.file.is_named_as_grammar;
        if is_declared || !self.file_format.capabilities.infers_notation {
            return true;
        }
        let rules = &self.ast.rules;
        let is_defined = |symbol: &Symbol| {
            symbol.nonterminal().is_some_and(|name| self.grammar.is_defined(name))
        };
        let uses_a_head = self.grammar.productions().any(|rule| rule.body.iter().any(is_defined));
        let has_choice = rules.iter().any(|rule| rule.alternatives.len() > 1);
        let is_ordinary = |arrow| Arrow::spelled(arrow).is_none_or(Arrow::is_weak) || arrow == "=>";
        if !rules.iter().all(|rule| is_ordinary(&self[rule.arrow])) {
            return (uses_a_head || has_choice) && self.problems.len() < rules.len();
        }
        // Programs have these arrows too, so every sign of a grammar must be there.
        let is_assignment = |rule: &crate::ast::Rule| {
            rule.head.span.end() == rule.arrow.start() || self[rule.span].contains(['$', '%'])
        };
        let are_terminated = rules.iter().all(|rule| rule.terminator.is_some());
        let are_connected = {
            let usefulness = cfg_theory::analysis::Usefulness::new(&self.grammar);
            self.map.rules.iter().all(|rule| usefulness.is_reachable(rule.head))
        };
        self.problems.is_empty()
            && uses_a_head
            && are_connected
            && (are_terminated || (has_choice && !rules.iter().any(is_assignment)))
    }
}

/// Whether the file is more likely settings than a grammar.
pub(super) fn is_likely(evidence: &Evidence<'_>, conventions: &Conventions) -> bool {
    let Evidence { text, skeleton, bodies, .. } = evidence;
    // The `-->` that ends an XML comment can follow a lone word.
    if text.trim_start_matches(is_space).starts_with("<?xml") {
        return true;
    }
    if !conventions.arrow.is_weak() {
        return false;
    }
    if text.starts_with("#!/") || text.starts_with("#! /") {
        return true;
    }
    if are_rules_linked(evidence) {
        return false;
    }
    if are_assignments(evidence) {
        // One value with a `|`, or with a word that is also a key, proves nothing here.
        let has_bar = bodies.each().flatten().any(Piece::is_bar);
        if !has_bar || !bodies.each().any(|body| uses_a_head(evidence, body)) {
            return true;
        }
    }
    let is_grammatical = |body: &[Piece]| {
        body.iter().any(Piece::is_bar)
            || uses_a_head(evidence, body)
            || has_ebnf_marks(evidence, body)
    };
    skeleton.strays.len() > skeleton.rules.len()
        || skeleton.strays.iter().any(|it| starts_section(it.span.of(text)))
        || !bodies.each().any(is_grammatical)
}

/// Whether there are several rules and each is written as a shell's `KEY=value`, without spaces.
/// `S=aSb` and `list="a",list;` are rules all the same.
fn are_assignments(evidence: &Evidence<'_>) -> bool {
    let rules = &evidence.skeleton.rules;
    let is_assignment = |(rule, body): (&RuleText, &[Piece])| {
        rule.head.span.end() == rule.arrow.start()
            && rule.arrow.of(evidence.text) == "="
            && body.first().is_none_or(|first| first.span.start() == rule.arrow.end())
            && body.windows(2).all(|pair| pair[0].touches(pair[1]))
            && body.last().is_none_or(|last| ![";", "."].contains(&evidence.written(last)))
            && !has_ebnf_marks(evidence, body)
    };
    rules.len() > 1
        && !evidence.names.has_letter_heads
        && !rules.iter().any(|rule| rule.head.span.of(evidence.text).starts_with('<'))
        && rules.iter().zip(evidence.bodies.each()).all(is_assignment)
}

/// Whether most rules use other heads, and some have a choice. Then no amount of prose matters.
fn are_rules_linked(evidence: &Evidence<'_>) -> bool {
    let bodies = evidence.bodies.each();
    let using = bodies.clone().filter(|it| uses_a_head(evidence, it)).count();
    using >= 4 && using * 2 > evidence.bodies.rules.len() && bodies.flatten().any(Piece::is_bar)
}

fn uses_a_head(evidence: &Evidence<'_>, body: &[Piece]) -> bool {
    let is_spaced_head = |words: &[Piece]| evidence.names.is_head(evidence.text_of(words));
    body.iter().any(|it| names_a_head(evidence, it))
        || body.chunk_by(|one, next| one.kind == next.kind).any(is_spaced_head)
}

fn names_a_head(evidence: &Evidence<'_>, piece: &Piece) -> bool {
    let (names, written) = (evidence.names, evidence.written(piece));
    match piece.kind {
        TokenKind::Name if names.has_letter_heads => {
            let mut capitals = written.match_indices(char::is_uppercase);
            capitals.any(|(at, _)| {
                super::meaning::known_prefix(&written[at..], names)
                    .is_some_and(|it| is_one_capital(&written[at..at + it]))
            })
        }
        TokenKind::Name => names.is_head(written),
        TokenKind::AngleName => names.heads.contains_key(&bare_name(piece.kind, written)),
        _ => false,
    }
}

/// No setting repeats a string, as in `'a'*`, or is a list of strings that ends in `;`.
fn has_ebnf_marks(evidence: &Evidence<'_>, body: &[Piece]) -> bool {
    let written = |piece| evidence.written(piece);
    let has_suffix = body.windows(2).enumerate().any(|(index, pair)| {
        (pair[0].kind == TokenKind::Quoted || depth_change(written(&pair[0])) < 0)
            && pair[0].touches(pair[1])
            && ["*", "+", "?"].contains(&written(&pair[1]))
            && body.get(index + 2).is_none_or(|&next| !pair[1].touches(next))
    });
    let mut depth = 0;
    let mut has_outer_comma = false;
    for piece in body {
        depth += depth_change(written(piece));
        has_outer_comma |= depth == 0 && written(piece) == ",";
    }
    let has_brackets = body.iter().any(|it| ["[", "{"].contains(&written(it)));
    let is_iso =
        has_outer_comma && has_brackets && body.last().is_some_and(|it| written(it) == ";");
    body.iter().any(|it| it.kind == TokenKind::Quoted) && (has_suffix || is_iso)
}
