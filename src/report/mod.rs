//! Automata and analyses, for people and for tools.

#[cfg(feature = "cli")]
pub mod analysis;
pub mod descent;
pub mod dfa;
pub mod dot;
pub mod explanation;
pub mod graph;
pub mod html;
pub mod output;

use crate::support::visible::visible;
use std::fmt::{self, Display, Write};

/// The limit on all the reports of a run.
/// A report repeats a rule for each of its items, so it can be far larger than the automaton.
pub const MAX_BYTES: usize = 500_000_000;

/// The text of `report`, made [`visible`], unless that is longer than `limit`.
pub fn within(limit: usize, report: &dyn Display) -> Option<String> {
    struct Capped(String, usize);

    impl Write for Capped {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let text = visible(text);
            self.1 = self.1.checked_sub(text.len()).ok_or(fmt::Error)?;
            if self.0.capacity() - self.0.len() < text.len() {
                // Doubling could reserve twice the limit.
                self.0.reserve_exact(text.len() + self.0.len().min(self.1));
            }
            self.0.push_str(&text);
            Ok(())
        }
    }

    let mut out = Capped(String::new(), limit);
    write!(out, "{report}").ok()?;
    out.0.shrink_to_fit();
    Some(out.0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_report_may_fill_its_limit_and_no_more() {
        assert_eq!(super::within(4, &1234).as_deref(), Some("1234"));
        assert_eq!(super::within(4, &12345), None);
    }
}
