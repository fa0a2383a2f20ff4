//! The `.output` report, in Bison's layout.
