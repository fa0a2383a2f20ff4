//! The packed tables and the driver against the automaton.
