//! Declaring precedence.

use cfg_base::present::Text;
use cfg_base::text::{Edit, is_space};
use cfg_theory::{Grouping, TerminalId};

use super::Editor;
use crate::spell::level_keyword;

impl Editor<'_> {
    /// Adds a line for each level, below the file's own levels or else above its first rule.
    pub fn add_levels(&self, levels: &[(Grouping, Vec<TerminalId>)]) -> Result<Vec<Edit>, Text> {
        let mut lines = Vec::new();
        for (grouping, terminals) in levels {
            let words = [level_keyword(*grouping)]
                .into_iter()
                .chain(terminals.iter().map(|&terminal| self.spell(terminal)));
            lines.push(words.collect::<Vec<_>>().join(" "));
        }
        let (lines, newline) = (lines.join(self.newline()), self.newline());
        let edit = match self.ast.precedence.levels.last() {
            Some(last) => {
                Edit::insert(self.line_at(last.span.end()).end(), format!("{newline}{lines}"))
            }
            None => Edit::insert(self.start_of_rules(), format!("{lines}{newline}")),
        };
        let edits = vec![edit];
        let after = self.edited(&edits);
        let is_right = after.problems.len() <= self.problems.len()
            && after.ast.precedence.levels.len() == self.ast.precedence.levels.len() + levels.len()
            && after.grammar.without_precedence() == self.grammar.without_precedence();
        if is_right {
            Ok(edits)
        } else {
            Err("the declarations would change how the rules are read".into())
        }
    }

    /// The comments right above the first rule stay with it, unless they open the file.
    fn start_of_rules(&self) -> usize {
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
