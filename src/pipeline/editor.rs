//! How a run differs inside the language server.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

/// The texts of the files that an editor has open, by the one spelling of their paths.
pub type Unsaved = BTreeMap<PathBuf, Arc<str>>;

#[derive(Default)]
pub struct Editor {
    /// Read in place of the disk.
    pub unsaved: Unsaved,
    /// What the editor says of the input, which outranks the extension.
    pub is_scanner: Option<bool>,
    /// It may unwind, to end a run whose text has changed.
    pub before_stage: Option<fn()>,
}
