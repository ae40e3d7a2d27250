//! The actions that answer no diagnostic: transformations, refactorings and fix-all.

use super::Action;
use crate::features::Snapshot;
use crate::source::Span;

pub(super) fn at<'s>(
    _snapshot: &'s Snapshot,
    _span: Span,
    _wants: &dyn Fn(&str) -> bool,
) -> Vec<Action<'s>> {
    Vec::new()
}
