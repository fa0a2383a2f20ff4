//! Input with CRLF line ends, for a scanner that knows only `\n`.

use crate::diagnostics::{Diagnostic, Diagnostics, FileId, Span};
use std::ops::Range;

/// The `\r`s of CRLFs that the scanner refused. They are skipped, since they can only be part of a
/// line end.
#[derive(Default)]
pub struct StrayReturns {
    first: Option<Range<usize>>,
}

impl StrayReturns {
    /// Whether the `refused` part of `input` is such a `\r`.
    pub fn skips(&mut self, input: &[u8], refused: &Range<usize>) -> bool {
        let is_stray = refused.len() == 1 && input[refused.start..].starts_with(b"\r\n");
        if is_stray {
            self.skip(refused.clone());
        }
        is_stray
    }

    pub fn skip(&mut self, stray: Range<usize>) {
        self.first.get_or_insert(stray);
    }

    /// A generated lexer is not so lenient, and its author should know.
    pub fn report(self, file: FileId, diagnostics: &mut Diagnostics) {
        self.report_within(file, usize::MAX, diagnostics);
    }

    /// `file` holds only the first `length` bytes of the input.
    pub fn report_within(self, file: FileId, length: usize, diagnostics: &mut Diagnostics) {
        if let Some(range) = self.first {
            let span = if range.end <= length { Span::new(file, range) } else { Span::NOWHERE };
            let remark =
                Diagnostic::remark("CRLF is read as `\\n`, since the scanner refuses `\\r`")
                    .at(span, "")
                    .help("a generated lexer stops here, unless a rule matches `\\r`");
            diagnostics.push(remark);
        }
    }
}
