//! Automata and their conflicts.

mod automata_bison;
mod conflicts;
