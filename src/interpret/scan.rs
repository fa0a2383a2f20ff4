//! Running a scanner's DFA and plain actions.

use crate::diagnostics::Diagnostic;
use crate::grammar::SymbolId;
use crate::lexer::Scanner;
use crate::support::random::Random;
use std::ops::Range;

/// The grammar's tokens in `input`, without `$end`. Unmatched text is [`SymbolId::UNDEFINED`].
/// The error names a rule that cannot be run without compiling.
pub fn tokens(
    _scanner: &Scanner,
    _input: &[u8],
) -> Result<Vec<(SymbolId, Range<usize>)>, Box<Diagnostic>> {
    todo!()
}

/// A random text that [`tokens`] reads as `sentence`, or a token for which none was found.
pub fn spell(
    _scanner: &Scanner,
    _sentence: &[SymbolId],
    _random: &mut Random,
) -> Result<String, SymbolId> {
    todo!()
}
