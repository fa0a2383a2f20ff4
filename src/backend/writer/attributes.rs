//! Putting an attribute on every item, where a file cannot have one inner attribute for all.

use super::{Mark, Rust};
use crate::frontend::code::{Language, Piece, Pieces, item_starts};
use std::collections::VecDeque;

impl Rust {
    /// The same items, each under a line with `attribute`.
    pub fn with_attribute(&self, attribute: &str) -> Self {
        let mut code = Self::new();
        let (mut marks, mut done) = (VecDeque::from(self.marks.clone()), 0);
        let starts = item_starts(&self.without_open_comments());
        let places = starts.into_iter().map(|(end, start)| self.place_between(end, start));
        for end in places.chain([self.text.len()]) {
            let is_last = end == self.text.len();
            while let Some(&(at, mut mark)) = marks.front().filter(|it| it.0 < end || is_last) {
                marks.pop_front();
                if let Mark::Quote(len, span) = mark
                    && at + len > end
                {
                    let kept = end - at;
                    mark = Mark::Quote(kept, span.part(0..kept));
                    marks.push_front((end, Mark::Quote(len - kept, span.part(kept..len))));
                }
                code.marks.push((code.text.len() + at - done, mark));
            }
            code.text += &self.text[done..end];
            if !is_last {
                // The printer drops a blank line at the end of a quote, and never prints two.
                let before = &self.text[..end];
                let needs_break = end > 0 && (!before.ends_with('\n') || before.ends_with("\n\n"));
                code.text.extend([if needs_break { "\n" } else { "" }, attribute, "\n"]);
            }
            done = end;
        }
        code
    }

    /// Where an attribute goes between the `end` of one item and the `start` of the next. Only blank
    /// lines and plain comments at the margin stay above it, since rustfmt would move any other.
    fn place_between(&self, end: usize, start: usize) -> usize {
        let mut place = end;
        for line in self.text[end..start].split_inclusive('\n') {
            let is_at_margin = place == 0 || self.text[..place].ends_with('\n');
            let is_comment = is_at_margin && line.starts_with("//") && !line.starts_with("///");
            if !line.ends_with('\n') || !(is_comment || line.trim_ascii().is_empty()) {
                break;
            }
            place += line.len();
        }
        place
    }

    /// The text, with blanks for each `//` comment that ends a quote. Only the printer ends its line.
    fn without_open_comments(&self) -> String {
        let mut text = self.text.clone();
        for &(at, mark) in &self.marks {
            let Mark::Quote(len, _) = mark else { continue };
            let quote = &self.text[at..at + len];
            if quote.rsplit('\n').next().is_some_and(|line| line.contains("//"))
                && let Some((Piece::Comment, last)) = Pieces::new(quote, 0, Language::Rust).last()
                && quote[last.clone()].starts_with("//")
            {
                text.replace_range(at + last.start..at + last.end, &" ".repeat(last.len()));
            }
        }
        text
    }
}
