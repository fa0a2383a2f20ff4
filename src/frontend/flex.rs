//! The `.l` format.
