//! Declaring precedence.

use cfg_base::present::Text;
use cfg_base::text::{Edit, Span, is_space};
use cfg_theory::ambiguity::{NewLevel, Rank};
use cfg_theory::{Grammar, ProductionId, Symbol};

use super::{Editor, Patch};
use crate::ast::{AttachmentKind, Declaration, Level, NameKind, Reference};
use crate::spell::level_keyword;

impl Editor<'_> {
    /// Removes the level with this index. It becomes `%token` if it declares anything else as well.
    pub fn remove_level(&self, index: usize) -> Result<Vec<Edit>, Text> {
        let Level { span, terminals, .. } = &self.ast.precedence.levels[index];
        let written = &self[*span];
        let keyword =
            written.find(|c: char| c != '%' && !c.is_alphabetic()).unwrap_or(written.len());
        let keyword = Span::at(span.start(), keyword);
        // Whatever stands between the terminals is a type or a code.
        let ends = [keyword].into_iter().chain(terminals.iter().map(|terminal| terminal.span));
        let starts = terminals.iter().map(|terminal| terminal.span.start()).chain([span.end()]);
        let is_bare = ends.zip(starts).all(|(before, next)| {
            self.text.get(before.end()..next).is_some_and(|gap| gap.chars().all(is_space))
        });
        let is_declared = |member: &Reference| {
            self.ast.name(member.name).kind != NameKind::Opaque
                || self.ast.declarations.iter().any(|declaration| {
                    matches!(declaration, Declaration::Terminal(other) if other.name == member.name)
                })
        };
        let mut removal = Patch::new(self);
        removal.remove_directive(*span);
        let removal = (is_bare && terminals.iter().all(is_declared)).then(|| removal.finish());
        // The terminals may get other ids, so the rules are compared by name.
        let rules = |grammar: &Grammar| -> Vec<Vec<(bool, String)>> {
            let named =
                |&symbol: &Symbol| (symbol.terminal().is_some(), grammar.name(symbol).to_owned());
            grammar
                .productions()
                .map(|production| production.body.iter().map(named).collect())
                .collect()
        };
        let is_right = |edits: &Vec<Edit>| {
            let after = self.edited(edits);
            after.problems.len() <= self.problems.len()
                && after.ast.precedence.levels.len() + 1 == self.ast.precedence.levels.len()
                && rules(&after.grammar) == rules(&self.grammar)
        };
        let mut candidates = removal.into_iter().chain([vec![Edit::replace(keyword, "%token")]]);
        candidates.find(is_right).ok_or("that would change how the rules are read".into())
    }

    /// Writes new levels among the file's own, or else above its rules, and the `%prec` marks.
    pub fn add_levels(&self, levels: &[NewLevel]) -> Result<Vec<Edit>, Text> {
        let (mut edits, mut tightest, mut made_up) = (Vec::new(), Vec::new(), Vec::new());
        let old = |index: u32| &self.ast.precedence.levels[index as usize];
        let end_of_declarations = self.extension.place_for_levels(self);
        for level in levels {
            let mut names: Vec<_> =
                level.terminals.iter().map(|&terminal| self.spell(terminal).to_owned()).collect();
            let namesake = match level.namesake {
                Some(terminal) => self.spell(terminal).to_owned(),
                None => {
                    let name = self.free_name(&self.name_for(level), &made_up);
                    made_up.push(name.clone());
                    names.push(name.clone());
                    name
                }
            };
            for &production in &level.productions {
                let end = self.end_of_symbols(production)?;
                let gap = if self.text[end..].starts_with(is_space) { "" } else { " " };
                edits.push(Edit::insert(end, format!(" %prec {namesake}{gap}")));
            }
            let neighbour = match level.rank {
                Rank::Same(index) | Rank::Below(index) => Some(old(index)),
                Rank::Tightest => self.ast.precedence.levels.last(),
            };
            // Among Bison's rules, a declaration must end as a rule does.
            let is_among_rules = neighbour
                .zip(end_of_declarations)
                .is_some_and(|(near, end)| near.span.start() >= end);
            let terminator = if is_among_rules { self.spelling.terminator } else { "" };
            let line = format!("{} {}{terminator}", level_keyword(level.grouping), names.join(" "));
            match level.rank {
                Rank::Same(_) if names.is_empty() => {}
                Rank::Same(index) => edits.push(self.join_level(old(index), &names)),
                Rank::Below(index) => {
                    let span = old(index).span;
                    let margin = self.margin_before(span).unwrap_or_default();
                    edits.push(Edit::insert(span.start(), line + self.newline() + margin));
                }
                Rank::Tightest => tightest.push(line),
            }
        }
        edits.extend(self.add_tightest_levels(&tightest));
        edits.sort_by_key(|edit| edit.span);

        let after = self.edited(&edits);
        let added = levels.iter().filter(|level| !matches!(level.rank, Rank::Same(_))).count();
        let is_right = after.problems.len() <= self.problems.len()
            && after.ast.precedence.levels.len() == self.ast.precedence.levels.len() + added
            && named_productions(&after.grammar).eq(named_productions(&self.grammar));
        if is_right {
            Ok(edits)
        } else {
            Err("the declarations would change how the rules are read".into())
        }
    }

    fn add_tightest_levels(&self, lines: &[String]) -> Option<Edit> {
        lines.first()?;
        let (lines, newline) = (lines.join(self.newline()), self.newline());
        Some(match self.ast.precedence.levels.last() {
            Some(last) => {
                Edit::insert(self.end_of_line(last.span.end()), format!("{newline}{lines}"))
            }
            None => {
                let own = self.extension.place_for_levels(self);
                Edit::insert(own.unwrap_or_else(|| self.start_of_rules()), lines + newline)
            }
        })
    }

    /// In `%left <op> '+'` a name at the end would get the type too, so it goes before that.
    fn join_level(&self, level: &Level, names: &[String]) -> Edit {
        let mut from = level.span.start();
        let has_type = level.terminals.iter().any(|member| {
            let gap =
                Span::new(std::mem::replace(&mut from, member.span.end()), member.span.start());
            self[gap].contains('<')
        });
        let keyword = self[level.span].find(|c| is_space(c) || c == '<').filter(|_| has_type);
        let offset = keyword.map_or(level.span.end(), |length| level.span.start() + length);
        Edit::insert(offset, format!(" {}", names.join(" ")))
    }

    /// Names a level that only `%prec` refers to, as Bison's users do.
    fn name_for(&self, level: &NewLevel) -> String {
        let is_word = |name: &&str| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let word =
            |symbol: Symbol| Some(self.grammar.name(symbol)).filter(is_word).map(str::to_uppercase);
        let mut marked = level.productions.iter().map(|&id| self.grammar.production(id));
        let head = marked.clone().next().and_then(|first| word(first.head.into()));
        let head = head.unwrap_or_else(|| "RULE".to_owned());
        let is_minus = |sign: Symbol| {
            let name = self.grammar.name(sign).to_uppercase();
            name == "-" || name.contains("MINUS") || name.contains("SUB")
        };
        match level.yields_to.map(|terminal| word(terminal.into())) {
            Some(Some(terminal)) => format!("LOWER_THAN_{terminal}"),
            Some(None) => format!("SHORT_{head}"),
            None if marked.clone().any(|own| matches!(*own.body, [sign, _] if is_minus(sign))) => {
                "UMINUS".to_owned()
            }
            None if marked.any(|own| own.body.len() == 2) => "UNARY".to_owned(),
            None => format!("{head}_PREC"),
        }
    }

    /// The name becomes one in the generated code too, so it must be nowhere in the file.
    fn free_name(&self, wanted: &str, made_up: &[String]) -> String {
        let numbered = (2..).map(|number| format!("{wanted}_{number}"));
        let is_free = |name: &String| !self.text.contains(name.as_str()) && !made_up.contains(name);
        [wanted.to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default()
    }

    /// Returns where an alternative's `%prec` goes: after its last symbol, and that one's label.
    fn end_of_symbols(&self, production: ProductionId) -> Result<usize, Text> {
        let mut alternatives = self.map.alternatives.iter();
        let alternative = alternatives
            .find(|written| written.production == Some(production))
            .ok_or("an alternative that needs `%prec` has no place for it")?;
        let end = alternative.span.end();
        let next = self.attachments_of(alternative).iter().find(|later| later.span.start() >= end);
        let label = next.filter(|attachment| attachment.kind == AttachmentKind::Label);
        Ok(label.map_or(end, |label| label.span.end()))
    }

    /// The comments right above the first rule stay with it, unless they open the file.
    pub(super) fn start_of_rules(&self) -> usize {
        let top = self.top();
        let first = self
            .line_at(self.map.rules.first().map_or(0, |rule| rule.span.start()))
            .start()
            .max(top);
        let mut start = first;
        while start > top {
            let above = self.line_at(start - 1);
            if self[above].chars().all(is_space) || !self.has_only_comments_in(above) {
                return start;
            }
            start = above.start();
        }
        first
    }
}

/// Lists each production by its names, since a new declaration can change the ids.
fn named_productions(grammar: &Grammar) -> impl Iterator<Item = Vec<(&str, bool)>> {
    grammar.productions().map(|production| {
        let symbols = [production.head.into()].into_iter().chain(production.body.iter().copied());
        symbols.map(|symbol: Symbol| (grammar.name(symbol), symbol.terminal().is_some())).collect()
    })
}
