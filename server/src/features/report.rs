//! The report: tables, automata and pictures that show the work.
//!
//! Each of the [`sections`] fills the one [`model`], within the room that its [`context`] allows.
//! [`html`] and [`markdown`] only lay that model out, and do all the escaping.

mod context;
mod html;
mod markdown;
mod model;
mod pictures;
mod sections;
mod spelling;
#[cfg(test)]
mod tests;
mod text;

use askama::Template;
use cfg_theory::NonterminalId;

use self::context::Context;
use self::model::{Report, Section};
pub(crate) use self::sections::Topic;
use super::{Snapshot, diagnostics};
use crate::syntax::Unread;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Format {
    #[default]
    Html,
    Markdown,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Request<'r> {
    /// As one would give it to a command, so `-` for standard input.
    pub(crate) path: &'r str,
    pub(crate) sentence: Option<&'r str>,
    pub(crate) format: Format,
    /// This section alone, with nothing cut short.
    pub(crate) section: Option<Topic>,
    /// How many entries to pass over at the start of each list.
    pub(crate) skip: usize,
    /// Narrows the sections that go rule by rule.
    pub(crate) nonterminal: Option<NonterminalId>,
}

/// Runs whatever search the snapshot still lacks. `name` is the file's, for the title.
pub(crate) fn render(
    snapshot: &Snapshot,
    name: &str,
    sentence: Option<&str>,
    format: Format,
) -> Result<String, String> {
    Request { path: name, sentence, format, ..Request::default() }.render(snapshot)
}

impl Request<'_> {
    pub(crate) fn render(self, snapshot: &Snapshot) -> Result<String, String> {
        let report = &self.build(snapshot)?;
        let rendered = match self.format {
            Format::Html => html::Page::new(report).render(),
            Format::Markdown => markdown::Page { report }.render(),
        };
        rendered.map(|it| it.trim_end().to_owned() + "\n").map_err(|error| error.to_string())
    }

    fn build(self, snapshot: &Snapshot) -> Result<Report, String> {
        if !snapshot.source.has_rules() {
            let unread = snapshot.source.unread.unwrap_or(Unread::NoRules);
            return Err(diagnostics::describe_unread(unread));
        }
        let topics = self.section.as_ref().map_or(&Topic::ALL[..], std::slice::from_ref);
        let snapshot = &match topics.contains(&Topic::Ambiguity) {
            true => (snapshot.clone().with_ambiguity(&mut |_| {}))
                .map_err(|stopped| stopped.to_string())?,
            false => snapshot.clone(),
        };
        let context = Context::new(snapshot, self);
        let sections = topics.iter().map(|&topic| Section {
            anchor: topic.name(),
            title: topic.title(),
            blocks: context.write(topic),
        });
        let name = std::path::Path::new(self.path).file_name().and_then(|it| it.to_str());
        Ok(Report {
            title: text::one_line(name.filter(|&it| it != "-").unwrap_or("Grammar")),
            sections: sections.filter(|it| !it.blocks.is_empty()).collect(),
            labels: sections::labels(&context),
        })
    }
}
