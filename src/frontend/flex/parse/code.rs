//! Actions and other code: where they end, and their words.

use super::{Kind, Parsed, Parser, starts_name};
use crate::diagnostics::Diagnostic;
use crate::frontend::code::{Language, Piece, Pieces, closing_percent};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexSet;

impl Parser<'_> {
    /// `%{ … %}`, or the rest of this line and the indented lines after it.
    pub(super) fn block(&mut self) -> Parsed {
        self.open(Kind::Block);
        if self.rest().starts_with("%{") {
            self.percent_block()?;
        } else {
            let mut lines = self.rest().split('\n');
            let first = lines.next().map_or(0, str::len);
            let more = lines.take_while(|line| line.starts_with([' ', '\t']));
            self.code(self.at + first + more.map(|line| 1 + line.len()).sum::<usize>());
        }
        self.close();
        Ok(())
    }

    fn percent_block(&mut self) -> Parsed {
        let open = self.at;
        // flex only looks for a line that begins with `%}`. Falling back to that lets C through
        // that only a preprocessor can read.
        let by_line = |unclosed| self.rest().find("\n%}").map(|at| open + at + 1).ok_or(unclosed);
        let close = closing_percent(self.text, open, self.tree.language).or_else(by_line);
        let close = close.map_err(|unclosed| self.skip_section(unclosed.diagnostic(self.file)))?;
        self.take(2, Kind::Mark);
        self.code(close);
        self.take(2, Kind::Mark);
        Ok(())
    }

    pub(super) fn action(&mut self) -> Parsed {
        self.open(Kind::Action);
        if self.rest().starts_with("%{") {
            self.percent_block()?;
        } else {
            let end = self.action_end();
            // The next rule is likely the next line that is neither indented nor a `}`.
            let mut lines = self.rest().split('\n');
            let first = lines.next().map_or(0, str::len);
            let more = lines.take_while(|line| end.is_err() && line.starts_with([' ', '\t', '}']));
            let likely = self.at + first + more.map(|line| 1 + line.len()).sum::<usize>();
            self.code(*end.as_ref().unwrap_or(&likely));
            end?;
        }
        self.close();
        Ok(())
    }

    /// An action ends with the first line on which its brackets are closed.
    fn action_end(&self) -> Result<usize, Box<Diagnostic>> {
        let is_rust = self.tree.language == Language::Rust;
        let mut pieces = Pieces::new(self.text, self.at, self.tree.language);
        let (mut end, mut open) = (self.at, Vec::new());
        loop {
            let is_blank = |byte: &u8| *byte <= b' ' && *byte != b'\n';
            let next = self.text[end..].bytes().find(|byte| !is_blank(byte));
            if open.is_empty() && matches!(next, None | Some(b'\n')) {
                return Ok(end);
            }
            let piece = pieces.try_next().map_err(|unclosed| unclosed.diagnostic(self.file))?;
            let is_separator =
                |at: usize| self.text[at..].starts_with("%%") && self.text[..at].ends_with('\n');
            let Some((piece, range)) = piece.filter(|(_, range)| !is_separator(range.start)) else {
                let first = open.first().copied().unwrap_or(self.at);
                return Err(Diagnostic::error("unclosed action")
                    .at(self.span(first..first + 1), "this is never closed")
                    .help("an action ends with the line on which its brackets are closed")
                    .into());
            };
            match piece {
                Piece::Mark(b'{') => open.push(range.start),
                Piece::Mark(b'(' | b'[') if is_rust => open.push(range.start),
                Piece::Mark(b'}') if open.is_empty() => {
                    return Err(Diagnostic::error("this `}` closes nothing")
                        .at(self.span(range), "here")
                        .help("the `}` of a block of rules needs a line of its own")
                        .into());
                }
                Piece::Mark(b'}') => _ = open.pop(),
                Piece::Mark(b')' | b']') if is_rust => _ = open.pop(),
                _ => {}
            }
            end = range.end;
        }
    }

    /// The code up to `end`, which also tells something of the file's language.
    pub(super) fn code(&mut self, end: usize) {
        let (text, span) = (&self.text[self.at..end], self.span(self.at..end));
        self.tree.evidence.examine(text, span, self.tree.language);
        self.words(end);
    }

    pub(super) fn words(&mut self, end: usize) {
        let is_action =
            self.open.last().is_some_and(|&at| self.tree.elements[at].kind == Kind::Action);
        self.open(Kind::Code);
        let mut pieces = Pieces::new(&self.text[..end], self.at, self.tree.language);
        // The indices of the leaves that are neither white space nor comments.
        let mut leaves = Vec::new();
        loop {
            let (kind, range) = match pieces.try_next() {
                Ok(None) => break,
                Ok(Some((Piece::Word, range))) => (Kind::Word, range),
                Ok(Some((Piece::Comment, range))) => (Kind::Comment, range),
                Ok(Some((Piece::Mark(_), range))) => (Kind::Mark, range),
                Ok(Some((_, range))) => (Kind::Literal, range),
                // In C that is as in `#error it's late`, and ends with its line.
                Err(unclosed) => {
                    let rest = &self.text[unclosed.at..end];
                    let is_short =
                        self.tree.language == Language::C && rest.starts_with(['"', '\'']);
                    pieces.at =
                        rest.find('\n').filter(|_| is_short).map_or(end, |n| unclosed.at + n);
                    (Kind::Error, unclosed.at..pieces.at)
                }
            };
            self.take(range.start - self.at, Kind::Space);
            leaves.push_all((kind != Kind::Comment).then_some(self.tree.elements.len()));
            self.take(range.len(), kind);
        }
        self.take(end - self.at, Kind::Space);
        self.close();
        self.name_uses(&leaves, is_action);
    }

    /// Marks the words that stand where a token or a start condition does.
    fn name_uses(&mut self, leaves: &[usize], is_action: bool) {
        let range = |index: usize| {
            let leaf = self.tree.elements[index];
            leaf.start as usize..leaf.end as usize
        };
        let ranges = leaves.iter().map(|&index| range(index)).collect_vec();
        let words = ranges.iter().map(|range| &self.text[range.clone()]).collect_vec();
        for (at, &word) in words.iter().enumerate() {
            let (before, after) = (&words[..at], &words[at + 1..]);
            if is_action && matches!(after, ["+", "+", ";" | ")", ..]) {
                self.tree.evidence.add_foreign(self.span(ranges[at].clone()));
            }
            let leaf = &mut self.tree.elements[leaves[at]];
            if leaf.kind != Kind::Word || !starts_name(word) {
                continue;
            }
            let is_capitalized = super::super::spelling::is_capitalized(word);
            let is_own = word.starts_with("YY_") || matches!(word, "ECHO" | "REJECT" | "YYSTATE");
            let ends = matches!(after, [] | [";" | "}", ..]);
            leaf.kind = match before {
                _ if is_own => continue,
                [.., "Token" | "token", ":", ":"] => Kind::TokenUse,
                [.., "BEGIN"] | [.., "BEGIN" | "yy_push_state", "("] if is_capitalized => {
                    Kind::ConditionUse
                }
                [.., "return"] if is_action && (ends || after[0] == ",") => Kind::TokenUse,
                [.., "return", "("] if is_action && after.first() == Some(&")") => Kind::TokenUse,
                [] | [.., "{" | ";"] if is_action && ends && is_capitalized => Kind::TokenUse,
                _ => continue,
            };
        }
    }

    /// Marks the names of start conditions in code, which may come before their declarations.
    pub(super) fn name_conditions(&mut self) {
        let text = |start: u32, end: u32| &self.text[start as usize..end as usize];
        let declared = self.tree.elements.iter().filter(|leaf| leaf.kind == Kind::ConditionName);
        let mut names = IndexSet::from_iter(declared.map(|leaf| text(leaf.start, leaf.end)));
        names.insert("INITIAL");
        for leaf in self.tree.elements.iter_mut().filter(|leaf| leaf.kind == Kind::Word) {
            let before = text(0, leaf.start);
            let is_member = before.ends_with(['.', '>']) || before.ends_with("::");
            if names.contains(text(leaf.start, leaf.end))
                && (!is_member || before.ends_with("StartCondition::"))
            {
                leaf.kind = Kind::ConditionUse;
            }
        }
    }
}
