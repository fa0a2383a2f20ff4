//! From the syntax tree of a `.y` file to a [`Spec`](super::Spec).
