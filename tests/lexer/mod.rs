//! Generated lexers.

mod contextual;
mod flex_compiled;
mod layout;
mod patterns;
mod random;
mod streams;
