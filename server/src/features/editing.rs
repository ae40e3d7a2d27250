//! What an editor shows and does at the cursor.

pub(crate) mod completion;
pub(crate) mod examples;
pub(crate) mod highlighting;
pub(crate) mod hints;
pub(crate) mod hover;
pub(crate) mod navigation;
pub(crate) mod rename;
pub(crate) mod structure;
pub(crate) mod trial;
