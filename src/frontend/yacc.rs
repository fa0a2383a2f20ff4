//! The `.y` format.
