//! The classes of grammars for any k.
