//! What `gen analyze` prints.
