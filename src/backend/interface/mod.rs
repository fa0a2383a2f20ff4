//! What users of a generated parser call and name. It is the same for every algorithm.

pub mod api;
pub mod own_tokens;
pub mod reports;
pub mod tokens;
