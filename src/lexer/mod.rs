//! From patterns to a minimal DFA.

/// A lexer, from `/regex/` tokens or from a `.l` file.
pub struct Scanner {
    /// Its input is `&[u8]`, not `&str`.
    pub bytes: bool,
}
