//! Parsing with any algorithm.
