//! Short formatted text. It is built from parts, so that a symbol never turns into Markdown.

#[derive(Clone, Debug, Default)]
pub(crate) struct Markup {
    markdown: String,
    plain: String,
}

impl Markup {
    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        self.markdown += &escaped(text);
        self.plain += text;
        self
    }

    pub(crate) fn bold(&mut self, text: &str) -> &mut Self {
        self.markdown += &format!("**{}**", escaped(text));
        self.plain += text;
        self
    }

    pub(crate) fn code(&mut self, code: &str) -> &mut Self {
        self.markdown += &code_span(code);
        self.plain += code;
        self
    }

    /// A paragraph of its own. `language` may be empty.
    pub(crate) fn code_block(&mut self, language: &str, code: &str) -> &mut Self {
        self.paragraph();
        self.markdown += &code_block(language, code);
        self.plain += code;
        self.paragraph()
    }

    /// Ends the current paragraph, if there is one.
    pub(crate) fn paragraph(&mut self) -> &mut Self {
        if !self.plain.is_empty() && !self.plain.ends_with('\n') {
            self.markdown += "\n\n";
            self.plain += "\n";
        }
        self
    }

    pub(crate) fn markdown(&self) -> &str {
        self.markdown.trim_end()
    }

    pub(crate) fn plain(&self) -> &str {
        self.plain.trim_end()
    }
}

/// Markdown that shows `text` as it is, anywhere but at the start of a line.
pub(crate) fn escaped(text: &str) -> String {
    text.chars()
        .flat_map(|c| "\\`*_[]<>&|~#$".contains(c).then_some('\\').into_iter().chain([c]))
        .collect()
}

pub(crate) fn code_span(code: &str) -> String {
    let fence = "`".repeat(longest_backtick_run(code) + 1);
    let padding = if code.starts_with(['`', ' ']) || code.ends_with(['`', ' ']) { " " } else { "" };
    format!("{fence}{padding}{code}{padding}{fence}")
}

pub(crate) fn code_block(language: &str, code: &str) -> String {
    let fence = "`".repeat(longest_backtick_run(code).max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", code.trim_end_matches('\n'))
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_cannot_break_out() {
        let mut markup = Markup::default();
        markup.text("<b>*").code("`").code_block("", "```");
        assert_eq!(markup.markdown(), "\\<b\\>\\*`` ` ``\n\n````\n```\n````");
        assert_eq!(markup.plain(), "<b>*`\n```");
    }
}
