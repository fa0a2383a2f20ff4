//! What a generated lexer needs at run time.
