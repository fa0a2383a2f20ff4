//! Conflicts, explained.
