//! The trace of `-t`, on standard error.

extern crate std;

use super::tables::Trace;
use core::sync::atomic::{AtomicU8, Ordering};
use std::io::Write;

const UNDECIDED: u8 = 2;
static ENABLED: AtomicU8 = AtomicU8::new(UNDECIDED);

/// Turns the parser's trace on standard error on or off, whatever `YYDEBUG` says.
pub fn set_trace(on: bool) {
    ENABLED.store(on.into(), Ordering::Relaxed);
}

/// The names and numbers that the report uses for the tables' tokens, reductions and states.
pub struct Legend {
    pub on_by_default: bool,
    pub tokens: &'static [&'static str],
    pub reductions: &'static [&'static str],
    /// Pairs of a step and the report's number for the state that it enters, sorted by step.
    pub states: &'static [[u32; 2]],
}

impl Legend {
    pub fn print(&self, step: Trace) {
        if ENABLED.load(Ordering::Relaxed) == UNDECIDED {
            set_trace(std::env::var_os("YYDEBUG").map_or(self.on_by_default, |value| value != "0"));
        }
        if ENABLED.load(Ordering::Relaxed) == 0 {
            return;
        }
        let state = |step: usize| {
            self.states[self.states.partition_point(|pair| (pair[0] as usize) < step)][1]
        };
        let mut out = std::io::stderr();
        let _ = match step {
            Trace::Enter(step) => writeln!(out, "state {}", state(step)),
            Trace::Read(token) => writeln!(out, "  read {}", self.tokens[token]),
            Trace::Shift(token) => writeln!(out, "  shift {}", self.tokens[token]),
            Trace::Predict(number) => writeln!(out, "rule {}", self.reductions[number]),
            Trace::Reduce(number) => writeln!(out, "  reduce by rule {}", self.reductions[number]),
            Trace::Error => writeln!(out, "  syntax error"),
            Trace::Pop(step) => writeln!(out, "  pop state {}", state(step)),
            Trace::Discard(token) => writeln!(out, "  discard {}", self.tokens[token]),
            Trace::Accept => writeln!(out, "  accept"),
            Trace::Split => writeln!(out, "split: actions wait"),
            Trace::Tops(count) => writeln!(out, "  shift; stack tops: {count}"),
            Trace::Join => writeln!(out, "join: actions catch up"),
        };
    }
}
