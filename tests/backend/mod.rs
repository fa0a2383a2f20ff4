//! Generated parsers: their actions, their interface and their text.

mod actions;
mod bison_parsers;
mod generated_file;
mod generated_layout;
mod generics;
mod ll1;
mod ll1_random;
mod own_errors;
mod own_tokens;
mod states_as_code;
mod value_types;
