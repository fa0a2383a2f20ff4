//! Top-down analysis.
