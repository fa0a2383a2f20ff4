//! `%nested`: text from an opener to the closer that balances it.

use super::ahead::Ahead;
use super::error::Cause;

/// Extends a match of `opener` to the `closer` that balances it. If there is none, this consumes
/// the rest of the input and fails.
pub fn close_nested(input: &mut impl Ahead, opener: &str, closer: &str) -> Result<(), Cause> {
    let mut depth = 1usize;
    while depth > 0 {
        let length = if input.has(0, closer.as_bytes()) {
            depth -= 1;
            closer.len()
        } else if input.has(0, opener.as_bytes()) {
            depth += 1;
            opener.len()
        } else if input.peek(0).is_some() {
            1
        } else {
            return Err(alloc::format!("this {opener:?} is not closed by {closer:?}").into());
        };
        input.extend(length);
    }
    Ok(())
}
