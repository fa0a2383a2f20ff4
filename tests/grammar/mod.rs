//! What a grammar means: its numbers, its faults, its shorthand and `%inline`.

mod bison;
mod errors;
mod inline;
mod inline_random;
mod shorthand;
