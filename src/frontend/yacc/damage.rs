//! Finds the places that a syntax error leaves in doubt, so that the checker does not report errors
//! that only follow from it.
//!
//! After `%tokn NUM`, nothing declares `NUM`, but calling it undefined would mislead. So if a name
//! occurs in text that could not be read, all its occurrences are in doubt.

use super::tokens::Kind;
use super::tree::Tree;
use crate::diagnostics::{Diagnostic, Span};
use crate::support::collect::PushAll;
use crate::support::hash::IndexSet;
use crate::support::sort::IndirectSort;

#[derive(Clone, Debug)]
pub struct Damage {
    /// In order, and apart.
    doubtful: Vec<Span>,
}

impl Damage {
    /// `None` if no file has a syntax error.
    pub fn of(files: &[(&Tree, &str)]) -> Option<Self> {
        let mut spans = Vec::new();
        let mut names = IndexSet::default();
        let mut lacks_file = false;
        files.iter().find(|(tree, _)| tree.has_errors)?;
        for &(tree, text) in files.iter().filter(|(tree, _)| tree.has_errors) {
            for range in &tree.damaged {
                spans.push(tree.span(range.clone()));
                let damaged = &text[range.clone()];
                names.extend(words(damaged));
                // What was meant for an `%include` may have defined any name.
                lacks_file |= damaged.starts_with("%inc") || damaged.contains(".y\"");
            }
            // A stray quote or brace can make one block of several rules and declarations.
            let blocks = tree.tokens.iter().filter(|token| {
                matches!(token.kind, Kind::Code | Kind::Prologue | Kind::Tag | Kind::Epilogue)
            });
            for block in blocks {
                for line in text[block.range()].lines().skip(1) {
                    let count = match line.starts_with('%') {
                        true => usize::MAX,
                        false => usize::from(line.starts_with(is_in_name)),
                    };
                    names.extend(words(line).take(count));
                }
            }
        }
        for &(tree, text) in files {
            let named = tree.tokens.iter().filter(|token| {
                token.kind == Kind::Identifier
                    && (lacks_file || names.contains(&text[token.range()]))
            });
            spans.push_all(named.map(|token| tree.span(token.range())));
        }
        spans.sort_indirectly();
        spans.dedup_by(|next, kept| {
            let overlaps = next.file == kept.file && next.start <= kept.end;
            if overlaps {
                kept.end = kept.end.max(next.end);
            }
            overlaps
        });
        Some(Self { doubtful: spans })
    }

    /// Whether the syntax errors may be the only cause of this message. That holds for every
    /// warning, since a warning mostly says that something is absent, and that cannot be known of a
    /// file that was not read whole.
    pub fn may_cause(&self, diagnostic: &Diagnostic) -> bool {
        let is_doubtful = |span: Span| {
            let place = (span.file, span.start);
            let next = self.doubtful.partition_point(|known| (known.file, known.end) <= place);
            self.doubtful.get(next).is_some_and(|known| (known.file, known.start) <= place)
        };
        diagnostic.category.is_some()
            || diagnostic.labels.is_empty()
            || diagnostic.labels.iter().any(|label| is_doubtful(label.span))
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '-')
}

/// The names in `text`. A dash at the end of one belongs to an arrow.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c| !is_in_name(c)).filter(|word| !word.is_empty());
    words.map(|word| word.trim_end_matches('-'))
}
