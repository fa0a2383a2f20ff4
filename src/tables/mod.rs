//! The packed tables that the runtime reads.
