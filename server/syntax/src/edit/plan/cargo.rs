//! The text that new alternatives take from old ones.

use cfg_theory::ProductionId;
use rustc_hash::FxHashMap;

use crate::ast::{Attachment, AttachmentKind};
use crate::edit::Editor;

/// All that a change takes along.
#[derive(Default)]
pub(in crate::edit) struct Cargo {
    /// The text of each new production that is made from an old alternative.
    pub(in crate::edit) texts: FxHashMap<ProductionId, Carried>,
    /// The new productions that are made from each alternative, by its index.
    pub(in crate::edit) heirs: FxHashMap<usize, Vec<ProductionId>>,
}

/// The text of one new alternative.
pub(in crate::edit) struct Carried {
    /// The index of the alternative whose text it is.
    pub(in crate::edit) from: usize,
    pub(in crate::edit) text: String,
    /// The attachments in `text`, in their order.
    pub(in crate::edit) attachments: Vec<(AttachmentKind, String)>,
}

impl Carried {
    /// Takes the alternative at `index` just as it is.
    pub(in crate::edit) fn whole(editor: &Editor<'_>, index: usize) -> Self {
        let alternative = &editor.map.alternatives[index];
        let as_written = |found: &Attachment| (found.kind, editor[found.span].to_owned());
        Self {
            from: index,
            text: editor[editor.extent(alternative)].trim_start().to_owned(),
            attachments: editor.attachments_of(alternative).iter().map(as_written).collect(),
        }
    }
}
