//! The `gen` command, as a user runs it.

mod cargo;
mod command;
mod flags_bison;
mod fmt;
mod limits;
mod parse_input;
mod playground;
mod records;
mod rustc_places;
mod workbench;
