//! Text that was read one way and may be meant another.

use super::Source;
use crate::present::Text;
use crate::text::{Edit, Span};

pub(crate) struct Doubt {
    pub(crate) name: &'static str,
    /// There is at least one, and they are in file order.
    pub(crate) places: Vec<Span>,
    /// This clause tells how the first place is read, as in "`e` is read as ε".
    pub(crate) reading: Text,
    /// These sentences tell what else may be meant.
    pub(crate) remark: Text,
    /// Each leaves one reading. The one that was taken comes first.
    pub(crate) fixes: Vec<DoubtFix>,
}

pub(crate) struct DoubtFix {
    pub(crate) title: String,
    pub(crate) edits: Box<MakeEdits>,
}

/// It is given the file, and the places of the doubt.
type MakeEdits = dyn Fn(&Source, &[Span]) -> Result<Vec<Edit>, Text> + Send + Sync;
