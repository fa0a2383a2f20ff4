//! Seeded texts that look like real ones, for the contestants that have lexers.

pub mod c;
pub mod json;
