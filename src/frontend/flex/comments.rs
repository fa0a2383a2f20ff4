//! The comments that gen takes and flex refuses.

use super::{Kind, Node, Reader};
use crate::diagnostics::{Diagnostic, Warning};
use std::ops::Range;

impl Reader<'_> {
    /// Hints at the first of them, unless the scanner is in Rust and so is not for flex anyway.
    pub(super) fn review_comments(&mut self, root: Node) {
        let mut refused = Vec::new();
        for parent in root.descendants().filter(|_| !self.lexicon.is_rust) {
            let mut has_rules = parent.kind() == Kind::Scope;
            for child in parent.children() {
                has_rules |= matches!(child.kind(), Kind::Rule | Kind::Scope);
                if child.kind() == Kind::Comment
                    && let Some(help) = self.cure(child.range(), parent.kind(), has_rules)
                {
                    refused.push((child.range(), help));
                }
            }
        }
        let Some((first, help)) = refused.iter().min_by_key(|(range, _)| range.start) else {
            return;
        };
        let label = match refused.len() - 1 {
            0 => "gen takes it as a comment".into(),
            more => format!("gen takes it as a comment, and {more} more like it"),
        };
        let hint = Diagnostic::warning(Warning::Hint, "flex refuses a comment here");
        self.item = first.start;
        self.warn(hint.at(self.span(first.clone()), label).help(*help));
    }

    /// What to write in place of a comment, if flex refuses it.
    fn cure(&self, comment: Range<usize>, parent: Kind, has_rules: bool) -> Option<&'static str> {
        let before = self.text[..comment.start].trim_end_matches([' ', '\t']);
        let starts_line = before.is_empty() || before.ends_with('\n');
        let is_indented = before.len() < comment.start;
        let is_slashes = self.text[comment].starts_with("//");
        match parent {
            Kind::Options | Kind::Inclusive | Kind::Exclusive => {
                Some("put it on a line of its own, as `/* … */`")
            }
            _ if !starts_line => None,
            Kind::Definitions if is_slashes && !is_indented => Some("write `/* … */`"),
            // Before the first rule, an indented line is code.
            Kind::Rules | Kind::Scope if !is_indented || is_slashes && has_rules => {
                Some("among the rules, flex takes only an indented `/* … */`")
            }
            _ => None,
        }
    }
}
